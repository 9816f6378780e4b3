//! Why correlated defaults break the binomial test, and what the lights' two errors are.

use serde::Serialize;

use super::check_within;
use crate::Result;
use crate::backtest::{
    self, BacktestOptions, Case, Correlation, CorrelationOptions, Count, Counts, DefaultsOptions,
    Model, ModelOptions, Portrait, PowerPoint, SimulatedDefaults,
};
use crate::options::check_count;

const YEARS: usize = 200;

fn one_factor(rho: f64) -> BacktestOptions {
    let correlation = CorrelationOptions {
        rho: Some(Correlation::Given(rho)),
        ..CorrelationOptions::default()
    };
    BacktestOptions {
        model: ModelOptions {
            correlation,
            model: Some(Model::Exact),
            shape: None,
        },
        ..BacktestOptions::default()
    }
}

fn grade(pd: f64, obligors: usize) -> Counts {
    Counts::new(vec![Count {
        pd: Some(pd),
        obligors: Some(obligors),
        ..Count::default()
    }])
}

fn draw(pd: f64, obligors: usize, model: &BacktestOptions, seed: u64) -> Result<SimulatedDefaults> {
    check_count("obligors", obligors, 10, 100_000)?;
    backtest::simulate_defaults(&DefaultsOptions {
        model: model.model.clone(),
        pd: vec![pd],
        obligors: vec![obligors],
        periods: YEARS,
        seed,
    })
}

fn share(defaults: &[usize], counts: impl std::ops::RangeBounds<usize>) -> f64 {
    defaults
        .iter()
        .filter(|&count| counts.contains(count))
        .count() as f64
        / YEARS as f64
}

crate::options! {
    pub struct ClusteringOptions {
        /// Asset correlation
        rho: f64 = 0.12,
        /// Number of obligors
        obligors: usize = 1000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The pairs are for the binomial test and for the exact one, both at 1 %.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Clustering {
    pub pd: f64,
    /// The highest default rate that is accepted.
    pub limits: [f64; 2],
    /// The probability of rejecting the true PD, and the share of simulated years that do.
    pub true_size: [f64; 2],
    pub rejected: [f64; 2],
    #[serde(skip)]
    pub portraits: [Portrait; 2],
    #[serde(skip)]
    pub defaults: Vec<usize>,
}

pub fn clustering(options: &ClusteringOptions) -> Result<Clustering> {
    const PD: f64 = 0.02;
    check_within("rho", options.rho, 0.0, 0.6)?;
    let (grade, truth) = (grade(PD, options.obligors), one_factor(options.rho));
    let defaults = draw(PD, options.obligors, &truth, options.seed)?
        .grades
        .remove(0)
        .defaults;
    let tests = [
        backtest::test(&grade, &one_factor(0.0))?.rows.remove(0),
        backtest::test(&grade, &truth)?.rows.remove(0),
    ];
    let limits = tests.each_ref().map(|own| own.outcome.accept_to);
    let below = backtest::distribution(
        &grade,
        &BacktestOptions {
            at: limits.to_vec(),
            quantiles: Vec::new(),
            ..truth
        },
    )?
    .rows
    .remove(0)
    .outcome
    .cdf;
    Ok(Clustering {
        pd: PD,
        limits,
        true_size: [1.0 - below[0], 1.0 - below[1]],
        rejected: tests.each_ref().map(|own| {
            share(
                &defaults,
                own.outcome.accept_max_defaults.unwrap_or(0) + 1..,
            )
        }),
        portraits: tests
            .each_ref()
            .map(|own| backtest::portrait(&own.case, 0.0, limits[1])),
        defaults,
    })
}

crate::options! {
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

/// The triples are for green, yellow and red.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lights {
    pub forecast: Case,
    pub margin: f64,
    pub probabilities: [f64; 3],
    pub simulated: [f64; 3],
    /// Of red if the forecast is right, and of green if it is too low by the margin.
    pub errors: [f64; 2],
    #[serde(skip)]
    pub curve: Vec<PowerPoint>,
    #[serde(skip)]
    pub defaults: Vec<usize>,
}

pub fn lights(options: &LightsOptions) -> Result<Lights> {
    const FORECAST: f64 = 0.01;
    check_within("true-pd", options.true_pd, 0.001, 0.2)?;
    let (grade, test) = (
        grade(FORECAST, options.obligors),
        BacktestOptions {
            alpha: options.alpha,
            margin: 0.02,
            ..one_factor(0.04)
        },
    );
    let defaults = draw(options.true_pd, options.obligors, &test, options.seed)?
        .grades
        .remove(0)
        .defaults;
    let power = |at: Vec<f64>| {
        Ok(
            backtest::power(&grade, &BacktestOptions { at, ..test.clone() })?
                .rows
                .remove(0)
                .outcome
                .curve,
        )
    };
    let points = power(vec![options.true_pd, FORECAST, FORECAST + test.margin])?;
    let zones = backtest::zones(&grade, &test)?.rows.remove(0);
    let [yellow, red] = [
        zones.outcome.yellow_from_defaults,
        zones.outcome.red_from_defaults,
    ]
    .map(Option::unwrap_or_default);
    Ok(Lights {
        forecast: zones.case,
        margin: test.margin,
        probabilities: [points[0].green, points[0].yellow, points[0].red],
        simulated: [
            share(&defaults, ..yellow),
            share(&defaults, yellow..red),
            share(&defaults, red..),
        ],
        errors: [points[1].red, points[2].green],
        curve: power(Vec::new())?,
        defaults,
    })
}
