//! What a regression works on: a history, further columns of its file, and macro series.

use std::sync::Arc;

use crate::history::{History, Moment};
use crate::words::same_name;

#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct RegressionData<'a> {
    pub history: &'a History,
    pub covariates: &'a [Covariate],
    pub series: &'a [Series],
}

impl<'a> RegressionData<'a> {
    pub fn new(history: &'a History, covariates: &'a [Covariate], series: &'a [Series]) -> Self {
        Self {
            history,
            covariates,
            series,
        }
    }

    pub(super) fn covariate(&self, name: &str) -> Option<&'a Covariate> {
        let exact = self
            .covariates
            .iter()
            .find(|covariate| covariate.name == name);
        exact.or_else(|| {
            self.covariates
                .iter()
                .find(|covariate| same_name(&covariate.name, name))
        })
    }
}

/// A column with a cell for each action of a history. Each distinct cell is stored once.
#[derive(Debug, Clone, Default)]
pub struct Covariate {
    pub(super) name: String,
    pub(super) is_grade: bool,
    text: String,
    ends: Vec<usize>,
    /// NaN where a value is no number.
    pub(super) numbers: Vec<f64>,
    pub(super) codes: Vec<u32>,
    lines: Arc<Vec<u32>>,
}

impl Covariate {
    /// `codes` picks one of the `values` for each action, in the order in which the actions were pushed. A value is a
    /// cell's text, and its number if it is one. `lines` gives the actions' rows for messages.
    pub fn new<'a>(
        name: &str,
        values: impl IntoIterator<Item = (&'a str, Option<f64>)>,
        codes: Vec<u32>,
        lines: Arc<Vec<u32>>,
    ) -> Self {
        let mut covariate = Self {
            name: name.to_owned(),
            codes,
            lines,
            ..Self::default()
        };
        for (text, number) in values {
            covariate.text.push_str(text);
            covariate.ends.push(covariate.text.len());
            covariate.numbers.push(
                number
                    .filter(|number| number.abs() <= 1e100)
                    .unwrap_or(f64::NAN),
            );
        }
        covariate
    }

    /// One number for each action.
    pub fn numeric(name: &str, numbers: impl IntoIterator<Item = f64>) -> Self {
        let covariate = Self::new(
            name,
            numbers.into_iter().map(|number| ("?", Some(number))),
            Vec::new(),
            Arc::default(),
        );
        Self {
            codes: (0..covariate.numbers.len() as u32).collect(),
            ..covariate
        }
    }

    /// The current grade, as a factor.
    pub fn grade(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            is_grade: true,
            ..Self::default()
        }
    }

    pub(super) fn value(&self, code: usize) -> &str {
        &self.text[code
            .checked_sub(1)
            .map_or(0, |previous| self.ends[previous])..self.ends[code]]
    }

    pub(super) fn line(&self, action: u32) -> u32 {
        self.lines
            .get(action as usize)
            .copied()
            .unwrap_or(action + 1)
    }
}

/// A macro series. Each value holds from its date to the next.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub(super) name: String,
    /// The level of `--macro-by` (or nothing), the date, the value and its row.
    pub(super) values: Vec<(String, Moment, f64, u32)>,
}

impl Series {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            values: Vec::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// `group` is empty unless the series differs by a level of `--macro-by`.
    pub fn push(&mut self, group: &str, date: Moment, value: f64, line: u32) {
        self.values.push((group.to_owned(), date, value, line));
    }
}
