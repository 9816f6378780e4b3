//! Cohorts: who holds a grade on a first day, and where the same spell stands on a last.
//!
//! Cohort k = 0, 1, ... runs from `k * step` to `k * step + horizon` years after the window's
//! start. With calendar dates these are whole months, so that yearly cohorts begin on the same day
//! of each year. Both membership and outcome are taken after the actions of their day.

use super::time::add_months;
use super::{Ending, History, SLACK, Stay, TimeUnit};
use crate::Result;
use crate::advice::flag;
use crate::error::require;

/// Months by which a length may miss a whole month, so that 0.0833 years count as one.
pub(crate) const MONTH_SLACK: f64 = 0.01;
/// An obligor is a member of up to so many cohorts, and is visited for each.
const MAX_COHORTS: usize = 10_000;
/// Beyond the calendar's end, yet far from overflowing an `i32`.
const MAX_MONTHS: f64 = 1e6;

/// The cohorts of one history.
#[derive(Debug, Clone)]
pub(crate) struct Cohorts {
    /// Each cohort's first and last day, in the history's unit. They rise.
    pub spans: Vec<[f64; 2]>,
    /// In years, after rounding to months.
    pub horizon: f64,
}

impl Cohorts {
    /// All that fit into the window; perhaps none. `horizon` and `step` are in years.
    pub fn new(history: &History, horizon: f64, step: f64) -> Result<Self> {
        let horizon = rounded_length("horizon", horizon, history.unit)?;
        let step = rounded_length("step", step, history.unit)?;
        let spans: Vec<[f64; 2]> = (0..=MAX_COHORTS)
            .map_while(|cohort| span(history, cohort as f64 * step, horizon))
            .collect();
        require!(
            spans.len() <= MAX_COHORTS,
            "this {} gives more cohorts than the limit of 10,000",
            flag("step").called("step")
        );
        Ok(Self { spans, horizon })
    }

    /// Calls `visit(cohort, grade, outcome)` for each cohort of which an obligor is a member, given
    /// all its stays. The outcome is its state on the last day, or `None` if it was withdrawn.
    pub fn memberships(&self, stays: &[Stay], mut visit: impl FnMut(usize, usize, Option<usize>)) {
        // The stay that decides the outcome. Last days rise, so it only moves forwards.
        let mut closing = 0;
        for (position, stay) in stays.iter().enumerate() {
            closing = closing.max(position);
            let earlier_cohorts = self
                .spans
                .partition_point(|&[first_day, _]| first_day + SLACK < stay.start);
            for cohort in earlier_cohorts..self.spans.len() {
                let [first_day, last_day] = self.spans[cohort];
                if has_ended(stay, first_day) {
                    break;
                }
                while has_ended(&stays[closing], last_day) && spell_goes_on(stays, closing) {
                    closing += 1;
                }
                visit(cohort, stay.grade, outcome(&stays[closing], last_day));
            }
        }
    }
}

/// A flag's length in years, which with calendar dates is rounded to whole months.
fn rounded_length(flag_name: &str, years: f64, unit: TimeUnit) -> Result<f64> {
    if unit == TimeUnit::Years {
        return Ok(years);
    }
    let months = (12.0 * years).round();
    require!(
        months >= 1.0 && (12.0 * years - months).abs() <= MONTH_SLACK,
        "with calendar dates, the {} of cohorts must be whole months, not {years} years",
        flag(flag_name).called(flag_name)
    );
    Ok(months / 12.0)
}

/// The first and last day of the cohort that begins `delay` years into the window, if it fits.
fn span(history: &History, delay: f64, horizon: f64) -> Option<[f64; 2]> {
    let first_day = after_window_start(history, delay)?;
    let last_day = after_window_start(history, delay + horizon)?;
    (last_day <= history.window_end + SLACK).then_some([first_day, last_day])
}

/// The time so many years after the window's start, unless the calendar ends before.
fn after_window_start(history: &History, years: f64) -> Option<f64> {
    match history.unit {
        TimeUnit::Years => Some(history.window_start + years),
        TimeUnit::Days => {
            let months = (12.0 * years).round().min(MAX_MONTHS);
            add_months(history.window_start as i32, months as i32).map(f64::from)
        }
    }
}

/// Whether a stay is over once the actions of `day` are done.
#[inline]
fn has_ended(stay: &Stay, day: f64) -> bool {
    stay.end <= day + SLACK
}

/// Whether the stay at `position` is followed by another of the same spell.
#[inline]
fn spell_goes_on(stays: &[Stay], position: usize) -> bool {
    stays
        .get(position + 1)
        .is_some_and(|next| !next.opens_spell)
}

/// A member's state on `last_day`, given the last stay of its spell until then. `None` means
/// withdrawn.
#[inline]
fn outcome(stay: &Stay, last_day: f64) -> Option<usize> {
    if !has_ended(stay, last_day) {
        return Some(stay.grade);
    }
    match stay.ending {
        Ending::Move(to) => Some(to),
        Ending::Withdrawal => None,
        Ending::Open => Some(stay.grade),
    }
}
