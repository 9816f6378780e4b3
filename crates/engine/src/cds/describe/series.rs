//! Statistics and tests of one series `y_1..y_n`, beside the market index `x` if there is one.
//!
//! See Bassi Mbobda (2013), *CDS und Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*,
//! section 4.1. The test for a unit root is an addition.

use serde::Serialize;

use super::{differences, standardised, standardised_changes};
use crate::cds::{Panel, Series};
use crate::numerics::basis::Basis;
use crate::numerics::normal;
use crate::numerics::sample::{correlation, mean, standard_deviation};

/// Two pairs always correlate by 1 or -1.
const MIN_PAIRS: usize = 3;
/// A correlation this close to 1 or -1 is an exact fit, but for rounding.
const EXACT_FIT: f64 = 1e-14;

/// One name's spreads `y`, with their statistics. `x` is the market index.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SeriesStatistics {
    /// The name, its values and its gaps.
    #[serde(flatten)]
    pub series: Series,
    /// The mean, in the unit of the values.
    pub mean: f64,
    /// The standard deviation with the divisor `n - 1`, in the unit of the values.
    pub sd: f64,
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// `y_t / y_(t-1) - 1` from the second date on, as a fraction. `None` after a value of 0 or
    /// less.
    pub changes: Vec<Option<f64>>,
    /// The largest of `changes` in absolute value. `None` if none of them exists.
    pub max_abs_change: Option<f64>,
    /// `(y_t - x_t) / sd(y - x)` by date. `None` without an index, or if `y - x` does not vary.
    pub distance: Option<Vec<f64>>,
    /// Pearson's correlation of `y_t` with `y_(t+k)`, from the lag `k = 1`. `None` with fewer than
    /// three pairs, or if either side is constant.
    pub acf: Vec<Option<f64>>,
    /// The Durbin-Watson statistic of the regression on a constant and any index. It is near 2
    /// without autocorrelation. `None` if that regression fits exactly.
    pub dw: Option<f64>,
    /// The p-value of `dw` against positive autocorrelation, from a normal distribution with its
    /// exact mean and variance. `None` where `dw` is.
    pub dw_p: Option<f64>,
    /// The augmented Dickey-Fuller statistic, with a constant and one lagged difference. Below
    /// about -2.87 it rejects a unit root at 5 %. `None` if its regression is degenerate.
    pub adf: Option<f64>,
}

impl SeriesStatistics {
    pub(super) fn new(series: &Series, index: Option<&[f64]>, lags: usize) -> Self {
        let values = &series.values;
        let changes: Vec<Option<f64>> = values
            .array_windows()
            .map(|&[before, after]| relative_change(before, after))
            .collect();
        let max_abs_change = changes
            .iter()
            .flatten()
            .map(|change| change.abs())
            .reduce(f64::max);
        let durbin_watson = durbin_watson(values, index);
        Self {
            series: series.clone(),
            mean: mean(values).unwrap_or_default(),
            sd: standard_deviation(values).unwrap_or_default(),
            min: values.iter().copied().fold(f64::MAX, f64::min),
            max: values.iter().copied().fold(f64::MIN, f64::max),
            changes,
            max_abs_change,
            distance: index.and_then(|index| distance_from_index(values, index)),
            acf: (1..=lags).map(|lag| autocorrelation(values, lag)).collect(),
            dw: durbin_watson.map(|test| test.statistic),
            dw_p: durbin_watson.map(|test| test.p_value),
            adf: dickey_fuller(values),
        }
    }
}

fn relative_change(before: f64, after: f64) -> Option<f64> {
    let change = after / before - 1.0;
    (before > 0.0 && change.is_finite()).then_some(change)
}

fn distance_from_index(values: &[f64], index: &[f64]) -> Option<Vec<f64>> {
    let excesses: Vec<f64> = values
        .iter()
        .zip(index)
        .map(|(value, index)| value - index)
        .collect();
    let is_constant = standardised(excesses.clone(), values).is_none();
    if is_constant {
        return None;
    }
    let sd = standard_deviation(&excesses)?;
    Some(excesses.into_iter().map(|excess| excess / sd).collect())
}

fn autocorrelation(values: &[f64], lag: usize) -> Option<f64> {
    if values.len() < lag + MIN_PAIRS {
        return None;
    }
    correlation(&values[..values.len() - lag], &values[lag..])
}

/// The mean over those names that have an autocorrelation at this lag.
pub(in crate::cds) fn mean_autocorrelation(panel: &Panel, lag: usize) -> Option<f64> {
    let by_name: Vec<f64> = panel
        .names
        .iter()
        .filter_map(|series| autocorrelation(&series.values, lag))
        .collect();
    mean(&by_name)
}

#[derive(Debug, Clone, Copy)]
struct DurbinWatson {
    statistic: f64,
    p_value: f64,
}

/// For the residuals `e` of `y` on `k` orthonormal regressors `X`, with `D` taking differences and
/// `A = D'D`:
///
/// ```text
/// dw = e'Ae / e'e
/// P  = 2 (n - 1) - tr X'AX           Q = 2 (3n - 4) - 2 tr X'A²X + tr((X'AX)²)
/// E(dw) = P / (n - k)                var(dw) = 2 (Q - P² / (n - k)) / ((n - k)(n - k + 2))
/// ```
fn durbin_watson(values: &[f64], index: Option<&[f64]>) -> Option<DurbinWatson> {
    let n_dates = values.len();
    let basis = Basis::with_constant(n_dates, n_dates, index.map(<[f64]>::to_vec));
    let squares = |values: &[f64]| basis.dot(values, values);
    let residuals = basis.unexplained(values.to_vec())?;
    let statistic = squares(&differences(&residuals)) / squares(&residuals);

    // The constant has no differences, so only the index's column x counts in the traces. They are
    // |Dx|² and |Ax|², and -Ax holds the differences of Dx with a 0 added at either end.
    let index_steps = match basis.columns.get(1) {
        Some(column) => differences(column),
        None => Vec::new(),
    };
    let padded_steps = [&[0.0], &index_steps[..], &[0.0]].concat();
    let trace_a = squares(&index_steps);
    let trace_a_squared = squares(&differences(&padded_steps));

    let n = n_dates as f64;
    let degrees = (n_dates - basis.rank()) as f64;
    let p = 2.0 * (n - 1.0) - trace_a;
    let q = 2.0 * (3.0 * n - 4.0) - 2.0 * trace_a_squared + trace_a * trace_a;
    let expectation = p / degrees;
    let variance = 2.0 * (q - p * p / degrees) / (degrees * (degrees + 2.0));
    Some(DurbinWatson {
        statistic,
        p_value: normal::cdf((statistic - expectation) / variance.sqrt()),
    })
}

/// The t-ratio of `y_(t-1)` in the regression of `Δy_t` on a constant, `y_(t-1)` and `Δy_(t-1)`.
///
/// It is `r sqrt(degrees / (1 - r²))`, where `r` is the correlation of `Δy_t` and `y_(t-1)` once
/// the other two regressors are taken out of both.
fn dickey_fuller(values: &[f64]) -> Option<f64> {
    // A straight line has nothing to test.
    standardised_changes(values)?;
    let changes = differences(values);
    let n_rows = values.len() - 2;
    let basis = Basis::with_constant(n_rows, n_rows, [changes[..n_rows].to_vec()]);
    let change_residuals = basis.unexplained(changes[1..].to_vec())?;
    let level_residuals = basis.unexplained(values[1..=n_rows].to_vec())?;
    let r = correlation(&change_residuals, &level_residuals)?;
    if r.abs() >= 1.0 - EXACT_FIT {
        return None;
    }
    let degrees = (n_rows - basis.rank() - 1) as f64;
    Some(r * (degrees / (1.0 - r * r)).sqrt())
}
