//! The values under the pointer, as text.

use plotters::style::Color;

use super::axis::{Axis, Unit};
use super::frame::Frame;
use super::geometry::Point;
use super::plot::{Datum, Layer, Plot};
use super::theme::Theme;

/// A series is listed if its nearest point is at most this much further away than the nearest of
/// all.
const REACH: f64 = 4.0;
/// More lines would hide the chart.
const MOST_LINES: usize = 14;

/// What lies under the pointer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    /// The x of a plot, or the cell of a heat map or a surface with its value.
    pub title: String,
    /// Each with the colour of its series as red, green and blue, if it has one.
    pub lines: Vec<(Option<[u8; 3]>, String)>,
    /// A vertical line through the values: its x, top and bottom in CSS pixels.
    /// `None` unless the chart has an x axis along its bottom.
    pub rule: Option<[f64; 3]>,
}

/// The point of a layer that is nearest to the pointer.
struct Hit<'a> {
    layer: &'a Layer,
    datum: &'a Datum,
    /// In pixels along the x axis.
    distance: f64,
}

impl Readout {
    /// A readout without colours and without a rule.
    pub(super) fn plain(title: String, lines: impl IntoIterator<Item = String>) -> Self {
        Self {
            title,
            lines: lines.into_iter().map(|line| (None, line)).collect(),
            rule: None,
        }
    }

    /// The values at the x that is nearest to the pointer. `None` for a plot without values.
    pub(super) fn of_plot(
        plot: &Plot,
        frame: &Frame,
        pointer: Point,
        theme: Theme,
    ) -> Option<Self> {
        let hits = hits(plot, frame, pointer);
        let nearest = hits
            .iter()
            .min_by(|a, b| a.distance.total_cmp(&b.distance))?;
        let x = nearest.datum.x;

        let mut lines = Vec::new();
        for hit in &hits {
            if hit.distance <= nearest.distance + REACH && lines.len() < MOST_LINES {
                let (red, green, blue) = theme.colour(hit.layer.ink).rgb();
                lines.push((Some([red, green, blue]), hit.text(&plot.y)));
            }
        }
        let rule = [frame.on_x_axis(x).x, frame.inner.top, frame.inner.bottom];
        Some(Self {
            title: title(&plot.x, x),
            lines,
            rule: if plot.flipped { None } else { Some(rule) },
        })
    }
}

/// The point nearest to the pointer in each layer with values.
fn hits<'a>(plot: &'a Plot, frame: &Frame, pointer: Point) -> Vec<Hit<'a>> {
    let distance = |datum: &Datum| {
        let foot = frame.on_x_axis(datum.x);
        if plot.flipped {
            (foot.y - pointer.y).abs()
        } else {
            (foot.x - pointer.x).abs()
        }
    };
    let mut hits = Vec::new();
    for layer in plot.value_layers() {
        let data = layer.data.iter();
        if let Some(datum) = data.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            hits.push(Hit {
                layer,
                datum,
                distance: distance(datum),
            });
        }
    }
    hits
}

/// A name or a date speaks for itself, but a number needs its axis's label.
fn title(axis: &Axis, x: f64) -> String {
    let value = axis.cell(Some(x)).text;
    match axis.unit {
        Unit::Names(_) | Unit::Since(_) => value,
        Unit::Number | Unit::Count | Unit::Percent => format!("{}: {value}", axis.label),
    }
}

impl Hit<'_> {
    /// Such as `Upgrades: 2.10 % (1.80 % to 2.45 %)`.
    fn text(&self, y_axis: &Axis) -> String {
        let name = if self.layer.name.is_empty() {
            &y_axis.label
        } else {
            &self.layer.name
        };
        let value = y_axis.cell(self.datum.y).text;
        let Some(limits) = self.datum.limits() else {
            return format!("{name}: {value}");
        };
        let lower = y_axis.cell(Some(limits.low)).text;
        let upper = y_axis.cell(Some(limits.high)).text;
        if self.datum.y.is_some() {
            format!("{name}: {value} ({lower} to {upper})")
        } else {
            format!("{name}: {lower} to {upper}")
        }
    }
}
