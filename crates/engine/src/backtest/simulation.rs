//! Simulated defaults, and the true size of the asymptotic test.

use serde::Serialize;

use super::counts::MAX_OBLIGORS;
use super::{Case, CorrelationOptions, Count, Model, ModelOptions};
use crate::error::require_flag;
use crate::numerics::normal;
use crate::numerics::sample::{correlation, mean, variance};
use crate::options::{check_count, check_probability};
use crate::random::{Draw, stream};
use crate::runner::replicate;
use crate::{Error, Result, Runner};

crate::options! {
    pub struct DefaultsOptions {
        use model: ModelOptions;
        /// The grades' default probabilities
        pd: Vec<f64> = Vec::new(),
        /// Their numbers of obligors, or one for all
        obligors: Vec<usize> = Vec::new(),
        /// Number of periods
        periods: usize = 10,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedDefaults {
    pub grades: Vec<GradeSample>,
    pub rate_correlations: Vec<Vec<Option<f64>>>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeSample {
    pub grade: String,
    pub mean_rate: Option<f64>,
    pub rate_variance: Option<f64>,
    /// Of periods without a default.
    pub zero_share: f64,
    #[serde(skip)]
    pub case: Case,
    /// By period.
    #[serde(skip)]
    pub defaults: Vec<usize>,
}

fn case(pd: f64, obligors: usize, most: usize, options: &ModelOptions) -> Result<Case> {
    check_probability("pd", pd)?;
    check_count("obligors", obligors, 1, most)?;
    Case::new(
        &Count {
            obligors: Some(obligors),
            ..Count::default()
        },
        pd,
        options,
    )
}

/// Each period draws one factor for all grades.
pub fn simulate_defaults(options: &DefaultsOptions) -> Result<SimulatedDefaults> {
    let (grades, model) = (options.pd.len(), &options.model);
    require_flag!(
        (1..=100).contains(&grades) && [1, grades].contains(&options.obligors.len()),
        "--pd must list from 1 to 100 grades, and --obligors one number or as many"
    );
    check_count("periods", options.periods, 1, 5_000_000 / grades)?;
    require_flag!(
        model.model != Some(Model::Asymptotic),
        "defaults are simulated from a count model, not --model asymptotic"
    );
    require_flag!(
        model.model != Some(Model::CreditRiskPlus) || model.shape.is_some(),
        "--model creditrisk-plus needs --shape here"
    );
    let cases = options
        .pd
        .iter()
        .zip(options.obligors.iter().cycle())
        .map(|(&pd, &obligors)| case(pd, obligors, MAX_OBLIGORS, model))
        .collect::<Result<Vec<_>>>()?;
    let (mut random, mut defaults) = (stream(options.seed, 0), vec![Vec::new(); grades]);
    for _ in 0..options.periods {
        let factor = match model.shape {
            Some(shape) => random.gamma(shape) / shape,
            None => random.normal(),
        };
        for (case, defaults) in cases.iter().zip(&mut defaults) {
            let obligors = case.obligors.unwrap_or(0);
            defaults.push(match case.shape {
                Some(_) => random
                    .poisson(obligors as f64 * case.pd * factor)
                    .min(obligors),
                None => random.binomial(obligors, case.factor().given(factor)[0]),
            });
        }
    }
    let rates: Vec<Vec<f64>> = cases
        .iter()
        .zip(&defaults)
        .map(|(case, defaults)| {
            defaults
                .iter()
                .map(|&count| count as f64 / case.counts()[0])
                .collect()
        })
        .collect();
    let sample = |(grade, (case, defaults)): (usize, (Case, Vec<usize>))| {
        let zero_share =
            defaults.iter().filter(|&&count| count == 0).count() as f64 / options.periods as f64;
        GradeSample {
            grade: format!("G{}", grade + 1),
            mean_rate: mean(&rates[grade]),
            rate_variance: variance(&rates[grade]),
            zero_share,
            case,
            defaults,
        }
    };
    let rate_correlations = rates
        .iter()
        .map(|a| rates.iter().map(|b| correlation(a, b)).collect())
        .collect();
    Ok(SimulatedDefaults {
        grades: cases
            .into_iter()
            .zip(defaults)
            .enumerate()
            .map(sample)
            .collect(),
        rate_correlations,
    })
}

crate::options! {
    pub struct SizeStudyOptions {
        use correlation: CorrelationOptions;
        /// The true and forecast default probability
        pd: Option<f64> = None,
        /// Sizes of the portfolios
        obligors: Vec<usize> = vec![100, 500, 1000, 6000],
        /// Nominal sizes of the test
        alpha: Vec<f64> = vec![0.01, 0.05],
        /// Portfolios of each size
        reps: usize = 200_000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizeStudy {
    pub rho: f64,
    pub rows: Vec<SizeRow>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizeRow {
    pub obligors: usize,
    /// By alpha: how often the one-sided asymptotic test rejects.
    pub size: Vec<f64>,
    /// The greatest gap to the asymptotic distribution function at one or more defaults.
    pub distance: f64,
    pub exact_size: Vec<f64>,
    pub exact_distance: f64,
    /// The greatest gap anywhere.
    pub exact_kolmogorov: f64,
}

pub fn study_size(options: &SizeStudyOptions, runner: &dyn Runner) -> Result<SizeStudy> {
    // Portfolios are so cheap that a replication draws many.
    const BATCH: usize = 5000;
    let (pd, sizes) = (
        options
            .pd
            .ok_or_else(|| Error::Flag("--pd is needed".to_owned()))?,
        options.obligors.len(),
    );
    require_flag!(
        (1..=20).contains(&sizes) && options.alpha.len() <= 20,
        "--obligors and --alpha may list 20 values at most"
    );
    check_count("reps", options.reps, 1, 20_000_000 / sizes)?;
    options
        .alpha
        .iter()
        .try_for_each(|&alpha| check_probability("alpha", alpha))?;
    let model = ModelOptions {
        correlation: options.correlation.clone(),
        model: Some(Model::Asymptotic),
        shape: None,
    };
    let cases = options
        .obligors
        .iter()
        .map(|&obligors| case(pd, obligors, 1_000_000, &model))
        .collect::<Result<Vec<_>>>()?;
    let factor = cases[0].factor();
    let outputs = replicate(runner, sizes * options.reps.div_ceil(BATCH), |index| {
        let mut random = stream(options.seed, index);
        let mut draw = || {
            let probability = factor.given(random.normal())[0];
            random.binomial(options.obligors[index % sizes], probability) as f64
        };
        (0..BATCH.min(options.reps - index / sizes * BATCH))
            .map(|_| draw())
            .collect()
    })?;
    let row = |(position, case): (usize, &Case)| {
        let n = options.obligors[position];
        let draws = || outputs.iter().skip(position).step_by(sizes).flatten();
        let (mut simulated, share) = (vec![0.0; n + 1], 1.0 / draws().count().max(1) as f64);
        draws().for_each(|&count| simulated[count as usize] += share);
        let limit: Vec<f64> = (0..=n)
            .map(|count| normal::cdf(factor.factor_for(count as f64 / n as f64)))
            .collect();
        let size = |masses: &[f64]| {
            options
                .alpha
                .iter()
                .map(|&alpha| {
                    masses
                        .iter()
                        .skip((n as f64 * factor.given(-normal::quantile(alpha))[0]) as usize + 1)
                        .sum::<f64>()
                        + 0.0
                })
                .collect()
        };
        // The greatest gaps at the counts from 1 on, and anywhere.
        let gaps = |masses: &[f64]| {
            let step = |[total, inner, all]: [f64; 3],
                        (count, (mass, limit)): (usize, (&f64, &f64))| {
                let gap = (total + mass - limit).abs();
                [
                    total + mass,
                    if count > 0 { inner.max(gap) } else { 0.0 },
                    all.max(gap).max((total - limit).abs()),
                ]
            };
            masses.iter().zip(&limit).enumerate().fold([0.0; 3], step)
        };
        let exact = case.count_law().masses(n + 1);
        let [_, exact_distance, exact_kolmogorov] = gaps(&exact);
        SizeRow {
            obligors: n,
            size: size(&simulated),
            distance: gaps(&simulated)[1],
            exact_size: size(&exact),
            exact_distance,
            exact_kolmogorov,
        }
    };
    Ok(SizeStudy {
        rho: factor.rho,
        rows: cases.iter().enumerate().map(row).collect(),
    })
}
