//! Closes the gaps of series, in which they are NaN.

use super::Series;
use crate::Result;
use crate::error::require;
use crate::numerics::basis::Basis;
use crate::numerics::sample::variance;
use crate::words::{counted, listed};

crate::choice! {
    pub enum Fill {
        /// Interpolates by step number, and is flat before the first quote and after the last.
        Linear = "linear",
        Previous = "previous",
        /// Predicts from the other series, as the thesis does.
        Regress = "regress",
        /// Removes the dates with any gap.
        Drop = "drop",
    }
}

/// Every series has a quote. Returns the warnings.
pub(super) fn close_gaps(
    series: &mut [Series],
    times: &mut Vec<f64>,
    fill: Fill,
) -> Result<Vec<String>> {
    for own in series.iter_mut() {
        own.filled = (0..times.len())
            .filter(|&date| own.values[date].is_nan())
            .collect();
        own.missing = own.filled.len();
    }
    let gaps = series.iter().map(|own| own.missing).sum();
    if gaps == 0 {
        return Ok(Vec::new());
    }
    let gaps = counted(gaps, "gap");
    if fill == Fill::Drop {
        let kept: Vec<usize> = (0..times.len())
            .filter(|&date| series.iter().all(|own| !own.values[date].is_nan()))
            .collect();
        require!(
            !kept.is_empty(),
            "--fill drop leaves no date: each has a gap"
        );
        let warning = format!(
            "Dropped {} with {gaps}.",
            counted(times.len() - kept.len(), "date")
        );
        let select = |values: &[f64]| kept.iter().map(|&date| values[date]).collect();
        series
            .iter_mut()
            .for_each(|own| (own.values, own.filled) = (select(&own.values), Vec::new()));
        *times = select(times);
        return Ok(vec![warning]);
    }
    series
        .iter_mut()
        .for_each(|own| bridge(&mut own.values, fill != Fill::Previous));
    let how = match fill {
        Fill::Previous => "with the previous quote",
        Fill::Regress => "by regression on the other series",
        _ => "by linear interpolation",
    };
    let mut warnings = vec![format!("Filled {gaps} {how}.")];
    if fill == Fill::Regress {
        warnings.extend(predict(series)?);
    }
    Ok(warnings)
}

fn bridge(values: &mut [f64], slopes: bool) {
    let quoted: Vec<usize> = (0..values.len())
        .filter(|&date| !values[date].is_nan())
        .collect();
    for &[from, to] in quoted.array_windows() {
        let step = if slopes {
            (values[to] - values[from]) / (to - from) as f64
        } else {
            0.0
        };
        (from + 1..to).for_each(|date| values[date] = values[from] + step * (date - from) as f64);
    }
    if let (Some(&first), Some(&last)) = (quoted.first(), quoted.last()) {
        let ends = [values[first], values[last]];
        values[..first].fill(ends[0]);
        values[last..].fill(ends[1]);
    }
}

/// Replaces the linear values by predictions from the linearly filled others.
fn predict(series: &mut [Series]) -> Result<Option<String>> {
    let gappy = series.iter().filter(|own| own.missing > 0).count();
    let work = gappy as f64 * (series.len() as f64).powi(2) * series[0].values.len() as f64;
    require!(
        work <= 5e9,
        "there are too many series for --fill regress; use linear, or pick some with --names"
    );
    let linear: Vec<Vec<f64>> = series.iter().map(|own| own.values.clone()).collect();
    let mut too_short = Vec::new();
    for (position, own) in series
        .iter_mut()
        .enumerate()
        .filter(|(_, own)| own.missing > 0)
    {
        let quoted = (0..own.values.len()).filter(|date| own.filled.binary_search(date).is_err());
        let order: Vec<usize> = quoted.chain(own.filled.iter().copied()).collect();
        let arranged =
            |values: &Vec<f64>| order.iter().map(|&date| values[date]).collect::<Vec<f64>>();
        let (rows, target) = (order.len() - own.missing, arranged(&own.values));
        let others = linear
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != position)
            .map(|(_, values)| arranged(values));
        let basis = Basis::with_constant(rows, order.len(), others);
        if rows <= basis.rank() {
            too_short.push(own.name.clone());
            continue;
        }
        let residuals = basis.residuals(target.clone());
        (rows..order.len()).for_each(|row| own.values[order[row]] = target[row] - residuals[row]);
        let noise = basis.dot(&residuals, &residuals) / (rows - basis.rank()) as f64;
        own.fill_r2 = variance(&target[..rows])
            .map(|total| 1.0 - noise / total)
            .filter(|share| share.is_finite());
    }
    Ok((!too_short.is_empty()).then(|| {
        format!(
            "Too few quotes for a regression, so these are filled linearly: {}.",
            listed(&too_short)
        )
    }))
}
