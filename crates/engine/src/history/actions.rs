//! Rating actions as they come from their source, in any order.

use super::TimeUnit;
use crate::Result;
use crate::error::require;

/// The state of an action that ends observation. It lies beyond every scale.
pub(super) const WITHDRAWN: u8 = u8::MAX;

/// No real time is this large in either unit, and as a day it still fits an `i32`.
const MAX_TIME: f64 = 1e7;

/// Rating actions in the order of their source, from which a [`History`](super::History) is built.
///
/// The [module](super) has an example.
#[derive(Debug, Clone)]
pub struct Actions {
    pub(super) unit: TimeUnit,
    // Three columns, with one entry for each action.
    pub(super) obligors: Vec<u32>,
    pub(super) times: Vec<f64>,
    pub(super) states: Vec<u8>,
    // The ends of the default window.
    pub(super) first_time: f64,
    pub(super) last_time: f64,
    /// `None` until it is declared or judged.
    pub(super) newest_first: Option<bool>,
}

impl Actions {
    /// An empty list, whose times will be in `unit`.
    pub fn new(unit: TimeUnit) -> Self {
        Self::with_capacity(unit, 0)
    }

    /// An empty list with room for so many actions.
    pub fn with_capacity(unit: TimeUnit, actions: usize) -> Self {
        Self {
            unit,
            obligors: Vec::with_capacity(actions),
            times: Vec::with_capacity(actions),
            states: Vec::with_capacity(actions),
            first_time: f64::MAX,
            last_time: f64::MIN,
            newest_first: None,
        }
    }

    /// Adds an action. `state` is a position in the scale, or `None` for a withdrawal.
    ///
    /// Number the obligors from 0 and without large gaps: a history takes memory for every number
    /// up to the highest.
    #[inline]
    pub fn push(&mut self, obligor: u32, time: f64, state: Option<usize>) {
        self.obligors.push(obligor);
        // Adding 0 turns -0 into 0, which would otherwise be sorted apart.
        self.times.push(time + 0.0);
        self.cover(time);
        self.states.push(match state {
            // An absurd state must stay outside every scale, and must not turn into a withdrawal.
            Some(state) => state.min(usize::from(WITHDRAWN) - 1) as u8,
            None => WITHDRAWN,
        });
    }

    /// Widens the default window to a time at which the source has a date, but no action.
    #[inline]
    pub fn cover(&mut self, time: f64) {
        if time < self.first_time || time > self.last_time {
            self.first_time = self.first_time.min(time);
            self.last_time = self.last_time.max(time);
        }
    }

    /// Says that of two actions at one time the one pushed later is the later one, whatever the
    /// order of the rest.
    pub fn declare_oldest_first(&mut self) {
        self.newest_first = Some(false);
    }

    /// Whether the source runs newest first: from each action to its obligor's next, the time falls
    /// more often than it rises. Of two actions at one time, the one pushed first is then the
    /// later.
    ///
    /// The first verdict stands, whatever is pushed afterwards. After
    /// [`declare_oldest_first`](Self::declare_oldest_first) it is `false`.
    pub fn judge_newest_first(&mut self) -> bool {
        let verdict = self
            .newest_first
            .unwrap_or_else(|| self.times_mostly_fall());
        self.newest_first = Some(verdict);
        verdict
    }

    fn times_mostly_fall(&self) -> bool {
        // An obligor's first time is compared with NaN, and so neither falls nor rises.
        let mut previous_times = vec![f64::NAN; self.obligor_count()];
        let mut falls = 0;
        let mut rises = 0;
        for (&obligor, &time) in self.obligors.iter().zip(&self.times) {
            let previous = std::mem::replace(&mut previous_times[obligor as usize], time);
            falls += usize::from(time < previous);
            rises += usize::from(time > previous);
        }
        falls > rises
    }

    /// One more than the highest obligor's number.
    pub(super) fn obligor_count(&self) -> usize {
        let highest = self.obligors.iter().max();
        highest.map_or(0, |&highest| highest as usize + 1)
    }

    /// Whether the actions are in the order of obligor and then time.
    pub(super) fn is_sorted(&self) -> bool {
        (1..self.times.len()).all(|next| {
            let is_new_obligor = self.obligors[next - 1] < self.obligors[next];
            let is_same_obligor = self.obligors[next - 1] == self.obligors[next];
            let is_in_time_order = self.times[next - 1] <= self.times[next];
            // `||` and `&&` would branch on where an obligor ends, which no processor can predict.
            is_new_obligor | (is_same_obligor & is_in_time_order)
        })
    }

    /// Refuses actions that make no history on a scale of so many states.
    pub(super) fn check(&self, state_count: usize) -> Result<()> {
        require!(!self.times.is_empty(), "there are no rating actions");
        require!(
            self.times.iter().all(|time| time.abs() <= MAX_TIME),
            "a time lies beyond 10,000,000 or is no number"
        );
        let highest_state = self
            .states
            .iter()
            .map(|&state| if state == WITHDRAWN { 0 } else { state })
            .fold(0, u8::max);
        require!(
            usize::from(highest_state) < state_count,
            "an action's state lies outside the scale"
        );
        Ok(())
    }
}
