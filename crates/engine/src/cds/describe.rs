//! Statistics, tests and correlations of the series themselves.

use serde::Serialize;

use super::{Outline, Panel, Series};
use crate::Result;
use crate::error::require;
use crate::numerics::basis::Basis;
use crate::numerics::markov::Matrix;
use crate::numerics::normal;
use crate::numerics::sample::{correlation, mean, standard_deviation};
use crate::numerics::special::student_two_sided;
use crate::options::{check_count, check_probability};

crate::options! {
    pub struct DescribeOptions {
        /// Number of autocorrelations
        lags: usize = 10,
        /// Daily changes in each window of the rolling correlation
        window: usize = 60,
        /// Confidence level
        level: f64 = 0.95,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SeriesStatistics {
    #[serde(flatten)]
    pub series: Series,
    pub mean: f64,
    pub sd: f64,
    pub min: f64,
    pub max: f64,
    /// Relative to the day before.
    pub changes: Vec<Option<f64>>,
    pub max_abs_change: Option<f64>,
    /// From the index, in standard deviations.
    pub distance: Option<Vec<f64>>,
    /// From lag 1.
    pub acf: Vec<Option<f64>>,
    /// The Durbin-Watson statistic, and its p-value against positive autocorrelation.
    pub dw: Option<f64>,
    pub dw_p: Option<f64>,
    /// The augmented Dickey-Fuller statistic.
    pub adf: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CorrelationMatrix {
    pub matrix: Vec<Vec<Option<f64>>>,
    /// Over the pairs, with an interval that takes them as independent.
    pub mean: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// The first principal component's share of the variance.
    pub first_share: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Description {
    #[serde(flatten)]
    pub outline: Outline,
    pub series: Vec<SeriesStatistics>,
    pub index: Option<Series>,
    pub level_correlation: CorrelationMatrix,
    pub change_correlation: CorrelationMatrix,
    pub rolling_correlation: Vec<Option<f64>>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

pub fn describe(panel: &Panel, options: &DescribeOptions) -> Result<Description> {
    check_count("lags", options.lags, 0, 1000)?;
    check_count("window", options.window, 2, 1_000_000)?;
    check_probability("level", options.level)?;
    panel.check_size()?;
    let windows = panel.outline.n_dates.saturating_sub(options.window);
    require!(
        windows as f64 * options.window as f64 * panel.names.len() as f64 <= 2e9,
        "--window is too long for a panel of this size"
    );

    let index = panel.index.as_ref().map(|index| &index.values[..]);
    let levels: Vec<&[f64]> = panel.names.iter().map(|own| &own.values[..]).collect();
    let changes = |from: usize, to: usize| {
        levels
            .iter()
            .map(move |values| standardised_changes(&values[from..=to]))
    };
    Ok(Description {
        outline: panel.outline.clone(),
        series: panel
            .names
            .iter()
            .map(|series| statistics(series, index, options.lags))
            .collect(),
        index: panel.index.clone(),
        level_correlation: matrix(
            levels
                .iter()
                .map(|values| standardised(values.to_vec(), values))
                .collect(),
            options.level,
        ),
        change_correlation: matrix(
            changes(0, panel.outline.n_dates - 1).collect(),
            options.level,
        ),
        rolling_correlation: (0..windows)
            .map(|from| mean_correlation(changes(from, from + options.window)))
            .collect(),
        warnings: panel.warnings.clone(),
    })
}

pub(super) fn differences(values: &[f64]) -> Vec<f64> {
    values
        .array_windows()
        .map(|[before, after]| after - before)
        .collect()
}

pub(super) fn autocorrelation(values: &[f64], lag: usize) -> Option<f64> {
    (values.len() >= lag + 3).then(|| correlation(&values[..values.len() - lag], &values[lag..]))?
}

/// With mean 0 and length 1. `None` if the values vary only by the rounding of the `levels` behind them.
fn standardised(mut values: Vec<f64>, levels: &[f64]) -> Option<Vec<f64>> {
    let (centre, norm) = (mean(&values)?, |values: &[f64]| {
        values.iter().map(|value| value * value).sum::<f64>().sqrt()
    });
    values.iter_mut().for_each(|value| *value -= centre);
    let length = Some(norm(&values)).filter(|&length| length > 1e-12 * norm(levels))?;
    values.iter_mut().for_each(|value| *value /= length);
    Some(values)
}

pub(super) fn standardised_changes(levels: &[f64]) -> Option<Vec<f64>> {
    standardised(differences(levels), levels)
}

/// The squared length of a sum of k standardised series is k plus all their correlations, so no pair need be visited.
pub(super) fn mean_correlation(
    standardised: impl Iterator<Item = Option<Vec<f64>>>,
) -> Option<f64> {
    let mut count = 0.0;
    let add = |mut sum: Vec<f64>, own: Vec<f64>| {
        sum.iter_mut()
            .zip(own)
            .for_each(|(sum, value)| *sum += value);
        sum
    };
    let sum = standardised
        .flatten()
        .inspect(|_| count += 1.0)
        .reduce(add)?;
    (count > 1.0).then(|| {
        ((sum.iter().map(|value| value * value).sum::<f64>() - count) / (count * (count - 1.0)))
            .clamp(-1.0, 1.0)
    })
}

fn matrix(standardised: Vec<Option<Vec<f64>>>, level: f64) -> CorrelationMatrix {
    let size = standardised.len();
    let mut matrix: Vec<Vec<Option<f64>>> = vec![vec![None; size]; size];
    let mut pairs = Vec::new();
    let varying = || {
        standardised
            .iter()
            .enumerate()
            .filter_map(|(position, values)| Some((position, values.as_ref()?)))
    };
    for (row, a) in varying() {
        matrix[row][row] = Some(1.0);
        for (column, b) in varying().take_while(|&(column, _)| column < row) {
            let value = a
                .iter()
                .zip(b)
                .map(|(a, b)| a * b)
                .sum::<f64>()
                .clamp(-1.0, 1.0);
            (matrix[row][column], matrix[column][row]) = (Some(value), Some(value));
            pairs.push(value);
        }
    }
    let (mean, count) = (mean(&pairs), pairs.len() as f64);
    let margin = standard_deviation(&pairs)
        .map(|sd| student_two_sided(level, count - 1.0) * sd / count.sqrt());
    let whole = (varying().count() == size).then(|| {
        Matrix::from_fn(size, size, |row, column| {
            matrix[row][column].unwrap_or_default()
        })
    });
    let first_share = whole
        .and_then(|whole| whole.try_symmetric_eigen(f64::EPSILON, 100 * size))
        .map(|eigen| eigen.eigenvalues.max() / size as f64);
    let limit = |side: f64| Some(mean? + side * margin?);
    CorrelationMatrix {
        matrix,
        mean,
        lower: limit(-1.0),
        upper: limit(1.0),
        first_share,
    }
}

fn statistics(series: &Series, index: Option<&[f64]>, lags: usize) -> SeriesStatistics {
    let values = &series.values;
    let changes: Vec<Option<f64>> = values
        .array_windows()
        .map(|&[before, after]| {
            Some(after / before - 1.0).filter(|change| before > 0.0 && change.is_finite())
        })
        .collect();
    let distance = index.and_then(|index| {
        let gaps: Vec<f64> = values
            .iter()
            .zip(index)
            .map(|(own, index)| own - index)
            .collect();
        let sd = standardised(gaps.clone(), values).and(standard_deviation(&gaps))?;
        Some(gaps.into_iter().map(|gap| gap / sd).collect())
    });
    let (dw, dw_p) = durbin_watson(values, index).unzip();
    SeriesStatistics {
        series: series.clone(),
        mean: mean(values).unwrap_or_default(),
        sd: standard_deviation(values).unwrap_or_default(),
        min: values.iter().copied().fold(f64::MAX, f64::min),
        max: values.iter().copied().fold(f64::MIN, f64::max),
        max_abs_change: changes
            .iter()
            .flatten()
            .map(|change| change.abs())
            .reduce(f64::max),
        changes,
        distance,
        acf: (1..=lags).map(|lag| autocorrelation(values, lag)).collect(),
        dw,
        dw_p,
        adf: dickey_fuller(values),
    }
}

/// The p-value is normal with the exact moments, whose traces are plain sums in an orthonormal basis.
fn durbin_watson(values: &[f64], index: Option<&[f64]>) -> Option<(f64, f64)> {
    let basis = Basis::with_constant(values.len(), values.len(), index.map(<[f64]>::to_vec));
    let squares = |values: &[f64]| basis.dot(values, values);
    let residuals = basis.unexplained(values.to_vec())?;
    let statistic = squares(&differences(&residuals)) / squares(&residuals);
    // The constant has no differences, so only the index counts.
    let steps = basis
        .columns
        .get(1)
        .map(|column| differences(column))
        .unwrap_or_default();
    let (trace, bends) = (
        squares(&steps),
        squares(&differences(&[&[0.0], &steps[..], &[0.0]].concat())),
    );
    let (count, degrees) = (values.len() as f64, (values.len() - basis.rank()) as f64);
    let (first, second) = (
        2.0 * (count - 1.0) - trace,
        2.0 * (3.0 * count - 4.0) - 2.0 * bends + trace * trace,
    );
    let variance = 2.0 * (second - first * first / degrees) / (degrees * (degrees + 2.0));
    Some((
        statistic,
        normal::cdf((statistic - first / degrees) / variance.sqrt()),
    ))
}

fn dickey_fuller(values: &[f64]) -> Option<f64> {
    let (changes, rows) = (differences(values), values.len() - 2);
    standardised_changes(values)?;
    let basis = Basis::with_constant(rows, rows, [changes[..rows].to_vec()]);
    let (change, level) = (
        basis.unexplained(changes[1..].to_vec())?,
        basis.unexplained(values[1..=rows].to_vec())?,
    );
    let partial = correlation(&change, &level).filter(|partial| partial.abs() < 1.0 - 1e-14)?;
    Some(partial * ((rows - basis.rank() - 1) as f64 / (1.0 - partial * partial)).sqrt())
}
