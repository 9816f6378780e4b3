//! A plot placed in a rectangle: its axes, its marks, and what lies under the pointer.

use plotters::style::Color;

use super::axis::{Axis, Span, Unit};
use super::pen::{Align, Pen, Rect, Spot, shortened, text_width};
use super::plot::{Datum, Layer, Mark, Plot};
use super::theme::Ink;
use super::{Readout, Theme};

/// The room for the label above a plot and for the ticks below it.
const LABEL_ROW: f64 = 22.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Frame {
    pub inner: Rect,
    x: Span,
    y: Span,
    flipped: bool,
}

impl Frame {
    /// `margin` is the least room for the ticks at the left, so that stacked plots line up.
    pub fn new(plot: &Plot, outer: Rect, margin: f64, names_bottom_axis: bool) -> Self {
        let has_dots = plot
            .layers
            .iter()
            .any(|layer| matches!(layer.mark, Mark::Dots | Mark::Bars));
        let x = plot
            .x
            .span(plot.x_values(), if has_dots { 0.03 } else { 0.0 });
        let y = plot.y.span(plot.y_values().into_iter(), 0.05);
        let bottom = outer.bottom
            - if names_bottom_axis {
                2.0 * LABEL_ROW
            } else {
                LABEL_ROW
            };
        let inner = Rect {
            top: outer.top + LABEL_ROW + 4.0,
            right: outer.right - 10.0,
            bottom,
            ..outer
        };
        let mut frame = Self {
            inner,
            x,
            y,
            flipped: plot.flipped,
        };
        let widest = frame
            .side_ticks(plot)
            .iter()
            .map(|(_, label)| text_width(label))
            .fold(0.0, f64::max);
        frame.inner.left += (widest + 8.0).max(margin).min(0.45 * outer.width());
        frame
    }

    /// The axes along the bottom and up the side.
    fn axes<'a>(&self, plot: &'a Plot) -> [(&'a Axis, Span); 2] {
        if self.flipped {
            [(&plot.y, self.y), (&plot.x, self.x)]
        } else {
            [(&plot.x, self.x), (&plot.y, self.y)]
        }
    }

    fn side_ticks(&self, plot: &Plot) -> Vec<(f64, String)> {
        let (axis, span) = self.axes(plot)[1];
        axis.ticks(span, self.inner.height() / 45.0)
    }

    fn at_shares(&self, x: f64, y: f64) -> Spot {
        let (across, up) = if self.flipped { (y, 1.0 - x) } else { (x, y) };
        (
            self.inner.left + across.clamp(0.0, 1.0) * self.inner.width(),
            self.inner.bottom - up.clamp(0.0, 1.0) * self.inner.height(),
        )
    }

    /// Values beyond an axis land on its end.
    pub fn at(&self, x: f64, y: f64) -> Spot {
        self.at_shares(self.x.share(x), self.y.share(y))
    }

    pub fn draw(&self, pen: &dyn Pen, plot: &Plot, outer: Rect) {
        self.draw_axes(pen, plot, outer);
        for layer in &plot.layers {
            self.draw_backdrop(pen, layer);
        }
        let can_dodge = matches!(plot.x.unit, Unit::Names(_))
            && plot.layers.iter().all(|layer| layer.mark != Mark::Line);
        let dodging: Vec<&Layer> = plot
            .layers
            .iter()
            .filter(|layer| layer.mark == Mark::Dots && can_dodge)
            .collect();
        for layer in &plot.layers {
            let rank = dodging.iter().position(|other| other.name == layer.name);
            self.draw_marks(
                pen,
                layer,
                rank.map_or(0.0, |rank| {
                    0.6 * ((rank as f64 + 0.5) / dodging.len() as f64 - 0.5)
                }),
            );
        }
    }

    pub fn draw_axes(&self, pen: &dyn Pen, plot: &Plot, outer: Rect) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.inner;
        let [(bottom_axis, bottom_span), (side_axis, side_span)] = self.axes(plot);
        let mut last_y = f64::MAX;
        for (value, label) in self.side_ticks(plot) {
            let share = side_span.share(value);
            let y = (bottom - if self.flipped { 1.0 - share } else { share } * self.inner.height())
                .floor()
                + 0.5;
            if (y - last_y).abs() >= 13.0 {
                pen.line(&[(left, y), (right, y)], pen.colour(Ink::Grid), 1.0);
                pen.label(
                    &shortened(&label, left - outer.left - 8.0),
                    (left - 8.0, y),
                    Align::Right,
                    Ink::Muted,
                );
                last_y = y;
            }
        }
        let baseline = bottom.floor() + 0.5;
        pen.line(
            &[(left, baseline), (right, baseline)],
            pen.colour(Ink::Muted),
            1.0,
        );
        let mut free_from = f64::MIN;
        for (value, label) in bottom_axis.ticks(bottom_span, self.inner.width() / 85.0) {
            let (x, label) = (
                (left + bottom_span.share(value) * self.inner.width()).floor() + 0.5,
                shortened(&label, 120.0),
            );
            let half = text_width(&label) / 2.0;
            let centre = x.min(outer.right - half).max(outer.left + half);
            if centre - half >= free_from {
                pen.line(
                    &[(x, baseline), (x, baseline + 4.0)],
                    pen.colour(Ink::Muted),
                    1.0,
                );
                pen.label(&label, (centre, bottom + 14.0), Align::Centre, Ink::Muted);
                free_from = centre + half + 7.0;
            }
        }
        pen.label(
            &shortened(&side_axis.label, outer.width()),
            (outer.left, top - 16.0),
            Align::Left,
            Ink::Text,
        );
        if outer.bottom - bottom > 1.5 * LABEL_ROW {
            pen.label(
                &shortened(&bottom_axis.label, self.inner.width()),
                ((left + right) / 2.0, bottom + 34.0),
                Align::Centre,
                Ink::Text,
            );
        }
    }

    fn draw_backdrop(&self, pen: &dyn Pen, layer: &Layer) {
        let colour = pen.colour(layer.ink);
        match layer.mark {
            Mark::Zone => {
                for &Datum(from, _, _, to) in &layer.data {
                    let (from, to) = (self.x.share(from), self.x.share(to.unwrap_or(from)));
                    let corners = [(from, 0.0), (to, 0.0), (to, 1.0), (from, 1.0)];
                    pen.fill(
                        &corners.map(|(x, y)| self.at_shares(x, y)),
                        colour.mix(fill_opacity(layer)),
                    );
                }
            }
            Mark::Line | Mark::Area => {
                for run in layer
                    .data
                    .split(|datum| datum.2.is_none() || datum.3.is_none())
                    .filter(|run| run.len() > 1)
                {
                    let lower = run
                        .iter()
                        .map(|datum| self.at(datum.0, datum.2.unwrap_or_default()));
                    let upper = run
                        .iter()
                        .rev()
                        .map(|datum| self.at(datum.0, datum.3.unwrap_or_default()));
                    pen.fill(
                        &lower.chain(upper).collect::<Vec<_>>(),
                        colour.mix(fill_opacity(layer)),
                    );
                }
            }
            _ => {}
        }
    }

    /// `shift` moves dots along x, so that those of several layers stand side by side.
    pub fn draw_marks(&self, pen: &dyn Pen, layer: &Layer, shift: f64) {
        let colour = pen.colour(layer.ink);
        let is_shown =
            |datum: &Datum| self.x.holds(datum.0) && datum.1.is_some_and(|y| self.y.holds(y));
        let spot = |datum: &Datum| self.at(datum.0 + shift, datum.1.unwrap_or_default());
        let runs = layer
            .data
            .split(|datum| !is_shown(datum))
            .map(|run| run.iter().map(spot).collect::<Vec<_>>());
        let within = || layer.data.iter().filter(|datum| self.x.holds(datum.0));
        let width =
            if layer.ink == Ink::Muted || layer.mark == Mark::Thin || self.inner.height() < 90.0 {
                1.25
            } else {
                2.0
            };
        match layer.mark {
            Mark::Line | Mark::Thin => runs.for_each(|run| {
                if let [only] = run[..] {
                    pen.dot(only, 2.5, colour)
                } else {
                    pen.line(&run, colour, width)
                }
            }),
            Mark::Dashed => runs.for_each(|run| pen.dashes(&run, colour, 1.5)),
            Mark::Steps => runs.for_each(|run| {
                let corners: Vec<Spot> = run
                    .windows(2)
                    .flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]])
                    .collect();
                pen.line(&corners, colour, width.min(1.5));
            }),
            Mark::Dots => within().for_each(|datum| {
                if let (Some(low), Some(high)) = (datum.2, datum.3) {
                    pen.line(
                        &[
                            self.at(datum.0 + shift, low),
                            self.at(datum.0 + shift, high),
                        ],
                        colour,
                        1.5,
                    );
                }
                if is_shown(datum) {
                    pen.dot(
                        spot(datum),
                        if layer.data.len() > 60 { 2.0 } else { 3.5 },
                        colour,
                    );
                }
            }),
            Mark::Bars => {
                let gap = layer
                    .data
                    .windows(2)
                    .map(|pair| pair[1].0 - pair[0].0)
                    .fold(f64::MAX, f64::min);
                let half = 0.42 * if gap == f64::MAX { 1.0 } else { gap };
                for &Datum(x, y, ..) in within() {
                    let corners = [
                        (x - half, 0.0),
                        (x + half, 0.0),
                        (x + half, y.unwrap_or(0.0)),
                        (x - half, y.unwrap_or(0.0)),
                    ];
                    pen.fill(
                        &corners.map(|(x, y)| self.at(x, y)),
                        colour.mix(fill_opacity(layer)),
                    );
                }
            }
            Mark::Boxes => within().for_each(|&Datum(x, _, low, high)| {
                if let (Some(low), Some(high)) = (low, high) {
                    pen.line(
                        &[self.at(x + shift, low), self.at(x + shift, high)],
                        colour.mix(fill_opacity(layer) + 0.2),
                        12.0,
                    );
                }
            }),
            Mark::Rug => within().for_each(|datum| {
                let (x, y) = self.at_shares(self.x.share(datum.0), 0.0);
                pen.line(&[(x, y), (x, y - 7.0)], colour.mix(0.45), 1.0);
            }),
            Mark::Level => layer
                .data
                .iter()
                .filter_map(|datum| datum.1)
                .filter(|&y| self.y.holds(y))
                .for_each(|y| {
                    pen.dashes(
                        &[0.0, 1.0].map(|x| self.at_shares(x, self.y.share(y))),
                        colour,
                        1.25,
                    );
                }),
            Mark::Marker => within().for_each(|datum| {
                pen.line(
                    &[0.0, 1.0].map(|y| self.at_shares(self.x.share(datum.0), y)),
                    colour,
                    1.5,
                )
            }),
            Mark::Area | Mark::Zone => {}
        }
    }

    /// The values at the x nearest to the pointer.
    pub fn readout(&self, plot: &Plot, pointer: Spot, theme: Theme) -> Option<Readout> {
        let along = |spot: Spot| if self.flipped { spot.1 } else { spot.0 };
        let distance = |datum: &Datum| {
            (along(self.at_shares(self.x.share(datum.0), 0.0)) - along(pointer)).abs()
        };
        let nearest = |layer: &Layer| {
            layer
                .data
                .iter()
                .copied()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let hits: Vec<(&Layer, Datum)> = plot
            .layers
            .iter()
            .filter(|layer| layer.mark.has_values())
            .filter_map(|layer| Some((layer, nearest(layer)?)))
            .collect();
        let closest = hits
            .iter()
            .map(|hit| hit.1)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let show = |value: Option<f64>| plot.y.cell(value).text;
        let line = |(layer, Datum(_, y, low, high)): &(&Layer, Datum)| {
            let name = if layer.name.is_empty() {
                &plot.y.label
            } else {
                &layer.name
            };
            let value = match (y, low.is_some() && high.is_some()) {
                (None, true) => format!("{} to {}", show(*low), show(*high)),
                (_, true) => format!("{} ({} to {})", show(*y), show(*low), show(*high)),
                (_, false) => show(*y),
            };
            let colour = theme.colour(layer.ink);
            (
                Some([colour.0, colour.1, colour.2]),
                format!("{name}: {value}"),
            )
        };
        let near = hits
            .iter()
            .filter(|hit| distance(&hit.1) <= distance(&closest) + 4.0);
        let x = plot.x.cell(Some(closest.0)).text;
        Some(Readout {
            title: if matches!(plot.x.unit, Unit::Names(_) | Unit::Since(_)) {
                x
            } else {
                format!("{}: {x}", plot.x.label)
            },
            lines: near.take(14).map(line).collect(),
            rule: (!self.flipped)
                .then(|| [self.at(closest.0, 0.0).0, self.inner.top, self.inner.bottom]),
        })
    }
}

pub(super) fn fill_opacity(layer: &Layer) -> f64 {
    match layer.mark {
        Mark::Zone if layer.ink == Ink::Muted => 0.09,
        Mark::Area => 0.28,
        Mark::Bars => 0.7,
        _ => 0.16,
    }
}
