//! What the three estimators have in common, so that one bootstrap and one result serve them all.

use super::horizons::ByHorizon;
use super::results::{CohortCounts, Rates};
use super::uncertainty::Uncertainties;
use crate::history::History;
use crate::numerics::markov::Matrix;

/// An estimator of `P(t)`, prepared for one history and its horizons.
pub(super) trait Estimator: Sync {
    /// `P(t)` at each horizon that the sample reaches.
    fn estimates(&self, sample: Sample<'_>) -> Estimates;

    /// The standard errors and limits that the method's formulas give for the whole history.
    fn analytic_uncertainties(&self, level: f64) -> Uncertainties;

    /// The counts behind the estimate from the whole history.
    fn evidence(&self, level: f64) -> Evidence;
}

/// The obligors from which a matrix is estimated.
#[derive(Clone, Copy)]
pub(super) enum Sample<'a> {
    /// Each obligor of the history once.
    Whole,
    /// A resample of the bootstrap.
    Drawn(&'a [WeightedObligor]),
}

/// An obligor, and how often it counts.
#[derive(Clone, Copy)]
pub(super) struct WeightedObligor {
    pub obligor: usize,
    pub weight: u32,
}

impl Sample<'_> {
    pub fn obligors(self, history: &History) -> impl Iterator<Item = WeightedObligor> {
        let count = match self {
            Self::Whole => history.obligor_count(),
            Self::Drawn(drawn) => drawn.len(),
        };
        (0..count).map(move |position| match self {
            Self::Whole => WeightedObligor {
                obligor: position,
                weight: 1,
            },
            Self::Drawn(drawn) => drawn[position],
        })
    }
}

/// `P(t)` for one `t`.
pub(super) struct Estimate {
    pub matrix: Matrix,
    /// Whether anybody was at risk in each state. Default counts as known.
    pub known: Vec<bool>,
}

impl Estimate {
    pub fn default_state(&self) -> usize {
        self.known.len() - 1
    }

    /// `None` in an unknown row. Rounding may have pushed the value a little out of `[0, 1]`.
    pub fn cell(&self, from: usize, to: usize) -> Option<f64> {
        self.known[from].then(|| self.matrix[(from, to)].clamp(0.0, 1.0))
    }
}

/// `P(t)` at each horizon, or `None` where the method or the data give none.
pub(super) type Estimates = ByHorizon<Option<Estimate>>;

impl Estimates {
    /// A cell of the matrix at the main horizon.
    pub fn cell(&self, from: usize, to: usize) -> Option<f64> {
        self.main.as_ref()?.cell(from, to)
    }

    /// A state's PD at the horizon with the position `term` in the term structure.
    pub fn pd(&self, term: usize, from: usize) -> Option<f64> {
        let estimate = self.terms[term].as_ref()?;
        estimate.cell(from, estimate.default_state())
    }
}

/// What lies behind the cells. [`Migration`](super::Migration) describes the fields.
pub(super) struct Evidence {
    pub counts: Vec<Vec<usize>>,
    pub exposure: Option<Vec<f64>>,
    pub rates: Option<Rates>,
    pub cohorts: Option<CohortCounts>,
}
