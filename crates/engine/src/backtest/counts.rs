//! What is backtested: one grade from flags, a table of counts, or the cohorts of a history.

use std::collections::HashSet;

use super::Correlation;
use crate::error::{require, require_flag};
use crate::history::{Cohorts, History};
use crate::words::short;
use crate::{Error, Result};

pub(super) const MAX_OBLIGORS: usize = 100_000_000;
const MAX_ROWS: usize = 20_000;

crate::options! {
    /// One grade, without a file.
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

/// One grade in one period.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Count {
    /// Its row in messages.
    pub line: Option<u32>,
    pub grade: Option<String>,
    pub period: Option<String>,
    pub obligors: Option<usize>,
    pub defaults: Option<usize>,
    pub rate: Option<f64>,
    pub pd: Option<f64>,
    pub rho: Option<Correlation>,
}

/// A row of a master scale.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Forecast {
    pub line: Option<u32>,
    pub grade: String,
    pub pd: Option<f64>,
    pub rho: Option<Correlation>,
}

#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Counts {
    pub rows: Vec<Count>,
}

impl Count {
    /// Says which row an error is about.
    pub(super) fn blame(&self, error: Error) -> Error {
        let labels = [
            self.grade.as_ref().map(|grade| format!("grade {grade}")),
            self.period
                .as_ref()
                .map(|period| format!("period {period}")),
        ];
        let place: Vec<String> = self
            .line
            .map(|line| format!("row {line}"))
            .into_iter()
            .chain(labels.into_iter().flatten())
            .collect();
        match error {
            Error::Data(message) if !place.is_empty() => {
                Error::Data(format!("{}: {message}", place.join(", ")))
            }
            other => other,
        }
    }
}

fn find<'a>(scale: &'a [Forecast], grade: &str) -> Option<&'a Forecast> {
    scale.iter().find(|own| own.grade == grade).or_else(|| {
        scale
            .iter()
            .find(|own| own.grade.eq_ignore_ascii_case(grade))
    })
}

impl Counts {
    pub fn new(rows: Vec<Count>) -> Self {
        Self { rows }
    }

    pub fn from_flags(options: &GradeOptions) -> Result<Self> {
        let GradeOptions {
            pd,
            obligors,
            defaults,
            rate,
        } = *options;
        require_flag!(pd.is_some(), "--pd or a FILE is needed");
        require_flag!(obligors != Some(0), "--obligors must be at least 1");
        require_flag!(
            defaults.is_none() || (obligors.is_some() && rate.is_none()),
            "--defaults needs --obligors, and takes the place of --rate"
        );
        require_flag!(
            rate.is_none_or(|rate| (0.0..=1.0).contains(&rate)),
            "--rate must be from 0 to 1"
        );
        Ok(Self::new(vec![Count {
            pd,
            obligors,
            defaults,
            rate,
            ..Count::default()
        }]))
    }

    /// Yearly cohorts from the window's start. Within a period, grades are in the order of the master scale.
    pub fn from_history(
        history: &History,
        scale: &[Forecast],
        keeps_withdrawn: bool,
    ) -> Result<Self> {
        let (cohorts, grades) = (Cohorts::new(history, 1.0, 1.0)?, history.grades());
        require!(
            !cohorts.spans.is_empty(),
            "the window of {} years holds no complete one-year cohort",
            short(history.window_years())
        );
        let mut counts = vec![vec![[0; 2]; grades.len()]; cohorts.spans.len()];
        let mut stays = Vec::new();
        for obligor in 0..history.obligor_count() {
            stays.clear();
            stays.extend(history.stays_of(obligor));
            cohorts.memberships(&stays, |cohort, grade, outcome| {
                counts[cohort][grade][0] += usize::from(keeps_withdrawn || outcome.is_some());
                counts[cohort][grade][1] += usize::from(outcome == Some(grades.len()));
            });
        }
        let mut order: Vec<usize> = (0..grades.len()).collect();
        order.sort_by_key(|&grade| {
            scale
                .iter()
                .position(|own| own.grade.eq_ignore_ascii_case(&grades[grade]))
                .unwrap_or(usize::MAX)
        });
        let mut rows = Vec::new();
        for (span, counts) in cohorts.spans.iter().zip(counts) {
            let period = Some(
                history
                    .unit()
                    .moment((span[0] * 1e9).round() / 1e9)
                    .to_string(),
            );
            let row = |&grade: &usize| {
                let [obligors, defaults] = counts[grade].map(Some);
                Count {
                    grade: Some(grades[grade].clone()),
                    period: period.clone(),
                    obligors,
                    defaults,
                    ..Count::default()
                }
            };
            rows.extend(order.iter().map(row).filter(|row| row.obligors != Some(0)));
        }
        Ok(Self::new(rows))
    }

    /// Takes from a master scale what the rows lack, or with `overrides` all that it has.
    pub fn fill(&mut self, scale: &[Forecast], overrides: bool) -> Result<()> {
        for row in &mut self.rows {
            let Some(forecast) = row.grade.as_ref().and_then(|grade| find(scale, grade)) else {
                continue;
            };
            let (pd, rho) = if overrides {
                (forecast.pd.or(row.pd), forecast.rho.or(row.rho))
            } else {
                (row.pd.or(forecast.pd), row.rho.or(forecast.rho))
            };
            if let (Some(line), Some(pd)) = (forecast.line, pd.filter(|_| pd != row.pd)) {
                require!(
                    pd > 0.0 && pd < 1.0,
                    "row {line} of the master scale, grade {}: the pd must lie strictly between 0 and 1, not {pd}",
                    forecast.grade
                );
            }
            (row.pd, row.rho) = (pd, rho);
        }
        Ok(())
    }

    /// In order of first appearance.
    pub fn grades(&self) -> Vec<&String> {
        let mut seen = HashSet::new();
        self.rows
            .iter()
            .filter_map(|row| row.grade.as_ref())
            .filter(|grade| seen.insert(*grade))
            .collect()
    }

    /// The rows that have obligors, each with its PD.
    pub(super) fn checked(&self, warnings: &mut Vec<String>) -> Result<Vec<(&Count, f64)>> {
        require!(
            self.rows.len() <= MAX_ROWS,
            "there are more grades and periods than the limit of 20,000"
        );
        let (mut seen, mut rows) = (HashSet::new(), Vec::new());
        for row in &self.rows {
            let mut check = || {
                require!(
                    seen.insert((&row.grade, &row.period)),
                    "this grade and period are repeated"
                );
                require!(
                    row.defaults <= row.obligors,
                    "there are more defaults ({}) than obligors ({})",
                    row.defaults.unwrap_or(0),
                    row.obligors.unwrap_or(0)
                );
                require!(
                    row.obligors <= Some(MAX_OBLIGORS),
                    "there are more obligors than the limit of 100,000,000"
                );
                if row.obligors == Some(0) {
                    warnings.push(format!(
                        "Dropped {}",
                        row.blame(Error::Data("it has no obligors.".to_owned()))
                    ));
                    return Ok(());
                }
                let pd = row.pd.ok_or_else(|| {
                    Error::Data(
                        "there is no PD; give a column pd, --master-scale or --pds".to_owned(),
                    )
                })?;
                require!(
                    (1e-12..1.0).contains(&pd),
                    "the pd must lie strictly between 0 and 1 (and be at least 1e-12), not {pd}"
                );
                rows.push((row, pd));
                Ok(())
            };
            check().map_err(|error| row.blame(error))?;
        }
        require!(!rows.is_empty(), "no row has obligors");
        Ok(rows)
    }
}

/// Items with equal keys together, in order of first appearance.
pub(super) fn grouped_by<T, K: PartialEq>(items: &[T], key: impl Fn(&T) -> &K) -> Vec<Vec<&T>> {
    let mut groups: Vec<Vec<&T>> = Vec::new();
    for item in items {
        match groups
            .iter_mut()
            .rev()
            .find(|group| key(group[0]) == key(item))
        {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}
