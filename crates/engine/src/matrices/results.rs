//! What the estimators report, and the parts of it that they share.

use serde::Serialize;

use super::Method;
use crate::Result;
use crate::error::require_flag;
use crate::numerics::markov::Matrix;
use crate::options::{check_count, check_positive};

/// Rows of cells that may be unknown.
pub type Grid = Vec<Vec<Option<f64>>>;

pub(super) fn grid(states: usize, cell: impl Fn(usize, usize) -> Option<f64>) -> Grid {
    (0..states)
        .map(|from| (0..states).map(|to| cell(from, to)).collect())
        .collect()
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Migration {
    pub method: Method,
    pub horizon: f64,
    pub scale: Vec<String>,
    pub matrix: Grid,
    pub se: Grid,
    pub lower: Grid,
    pub upper: Grid,
    pub mobility: Mobility,
    pub term_structure: Vec<Term>,
    /// Transitions; for cohorts the members by outcome; for Aalen-Johansen the transitions up to the horizon.
    pub counts: Vec<Vec<usize>>,
    /// Years at risk; for Aalen-Johansen up to the horizon. Cohorts have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exposure: Option<Vec<f64>>,
    #[serde(flatten)]
    pub rates: Option<Rates>,
    #[serde(flatten)]
    pub cohorts: Option<CohortCounts>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// The duration method's intensities, with exact Poisson limits.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rates {
    pub generator: Grid,
    pub generator_lower: Grid,
    pub generator_upper: Grid,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CohortCounts {
    pub cohorts: usize,
    /// Members with a closing grade.
    pub at_risk: Vec<usize>,
    pub withdrawn: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mobility {
    /// The mean singular value of P - I (Jafry and Schuermann 2004).
    pub svd: Option<f64>,
    /// (K - trace P) / (K - 1).
    pub trace: f64,
}

impl Mobility {
    pub(super) fn new(matrix: &Matrix) -> Self {
        let states = matrix.nrows();
        let svd =
            (matrix - Matrix::identity(states, states)).try_svd(false, false, f64::EPSILON, 10_000);
        Self {
            svd: svd.map(|svd| svd.singular_values.mean()),
            trace: (states as f64 - matrix.trace()) / (states - 1) as f64,
        }
    }
}

/// Default probabilities by grade at one horizon.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Term {
    pub horizon: f64,
    pub pd: Vec<Option<f64>>,
    /// Given survival to the previous horizon.
    pub forward: Vec<Option<f64>>,
    pub lower: Vec<Option<f64>>,
    pub upper: Vec<Option<f64>>,
}

/// `pd` and `limits` take the position of a horizon and a grade.
pub(super) fn term_structure(
    horizons: &[f64],
    grades: usize,
    pd: impl Fn(usize, usize) -> Option<f64>,
    limits: impl Fn(usize, usize) -> Option<[f64; 2]>,
) -> Vec<Term> {
    let term = |(term, &horizon): (usize, &f64)| {
        let forward = |grade: usize| {
            let before = term
                .checked_sub(1)
                .map_or(Some(0.0), |previous| pd(previous, grade))
                .filter(|&before| before < 1.0)?;
            Some((pd(term, grade)? - before) / (1.0 - before))
        };
        let limit = |side: usize| {
            (0..grades)
                .map(|grade| limits(term, grade).map(|limits| limits[side]))
                .collect()
        };
        Term {
            horizon,
            pd: (0..grades).map(|grade| pd(term, grade)).collect(),
            forward: (0..grades).map(forward).collect(),
            lower: limit(0),
            upper: limit(1),
        }
    };
    horizons.iter().enumerate().map(term).collect()
}

pub(super) fn check_horizons(horizon: f64, at: &[f64]) -> Result<()> {
    check_positive("horizon", horizon)?;
    check_count("at", at.len(), 0, 400)?;
    at.iter().try_for_each(|&term| check_positive("at", term))?;
    require_flag!(
        at.is_sorted_by(|a, b| a < b),
        "--at must list rising horizons"
    );
    Ok(())
}
