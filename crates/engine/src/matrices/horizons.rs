//! The horizons at which a matrix is wanted.

use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;
use crate::options::{check_count, check_positive};

/// Each horizon costs a matrix with its variances.
const MAX_TERMS: usize = 400;

/// One value for the horizon of the matrix, and one for each horizon of the PD term structure.
pub(super) struct ByHorizon<T> {
    pub main: T,
    pub terms: Vec<T>,
}

impl<T> ByHorizon<T> {
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> ByHorizon<U> {
        ByHorizon {
            main: convert(&self.main),
            terms: self.terms.iter().map(convert).collect(),
        }
    }
}

/// The horizons themselves, in years.
pub(super) type Horizons = ByHorizon<f64>;

impl Horizons {
    /// Checks the options `horizon` and `at`.
    pub fn new(horizon: f64, at: &[f64]) -> Result<Self> {
        check_positive("horizon", horizon)?;
        check_count("at", at.len(), 0, MAX_TERMS)?;
        for &term in at {
            check_positive("at", term)?;
        }
        require_flag!(
            at.is_sorted_by(|a, b| a < b),
            "{} must list rising horizons",
            flag("at")
        );
        Ok(Self {
            main: horizon,
            terms: at.to_vec(),
        })
    }

    pub fn longest(&self) -> f64 {
        self.terms.iter().copied().fold(self.main, f64::max)
    }
}
