//! A surface from above: a coloured cell for each point of the grid, with contours.

use plotters::prelude::DrawingBackend;
use plotters::style::Color;

use super::grid::{GridPoint, Square};
use super::{HeightScale, Surface, draw_peak};
use crate::chart::frame::{BottomLabel, Frame};
use crate::chart::geometry::{Point, Rect};
use crate::chart::pen::{Align, HAIRLINE, Pen};
use crate::chart::theme::text_on;
use crate::chart::{Plot, Readout};
use crate::format::{fixed, number};

/// A cell reaches half a step back from its point, and a little more than that forward. Without
/// the overlap the paper would show between the cells.
const CELL_REACH_BACK: f64 = 0.5;
const CELL_REACH_FORWARD: f64 = 0.6;

const CONTOUR_OPACITY: f64 = 0.75;
const LABEL_SIZE: f64 = 10.0;
/// From a contour to the centre of a label beside it, and of one above or below it.
const LABEL_OFFSET_ACROSS: f64 = 14.0;
const LABEL_OFFSET_DOWN: f64 = 7.0;
/// The centre of a label keeps this far from the frame, so that its text stays inside.
const HALF_LABEL_WIDTH: f64 = 15.0;
const HALF_LABEL_HEIGHT: f64 = 7.0;

/// The sides on which contours are labelled, as directions on the page: below, left, right and
/// above. They take turns, so that close contours keep their labels apart.
const LABEL_SIDES: [Point; 4] = [
    Point { x: 0.0, y: 1.0 },
    Point { x: -1.0, y: 0.0 },
    Point { x: 1.0, y: 0.0 },
    Point { x: 0.0, y: -1.0 },
];

/// A surface placed in a rectangle, between two axes.
pub(super) struct TopView<'a> {
    surface: &'a Surface,
    scale: HeightScale,
    /// It has the axes, and no layers.
    plot: Plot,
    frame: Frame,
}

impl<'a> TopView<'a> {
    pub fn new(surface: &'a Surface, outer: Rect) -> Self {
        let plot = Plot::new(surface.x_axis().plot_axis(), surface.y_axis().plot_axis());
        Self {
            surface,
            scale: HeightScale::new(surface),
            frame: Frame::new(&plot, outer, BottomLabel::Shown),
            plot,
        }
    }

    fn place(&self, point: GridPoint) -> Point {
        let x = self.surface.x_axis().value_at(point.column);
        let y = self.surface.y_axis().value_at(point.row);
        self.frame.at(x, y)
    }

    pub fn draw(&self, pen: &mut Pen<impl DrawingBackend>) {
        self.frame.draw_axes(pen, &self.plot);
        self.draw_cells(pen);
        self.draw_contours(pen);
        if let Some([x, y]) = self.surface.visible_peak() {
            draw_peak(pen, self.frame.at(x, y));
        }
    }

    fn draw_cells(&self, pen: &mut Pen<impl DrawingBackend>) {
        for (row, heights) in self.surface.heights.iter().enumerate() {
            for (column, &height) in heights.iter().enumerate() {
                if let Some(height) = height {
                    pen.fill(&self.cell_outline(column, row), self.scale.colour(height));
                }
            }
        }
    }

    fn cell_outline(&self, column: usize, row: usize) -> [Point; 4] {
        let left = column as f64 - CELL_REACH_BACK;
        let right = column as f64 + CELL_REACH_FORWARD;
        let bottom = row as f64 - CELL_REACH_BACK;
        let top = row as f64 + CELL_REACH_FORWARD;
        [
            self.place(GridPoint::new(left, bottom)),
            self.place(GridPoint::new(right, bottom)),
            self.place(GridPoint::new(right, top)),
            self.place(GridPoint::new(left, top)),
        ]
    }

    fn draw_contours(&self, pen: &mut Pen<impl DrawingBackend>) {
        let squares = self.surface.squares();
        let sides = LABEL_SIDES.into_iter().cycle();
        for ((level, label), side) in self.surface.contours.iter().zip(sides) {
            let colour = text_on(self.scale.colour(*level));
            let pieces = self.contour(&squares, *level);
            for piece in &pieces {
                pen.line(piece, colour.mix(CONTOUR_OPACITY), HAIRLINE);
            }
            if let Some(centre) = self.label_centre(&pieces, side) {
                pen.write(label, centre, Align::Centre, LABEL_SIZE, colour);
            }
        }
    }

    /// The straight pieces of a contour, on the page.
    fn contour(&self, squares: &[Square], level: f64) -> Vec<[Point; 2]> {
        squares
            .iter()
            .flat_map(|square| square.contour_pieces(level))
            .map(|piece| piece.map(|end| self.place(end)))
            .collect()
    }

    /// Just beyond the point of a contour that lies furthest to one side.
    fn label_centre(&self, pieces: &[[Point; 2]], side: Point) -> Option<Point> {
        let reach = |point: &Point| point.x * side.x + point.y * side.y;
        let starts = pieces.iter().map(|&[start, _]| start);
        let outermost = starts.max_by(|a, b| reach(a).total_cmp(&reach(b)))?;
        let beyond = Point {
            x: outermost.x + LABEL_OFFSET_ACROSS * side.x,
            y: outermost.y + LABEL_OFFSET_DOWN * side.y,
        };
        let room = self.frame.inner.inset(HALF_LABEL_WIDTH, HALF_LABEL_HEIGHT);
        Some(room.nearest_to(beyond))
    }

    /// The point of the grid that is nearest to the pointer, if that is inside the frame.
    pub fn readout(&self, pointer: Point) -> Option<Readout> {
        if !self.frame.inner.contains(pointer) {
            return None;
        }
        let x_axis = self.surface.x_axis();
        let y_axis = self.surface.y_axis();
        let column = nearest(x_axis.values, |x| self.frame.at(x, 0.0).x - pointer.x)?;
        let row = nearest(y_axis.values, |y| self.frame.at(0.0, y).y - pointer.y)?;
        let title = match self.surface.heights[row][column] {
            Some(height) => format!(
                "Log-likelihood {} ({} below the top)",
                fixed(height, 2),
                fixed(self.scale.top - height, 2)
            ),
            None => "Undefined".to_owned(),
        };
        let lines = [
            format!("{}: {}", x_axis.name, number(x_axis.values[column])),
            format!("{}: {}", y_axis.name, number(y_axis.values[row])),
        ];
        Some(Readout::plain(title, lines))
    }
}

/// The position of the value whose offset from the pointer is least in size.
fn nearest(values: &[f64], offset: impl Fn(f64) -> f64) -> Option<usize> {
    let distance = |position: usize| offset(values[position]).abs();
    (0..values.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}
