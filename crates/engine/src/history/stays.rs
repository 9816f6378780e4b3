//! The walk from actions to stays.
//!
//! Stays are not stored. Each method walks them anew, which costs one pass over the columns.

use std::ops::Range;

use super::actions::WITHDRAWN;
use super::{Clock, History};

/// How a stay ends inside the window.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(crate) enum Ending {
    /// To this state: another grade, or default.
    Move(usize),
    Withdrawal,
    /// The window ends first.
    Open,
}

/// An interval `(start, end]` of positive length in one grade, clipped to the window.
///
/// All its times are in the history's unit.
#[derive(Debug, Clone)]
pub(crate) struct Stay {
    pub grade: usize,
    pub start: f64,
    pub end: f64,
    pub ending: Ending,
    /// Whether this is the first that the window sees of its spell.
    pub opens_spell: bool,
    /// The grade before, if the stay began with a move.
    pub came_from: Option<usize>,
    /// When the stay began, perhaps before the window.
    pub began: f64,
    /// The time of the obligor's first action.
    pub born: f64,
    /// The positions, in the history's columns, of the action that began it and its affirmations.
    actions: Range<usize>,
}

/// The stays of one obligor, in the order of time.
///
/// A run of actions with the same state is a stay if that state is a grade and the run overlaps the
/// window. The action after the run says how it ends.
struct Stays<'a> {
    // The obligor's part of the history's columns, and where that part begins.
    times: &'a [f64],
    states: &'a [u8],
    offset: usize,
    default: u8,
    window_start: f64,
    window_end: f64,
    /// The first of the obligor's actions that belongs to no run yet.
    next_action: usize,
}

impl Iterator for Stays<'_> {
    type Item = Stay;

    #[inline]
    fn next(&mut self) -> Option<Stay> {
        while self.next_action < self.states.len() && self.times[self.next_action] < self.window_end
        {
            let run = self.take_run();
            if let Some(stay) = self.stay(run) {
                return Some(stay);
            }
        }
        None
    }
}

impl Stays<'_> {
    /// The next action, with all that repeat its state.
    #[inline]
    fn take_run(&mut self) -> Range<usize> {
        let first = self.next_action;
        let rest = &self.states[first..];
        self.next_action += rest.iter().take_while(|&&state| state == rest[0]).count();
        first..self.next_action
    }

    /// `None` if the run is not in a grade, or has no time in the window.
    #[inline]
    fn stay(&self, run: Range<usize>) -> Option<Stay> {
        let grade = self.grade_at(run.start)?;
        let began = self.times[run.start];
        let start = began.max(self.window_start);
        let (end, ending) = self.end_at(run.end);
        if end <= start {
            return None;
        }
        let came_from = match run.start {
            0 => None,
            first => self.grade_at(first - 1),
        };
        Some(Stay {
            grade,
            start,
            end,
            ending,
            opens_spell: came_from.is_none() || start == self.window_start,
            came_from,
            began,
            born: self.times[0],
            actions: self.offset + run.start..self.offset + run.end,
        })
    }

    /// `None` for a default or a withdrawal.
    #[inline]
    fn grade_at(&self, action: usize) -> Option<usize> {
        let state = self.states[action];
        (state < self.default).then_some(state.into())
    }

    /// When and how a stay ends, given the position just after its run.
    #[inline]
    fn end_at(&self, action: usize) -> (f64, Ending) {
        match self.times.get(action) {
            Some(&time) if time <= self.window_end => match self.states[action] {
                WITHDRAWN => (time, Ending::Withdrawal),
                state => (time, Ending::Move(state.into())),
            },
            _ => (self.window_end, Ending::Open),
        }
    }
}

/// The time from one action of a stay to the next, in the history's unit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    /// The action's position among those pushed.
    pub action: u32,
    pub start: f64,
    pub end: f64,
}

impl History {
    /// All stays, by obligor and then by time.
    pub(crate) fn stays(&self) -> impl Iterator<Item = Stay> {
        (0..self.obligor_count()).flat_map(|obligor| self.stays_of(obligor))
    }

    /// One obligor's stays, by time.
    #[inline]
    pub(crate) fn stays_of(&self, obligor: usize) -> impl Iterator<Item = Stay> {
        let positions = self.actions.positions_of(obligor);
        Stays {
            times: &self.actions.times[positions.clone()],
            states: &self.actions.states[positions.clone()],
            offset: positions.start,
            default: self.default_state() as u8,
            window_start: self.window_start,
            window_end: self.window_end,
            next_action: 0,
        }
    }

    /// A stay cut at its affirmations, where covariates may change.
    pub(crate) fn rows_of(&self, stay: &Stay) -> impl Iterator<Item = Part> {
        let parts = stay
            .actions
            .clone()
            .map(|action| self.part_of(stay, action));
        parts.filter(|part| part.start < part.end)
    }

    /// The part of a stay from one of its actions to the next. Outside the window it is empty.
    #[inline]
    fn part_of(&self, stay: &Stay, action: usize) -> Part {
        let times = &self.actions.times;
        let start = times[action].max(stay.start);
        let end = if action + 1 < stay.actions.end {
            times[action + 1].min(stay.end)
        } else {
            stay.end
        };
        Part {
            action: self.actions.sources[action],
            start,
            end,
        }
    }

    /// When an obligor's clock is 0, in the history's unit. For an obligor without actions the
    /// value means nothing.
    pub(crate) fn clock_origin(&self, obligor: usize, clock: Clock) -> f64 {
        match clock {
            Clock::Calendar => self.window_start,
            Clock::Age => {
                let first_action = self.actions.positions_of(obligor).start;
                let born = self.actions.times.get(first_action);
                born.copied().unwrap_or(self.window_start)
            }
        }
    }

    /// A stay's start and end on a clock, still in the history's unit.
    pub(crate) fn on_clock(&self, stay: &Stay, clock: Clock) -> (f64, f64) {
        let origin = match clock {
            Clock::Calendar => self.window_start,
            Clock::Age => stay.born,
        };
        let start = self.unit.between(origin, stay.start);
        let end = self.unit.between(origin, stay.end);
        (start, end)
    }
}
