//! The CreditRisk+ loss distribution, by Panjer's recursion.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::error::require;
use crate::options::{check_positive, check_probability};
use crate::{Error, Result};

const MAX_STEPS: usize = 10_000_000;
const MAX_WORK: u64 = 2_000_000_000;

crate::options! {
    pub struct LossOptions {
        /// One over the variance of the gamma factor
        shape: Option<f64> = None,
        /// The amount to whose multiples exposures are rounded up
        #[refers_to(Data)]
        unit: Option<f64> = None,
        /// Losses at which to give the distribution function
        #[refers_to(Data)]
        at: Vec<f64> = Vec::new(),
        /// Levels of the quantiles
        quantiles: Vec<f64> = vec![0.5, 0.95, 0.99, 0.999],
    }
}

/// One or several equal loans.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Loan {
    pub line: u32,
    pub pd: f64,
    pub exposure: f64,
    pub lgd: f64,
    pub obligors: f64,
}

impl Loan {
    pub fn new(line: u32, pd: f64, exposure: f64) -> Self {
        Self {
            line,
            pd,
            exposure,
            lgd: 1.0,
            obligors: 1.0,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    pub expected_defaults: f64,
    pub mean: f64,
    pub variance: f64,
    pub cdf: Vec<f64>,
    pub quantiles: Vec<f64>,
    /// Up to 80 bins: the middle loss of each, and its probability.
    #[serde(skip)]
    pub bins: Vec<(f64, f64)>,
}

/// The expected defaults of each band, by its exposure in units.
fn bands(loans: &[Loan], unit: f64) -> Result<Vec<(usize, f64)>> {
    let mut bands: BTreeMap<usize, f64> = BTreeMap::new();
    for &Loan {
        line,
        pd,
        exposure,
        lgd,
        obligors,
    } in loans
    {
        require!(
            pd > 0.0 && pd < 1.0,
            "row {line}: the pd must lie strictly between 0 and 1, not {pd}"
        );
        require!(
            exposure >= 0.0 && (0.0..=1.0).contains(&lgd),
            "row {line}: the exposure must not be negative, and the lgd must be from 0 to 1"
        );
        require!(
            obligors >= 0.0 && obligors.fract() == 0.0,
            "row {line}: the obligors must be a whole number, not {obligors}"
        );
        let size = exposure * lgd / unit;
        require!(
            size <= 1e9,
            "row {line}: the exposure is more than 1e9 units; choose a larger --unit"
        );
        if size > 0.0 {
            let band = (size - 1e-9).ceil().max(1.0);
            *bands.entry(band as usize).or_default() += obligors * pd * size / band;
        }
    }
    Ok(bands.into_iter().collect())
}

pub fn loss(loans: &[Loan], options: &LossOptions) -> Result<Loss> {
    let (shape, unit) = options
        .shape
        .zip(options.unit)
        .ok_or_else(|| Error::Flag("--shape and --unit are needed".to_owned()))?;
    check_positive("shape", shape)?;
    check_positive("unit", unit)?;
    options
        .quantiles
        .iter()
        .try_for_each(|&level| check_probability("quantiles", level))?;
    let bands = bands(loans, unit)?;
    let moment = |power: i32| {
        bands
            .iter()
            .map(|&(band, expected)| (band as f64).powi(power) * expected)
            .sum::<f64>()
            + 0.0
    };
    let (expected_defaults, mean) = (moment(0), unit * moment(1));
    let level = options.quantiles.iter().copied().fold(0.999, f64::max);
    let reach = options
        .at
        .iter()
        .map(|loss| loss / unit + 1e-9)
        .fold(0.0, f64::max);

    // The probability of no loss may underflow, so the masses carry a factor exp(log_scale) that shrinks as they grow.
    let mut log_scale = -shape * (expected_defaults / shape).ln_1p();
    let (mut masses, mut cumulative) = (vec![1.0], vec![log_scale.exp()]);
    let mut total = cumulative[0];
    while total < 1.0 - 1e-13 && (total < level || masses.len() as f64 <= reach) {
        let step = masses.len();
        require!(
            step < MAX_STEPS && step as u64 * bands.len() as u64 <= MAX_WORK,
            "the distribution has too many steps; choose a larger --unit or lower quantiles"
        );
        let terms = bands
            .iter()
            .take_while(|band| band.0 <= step)
            .map(|&(band, expected)| {
                (1.0 + (shape - 1.0) * band as f64 / step as f64) * expected * masses[step - band]
            });
        let mass = terms.sum::<f64>() / (shape + expected_defaults);
        masses.push(mass);
        total += (mass.ln() + log_scale).exp();
        cumulative.push(total.min(1.0));
        if mass > 1e200 {
            masses
                .iter_mut()
                .rev()
                .take(bands.last().map_or(0, |band| band.0))
                .for_each(|own| *own /= mass);
            log_scale += mass.ln();
        }
    }
    let cdf = |steps: f64| {
        if steps < 0.0 {
            0.0
        } else {
            cumulative[(steps as usize).min(cumulative.len() - 1)]
        }
    };
    let quantile = |level: f64| {
        cumulative
            .partition_point(|&total| total < level)
            .min(cumulative.len() - 1) as f64
    };
    let width = ((quantile(level) + 1.0) / 80.0).ceil();
    let bin = |bin: usize| {
        (
            unit * ((bin as f64 + 0.5) * width - 0.5),
            cdf((bin + 1) as f64 * width - 1.0) - cdf(bin as f64 * width - 1.0),
        )
    };
    Ok(Loss {
        expected_defaults,
        mean,
        variance: unit * unit * moment(2) + mean * mean / shape,
        cdf: options
            .at
            .iter()
            .map(|loss| cdf(loss / unit + 1e-9))
            .collect(),
        quantiles: options
            .quantiles
            .iter()
            .map(|&level| unit * quantile(level))
            .collect(),
        bins: (0..((quantile(level) + 1.0) / width) as usize)
            .map(bin)
            .collect(),
    })
}
