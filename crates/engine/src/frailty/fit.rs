//! The maximum-likelihood fit, which gathers the estimates, the path and the test.

use std::collections::BTreeMap;

use serde::Serialize;

use super::estimates::estimates;
use super::likelihood::Likelihood;
use super::significance::Bootstrap;
use super::specification::{Point, Specification};
use super::subspace::Optimum;
use super::{
    Check, Estimate, FrailtyTest, Method, Model, ModelOptions, Parameter, Periods, search,
};
use crate::advice::{Message, flag, message, sentences};
use crate::error::require_flag;
use crate::options::{check_count, check_probability};
use crate::{Result, Runner};

/// Each replication is a whole fit, and more would not sharpen a p-value to any purpose.
const MAX_BOOTSTRAP: usize = 100_000;

crate::options! {
    /// The options of [`fit`] and of [`loglik`](super::loglik()).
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

/// The result of [`fit`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The model that was fitted.
    pub model: Model,
    /// The method that was asked for, or else the model's default.
    pub method: Method,
    /// The number of periods, those without exposure included.
    pub n_periods: usize,
    /// Whether the search ended at a peak. If not, there is a warning.
    pub converged: bool,
    /// Whether the dispersion is free and a frailty gains nothing. This is then the fit without
    /// frailty.
    pub at_boundary: bool,
    /// The log-likelihood at the estimates.
    pub loglik: f64,
    /// As in [`Loglik::poisson_constant`](super::Loglik::poisson_constant).
    pub poisson_constant: f64,
    /// Akaike's criterion: twice the number of free parameters, less twice the log-likelihood.
    pub aic: f64,
    /// Each of the model's parameters, the fixed ones included.
    pub estimates: BTreeMap<Parameter, Estimate>,
    /// The fit with constant intensities.
    pub no_frailty: NoFrailty,
    /// Each period's state given all data, at the estimates.
    pub path: Vec<State>,
    /// The test against no frailty. `None` if the dispersion is fixed, or with the thesis's method.
    pub test: Option<FrailtyTest>,
    /// `None` without the `check` option, and for `ar1`, which has no exact method.
    pub check: Option<Check>,
    /// Reasons for caution, as sentences. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
    /// The estimates in the form that a likelihood takes.
    #[serde(skip)]
    pub(super) point: Point,
}

impl Fit {
    /// `[q_up, q_down]`: the intensities per year at a factor of 1. Both may be the one `q`.
    pub fn baselines(&self) -> [f64; 2] {
        [self.point.baselines.up, self.point.baselines.down]
    }
}

/// The fit with constant intensities.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NoFrailty {
    /// `q`, or `q_up` and `q_down`, per year. Each is its events over their exposure, unless it is
    /// fixed.
    #[serde(flatten)]
    pub baselines: BTreeMap<Parameter, f64>,
    /// The log-likelihood at these baselines.
    pub loglik: f64,
}

impl NoFrailty {
    fn new(specification: &Specification, optimum: &Optimum) -> Self {
        let baselines = specification
            .parameters()
            .filter(|parameter| parameter.is_baseline())
            .map(|baseline| (baseline, optimum.point.get(baseline)))
            .collect();
        Self {
            baselines,
            loglik: optimum.loglik,
        }
    }
}

/// One period's hidden state, given all data.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct State {
    /// The period's label.
    pub period: String,
    /// The state `x`: its mode in the autoregressive models, its mean in the others, and the
    /// expansion point with the thesis's method.
    pub state: f64,
    /// The state's standard deviation, which in the autoregressive models comes from the curvature
    /// at the mode. `None` with the thesis's method.
    pub sd: Option<f64>,
    /// The multiple of their baseline at which upgrades come in this state. `None` for one stream.
    pub up_factor: Option<f64>,
    /// The same for downgrades, or for the events of one stream.
    pub down_factor: f64,
}

/// Estimates the free parameters by maximising the log-likelihood of [the module](super#model).
///
/// The covariance of the estimates is the inverse of the observed information. If the dispersion is
/// free and the best frailty adds less than 1e-6 to the log-likelihood, the result is the fit
/// without frailty and `at_boundary` is set: that is an answer, not a failure. The runner computes
/// the bootstrap, if one is asked for.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) if an option is out of range or foreign to the model, if a
///   bootstrap is asked for on periods cut at events, or if the thesis's `ar1` likelihood is not
///   given `sigma2` and `rho`.
/// - [`Error::Data`](crate::Error::Data) if there are no events, or none for a free baseline, if a
///   frailty is to be estimated from fewer than 3 periods with exposure, or if the likelihood is
///   undefined at the fixed parameters.
/// - The runner's error, if it gives up.
///
/// # Examples
/// Twenty defaults in 100 years at risk, year after year, leave nothing for a cycle to explain.
///
/// ```
/// use notch::Serial;
/// use notch::frailty::{FitOptions, Model, ModelOptions, Parameter, Period, Periods, fit};
///
/// let mut rows = Vec::new();
/// for year in 1..=5 {
///     let mut period = Period::default();
///     period.period = year.to_string();
///     period.width = 1.0;
///     period.down = 20;
///     period.down_exposure = 100.0;
///     rows.push((year, period));
/// }
/// let periods = Periods::from_rows(rows, true)?;
/// let options = FitOptions::default().model(ModelOptions::default().model(Model::Gamma));
///
/// let result = fit(&periods, &options, &Serial)?;
/// assert!(result.at_boundary);
/// // The count is then Poisson: q = 100 / 500, with the standard error q / √100.
/// let baseline = result.estimates[&Parameter::Q];
/// assert_eq!(baseline.estimate, Some(0.2));
/// assert_eq!(baseline.se, Some(0.02));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn fit(periods: &Periods, options: &FitOptions, runner: &dyn Runner) -> Result<Fit> {
    check_options(options, periods)?;
    let specification = Specification::new(&options.model, periods.is_one_stream)?;
    let Specification { model, method, .. } = specification;
    let mut likelihood = Likelihood::new(periods, model, method);
    let best = search::estimate(&specification, &mut likelihood)?;
    let no_frailty = search::without_frailty(&specification, &mut likelihood);

    let mut warnings = specification.warnings(periods);
    if !best.converged {
        warnings.push(message!(
            "The fit did not converge, so the estimates may not be a maximum."
        ));
    }
    let test = test(
        &specification,
        periods,
        &best,
        &no_frailty,
        options,
        runner,
        &mut warnings,
    )?;
    let estimates = estimates(
        &specification,
        &mut likelihood,
        &best,
        options.level,
        &mut warnings,
    );
    let Optimum { point, loglik, .. } = best;
    let check = if options.check {
        Check::new(periods, model, &point, Some(loglik), &mut warnings)
    } else {
        None
    };
    Ok(Fit {
        model,
        method,
        n_periods: periods.periods.len(),
        converged: best.converged,
        at_boundary: best.at_boundary,
        loglik,
        poisson_constant: likelihood.poisson_constant(),
        aic: 2.0 * (specification.free().len() as f64 - loglik),
        estimates,
        no_frailty: NoFrailty::new(&specification, &no_frailty),
        path: path(model, &mut likelihood, &point),
        test,
        check,
        warnings: sentences(&warnings),
        messages: warnings,
        point,
    })
}

fn check_options(options: &FitOptions, periods: &Periods) -> Result<()> {
    check_probability("level", options.level)?;
    if let Some(reps) = options.bootstrap {
        require_flag!(
            !periods.is_cut_at_events,
            "{} needs calendar periods, not {}",
            flag("bootstrap")
                .called("the bootstrap")
                .take_back()
                .button("Do without the bootstrap"),
            flag("period")
                .showing("event")
                .called("those from move to move")
                .set_to("year")
                .button("Use years")
        );
        check_count("bootstrap", reps, 1, MAX_BOOTSTRAP)?;
    }
    Ok(())
}

/// The test against no frailty if there is one, with its bootstrap if the options ask for it.
fn test(
    specification: &Specification,
    periods: &Periods,
    best: &Optimum,
    no_frailty: &Optimum,
    options: &FitOptions,
    runner: &dyn Runner,
    warnings: &mut Vec<Message>,
) -> Result<Option<FrailtyTest>> {
    let Some(mut test) = FrailtyTest::new(specification, best, no_frailty) else {
        return Ok(None);
    };
    if let Some(reps) = options.bootstrap {
        let bootstrap = Bootstrap {
            specification,
            periods,
            baselines: no_frailty.point.baselines,
            reps,
            seed: options.seed,
        };
        let draws = bootstrap.draw(runner)?;
        test.p_bootstrap = draws.p_value(test.statistic);
        test.failed = Some(draws.failed);
        warnings.extend(draws.warning());
    }
    Ok(Some(test))
}

/// The states at a point, each with its label and its factors.
fn path(model: Model, likelihood: &mut Likelihood<'_>, point: &Point) -> Vec<State> {
    let periods = likelihood.periods;
    let estimates = likelihood.path(point).unwrap_or_default();
    let mut path = Vec::with_capacity(estimates.len());
    for (period, estimate) in periods.periods().iter().zip(estimates) {
        let [up_factor, down_factor] = model.factors(estimate.state);
        path.push(State {
            period: period.period.clone(),
            state: estimate.state,
            sd: estimate.sd,
            up_factor: (!periods.is_one_stream).then_some(up_factor),
            down_factor,
        });
    }
    path
}
