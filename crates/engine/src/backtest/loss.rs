//! The CreditRisk+ loss distribution of a list of loans. [`loss()`] states the model, and
//! [`panjer`](super::panjer) computes it.
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, section 6.1.

use std::collections::BTreeMap;

use serde::Serialize;

use super::ROUNDING_SLACK;
use super::options::check_probabilities;
use super::panjer::{Band, LossLaw, moment};
use crate::advice::{Message, flag, message, sentences};
use crate::error::require;
use crate::options::check_positive;
use crate::resolution::levels_lost_in_rounding;
use crate::{Error, Result};

/// The most units that one default may cost, so that a band's number fits into 32 bits.
const MAX_UNITS: f64 = 1e9;
/// The bins run towards the quantile at this level, or at a higher one that is asked for.
const MIN_TOP_LEVEL: f64 = 0.999;
/// So many bars fit into a chart.
const MAX_BINS: f64 = 80.0;

crate::options! {
    /// The options of [`loss()`], which needs both `shape` and `unit`.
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
    /// The row number that messages give.
    pub line: u32,
    /// The PD, as a fraction strictly between 0 and 1.
    pub pd: f64,
    /// The exposure of each loan, in money. It must not be negative.
    pub exposure: f64,
    /// The loss given default, as a fraction of the exposure from 0 to 1.
    pub lgd: f64,
    /// The whole number of such loans.
    pub obligors: f64,
}

impl Loan {
    /// One loan whose default loses the whole exposure.
    pub fn new(line: u32, pd: f64, exposure: f64) -> Self {
        Self {
            line,
            pd,
            exposure,
            lgd: 1.0,
            obligors: 1.0,
        }
    }

    /// `s`: what one default costs in units, if the loan is sound.
    fn checked_size(&self, unit: f64) -> Result<f64> {
        let Self {
            line,
            pd,
            exposure,
            lgd,
            obligors,
        } = *self;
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
            size <= MAX_UNITS,
            "row {line}: the exposure is more than {MAX_UNITS:e} units; choose a larger {}",
            flag("unit").called("unit of loss")
        );
        Ok(size)
    }
}

/// The law of a portfolio's loss within one period. Money is in the currency of the exposures.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// `μ`: the expected number of defaults, at the PDs that were lowered for rounding up.
    pub expected_defaults: f64,
    /// The expected loss, in money.
    pub mean: f64,
    /// The variance of the loss, in money squared.
    pub variance: f64,
    /// For each loss of the option `at`, the probability of at most that loss.
    pub cdf: Vec<f64>,
    /// For each level of the option `quantiles`, the least loss at which the distribution function
    /// reaches it, in money. Levels above `1 - 1e-13` are not told apart.
    pub quantiles: Vec<f64>,
    /// Up to 80 bins: the middle loss of each in money, and its probability. Serde skips them.
    #[serde(skip)]
    pub bins: Vec<(f64, f64)>,
    /// A warning if a level is too close to 1. Serde skips it.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// The loss distribution of CreditRisk+ with one sector (section 6.1).
///
/// A loan's default costs `s = exposure × lgd / E` units of the size `E`. This is rounded up to the
/// band `j`, whose expected defaults `μ_j` gain `pd × s/j`, so that the expected loss stays. Given
/// a gamma factor with mean 1 and shape `a`, the band's defaults are Poisson with the factor times
/// `μ_j` as their mean. Then
///
/// ```text
/// mean = E Σ j μ_j        variance = E² Σ j² μ_j + mean² / a
/// ```
///
/// The distribution comes from Panjer's recursion. Its time is the number of bands times the
/// greatest loss asked for, in units.
///
/// # Errors
/// - [`Error::Flag`] without a positive `shape` and `unit`, or with a level that does not lie
///   strictly between 0 and 1.
/// - [`Error::Data`] for a [`Loan`] outside the ranges of its fields, or if the `unit` is so small
///   that the recursion would take too long.
///
/// # Examples
/// With shape 1 and one expected default, 0, 1, 2, ... defaults have the probabilities ½, ¼, ⅛, ...
///
/// ```
/// use notch::backtest::{Loan, LossOptions, loss};
///
/// let mut loans = Loan::new(1, 0.1, 50.0);
/// loans.obligors = 10.0;
/// let options = LossOptions::default().shape(1.0).unit(50.0).at([50.0]).quantiles([0.8]);
/// let result = loss(&[loans], &options)?;
///
/// assert!((result.mean - 50.0).abs() < 1e-12);
/// assert!((result.cdf[0] - 0.75).abs() < 1e-12);
/// assert_eq!(result.quantiles, [100.0]);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn loss(loans: &[Loan], options: &LossOptions) -> Result<Loss> {
    let (Some(shape), Some(unit)) = (options.shape, options.unit) else {
        return Err(Error::flag(message!(
            "{} and {} are needed",
            flag("shape"),
            flag("unit")
        )));
    };
    check_positive("shape", shape)?;
    check_positive("unit", unit)?;
    check_probabilities("quantiles", &options.quantiles)?;
    let bands = bands(loans, unit)?;

    let in_units = |loss: &f64| loss / unit + ROUNDING_SLACK;
    let top_level = options
        .quantiles
        .iter()
        .copied()
        .fold(MIN_TOP_LEVEL, f64::max);
    let reach = options.at.iter().map(in_units).fold(0.0, f64::max);
    let law = LossLaw::new(&bands, shape, top_level, reach)?;

    let mean = unit * moment(&bands, 1);
    let messages = Vec::from_iter(levels_lost_in_rounding(&options.quantiles));
    Ok(Loss {
        expected_defaults: moment(&bands, 0),
        mean,
        variance: unit * unit * moment(&bands, 2) + mean * mean / shape,
        cdf: options
            .at
            .iter()
            .map(|loss| law.cdf(in_units(loss)))
            .collect(),
        quantiles: options
            .quantiles
            .iter()
            .map(|&level| unit * law.quantile(level))
            .collect(),
        bins: bins(&law, top_level, unit),
        warnings: sentences(&messages),
        messages,
    })
}

/// The bands that have loans, rising. A loan that can lose nothing is in none.
fn bands(loans: &[Loan], unit: f64) -> Result<Vec<Band>> {
    let mut expected_by_units: BTreeMap<usize, f64> = BTreeMap::new();
    for loan in loans {
        let size = loan.checked_size(unit)?;
        if size > 0.0 {
            let units = (size - ROUNDING_SLACK).ceil().max(1.0);
            let expected_defaults = loan.obligors * loan.pd * size / units;
            *expected_by_units.entry(units as usize).or_default() += expected_defaults;
        }
    }
    let band = |(units, expected_defaults)| Band {
        units,
        expected_defaults,
    };
    Ok(expected_by_units.into_iter().map(band).collect())
}

/// See [`Loss::bins`]. Each holds the same number of whole losses, up to the quantile at `level`. A
/// last bin that would not be full is left out.
fn bins(law: &LossLaw, level: f64, unit: f64) -> Vec<(f64, f64)> {
    let losses = law.quantile(level) + 1.0;
    let width = (losses / MAX_BINS).ceil();
    let mut bins = Vec::new();
    for bin in 0..(losses / width) as usize {
        let first = bin as f64 * width;
        let last = first + width - 1.0;
        let middle = (first + last) / 2.0;
        bins.push((unit * middle, law.cdf(last) - law.cdf(first - 1.0)));
    }
    bins
}
