//! A plot placed in a rectangle: where its values lie on the page, and its axes.
//!
//! ```text
//! +-- outer ----------------------+
//! | label of the side axis        |
//! |       +-- inner ------------+ |
//! | ticks |                     | |
//! |       +---------------------+ |
//! |                ticks          |
//! |      label of the bottom axis |
//! +-------------------------------+
//! ```

use plotters::prelude::DrawingBackend;

use super::axis::Axis;
use super::geometry::{Point, Rect};
use super::lettering::{shortened, text_width, widest};
use super::pen::{Align, HAIRLINE, Pen, mid_pixel};
use super::plot::{Mark, Plot};
use super::span::Span;
use super::theme::Ink;
use super::ticks::{Tick, ticks};

/// The room for one line of text above or below a plot.
pub(super) const LABEL_ROW: f64 = 22.0;
/// Keeps the highest tick clear of the label above it.
const TOP_GAP: f64 = 4.0;
const RIGHT_MARGIN: f64 = 10.0;
/// Long ticks at the side are cut, so that they take no more than this share of the width.
const MOST_LEFT_MARGIN_SHARE: f64 = 0.45;

/// The room beyond the values of x, as a share of their spread, if dots or bars would be cut.
const X_MARGIN: f64 = 0.03;
/// The room beyond the values of y.
const Y_MARGIN: f64 = 0.05;

/// The distance between ticks that the side axis aims at.
const SIDE_TICK_SPACING: f64 = 45.0;
/// A tick that is nearer to the one before would overlap it, and is left out.
const LEAST_SIDE_TICK_SPACING: f64 = 13.0;
/// Between a tick at the side and the plot.
const SIDE_TICK_GAP: f64 = 8.0;
/// From the plot's top up to the middle of the side axis's label.
const SIDE_LABEL_RISE: f64 = 16.0;

/// The distance between ticks that the bottom axis aims at.
const BOTTOM_TICK_SPACING: f64 = 85.0;
const BOTTOM_TICK_LENGTH: f64 = 4.0;
const WIDEST_BOTTOM_TICK: f64 = 120.0;
/// A tick whose text would come nearer to the one before is left out.
const LEAST_BOTTOM_TICK_GAP: f64 = 7.0;
/// From the plot's bottom down to the middle of the ticks' text, and of the axis's label.
const BOTTOM_TICK_DROP: f64 = 14.0;
const BOTTOM_LABEL_DROP: f64 = 34.0;

/// Whether the axis along the bottom is named below its ticks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum BottomLabel {
    Shown,
    Hidden,
}

/// The map from a plot's values to the page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Frame {
    outer: Rect,
    pub inner: Rect,
    pub x: Span,
    pub y: Span,
    flipped: bool,
    bottom_label: BottomLabel,
    /// The left margin in which the ticks at the side would fit uncut.
    room_for_ticks: f64,
}

/// An axis with its settled range.
struct Edge<'a> {
    axis: &'a Axis,
    span: Span,
}

impl Frame {
    pub fn new(plot: &Plot, outer: Rect, bottom_label: BottomLabel) -> Self {
        let has_wide_marks = plot.has_mark(Mark::Dots) || plot.has_mark(Mark::Bars);
        let x_margin = if has_wide_marks { X_MARGIN } else { 0.0 };
        let bottom_margin = match bottom_label {
            BottomLabel::Shown => 2.0 * LABEL_ROW,
            BottomLabel::Hidden => LABEL_ROW,
        };
        let mut frame = Self {
            outer,
            inner: Rect {
                left: outer.left,
                top: outer.top + LABEL_ROW + TOP_GAP,
                right: outer.right - RIGHT_MARGIN,
                bottom: outer.bottom - bottom_margin,
            },
            x: Span::new(&plot.x, plot.x_values(), x_margin),
            y: Span::new(&plot.y, plot.y_values(), Y_MARGIN),
            flipped: plot.flipped,
            bottom_label,
            room_for_ticks: 0.0,
        };
        // The height decides the ticks at the side, and they decide the left margin.
        let side_ticks = frame.side_ticks(plot);
        frame.room_for_ticks = widest(side_ticks.iter().map(|tick| &tick.label)) + SIDE_TICK_GAP;
        frame.set_left_margin(0.0);
        frame
    }

    pub fn left_margin(&self) -> f64 {
        self.inner.left - self.outer.left
    }

    /// The margin gets wider than `wanted` if the ticks need it, but never takes most of the plot.
    pub fn set_left_margin(&mut self, wanted: f64) {
        let most = MOST_LEFT_MARGIN_SHARE * self.outer.width();
        self.inner.left = self.outer.left + self.room_for_ticks.max(wanted).min(most);
    }

    /// Where a pair of values lies. A value beyond its axis lands on the axis's end.
    pub fn at(&self, x: f64, y: f64) -> Point {
        self.at_shares(self.x.share(x), self.y.share(y))
    }

    /// The point that lies these shares of the way along the x axis and the y axis.
    pub fn at_shares(&self, x_share: f64, y_share: f64) -> Point {
        let across = if self.flipped { y_share } else { x_share };
        let up = if self.flipped { 1.0 - x_share } else { y_share };
        Point {
            x: self.inner.left + across.clamp(0.0, 1.0) * self.inner.width(),
            y: self.inner.bottom - up.clamp(0.0, 1.0) * self.inner.height(),
        }
    }

    /// Where a value lies on the x axis itself.
    pub fn on_x_axis(&self, x: f64) -> Point {
        self.at_shares(self.x.share(x), 0.0)
    }

    fn bottom_edge<'a>(&self, plot: &'a Plot) -> Edge<'a> {
        Edge {
            axis: if self.flipped { &plot.y } else { &plot.x },
            span: if self.flipped { self.y } else { self.x },
        }
    }

    fn side_edge<'a>(&self, plot: &'a Plot) -> Edge<'a> {
        Edge {
            axis: if self.flipped { &plot.x } else { &plot.y },
            span: if self.flipped { self.x } else { self.y },
        }
    }

    fn side_ticks(&self, plot: &Plot) -> Vec<Tick> {
        let Edge { axis, span } = self.side_edge(plot);
        ticks(axis, span, self.inner.height() / SIDE_TICK_SPACING)
    }

    /// The grid, the ticks and the labels of both axes.
    pub fn draw_axes(&self, pen: &mut Pen<impl DrawingBackend>, plot: &Plot) {
        self.draw_side_ticks(pen, plot);
        self.draw_bottom_ticks(pen, plot);
        self.draw_axis_labels(pen, plot);
    }

    /// Draws the ticks at the side, each with a grid line across the plot.
    fn draw_side_ticks(&self, pen: &mut Pen<impl DrawingBackend>, plot: &Plot) {
        let inner = self.inner;
        let span = self.side_edge(plot).span;
        let room = self.left_margin() - SIDE_TICK_GAP;
        let mut previous_y = f64::MAX;
        for tick in self.side_ticks(plot) {
            let share = span.share(tick.value);
            let up = if self.flipped { 1.0 - share } else { share };
            let y = mid_pixel(inner.bottom - up * inner.height());
            if (y - previous_y).abs() >= LEAST_SIDE_TICK_SPACING {
                let grid_line = [Point::new(inner.left, y), Point::new(inner.right, y)];
                pen.line(&grid_line, pen.colour(Ink::Grid), HAIRLINE);
                let label = shortened(&tick.label, room);
                let label_end = Point::new(inner.left - SIDE_TICK_GAP, y);
                pen.label(&label, label_end, Align::Right, Ink::Muted);
                previous_y = y;
            }
        }
    }

    /// Draws the line along the bottom, and its ticks.
    fn draw_bottom_ticks(&self, pen: &mut Pen<impl DrawingBackend>, plot: &Plot) {
        let inner = self.inner;
        let colour = pen.colour(Ink::Muted);
        let y = mid_pixel(inner.bottom);
        let baseline = [Point::new(inner.left, y), Point::new(inner.right, y)];
        pen.line(&baseline, colour, HAIRLINE);

        let Edge { axis, span } = self.bottom_edge(plot);
        let mut free_from = f64::MIN;
        for tick in ticks(axis, span, inner.width() / BOTTOM_TICK_SPACING) {
            let x = mid_pixel(inner.left + span.share(tick.value) * inner.width());
            let label = shortened(&tick.label, WIDEST_BOTTOM_TICK);
            let half_width = text_width(&label) / 2.0;
            // A label at either end moves inwards, so that it is not cut off.
            let below_tick = Point::new(x, inner.bottom + BOTTOM_TICK_DROP);
            let centre = self.outer.inset(half_width, 0.0).nearest_to(below_tick);
            if centre.x - half_width >= free_from {
                let stroke = [Point::new(x, y), Point::new(x, y + BOTTOM_TICK_LENGTH)];
                pen.line(&stroke, colour, HAIRLINE);
                pen.label(&label, centre, Align::Centre, Ink::Muted);
                free_from = centre.x + half_width + LEAST_BOTTOM_TICK_GAP;
            }
        }
    }

    fn draw_axis_labels(&self, pen: &mut Pen<impl DrawingBackend>, plot: &Plot) {
        let label = shortened(&self.side_edge(plot).axis.label, self.outer.width());
        let start = Point::new(self.outer.left, self.inner.top - SIDE_LABEL_RISE);
        pen.label(&label, start, Align::Left, Ink::Text);

        if self.bottom_label == BottomLabel::Shown {
            let label = shortened(&self.bottom_edge(plot).axis.label, self.inner.width());
            let centre = Point::new(self.inner.centre().x, self.inner.bottom + BOTTOM_LABEL_DROP);
            pen.label(&label, centre, Align::Centre, Ink::Text);
        }
    }
}
