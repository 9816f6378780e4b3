//! What a regression works on: a history, further columns of its file, and macro series.

use std::sync::Arc;

use crate::history::{History, Moment};
use crate::words::same_name;

/// A cell beyond this size counts as no number, so that sums of squares cannot overflow.
const LARGEST_NUMBER: f64 = 1e100;

/// The data of [`regress`](super::regress()) and [`score_test`](super::score_test).
///
/// Only the covariates and series that the options name are read.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct RegressionData<'a> {
    /// The ratings, which give the time at risk and the moves.
    pub history: &'a History,
    /// What is known of an obligor at each of its rating actions.
    pub covariates: &'a [Covariate],
    /// What is known of the economy over time.
    pub series: &'a [Series],
}

impl<'a> RegressionData<'a> {
    /// Puts the three parts together. Either slice may be empty.
    pub fn new(history: &'a History, covariates: &'a [Covariate], series: &'a [Series]) -> Self {
        Self {
            history,
            covariates,
            series,
        }
    }

    pub(super) fn find_covariate(&self, name: &str) -> Option<&'a Covariate> {
        let names = self.covariates.iter().map(|column| column.name.as_str());
        position_of_name(names, name).map(|position| &self.covariates[position])
    }

    pub(super) fn find_series(&self, name: &str) -> Option<&'a Series> {
        let names = self.series.iter().map(Series::name);
        position_of_name(names, name).map(|position| &self.series[position])
    }
}

/// Where a name stands among others. An exact match wins over one that differs in its spelling.
pub(super) fn position_of_name<'a>(
    mut names: impl Iterator<Item = &'a str> + Clone,
    wanted: &str,
) -> Option<usize> {
    let exact = names.clone().position(|name| name == wanted);
    exact.or_else(|| names.position(|name| same_name(name, wanted)))
}

/// A column with a cell for each action of a history. A cell holds from its action to the next.
///
/// A column of numbers enters the model as it is. A column of texts is a *factor*: each of its
/// levels but the reference gets a coefficient. A cell may spread over several levels, as in
/// `DE:0.6|US:0.4`.
#[derive(Debug, Clone, Default)]
pub struct Covariate {
    pub(super) name: String,
    /// Whether it stands for the current grade, and so needs no cells.
    pub(super) is_grade: bool,
    /// The texts of the distinct cells, one after the other.
    texts: String,
    /// Where each distinct cell ends in `texts`.
    text_ends: Vec<usize>,
    /// The number in each distinct cell, or NaN if it holds none.
    pub(super) numbers: Vec<f64>,
    /// For each action, the position of its cell among the distinct ones.
    pub(super) codes: Vec<u32>,
    /// For each action, its row in the file.
    lines: Arc<Vec<u32>>,
}

impl Covariate {
    /// A column that stores each distinct cell once.
    ///
    /// - `values` are the distinct cells: each one's text, and its number if it is one.
    /// - `codes` picks one of them for each action, in the order in which the actions were pushed.
    /// - `lines` gives each action's row for messages. If it is empty, actions count from 1.
    ///
    /// ```
    /// use notch::regression::Covariate;
    ///
    /// // Three actions: steel, retail, steel.
    /// let levels = [("steel", None), ("retail", None)];
    /// let sector = Covariate::new("sector", levels, vec![0, 1, 0], Default::default());
    /// ```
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
            let number = match number {
                Some(number) if number.abs() <= LARGEST_NUMBER => number,
                _ => f64::NAN,
            };
            covariate.texts.push_str(text);
            covariate.text_ends.push(covariate.texts.len());
            covariate.numbers.push(number);
        }
        covariate
    }

    /// A column with one number for each action, in the order in which the actions were pushed.
    pub fn numeric(name: &str, numbers: impl IntoIterator<Item = f64>) -> Self {
        // The text stands in for a number that is not usable, such as NaN.
        let values = numbers.into_iter().map(|number| ("?", Some(number)));
        let mut covariate = Self::new(name, values, Vec::new(), Arc::default());
        covariate.codes = (0..covariate.distinct_cells() as u32).collect();
        covariate
    }

    /// The current grade, as a factor whose levels are never pooled.
    pub fn grade(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            is_grade: true,
            ..Self::default()
        }
    }

    /// Whether any cell holds something other than a number, as a factor's do.
    pub fn has_text(&self) -> bool {
        (0..self.distinct_cells()).any(|code| self.numbers[code].is_nan() && !self.is_empty(code))
    }

    pub(super) fn distinct_cells(&self) -> usize {
        self.numbers.len()
    }

    /// The text of a distinct cell.
    pub(super) fn text(&self, code: usize) -> &str {
        let start = match code {
            0 => 0,
            _ => self.text_ends[code - 1],
        };
        &self.texts[start..self.text_ends[code]]
    }

    /// Whether a distinct cell has neither a number nor a text.
    pub(super) fn is_empty(&self, code: usize) -> bool {
        self.numbers[code].is_nan() && self.text(code).is_empty()
    }

    /// The row by which messages name an action.
    pub(super) fn line(&self, action: u32) -> u32 {
        match self.lines.get(action as usize) {
            Some(&line) => line,
            None => action + 1,
        }
    }
}

/// A macro series. Each value holds from its date to the next, and the last one for ever.
///
/// The term `gdp@3` takes the series `gdp` with a lag of three months, of 1/12 year each.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    name: String,
    pub(super) observations: Vec<Observation>,
}

/// One value of a series, as it was pushed.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Observation {
    /// The level of `--macro-by` that it belongs to, or the empty text.
    pub group: String,
    pub date: Moment,
    pub value: f64,
    /// Its row in the file.
    pub line: u32,
}

impl Series {
    /// A series that has no values yet.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            observations: Vec::new(),
        }
    }

    /// The name by which terms refer to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Adds a value. The dates may come in any order.
    ///
    /// `group` is the level of [`Terms::macro_by`](super::Terms#structfield.macro_by) that the
    /// value belongs to, and empty if the series is the same for all obligors. `line` is the row
    /// by which messages name the value.
    pub fn push(&mut self, group: &str, date: Moment, value: f64, line: u32) {
        self.observations.push(Observation {
            group: group.to_owned(),
            date,
            value,
            line,
        });
    }
}
