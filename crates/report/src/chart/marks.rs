//! The layers of a plot, drawn in its frame.

use plotters::prelude::DrawingBackend;
use plotters::style::{Color, RGBAColor};

use super::axis::Unit;
use super::frame::Frame;
use super::geometry::Point;
use super::pen::{HAIRLINE, Pen};
use super::plot::{Datum, Layer, Mark, Plot};
use super::theme::Ink;

/// The width of a curve.
pub(super) const BOLD_LINE: f64 = 2.0;
/// The width of dashes, steps, whiskers and markers.
pub(super) const MEDIUM_LINE: f64 = 1.5;
/// The width of levels, and of curves that should recede.
const THIN_LINE: f64 = 1.25;
/// In a lower frame all curves are thin.
const LEAST_HEIGHT_FOR_BOLD_LINES: f64 = 90.0;

pub(super) const DOT_RADIUS: f64 = 3.5;
/// For a layer with more dots than [`MOST_LARGE_DOTS`].
const SMALL_DOT_RADIUS: f64 = 2.0;
const MOST_LARGE_DOTS: usize = 60;
/// For a point of a curve that has no neighbour to be joined to.
const LONE_POINT_RADIUS: f64 = 2.5;
/// The layers of dots at one name spread over this share of the name's slot.
const DODGE_WIDTH: f64 = 0.6;

/// Half a bar's width, as a share of the distance between bars.
const HALF_BAR_SHARE: f64 = 0.42;
const BOX_WIDTH: f64 = 12.0;
const RUG_HEIGHT: f64 = 7.0;

const BAND_OPACITY: f64 = 0.16;
const MUTED_ZONE_OPACITY: f64 = 0.09;
const AREA_OPACITY: f64 = 0.28;
const BAR_OPACITY: f64 = 0.7;
const RUG_OPACITY: f64 = 0.45;
/// A box is narrow, so it needs this much more than a band.
const EXTRA_BOX_OPACITY: f64 = 0.2;

/// Draws all bands and zones first, so that none of them veils a line.
pub(super) fn draw_layers(pen: &mut Pen<impl DrawingBackend>, frame: &Frame, plot: &Plot) {
    let dodging = dodging_layers(plot);
    let placed = |layer| PlacedLayer {
        layer,
        frame,
        colour: pen.colour(layer.ink),
        shift: dodge(layer, &dodging),
    };
    let layers: Vec<PlacedLayer<'_>> = plot.layers.iter().map(placed).collect();
    for layer in &layers {
        layer.draw_backdrop(pen);
    }
    for layer in &layers {
        layer.draw_marks(pen);
    }
}

/// How strongly a layer's bands, areas, bars or zones are filled, from 0 to 1.
pub(super) fn fill_opacity(layer: &Layer) -> f64 {
    match layer.mark {
        Mark::Zone if layer.ink == Ink::Muted => MUTED_ZONE_OPACITY,
        Mark::Area => AREA_OPACITY,
        Mark::Bars => BAR_OPACITY,
        _ => BAND_OPACITY,
    }
}

/// The layers whose dots stand side by side at each name. A plot with a line has none, since
/// its dots must stay on the line.
fn dodging_layers(plot: &Plot) -> Vec<&Layer> {
    if !matches!(plot.x.unit, Unit::Names(_)) || plot.has_mark(Mark::Line) {
        return Vec::new();
    }
    let layers = plot.layers.iter();
    layers.filter(|layer| layer.mark == Mark::Dots).collect()
}

/// How far a layer moves along x. It goes with the dots that have its name, if there are any.
fn dodge(layer: &Layer, dodging: &[&Layer]) -> f64 {
    let Some(rank) = dodging.iter().position(|dots| dots.name == layer.name) else {
        return 0.0;
    };
    let share = (rank as f64 + 0.5) / dodging.len() as f64;
    DODGE_WIDTH * (share - 0.5)
}

/// A layer with all that is needed to draw it.
struct PlacedLayer<'a> {
    layer: &'a Layer,
    frame: &'a Frame,
    colour: RGBAColor,
    /// Added to the x of curves, dots and boxes.
    shift: f64,
}

impl PlacedLayer<'_> {
    fn draw_backdrop(&self, pen: &mut Pen<impl DrawingBackend>) {
        match self.layer.mark {
            Mark::Zone => self.draw_zones(pen),
            Mark::Line | Mark::Area => self.draw_band(pen),
            _ => {}
        }
    }

    fn draw_marks(&self, pen: &mut Pen<impl DrawingBackend>) {
        match self.layer.mark {
            Mark::Line | Mark::Thin => self.draw_curve(pen),
            Mark::Dashed => self.draw_dashed_curve(pen),
            Mark::Steps => self.draw_steps(pen),
            Mark::Dots => self.draw_dots(pen),
            Mark::Bars => self.draw_bars(pen),
            Mark::Boxes => self.draw_boxes(pen),
            Mark::Rug => self.draw_rug(pen),
            Mark::Level => self.draw_levels(pen),
            Mark::Marker => self.draw_markers(pen),
            // These are all backdrop.
            Mark::Area | Mark::Zone => {}
        }
    }

    fn fill_colour(&self) -> RGBAColor {
        self.colour.mix(fill_opacity(self.layer))
    }

    fn curve_width(&self) -> f64 {
        let recedes = self.layer.ink == Ink::Muted || self.layer.mark == Mark::Thin;
        let is_cramped = self.frame.inner.height() < LEAST_HEIGHT_FOR_BOLD_LINES;
        if recedes || is_cramped {
            THIN_LINE
        } else {
            BOLD_LINE
        }
    }

    /// The data whose x lies on the axis.
    fn data_in_view(&self) -> impl Iterator<Item = &Datum> {
        let data = self.layer.data.iter();
        data.filter(|datum| self.frame.x.holds(datum.x))
    }

    /// Where a datum is drawn. `None` if it has no y, or lies outside the frame.
    fn point(&self, datum: &Datum) -> Option<Point> {
        let x = datum.x;
        let y = datum.y?;
        let is_inside = self.frame.x.holds(x) && self.frame.y.holds(y);
        is_inside.then(|| self.frame.at(x + self.shift, y))
    }

    /// The stretches of a curve between the data that are not drawn. Some may be empty.
    fn runs(&self) -> Vec<Vec<Point>> {
        let mut runs = Vec::new();
        let mut run = Vec::new();
        for datum in &self.layer.data {
            match self.point(datum) {
                Some(point) => run.push(point),
                None => runs.push(std::mem::take(&mut run)),
            }
        }
        runs.push(run);
        runs
    }

    /// The line from a datum's lower limit to its upper, if it has both.
    fn whisker(&self, datum: &Datum) -> Option<[Point; 2]> {
        let limits = datum.limits()?;
        let x = datum.x + self.shift;
        Some([self.frame.at(x, limits.low), self.frame.at(x, limits.high)])
    }

    fn draw_zones(&self, pen: &mut Pen<impl DrawingBackend>) {
        let frame = self.frame;
        for datum in &self.layer.data {
            let start = frame.x.share(datum.x);
            let end = frame.x.share(datum.upper.unwrap_or(datum.x));
            let outline = [
                frame.at_shares(start, 0.0),
                frame.at_shares(end, 0.0),
                frame.at_shares(end, 1.0),
                frame.at_shares(start, 1.0),
            ];
            pen.fill(&outline, self.fill_colour());
        }
    }

    /// The area between the limits. It has a gap wherever one is missing.
    fn draw_band(&self, pen: &mut Pen<impl DrawingBackend>) {
        let lower = |datum: &Datum| Some(self.frame.at(datum.x, datum.lower?));
        let upper = |datum: &Datum| Some(self.frame.at(datum.x, datum.upper?));
        for run in self.layer.data.split(|datum| datum.limits().is_none()) {
            if run.len() > 1 {
                let way_out = run.iter().filter_map(lower);
                let way_back = run.iter().rev().filter_map(upper);
                let outline: Vec<Point> = way_out.chain(way_back).collect();
                pen.fill(&outline, self.fill_colour());
            }
        }
    }

    fn draw_curve(&self, pen: &mut Pen<impl DrawingBackend>) {
        for run in self.runs() {
            match run[..] {
                [point] => pen.dot(point, LONE_POINT_RADIUS, self.colour),
                _ => pen.line(&run, self.colour, self.curve_width()),
            }
        }
    }

    fn draw_dashed_curve(&self, pen: &mut Pen<impl DrawingBackend>) {
        for run in self.runs() {
            pen.dashes(&run, self.colour, MEDIUM_LINE);
        }
    }

    fn draw_steps(&self, pen: &mut Pen<impl DrawingBackend>) {
        let width = self.curve_width().min(MEDIUM_LINE);
        for run in self.runs() {
            let mut path = Vec::new();
            for &[from, to] in run.array_windows() {
                let corner = Point::new(to.x, from.y);
                path.extend([from, corner, to]);
            }
            pen.line(&path, self.colour, width);
        }
    }

    fn draw_dots(&self, pen: &mut Pen<impl DrawingBackend>) {
        let radius = if self.layer.data.len() > MOST_LARGE_DOTS {
            SMALL_DOT_RADIUS
        } else {
            DOT_RADIUS
        };
        for datum in self.data_in_view() {
            if let Some(whisker) = self.whisker(datum) {
                pen.line(&whisker, self.colour, MEDIUM_LINE);
            }
            if let Some(point) = self.point(datum) {
                pen.dot(point, radius, self.colour);
            }
        }
    }

    fn draw_bars(&self, pen: &mut Pen<impl DrawingBackend>) {
        let neighbours = self.layer.data.array_windows();
        let distances = neighbours.map(|[bar, next]| next.x - bar.x);
        let least_distance = distances.reduce(f64::min).unwrap_or(1.0);
        // Narrower bars would fade, and thinned ones leave gaps.
        let pixel = (self.frame.x.to - self.frame.x.from) / self.frame.inner.width();
        let half_width = (HALF_BAR_SHARE * least_distance).max(pixel / 2.0);
        for datum in self.data_in_view() {
            let left = datum.x - half_width;
            let right = datum.x + half_width;
            let height = datum.y.unwrap_or(0.0);
            let outline = [
                self.frame.at(left, 0.0),
                self.frame.at(right, 0.0),
                self.frame.at(right, height),
                self.frame.at(left, height),
            ];
            pen.fill(&outline, self.fill_colour());
        }
    }

    fn draw_boxes(&self, pen: &mut Pen<impl DrawingBackend>) {
        let opacity = fill_opacity(self.layer) + EXTRA_BOX_OPACITY;
        for datum in self.data_in_view() {
            if let Some(whisker) = self.whisker(datum) {
                pen.line(&whisker, self.colour.mix(opacity), BOX_WIDTH);
            }
        }
    }

    fn draw_rug(&self, pen: &mut Pen<impl DrawingBackend>) {
        for datum in self.data_in_view() {
            let foot = self.frame.on_x_axis(datum.x);
            let tip = Point::new(foot.x, foot.y - RUG_HEIGHT);
            pen.line(&[foot, tip], self.colour.mix(RUG_OPACITY), HAIRLINE);
        }
    }

    fn draw_levels(&self, pen: &mut Pen<impl DrawingBackend>) {
        let frame = self.frame;
        for y in self.layer.data.iter().filter_map(|datum| datum.y) {
            if frame.y.holds(y) {
                let share = frame.y.share(y);
                let across = [frame.at_shares(0.0, share), frame.at_shares(1.0, share)];
                pen.dashes(&across, self.colour, THIN_LINE);
            }
        }
    }

    fn draw_markers(&self, pen: &mut Pen<impl DrawingBackend>) {
        let frame = self.frame;
        for datum in self.data_in_view() {
            let share = frame.x.share(datum.x);
            let across = [frame.at_shares(share, 0.0), frame.at_shares(share, 1.0)];
            pen.line(&across, self.colour, MEDIUM_LINE);
        }
    }
}
