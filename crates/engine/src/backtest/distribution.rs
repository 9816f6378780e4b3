//! The moments and quantiles of the default rate. [`distribution()`] states the formulas, in the
//! symbols of the [module](super).
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, chapter 2.

use serde::Serialize;

use super::carried::carried;
use super::case::Tally;
use super::rows::{Rows, SameLaw};
use super::{Backtest, BacktestOptions, Counts, Model};
use crate::{Result, Runner, Serial};

/// The law of one grade's default rate, if the forecast is right.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The mean rate, which is the PD, as a fraction.
    pub mean: f64,
    /// The variance of the rate as a fraction.
    pub variance: f64,
    /// The correlation of two obligors' default indicators.
    pub default_correlation: f64,
    /// For each rate of the option `at`, the probability of at most that rate. CreditRisk+ has mass
    /// above the rate 1, so there it stays below 1.
    pub cdf: Vec<f64>,
    /// For each level of the option `quantiles`, the least rate at which the distribution function
    /// reaches it, as a fraction of at most 1.
    pub quantiles: Vec<f64>,
}

carried!(Distribution {
    mean,
    variance,
    default_correlation,
    cdf,
    quantiles
});

/// The law of the default rate of each grade in each period (chapter 2).
///
/// In the symbols of the [module](super), let `v` be the covariance of two obligors' default
/// indicators: the variance of `g(Z)`, or `π²/a` in CreditRisk+ with the shape `a`. The default
/// correlation is `v / (π (1 - π))`, and the rate has the variance
///
/// ```text
/// asymptotic         v
/// exact, binomial    (π (1 - π) + (n - 1) v) / n
/// CreditRisk+        π/n + v
/// ```
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) or [`Error::Data`](crate::Error::Data) for what [`Counts`],
/// [`ModelOptions`](super::ModelOptions) and [`BacktestOptions`] rule out.
///
/// # Examples
/// Two independent obligors with a PD of 0.1 both survive with the probability 0.81.
///
/// ```
/// use notch::backtest::{BacktestOptions, Counts, GradeOptions, Model, ModelOptions, distribution};
///
/// let counts = Counts::from_flags(&GradeOptions::default().pd(0.1).obligors(2))?;
/// let binomial = ModelOptions::default().model(Model::Binomial);
/// let result = distribution(&counts, &BacktestOptions::default().model(binomial).at([0.0]))?;
///
/// let outcome = &result.rows[0].outcome;
/// assert!((outcome.cdf[0] - 0.81).abs() < 1e-12);
/// assert!((outcome.variance - 0.1 * 0.9 / 2.0).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn distribution(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Distribution>> {
    distribution_with(counts, options, &Serial)
}

/// As [`distribution()`], but leaves the rows to a runner.
#[doc(hidden)]
pub fn distribution_with(
    counts: &Counts,
    options: &BacktestOptions,
    runner: &dyn Runner,
) -> Result<Backtest<Distribution>> {
    let rows = Rows::new(counts, options, |_| Ok(()))?;
    let distributions = rows.analyse(runner, |group| {
        vec![distribution_of(group, options); group.cases.len()]
    })?;
    Ok(rows.with_outcomes(distributions))
}

/// No observation plays a part, so the first case stands for all.
fn distribution_of(group: &SameLaw<'_>, options: &BacktestOptions) -> Distribution {
    let case = group.cases[0];
    let Tally { obligors, pd, .. } = case.tally();
    let covariance = match case.shape {
        Some(shape) => pd * pd / shape,
        None => {
            let model = case.one_factor();
            model.default_covariance(model)
        }
    };
    let indicator_variance = pd * (1.0 - pd);
    let variance = match case.model {
        Model::Asymptotic => covariance,
        Model::Exact | Model::Binomial => {
            (indicator_variance + (obligors - 1.0) * covariance) / obligors
        }
        Model::CreditRiskPlus => pd / obligors + covariance,
    };
    let law = &group.law;
    Distribution {
        mean: pd,
        variance,
        default_correlation: covariance / indicator_variance,
        cdf: options.at.iter().map(|&rate| law.rate_cdf(rate)).collect(),
        quantiles: options
            .quantiles
            .iter()
            .map(|&level| law.rate_quantile(level))
            .collect(),
    }
}
