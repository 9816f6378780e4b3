//! A log-likelihood over two parameters: from above with contours, or in relief from any angle.

mod above;
mod coarse;
mod grid;
mod relief;

use std::f64::consts::FRAC_PI_2;

use plotters::prelude::DrawingBackend;
use plotters::style::RGBAColor;
use serde::{Deserialize, Serialize};

use super::Readout;
use super::geometry::{Interval, Point, Rect};
use super::marks::DOT_RADIUS;
use super::pen::Pen;
use super::theme::{Hex, Ink, ORANGE, blend};
use crate::format::fixed;
use crate::{Cell, Table};
use above::TopView;
use grid::{Corner, GridAxis, GridPoint, Square};
use relief::Relief;

/// The chart has this share of its width as its height, within limits.
const ASPECT: f64 = 0.8;
const LEAST_HEIGHT: f64 = 280.0;
const MOST_HEIGHT: f64 = 480.0;

/// From the lowest values to the highest.
const VIRIDIS: [Hex; 6] = [0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151, 0xFDE725];
/// The colours end at most this far below the top, so that the peak keeps its shape.
const MOST_DEPTH: f64 = 20.0;
/// Keeps a flat surface from a division by 0.
const LEAST_DEPTH: f64 = 1e-6;
/// A ring of paper sets the peak's dot off from the colours around it.
const PEAK_RING_RADIUS: f64 = 5.0;

/// The values of a log-likelihood on a grid of two parameters, x and y.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Surface {
    /// The names of x and y.
    pub names: [String; 2],
    /// The values of x and of y: about evenly spaced, two or more each.
    pub grid: [Vec<f64>; 2],
    /// A row for each y. `None` where the likelihood is undefined.
    pub heights: Vec<Vec<Option<f64>>>,
    /// The height and the label of each contour.
    pub contours: Vec<(f64, String)>,
    /// The x and y of the estimate, if there is one.
    pub peak: Option<[f64; 2]>,
    /// In relief: the turn about the vertical axis and the tilt, in radians. `None` from above.
    pub angles: Option<[f64; 2]>,
}

impl Surface {
    /// The height of the chart, at this width.
    pub(super) fn height(width: f64) -> f64 {
        (ASPECT * width).clamp(LEAST_HEIGHT, MOST_HEIGHT)
    }

    pub(super) fn is_in_relief(&self) -> bool {
        self.angles.is_some()
    }

    /// Adds to the angles of a relief. The eye stays between the horizon and the zenith.
    pub(super) fn turn_by(&mut self, more_turn: f64, more_tilt: f64) {
        if let Some([turn, tilt]) = &mut self.angles {
            *turn += more_turn;
            *tilt = (*tilt + more_tilt).clamp(0.0, FRAC_PI_2);
        }
    }

    pub(super) fn draw(&self, pen: &mut Pen<impl DrawingBackend>, outer: Rect) {
        match self.angles {
            Some([turn, tilt]) => Relief::new(self, outer, turn, tilt).draw(pen),
            None => TopView::new(self, outer).draw(pen),
        }
    }

    /// The grid point that is nearest to the pointer. A relief has no readout.
    pub(super) fn readout(&self, outer: Rect, pointer: Point) -> Option<Readout> {
        if self.is_in_relief() {
            return None;
        }
        TopView::new(self, outer).readout(pointer)
    }

    /// A row for each point of the grid.
    pub(super) fn table(&self, title: &str) -> Table {
        let x_axis = self.x_axis();
        let y_axis = self.y_axis();
        let mut rows = Vec::new();
        for (&y, heights) in y_axis.values.iter().zip(&self.heights) {
            for (&x, &height) in x_axis.values.iter().zip(heights) {
                let height = Cell::shown_as(height, |height| fixed(height, 3));
                rows.push([Cell::number(x), Cell::number(y), height]);
            }
        }
        Table::new(title, [x_axis.name, y_axis.name, "Log-likelihood"], rows)
    }

    fn x_axis(&self) -> GridAxis<'_> {
        let [name, _] = &self.names;
        let [values, _] = &self.grid;
        GridAxis { name, values }
    }

    fn y_axis(&self) -> GridAxis<'_> {
        let [_, name] = &self.names;
        let [_, values] = &self.grid;
        GridAxis { name, values }
    }

    /// The x and y of the estimate, if it lies within the picture.
    fn visible_peak(&self) -> Option<[f64; 2]> {
        self.peak
            .filter(|&[x, y]| self.x_axis().covers(x) && self.y_axis().covers(y))
    }

    /// All squares whose four corners have a height, row by row.
    fn squares(&self) -> Vec<Square> {
        let mut squares = Vec::new();
        for row in 0..self.y_axis().last_position() {
            for column in 0..self.x_axis().last_position() {
                if let Some(square) = self.square(column, row) {
                    squares.push(square);
                }
            }
        }
        squares
    }

    fn square(&self, column: usize, row: usize) -> Option<Square> {
        let corners = [
            self.corner(column, row)?,
            self.corner(column + 1, row)?,
            self.corner(column + 1, row + 1)?,
            self.corner(column, row + 1)?,
        ];
        Some(Square { corners })
    }

    fn corner(&self, column: usize, row: usize) -> Option<Corner> {
        Some(Corner {
            point: GridPoint::new(column as f64, row as f64),
            height: self.heights[row][column]?,
        })
    }
}

/// The stretch of heights that the colours tell apart.
struct HeightScale {
    top: f64,
    /// How far it reaches below the top.
    depth: f64,
}

impl HeightScale {
    fn new(surface: &Surface) -> Self {
        let heights = surface.heights.iter().flatten().flatten().copied();
        let extent = Interval::covering(heights);
        Self {
            top: extent.high,
            depth: extent.length().clamp(LEAST_DEPTH, MOST_DEPTH),
        }
    }

    /// 1 at the top, and 0 at the scale's lower end and below it.
    fn share(&self, height: f64) -> f64 {
        (1.0 - (self.top - height) / self.depth).max(0.0)
    }

    fn colour(&self, height: f64) -> RGBAColor {
        blend(&VIRIDIS, self.share(height))
    }
}

fn draw_peak(pen: &mut Pen<impl DrawingBackend>, centre: Point) {
    pen.dot(centre, PEAK_RING_RADIUS, pen.colour(Ink::Paper));
    pen.dot(centre, DOT_RADIUS, pen.colour(ORANGE));
}
