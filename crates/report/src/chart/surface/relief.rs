//! A surface in relief, in parallel projection.
//!
//! The grid is scaled to a floor on which `x` and `y` run from -1/2 to 1/2, and `z` points up from
//! it. The floor is turned about its centre, and the eye looks down on it at the angle `tilt`:
//!
//! ```text
//! across = x cos(turn) - y sin(turn)      to the right on the page
//! away   = x sin(turn) + y cos(turn)      from the eye, along the floor
//! up     = away sin(tilt) + z cos(tilt)   upwards on the page
//! ```
//!
//! The squares are painted from the back to the front, so that near ones hide far ones.

use plotters::prelude::DrawingBackend;
use plotters::style::{Color, RGBAColor};

use super::grid::{GridAxis, GridPoint, Square};
use super::{HeightScale, Surface, VIRIDIS, draw_peak};
use crate::chart::geometry::{Point, Rect};
use crate::chart::pen::{Align, HAIRLINE, Pen};
use crate::chart::theme::{Ink, blend, text_on};
use crate::format::number;

/// The floor's edge as a share of the chart's width, which leaves room to turn it and label it.
const FLOOR_SHARE: f64 = 0.56;
/// A chart counts as at most this much wider than it is high.
const MOST_WIDTH_PER_HEIGHT: f64 = 1.08;
/// The height of the top above the floor, in edges of the floor.
const RELIEF_HEIGHT: f64 = 0.7;

/// An elevation is a share of the way from the floor to the top.
const FLOOR: f64 = 0.0;
const TOP: f64 = 1.0;
/// This one lies in the middle of the chart.
const CENTRAL_ELEVATION: f64 = 0.4;

const MESH_WIDTH: f64 = 0.6;
const CONTOUR_OPACITY: f64 = 0.7;

/// How far outside the floor an axis's name and its ticks stand, in edges of the floor.
const NAME_DISTANCE: f64 = 0.2;
const TICK_DISTANCE: f64 = 0.12;
/// Where the ticks stand along an edge. At its ends they would meet those of the other axis.
const TICK_SHARES: [f64; 2] = [0.1, 0.9];

/// A surface placed in a rectangle, and seen from one side.
pub(super) struct Relief<'a> {
    surface: &'a Surface,
    scale: HeightScale,
    centre: Point,
    /// The length of the floor's edge on the page, where it is not foreshortened.
    size: f64,
    turn: f64,
    tilt: f64,
    /// The corner of the floor that lies opposite the grid's first point.
    last: GridPoint,
}

/// A point of the floor after the turn, in edges of the floor from its centre.
struct Turned {
    across: f64,
    away: f64,
}

impl<'a> Relief<'a> {
    pub fn new(surface: &'a Surface, outer: Rect, turn: f64, tilt: f64) -> Self {
        Self {
            surface,
            scale: HeightScale::new(surface),
            centre: outer.centre(),
            size: FLOOR_SHARE * outer.width().min(outer.height() * MOST_WIDTH_PER_HEIGHT),
            turn,
            tilt,
            last: GridPoint {
                column: surface.x_axis().last_position() as f64,
                row: surface.y_axis().last_position() as f64,
            },
        }
    }

    fn turned(&self, point: GridPoint) -> Turned {
        let x = point.column / self.last.column - 0.5;
        let y = point.row / self.last.row - 0.5;
        Turned {
            across: x * self.turn.cos() - y * self.turn.sin(),
            away: x * self.turn.sin() + y * self.turn.cos(),
        }
    }

    /// Where a point of the grid appears on the page, if it is lifted to an elevation.
    fn project(&self, point: GridPoint, elevation: f64) -> Point {
        let Turned { across, away } = self.turned(point);
        let z = RELIEF_HEIGHT * (elevation - CENTRAL_ELEVATION);
        let up = away * self.tilt.sin() + z * self.tilt.cos();
        Point {
            x: self.centre.x + self.size * across,
            y: self.centre.y - self.size * up,
        }
    }

    /// The point at these shares of the floor's edges. Beyond 0 and 1 it lies outside the floor.
    fn on_floor(&self, x_share: f64, y_share: f64) -> Point {
        let point = GridPoint::new(x_share * self.last.column, y_share * self.last.row);
        self.project(point, FLOOR)
    }

    pub fn draw(&self, pen: &mut Pen<impl DrawingBackend>) {
        self.draw_floor(pen);
        for square in self.squares_from_the_back() {
            self.draw_square(pen, &square);
        }
        if let Some([x, y]) = self.surface.visible_peak() {
            let peak = GridPoint {
                column: self.surface.x_axis().position_of(x),
                row: self.surface.y_axis().position_of(y),
            };
            draw_peak(pen, self.project(peak, TOP));
        }
        self.draw_axes(pen);
    }

    fn draw_floor(&self, pen: &mut Pen<impl DrawingBackend>) {
        let outline = closed([
            self.on_floor(0.0, 0.0),
            self.on_floor(1.0, 0.0),
            self.on_floor(1.0, 1.0),
            self.on_floor(0.0, 1.0),
        ]);
        pen.line(&outline, pen.colour(Ink::Muted), HAIRLINE);
    }

    fn squares_from_the_back(&self) -> Vec<Square> {
        // All squares have one shape, so any one corner gives their order.
        let with_distance = |square: Square| {
            let [first_corner, ..] = square.corners;
            (self.turned(first_corner.point).away, square)
        };
        let squares = self.surface.squares().into_iter();
        let mut by_distance: Vec<(f64, Square)> = squares.map(with_distance).collect();
        by_distance.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        by_distance.into_iter().map(|(_, square)| square).collect()
    }

    /// With its mesh and its pieces of the contours, so that nearer squares hide those too.
    fn draw_square(&self, pen: &mut Pen<impl DrawingBackend>, square: &Square) {
        let corners = square.corners;
        let elevations = corners.map(|corner| self.scale.share(corner.height));
        let mean_elevation = elevations.iter().sum::<f64>() / elevations.len() as f64;
        let colour = blend(&VIRIDIS, mean_elevation);

        let outline = closed(corners.map(|corner| self.on_surface(corner.point, corner.height)));
        pen.fill(&outline, colour);
        pen.line(&outline, darkened(colour), MESH_WIDTH);
        for &(level, _) in &self.surface.contours {
            for piece in square.contour_pieces(level) {
                let ends = piece.map(|end| self.on_surface(end, level));
                pen.line(&ends, text_on(colour).mix(CONTOUR_OPACITY), HAIRLINE);
            }
        }
    }

    /// Where a point with this log-likelihood appears on the page.
    fn on_surface(&self, point: GridPoint, height: f64) -> Point {
        self.project(point, self.scale.share(height))
    }

    /// Each axis is labelled on that one of its two edges of the floor which faces the eye.
    fn draw_axes(&self, pen: &mut Pen<impl DrawingBackend>) {
        let first_row_is_near = self.turn.cos() > 0.0;
        draw_axis(pen, self.surface.x_axis(), |along, distance| {
            self.on_floor(along, outside(first_row_is_near, distance))
        });
        let first_column_is_near = self.turn.sin() > 0.0;
        draw_axis(pen, self.surface.y_axis(), |along, distance| {
            self.on_floor(outside(first_column_is_near, distance), along)
        });
    }
}

/// The share that lies a distance before the start of an edge, or else beyond its end.
fn outside(is_at_start: bool, distance: f64) -> f64 {
    if is_at_start {
        -distance
    } else {
        1.0 + distance
    }
}

/// `place(along, distance)` is the point at a share of the axis, so far outside the floor.
fn draw_axis(
    pen: &mut Pen<impl DrawingBackend>,
    axis: GridAxis<'_>,
    place: impl Fn(f64, f64) -> Point,
) {
    let name_centre = place(0.5, NAME_DISTANCE);
    pen.label(axis.name, name_centre, Align::Centre, Ink::Text);
    for along in TICK_SHARES {
        let value = axis.value_at(along * axis.last_position() as f64);
        let centre = place(along, TICK_DISTANCE);
        pen.label(&number(value), centre, Align::Centre, Ink::Muted);
    }
}

/// The path that goes round four corners and returns to the first.
fn closed([first, second, third, fourth]: [Point; 4]) -> [Point; 5] {
    [first, second, third, fourth, first]
}

/// The colour at seven eighths of its brightness.
fn darkened(colour: RGBAColor) -> RGBAColor {
    let (red, green, blue) = colour.rgb();
    let dim = |channel: u8| channel / 8 * 7;
    RGBAColor(dim(red), dim(green), dim(blue), 1.0)
}
