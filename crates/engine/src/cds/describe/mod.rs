//! Statistics, tests and correlations of the series themselves.

mod matrix;
mod series;

pub use matrix::CorrelationMatrix;
pub(super) use matrix::mean_change_correlation;
use serde::Serialize;
pub use series::SeriesStatistics;
pub(super) use series::mean_autocorrelation;

use super::correlation::MAX_LAGS;
use super::{Outline, Panel, Series};
use crate::Result;
use crate::advice::{Message, flag, sentences};
use crate::error::require;
use crate::numerics::sample::mean;
use crate::options::{check_count, check_probability};

/// Longer than any real series.
const MAX_WINDOW: usize = 1_000_000;
/// The values that all windows of the rolling correlation may visit: some seconds' worth.
const MAX_ROLLING_WORK: f64 = 2e9;
/// Variation below this share of the levels behind it is rounding.
const ROUNDING_SHARE: f64 = 1e-12;

crate::options! {
    /// The options of [`describe`].
    pub struct DescribeOptions {
        /// Number of autocorrelations
        lags: usize = 10,
        /// Daily changes in each window of the rolling correlation
        window: usize = 60,
        /// Confidence level
        level: f64 = 0.95,
    }
}

/// The result of [`describe`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The names and the dates.
    #[serde(flatten)]
    pub outline: Outline,
    /// Each name's values and statistics.
    pub series: Vec<SeriesStatistics>,
    /// The market index. `None` if the panel has none.
    pub index: Option<Series>,
    /// The correlations of the spreads.
    pub level_correlation: CorrelationMatrix,
    /// The correlations of their differences from day to day.
    pub change_correlation: CorrelationMatrix,
    /// The mean correlation of those differences in each run of `window` of them. The last run
    /// ends on the last date. `None` for a run in which fewer than two names vary.
    pub rolling_correlation: Vec<Option<f64>>,
    /// The panel's warnings. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// Describes each series, and correlates the names in levels and in daily differences.
///
/// It uses all dates, with the gaps filled. [`SeriesStatistics`] and [`CorrelationMatrix`] define
/// the figures. Common trends inflate the correlation of levels, so that of the differences is the
/// one to compare with a model's.
///
/// See Bassi Mbobda (2013), section 4.1.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for an option out of range.
/// - [`Error::Data`](crate::Error::Data) if the panel has fewer than 2 names or 8 dates, or is so
///   large that its windows would take too long.
///
/// # Examples
/// ```
/// use notch::cds::{self, DescribeOptions, Panel, PanelOptions, SimulationOptions};
///
/// let drawn = cds::simulate(&SimulationOptions::default().n_names(2).n_dates(30))?;
/// let panel = Panel::new(&drawn.quotes()?, &PanelOptions::default())?;
/// let description = cds::describe(&panel, &DescribeOptions::default().window(29))?;
///
/// // The only window holds all 29 differences, and two names make one pair.
/// let rolling = description.rolling_correlation[0].unwrap();
/// let pair = description.change_correlation.matrix[0][1].unwrap();
/// assert!((rolling - pair).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn describe(panel: &Panel, options: &DescribeOptions) -> Result<Description> {
    check_count("lags", options.lags, 0, MAX_LAGS)?;
    check_count("window", options.window, 2, MAX_WINDOW)?;
    check_probability("level", options.level)?;
    panel.check_size()?;
    let rolling_correlation = rolling_correlation(panel, options.window)?;

    let index = panel.index.as_ref().map(|index| &index.values[..]);
    let series = panel
        .names
        .iter()
        .map(|series| SeriesStatistics::new(series, index, options.lags))
        .collect();
    let spreads = || panel.names.iter().map(|series| &series.values[..]);
    let levels: Vec<_> = spreads().map(standardised_levels).collect();
    let changes: Vec<_> = spreads().map(standardised_changes).collect();
    Ok(Description {
        outline: panel.outline.clone(),
        series,
        index: panel.index.clone(),
        level_correlation: CorrelationMatrix::new(&levels, options.level),
        change_correlation: CorrelationMatrix::new(&changes, options.level),
        rolling_correlation,
        warnings: sentences(&panel.warnings),
        messages: panel.warnings.clone(),
    })
}

fn rolling_correlation(panel: &Panel, window: usize) -> Result<Vec<Option<f64>>> {
    let n_windows = panel.outline.n_dates.saturating_sub(window);
    require!(
        n_windows as f64 * window as f64 * panel.names.len() as f64 <= MAX_ROLLING_WORK,
        "{} is too long for a panel of this size",
        flag("window")
    );
    let from_date = |first: usize| {
        let names = panel.names.iter();
        mean_change_correlation(names.map(|series| &series.values[first..=first + window]))
    };
    Ok((0..n_windows).map(from_date).collect())
}

pub(super) fn differences(values: &[f64]) -> Vec<f64> {
    values
        .array_windows()
        .map(|[before, after]| after - before)
        .collect()
}

fn standardised_levels(levels: &[f64]) -> Option<Vec<f64>> {
    standardised(levels.to_vec(), levels)
}

fn standardised_changes(levels: &[f64]) -> Option<Vec<f64>> {
    standardised(differences(levels), levels)
}

/// The values with mean 0 and length 1, so that the dot product of two such series is their
/// correlation. `None` if they vary only by the rounding of the `levels` that they come from.
fn standardised(mut values: Vec<f64>, levels: &[f64]) -> Option<Vec<f64>> {
    let centre = mean(&values)?;
    for value in &mut values {
        *value -= centre;
    }
    let length = sum_of_squares(&values).sqrt();
    if length <= ROUNDING_SHARE * sum_of_squares(levels).sqrt() {
        return None;
    }
    for value in &mut values {
        *value /= length;
    }
    Some(values)
}

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}
