//! The standard normal distribution, with density `φ` and distribution function `Φ`.
//!
//! `Φ` keeps its relative precision far into the lower tail. For an upper tail use `cdf(-x)`.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use statrs::function::erf::erfc_inv;

/// `1 / √(2π)`.
const DENSITY_AT_ZERO: f64 = 0.398_942_280_401_432_7;

/// `φ(x) = exp(-x²/2) / √(2π)`.
pub(crate) fn density(x: f64) -> f64 {
    DENSITY_AT_ZERO * (-0.5 * x * x).exp()
}

/// `Φ(x) = erfc(-x/√2) / 2`.
pub(crate) fn cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// `Φ⁻¹(p) = -√2 erfc⁻¹(2p)`, which is infinite at 0 and 1 and beyond them.
pub(crate) fn quantile(probability: f64) -> f64 {
    if probability <= 0.0 {
        return f64::NEG_INFINITY;
    }
    if probability > 0.5 {
        return -quantile(1.0 - probability);
    }
    let guess = -SQRT_2 * erfc_inv(2.0 * probability);
    // The guess comes from another library than `cdf`. One Newton step makes it `cdf`'s inverse.
    let step = (cdf(guess) - probability) / density(guess);
    if step.is_finite() {
        guess - step
    } else {
        guess
    }
}

/// The `z` with `P(|Z| ≤ z) = level`, such as 1.96 for 0.95.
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
