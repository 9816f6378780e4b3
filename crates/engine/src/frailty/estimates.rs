//! The estimates of a fit, with their standard errors and confidence intervals.

use std::collections::BTreeMap;

use serde::Serialize;

use super::likelihood::Likelihood;
use super::specification::Specification;
use super::subspace::{Optimum, Subspace};
use super::{Parameter, UpDown};
use crate::advice::{Message, message};
use crate::numerics::normal;

/// One parameter of a fit, in the unit that [`Parameter`] gives.
///
/// The confidence interval is symmetric on the scale of `ln`, or of `atanh` for `rho`. With `z` the
/// normal quantile of the level, its limits are `estimate · exp(±z se / estimate)`, or
/// `tanh(atanh rho ± z se / (1 - rho²))`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate, or the given value. Without frailty it is `None` for `alpha`, which is then
    /// infinite, and for a free `rho`, which then has no effect.
    pub estimate: Option<f64>,
    /// The standard error. `None` for a fixed parameter, for the frailty's parameters without
    /// frailty, for a `rho` at its limit, and if the likelihood is not curved in every direction.
    pub se: Option<f64>,
    /// The lower confidence limit. `None` without a standard error.
    pub lower: Option<f64>,
    /// The upper confidence limit. `None` without a standard error, or if it overflows.
    pub upper: Option<f64>,
    /// Whether the value was given and not estimated.
    pub fixed: bool,
}

impl Estimate {
    /// The value `z` standard errors above the estimate, on the scale of the intervals.
    pub(super) fn limit(&self, parameter: Parameter, z: f64) -> Option<f64> {
        let value = self.estimate?;
        let se = self.se?;
        let limit = if parameter == Parameter::Rho {
            (value.atanh() + z * se / (1.0 - value * value)).tanh()
        } else {
            value * (z * se / value).exp()
        };
        limit.is_finite().then_some(limit)
    }
}

/// Every parameter of the model at the maximum, with intervals of this confidence level.
pub(super) fn estimates(
    specification: &Specification,
    likelihood: &mut Likelihood<'_>,
    best: &Optimum,
    level: f64,
    warnings: &mut Vec<Message>,
) -> BTreeMap<Parameter, Estimate> {
    let has_frailty = !best.at_boundary && best.point.dispersion != 0.0;
    let errors = if has_frailty {
        curvature_errors(specification, likelihood, best, warnings)
    } else {
        poisson_errors(specification, likelihood, best)
    };
    let z = normal::two_sided(level);
    let mut estimates = BTreeMap::new();
    for parameter in specification.parameters() {
        let value = best.point.get(parameter);
        let is_free = specification.is_free(parameter);
        let is_unidentified = parameter == Parameter::Rho && is_free && !has_frailty;
        let mut estimate = Estimate {
            estimate: (value.is_finite() && !is_unidentified).then_some(value),
            se: errors.get(&parameter).copied(),
            lower: None,
            upper: None,
            fixed: !is_free,
        };
        estimate.lower = estimate.limit(parameter, -z);
        estimate.upper = estimate.limit(parameter, z);
        estimates.insert(parameter, estimate);
    }
    estimates
}

/// The standard errors of the free parameters, from the likelihood's curvature at its maximum.
fn curvature_errors(
    specification: &Specification,
    likelihood: &mut Likelihood<'_>,
    best: &Optimum,
    warnings: &mut Vec<Message>,
) -> BTreeMap<Parameter, f64> {
    let mut varied = specification.free();
    let is_rho_at_limit = best.point.rho.abs() >= specification.model.rho_limit();
    if specification.is_free(Parameter::Rho) && is_rho_at_limit {
        varied.retain(|&parameter| parameter != Parameter::Rho);
        warnings.push(message!(
            "rho lies at its limit, so it has no standard error, and the others hold it there."
        ));
    }
    let subspace = Subspace {
        specification,
        origin: best.point,
        varied: &varied,
    };
    let Some(errors) = subspace.standard_errors(likelihood, best.loglik) else {
        warnings.push(message!(
            "The likelihood is not curved in every direction at its maximum, so there are no \
             standard errors."
        ));
        return BTreeMap::new();
    };
    varied.into_iter().zip(errors).collect()
}

/// The standard errors of the free baselines without frailty. The events are then Poisson, so
/// `se(q) = q / √events`.
fn poisson_errors(
    specification: &Specification,
    likelihood: &Likelihood<'_>,
    best: &Optimum,
) -> BTreeMap<Parameter, f64> {
    let UpDown { up, down } = likelihood.totals;
    let mut errors = BTreeMap::new();
    for parameter in specification.free() {
        let events = match parameter {
            Parameter::Q => up.events + down.events,
            Parameter::QUp => up.events,
            Parameter::QDown => down.events,
            Parameter::Sigma | Parameter::Sigma2 | Parameter::Rho | Parameter::Alpha => continue,
        };
        errors.insert(parameter, best.point.get(parameter) / events.sqrt());
    }
    errors
}
