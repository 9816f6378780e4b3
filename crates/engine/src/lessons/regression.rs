//! What measurement error does to estimates, and how the score test finds it.
//!
//! Each true intensity is that of the recorded covariates times a hidden factor with mean 1. A
//! regression that ignores the factor finds coefficients that are too near 0.

use serde::Serialize;

use crate::options::check_count;
use crate::regression::{
    COEFFICIENTS, COVARIATES, Coefficient, MeasurementOptions, MeasurementSample, RegressOptions,
    RegressionData, ScoreOptions, ScoreTest, Terms, regress, score_test,
    simulate_measurement_error,
};
use crate::{Result, Serial};

crate::options! {
    /// The options of [`hidden_error`].
    pub struct HiddenErrorOptions {
        /// Variance of the hidden factor on each intensity
        variance: f64 = 1.0,
        /// Number of obligors
        obligors: usize = 250,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// A regression that ignores measurement error, beside the truth.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HiddenError {
    /// The estimates: those of upgrades, and then as many of downgrades.
    pub coefficients: Vec<Coefficient>,
    /// The true coefficients, in the same order.
    pub truth: Vec<f64>,
    /// The slope of the estimates on the truth: 1 without bias.
    pub retained: f64,
    /// The score test for measurement error.
    pub test: ScoreTest,
    /// The simulated data.
    #[serde(skip)]
    pub sample: MeasurementSample,
}

/// Draws a history with measurement error, fits the ordinary regression, and tests for the error.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range, and what
/// [`regress`] and [`score_test()`] refuse.
pub fn hidden_error(options: &HiddenErrorOptions) -> Result<HiddenError> {
    check_count("obligors", options.obligors, 50, 10_000)?;
    let simulation = MeasurementOptions::default()
        .obligors(options.obligors)
        .variance(options.variance)
        .seed(options.seed);
    let sample = simulate_measurement_error(&simulation)?;
    let (history, covariates) = sample.data()?;
    let data = RegressionData::new(&history, &covariates, &[]);

    let terms = Terms::default().covariates(COVARIATES);
    let fit = regress(
        &data,
        &RegressOptions::default().terms(terms.clone()),
        &Serial,
    )?;
    let test = score_test(&data, &ScoreOptions::default().terms(terms), &Serial)?;
    let coefficients = [fit.up.coefficients, fit.down.coefficients].concat();
    let truth = [COEFFICIENTS.up, COEFFICIENTS.down].concat();
    Ok(HiddenError {
        retained: slope_on_truth(&coefficients, &truth),
        coefficients,
        truth,
        test,
        sample,
    })
}

/// The least-squares slope through the origin, `Σ estimate × truth / Σ truth²`. A missing estimate
/// counts as 0.
fn slope_on_truth(coefficients: &[Coefficient], truth: &[f64]) -> f64 {
    let sum_of_products: f64 = coefficients
        .iter()
        .zip(truth)
        .filter_map(|(coefficient, true_value)| Some(coefficient.estimate? * true_value))
        .sum();
    let sum_of_squares: f64 = truth.iter().map(|value| value * value).sum();
    sum_of_products / sum_of_squares
}
