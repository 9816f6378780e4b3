//! Drawing in CSS pixels on any plotters back end.

use std::cell::RefCell;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Theme;
use super::theme::Ink;
use crate::format::printable;

/// Plotters has whole coordinates only, so it draws this much larger and the picture is scaled down.
pub(super) const FINENESS: f64 = 8.0;
const FONT: &str =
    "Inter, system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif";
pub(super) const TEXT_SIZE: f64 = 12.0;

pub(super) type Spot = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn contains(&self, (x, y): Spot) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Turned to read upwards, ending at the spot.
    Upright,
}

/// Hides the back end's type, so that the chart code is compiled once.
pub(super) trait Pen {
    fn theme(&self) -> Theme;
    fn line(&self, path: &[Spot], colour: RGBAColor, width: f64);
    fn fill(&self, outline: &[Spot], colour: RGBAColor);
    fn dot(&self, centre: Spot, radius: f64, colour: RGBAColor);
    /// Centred vertically on the spot.
    fn write(&self, text: &str, spot: Spot, align: Align, size: f64, colour: RGBAColor);

    fn colour(&self, ink: Ink) -> RGBAColor {
        self.theme().colour(ink)
    }

    fn label(&self, text: &str, spot: Spot, align: Align, ink: Ink) {
        self.write(text, spot, align, TEXT_SIZE, self.colour(ink));
    }

    fn rect(
        &self,
        Rect {
            left,
            top,
            right,
            bottom,
        }: Rect,
        colour: RGBAColor,
    ) {
        self.fill(
            &[(left, top), (right, top), (right, bottom), (left, bottom)],
            colour,
        );
    }

    fn dashes(&self, path: &[Spot], colour: RGBAColor, width: f64) {
        const DASH: f64 = 5.0;
        let (mut dash, mut left, mut is_down) = (path[..path.len().min(1)].to_vec(), DASH, true);
        for pair in path.windows(2) {
            let (mut from, to) = (pair[0], pair[1]);
            let mut length = (to.0 - from.0).hypot(to.1 - from.1);
            while length > left && length < 1e5 {
                from = (
                    from.0 + (to.0 - from.0) * left / length,
                    from.1 + (to.1 - from.1) * left / length,
                );
                dash.push(from);
                if is_down {
                    self.line(&dash, colour, width);
                }
                (dash, length, left, is_down) = (vec![from], length - left, DASH, !is_down);
            }
            left -= length;
            dash.push(to);
        }
        if is_down {
            self.line(&dash, colour, width);
        }
    }
}

pub(super) struct PlottersPen<B: DrawingBackend> {
    /// Used directly, because a drawing area would clip to the canvas's coarser size.
    pub backend: RefCell<B>,
    pub theme: Theme,
    /// Back ends disagree on what a font size means.
    pub font_factor: f64,
}

fn fine((x, y): Spot) -> (i32, i32) {
    let scale = |value: f64| (value * FINENESS).round().clamp(-1e6, 1e6) as i32;
    (scale(x), scale(y))
}

// A shape that fails to draw is left out; a canvas and a string give no such failure.
impl<B: DrawingBackend> Pen for PlottersPen<B> {
    fn theme(&self) -> Theme {
        self.theme
    }

    fn line(&self, path: &[Spot], colour: RGBAColor, width: f64) {
        let _ = self.backend.borrow_mut().draw_path(
            path.iter().copied().map(fine),
            &colour.stroke_width((width * FINENESS) as u32),
        );
    }

    fn fill(&self, outline: &[Spot], colour: RGBAColor) {
        let _ = self
            .backend
            .borrow_mut()
            .fill_polygon(outline.iter().copied().map(fine), &colour.filled());
    }

    fn dot(&self, centre: Spot, radius: f64, colour: RGBAColor) {
        let _ = self.backend.borrow_mut().draw_circle(
            fine(centre),
            (radius * FINENESS) as u32,
            &colour.filled(),
            true,
        );
    }

    fn write(&self, text: &str, spot: Spot, align: Align, size: f64, colour: RGBAColor) {
        let (anchor, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Right, FontTransform::Rotate270),
        };
        let font = (FONT, size * FINENESS * self.font_factor)
            .into_font()
            .transform(turn);
        let _ = self.backend.borrow_mut().draw_text(
            &printable(text),
            &font.color(&colour).pos(Pos::new(anchor, VPos::Center)),
            fine(spot),
        );
    }
}

/// An estimate that needs no font, so that a chart has the same layout everywhere.
pub(super) fn text_width(text: &str) -> f64 {
    let em = |letter: char| match letter {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | 'I' | '.' | ',' | ':' | ' ' | '\u{A0}' | '(' | ')' => {
            0.33
        }
        'm' | 'w' | 'M' | 'W' | '%' | '→' => 0.92,
        'A'..='Z' | '+' | '−' => 0.73,
        _ => 0.6,
    };
    text.chars().map(em).sum::<f64>() * TEXT_SIZE
}

/// Cut with an ellipsis to fit a width.
pub(super) fn shortened(text: &str, width: f64) -> String {
    if text_width(text) <= width + 0.01 {
        return text.to_owned();
    }
    let fits = |&end: &usize| text_width(&text[..end]) + 8.0 <= width;
    format!(
        "{}…",
        &text[..text
            .char_indices()
            .map(|(end, _)| end)
            .take_while(fits)
            .last()
            .unwrap_or(0)]
    )
}
