//! What measurement error does to estimates, and how the score test finds it.

use serde::Serialize;

use crate::options::check_count;
use crate::regression::{
    COVARIATES, Coefficient, MeasurementOptions, MeasurementSample, RegressOptions, RegressionData,
    ScoreOptions, ScoreTest, TRUTH, Terms, regress, score_test, simulate_measurement_error,
};
use crate::{Result, Serial};

crate::options! {
    pub struct HiddenErrorOptions {
        /// Variance of the hidden factor on each intensity
        variance: f64 = 1.0,
        /// Number of obligors
        obligors: usize = 250,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HiddenError {
    /// Those of upgrades, and then those of downgrades.
    pub coefficients: Vec<Coefficient>,
    pub truth: Vec<f64>,
    /// The slope of the estimates on the truth: 1 without bias.
    pub retained: f64,
    pub test: ScoreTest,
    #[serde(skip)]
    pub sample: MeasurementSample,
}

pub fn hidden_error(options: &HiddenErrorOptions) -> Result<HiddenError> {
    let HiddenErrorOptions {
        variance,
        obligors,
        seed,
    } = *options;
    check_count("obligors", obligors, 50, 10_000)?;
    let sample = simulate_measurement_error(&MeasurementOptions {
        obligors,
        variance,
        seed,
        ..MeasurementOptions::default()
    })?;
    let (history, covariates) = sample.data()?;
    let (data, terms) = (
        RegressionData::new(&history, &covariates, &[]),
        Terms {
            covariates: COVARIATES.map(String::from).to_vec(),
            ..Terms::default()
        },
    );
    let fit = regress(
        &data,
        &RegressOptions {
            terms: terms.clone(),
            ..RegressOptions::default()
        },
        &Serial,
    )?;
    let (coefficients, truth) = (
        [fit.up.coefficients, fit.down.coefficients].concat(),
        TRUTH.concat(),
    );
    let along: f64 = coefficients
        .iter()
        .zip(&truth)
        .filter_map(|(own, truth)| Some(own.estimate? * truth))
        .sum();
    let retained = along / truth.iter().map(|truth| truth * truth).sum::<f64>();
    Ok(HiddenError {
        coefficients,
        truth,
        retained,
        test: score_test(
            &data,
            &ScoreOptions {
                terms,
                ..ScoreOptions::default()
            },
            &Serial,
        )?,
        sample,
    })
}
