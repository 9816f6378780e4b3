//! The legend above a chart.

use plotters::prelude::DrawingBackend;
use plotters::style::Color;

use super::geometry::{Point, Rect};
use super::lettering::{shortened, text_width};
use super::marks::{BOLD_LINE, DOT_RADIUS, MEDIUM_LINE, fill_opacity};
use super::pen::{Align, Pen};
use super::plot::{Layer, Mark, Plot};
use super::theme::Ink;

/// More entries would crowd out the plots.
const MOST_ENTRIES: usize = 30;
const ROW_HEIGHT: f64 = 20.0;
/// Between one entry and the next in its row.
const ENTRY_GAP: f64 = 16.0;
/// Between the last row and the plots.
const BOTTOM_GAP: f64 = 4.0;

/// From the start of an entry to its label. The swatch lies in this room.
const LABEL_INDENT: f64 = 24.0;
/// Between a swatch and its label.
const SWATCH_GAP: f64 = 7.0;
/// From the start of an entry to a swatch that is a dot or an upright stroke.
const SWATCH_MIDDLE: f64 = 9.0;
const HALF_SWATCH_HEIGHT: f64 = 5.0;
/// A swatch is small, so it needs a stronger fill than its layer.
const EXTRA_SWATCH_OPACITY: f64 = 0.1;

/// Each name of a layer once, in rows that wrap like text.
pub(super) struct Legend<'a> {
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    layer: &'a Layer,
    label: String,
    /// From the legend's top left corner to the entry's.
    offset: Point,
}

impl<'a> Legend<'a> {
    pub fn new(plots: &'a [Plot], width: f64) -> Self {
        let mut entries: Vec<Entry<'a>> = Vec::new();
        let mut offset = Point::new(0.0, 0.0);
        for layer in plots.iter().flat_map(|plot| &plot.layers) {
            if entries.len() == MOST_ENTRIES {
                break;
            }
            let name = &layer.name;
            if name.is_empty() || entries.iter().any(|entry| entry.layer.name == *name) {
                continue;
            }
            let label = shortened(name, width - LABEL_INDENT);
            let length = LABEL_INDENT + text_width(&label);
            if offset.x > 0.0 && offset.x + length > width {
                offset = Point::new(0.0, offset.y + ROW_HEIGHT);
            }
            entries.push(Entry {
                layer,
                label,
                offset,
            });
            offset.x += length + ENTRY_GAP;
        }
        Self { entries }
    }

    pub fn height(&self) -> f64 {
        match self.entries.last() {
            Some(last) => last.offset.y + ROW_HEIGHT + BOTTOM_GAP,
            None => 0.0,
        }
    }

    /// Draws from the top left corner of `outer`.
    pub fn draw(&self, pen: &mut Pen<impl DrawingBackend>, outer: Rect) {
        for entry in &self.entries {
            let start = Point {
                x: outer.left + entry.offset.x,
                y: outer.top + entry.offset.y + ROW_HEIGHT / 2.0,
            };
            draw_swatch(pen, entry.layer, start);
            let label_start = Point::new(start.x + LABEL_INDENT, start.y);
            pen.label(&entry.label, label_start, Align::Left, Ink::Muted);
        }
    }
}

/// A small sample of a layer's mark, to the right of `start`.
fn draw_swatch(pen: &mut Pen<impl DrawingBackend>, layer: &Layer, start: Point) {
    let colour = pen.colour(layer.ink);
    let area = Rect {
        left: start.x,
        top: start.y - HALF_SWATCH_HEIGHT,
        right: start.x + LABEL_INDENT - SWATCH_GAP,
        bottom: start.y + HALF_SWATCH_HEIGHT,
    };
    let middle = start.x + SWATCH_MIDDLE;
    let across = [start, Point::new(area.right, start.y)];
    let upright = [
        Point::new(middle, area.top),
        Point::new(middle, area.bottom),
    ];
    match layer.mark {
        Mark::Line | Mark::Thin | Mark::Steps => pen.line(&across, colour, BOLD_LINE),
        Mark::Dashed | Mark::Level => pen.dashes(&across, colour, MEDIUM_LINE),
        Mark::Dots => pen.dot(Point::new(middle, start.y), DOT_RADIUS, colour),
        Mark::Rug | Mark::Marker => pen.line(&upright, colour, MEDIUM_LINE),
        Mark::Bars | Mark::Boxes | Mark::Area | Mark::Zone => {
            pen.rect(area, colour.mix(fill_opacity(layer) + EXTRA_SWATCH_OPACITY));
        }
    }
}
