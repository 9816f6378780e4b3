//! An analysis of each row by itself.

use serde::Serialize;

use super::counts::CheckedCount;
use super::{BacktestOptions, Case, Counts, Model};
use crate::Result;
use crate::advice::{Message, advise, message, sentences};
use crate::words::counted;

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

/// Checks the options and the counts, and analyses each row. An error in the data names its row.
pub(super) fn each_row<T>(
    counts: &Counts,
    options: &BacktestOptions,
    analyse: impl Fn(&Case) -> Result<T>,
) -> Result<Backtest<T>> {
    options.check()?;
    let mut warnings = Vec::new();
    let mut rows = Vec::new();
    for CheckedCount { count, pd } in counts.checked(&mut warnings)? {
        let blame = |error| count.blame(error);
        let case = Case::new(count, pd, &options.model).map_err(blame)?;
        let outcome = analyse(&case).map_err(blame)?;
        rows.push(Row { case, outcome });
    }
    let too_small = rows.iter().filter(|row| is_too_small(&row.case)).count();
    if too_small > 0 {
        warnings.push(message!(
            "The asymptotic model is unreliable below {ASYMPTOTIC_OBLIGORS} obligors or \
             {ASYMPTOTIC_DEFAULTS} expected defaults, as in {} here. Use {}.",
            counted(too_small, "case"),
            advise("model", "exact").called("the exact model")
        ));
    }
    Ok(Backtest {
        rows,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

/// Whether the asymptotic model is used for a grade that is known to be too small for it.
fn is_too_small(case: &Case) -> bool {
    let Some(obligors) = case.obligors else {
        return false;
    };
    let has_few_defaults = case.tally().expected_defaults() < ASYMPTOTIC_DEFAULTS;
    case.model == Model::Asymptotic && (obligors < ASYMPTOTIC_OBLIGORS || has_few_defaults)
}
