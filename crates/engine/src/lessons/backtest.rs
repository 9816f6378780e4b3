//! Why correlated defaults break the binomial test, and what the lights' two errors are.

use std::ops::RangeBounds;

use serde::Serialize;

use super::check_within;
use crate::Result;
use crate::backtest::{
    self, Backtest, BacktestOptions, Case, Correlation, CorrelationOptions, Count, Counts,
    DefaultsOptions, Model, ModelOptions, Portrait, PowerPoint, Row, Test,
};
use crate::options::check_count;

/// Enough simulated years to show an error of 1 %.
const YEARS: usize = 200;

crate::options! {
    /// The options of [`clustering`].
    pub struct ClusteringOptions {
        /// Asset correlation
        rho: f64 = 0.12,
        /// Number of obligors
        obligors: usize = 1000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// Two tests of a right PD. The pairs are for the binomial test and the exact one, both at 1 %.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Clustering {
    /// The PD, which is both forecast and true.
    pub pd: f64,
    /// The highest default rate that is accepted.
    pub limits: [f64; 2],
    /// The probability of rejecting the PD.
    pub true_size: [f64; 2],
    /// The share of simulated years in which it is rejected.
    pub rejected: [f64; 2],
    /// The law of the default rate that the test assumes.
    #[serde(skip)]
    pub portraits: [Portrait; 2],
    /// The number of defaults in each simulated year.
    #[serde(skip)]
    pub defaults: Vec<usize>,
}

/// Draws years of correlated defaults, and tests their true PD with and without the correlation.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range.
pub fn clustering(options: &ClusteringOptions) -> Result<Clustering> {
    const PD: f64 = 0.02;
    check_within("rho", options.rho, 0.0, 0.6)?;
    let defaults = draw_defaults(PD, options.obligors, options.rho, options.seed)?;
    let counts = one_grade(PD, options.obligors);
    let independent = BacktestOptions::default().model(one_factor(0.0));
    let correlated = BacktestOptions::default().model(one_factor(options.rho));
    let binomial = only_row(backtest::test(&counts, &independent)?);
    let exact = only_row(backtest::test(&counts, &correlated)?);

    let limits = [binomial.outcome.accept_to, exact.outcome.accept_to];
    let at_limits = correlated.at(limits).quantiles(Vec::new());
    let true_law = only_row(backtest::distribution(&counts, &at_limits)?).outcome;
    let share_rejected = |test: &Test| {
        let most_accepted = test.accept_max_defaults.unwrap_or(0);
        share_of_years(&defaults, most_accepted + 1..)
    };
    let portrait = |case: &Case| backtest::portrait(case, 0.0, exact.outcome.accept_to);
    Ok(Clustering {
        pd: PD,
        limits,
        true_size: std::array::from_fn(|limit| 1.0 - true_law.cdf[limit]),
        rejected: [
            share_rejected(&binomial.outcome),
            share_rejected(&exact.outcome),
        ],
        portraits: [portrait(&binomial.case), portrait(&exact.case)],
        defaults,
    })
}

crate::options! {
    /// The options of [`lights`].
    pub struct LightsOptions {
        /// The true PD; the forecast is 1 %
        true_pd: f64 = 0.02,
        /// Size of the test behind red
        alpha: f64 = 0.01,
        /// Number of obligors
        obligors: usize = 1000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The lights of a forecast that may be wrong. The triples are for green, yellow and red.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lights {
    /// The forecast and its model.
    pub forecast: Case,
    /// Green rules out a PD that is higher by this much.
    pub margin: f64,
    /// The probability of each light at the true PD.
    pub probabilities: [f64; 3],
    /// The share of simulated years with each light.
    pub simulated: [f64; 3],
    /// The probabilities of red if the forecast is right, and of green if it is too low by the
    /// margin.
    pub errors: [f64; 2],
    /// The probabilities of the lights over a wide range of true PDs.
    #[serde(skip)]
    pub curve: Vec<PowerPoint>,
    /// The number of defaults in each simulated year.
    #[serde(skip)]
    pub defaults: Vec<usize>,
}

/// Draws years of defaults at a true PD, and gives each the light of a forecast of 1 %.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range.
pub fn lights(options: &LightsOptions) -> Result<Lights> {
    const FORECAST: f64 = 0.01;
    const MARGIN: f64 = 0.02;
    /// Low enough for all three lights to occur.
    const RHO: f64 = 0.04;
    check_within("true-pd", options.true_pd, 0.001, 0.2)?;
    let defaults = draw_defaults(options.true_pd, options.obligors, RHO, options.seed)?;
    let counts = one_grade(FORECAST, options.obligors);
    let rules = BacktestOptions::default()
        .model(one_factor(RHO))
        .alpha(options.alpha)
        .margin(MARGIN);

    let true_pds = [options.true_pd, FORECAST, FORECAST + MARGIN];
    let [at_truth, if_right, if_too_low] = lights_at(true_pds, &counts, &rules)?;
    let zones = only_row(backtest::zones(&counts, &rules)?);
    let yellow_from = zones.outcome.yellow_from_defaults.unwrap_or(0);
    let red_from = zones.outcome.red_from_defaults.unwrap_or(0);
    Ok(Lights {
        forecast: zones.case,
        margin: MARGIN,
        probabilities: [at_truth.green, at_truth.yellow, at_truth.red],
        simulated: [
            share_of_years(&defaults, ..yellow_from),
            share_of_years(&defaults, yellow_from..red_from),
            share_of_years(&defaults, red_from..),
        ],
        errors: [if_right.red, if_too_low.green],
        curve: only_row(backtest::power(&counts, &rules)?).outcome.curve,
        defaults,
    })
}

/// The probabilities of the lights at each true PD.
fn lights_at<const N: usize>(
    true_pds: [f64; N],
    counts: &Counts,
    rules: &BacktestOptions,
) -> Result<[PowerPoint; N]> {
    let power = backtest::power(counts, &rules.clone().at(true_pds))?;
    let curve = only_row(power).outcome.curve;
    Ok(std::array::from_fn(|position| curve[position]))
}

fn one_factor(rho: f64) -> ModelOptions {
    let correlation = CorrelationOptions::default().rho(Correlation::Given(rho));
    ModelOptions::default()
        .model(Model::Exact)
        .correlation(correlation)
}

/// A forecast without an observation.
fn one_grade(pd: f64, obligors: usize) -> Counts {
    Counts::new(vec![Count {
        pd: Some(pd),
        obligors: Some(obligors),
        ..Count::default()
    }])
}

/// Of a backtest of [`one_grade`].
fn only_row<T>(mut result: Backtest<T>) -> Row<T> {
    result.rows.remove(0)
}

/// The number of defaults in each year.
fn draw_defaults(pd: f64, obligors: usize, rho: f64, seed: u64) -> Result<Vec<usize>> {
    check_count("obligors", obligors, 10, 100_000)?;
    let options = DefaultsOptions::default()
        .model(one_factor(rho))
        .pd([pd])
        .obligors([obligors])
        .periods(YEARS)
        .seed(seed);
    let mut simulated = backtest::simulate_defaults(&options)?;
    Ok(simulated.grades.remove(0).defaults)
}

/// The share of years whose number of defaults lies in the range.
fn share_of_years(defaults: &[usize], range: impl RangeBounds<usize>) -> f64 {
    let years = defaults
        .iter()
        .filter(|&count| range.contains(count))
        .count();
    years as f64 / defaults.len() as f64
}
