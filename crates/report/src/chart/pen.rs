//! Drawing in CSS pixels on any plotters back end.

use std::ops::Range;

use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontTransform, IntoFont, RGBAColor};

use super::geometry::{Point, Rect};
use super::lettering::TEXT_SIZE;
use super::theme::{Ink, Theme};
use crate::format::printable;

/// Plotters has whole coordinates only, so it draws this much larger and the picture is scaled
/// down.
pub(super) const FINENESS: f64 = 8.0;
/// A back end's coordinates are cut off here, far outside any picture, so that none overflows.
const FARTHEST_COORDINATE: f64 = 1e6;

const FONT: &str =
    "Inter, system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif";

/// The width of grid lines, ticks and contours.
pub(super) const HAIRLINE: f64 = 1.0;
/// The length of a dash, and of the gap after it.
const DASH_LENGTH: f64 = 5.0;
/// A longer segment is not cut into dashes, since that could go on without end.
const LONGEST_DASHED_SEGMENT: f64 = 1e5;

/// Effort is counted in small filled shapes. A text takes as long as so many of them.
const EFFORT_OF_TEXT: usize = 4;
/// So many corners of a path take as long as one such shape, and so many pixels of its length.
const CORNERS_PER_EFFORT: usize = 6;
const PIXELS_PER_EFFORT: f64 = 50.0;

/// Which part of a text lies at the point that it is written at.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// The end of a text that is turned to read upwards.
    Upright,
}

/// Draws shapes and text. What fails to draw is left out; a canvas and a string never fail.
pub(super) struct Pen<B> {
    /// Used directly, because a drawing area would clip to the canvas's coarser size.
    backend: B,
    theme: Theme,
    font_factor: f64,
    /// Of all shapes so far, drawn or not.
    effort: usize,
    /// Only the shapes that start within this stretch of effort are drawn.
    stage: Range<usize>,
}

impl<B: DrawingBackend> Pen<B> {
    pub fn new(backend: B, theme: Theme) -> Self {
        Self {
            backend,
            theme,
            font_factor: 1.0,
            effort: 0,
            stage: 0..usize::MAX,
        }
    }

    /// Multiplies every font size, since back ends disagree on what a size means.
    pub fn with_font_factor(mut self, factor: f64) -> Self {
        self.font_factor = factor;
        self
    }

    /// Draws only the shapes that start within this stretch of effort.
    pub fn with_stage(mut self, stage: Range<usize>) -> Self {
        self.stage = stage;
        self
    }

    /// That of all shapes so far, drawn or not.
    pub fn effort(&self) -> usize {
        self.effort
    }

    /// Counts a shape's effort, and says whether it belongs to the stage.
    fn is_due(&mut self, effort: usize) -> bool {
        let is_due = self.stage.contains(&self.effort);
        self.effort += effort;
        is_due
    }

    pub fn theme(&self) -> Theme {
        self.theme
    }

    pub fn colour(&self, ink: Ink) -> RGBAColor {
        self.theme.colour(ink)
    }

    pub fn line(&mut self, path: &[Point], colour: RGBAColor, width: f64) {
        if !self.is_due(effort_of(path)) {
            return;
        }
        let style = colour.stroke_width((width * FINENESS) as u32);
        let path = path.iter().copied().map(backend_coordinates);
        let _ = self.backend.draw_path(path, &style);
    }

    /// A dashed line. Dashes and gaps carry on round the corners of the path.
    pub fn dashes(&mut self, path: &[Point], colour: RGBAColor, width: f64) {
        // A stretch is the dash or the gap that is being walked.
        let mut stretch = Vec::new();
        let mut stretch_left = DASH_LENGTH;
        let mut is_dash = true;
        if let Some(&start) = path.first() {
            stretch.push(start);
        }
        for &[start, end] in path.array_windows() {
            let mut reached = start;
            let mut segment_left = start.distance_to(end);
            while segment_left > stretch_left && segment_left < LONGEST_DASHED_SEGMENT {
                reached.x += (end.x - reached.x) * stretch_left / segment_left;
                reached.y += (end.y - reached.y) * stretch_left / segment_left;
                segment_left -= stretch_left;
                stretch.push(reached);
                if is_dash {
                    self.line(&stretch, colour, width);
                }
                stretch = vec![reached];
                stretch_left = DASH_LENGTH;
                is_dash = !is_dash;
            }
            stretch_left -= segment_left;
            stretch.push(end);
        }
        if is_dash {
            self.line(&stretch, colour, width);
        }
    }

    /// A filled polygon.
    pub fn fill(&mut self, outline: &[Point], colour: RGBAColor) {
        if !self.is_due(effort_of(outline)) {
            return;
        }
        let outline = outline.iter().copied().map(backend_coordinates);
        let _ = self.backend.fill_polygon(outline, &colour.filled());
    }

    /// A filled rectangle.
    pub fn rect(&mut self, rect: Rect, colour: RGBAColor) {
        self.fill(&rect.corners(), colour);
    }

    /// A filled circle.
    pub fn dot(&mut self, centre: Point, radius: f64, colour: RGBAColor) {
        if !self.is_due(1) {
            return;
        }
        let centre = backend_coordinates(centre);
        let radius = (radius * FINENESS) as u32;
        let style = colour.filled();
        let _ = self.backend.draw_circle(centre, radius, &style, true);
    }

    /// A text of the usual size.
    pub fn label(&mut self, text: &str, at: Point, align: Align, ink: Ink) {
        self.write(text, at, align, TEXT_SIZE, self.colour(ink));
    }

    /// A text of any size and colour. The middle of its line passes through the point.
    pub fn write(&mut self, text: &str, at: Point, align: Align, size: f64, colour: RGBAColor) {
        if !self.is_due(EFFORT_OF_TEXT) {
            return;
        }
        let (anchor, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Right, FontTransform::Rotate270),
        };
        let size = size * FINENESS * self.font_factor;
        let font = (FONT, size).into_font().transform(turn);
        let style = font.color(&colour).pos(Pos::new(anchor, VPos::Center));
        let at = backend_coordinates(at);
        let _ = self.backend.draw_text(&printable(text), &style, at);
    }
}

/// A browser fills a path line by line of pixels, so its way up and down is the length that counts.
fn effort_of(path: &[Point]) -> usize {
    let climbs = path.array_windows().map(|[from, to]| (to.y - from.y).abs());
    let length = climbs.sum::<f64>().min(FARTHEST_COORDINATE);
    1 + path.len() / CORNERS_PER_EFFORT + (length / PIXELS_PER_EFFORT) as usize
}

fn backend_coordinates(point: Point) -> (i32, i32) {
    let scaled = |pixels: f64| {
        let fine = (pixels * FINENESS).round();
        fine.clamp(-FARTHEST_COORDINATE, FARTHEST_COORDINATE) as i32
    };
    (scaled(point.x), scaled(point.y))
}

/// The middle of the pixel in which a coordinate lies. A hairline there is sharp.
pub(super) fn mid_pixel(coordinate: f64) -> f64 {
    coordinate.floor() + 0.5
}
