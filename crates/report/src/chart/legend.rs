//! The legend above a chart.

use plotters::style::Color;

use super::frame::fill_opacity;
use super::pen::{Align, Pen, Rect, shortened, text_width};
use super::plot::{Layer, Mark, Plot};
use super::theme::Ink;

const ROW: f64 = 20.0;
const SWATCH: f64 = 24.0;

/// Each named layer once, with its label and where it starts.
pub(super) struct Legend<'a>(Vec<(&'a Layer, String, f64, f64)>);

impl<'a> Legend<'a> {
    pub fn new(plots: &'a [Plot], width: f64) -> Self {
        let mut entries: Vec<(&Layer, String, f64, f64)> = Vec::new();
        let (mut x, mut y) = (0.0, 0.0);
        for layer in plots
            .iter()
            .flat_map(|plot| &plot.layers)
            .filter(|layer| !layer.name.is_empty())
        {
            if entries.len() == 30 || entries.iter().any(|entry| entry.0.name == layer.name) {
                continue;
            }
            let label = shortened(&layer.name, width - SWATCH);
            let length = SWATCH + text_width(&label);
            if x > 0.0 && x + length > width {
                (x, y) = (0.0, y + ROW);
            }
            entries.push((layer, label, x, y));
            x += length + 16.0;
        }
        Self(entries)
    }

    pub fn height(&self) -> f64 {
        self.0.last().map_or(0.0, |entry| entry.3 + ROW + 4.0)
    }

    pub fn draw(&self, pen: &dyn Pen, corner: Rect) {
        for (layer, label, x, y) in &self.0 {
            let (left, middle) = (corner.left + x, corner.top + y + ROW / 2.0);
            let (right, colour) = (left + SWATCH - 7.0, pen.colour(layer.ink));
            let across = [(left, middle), (right, middle)];
            match layer.mark {
                Mark::Line | Mark::Thin | Mark::Steps => pen.line(&across, colour, 2.0),
                Mark::Dashed | Mark::Level => pen.dashes(&across, colour, 1.5),
                Mark::Dots => pen.dot((left + 9.0, middle), 3.5, colour),
                Mark::Rug | Mark::Marker => pen.line(
                    &[(left + 9.0, middle - 5.0), (left + 9.0, middle + 5.0)],
                    colour,
                    1.5,
                ),
                _ => pen.rect(
                    Rect {
                        left,
                        right,
                        top: middle - 5.0,
                        bottom: middle + 5.0,
                    },
                    colour.mix(fill_opacity(layer) + 0.1),
                ),
            }
            pen.label(label, (left + SWATCH, middle), Align::Left, Ink::Muted);
        }
    }
}
