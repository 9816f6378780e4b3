//! Upgrades and downgrades side by side.

use std::ops::{Index, IndexMut};

use crate::matrices::Direction;

/// The order in which the directions are fitted, warned of and reported.
pub(super) const DIRECTIONS: [Direction; 2] = [Direction::Up, Direction::Down];

/// One value for upgrades and one for downgrades.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct ByDirection<T> {
    pub up: T,
    pub down: T,
}

impl<T> ByDirection<T> {
    /// Makes the value for upgrades first.
    pub fn from_fn(mut value_of: impl FnMut(Direction) -> T) -> Self {
        Self {
            up: value_of(Direction::Up),
            down: value_of(Direction::Down),
        }
    }
}

impl<T> Index<Direction> for ByDirection<T> {
    type Output = T;

    fn index(&self, direction: Direction) -> &T {
        match direction {
            Direction::Up => &self.up,
            Direction::Down => &self.down,
        }
    }
}

impl<T> IndexMut<Direction> for ByDirection<T> {
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        match direction {
            Direction::Up => &mut self.up,
            Direction::Down => &mut self.down,
        }
    }
}

/// What messages call the moves of a direction.
pub(super) fn name_of_moves(direction: Direction) -> &'static str {
    match direction {
        Direction::Up => "upgrades",
        Direction::Down => "downgrades",
    }
}
