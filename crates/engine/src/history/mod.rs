//! Rating histories: stored in columns, sorted once.

mod actions;
mod cohorts;
mod scale;
mod stays;
mod time;

use std::ops::Range;

pub use actions::Actions;
use actions::{Settled, WITHDRAWN};
pub(crate) use cohorts::{Cohorts, SLACK};
pub use scale::MAX_STATES;
pub(crate) use scale::{check_scale, find_grade};
pub(crate) use stays::{Ending, Stay};
pub use time::{Clock, DAYS_PER_YEAR, Moment, TimeUnit, calendar_date, day_number};

use crate::error::require;
use crate::words::counted;
use crate::{Error, Result};

crate::options! {
    /// What part of a history is analysed, and how finely.
    pub struct HistoryOptions for Reading {
        /// Start of the observation window; by default the first date in the file
        #[refers_to(Data)]
        start: Option<Moment> = None,
        /// End of the observation window; by default the last date in the file
        #[refers_to(Data)]
        end: Option<Moment> = None,
        /// Merge grades: letters, or groups such as IG=AAA..BBB-,HY=BB+..C
        collapse: Option<String> = None,
    }
}

/// The rating actions of many obligors, on one scale and in one window.
#[derive(Debug, Clone)]
pub struct History {
    scale: Vec<String>,
    unit: TimeUnit,
    window: [f64; 2],
    actions: Settled,
    ignored_defaults: usize,
    warnings: Vec<String>,
}

impl History {
    /// Sorts the actions and settles those on one date. `scale` runs from the best grade to default.
    ///
    /// # Errors
    /// If the scale or an action is invalid, or nobody is at risk in the window.
    pub fn new(scale: Vec<String>, actions: Actions, options: &HistoryOptions) -> Result<Self> {
        scale::check_scale(&scale)?;
        require!(!actions.times.is_empty(), "there are no rating actions");
        require!(
            actions.times.iter().all(|time| time.abs() <= 1e7),
            "a time lies beyond 10,000,000 or is no number"
        );
        let highest = actions
            .states
            .iter()
            .map(|&state| if state == WITHDRAWN { 0 } else { state })
            .fold(0, u8::max);
        require!(
            usize::from(highest) < scale.len(),
            "an action's state lies outside the scale"
        );

        let unit = actions.unit;
        let [first, last] = actions.span;
        let window = [
            bound("start", options.start, unit)?.unwrap_or(first),
            bound("end", options.end, unit)?.unwrap_or(last),
        ];
        let actions = actions.settle((scale.len() - 1) as u8);
        let mut history = Self {
            scale,
            unit,
            window,
            actions,
            ignored_defaults: 0,
            warnings: Vec::new(),
        };
        if let Some(rule) = &options.collapse {
            history.collapse(rule)?;
        }
        let [start, end] = history.window();
        require!(
            history.stays().next().is_some(),
            "nobody is at risk in the window from {start} to {end}"
        );
        history.note_irregularities();
        if window[1] > last {
            let last = unit.moment(last);
            history.warnings.push(format!(
                "The window ends after the last action ({last}); ratings are taken to hold until {end}."
            ));
        }
        Ok(history)
    }

    /// From the best grade to default.
    pub fn scale(&self) -> &[String] {
        &self.scale
    }

    /// The scale without default.
    pub fn grades(&self) -> &[String] {
        &self.scale[..self.default_state()]
    }

    pub fn unit(&self) -> TimeUnit {
        self.unit
    }

    pub fn window(&self) -> [Moment; 2] {
        self.window.map(|time| self.unit.moment(time))
    }

    /// What was irregular about the actions.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The positions, in the order of pushing, of the actions that gave way to another on the same date.
    pub fn superseded(&self) -> &[u32] {
        &self.actions.superseded
    }

    pub(crate) fn window_start(&self) -> f64 {
        self.window[0]
    }

    pub(crate) fn window_end(&self) -> f64 {
        self.window[1]
    }

    pub(crate) fn window_years(&self) -> f64 {
        self.unit.between(self.window[0], self.window[1]) / self.unit.per_year()
    }

    pub(crate) fn default_state(&self) -> usize {
        self.scale.len() - 1
    }

    /// Counts those without time at risk too.
    pub(crate) fn obligor_count(&self) -> usize {
        self.actions.offsets.len() - 1
    }

    pub(crate) fn action_count(&self) -> usize {
        self.actions.times.len()
    }

    pub(crate) fn ignored_defaults(&self) -> usize {
        self.ignored_defaults
    }

    fn actions_of(&self, obligor: usize) -> Range<usize> {
        self.actions.offsets[obligor] as usize..self.actions.offsets[obligor + 1] as usize
    }

    fn collapse(&mut self, rule: &str) -> Result<()> {
        let (merged, new_states) = scale::collapse(&self.scale, rule)?;
        self.scale = merged;
        for state in self
            .actions
            .states
            .iter_mut()
            .filter(|state| **state != WITHDRAWN)
        {
            *state = new_states[usize::from(*state)];
        }
        Ok(())
    }

    fn note_irregularities(&mut self) {
        let default = self.default_state() as u8;
        let (
            Settled {
                offsets,
                times,
                states,
                ..
            },
            mut returns,
        ) = (&self.actions, 0);
        let mut unvisited = 0;
        // Only obligors with a default can be irregular.
        while let Some(step) = states[offsets[unvisited] as usize..]
            .iter()
            .position(|&state| state == default)
        {
            let found = offsets[unvisited] + step as u32;
            let obligor = unvisited
                + offsets[unvisited + 1..]
                    .iter()
                    .take_while(|&&offset| offset <= found)
                    .count();
            let (mut open, mut defaulted) = (false, false);
            for action in self.actions_of(obligor) {
                let (time, state) = (times[action], states[action]);
                let in_window = time > self.window[0] && time <= self.window[1];
                self.ignored_defaults +=
                    usize::from(in_window && state == default && !open && !defaulted);
                returns += usize::from(in_window && state < default && defaulted);
                open = state < default;
                defaulted = state == default || (defaulted && state == WITHDRAWN);
            }
            unvisited = obligor + 1;
        }
        if self.actions.conflicts > 0 {
            let rule = if self.actions.newest_first {
                "first, as the file runs newest first"
            } else {
                "last in the file"
            };
            self.warnings.push(format!(
                "{} gave way to another rating of the same obligor and date: a default stands, otherwise the {rule}.",
                counted(self.actions.conflicts, "row"),
            ));
        }
        if returns > 0 {
            self.warnings.push(format!(
                "A grade follows a default {}; each starts a new spell.",
                counted(returns, "time")
            ));
        }
        if self.ignored_defaults > 0 {
            self.warnings.push(format!(
                "Ignored {} without an open spell (in a first row, or after a withdrawal). This biases PDs down.",
                counted(self.ignored_defaults, "default"),
            ));
        }
    }
}

/// A flag's date in the history's unit.
pub(crate) fn time_in_unit(flag: &str, moment: Moment, unit: TimeUnit) -> Result<f64> {
    moment.in_unit(unit).ok_or_else(|| {
        let form = if unit == TimeUnit::Days {
            "a date such as 2016-02-05"
        } else {
            "a number of years"
        };
        Error::Data(format!(
            "--{flag} must be {form}, like the dates in the file, not {moment}"
        ))
    })
}

fn bound(flag: &str, moment: Option<Moment>, unit: TimeUnit) -> Result<Option<f64>> {
    moment
        .map(|moment| time_in_unit(flag, moment, unit))
        .transpose()
}
