//! Standard errors and confidence intervals at a maximum of the likelihood.
//!
//! In the symbols of [`likelihood`](super::likelihood), the coefficients have the covariance
//! `s2 M_xx^-1`. The variances and `phi` take theirs from the observed information, with the
//! coefficients maximised out.

use std::collections::BTreeMap;

use nalgebra::{Cholesky, DVector, Dyn};
use serde::Serialize;

use super::Parameter;
use super::least_squares::{CONSTANT, INDEX, LAG};
use super::likelihood::Ratios;
use super::maximum::Maximum;
use crate::numerics::normal;
use crate::numerics::optimise::derivatives;
use crate::numerics::special::gamma_limits;

/// The width of the differences behind the information: wide enough to rise above the rounding of
/// a large log-likelihood.
const DIFFERENCE_WIDTH: f64 = 2e-3;
/// A limit from here on comes of a quantile that underflowed, and stands for infinity.
const INFINITE_LIMIT: f64 = 1e300;

/// A parameter's estimate with its confidence interval, all in the unit of the [`Parameter`].
///
/// A coefficient and `phi` have the interval `estimate ± z se`. A variance has Satterthwaite's:
/// `nu estimate / χ²`, at the two quantiles of `χ²` with `nu = 2 (estimate / se)²` degrees.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The value at the maximum of the likelihood.
    pub estimate: f64,
    /// The standard error. `None` for a variance of 0 and for `phi` at its limit, and for all of
    /// the variances and `phi` if the information is not positive definite.
    pub se: Option<f64>,
    /// The lower confidence limit. `None` without a standard error, or if it is not finite.
    pub lower: Option<f64>,
    /// The upper confidence limit. `None` without a standard error, or if it is not finite.
    pub upper: Option<f64>,
}

impl Estimate {
    fn symmetric(estimate: f64, se: Option<f64>, level: f64) -> Self {
        let margin = se.map(|se| normal::two_sided(level) * se);
        Self {
            estimate,
            se,
            lower: margin.map(|margin| estimate - margin),
            upper: margin.map(|margin| estimate + margin),
        }
    }

    fn satterthwaite(estimate: f64, se: Option<f64>, level: f64) -> Self {
        let Some(se) = se else {
            return Self {
                estimate,
                se: None,
                lower: None,
                upper: None,
            };
        };
        // Half a χ² with nu degrees is a gamma variable with the shape nu / 2.
        let shape = (estimate / se).powi(2);
        let [low_quantile, high_quantile] = gamma_limits(shape, (1.0 - level) / 2.0);
        let limit_at = |quantile: f64| {
            let limit = estimate * shape / quantile;
            (limit < INFINITE_LIMIT).then_some(limit)
        };
        Self {
            estimate,
            se: Some(se),
            lower: limit_at(high_quantile),
            upper: limit_at(low_quantile),
        }
    }
}

/// The seven parameters from `mu` to `phi`, with `None` for those that the model lacks.
pub(super) fn estimates(
    maximum: &Maximum<'_>,
    level: f64,
) -> BTreeMap<Parameter, Option<Estimate>> {
    let mut estimates = BTreeMap::new();
    estimates.extend(coefficient_estimates(maximum, level));
    estimates.extend(covariance_estimates(maximum, level));
    estimates
}

fn coefficient_estimates(maximum: &Maximum<'_>, level: f64) -> [(Parameter, Option<Estimate>); 3] {
    let design = maximum.design();
    let solution = &maximum.evaluation.solution;
    let coefficients = design.transform.plain_coefficients(&solution.coefficients);
    let jacobian = design.transform.jacobian();
    let covariance =
        jacobian * solution.inverse * jacobian.transpose() * maximum.evaluation.scale();
    let estimate = |column: usize| {
        if !design.has_regressor(column) {
            return None;
        }
        let se = covariance[(column, column)].sqrt();
        Some(Estimate::symmetric(coefficients[column], Some(se), level))
    };
    [
        (Parameter::Mu, estimate(CONSTANT)),
        (Parameter::Eta, estimate(LAG)),
        (Parameter::Beta, estimate(INDEX)),
    ]
}

fn covariance_estimates(maximum: &Maximum<'_>, level: f64) -> [(Parameter, Option<Estimate>); 4] {
    let variances = maximum.dynamics.variances;
    let phi = maximum.dynamics.phi;
    let information = Information::at(maximum);
    let se = |gradient: &[(Axis, f64)]| information.as_ref()?.standard_error(gradient);

    let name_se = se(&[(Axis::LogVarName, variances.name)]);
    let time_se = se(&[(Axis::LogVarTime, variances.time)]);
    // var_error = s2 / (1 - phi²) moves with both of these.
    let error_se = se(&[
        (Axis::LogScale, variances.error),
        (Axis::AtanhPhi, 2.0 * phi * variances.error),
    ]);
    let phi_se = se(&[(Axis::AtanhPhi, 1.0 - phi * phi)]);

    let var_name = Estimate::satterthwaite(variances.name, name_se, level);
    let var_time = Estimate::satterthwaite(variances.time, time_se, level);
    let var_error = Estimate::satterthwaite(variances.error, error_se, level);
    let phi_estimate = Estimate::symmetric(phi, phi_se, level);
    let has_names = maximum.design().specification.has_random_names();
    let has_days = maximum.design().specification.has_random_days();
    [
        (Parameter::VarName, has_names.then_some(var_name)),
        (Parameter::VarTime, has_days.then_some(var_time)),
        (Parameter::VarError, Some(var_error)),
        (Parameter::Phi, maximum.ar1.then_some(phi_estimate)),
    ]
}

/// The coordinates in which the information is taken. The log-likelihood is nearly quadratic in
/// them, and at a maximum the information carries over to the plain parameters exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Axis {
    LogVarName,
    LogVarTime,
    /// `ln s2`.
    LogScale,
    AtanhPhi,
}

/// The observed information `I`: minus the Hessian of the log-likelihood.
struct Information {
    /// The axes of the parameters that were estimated and do not lie on a boundary.
    axes: Vec<Axis>,
    factor: Cholesky<f64, Dyn>,
}

impl Information {
    /// `None` unless it is finite and positive definite.
    fn at(maximum: &Maximum<'_>) -> Option<Self> {
        let mut axes = Vec::new();
        if maximum.dynamics.variances.name > 0.0 {
            axes.push(Axis::LogVarName);
        }
        if maximum.dynamics.variances.time > 0.0 {
            axes.push(Axis::LogVarTime);
        }
        axes.push(Axis::LogScale);
        if maximum.ar1 && !maximum.is_phi_at_limit() {
            axes.push(Axis::AtanhPhi);
        }

        let mut loglik = |shifts: &[f64]| shifted_loglik(maximum, &axes, shifts);
        let origin = vec![0.0; axes.len()];
        let at_origin = loglik(&origin);
        let (_, curvature) = derivatives(&mut loglik, &origin, at_origin, DIFFERENCE_WIDTH)?;
        let factor = curvature.cholesky()?;
        Some(Self { axes, factor })
    }

    /// `sqrt(g' I^-1 g)` for a parameter with the gradient `g`, which is 0 along any axis that is
    /// not listed. `None` if the parameter moves with none of the information's axes.
    fn standard_error(&self, gradient: &[(Axis, f64)]) -> Option<f64> {
        let mut slopes = DVector::zeros(self.axes.len());
        for &(axis, slope) in gradient {
            if let Some(position) = position_of(axis, &self.axes) {
                slopes[position] = slope;
            }
        }
        let se = slopes.dot(&self.factor.solve(&slopes)).sqrt();
        (se > 0.0 && se.is_finite()).then_some(se)
    }
}

/// The log-likelihood after a move from the maximum by one shift along each of the axes.
fn shifted_loglik(maximum: &Maximum<'_>, axes: &[Axis], shifts: &[f64]) -> f64 {
    let shift = |axis: Axis| position_of(axis, axes).map_or(0.0, |position| shifts[position]);
    let variances = maximum.dynamics.variances;
    let scale = maximum.evaluation.scale() * shift(Axis::LogScale).exp();
    let ratios = Ratios {
        name: variances.name * shift(Axis::LogVarName).exp() / scale,
        time: variances.time * shift(Axis::LogVarTime).exp() / scale,
        phi: (maximum.dynamics.phi.atanh() + shift(Axis::AtanhPhi)).tanh(),
    };
    maximum.evaluate_at(ratios).loglik_at(scale)
}

fn position_of(wanted: Axis, axes: &[Axis]) -> Option<usize> {
    axes.iter().position(|&axis| axis == wanted)
}
