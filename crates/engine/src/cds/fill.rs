//! Closes the gaps of series. A gap is a NaN among the values.

use super::Series;
use crate::Result;
use crate::advice::{Message, flag, message};
use crate::error::require;
use crate::numerics::basis::Basis;
use crate::numerics::sample::variance;
use crate::words::{counted, listed};

/// The multiplications that all regressions together may take: some seconds' worth.
const MAX_REGRESSION_WORK: f64 = 5e9;

crate::choice! {
    /// What becomes of a date on which a series has no quote.
    pub enum Fill {
        /// Interpolates by step number, and is flat before the first quote and after the last.
        Linear = "linear",
        /// Repeats the last quote, and is flat before the first.
        Previous = "previous",
        /// Predicts by least squares from a constant and the other series, as the thesis does.
        /// The others have their gaps filled linearly for this.
        Regress = "regress",
        /// Removes the dates with any gap.
        Drop = "drop",
    }
}

/// Closes all gaps and returns the warnings. Every series must have a quote.
pub(super) fn close_gaps(
    all_series: &mut [Series],
    times: &mut Vec<f64>,
    fill: Fill,
) -> Result<Vec<Message>> {
    for series in all_series.iter_mut() {
        series.filled = (0..times.len())
            .filter(|&date| series.values[date].is_nan())
            .collect();
        series.missing = series.filled.len();
    }
    let n_gaps = all_series.iter().map(|series| series.missing).sum();
    if n_gaps == 0 {
        return Ok(Vec::new());
    }

    let gaps = counted(n_gaps, "gap");
    match fill {
        Fill::Linear => {
            bridge_all(all_series, Bridge::Sloping);
            Ok(vec![message!("Filled {gaps} by linear interpolation.")])
        }
        Fill::Previous => {
            bridge_all(all_series, Bridge::Flat);
            Ok(vec![message!("Filled {gaps} with the previous quote.")])
        }
        Fill::Regress => {
            bridge_all(all_series, Bridge::Sloping);
            let too_short = predict_all(all_series)?;
            let mut warnings = vec![message!("Filled {gaps} by regression on the other series.")];
            if !too_short.is_empty() {
                warnings.push(message!(
                    "Too few quotes for a regression, so these are filled linearly: {}.",
                    listed(&too_short)
                ));
            }
            Ok(warnings)
        }
        Fill::Drop => {
            let dates = counted(drop_dates_with_gaps(all_series, times)?, "date");
            Ok(vec![message!("Dropped {dates} with {gaps}.")])
        }
    }
}

/// Returns how many dates went.
fn drop_dates_with_gaps(all_series: &mut [Series], times: &mut Vec<f64>) -> Result<usize> {
    let is_complete = |&date: &usize| {
        all_series
            .iter()
            .all(|series| !series.values[date].is_nan())
    };
    let kept: Vec<usize> = (0..times.len()).filter(is_complete).collect();
    require!(
        !kept.is_empty(),
        "{} leaves no date: each has a gap",
        flag("fill")
            .showing("drop")
            .called("dropping the dates with gaps")
            .take_back()
            .button("Interpolate the gaps")
    );
    let n_dropped = times.len() - kept.len();
    for series in all_series {
        series.values = on_dates(&series.values, &kept);
        series.filled.clear();
    }
    *times = on_dates(times, &kept);
    Ok(n_dropped)
}

fn on_dates(values: &[f64], dates: &[usize]) -> Vec<f64> {
    dates.iter().map(|&date| values[date]).collect()
}

/// How the values run from the quote before a gap towards the quote after it.
#[derive(Debug, Clone, Copy)]
enum Bridge {
    Sloping,
    Flat,
}

fn bridge_all(all_series: &mut [Series], bridge: Bridge) {
    for series in all_series {
        bridge_gaps(&mut series.values, bridge);
    }
}

fn bridge_gaps(values: &mut [f64], bridge: Bridge) {
    let quoted: Vec<usize> = (0..values.len())
        .filter(|&date| !values[date].is_nan())
        .collect();
    for &[from, to] in quoted.array_windows() {
        let slope = match bridge {
            Bridge::Sloping => (values[to] - values[from]) / (to - from) as f64,
            Bridge::Flat => 0.0,
        };
        for date in from + 1..to {
            values[date] = values[from] + slope * (date - from) as f64;
        }
    }
    if let (Some(&first), Some(&last)) = (quoted.first(), quoted.last()) {
        let first_quote = values[first];
        let last_quote = values[last];
        values[..first].fill(first_quote);
        values[last..].fill(last_quote);
    }
}

/// Replaces the linear values in the gaps by predictions from the other series. Returns the names
/// of the series that have too few quotes for that.
fn predict_all(all_series: &mut [Series]) -> Result<Vec<String>> {
    let n_regressions = all_series
        .iter()
        .filter(|series| series.missing > 0)
        .count();
    let n_dates = all_series[0].values.len();
    let work = n_regressions as f64 * (all_series.len() as f64).powi(2) * n_dates as f64;
    require!(
        work <= MAX_REGRESSION_WORK,
        "there are too many series for {}; use {}, or pick some with {}",
        flag("fill")
            .showing("regress")
            .called("filling gaps by regression")
            .in_passing(),
        flag("fill")
            .written("linear")
            .set_to("linear")
            .called("interpolation"),
        flag("names")
    );

    // Predicting from these copies keeps the result independent of the order of the series.
    let linear: Vec<Vec<f64>> = all_series
        .iter()
        .map(|series| series.values.clone())
        .collect();
    let mut too_short = Vec::new();
    for (position, series) in all_series.iter_mut().enumerate() {
        if series.missing == 0 {
            continue;
        }
        let others = linear[..position].iter().chain(&linear[position + 1..]);
        let Some(prediction) = predict(series, others) else {
            too_short.push(series.name.clone());
            continue;
        };
        for (&date, value) in series.filled.iter().zip(prediction.values) {
            series.values[date] = value;
        }
        series.fill_r2 = prediction.adjusted_r2;
    }
    Ok(too_short)
}

struct Prediction {
    /// One for each gap.
    values: Vec<f64>,
    /// `1 - (RSS / degrees of freedom) / variance of the quotes`.
    adjusted_r2: Option<f64>,
}

/// Regresses the quotes on a constant and the `others`. `None` if no degree of freedom is left.
fn predict<'a>(series: &Series, others: impl Iterator<Item = &'a Vec<f64>>) -> Option<Prediction> {
    // The basis fits its leading rows and carries the rest along, so the gaps go last.
    let n_dates = series.values.len();
    let n_quotes = n_dates - series.missing;
    let mut dates: Vec<usize> = (0..n_dates)
        .filter(|date| series.filled.binary_search(date).is_err())
        .collect();
    dates.extend(&series.filled);

    let regressors = others.map(|values| on_dates(values, &dates));
    let basis = Basis::with_constant(n_quotes, n_dates, regressors);
    if n_quotes <= basis.rank() {
        return None;
    }
    let response = on_dates(&series.values, &dates);
    let residuals = basis.residuals(response.clone());
    let residual_variance = basis.dot(&residuals, &residuals) / (n_quotes - basis.rank()) as f64;
    Some(Prediction {
        values: (n_quotes..n_dates)
            .map(|row| response[row] - residuals[row])
            .collect(),
        adjusted_r2: variance(&response[..n_quotes])
            .map(|total_variance| 1.0 - residual_variance / total_variance)
            .filter(|r2| r2.is_finite()),
    })
}
