//! Each macro series alone, at each lag: Voß (2012), figures 5.1 and 5.2.

use serde::Serialize;

use super::design::{Design, Term};
use super::directions::ByDirection;
use super::estimation::{Fitted, Purpose};
use super::sample::Sample;
use super::{RegressOptions, RegressionData};
use crate::matrices::Direction;
use crate::options::check_count;
use crate::runner::{existing, replicate};
use crate::{Result, Runner};

/// Ten years of months.
const MAX_LAGS: usize = 120;
/// Each series costs two fits for each lag.
const MAX_SERIES: usize = 100;

/// How well one macro series explains a direction at each lag, with no other term beside it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scan {
    /// Its name as it was typed.
    pub series: String,
    /// The lag in months with the highest log-likelihood, and of equal ones the first. `None` if no
    /// lag has an estimate.
    pub best_lag: Option<usize>,
    /// How often the estimate changes its sign from one lag with an estimate to the next. Many
    /// changes suggest that the series explains nothing.
    pub sign_changes: usize,
    /// In the order of the option `lags`.
    pub lags: Vec<LagFit>,
}

/// The fit of one series at one lag.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LagFit {
    /// In months.
    pub lag: usize,
    /// The maximum of the log-likelihood. `None` if there is no estimate.
    pub loglik: Option<f64>,
    /// The coefficient for one unit of the series. `None` without events, or if the fit fails or
    /// cannot tell the series from the baseline.
    pub estimate: Option<f64>,
    /// The mean of `loglik` here and at both neighbours. `None` if one of the three is missing, as
    /// at either end.
    pub smoothed: Option<f64>,
}

/// What one direction's fit gives at one lag.
#[derive(Debug, Clone, Copy, Default)]
struct LagEstimate {
    loglik: Option<f64>,
    coefficient: Option<f64>,
}

/// A runner's output for one series at one lag.
impl ByDirection<LagEstimate> {
    fn to_output(self) -> Vec<f64> {
        let Self { up, down } = self;
        let values = [up.loglik, up.coefficient, down.loglik, down.coefficient];
        values.map(|value| value.unwrap_or(f64::NAN)).to_vec()
    }

    fn from_output(output: &[f64]) -> Self {
        let &[up_loglik, up_coefficient, down_loglik, down_coefficient] = output else {
            return Self::default();
        };
        Self {
            up: LagEstimate {
                loglik: existing(up_loglik),
                coefficient: existing(up_coefficient),
            },
            down: LagEstimate {
                loglik: existing(down_loglik),
                coefficient: existing(down_coefficient),
            },
        }
    }
}

/// Scans each series of `options.scan`.
pub(super) fn scan_lags(
    data: &RegressionData<'_>,
    design: &Design<'_>,
    options: &RegressOptions,
    runner: &dyn Runner,
) -> Result<ByDirection<Vec<Scan>>> {
    if options.scan.is_empty() {
        return Ok(ByDirection::default());
    }
    let lags = &options.lags;
    check_count("lags", lags.len(), 1, MAX_LAGS)?;
    check_count("scan", options.scan.len(), 1, MAX_SERIES)?;
    let lagged_term = |series: &str, lag| design.series_term(data, &format!("{series}@{lag}"));

    // A replication cannot give a message, so a series that is unknown or too short is refused
    // here. All time at risk is at risk of a downgrade.
    let longest_lag = lags.iter().copied().max().unwrap_or(0);
    for series in &options.scan {
        let term = lagged_term(series, longest_lag)?;
        Sample::with_terms(design, &[&term], Direction::Down)?;
    }

    let outputs = replicate(runner, options.scan.len() * lags.len(), |index| {
        let series = &options.scan[index / lags.len()];
        let lag = lags[index % lags.len()];
        let estimates = match lagged_term(series, lag) {
            Ok(term) => ByDirection::from_fn(|direction| {
                fit_alone(design, &term, direction, options).unwrap_or_default()
            }),
            Err(_) => ByDirection::default(),
        };
        estimates.to_output()
    })?;
    Ok(ByDirection::from_fn(|direction| {
        let by_series = options.scan.iter().zip(outputs.chunks(lags.len()));
        by_series
            .map(|(series, outputs)| Scan::new(series, lag_fits(lags, outputs, direction)))
            .collect()
    }))
}

/// `None` if the term has no estimate.
fn fit_alone(
    design: &Design<'_>,
    term: &Term,
    direction: Direction,
    options: &RegressOptions,
) -> Option<LagEstimate> {
    let sample = Sample::with_terms(design, &[term], direction).ok()?;
    let ties = options.terms.ties;
    let Ok(Some(fitted)) = Fitted::new(&sample, options.likelihood, ties, Purpose::Regression)
    else {
        return None;
    };
    let &column = fitted.estimated.first()?;
    Some(LagEstimate {
        loglik: Some(fitted.optimum.loglik),
        coefficient: Some(fitted.coefficient(&sample, column)),
    })
}

/// From the outputs for one series, of which each lag has one.
fn lag_fits(lags: &[usize], outputs: &[Vec<f64>], direction: Direction) -> Vec<LagFit> {
    let mut fits = Vec::new();
    for (&lag, output) in lags.iter().zip(outputs) {
        let estimate = ByDirection::<LagEstimate>::from_output(output)[direction];
        fits.push(LagFit {
            lag,
            loglik: estimate.loglik,
            estimate: estimate.coefficient,
            smoothed: None,
        });
    }
    for position in 0..fits.len() {
        fits[position].smoothed = smoothed_loglik(&fits, position);
    }
    fits
}

fn smoothed_loglik(fits: &[LagFit], position: usize) -> Option<f64> {
    let before = fits.get(position.checked_sub(1)?)?.loglik?;
    let here = fits[position].loglik?;
    let after = fits.get(position + 1)?.loglik?;
    Some((before + here + after) / 3.0)
}

impl Scan {
    fn new(series: &str, lags: Vec<LagFit>) -> Self {
        // Of equal maxima `max_by` takes the last, and the first lag is to win.
        let best = lags
            .iter()
            .rev()
            .filter_map(|fit| Some((fit.lag, fit.loglik?)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b));
        let is_positive: Vec<bool> = lags
            .iter()
            .filter_map(|fit| Some(fit.estimate? > 0.0))
            .collect();
        let sign_changes = is_positive
            .array_windows()
            .filter(|[earlier, later]| earlier != later)
            .count();
        Self {
            series: series.to_owned(),
            best_lag: best.map(|(lag, _)| lag),
            sign_changes,
            lags,
        }
    }
}
