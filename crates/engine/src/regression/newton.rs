//! Newton's method for a concave log-likelihood, from `beta = 0`.
//!
//! With the gradient `g` and the information `I`, which is minus the Hessian, a step is `I⁻¹ g`.
//! It is halved for as long as it would lower the likelihood. The columns are scaled, so the
//! limits below are in effects of one standard deviation.

use nalgebra::DVector;

use super::algebra::{UpperTriangle, pick};
use crate::numerics::markov::Matrix;

/// A finite maximum is reached in far fewer.
const MAX_STEPS: usize = 30;
/// After so many, a step is below the rounding of the coefficients.
const MAX_HALVINGS: usize = 60;
/// Once no coefficient moves this far, taking that step leaves an error of about its square.
const STEP_TOLERANCE: f64 = 1e-8;
/// A fall of the log-likelihood by this share of its size is put down to rounding.
const LOGLIK_ROUNDING: f64 = 1e-11;
/// A hazard ratio of `exp(10)` for one standard deviation is taken for an infinite one.
const LARGEST_COEFFICIENT: f64 = 10.0;

/// A log-likelihood and its derivatives at one `beta`.
#[derive(Debug, Clone)]
pub(super) struct Evaluation {
    pub loglik: f64,
    pub gradient: Vec<f64>,
    /// Minus the Hessian.
    pub information: UpperTriangle,
}

/// The maximum, on the scaled columns.
#[derive(Debug, Clone)]
pub(super) struct Optimum {
    /// For all columns; 0 for those that are not estimated.
    pub beta: Vec<f64>,
    pub loglik: f64,
    /// The inverse of the information, among the estimated columns.
    pub covariance: Matrix,
}

/// The likelihood has no finite maximum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Runaway {
    /// The column whose coefficient had grown largest.
    pub column: usize,
}

impl Runaway {
    fn at(beta: &[f64], estimated: &[usize]) -> Self {
        let largest = estimated
            .iter()
            .copied()
            .max_by(|&a, &b| beta[a].abs().total_cmp(&beta[b].abs()));
        Self {
            column: largest.unwrap_or(0),
        }
    }
}

/// Where the search stands.
struct Point {
    beta: Vec<f64>,
    evaluation: Evaluation,
}

/// Maximises over the `estimated` columns and leaves the others at 0.
///
/// The last call of `evaluate` is one step short of the result, a step below [`STEP_TOLERANCE`].
/// The log-likelihood and the covariance are those of that call, or of `at_zero` if there is none.
pub(super) fn maximise(
    at_zero: Evaluation,
    estimated: &[usize],
    mut evaluate: impl FnMut(&[f64]) -> Evaluation,
) -> Result<Optimum, Runaway> {
    let mut current = Point {
        beta: vec![0.0; at_zero.gradient.len()],
        evaluation: at_zero,
    };
    for _ in 0..=MAX_STEPS {
        let Some(cholesky) = current.evaluation.information.block(estimated).cholesky() else {
            break;
        };
        let step = cholesky.solve(&pick(&current.evaluation.gradient, estimated));
        if step.iter().all(|change| change.abs() < STEP_TOLERANCE) {
            let beta = after_step(&current.beta, estimated, &step);
            let is_moderate = beta.iter().all(|value| value.abs() <= LARGEST_COEFFICIENT);
            if !is_moderate {
                return Err(Runaway::at(&beta, estimated));
            }
            return Ok(Optimum {
                beta,
                loglik: current.evaluation.loglik,
                covariance: cholesky.inverse(),
            });
        }
        match climb(&current, estimated, step, &mut evaluate) {
            Some(next) => current = next,
            None => break,
        }
    }
    Err(Runaway::at(&current.beta, estimated))
}

/// Takes the step, or the first of its halves that does not lower the likelihood.
fn climb(
    start: &Point,
    estimated: &[usize],
    mut step: DVector<f64>,
    mut evaluate: impl FnMut(&[f64]) -> Evaluation,
) -> Option<Point> {
    let start_loglik = start.evaluation.loglik;
    let least_loglik = start_loglik - LOGLIK_ROUNDING * (1.0 + start_loglik.abs());
    for _ in 0..MAX_HALVINGS {
        let beta = after_step(&start.beta, estimated, &step);
        let evaluation = evaluate(&beta);
        if evaluation.loglik.is_finite() && evaluation.loglik >= least_loglik {
            return Some(Point { beta, evaluation });
        }
        step /= 2.0;
    }
    None
}

fn after_step(beta: &[f64], estimated: &[usize], step: &DVector<f64>) -> Vec<f64> {
    let mut moved = beta.to_vec();
    for (&column, change) in estimated.iter().zip(step.iter()) {
        moved[column] += change;
    }
    moved
}
