//! One model by restricted or plain maximum likelihood.

use std::collections::BTreeMap;

use nalgebra::{DVector, Vector3};
use serde::Serialize;

use super::correlation::Dynamics;
use super::design::{Design, Solution, contrast};
use super::likelihood::{Evaluation, Likelihood, Ratios};
use super::search::{PHI_LIMIT, Peaks, Search};
use super::{Correlation, Effects, Horizon, Outline, Panel, Parameter, Specification};
use crate::Result;
use crate::error::{require, require_flag};
use crate::numerics::normal;
use crate::numerics::optimise::derivatives;
use crate::numerics::sample::sorted;
use crate::numerics::special::{chi_square_tail, gamma_limits};
use crate::options::check_probability;

crate::choice! {
    pub enum Method {
        Reml = "reml",
        Ml = "ml",
    }
}

crate::options! {
    pub struct FitOptions {
        use specification: Specification;
        use horizon: Horizon;
        /// Let the errors be autocorrelated
        ar1: bool = false,
        /// Restricted or plain maximum likelihood
        method: Method = Method::Reml,
        /// Confidence level
        level: f64 = 0.95,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    pub estimate: f64,
    pub se: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Estimate {
    fn symmetric(estimate: f64, se: Option<f64>, level: f64) -> Self {
        let limit = |side: f64| se.map(|se| estimate + side * normal::two_sided(level) * se);
        Self {
            estimate,
            se,
            lower: limit(-1.0),
            upper: limit(1.0),
        }
    }

    /// With Satterthwaite's interval.
    fn variance(estimate: f64, se: Option<f64>, level: f64) -> Self {
        let shape = se.map(|se| (estimate / se).powi(2));
        let limits = shape.map(|shape| {
            gamma_limits(shape, (1.0 - level) / 2.0).map(|quantile| estimate * shape / quantile)
        });
        let limit = |side: usize| {
            limits
                .map(|limits| limits[side])
                .filter(|limit| *limit < 1e300)
        };
        Self {
            estimate,
            se,
            lower: limit(1),
            upper: limit(0),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ar1Test {
    pub statistic: f64,
    pub p_value: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    #[serde(flatten)]
    pub outline: Outline,
    pub n_obs: usize,
    /// `None` for those that the model lacks.
    pub parameters: BTreeMap<Parameter, Option<Estimate>>,
    pub loglik: f64,
    /// Always from a plain maximum likelihood fit.
    pub aic: f64,
    /// The figure in the thesis's tables. It cannot compare different regressors.
    pub reml_aic: Option<f64>,
    pub ar1_test: Option<Ar1Test>,
    pub name_effects: Option<Vec<f64>>,
    /// From the second date.
    pub time_effects: Option<Vec<f64>>,
    pub r2_adj: Option<f64>,
    /// The approximate bias of eta under fixed effects.
    pub nickell_bias: Option<f64>,
    pub correlation: Correlation,
    /// The mean autocorrelation of the names, from lag 0.
    pub observed_acf: Vec<Option<f64>>,
    /// Phi and the greatest log-likelihood with it, for pictures.
    #[serde(skip)]
    pub phi_profile: Vec<(f64, f64)>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// A maximum of the likelihood by one method.
pub(super) struct Maximum {
    pub evaluation: Evaluation,
    pub dynamics: Dynamics,
    /// The numbers of coefficients, and of variances and phi.
    counts: [usize; 2],
    /// `None` for fixed effects, which need no search.
    peaks: Option<Peaks>,
}

impl Maximum {
    pub fn find(likelihood: &Likelihood<'_>, ar1: bool, method: Method) -> Result<Self> {
        let design = likelihood.design;
        let (regressors, is_fixed) = (
            design.specification.regressors(),
            design.specification.effects == Effects::Fixed,
        );
        let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count();
        let counts = [
            count(&regressors) + if is_fixed { design.names } else { 0 },
            1 + count(&design.specification.random()) + usize::from(ar1),
        ];
        let peaks = (!is_fixed).then(|| Search { likelihood, method }.run(ar1));
        let ratios = peaks.as_ref().map_or(
            Ratios {
                name: 0.0,
                time: 0.0,
                phi: 0.0,
            },
            |peaks| peaks.best.ratios,
        );
        let evaluation = if is_fixed {
            let mut solution = Solution::new(design.strata[2] + design.strata[3], |column, _| {
                regressors[column]
            });
            solution.log_determinant += design.names as f64 * (design.days as f64).ln();
            Evaluation::new(solution, design.count(), counts[0], 0.0, method)
        } else {
            likelihood.evaluate(ratios, method)
        };
        require!(
            evaluation.loglik().is_finite(),
            "the estimate does not exist: the likelihood has no maximum"
        );
        let variances = [
            ratios.name,
            ratios.time,
            1.0 / (1.0 - ratios.phi * ratios.phi),
        ]
        .map(|ratio| ratio * evaluation.scale());
        let dynamics = Dynamics {
            eta: design.plain(&evaluation.solution.coefficients).y,
            phi: ratios.phi,
            variances,
        };
        Ok(Self {
            evaluation,
            dynamics,
            counts,
            peaks,
        })
    }

    pub fn aic(&self) -> f64 {
        2.0 * ((self.counts[0] + self.counts[1]) as f64 - self.evaluation.loglik())
    }

    fn is_at_limit(&self) -> bool {
        self.dynamics.phi.abs() >= PHI_LIMIT - 1e-9
    }

    /// Of the three variances and phi. At a maximum the information transforms exactly, so it is taken in logarithms
    /// and atanh(phi), in which the likelihood is nearly quadratic.
    fn standard_errors(
        &self,
        likelihood: &Likelihood<'_>,
        ar1: bool,
        method: Method,
    ) -> [Option<f64>; 4] {
        let Dynamics {
            variances: [name, time, error],
            phi,
            ..
        } = self.dynamics;
        let axes: Vec<usize> = (0..4)
            .filter(|&axis| [name > 0.0, time > 0.0, true, ar1 && !self.is_at_limit()][axis])
            .collect();
        let mut loglik = |shifts: &[f64]| {
            let shift = |axis: usize| {
                axes.iter()
                    .position(|&own| own == axis)
                    .map_or(0.0, |position| shifts[position])
            };
            let scale = self.evaluation.scale() * shift(2).exp();
            let ratios = Ratios {
                name: name * shift(0).exp() / scale,
                time: time * shift(1).exp() / scale,
                phi: (phi.atanh() + shift(3)).tanh(),
            };
            if self.peaks.is_some() {
                likelihood.evaluate(ratios, method)
            } else {
                self.evaluation
            }
            .loglik_at(scale)
        };
        let origin = vec![0.0; axes.len()];
        let value = loglik(&origin);
        let information = derivatives(&mut loglik, &origin, value, 2e-3)
            .and_then(|(_, curvature)| curvature.cholesky());
        let slopes = [
            [name, 0.0, 0.0, 0.0],
            [0.0, time, 0.0, 0.0],
            [0.0, 0.0, error, 2.0 * phi * error],
            [0.0, 0.0, 0.0, 1.0 - phi * phi],
        ];
        slopes.map(|slopes| {
            let slopes = DVector::from_iterator(axes.len(), axes.iter().map(|&axis| slopes[axis]));
            Some(slopes.dot(&information.as_ref()?.solve(&slopes)).sqrt())
                .filter(|se| *se > 0.0 && se.is_finite())
        })
    }

    fn parameters(
        &self,
        likelihood: &Likelihood<'_>,
        options: &FitOptions,
    ) -> BTreeMap<Parameter, Option<Estimate>> {
        let (design, solution) = (likelihood.design, self.evaluation.solution);
        let covariance = design.uncentring()
            * solution.inverse
            * design.uncentring().transpose()
            * self.evaluation.scale();
        let (coefficients, errors) = (
            design.plain(&solution.coefficients),
            self.standard_errors(likelihood, options.ar1, options.method),
        );
        let (regressors, random) = (
            design.specification.regressors(),
            design.specification.random(),
        );
        let coefficient = |own: usize| {
            regressors[own].then(|| {
                Estimate::symmetric(
                    coefficients[own],
                    Some(covariance[(own, own)].sqrt()),
                    options.level,
                )
            })
        };
        let variance = |own: usize| {
            (own == 2 || random[own]).then(|| {
                Estimate::variance(self.dynamics.variances[own], errors[own], options.level)
            })
        };
        let phi = options
            .ar1
            .then(|| Estimate::symmetric(self.dynamics.phi, errors[3], options.level));
        Parameter::ALL
            .iter()
            .copied()
            .zip(
                (0..3)
                    .map(coefficient)
                    .chain((0..3).map(variance))
                    .chain([phi]),
            )
            .collect()
    }

    fn warnings(&self, likelihood: &Likelihood<'_>, method: Method) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(second) = self.peaks.as_ref().and_then(|peaks| peaks.second) {
            let eta = likelihood
                .design
                .plain(
                    &likelihood
                        .evaluate(second.ratios, method)
                        .solution
                        .coefficients,
                )
                .y;
            warnings.push(format!("There is a second maximum, with eta {eta:.4}, phi {:.4} and log-likelihood {:.2}. A local search may stop there.", second.ratios.phi, second.loglik));
        }
        let others = [
            (
                self.peaks
                    .as_ref()
                    .is_some_and(|peaks| !peaks.best.converged),
                "The search did not converge, so the estimates may be off.",
            ),
            (
                self.is_at_limit(),
                "Phi is at its limit: the errors behave like a random walk.",
            ),
            (
                self.dynamics.eta.abs() >= 1.0,
                "|eta| is 1 or more, so the spreads are not stationary and have no long-run correlation.",
            ),
        ];
        warnings.extend(
            others
                .iter()
                .filter(|own| own.0)
                .map(|own| own.1.to_owned()),
        );
        warnings
    }
}

fn intercepts(design: &Design<'_>, coefficients: &Vector3<f64>) -> Vec<f64> {
    design
        .name_means
        .iter()
        .map(|mean| mean.dot(&contrast(coefficients)) + design.plain(coefficients).x)
        .collect()
}

/// Nickell (1981).
fn nickell_bias(eta: f64, days: f64) -> f64 {
    let share = 1.0 - (1.0 - eta.powf(days)) / (days * (1.0 - eta));
    -(1.0 + eta) * share / (days - 1.0 - 2.0 * eta * share / (1.0 - eta))
}

pub fn fit(panel: &Panel, options: &FitOptions) -> Result<Fit> {
    let FitOptions {
        ar1,
        method,
        ref specification,
        ..
    } = *options;
    let is_fixed = specification.effects == Effects::Fixed;
    options.horizon.check()?;
    check_probability("level", options.level)?;
    require_flag!(!(ar1 && is_fixed), "--ar1 does not go with --effects fixed");
    let design = Design::new(panel, specification)?;
    let likelihood = Likelihood::new(&design);
    let maximum = Maximum::find(&likelihood, ar1, method)?;
    let (loglik, solution, eta) = (
        maximum.evaluation.loglik(),
        maximum.evaluation.solution,
        maximum.dynamics.eta,
    );

    let restricted = ar1
        .then(|| Maximum::find(&likelihood, false, method))
        .transpose()?;
    let statistic =
        restricted.map(|restricted| (2.0 * (loglik - restricted.evaluation.loglik())).max(0.0));
    let [name_effects, time_effects] = match &maximum.peaks {
        Some(peaks) => {
            let ([names, days], random) = (
                likelihood.effects(peaks.best.ratios, &solution.coefficients),
                specification.random(),
            );
            [random[0].then_some(names), random[1].then_some(days)]
        }
        None => [Some(intercepts(&design, &solution.coefficients)), None],
    };
    let unexplained = solution.rss
        / (design.count() - maximum.counts[0] as f64)
        / (design.total / (design.count() - 1.0));
    Ok(Fit {
        outline: panel.outline.clone(),
        n_obs: design.names * design.days,
        parameters: maximum.parameters(&likelihood, options),
        loglik,
        aic: if method == Method::Ml {
            maximum.aic()
        } else {
            Maximum::find(&likelihood, ar1, Method::Ml)?.aic()
        },
        reml_aic: (method == Method::Reml).then_some(2.0 * (maximum.counts[1] as f64 - loglik)),
        ar1_test: statistic.map(|statistic| Ar1Test {
            statistic,
            p_value: chi_square_tail(statistic, 1.0),
        }),
        name_effects,
        time_effects,
        r2_adj: is_fixed.then_some(1.0 - unexplained),
        nickell_bias: (is_fixed && specification.regressors()[1] && eta.abs() < 1.0)
            .then(|| nickell_bias(eta, design.days as f64)),
        correlation: maximum.dynamics.correlation(&options.horizon),
        observed_acf: design.observed_acf(options.horizon.lags),
        phi_profile: maximum
            .peaks
            .iter()
            .flat_map(|peaks| &peaks.profile)
            .map(|peak| (peak.ratios.phi, peak.loglik))
            .collect(),
        warnings: [
            panel.warnings.clone(),
            maximum.warnings(&likelihood, method),
        ]
        .concat(),
    })
}

/// The points of a normal quantile plot.
pub fn normal_scores(values: &[f64]) -> Vec<(f64, f64)> {
    let scores =
        (0..values.len()).map(|rank| normal::quantile((rank as f64 + 0.5) / values.len() as f64));
    scores.zip(sorted(values.to_vec())).collect()
}
