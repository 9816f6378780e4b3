//! Standard errors and confidence limits of estimated probabilities.

use super::horizons::ByHorizon;
use super::results::table;
use crate::numerics::markov::Matrix;
use crate::numerics::normal;

/// A probability this close to 0 or 1 differs from it by rounding alone, and has no usable logit.
const EDGE: f64 = 1e-12;

/// The standard error of one probability, and its limits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Uncertainty {
    /// `None` if it would rest on a single resample.
    pub se: Option<f64>,
    pub lower: f64,
    pub upper: f64,
}

impl Uncertainty {
    /// Of a probability that is not estimated, but known.
    pub fn exact(probability: f64) -> Self {
        Self {
            se: Some(0.0),
            lower: probability,
            upper: probability,
        }
    }

    /// Limits that are symmetric on the logit scale, and so stay inside `[0, 1]`.
    ///
    /// By the delta method they are `logit(p) ± z se / (p (1 - p))`, with `z` the normal quantile
    /// of the level. At the edges, both limits are `p`.
    fn logit(probability: f64, variance: f64, level: f64) -> Self {
        let p = probability.clamp(0.0, 1.0);
        let se = variance.max(0.0).sqrt();
        if p.min(1.0 - p) <= EDGE {
            return Self {
                se: Some(se),
                lower: p,
                upper: p,
            };
        }
        let half_width = normal::two_sided(level) * se / (p * (1.0 - p));
        Self {
            se: Some(se),
            lower: shift_logit(p, -half_width),
            upper: shift_logit(p, half_width),
        }
    }
}

/// The probability whose logit is `logit(p) + shift`.
fn shift_logit(p: f64, shift: f64) -> f64 {
    p / (p + (1.0 - p) * (-shift).exp())
}

/// `P(t)`, and the variance of each of its cells.
pub(super) struct WithVariances {
    pub matrix: Matrix,
    pub variances: Matrix,
}

impl WithVariances {
    fn logit_limits(&self, from: usize, to: usize, level: f64) -> Uncertainty {
        Uncertainty::logit(self.matrix[(from, to)], self.variances[(from, to)], level)
    }
}

/// The uncertainty of every probability that is estimated, or `None` where a method gives none.
pub(super) struct Uncertainties {
    /// Of the matrix at the main horizon, by grade and destination. Default has no row.
    pub cells: Vec<Vec<Option<Uncertainty>>>,
    /// Of the term structure's PDs, by horizon and grade.
    pub pds: Vec<Vec<Option<Uncertainty>>>,
}

impl Uncertainties {
    /// With limits on the logit scale. Of the terms, only default's column is read.
    pub fn logit(fits: &ByHorizon<WithVariances>, level: f64) -> Self {
        let states = fits.main.matrix.nrows();
        let grades = states - 1;
        let default = states - 1;
        Self {
            cells: table(grades, states, |from, to| {
                Some(fits.main.logit_limits(from, to, level))
            }),
            pds: table(fits.terms.len(), grades, |term, grade| {
                Some(fits.terms[term].logit_limits(grade, default, level))
            }),
        }
    }
}
