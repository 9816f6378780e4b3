//! A history's time at risk, cut at its rows.
//!
//! On a *piece* the grade and all columns of the history's file are constant. Both directions
//! share the pieces.

use super::Jumps;
use crate::history::{Clock, Ending, History, Part};
use crate::matrices::Direction;

/// Times on the clock are whole multiples of this many years. Ages are differences of dates, and
/// without the rounding two equal ones might not tie.
pub(super) const TICK: f64 = 1e-9;

/// One obligor's clock.
#[derive(Debug, Clone, Copy)]
pub(super) struct ObligorClock {
    /// When it shows 0, in the history's unit.
    origin: f64,
    ticks_per_unit: f64,
}

impl ObligorClock {
    #[inline]
    pub fn new(history: &History, clock: Clock, obligor: usize) -> Self {
        Self {
            origin: history.clock_origin(obligor, clock),
            ticks_per_unit: 1.0 / TICK / history.unit().per_year(),
        }
    }

    /// What it shows at a time in the history's unit, to the nearest tick from its origin on.
    #[inline]
    pub fn ticks(self, time: f64) -> i64 {
        ((time - self.origin) * self.ticks_per_unit + 0.5) as i64
    }
}

/// Time at risk from one row to the next: the interval `(from, to]` on the clock, in ticks.
///
/// There is one for almost every row of a file, so the fields are as narrow as they can be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub from: i64,
    pub to: i64,
    pub obligor: u32,
    /// 0 is the best.
    pub grade: u8,
    /// The same as `grade` unless a move ends the piece.
    pub next_grade: u8,
    /// Whether it is the first after an entry or a return from a withdrawal.
    pub opens_spell: bool,
}

impl Piece {
    /// The notches by which it moves in this direction; 0 if it does not.
    #[inline]
    pub fn notches(&self, direction: Direction) -> u8 {
        match direction {
            Direction::Up => self.grade.saturating_sub(self.next_grade),
            Direction::Down => self.next_grade.saturating_sub(self.grade),
        }
    }

    /// Whether an event of this direction ends it.
    #[inline]
    pub fn is_event(&self, direction: Direction, jumps: Jumps) -> bool {
        let notches = self.notches(direction);
        match jumps {
            Jumps::Count => notches >= 1,
            Jumps::Ignore => notches == 1,
        }
    }

    /// Whether a move of several notches ends it, in either direction.
    pub fn is_jump(&self) -> bool {
        self.grade.abs_diff(self.next_grade) > 1
    }

    /// The model's `Y`: nobody can rise from the best grade.
    #[inline]
    pub fn is_at_risk(&self, direction: Direction) -> bool {
        self.grade > 0 || direction == Direction::Down
    }
}

/// A history as pieces.
pub(super) struct CutHistory {
    /// By obligor, and then by time.
    pub pieces: Vec<Piece>,
    /// The action that starts each piece. Only reading the columns needs it, so it is kept apart
    /// and can be freed before the fit.
    pub actions: Vec<u32>,
}

impl CutHistory {
    pub fn new(history: &History, clock: Clock) -> Self {
        let mut pieces = Vec::with_capacity(history.action_count());
        let mut actions = Vec::with_capacity(history.action_count());
        for obligor in 0..history.obligor_count() {
            let obligor_clock = ObligorClock::new(history, clock, obligor);
            for stay in history.stays_of(obligor) {
                for Part { action, start, end } in history.rows_of(&stay) {
                    let next_grade = match stay.ending {
                        Ending::Move(target) if end == stay.end => target,
                        _ => stay.grade,
                    };
                    pieces.push(Piece {
                        from: obligor_clock.ticks(start),
                        to: obligor_clock.ticks(end),
                        obligor: obligor as u32,
                        grade: stay.grade as u8,
                        next_grade: next_grade as u8,
                        opens_spell: stay.opens_spell && start == stay.start,
                    });
                    actions.push(action);
                }
            }
        }
        pieces.shrink_to_fit();
        Self { pieces, actions }
    }
}
