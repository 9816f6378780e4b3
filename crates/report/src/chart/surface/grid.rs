//! The grid on which a surface is known, and the contours through its squares.
//!
//! A position counts steps of the grid from its first value, and may lie between two values.

use crate::chart::Axis;

/// One of a surface's two parameters.
#[derive(Clone, Copy)]
pub(super) struct GridAxis<'a> {
    pub name: &'a str,
    /// About evenly spaced, and two or more. They may rise or fall.
    pub values: &'a [f64],
}

impl GridAxis<'_> {
    /// From the value at a position to the next.
    fn step(&self, position: usize) -> f64 {
        self.values[position + 1] - self.values[position]
    }

    pub fn last_position(&self) -> usize {
        self.values.len() - 1
    }

    /// Linear between two values. The outermost steps go on beyond the ends.
    pub fn value_at(&self, position: f64) -> f64 {
        let before = (position as usize).min(self.last_position() - 1);
        self.values[before] + (position - before as f64) * self.step(before)
    }

    /// The inverse of [`Self::value_at`].
    pub fn position_of(&self, value: f64) -> f64 {
        let direction = self.step(0).signum();
        let inner_values = &self.values[1..self.last_position()];
        let before = inner_values.partition_point(|inner| direction * (value - inner) >= 0.0);
        before as f64 + (value - self.values[before]) / self.step(before)
    }

    /// The positions that a picture shows. Each value has a cell of one step around it.
    fn shown_positions(&self) -> std::ops::Range<f64> {
        -0.5..self.last_position() as f64 + 0.5
    }

    /// Whether a value lies in one of the cells.
    pub fn covers(&self, value: f64) -> bool {
        self.shown_positions().contains(&self.position_of(value))
    }

    /// The axis of a plot that just holds all cells.
    pub fn plot_axis(&self) -> Axis {
        let positions = self.shown_positions();
        let start = self.value_at(positions.start);
        let end = self.value_at(positions.end);
        Axis::new(self.name).range([start.min(end), start.max(end)])
    }
}

/// A position along x and one along y.
#[derive(Clone, Copy)]
pub(super) struct GridPoint {
    pub column: f64,
    pub row: f64,
}

impl GridPoint {
    pub fn new(column: f64, row: f64) -> Self {
        Self { column, row }
    }
}

/// A point of the grid at which the surface is defined.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub point: GridPoint,
    pub height: f64,
}

/// The part of a surface between four neighbouring points of the grid.
pub(super) struct Square {
    /// Going round, from the one with the lowest column and row.
    pub corners: [Corner; 4],
}

impl Square {
    /// The straight pieces of a contour within the square, by marching squares.
    ///
    /// The contour crosses none, two or all four of the edges. The crossings are joined in pairs,
    /// in the order of the edges.
    pub fn contour_pieces(&self, level: f64) -> Vec<[GridPoint; 2]> {
        let mut pieces = Vec::new();
        let mut piece_start = None;
        for (edge, &from) in self.corners.iter().enumerate() {
            let to = self.corners[(edge + 1) % self.corners.len()];
            let Some(point) = crossing(from, to, level) else {
                continue;
            };
            match piece_start.take() {
                Some(start) => pieces.push([start, point]),
                None => piece_start = Some(point),
            }
        }
        pieces
    }
}

/// Where an edge passes a level, if it does. The height is taken to be linear along the edge.
fn crossing(from: Corner, to: Corner, level: f64) -> Option<GridPoint> {
    if (from.height < level) == (to.height < level) {
        return None;
    }
    let share = (level - from.height) / (to.height - from.height);
    Some(GridPoint {
        column: from.point.column + share * (to.point.column - from.point.column),
        row: from.point.row + share * (to.point.row - from.point.row),
    })
}
