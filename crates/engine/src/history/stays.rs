//! The walk from actions to stays.

use std::ops::Range;

use super::actions::WITHDRAWN;
use super::{Clock, History};

/// How a stay ends inside the window.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(crate) enum Ending {
    /// To another grade, or to default.
    Move(usize),
    Withdrawal,
    /// The window ends first.
    Open,
}

/// An interval (start, end] of positive length in one grade, clipped to the window, in the history's unit.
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
    /// The positions of the action that began it and of its affirmations.
    actions: Range<usize>,
    /// The time of the obligor's first row.
    pub born: f64,
}

impl History {
    /// All stays, by obligor and then by time.
    pub(crate) fn stays(&self) -> impl Iterator<Item = Stay> {
        (0..self.obligor_count()).flat_map(|obligor| self.stays_of(obligor))
    }

    pub(crate) fn stays_of(&self, obligor: usize) -> impl Iterator<Item = Stay> {
        let own = self.actions_of(obligor);
        let (times, states) = (
            &self.actions.times[own.clone()],
            &self.actions.states[own.clone()],
        );
        let default = self.default_state() as u8;
        let [window_start, window_end] = self.window;
        let mut next = 0;
        std::iter::from_fn(move || {
            while next < states.len() && times[next] < window_end {
                let (first, grade) = (next, states[next]);
                next += states[first..]
                    .iter()
                    .take_while(|&&state| state == grade)
                    .count();
                let closed = times.get(next).copied().filter(|&time| time <= window_end);
                let (start, end) = (times[first].max(window_start), closed.unwrap_or(window_end));
                if grade >= default || end <= start {
                    continue;
                }
                let ending = match closed.map(|_| states[next]) {
                    None => Ending::Open,
                    Some(WITHDRAWN) => Ending::Withdrawal,
                    Some(state) => Ending::Move(state.into()),
                };
                let came_from = states[..first]
                    .last()
                    .filter(|&&state| state < default)
                    .map(|&state| usize::from(state));
                let opens_spell = came_from.is_none() || start == window_start;
                return Some(Stay {
                    grade: grade.into(),
                    start,
                    end,
                    ending,
                    opens_spell,
                    came_from,
                    began: times[first],
                    actions: own.start + first..own.start + next,
                    born: times[0],
                });
            }
            None
        })
    }

    /// A stay cut at its affirmations: for each part, the position of its action among those pushed, and its ends.
    pub(crate) fn rows_of(&self, stay: &Stay) -> impl Iterator<Item = (u32, f64, f64)> {
        let part = |action: usize| {
            let end = if action + 1 < stay.actions.end {
                self.actions.times[action + 1].min(stay.end)
            } else {
                stay.end
            };
            (
                self.actions.sources[action],
                self.actions.times[action].max(stay.start),
                end,
            )
        };
        stay.actions
            .clone()
            .map(part)
            .filter(|(_, start, end)| start < end)
    }

    /// When an obligor's clock is 0.
    pub(crate) fn clock_origin(&self, obligor: usize, clock: Clock) -> f64 {
        let born = self
            .actions
            .times
            .get(self.actions_of(obligor).start)
            .filter(|_| clock == Clock::Age);
        born.copied().unwrap_or(self.window[0])
    }

    /// A stay's ends on a clock, still in the history's unit.
    pub(crate) fn on_clock(&self, stay: &Stay, clock: Clock) -> (f64, f64) {
        let origin = match clock {
            Clock::Calendar => self.window[0],
            Clock::Age => stay.born,
        };
        (
            self.unit.between(origin, stay.start),
            self.unit.between(origin, stay.end),
        )
    }
}
