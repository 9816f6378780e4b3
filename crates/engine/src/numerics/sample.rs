//! Statistics of a plain sample.

pub(crate) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// With the divisor n - 1.
pub(crate) fn variance(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    Some(
        values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (values.len() - 1) as f64,
    )
}

pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    variance(values).map(f64::sqrt)
}

/// Pearson's. `None` if either sample is constant.
pub(crate) fn correlation(a: &[f64], b: &[f64]) -> Option<f64> {
    let centre =
        |values: &[f64]| mean(values).filter(|_| values.iter().any(|&value| value != values[0]));
    let (centre_a, centre_b) = (centre(a)?, centre(b)?);
    let [both, first, second] = a
        .iter()
        .zip(b)
        .map(|(a, b)| (a - centre_a, b - centre_b))
        .fold([0.0; 3], |sums, (a, b)| {
            [sums[0] + a * b, sums[1] + a * a, sums[2] + b * b]
        });
    Some((both / (first * second).sqrt()).clamp(-1.0, 1.0)).filter(|value| !value.is_nan())
}

/// Counts the observation among the simulated statistics. One that falls short by rounding counts as reaching it.
pub(crate) fn monte_carlo_p_value(observed: f64, simulated: &[f64]) -> f64 {
    (1 + simulated
        .iter()
        .filter(|&&statistic| statistic >= observed - 1e-9)
        .count()) as f64
        / (1 + simulated.len()) as f64
}

/// The type 7 quantile of sorted values, of which there is at least one.
pub(crate) fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let position = probability * (sorted.len() - 1) as f64;
    let below = position as usize;
    let above = (below + 1).min(sorted.len() - 1);
    sorted[below] + (position - below as f64) * (sorted[above] - sorted[below])
}

/// The distinct values, rising, each with how often it occurs.
pub(crate) fn tally(values: Vec<f64>) -> Vec<(f64, u32)> {
    tally_whole_numbers(&values).unwrap_or_else(|| {
        sorted(values)
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len() as u32))
            .collect()
    })
}

/// Dates are whole days within a few decades, so counting them beats sorting.
fn tally_whole_numbers(values: &[f64]) -> Option<Vec<(f64, u32)>> {
    let (mut least, mut most) = (i32::MAX, i32::MIN);
    for &value in values {
        let whole = value as i32;
        if f64::from(whole) != value {
            return None;
        }
        (least, most) = (least.min(whole), most.max(whole));
    }
    let span = usize::try_from(most.checked_sub(least)?)
        .ok()
        .filter(|&span| span <= 8 * values.len())?;
    let mut counts = vec![0_u32; span + 1];
    for &value in values {
        counts[(value as i32 - least) as usize] += 1;
    }
    Some(
        (least..=most)
            .map(f64::from)
            .zip(counts)
            .filter(|&(_, count)| count > 0)
            .collect(),
    )
}
