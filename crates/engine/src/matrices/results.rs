//! What the estimators report, and the parts of it that a published matrix shares.

use serde::Serialize;

use super::Method;
use crate::advice::Message;
use crate::numerics::markov::Matrix;

/// Far more than the decomposition needs; it only keeps a failing one from running for ever.
const MAX_SVD_ITERATIONS: usize = 10_000;

/// A square matrix as rows of cells that may be unknown: `grid[from][to]`.
pub type Grid = Vec<Vec<Option<f64>>>;

/// The grid whose cells are `cell(from, to)`.
pub(super) fn grid(states: usize, cell: impl Fn(usize, usize) -> Option<f64>) -> Grid {
    table(states, states, cell)
}

/// The list of rows whose entries are `entry(row, column)`.
pub(super) fn table<T>(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> T,
) -> Vec<Vec<T>> {
    (0..rows)
        .map(|row| (0..columns).map(|column| entry(row, column)).collect())
        .collect()
}

/// Each cell of a square matrix as `(from, to)`, row by row.
pub(super) fn cells(states: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..states).flat_map(move |from| (0..states).map(move |to| (from, to)))
}

/// The result of [`matrix`](super::matrix).
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Migration {
    /// The estimator that was used.
    pub method: Method,
    /// The years that `matrix` spans.
    pub horizon: f64,
    /// The labels of the rows and columns, from the best grade to default.
    pub scale: Vec<String>,
    /// `P(horizon)`, as fractions. The row of a grade in which nobody was at risk is `None`.
    pub matrix: Grid,
    /// The standard error of each cell, as a fraction. `None` in an unknown row, and where fewer
    /// than two resamples of the bootstrap have a value for it.
    pub se: Grid,
    /// The lower confidence limit of each cell, as a fraction. `None` in an unknown row, and where
    /// no resample of the bootstrap has a value for it.
    pub lower: Grid,
    /// The upper confidence limit of each cell, as a fraction. `None` without a lower one.
    pub upper: Grid,
    /// How far `matrix` is from one in which nobody moves.
    pub mobility: Mobility,
    /// The PDs at each horizon of the option `at`.
    pub term_structure: Vec<Term>,
    /// The number of moves by origin and destination; for Aalen-Johansen those up to the horizon.
    /// For cohorts it is the number of members by outcome, so the diagonal is not 0.
    pub counts: Vec<Vec<usize>>,
    /// The years at risk in each state; for Aalen-Johansen those up to the horizon. `None` for
    /// cohorts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exposure: Option<Vec<f64>>,
    /// The intensities. `None` unless the method is [`Method::Duration`].
    #[serde(flatten)]
    pub rates: Option<Rates>,
    /// The sizes of the cohorts. `None` unless the method is [`Method::Cohort`].
    #[serde(flatten)]
    pub cohorts: Option<CohortCounts>,
    /// What to know before trusting the result. Serde skips this field.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// The duration method's intensities, with exact Poisson limits.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rates {
    /// `Q`, per year. The row of a grade in which nobody was at risk is `None`.
    pub generator: Grid,
    /// The lower confidence limit of each intensity, per year. `None` on the diagonal, and in the
    /// rows without time at risk, which include default's.
    pub generator_lower: Grid,
    /// The upper confidence limit of each intensity, per year. `None` without a lower one.
    pub generator_upper: Grid,
}

/// The sizes of the pooled cohorts. An obligor counts once for each cohort of which it is a member.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CohortCounts {
    /// The number of cohorts that fit into the window.
    pub cohorts: usize,
    /// The number of members that were not withdrawn, by their first state. These are the
    /// denominators of the matrix.
    pub at_risk: Vec<usize>,
    /// The number of members that were withdrawn, by their first state.
    pub withdrawn: Vec<usize>,
}

/// Two indices of how much movement a matrix `P` of `K` states has. Both are 0 if nobody moves.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mobility {
    /// The mean singular value of `P - I` (Jafry and Schuermann 2004). `None` if the decomposition
    /// does not converge.
    pub svd: Option<f64>,
    /// `(K - trace P) / (K - 1)`: the mean over the grades of the chance to end in another state.
    pub trace: f64,
}

impl Mobility {
    pub(super) fn new(matrix: &Matrix) -> Self {
        let states = matrix.nrows();
        let movement = matrix - Matrix::identity(states, states);
        // The two `false` leave out the singular vectors.
        let decomposition = movement.try_svd(false, false, f64::EPSILON, MAX_SVD_ITERATIONS);
        Self {
            svd: decomposition.map(|svd| svd.singular_values.mean()),
            trace: (states as f64 - matrix.trace()) / (states - 1) as f64,
        }
    }
}

/// The PDs at one horizon. Each list has a fraction for each grade, and none for default.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Term {
    /// In years.
    pub horizon: f64,
    /// The probability of default within the horizon. `None` if nobody was at risk in the grade;
    /// for Aalen-Johansen beyond the last time at risk; and for cohorts unless this horizon is a
    /// multiple of theirs.
    pub pd: Vec<Option<f64>>,
    /// The PD given survival to the previous horizon: `(pd - p) / (1 - p)`, where `p` is the
    /// previous term's `pd`, or 0 in the first term. `None` if either is missing, or if `p` is 1.
    pub forward: Vec<Option<f64>>,
    /// The lower confidence limit of `pd`. `None` without a `pd`, for a published matrix, for
    /// cohorts without the bootstrap, and where no resample has a value.
    pub lower: Vec<Option<f64>>,
    /// The upper confidence limit of `pd`. `None` without a lower one.
    pub upper: Vec<Option<f64>>,
}

/// The terms without their limits. `pd` takes the position of a horizon, and a grade.
pub(super) fn term_structure(
    horizons: &[f64],
    grades: usize,
    pd: impl Fn(usize, usize) -> Option<f64>,
) -> Vec<Term> {
    let mut terms = Vec::new();
    let mut previous_pds = vec![Some(0.0); grades];
    for (term, &horizon) in horizons.iter().enumerate() {
        let pds: Vec<Option<f64>> = (0..grades).map(|grade| pd(term, grade)).collect();
        let forward = (0..grades)
            .map(|grade| forward_pd(previous_pds[grade]?, pds[grade]?))
            .collect();
        previous_pds.clone_from(&pds);
        terms.push(Term {
            horizon,
            pd: pds,
            forward,
            lower: vec![None; grades],
            upper: vec![None; grades],
        });
    }
    terms
}

/// The PD between two horizons for those who survive the earlier one, if any do.
fn forward_pd(earlier_pd: f64, later_pd: f64) -> Option<f64> {
    (earlier_pd < 1.0).then(|| (later_pd - earlier_pd) / (1.0 - earlier_pd))
}
