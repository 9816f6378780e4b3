//! Rating histories: which obligor held which grade when.
//!
//! A [`History`] is the data of every method that works on ratings. These words describe it:
//!
//! - The **scale** lists the *grades* from best to worst, and then default. A *state* is a position
//!   in the scale, so it is a grade or default.
//! - An **action** says that from some time on an obligor is in a state, or that its rating is
//!   withdrawn. One that repeats the grade is an *affirmation*; one that changes the state is a
//!   *move*, or *transition*.
//! - A **spell** is an unbroken time under observation. A grade opens it, and a default or a
//!   withdrawal closes it. A later grade opens a new spell. A default or withdrawal is ignored if
//!   no spell is open.
//! - A **stay** is the part `(start, end]` of a spell that is spent in one grade. The obligor is
//!   *at risk* in that grade meanwhile. The estimators read stays, never actions.
//! - The **window** `(start, end]` is the time that is analysed, and stays are clipped to it. So an
//!   action at the window's start only sets the first grade, while one at its end counts as a move.
//! - A **clock** says from when a method counts time: from the window's start, or from each
//!   obligor's first action. See [`Clock`].
//!
//! Of several actions of one obligor at one time only one stands: a default if there is one, and
//! otherwise the latest in the source (see [`Actions::judge_newest_first`]).
//!
//! # Examples
//!
//! ```text
//! year        0     1     2     3     4
//! obligor 0   A-----A-----B-----D          one spell, with the stays (0, 2] and (2, 3]
//! obligor 1   B-----NR          A------    two spells, with the stays (0, 1] and (3, 4]
//! ```
//!
//! ```
//! use notch::history::{Actions, History, HistoryOptions, Moment, TimeUnit};
//! use notch::summary::summary;
//!
//! let scale = ["A", "B", "D"].map(String::from).to_vec();
//! let mut actions = Actions::new(TimeUnit::Years);
//! actions.push(0, 0.0, Some(0));
//! actions.push(0, 1.0, Some(0)); // An affirmation.
//! actions.push(0, 2.0, Some(1)); // A downgrade.
//! actions.push(0, 3.0, Some(2)); // A default.
//! actions.push(1, 0.0, Some(1));
//! actions.push(1, 1.0, None); // A withdrawal.
//! actions.push(1, 3.0, Some(0));
//!
//! let options = HistoryOptions::default().end(Moment::Year(4.0));
//! let history = History::new(scale, actions, &options)?;
//!
//! let summary = summary(&history);
//! assert_eq!(summary.spells, 3);
//! assert_eq!(summary.transitions, 2);
//! assert_eq!(summary.exposure, [3.0, 2.0, 0.0]);
//! # Ok::<(), notch::Error>(())
//! ```
//!
//! The crate `notch-input` builds a history from a file.

mod actions;
mod cohorts;
mod irregularities;
mod scale;
mod settled;
mod stays;
mod time;

pub use actions::Actions;
use actions::WITHDRAWN;
pub(crate) use cohorts::{Cohorts, MONTH_SLACK};
use irregularities::Irregularities;
pub use scale::MAX_STATES;
pub(crate) use scale::{check_scale, find_grade};
use settled::Settled;
pub(crate) use stays::{Ending, Part, Stay};
pub use time::{Clock, DAYS_PER_YEAR, Moment, TimeUnit, calendar_date, day_number};
pub(crate) use time::{SLACK, time_in_unit};

use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::require;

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
///
/// The [module](self) explains these words, and has an example.
#[derive(Debug, Clone)]
pub struct History {
    scale: Vec<String>,
    unit: TimeUnit,
    window_start: f64,
    window_end: f64,
    actions: Settled,
    ignored_defaults: usize,
    warnings: Vec<String>,
    messages: Vec<Message>,
}

impl History {
    /// Sorts the actions, and keeps one for each obligor and time. `scale` runs from the best grade
    /// to default.
    ///
    /// # Errors
    /// - [`Error::Data`](crate::Error::Data) if the scale has fewer than 2 or more than
    ///   [`MAX_STATES`] labels, or one twice; if there is no action, or one has a state outside the
    ///   scale or a time beyond ±10,000,000; if `start` or `end` is not in the actions' unit; if
    ///   `collapse` does not fit the scale; or if nobody is at risk in the window.
    /// - [`Error::Flag`](crate::Error::Flag) if `collapse` is malformed.
    pub fn new(scale: Vec<String>, actions: Actions, options: &HistoryOptions) -> Result<Self> {
        check_scale(&scale)?;
        actions.check(scale.len())?;

        let unit = actions.unit;
        let last_time = actions.last_time;
        let window_start = match options.start {
            Some(start) => time_in_unit("start", start, unit)?,
            None => actions.first_time,
        };
        let window_end = match options.end {
            Some(end) => time_in_unit("end", end, unit)?,
            None => last_time,
        };
        let default = (scale.len() - 1) as u8;
        let mut history = Self {
            scale,
            unit,
            window_start,
            window_end,
            actions: Settled::new(actions, default),
            ignored_defaults: 0,
            warnings: Vec::new(),
            messages: Vec::new(),
        };
        if let Some(rule) = &options.collapse {
            history.collapse(rule)?;
        }
        let [start, end] = history.window();
        require!(
            history.stays().next().is_some(),
            "nobody is at risk in the window from {} to {}",
            flag("start").written(start.to_string()),
            flag("end").written(end.to_string())
        );

        let irregularities = Irregularities::of(&history);
        history.ignored_defaults = irregularities.ignored_defaults;
        history.messages = irregularities.warnings();
        if window_end > last_time {
            history.messages.push(message!(
                "The window ends after the last action ({}); ratings are taken to hold until \
                 {end}.",
                unit.moment(last_time)
            ));
        }
        history.warnings = sentences(&history.messages);
        Ok(history)
    }

    /// The labels of the states, from the best grade to default, after any merging of grades.
    pub fn scale(&self) -> &[String] {
        &self.scale
    }

    /// The scale without default.
    pub fn grades(&self) -> &[String] {
        &self.scale[..self.default_state()]
    }

    /// Whether the times are calendar dates or plain years.
    pub fn unit(&self) -> TimeUnit {
        self.unit
    }

    /// The window's start and end.
    pub fn window(&self) -> [Moment; 2] {
        [self.window_start, self.window_end].map(|time| self.unit.moment(time))
    }

    /// What was irregular about the actions, in whole sentences. Results do not repeat these.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same warnings, with the settings that they advise.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The actions that gave way to another of the same obligor and time, as positions in the order
    /// of pushing.
    pub fn superseded(&self) -> &[u32] {
        &self.actions.superseded
    }

    /// In the history's unit.
    pub(crate) fn window_start(&self) -> f64 {
        self.window_start
    }

    /// In the history's unit.
    pub(crate) fn window_end(&self) -> f64 {
        self.window_end
    }

    pub(crate) fn window_years(&self) -> f64 {
        self.unit.between(self.window_start, self.window_end) / self.unit.per_year()
    }

    /// The position of default in the scale, which is also the number of grades.
    pub(crate) fn default_state(&self) -> usize {
        self.scale.len() - 1
    }

    /// Counts those without time at risk too.
    pub(crate) fn obligor_count(&self) -> usize {
        self.actions.obligor_count()
    }

    /// Counts those outside the window too, but not the superseded ones.
    pub(crate) fn action_count(&self) -> usize {
        self.actions.times.len()
    }

    /// The defaults in the window that found no spell open, repeated defaults aside.
    pub(crate) fn ignored_defaults(&self) -> usize {
        self.ignored_defaults
    }

    /// Merges grades, which turns a move inside a group into an affirmation.
    fn collapse(&mut self, rule: &str) -> Result<()> {
        let merged = scale::collapse(&self.scale, rule)?;
        for state in &mut self.actions.states {
            if *state != WITHDRAWN {
                *state = merged.new_states[usize::from(*state)];
            }
        }
        self.scale = merged.scale;
        Ok(())
    }
}
