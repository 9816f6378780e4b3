//! Cohorts: who holds a grade on a first day, and where the same spell stands on a last.

use super::stays::Stay;
use super::{Ending, History, TimeUnit, calendar_date, day_number};
use crate::Result;
use crate::error::require;

/// Years by which a time may miss a horizon or a break and still count as on it.
pub(crate) const SLACK: f64 = 1e-9;
const MAX_COHORTS: usize = 10_000;

/// Keeps the day, cut to the month's length. A month's last day stays a last day.
pub(crate) fn add_months(day: i32, months: i32) -> Option<i32> {
    let (year, month, day_of_month) = calendar_date(day);
    let first = |offset: i32| {
        day_number(
            year + (month - 1 + offset).div_euclid(12),
            (month - 1 + offset).rem_euclid(12) + 1,
            1,
        )
    };
    let last = first(months + 1)? - 1;
    Some(if day + 1 == first(1)? {
        last
    } else {
        last.min(first(months)? + day_of_month - 1)
    })
}

#[derive(Debug, Clone)]
pub(crate) struct Cohorts {
    /// First and last days, in the history's unit.
    pub spans: Vec<[f64; 2]>,
    /// In years, after rounding to months.
    pub horizon: f64,
}

impl Cohorts {
    /// All that fit into the window; perhaps none.
    pub fn new(history: &History, horizon: f64, step: f64) -> Result<Self> {
        let [start, end] = history.window;
        let is_dated = history.unit == TimeUnit::Days;
        let rounded = |flag: &str, years: f64| {
            let months = (12.0 * years).round();
            require!(
                !is_dated || (months >= 1.0 && (12.0 * years - months).abs() <= 0.01),
                "with calendar dates, the --{flag} of cohorts must be whole months, not {years} years"
            );
            Ok(if is_dated { months / 12.0 } else { years })
        };
        let (horizon, step) = (rounded("horizon", horizon)?, rounded("step", step)?);
        let after = |years: f64| match is_dated {
            true => add_months(start as i32, (12.0 * years).round().min(1e6) as i32).map(f64::from),
            false => Some(start + years),
        };
        let span = |cohort: usize| {
            Some([
                after(cohort as f64 * step)?,
                after(cohort as f64 * step + horizon).filter(|&last| last <= end + SLACK)?,
            ])
        };
        let spans: Vec<[f64; 2]> = (0..=MAX_COHORTS).map_while(span).collect();
        require!(
            spans.len() <= MAX_COHORTS,
            "this --step gives more cohorts than the limit of 10,000"
        );
        Ok(Self { spans, horizon })
    }

    /// Calls `visit` with the cohort, the grade and the outcome of each membership of one obligor's stays.
    /// No outcome means withdrawn.
    pub fn memberships(&self, stays: &[Stay], mut visit: impl FnMut(usize, usize, Option<usize>)) {
        let mut closing = 0;
        for (position, stay) in stays.iter().enumerate() {
            closing = closing.max(position);
            let first = self
                .spans
                .partition_point(|span| span[0] + SLACK < stay.start);
            for (cohort, [_, last]) in self
                .spans
                .iter()
                .enumerate()
                .skip(first)
                .take_while(|(_, span)| span[0] + SLACK < stay.end)
            {
                let has_ended = |stay: &Stay| stay.end <= last + SLACK;
                while has_ended(&stays[closing])
                    && stays.get(closing + 1).is_some_and(|next| !next.opens_spell)
                {
                    closing += 1;
                }
                let outcome = match stays[closing].ending {
                    Ending::Move(to) if has_ended(&stays[closing]) => Some(to),
                    Ending::Withdrawal if has_ended(&stays[closing]) => None,
                    _ => Some(stays[closing].grade),
                };
                visit(cohort, stay.grade, outcome);
            }
        }
    }
}
