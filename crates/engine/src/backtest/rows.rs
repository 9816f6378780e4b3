//! An analysis of each row by itself.
//!
//! The cost lies in the law of the defaults, which many rows may share. So the rows of one law are
//! analysed together, as one replication for the runner.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use serde::Serialize;

use super::carried::Carried;
use super::counts::CheckedCount;
use super::law::Law;
use super::{BacktestOptions, Case, Counts, Model};
use crate::advice::{Message, advise, message, sentences};
use crate::runner::replicate;
use crate::words::counted;
use crate::{Error, Result, Runner};

/// With fewer obligors, the asymptotic test rejects too often.
const ASYMPTOTIC_OBLIGORS: usize = 500;
/// So it does with fewer expected defaults.
const ASYMPTOTIC_DEFAULTS: f64 = 5.0;

/// One grade in one period, with its outcome. Serde puts the fields of both side by side.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row<T> {
    /// The forecast, the model and the observation.
    #[serde(flatten)]
    pub case: Case,
    /// What the analysis found.
    #[serde(flatten)]
    pub outcome: T,
}

/// The result of an analysis that goes row by row.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backtest<T> {
    /// The rows of the counts in their order, without those of 0 obligors. There is at least one.
    pub rows: Vec<Row<T>>,
    /// Sentences on dropped rows and doubtful results. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// The rows of a backtest, checked and with their models settled.
#[derive(Clone)]
pub(super) struct Rows {
    cases: Vec<Case>,
    warnings: Vec<Message>,
}

/// Cases that differ only in their labels and observations. There is at least one.
pub(super) struct SameLaw<'a> {
    pub law: Law,
    pub cases: Vec<&'a Case>,
}

impl Rows {
    /// Checks the options and the counts, and each case with `check`. An error names its row.
    pub fn new(
        counts: &Counts,
        options: &BacktestOptions,
        check: impl Fn(&Case) -> Result<()>,
    ) -> Result<Self> {
        options.check()?;
        let mut warnings = Vec::new();
        let mut cases = Vec::new();
        for CheckedCount { count, pd } in counts.checked(&mut warnings)? {
            let blame = |error| count.blame(error);
            let case = Case::new(count, pd, &options.model).map_err(blame)?;
            check(&case).map_err(blame)?;
            cases.push(case);
        }
        let too_small = cases.iter().filter(|case| is_too_small(case)).count();
        if too_small > 0 {
            warnings.push(message!(
                "The asymptotic model is unreliable below {ASYMPTOTIC_OBLIGORS} obligors or \
                 {ASYMPTOTIC_DEFAULTS} expected defaults, as in {} here. Use {}.",
                counted(too_small, "case"),
                advise("model", "exact").called("the exact model")
            ));
        }
        Ok(Self { cases, warnings })
    }

    /// The outcome of each row. `outcomes_of` gives those of one law's cases, in their order.
    pub fn analyse<T: Carried>(
        &self,
        runner: &dyn Runner,
        outcomes_of: impl Fn(&SameLaw<'_>) -> Vec<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut groups: Vec<Vec<&Case>> = Vec::new();
        let mut group_of_law = HashMap::new();
        let mut group_of_row = Vec::new();
        for case in &self.cases {
            let group = *group_of_law.entry(LawKey::of(case)).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(case);
            group_of_row.push(group);
        }

        let outputs = replicate(runner, groups.len(), |group| {
            let cases = groups[group].clone();
            let law = cases[0].law();
            let mut output = Vec::new();
            for outcome in outcomes_of(&SameLaw { law, cases }) {
                outcome.write(&mut output);
            }
            output
        })?;
        let mut unread: Vec<_> = outputs.iter().map(|output| output.iter()).collect();
        let outcomes: Option<Vec<T>> = group_of_row
            .into_iter()
            .map(|group| T::read(unread.get_mut(group)?))
            .collect();
        // Unlike a study, an unfinished backtest is not worth a look.
        outcomes.ok_or(Error::Interrupted)
    }

    pub fn with_outcomes<T>(self, outcomes: Vec<T>) -> Backtest<T> {
        let pairs = self.cases.into_iter().zip(outcomes);
        Backtest {
            rows: pairs.map(|(case, outcome)| Row { case, outcome }).collect(),
            warnings: sentences(&self.warnings),
            messages: self.warnings,
        }
    }
}

/// All that a case's law depends on, with each float as its bits.
#[derive(PartialEq, Eq, Hash)]
struct LawKey {
    model: Discriminant<Model>,
    obligors: Option<usize>,
    pd: u64,
    rho: Option<u64>,
    shape: Option<u64>,
}

impl LawKey {
    fn of(case: &Case) -> Self {
        Self {
            model: discriminant(&case.model),
            obligors: case.obligors,
            pd: case.pd.to_bits(),
            rho: case.rho.map(f64::to_bits),
            shape: case.shape.map(f64::to_bits),
        }
    }
}

/// Whether the asymptotic model is used for a grade that is known to be too small for it.
fn is_too_small(case: &Case) -> bool {
    let Some(obligors) = case.obligors else {
        return false;
    };
    let has_few_defaults = case.tally().expected_defaults() < ASYMPTOTIC_DEFAULTS;
    case.model == Model::Asymptotic && (obligors < ASYMPTOTIC_OBLIGORS || has_few_defaults)
}
