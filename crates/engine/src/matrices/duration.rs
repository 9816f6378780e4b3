//! The duration method: maximum likelihood for a homogeneous chain.
//!
//! With `N_ij` moves from `i` to `j` during `R_i` years at risk in `i`, the log-likelihood is
//! `Σ (N_ij ln q_ij - q_ij R_i)` over all `i ≠ j`. It has its maximum at
//!
//! ```text
//! q_ij = N_ij / R_i,    q_ii = -Σ_(j≠i) q_ij,    and so    P(t) = exp(tQ).
//! ```
//!
//! The estimated `q_ij` are asymptotically independent, with the variances `N_ij / R_i²`. So the
//! delta method gives
//!
//! ```text
//! var P_ab(t) = Σ_(i≠j) (∂P_ab(t) / ∂q_ij)² N_ij / R_i².
//! ```
//!
//! The estimator is that of Lando and Skødeberg (2002), Journal of Banking & Finance 26, 423-444.

use super::derivatives::Derivatives;
use super::estimator::{Estimate, Estimates, Estimator, Evidence, Sample};
use super::horizons::{ByHorizon, Horizons};
use super::results::{Grid, Rates, cells, grid};
use super::totals::Totals;
use super::uncertainty::{Uncertainties, WithVariances};
use crate::history::History;
use crate::numerics::markov::{Matrix, transition_matrix};
use crate::numerics::special::gamma_limits;

pub(super) struct DurationEstimator<'a> {
    history: &'a History,
    horizons: Horizons,
    /// Of the whole history.
    totals: Totals,
}

impl<'a> DurationEstimator<'a> {
    pub fn new(history: &'a History, horizons: Horizons) -> Self {
        Self {
            history,
            horizons,
            totals: Totals::of(history, Sample::Whole),
        }
    }
}

impl Estimator for DurationEstimator<'_> {
    fn estimates(&self, sample: Sample<'_>) -> Estimates {
        let totals = match sample {
            Sample::Whole => &self.totals,
            Sample::Drawn(_) => &Totals::of(self.history, sample),
        };
        let generator = totals.generator();
        let known: Vec<bool> = (0..totals.states())
            .map(|state| totals.is_known(state))
            .collect();
        self.horizons.map(|&horizon| {
            Some(Estimate {
                matrix: transition_matrix(&generator, horizon),
                known: known.clone(),
            })
        })
    }

    fn analytic_uncertainties(&self, level: f64) -> Uncertainties {
        let fit_term = |&horizon: &f64| with_pd_variances(&self.totals, horizon);
        let fits = ByHorizon {
            main: with_variances(&self.totals, self.horizons.main),
            terms: self.horizons.terms.iter().map(fit_term).collect(),
        };
        Uncertainties::logit(&fits, level)
    }

    fn evidence(&self, level: f64) -> Evidence {
        let tail = (1.0 - level) / 2.0;
        let rates = Rates {
            generator: self.totals.known_rates(),
            generator_lower: rate_limits(&self.totals, |moves| lower_poisson_mean(moves, tail)),
            generator_upper: rate_limits(&self.totals, |moves| upper_poisson_mean(moves, tail)),
        };
        Evidence {
            counts: self.totals.counts.clone(),
            exposure: Some(self.totals.exposure.clone()),
            rates: Some(rates),
            cohorts: None,
        }
    }
}

/// A limit for each `q_ij`, from one for the mean `q_ij R_i` of the Poisson count `N_ij`.
fn rate_limits(totals: &Totals, mean_limit: impl Fn(usize) -> f64) -> Grid {
    grid(totals.states(), |from, to| {
        let years = totals.exposure[from];
        let is_estimated = from != to && years > 0.0;
        is_estimated.then(|| mean_limit(totals.counts[from][to]) / years)
    })
}

/// The exact lower limit of a Poisson mean: the `tail` quantile of a gamma with the shape `count`.
fn lower_poisson_mean(count: usize, tail: f64) -> f64 {
    if count == 0 {
        return 0.0;
    }
    let [lower, _] = gamma_limits(count as f64, tail);
    lower
}

/// The exact upper limit: the `1 - tail` quantile of a gamma with the shape `count + 1`.
fn upper_poisson_mean(count: usize, tail: f64) -> f64 {
    let [_, upper] = gamma_limits((count + 1) as f64, tail);
    upper
}

/// The pairs of states with a move, each with the variance `N_ij / R_i²` of its rate.
fn rate_variances(totals: &Totals) -> impl Iterator<Item = ((usize, usize), f64)> {
    let with_moves = cells(totals.states()).filter(|&(from, to)| totals.counts[from][to] > 0);
    with_moves.map(|(from, to)| {
        let moves = totals.counts[from][to] as f64;
        ((from, to), moves / totals.exposure[from].powi(2))
    })
}

/// `P(horizon)`, with the variances of the delta method.
fn with_variances(totals: &Totals, horizon: f64) -> WithVariances {
    let generator = totals.generator();
    let derivatives = Derivatives::new(&generator, horizon);
    let mut variances = Matrix::zeros(totals.states(), totals.states());
    for ((from, to), rate_variance) in rate_variances(totals) {
        let slopes = derivatives.by_rate(from, to);
        for (variance, slope) in variances.as_mut_slice().iter_mut().zip(slopes.as_slice()) {
            *variance += slope * slope * rate_variance;
        }
    }
    WithVariances {
        matrix: transition_matrix(&generator, horizon),
        variances,
    }
}

/// As [`with_variances`], but for default's column only, and 0 in the others. That takes one
/// derivative for each grade, and not one for each pair.
fn with_pd_variances(totals: &Totals, horizon: f64) -> WithVariances {
    let generator = totals.generator();
    let derivatives = Derivatives::new(&generator, horizon);
    let mut variances = Matrix::zeros(totals.states(), totals.states());
    let default = totals.states() - 1;
    for grade in 0..default {
        let slopes = derivatives.of_cell(grade, default);
        for (pair, rate_variance) in rate_variances(totals) {
            variances[(grade, default)] += slopes[pair].powi(2) * rate_variance;
        }
    }
    WithVariances {
        matrix: transition_matrix(&generator, horizon),
        variances,
    }
}
