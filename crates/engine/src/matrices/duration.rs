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

use super::estimator::{Estimate, Estimates, Estimator, Evidence, Sample};
use super::horizons::Horizons;
use super::results::{Grid, Rates, cells, grid};
use super::totals::Totals;
use super::uncertainty::{Uncertainties, WithVariances};
use crate::history::History;
use crate::numerics::markov::{Matrix, halvings, transition_matrix};
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::special::gamma_limits;

/// Nodes that integrate over one short step to rounding error, on a scale with few states.
const BASE_NODES: usize = 8;
/// Across many notches the integrand starts with a high power of time, so every two states add a
/// node, up to so many.
const MAX_EXTRA_NODES: usize = 20;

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
        let fits = self
            .horizons
            .map(|&horizon| with_variances(&self.totals, horizon));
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

/// `P(horizon)`, with the variances of the delta method.
fn with_variances(totals: &Totals, horizon: f64) -> WithVariances {
    let states = totals.states();
    let generator = totals.generator();
    let derivatives = Derivatives::new(&generator, horizon);
    let mut variances = Matrix::zeros(states, states);
    for (from, to) in cells(states) {
        let moves = totals.counts[from][to];
        if moves > 0 {
            let rate_variance = moves as f64 / totals.exposure[from].powi(2);
            variances += derivatives.by_rate(from, to).map(|slope| slope * slope) * rate_variance;
        }
    }
    WithVariances {
        matrix: transition_matrix(&generator, horizon),
        variances,
    }
}

/// The derivatives `D(t) = ∂P(t) / ∂q_ij` at one horizon `t`, for any pair of states.
///
/// Raising `q_ij` changes `Q` in the direction `E`, which has 1 at `(i, j)`, -1 at `(i, i)` and 0
/// elsewhere. Then
///
/// ```text
/// D(h)  = ∫_0^h P(s) E P(h - s) ds,
/// D(2h) = P(h) D(h) + D(h) P(h).
/// ```
///
/// Gauss-Legendre quadrature gives the integral for a short step `h`, and the second line doubles
/// the step until it is `t`. The matrices `P` are the same for all pairs, and are kept here.
struct Derivatives {
    states: usize,
    /// `h`, in years.
    step: f64,
    /// They are symmetric about `h / 2`: if one is at `s`, its mirror image is at `h - s`.
    nodes: Vec<Node>,
    /// `P(h)`, `P(2h)`, `P(4h)`, and so on to `P(t / 2)`.
    doubling_matrices: Vec<Matrix>,
}

/// A time `s` of the quadrature.
struct Node {
    /// The weights sum to 1.
    weight: f64,
    /// `P(s)`.
    matrix: Matrix,
}

impl Derivatives {
    fn new(generator: &Matrix, horizon: f64) -> Self {
        let states = generator.nrows();
        let doublings = halvings(generator, horizon);
        let step = libm::ldexp(horizon, -doublings);
        let node_count = BASE_NODES + (states / 2).min(MAX_EXTRA_NODES);
        let nodes = gauss_legendre(node_count)
            .into_iter()
            .map(|(fraction, weight)| Node {
                weight,
                matrix: transition_matrix(generator, fraction * step),
            })
            .collect();
        let doubling_matrices = (0..doublings)
            .map(|doubling| transition_matrix(generator, libm::ldexp(step, doubling)))
            .collect();
        Self {
            states,
            step,
            nodes,
            doubling_matrices,
        }
    }

    /// `∂P(t) / ∂q_ij`, with `i = from` and `j = to`.
    fn by_rate(&self, from: usize, to: usize) -> Matrix {
        // Cell (a, b) of the integrand is P_ai(s) (P_jb(h - s) - P_ib(h - s)), so the sum over the
        // nodes is the product of two matrices.
        let node_count = self.nodes.len();
        let before_move = Matrix::from_fn(self.states, node_count, |origin, position| {
            let node = &self.nodes[position];
            node.matrix[(origin, from)] * node.weight * self.step
        });
        let after_move = Matrix::from_fn(node_count, self.states, |position, destination| {
            let mirrored = &self.nodes[node_count - 1 - position].matrix;
            mirrored[(to, destination)] - mirrored[(from, destination)]
        });
        let mut derivative = before_move * after_move;
        for matrix in &self.doubling_matrices {
            derivative = matrix * &derivative + &derivative * matrix;
        }
        derivative
    }
}
