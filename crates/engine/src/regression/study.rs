//! Monte Carlo studies: what neglected error costs, and the score test's size and power.

use serde::Serialize;

use super::design::Design;
use super::estimation::{Fitted, degeneracies};
use super::regress::to_origin;
use super::sample::Sample;
use super::score::{Tested, samples};
use super::simulation::{COVARIATES, TRUTH};
use super::{
    ErrorTiming, Likelihood, MeasurementOptions, MeasurementSample, RegressionData, Terms, Ties,
    Variance,
};
use crate::error::require_flag;
use crate::numerics::sample::{mean, quantile, sorted, standard_deviation};
use crate::numerics::special::chi_square_tail;
use crate::options::{check_count, check_probability};
use crate::random::stream;
use crate::runner::{collected, replicate};
use crate::{Result, Runner};

crate::options! {
    /// What both studies share.
    pub struct Replications {
        /// Portfolios for each variance and size
        reps: usize = 1000,
        /// Whether the hidden factors are drawn again after each move, after each in their direction (gap), or never (obligor)
        error: ErrorTiming = ErrorTiming::Move,
        /// Intensity per year at x = 0
        baseline: f64 = 0.3,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

crate::options! {
    pub struct BiasStudyOptions {
        use replications: Replications;
        /// Sizes of the portfolios
        obligors: Vec<usize> = vec![250],
        /// Variances of the hidden factors
        variance: Vec<f64> = vec![0.0, 0.5, 1.0, 1.5, 2.0],
    }
}

crate::options! {
    pub struct ScoreStudyOptions {
        use replications: Replications;
        /// Sizes of the portfolios
        obligors: Vec<usize> = vec![25, 50, 100, 250],
        /// Variances of the hidden factors
        variance: Vec<f64> = vec![0.0, 0.5, 1.0],
        /// Size of the test
        alpha: f64 = 0.05,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Study<T> {
    /// By variance, and within each by size.
    pub cells: Vec<Cell<T>>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cell<T> {
    pub variance: f64,
    pub obligors: usize,
    /// Portfolios left out because a fit failed or was degenerate.
    pub failed: usize,
    #[serde(flatten)]
    pub outcome: T,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BiasCell {
    /// For the baseline, x1, x2 and x3.
    pub up: Vec<Bias>,
    pub down: Vec<Bias>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bias {
    pub term: &'static str,
    pub truth: f64,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub relative_bias: Option<f64>,
    /// At 0.05, 0.25, 0.5, 0.75 and 0.95.
    pub quantiles: Vec<Option<f64>>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoreCell {
    pub efficient: Rejections,
    pub outer_product: Rejections,
    pub hessian: Rejections,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rejections {
    pub rate: Option<f64>,
    pub se: Option<f64>,
    /// Portfolios without a statistic. They are left out of the rate.
    pub undefined: usize,
    /// Of the statistic, at 0.01, 0.02, ... 0.99.
    pub quantiles: Vec<Option<f64>>,
}

fn quantiles(values: Vec<f64>, probabilities: impl IntoIterator<Item = f64>) -> Vec<Option<f64>> {
    let values = sorted(values);
    probabilities
        .into_iter()
        .map(|probability| (!values.is_empty()).then(|| quantile(&values, probability)))
        .collect()
}

/// `analyse` gives a portfolio's numbers, or `None` if it fails; `summarise` gets those of one cell.
fn study<T>(
    (sizes, variances, shared): (&[usize], &[f64], &Replications),
    runner: &dyn Runner,
    analyse: impl Fn(&[Sample<'_>]) -> Option<Vec<f64>> + Sync,
    summarise: impl Fn(&[Vec<f64>]) -> T,
) -> Result<Study<T>> {
    check_count("reps", shared.reps, 1, 100_000)?;
    require_flag!(
        (1..=100).contains(&sizes.len().saturating_mul(variances.len())),
        "--obligors and --variance must give from 1 to 100 combinations"
    );
    let setting = |variance: f64, obligors: usize| MeasurementOptions {
        obligors,
        variance,
        error: shared.error,
        baseline: shared.baseline,
        seed: shared.seed,
    };
    let settings: Vec<MeasurementOptions> = variances
        .iter()
        .flat_map(|&variance| sizes.iter().map(move |&size| setting(variance, size)))
        .collect();
    settings.iter().try_for_each(MeasurementOptions::check)?;
    let terms = Terms {
        covariates: COVARIATES.map(String::from).to_vec(),
        ..Terms::default()
    };
    // Neighbouring replications belong to different cells, so that all cells fill while a study is watched.
    let outputs = replicate(runner, shared.reps * settings.len(), |index| {
        let numbers = || {
            let (history, covariates) = MeasurementSample::draw(
                &settings[index % settings.len()],
                &mut stream(shared.seed, index),
            )
            .ok()?
            .data()
            .ok()?;
            analyse(
                &samples(
                    &Design::new(&RegressionData::new(&history, &covariates, &[]), &terms).ok()?,
                )
                .ok()?,
            )
        };
        numbers().unwrap_or(vec![f64::NAN])
    })?;
    let cell = |(position, setting): (usize, &MeasurementOptions)| {
        let finished = outputs
            .iter()
            .skip(position)
            .step_by(settings.len())
            .filter(|output| !output.is_empty());
        let (failed, fitted): (Vec<Vec<f64>>, Vec<Vec<f64>>) =
            finished.cloned().partition(|output| output.len() == 1);
        Cell {
            variance: setting.variance,
            obligors: setting.obligors,
            failed: failed.len(),
            outcome: summarise(&fitted),
        }
    };
    Ok(Study {
        cells: settings.iter().enumerate().map(cell).collect(),
    })
}

/// The partial likelihood's estimates under neglected error.
pub fn study_bias(options: &BiasStudyOptions, runner: &dyn Runner) -> Result<Study<BiasCell>> {
    let estimates = |sample: &Sample<'_>| {
        let fitted = Fitted::new(sample, Likelihood::Partial, Ties::Efron)
            .ok()?
            .filter(|fitted| degeneracies(sample, Some(fitted)).is_empty())?;
        let coefficients = sample
            .columns
            .iter()
            .zip(&fitted.optimum.beta)
            .map(|(column, beta)| beta * column.scale);
        Some(
            [fitted.rate * to_origin(sample, &fitted).exp()]
                .into_iter()
                .chain(coefficients)
                .collect::<Vec<f64>>(),
        )
    };
    let summarise = |outputs: &[Vec<f64>]| {
        let bias = |direction: usize, term: usize| {
            let values = collected(outputs, 4 * direction + term);
            let (name, truth) = term
                .checked_sub(1)
                .map_or(("baseline", options.replications.baseline), |own| {
                    (COVARIATES[own], TRUTH[direction][own])
                });
            let (mean, sd) = (mean(&values), standard_deviation(&values));
            Bias {
                term: name,
                truth,
                mean,
                sd,
                relative_bias: mean.map(|mean| mean / truth - 1.0),
                quantiles: quantiles(values, [0.05, 0.25, 0.5, 0.75, 0.95]),
            }
        };
        let [up, down] = [0, 1].map(|direction| (0..4).map(|term| bias(direction, term)).collect());
        BiasCell { up, down }
    };
    let analyse =
        |samples: &[Sample<'_>]| Some([estimates(&samples[0])?, estimates(&samples[1])?].concat());
    study(
        (&options.obligors, &options.variance, &options.replications),
        runner,
        analyse,
        summarise,
    )
}

/// How often each of the three methods rejects.
pub fn study_score_test(
    options: &ScoreStudyOptions,
    runner: &dyn Runner,
) -> Result<Study<ScoreCell>> {
    check_probability("alpha", options.alpha)?;
    let analyse = |samples: &[Sample<'_>]| {
        let [full, partial] = [Likelihood::Full, Likelihood::Partial].map(|own| {
            Tested::new(samples, own, Ties::Efron)
                .ok()
                .filter(|tested| tested.warnings.is_empty())
        });
        let (full, partial) = (full?, partial?);
        let statistic = |&method: &Variance| {
            if method == Variance::Efficient {
                &full
            } else {
                &partial
            }
            .verdict(method, options.alpha)
            .statistic
            .unwrap_or(f64::NAN)
        };
        Some(Variance::ALL.iter().map(statistic).collect())
    };
    let summarise = |outputs: &[Vec<f64>]| {
        let [efficient, outer_product, hessian] = [0, 1, 2].map(|method| {
            let statistics = collected(outputs, method);
            let count = statistics.len() as f64;
            let rate = (count > 0.0).then(|| {
                statistics
                    .iter()
                    .filter(|&&statistic| chi_square_tail(statistic, 2.0) < options.alpha)
                    .count() as f64
                    / count
            });
            let (se, undefined) = (
                rate.map(|rate| (rate * (1.0 - rate) / count).sqrt()),
                outputs.len() - statistics.len(),
            );
            Rejections {
                rate,
                se,
                undefined,
                quantiles: quantiles(
                    statistics,
                    (1..100).map(|percent| f64::from(percent) / 100.0),
                ),
            }
        });
        ScoreCell {
            efficient,
            outer_product,
            hessian,
        }
    };
    study(
        (&options.obligors, &options.variance, &options.replications),
        runner,
        analyse,
        summarise,
    )
}
