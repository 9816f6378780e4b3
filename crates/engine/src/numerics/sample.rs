//! Statistics of a plain sample `x_1, ..., x_n`.

/// A simulated statistic this little below the observed one differs from it only by rounding.
const TIE_TOLERANCE: f64 = 1e-9;
/// Counting whole numbers beats sorting them while their span is at most this many per value.
const MAX_SPAN_PER_VALUE: usize = 8;

/// The values in rising order.
pub(crate) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// `Σ x_i / n`, or `None` without values.
pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    if values.is_empty() {
        return None;
    }
    Some(values.iter().sum::<f64>() / values.len() as f64)
}

/// `Σ (x_i - mean)² / (n - 1)`, or `None` with fewer than two values.
pub(crate) fn variance(values: &[f64]) -> Option<f64> {
    if values.len() < 2 {
        return None;
    }
    let mean = mean(values)?;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    Some(squares / (values.len() - 1) as f64)
}

/// The root of the [`variance`].
pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    variance(values).map(f64::sqrt)
}

/// Pearson's correlation `Σ u_i v_i / √(Σ u_i² Σ v_i²)`, where `u` and `v` are the samples less
/// their means. `None` if either sample is constant.
pub(crate) fn correlation(first: &[f64], second: &[f64]) -> Option<f64> {
    // A constant sample need not equal its rounded mean, so its squares would not give it away.
    if is_constant(first) || is_constant(second) {
        return None;
    }
    let first_mean = mean(first)?;
    let second_mean = mean(second)?;
    let mut products = 0.0;
    let mut first_squares = 0.0;
    let mut second_squares = 0.0;
    for (first_value, second_value) in first.iter().zip(second) {
        let u = first_value - first_mean;
        let v = second_value - second_mean;
        products += u * v;
        first_squares += u * u;
        second_squares += v * v;
    }
    let correlation = products / (first_squares * second_squares).sqrt();
    if correlation.is_nan() {
        return None;
    }
    Some(correlation.clamp(-1.0, 1.0))
}

fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

/// `(1 + m) / (1 + n)`, where `m` of `n` simulated statistics reach the observed one.
///
/// The observation counts as one more draw, so the p-value is never 0.
pub(crate) fn monte_carlo_p_value(observed: f64, simulated: &[f64]) -> f64 {
    let reaching = simulated
        .iter()
        .filter(|&&statistic| statistic >= observed - TIE_TOLERANCE)
        .count();
    (1 + reaching) as f64 / (1 + simulated.len()) as f64
}

/// The quantile of sorted values, of which there is at least one.
///
/// It interpolates linearly at the position `p (n - 1)`, counted from 0. This is R's type 7.
pub(crate) fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let last = sorted.len() - 1;
    let position = probability * last as f64;
    let below = position as usize;
    let above = (below + 1).min(last);
    sorted[below] + (position - below as f64) * (sorted[above] - sorted[below])
}

/// The distinct values, rising, each with how often it occurs.
pub(crate) fn tally(values: Vec<f64>) -> Vec<(f64, u32)> {
    if let Some(counts) = tally_whole_numbers(&values) {
        return counts;
    }
    sorted(values)
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len() as u32))
        .collect()
}

/// [`tally`] without sorting, or `None` unless the values are whole numbers that lie close
/// together. Dates mostly are: whole days within a few decades.
fn tally_whole_numbers(values: &[f64]) -> Option<Vec<(f64, u32)>> {
    let mut least = i32::MAX;
    let mut most = i32::MIN;
    for &value in values {
        let whole = value as i32;
        if f64::from(whole) != value {
            return None;
        }
        least = least.min(whole);
        most = most.max(whole);
    }
    let span = usize::try_from(most.checked_sub(least)?).ok()?;
    if span > MAX_SPAN_PER_VALUE * values.len() {
        return None;
    }
    let mut counts = vec![0_u32; span + 1];
    for &value in values {
        counts[(value as i32 - least) as usize] += 1;
    }
    let candidates = (least..=most).map(f64::from).zip(counts);
    Some(candidates.filter(|&(_, count)| count > 0).collect())
}
