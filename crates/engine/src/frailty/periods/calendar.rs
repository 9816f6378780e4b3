//! Where years, quarters and months end, and what they are called.

use super::{MAX_PERIODS, TOO_MANY_PERIODS};
use crate::Result;
use crate::error::require;
use crate::history::{History, SLACK, TimeUnit, calendar_date, day_number};

/// The end of a period, which belongs to it.
pub(super) struct PeriodEnd {
    /// In the history's unit.
    pub time: f64,
    pub label: String,
}

/// A year, a quarter or a month.
#[derive(Clone, Copy)]
struct CalendarPeriod {
    year: i32,
    /// Its place in the year, from 1 to `per_year`.
    part: i32,
    per_year: i32,
}

impl CalendarPeriod {
    fn next(mut self) -> Self {
        if self.part < self.per_year {
            self.part += 1;
        } else {
            self.year += 1;
            self.part = 1;
        }
        self
    }

    /// The day number of its last day, or `None` at the end of the calendar.
    fn last_day(self) -> Option<f64> {
        let next = self.next();
        let first_month = (next.part - 1) * (12 / self.per_year) + 1;
        let next_day = day_number(next.year, first_month, 1)?;
        Some(f64::from(next_day - 1))
    }

    /// Its end as a plain number of years.
    fn end_in_years(self) -> f64 {
        f64::from(self.year) + f64::from(self.part) / f64::from(self.per_year)
    }

    fn label(self) -> String {
        let Self { year, part, .. } = self;
        match self.per_year {
            1 => year.to_string(),
            4 => format!("{year}-Q{part}"),
            _ => format!("{year}-{part:02}"),
        }
    }
}

/// The ends of the calendar periods that meet the window, of which a year has `per_year`. The last
/// ends with the window. Without dates, the labels are running numbers.
pub(super) fn calendar_ends(history: &History, per_year: i32) -> Result<Vec<PeriodEnd>> {
    require!(
        history.window_years() * f64::from(per_year) < MAX_PERIODS as f64,
        "{TOO_MANY_PERIODS}"
    );
    let window_start = history.window_start();
    let window_end = history.window_end();
    let mut period = CalendarPeriod {
        year: year_of(window_start, history.unit()),
        part: 1,
        per_year,
    };
    let mut ends = Vec::new();
    loop {
        let mut end = match history.unit() {
            TimeUnit::Days => PeriodEnd {
                time: period.last_day().unwrap_or(window_end),
                label: period.label(),
            },
            TimeUnit::Years => PeriodEnd {
                time: period.end_in_years(),
                label: (ends.len() + 1).to_string(),
            },
        };
        if end.time >= window_end - SLACK {
            end.time = window_end;
            ends.push(end);
            return Ok(ends);
        }
        if end.time > window_start + SLACK {
            ends.push(end);
        }
        period = period.next();
    }
}

fn year_of(time: f64, unit: TimeUnit) -> i32 {
    match unit {
        TimeUnit::Days => {
            let (year, _month, _day) = calendar_date(time as i32);
            year
        }
        TimeUnit::Years => time.floor() as i32,
    }
}
