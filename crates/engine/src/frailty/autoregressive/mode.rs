//! Laplace's approximation of `J`, about the mode of the integrand.
//!
//! `F` and `v_i` are defined in [the parent module](super). Let `m` be the mode of `F`, and
//! `H = -F''` its curvature. Laplace's method (section 3.1 of the thesis) gives
//!
//! ```text
//! J ≈ F(m) - ½ Σ ln v_i - ½ ln det H(m)
//! ```
//!
//! `F` is concave, so Newton's method finds `m`. `H` is tridiagonal:
//!
//! ```text
//! H_ii      = -l_i''(x_i) + 1/v_i + rho²/v_(i+1)    (the last state has no third term)
//! H_(i,i+1) = -rho/v_(i+1)
//! ```
//!
//! Its decomposition `LDL'` thus takes O(n). The pivots `p_i`, which are the diagonal of `D`, give
//! the Newton step, the determinant `Π p_i` and the variances of the states.

use super::Kernel;
use crate::frailty::Model;
use crate::frailty::likelihood::{Counts, StateEstimate};
use crate::frailty::specification::Point;

/// The most evaluations of `F` in one climb, those after a halved step included.
const MAX_EVALUATIONS: usize = 500;
/// The climb ends at a smaller step. Finite differences of `J` need the mode far more exactly than
/// `J` itself does.
const STEP_TOLERANCE: f64 = 1e-11;
/// A climb that has used up its evaluations still counts if its step is below this.
const LOOSE_STEP_TOLERANCE: f64 = 1e-6;
/// A step that lowers `F` by a smaller share has met only rounding, and is accepted.
const ROUNDING_SHARE: f64 = 1e-12;
/// So many factors of the determinant share one logarithm. That is faster, and does not overflow.
const FACTORS_PER_LOGARITHM: usize = 8;

/// The mode of `F`, with the workspace that finds it. Each vector runs over the random states.
///
/// It is kept, because the next point of a fit or a surface has its mode close by.
#[derive(Debug, Clone, Default)]
pub(in crate::frailty) struct Mode {
    /// The best states so far, and in the end `m`.
    pub(super) states: Vec<f64>,
    /// `1/v_i`, with a 0 after the last so that the last state needs no special case.
    pub(super) precisions: Vec<f64>,
    /// `H_ii`.
    pub(super) diagonal: Vec<f64>,
    /// `p_i`.
    pivots: Vec<f64>,
    /// The gradient of `F`, which [`Self::solve`] turns into the Newton step.
    step: Vec<f64>,
    /// The states that are being tried.
    trial: Vec<f64>,
}

impl Mode {
    /// Finds the mode and gives Laplace's `J`. `None` if there is no mode, or a factor is not
    /// positive at it.
    pub fn laplace(&mut self, model: Model, all_counts: &[Counts], point: &Point) -> Option<f64> {
        let (fixed_counts, counts) = all_counts.split_at(fixed_states(model));
        self.prepare(model, all_counts, point);
        let peak = match self.climb(model, counts, point.rho) {
            Some(peak) => peak,
            None => {
                // A start that suited another point may be hopeless here.
                self.states.fill(0.0);
                self.climb(model, counts, point.rho)?
            }
        };
        if model == Model::Ar1 && self.states.iter().any(|state| state.abs() >= 1.0) {
            return None;
        }
        let fixed_kernels = fixed_counts.iter().map(|counts| counts.linear_kernel(0.0));
        Some(peak + fixed_kernels.sum::<f64>() - self.ln_determinant_ratio() / 2.0)
    }

    /// Sets the precisions, and gives the other vectors their length.
    fn prepare(&mut self, model: Model, all_counts: &[Counts], point: &Point) {
        let size = all_counts.len() - fixed_states(model);
        self.precisions.clear();
        for (position, counts) in all_counts[..size].iter().enumerate() {
            let variance = if model == Model::Ar1 {
                // The random states begin in the second period, so this is the period before.
                point.dispersion * counts.width
            } else if position == 0 {
                point.dispersion.powi(2)
            } else {
                point.dispersion.powi(2) * (1.0 - point.rho * point.rho)
            };
            self.precisions.push(1.0 / variance);
        }
        self.precisions.push(0.0);
        self.states.resize(size, 0.0);
        self.diagonal.resize(size, 0.0);
        self.pivots.resize(size, 0.0);
        self.step.resize(size, 0.0);
        self.trial.resize(size, 0.0);
    }

    /// Newton's method from the present states. Gives `F(m)`, or `None` if `F` is undefined at the
    /// start or the steps do not settle.
    fn climb(&mut self, model: Model, counts: &[Counts], rho: f64) -> Option<f64> {
        self.trial.copy_from_slice(&self.states);
        let mut best = f64::NEG_INFINITY;
        for _ in 0..MAX_EVALUATIONS {
            let value = self.evaluate(model, counts, rho);
            if !value.is_finite() || value < best - ROUNDING_SHARE * best.abs() {
                if best == f64::NEG_INFINITY {
                    return None;
                }
                // The step went too far, so try half of it.
                for (trial, state) in self.trial.iter_mut().zip(&self.states) {
                    *trial = (*trial + state) / 2.0;
                }
                continue;
            }
            best = value;
            self.states.copy_from_slice(&self.trial);
            if self.solve(rho) < STEP_TOLERANCE {
                return Some(best);
            }
            for (trial, step) in self.trial.iter_mut().zip(&self.step) {
                *trial += step;
            }
        }
        let is_nearly_settled = self.solve(rho) < LOOSE_STEP_TOLERANCE;
        is_nearly_settled.then_some(best)
    }

    /// `F` at the trial states. Leaves `H_ii` in `diagonal`, and in `step` the gradient
    /// `l_i'(x_i) - e_i/v_i + rho e_(i+1)/v_(i+1)`, where `e_i = x_i - rho x_(i-1)`.
    fn evaluate(&mut self, model: Model, counts: &[Counts], rho: f64) -> f64 {
        let mut value = 0.0;
        let mut previous_state = 0.0;
        for (period, period_counts) in counts.iter().enumerate() {
            let state = self.trial[period];
            let precision = self.precisions[period];
            let next_precision = self.precisions[period + 1];
            let kernel = if model == Model::LogAr1 {
                Kernel::exponential(period_counts, state)
            } else {
                Kernel::linear(period_counts, state)
            };
            let innovation = state - rho * previous_state;
            let next_innovation = match self.trial.get(period + 1) {
                Some(next_state) => next_state - rho * state,
                None => 0.0,
            };
            value += kernel.value - precision * innovation * innovation / 2.0;
            self.step[period] =
                kernel.slope - precision * innovation + rho * next_precision * next_innovation;
            self.diagonal[period] = kernel.curvature + precision + rho * rho * next_precision;
            previous_state = state;
        }
        value
    }

    /// Turns the gradient `g` into the Newton step `s = H⁻¹g`, and gives the largest `|s_i|`.
    ///
    /// ```text
    /// forwards:   k_i = rho / (v_i p_(i-1))
    ///             p_i = H_ii - k_i rho / v_i
    ///             y_i = g_i + k_i y_(i-1)
    /// backwards:  s_i = (y_i + rho s_(i+1) / v_(i+1)) / p_i
    /// ```
    fn solve(&mut self, rho: f64) -> f64 {
        let size = self.step.len();
        for period in 0..size {
            self.pivots[period] = self.diagonal[period];
            if period > 0 {
                let multiplier = rho * self.precisions[period] / self.pivots[period - 1];
                self.pivots[period] -= multiplier * rho * self.precisions[period];
                self.step[period] += multiplier * self.step[period - 1];
            }
        }
        let mut next_step = 0.0;
        let mut largest = 0.0_f64;
        for period in (0..size).rev() {
            let coupling = rho * self.precisions[period + 1];
            let step = (self.step[period] + coupling * next_step) / self.pivots[period];
            self.step[period] = step;
            largest = largest.max(step.abs());
            next_step = step;
        }
        largest
    }

    /// `Σ ln v_i + ln det H = Σ ln(p_i v_i)`, at the last mode.
    fn ln_determinant_ratio(&self) -> f64 {
        let ln_product = |(pivots, precisions): (&[f64], &[f64])| {
            let pairs = pivots.iter().zip(precisions);
            let product: f64 = pairs.map(|(pivot, precision)| pivot / precision).product();
            product.ln()
        };
        let pivots = self.pivots.chunks(FACTORS_PER_LOGARITHM);
        let precisions = self.precisions.chunks(FACTORS_PER_LOGARITHM);
        pivots.zip(precisions).map(ln_product).sum()
    }

    /// The variances of the states given all data, which are the diagonal of `H⁻¹` at the last
    /// mode: `V_i = 1/p_i + (H_(i,i+1) / p_i)² V_(i+1)`.
    pub(super) fn variances(&self, rho: f64) -> Vec<f64> {
        let mut variances = vec![0.0; self.pivots.len()];
        let mut next_variance = 0.0;
        for (period, pivot) in self.pivots.iter().enumerate().rev() {
            let coupling = rho * self.precisions[period + 1];
            variances[period] = 1.0 / pivot + (coupling / pivot).powi(2) * next_variance;
            next_variance = variances[period];
        }
        variances
    }

    /// Every period's `m_i` and `√V_i` at the last mode. A state that is not random has 0 for both.
    pub fn path(&self, model: Model, rho: f64) -> Vec<StateEstimate> {
        let mut path = vec![StateEstimate::with_sd(0.0, 0.0); fixed_states(model)];
        for (&state, variance) in self.states.iter().zip(self.variances(rho)) {
            path.push(StateEstimate::with_sd(state, variance.sqrt()));
        }
        path
    }
}

/// The number of periods at the start whose state is 0 and not random.
fn fixed_states(model: Model) -> usize {
    if model == Model::Ar1 { 1 } else { 0 }
}
