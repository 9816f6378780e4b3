//! What is backtested: obligors, defaults and forecasts by grade and period.

use std::collections::HashSet;

use super::Correlation;
use crate::advice::{Message, flag, message, side_file};
use crate::error::{require, require_flag};
use crate::words::grouped;
use crate::{Error, Result};

/// The most obligors in one row, which bounds the exact model's grid.
pub(super) const MAX_OBLIGORS: usize = 100_000_000;
/// Bounds the time, since each row gets a law and a search for its limits.
const MAX_ROWS: usize = 20_000;
/// Keeps the squares and reciprocals of a PD finite.
const MIN_PD: f64 = 1e-12;

crate::options! {
    /// One grade in one period, for [`Counts::from_flags`].
    pub struct GradeOptions {
        /// Forecast default probability
        pd: Option<f64> = None,
        /// Number of obligors
        obligors: Option<usize> = None,
        /// Number of defaults
        defaults: Option<usize> = None,
        /// Observed default rate, for the asymptotic model
        rate: Option<f64> = None,
    }
}

/// One grade in one period. Start from `Count::default()`, and set what is known.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Count {
    /// The row number that messages give. `None` if the count is not from a file.
    pub line: Option<u32>,
    /// The grade's label. `None` will do if there is only one grade.
    pub grade: Option<String>,
    /// The period's label. `None` will do if there is only one period.
    pub period: Option<String>,
    /// The number of obligors at the period's start. `None` allows the asymptotic model only.
    pub obligors: Option<usize>,
    /// How many of them defaulted. With `None` and no `rate`, there are limits but no verdicts.
    pub defaults: Option<usize>,
    /// The observed default rate as a fraction, for the asymptotic model. `None` if `defaults`
    /// gives it, or if nothing was observed. It must be from 0 to 1, which only
    /// [`Counts::from_flags`] checks.
    pub rate: Option<f64>,
    /// The forecast PD as a fraction. `None` is refused, unless [`Counts::fill`] supplies one.
    pub pd: Option<f64>,
    /// The asset correlation, unless [`CorrelationOptions`](super::CorrelationOptions) override it.
    /// `None` stands for the corporate class.
    pub rho: Option<Correlation>,
}

impl Count {
    /// Says which row an error in the data is about.
    pub(super) fn blame(&self, error: Error) -> Error {
        match error {
            Error::Data(_) => Error::data(self.with_place(error.message())),
            other => other,
        }
    }

    /// `row 3, grade B, period 2001: message`, or as much of that as is known.
    fn with_place(&self, message: Message) -> Message {
        let mut place = Vec::new();
        if let Some(line) = self.line {
            place.push(format!("row {line}"));
        }
        if let Some(grade) = &self.grade {
            place.push(format!("grade {grade}"));
        }
        if let Some(period) = &self.period {
            place.push(format!("period {period}"));
        }
        if place.is_empty() {
            return message;
        }
        message!("{}: {}", place.join(", "), message)
    }

    /// The PD, if the row is sound. `None` for a row without obligors, which needs none.
    fn checked_pd(&self) -> Result<Option<f64>> {
        // `None` is less than any number, so defaults without obligors are refused too.
        require!(
            self.defaults <= self.obligors,
            "there are more defaults ({}) than obligors ({})",
            self.defaults.unwrap_or(0),
            self.obligors.unwrap_or(0)
        );
        require!(
            self.obligors
                .is_none_or(|obligors| obligors <= MAX_OBLIGORS),
            "there are more obligors than the limit of {}",
            grouped(MAX_OBLIGORS)
        );
        if self.obligors == Some(0) {
            return Ok(None);
        }
        let Some(pd) = self.pd else {
            return Err(Error::data(message!(
                "there is no PD; give a column pd, {} or {}",
                side_file("master-scale", "master scale"),
                flag("pds").called("PDs by grade")
            )));
        };
        require!(
            (MIN_PD..1.0).contains(&pd),
            "the pd must lie strictly between 0 and 1 (and be at least {MIN_PD:e}), not {pd}"
        );
        Ok(Some(pd))
    }
}

/// The data of a backtest: one [`Count`] for each grade and period.
///
/// An analysis drops a row with 0 obligors, and warns of it. It gives [`Error::Data`] if no row is
/// left, if there are more than 20,000, or if a row
///
/// - repeats the grade and period of another,
/// - has more defaults than obligors, or more than 100,000,000 obligors,
/// - has no PD, or one that is below 1e-12 or not below 1.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Counts {
    /// In the order that the results keep.
    pub rows: Vec<Count>,
}

/// A sound row that has obligors, with its PD.
pub(super) struct CheckedCount<'a> {
    pub count: &'a Count,
    pub pd: f64,
}

impl Counts {
    /// Takes the rows as they are. Each analysis checks them.
    pub fn new(rows: Vec<Count>) -> Self {
        Self { rows }
    }

    /// One grade in one period, without labels.
    ///
    /// # Errors
    /// [`Error::Flag`] without a PD, with 0 obligors, with a rate outside 0 to 1, or with defaults
    /// that lack obligors or stand beside a rate.
    pub fn from_flags(options: &GradeOptions) -> Result<Self> {
        let GradeOptions {
            pd,
            obligors,
            defaults,
            rate,
        } = *options;
        require_flag!(
            pd.is_some(),
            message!("{} or a FILE is needed", flag("pd")).reworded("a PD is needed")
        );
        require_flag!(
            obligors != Some(0),
            "{} must be at least 1",
            flag("obligors")
        );
        require_flag!(
            defaults.is_none() || (obligors.is_some() && rate.is_none()),
            "{} needs {}, and takes the place of {}",
            flag("defaults").in_passing(),
            flag("obligors"),
            flag("rate").take_back()
        );
        require_flag!(
            rate.is_none_or(|rate| (0.0..=1.0).contains(&rate)),
            "{} must be from 0 to 1",
            flag("rate")
        );
        let count = Count {
            pd,
            obligors,
            defaults,
            rate,
            ..Count::default()
        };
        Ok(Self::new(vec![count]))
    }

    /// The distinct grades, in order of first appearance.
    pub fn grades(&self) -> Vec<&String> {
        let mut seen = HashSet::new();
        let mut grades = Vec::new();
        for row in &self.rows {
            if let Some(grade) = &row.grade
                && seen.insert(grade)
            {
                grades.push(grade);
            }
        }
        grades
    }

    /// The rows that have obligors. Each of the others leaves a warning.
    pub(super) fn checked(&self, warnings: &mut Vec<Message>) -> Result<Vec<CheckedCount<'_>>> {
        require!(
            self.rows.len() <= MAX_ROWS,
            "there are more grades and periods than the limit of {}",
            grouped(MAX_ROWS)
        );
        let mut seen = HashSet::new();
        let mut checked = Vec::new();
        for count in &self.rows {
            let is_new = seen.insert((&count.grade, &count.period));
            require!(
                is_new,
                count.with_place(message!("this grade and period are repeated"))
            );
            match count.checked_pd().map_err(|error| count.blame(error))? {
                Some(pd) => checked.push(CheckedCount { count, pd }),
                None => {
                    let reason = count.with_place(message!("it has no obligors."));
                    warnings.push(message!("Dropped {}", reason));
                }
            }
        }
        require!(!checked.is_empty(), "no row has obligors");
        Ok(checked)
    }
}
