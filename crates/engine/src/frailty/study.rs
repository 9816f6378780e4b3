//! The study of the estimators on simulated portfolios, after chapter 4 of the thesis.

use std::collections::BTreeMap;

use serde::Serialize;

use super::likelihood::Likelihood;
use super::simulation::Simulator;
use super::specification::Specification;
use super::{FrailtyTest, Parameter, Periods, SimulationOptions, search};
use crate::advice::{advise, flag, message};
use crate::error::require_flag;
use crate::numerics::sample::{mean, quantile, sorted, standard_deviation};
use crate::options::{FlagValue, check_count, parse_flag};
use crate::random::{Random, stream};
use crate::runner::{existing, replicate};
use crate::{Result, Runner};

/// Each replication is a whole fit, and more would not sharpen a mean to any purpose.
const MAX_REPS: usize = 100_000;
/// The test rejects at a smaller p-value.
const SIGNIFICANCE: f64 = 0.05;

crate::options! {
    /// The options of [`study`].
    pub struct StudyOptions {
        use simulation: SimulationOptions;
        /// Number of portfolios
        reps: usize = 1000,
        /// The parameters to estimate, or none; by default all. The others are held at their true
        /// values
        estimate: Vec<String> = Vec::new(),
    }
}

/// The result of [`study`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Study {
    /// The number of portfolios that were asked for.
    pub reps: usize,
    /// The number of portfolios that are left out of the estimates, because they could not be
    /// drawn or fitted, or their fit did not converge. 0 if nothing is estimated.
    pub failed: usize,
    /// All events over all exposure, per year. This estimate of `q` ignores the frailty.
    pub naive: Tally,
    /// Each estimated parameter. A fit on the boundary gives no value of `alpha` or `rho`.
    pub estimates: BTreeMap<Parameter, Tally>,
    /// The fraction of the fits that ended on the boundary, without frailty. `None` without fits.
    pub boundary_share: Option<f64>,
    /// The fraction of the fits whose test finds a frailty at the level of 5 %. `None` without
    /// tests.
    pub rejection_rate: Option<f64>,
}

/// One estimator's values over the portfolios, in the unit of its parameter.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// The value that was simulated, under the key `true`. `None` for the naive estimator.
    #[serde(rename = "true", skip_serializing_if = "Option::is_none")]
    pub truth: Option<f64>,
    /// The mean, or `None` without values.
    pub mean: Option<f64>,
    /// The standard deviation with the divisor `n - 1`, or `None` with fewer than two values.
    pub sd: Option<f64>,
    /// The median, or `None` without values.
    pub median: Option<f64>,
    /// The values, rising. Serde skips them.
    #[serde(skip)]
    pub values: Vec<f64>,
}

impl Tally {
    fn new(truth: Option<f64>, values: impl Iterator<Item = f64>) -> Self {
        let values = sorted(values.collect());
        Self {
            truth,
            mean: mean(&values),
            sd: standard_deviation(&values),
            median: (!values.is_empty()).then(|| quantile(&values, 0.5)),
            values,
        }
    }
}

/// Draws many portfolios as [`simulate`](super::simulate) does, and estimates the parameters of
/// each as [`fit`](super::fit()) does, on the periods in which its states were constant.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) if one of the model's parameters is not given, if an
///   option is out of range, if `estimate` names something that the model lacks, or if the thesis's
///   `ar1` likelihood is to estimate `sigma2` or `rho`.
/// - The runner's error, if it gives up.
///
/// # Examples
/// Without frailty, the estimate of `q` is the naive one.
///
/// ```
/// use notch::Serial;
/// use notch::frailty::{ModelOptions, Parameter, SimulationOptions, StudyOptions, study};
///
/// let model = ModelOptions::default().q(0.4).sigma(0.0).rho(0.0);
/// let simulation = SimulationOptions::default().model(model);
/// let options = StudyOptions::default().simulation(simulation).reps(20).estimate(["q"]);
///
/// let result = study(&options, &Serial)?;
/// let mean = result.estimates[&Parameter::Q].mean.unwrap();
/// assert!((mean - result.naive.mean.unwrap()).abs() < 1e-6);
/// assert!((mean - 0.4).abs() < 0.02);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn study(options: &StudyOptions, runner: &dyn Runner) -> Result<Study> {
    check_count("reps", options.reps, 1, MAX_REPS)?;
    let simulator = Simulator::new(&options.simulation)?;
    let specification = with_estimated(simulator.specification.clone(), &options.estimate)?;
    let outputs = replicate(runner, options.reps, |index| {
        let mut random = stream(options.simulation.seed, index);
        Replication::new(&simulator, &specification, &mut random).to_output()
    })?;

    let replications: Vec<Replication> = outputs
        .iter()
        .filter_map(|output| Replication::from_output(output))
        .collect();
    let fits: Vec<&FitSummary> = replications
        .iter()
        .filter_map(|replication| replication.fit.as_ref())
        .collect();
    let naive_rates = replications
        .iter()
        .filter_map(|replication| replication.naive_rate);
    let mut estimates = BTreeMap::new();
    for (position, parameter) in specification.free().into_iter().enumerate() {
        let truth = simulator.truth.get(parameter);
        let values = fits.iter().filter_map(|fit| *fit.estimates.get(position)?);
        estimates.insert(parameter, Tally::new(Some(truth), values));
    }
    let failed = if estimates.is_empty() {
        0
    } else {
        replications.len() - fits.len()
    };
    Ok(Study {
        reps: options.reps,
        failed,
        naive: Tally::new(None, naive_rates),
        estimates,
        boundary_share: share(fits.iter().map(|fit| fit.at_boundary)),
        rejection_rate: share(fits.iter().filter_map(|fit| fit.rejects)),
    })
}

/// The true model with the named parameters set free, or all of them if the list is empty.
fn with_estimated(mut specification: Specification, names: &[String]) -> Result<Specification> {
    let all: Vec<Parameter> = specification.parameters().collect();
    let mut named: Vec<Parameter> = Vec::new();
    for name in names.iter().filter(|name| *name != "none") {
        named.push(parse_flag("estimate", &name.replace('-', "_"))?);
    }
    require_flag!(
        named.iter().all(|parameter| all.contains(parameter)),
        "{} must list some of {}, or none",
        flag("estimate"),
        all.show()
    );
    let estimated = if names.is_empty() { all } else { named };
    for parameter in estimated {
        specification.release(parameter);
    }
    require_flag!(
        specification.has_maximum(),
        message!(
            "the thesis's ar1 likelihood has no maximum in sigma2 and rho; use {}",
            advise("estimate", "q").button("Estimate q only")
        )
        .reworded(
            "the thesis's AR(1) likelihood has no maximum in sigma2 and rho, so only q can be \
             estimated"
        )
    );
    Ok(specification)
}

/// The fraction of answers that are yes, or `None` without any.
fn share(answers: impl Iterator<Item = bool>) -> Option<f64> {
    let indicators: Vec<f64> = answers.map(f64::from).collect();
    mean(&indicators)
}

/// What one portfolio adds to a study.
struct Replication {
    /// All events over all exposure, equation (2.3) of the thesis. `None` if the portfolio could
    /// not be drawn.
    naive_rate: Option<f64>,
    /// `None` if there is no converged fit.
    fit: Option<FitSummary>,
}

/// What a study keeps of a fit.
struct FitSummary {
    at_boundary: bool,
    /// Whether the test finds a frailty, if there is a test.
    rejects: Option<bool>,
    /// In the order of the free parameters. `None` for one without a value on the boundary.
    estimates: Vec<Option<f64>>,
}

impl Replication {
    fn new(simulator: &Simulator<'_>, specification: &Specification, random: &mut Random) -> Self {
        let Ok(portfolio) = simulator.run(random, |_, _| ()) else {
            return Self {
                naive_rate: None,
                fit: None,
            };
        };
        let events = (portfolio.up + portfolio.down) as f64;
        Self {
            naive_rate: Some(events / (portfolio.up_exposure + portfolio.down_exposure)),
            fit: FitSummary::new(specification, &portfolio.periods),
        }
    }

    /// The form in which a runner carries it: the naive rate and, if there is a fit, its fields in
    /// their order. NaN stands for `None`, and 1 for true.
    fn to_output(&self) -> Vec<f64> {
        let mut values = vec![self.naive_rate];
        if let Some(fit) = &self.fit {
            values.push(Some(f64::from(fit.at_boundary)));
            values.push(fit.rejects.map(f64::from));
            values.extend(&fit.estimates);
        }
        values
            .into_iter()
            .map(|value| value.unwrap_or(f64::NAN))
            .collect()
    }

    /// `None` for the empty output of a replication that is not yet computed.
    fn from_output(output: &[f64]) -> Option<Self> {
        let (naive_rate, rest) = output.split_first()?;
        let fit = match rest {
            [at_boundary, rejects, estimates @ ..] => Some(FitSummary {
                at_boundary: *at_boundary == 1.0,
                rejects: existing(*rejects).map(|rejects| rejects == 1.0),
                estimates: estimates.iter().copied().map(existing).collect(),
            }),
            _ => None,
        };
        Some(Self {
            naive_rate: existing(*naive_rate),
            fit,
        })
    }
}

impl FitSummary {
    /// Fits the periods. `None` if that fails or does not converge.
    fn new(specification: &Specification, periods: &Periods) -> Option<Self> {
        let mut likelihood = Likelihood::new(periods, specification.model, specification.method);
        let best = search::estimate(specification, &mut likelihood).ok()?;
        if !best.converged {
            return None;
        }
        let no_frailty = search::without_frailty(specification, &mut likelihood);
        let test = FrailtyTest::new(specification, &best, &no_frailty);
        let estimate = |parameter: Parameter| match parameter {
            Parameter::Rho | Parameter::Alpha if best.at_boundary => None,
            _ => Some(best.point.get(parameter)),
        };
        Some(Self {
            at_boundary: best.at_boundary,
            rejects: test.map(|test| test.p_value < SIGNIFICANCE),
            estimates: specification.free().into_iter().map(estimate).collect(),
        })
    }
}
