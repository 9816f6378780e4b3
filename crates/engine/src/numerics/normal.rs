//! The standard normal distribution, to full precision in both tails.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

pub(crate) fn density(x: f64) -> f64 {
    const SCALE: f64 = 0.398_942_280_401_432_7;
    SCALE * (-0.5 * x * x).exp()
}

pub(crate) fn cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

pub(crate) fn quantile(probability: f64) -> f64 {
    if probability <= 0.0 {
        return f64::NEG_INFINITY;
    }
    if probability > 0.5 {
        return -quantile(1.0 - probability);
    }
    let x = -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * probability);
    // One Newton step makes the quantile the inverse of our own `cdf`.
    let step = (cdf(x) - probability) / density(x);
    if step.is_finite() { x - step } else { x }
}

/// The z of a two-sided interval with this confidence level.
pub(crate) fn two_sided(level: f64) -> f64 {
    -quantile((1.0 - level) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_tables_far_into_the_tail() {
        assert!((two_sided(0.95) - 1.959963984540054).abs() < 1e-14);
        assert!((quantile(1e-10) + 6.361340902404056).abs() < 1e-13);
        assert!((cdf(-10.0) / 7.619853024160527e-24 - 1.0).abs() < 1e-13);
    }
}
