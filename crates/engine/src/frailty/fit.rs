//! The likelihood at a point, and the fit with its errors, path and test.

use std::collections::BTreeMap;

use serde::Serialize;

use super::estimation::Optimum;
use super::likelihood::Likelihood;
use super::model::{Point, Specification};
use super::{Method, Model, ModelOptions, Parameter, Periods};
use crate::error::require_flag;
use crate::numerics::normal;
use crate::numerics::sample::monte_carlo_p_value;
use crate::numerics::special::chi_square_tail;
use crate::options::{check_count, check_probability};
use crate::random::{Draw, stream};
use crate::runner::{collected, replicate};
use crate::{Result, Runner};

crate::options! {
    pub struct FitOptions {
        use model: ModelOptions;
        /// Confidence level of the intervals
        level: f64 = 0.95,
        /// Also give the exact log-likelihood at the same parameters
        check: bool = false,
        /// Calibrate the test with this many simulated tables
        bootstrap: Option<usize> = None,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loglik {
    pub loglik: Option<f64>,
    pub poisson_constant: f64,
    pub check: Option<Check>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    pub exact: Option<f64>,
    /// The method's log-likelihood less the exact one.
    pub error: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    pub model: Model,
    pub method: Method,
    pub n_periods: usize,
    pub converged: bool,
    /// Whether no frailty fits as well as any.
    pub at_boundary: bool,
    pub loglik: f64,
    pub poisson_constant: f64,
    pub aic: f64,
    pub estimates: BTreeMap<Parameter, Estimate>,
    pub no_frailty: NoFrailty,
    pub path: Vec<State>,
    pub test: Option<FrailtyTest>,
    pub check: Option<Check>,
    #[serde(skip)]
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) point: Point,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    pub estimate: Option<f64>,
    pub se: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub fixed: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NoFrailty {
    #[serde(flatten)]
    pub baselines: BTreeMap<Parameter, f64>,
    pub loglik: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct State {
    pub period: String,
    pub state: f64,
    pub sd: Option<f64>,
    pub up_factor: Option<f64>,
    pub down_factor: f64,
}

/// Against no frailty.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FrailtyTest {
    pub statistic: f64,
    pub p_value: f64,
    pub reference: &'static str,
    pub p_bootstrap: Option<f64>,
}

impl Fit {
    /// The intensities of upgrades and of downgrades at a factor of 1.
    pub fn baselines(&self) -> [f64; 2] {
        self.point.q
    }
}

impl Specification {
    pub(super) fn cautions(&self, periods: &Periods) -> Vec<String> {
        let caution = match self.method {
            Method::Thesis => Some(
                "The thesis's approximation ignores the events when it expands, so its estimates are biased.",
            ),
            Method::Laplace if periods.by_event => Some(
                "With about one event a period, Laplace's approximation is poor. Use longer periods.",
            ),
            _ => None,
        };
        periods
            .warnings()
            .iter()
            .cloned()
            .chain(caution.map(String::from))
            .collect()
    }

    fn check(
        &self,
        periods: &Periods,
        point: &Point,
        value: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Option<Check> {
        (self.model != Model::Ar1).then(|| {
            let exact = Likelihood::new(periods, self.model, Method::Exact).at(point);
            let error = value.zip(exact).map(|(value, exact)| value - exact);
            warnings.extend(error.filter(|error| error.abs() > 0.5).map(|error| {
                format!(
                    "The approximation is off by {error:.2} in log-likelihood. Use --method exact."
                )
            }));
            Check { exact, error }
        })
    }

    /// The null lies on the boundary, and a free rho is not identified under it. Hence the mixtures.
    pub(super) fn test(&self, best: &Optimum, calm: &Optimum) -> Option<FrailtyTest> {
        (self.method != Method::Thesis && self.is_free(self.model.dispersion())).then(|| {
            let (statistic, has_rho) = (
                2.0 * (best.value - calm.value),
                self.is_free(Parameter::Rho),
            );
            let tails = chi_square_tail(statistic, 1.0)
                + if has_rho {
                    chi_square_tail(statistic, 2.0)
                } else {
                    0.0
                };
            FrailtyTest {
                statistic,
                p_value: if best.at_boundary { 1.0 } else { tails / 2.0 },
                reference: if has_rho { "chi1-chi2" } else { "chi0-chi1" },
                p_bootstrap: None,
            }
        })
    }

    /// The statistic of a table drawn without frailty.
    fn redraw(&self, periods: &Periods, q: [f64; 2], seed: u64, index: usize) -> f64 {
        let (mut random, mut drawn) = (
            stream(seed, index),
            Periods {
                grades: None,
                ..periods.clone()
            },
        );
        for own in &mut drawn.periods {
            (own.up, own.down) = (
                random.poisson(q[0] * own.up_exposure),
                random.poisson(q[1] * own.down_exposure),
            );
        }
        let mut likelihood = Likelihood::new(&drawn, self.model, self.method);
        self.estimate(&mut likelihood).map_or(0.0, |best| {
            2.0 * (best.value - self.calm(&mut likelihood).value)
        })
    }

    fn estimates(
        &self,
        likelihood: &mut Likelihood<'_>,
        best: &Optimum,
        level: f64,
        warnings: &mut Vec<String>,
    ) -> BTreeMap<Parameter, Estimate> {
        let mut inner = self.free();
        let is_calm = best.at_boundary || best.point.dispersion == 0.0;
        inner.retain(|own| !is_calm || own.is_baseline());
        if inner.contains(&Parameter::Rho) && best.point.rho.abs() >= self.rho_limit() {
            inner.pop();
            warnings.push(
                "rho lies at its limit, so it has no standard error, and the others hold it there."
                    .to_owned(),
            );
        }
        let [[up, _], [down, _]] = likelihood.totals;
        let poisson =
            |&own: &Parameter| best.point.get(own) / [up + down, up, down][own as usize].sqrt();
        let errors = if is_calm {
            Some(inner.iter().map(poisson).collect())
        } else {
            self.standard_errors(likelihood, best, &inner)
        };
        if errors.is_none() {
            warnings.push(
                "The likelihood is not curved in every direction at its maximum, so there are no standard errors."
                    .to_owned(),
            );
        }
        let estimate = |&(parameter, given): &(Parameter, Option<f64>)| {
            let value = Some(best.point.get(parameter)).filter(|value| {
                value.is_finite() && !(is_calm && parameter == Parameter::Rho && given.is_none())
            });
            let se = errors
                .as_ref()
                .zip(inner.iter().position(|&own| own == parameter))
                .map(|(errors, position)| errors[position]);
            let [lower, upper] = interval(parameter, value, se, normal::two_sided(level));
            (
                parameter,
                Estimate {
                    estimate: value,
                    se,
                    lower,
                    upper,
                    fixed: given.is_some(),
                },
            )
        };
        self.parameters.iter().map(estimate).collect()
    }
}

/// Symmetric on the scale of ln or atanh.
pub(super) fn interval(
    parameter: Parameter,
    value: Option<f64>,
    se: Option<f64>,
    z: f64,
) -> [Option<f64>; 2] {
    [-z, z].map(|z| {
        let (value, se) = value.zip(se)?;
        Some(if parameter == Parameter::Rho {
            (value.atanh() + z * se / (1.0 - value * value)).tanh()
        } else {
            value * (z * se / value).exp()
        })
        .filter(|limit| limit.is_finite())
    })
}

/// Needs every parameter.
pub fn loglik(periods: &Periods, options: &FitOptions) -> Result<Loglik> {
    let specification = Specification::new(&options.model, periods.is_one_stream)?;
    let (point, mut warnings) = (specification.complete()?, specification.cautions(periods));
    let mut likelihood = Likelihood::new(periods, specification.model, specification.method);
    let loglik = likelihood.at(&point);
    warnings.extend(loglik.is_none().then(|| {
        "The likelihood is undefined here: the parameters imply a negative intensity or an overflow.".to_owned()
    }));
    let check = options
        .check
        .then(|| specification.check(periods, &point, loglik, &mut warnings))
        .flatten();
    Ok(Loglik {
        loglik,
        poisson_constant: likelihood.poisson_constant(),
        check,
        warnings,
    })
}

pub fn fit(periods: &Periods, options: &FitOptions, runner: &dyn Runner) -> Result<Fit> {
    check_probability("level", options.level)?;
    require_flag!(
        options.bootstrap.is_none() || !periods.by_event,
        "--bootstrap needs calendar periods, not --period event"
    );
    options
        .bootstrap
        .map(|reps| check_count("bootstrap", reps, 1, 100_000))
        .transpose()?;
    let specification = Specification::new(&options.model, periods.is_one_stream)?;
    let (model, method) = (specification.model, specification.method);
    let mut likelihood = Likelihood::new(periods, model, method);
    let (best, calm) = (
        specification.estimate(&mut likelihood)?,
        specification.calm(&mut likelihood),
    );
    let mut warnings = specification.cautions(periods);
    warnings
        .extend((!best.converged).then(|| {
            "The fit did not converge, so the estimates may not be a maximum.".to_owned()
        }));

    let mut test = specification.test(&best, &calm);
    if let (Some(test), Some(reps)) = (&mut test, options.bootstrap) {
        let outputs = replicate(runner, reps, |index| {
            vec![specification.redraw(periods, calm.point.q, options.seed, index)]
        })?;
        test.p_bootstrap = Some(monte_carlo_p_value(test.statistic, &collected(&outputs, 0)));
    }
    let state = |(own, (state, sd)): (&super::Period, (f64, Option<f64>))| {
        let [up, down_factor] = model.factors(state);
        State {
            period: own.period.clone(),
            state,
            sd,
            up_factor: (!periods.is_one_stream).then_some(up),
            down_factor,
        }
    };
    let baselines = specification
        .parameters
        .iter()
        .filter(|own| own.0.is_baseline())
        .map(|own| (own.0, calm.point.get(own.0)))
        .collect();
    Ok(Fit {
        model,
        method,
        n_periods: periods.periods.len(),
        converged: best.converged,
        at_boundary: best.at_boundary,
        loglik: best.value,
        poisson_constant: likelihood.poisson_constant(),
        aic: 2.0 * (specification.free().len() as f64 - best.value),
        estimates: specification.estimates(&mut likelihood, &best, options.level, &mut warnings),
        no_frailty: NoFrailty {
            baselines,
            loglik: calm.value,
        },
        path: periods
            .periods
            .iter()
            .zip(likelihood.path(&best.point).unwrap_or_default())
            .map(state)
            .collect(),
        test,
        check: options
            .check
            .then(|| specification.check(periods, &best.point, Some(best.value), &mut warnings))
            .flatten(),
        warnings,
        point: best.point,
    })
}
