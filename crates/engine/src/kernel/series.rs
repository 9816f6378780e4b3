//! Truncated power series in a variable `x` that lies in `[-1, 1]`.

/// Degree 16 holds the square of any polynomial kernel exactly, even with a linear boundary
/// correction. The cosine and the Gaussian are only expanded over short stretches.
pub(super) const TERMS: usize = 17;

/// The coefficients of `1, x, x², ...`, or the moments that go with them.
pub(super) type Series = [f64; TERMS];

/// The series of `constant + slope x`.
pub(super) fn line(constant: f64, slope: f64) -> Series {
    let mut series = [0.0; TERMS];
    series[0] = constant;
    series[1] = slope;
    series
}

/// Multiplies a series by `constant + slope x`, and drops the term beyond the last.
pub(super) fn multiply_by_line(series: &mut Series, constant: f64, slope: f64) {
    for power in (1..TERMS).rev() {
        series[power] = constant * series[power] + slope * series[power - 1];
    }
    series[0] *= constant;
}

/// The integral over `u = centre + half_width x`, for `x` from -1 to 1. Odd powers cancel, and
/// `xⁿ` with an even `n` gives `2 half_width / (n + 1)`.
pub(super) fn integral(series: &Series, half_width: f64) -> f64 {
    let even_terms = series.iter().enumerate().step_by(2);
    even_terms
        .map(|(power, term)| 2.0 * half_width * term / (power + 1) as f64)
        .sum()
}

/// `Σ_j w_j f(x_j)`, from the series of `f` and the moments `Σ_j w_j x_jⁿ`. Terms without a moment
/// are dropped.
pub(super) fn sum_by_moments(series: &Series, moments: &[f64]) -> f64 {
    let pairs = series.iter().zip(moments);
    pairs.map(|(term, moment)| term * moment).sum()
}
