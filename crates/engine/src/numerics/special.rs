//! The gamma and beta functions, and the distributions that rest on them.
//!
//! `P(a, x)` and `Q(a, x)` are the regularised incomplete gamma functions: the probabilities below
//! and above `x` of a gamma distribution with shape `a` and scale 1. `I_x(a, b)` is the regularised
//! incomplete beta function: the probability below `x` of a beta distribution. A small tail is
//! always computed directly, never as 1 less the other.

use std::f64::consts::TAU;

use libm::lgamma;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

/// From here on, five terms of Stirling's series are exact but for rounding.
const STIRLING_FROM: f64 = 15.0;

/// The least positive number up to `most` at which a condition holds, to the last bit, or else
/// `most`.
///
/// This is a bisection, so the condition must also hold for all numbers above that one.
pub(crate) fn threshold(most: f64, holds: impl Fn(f64) -> bool) -> f64 {
    // Positive doubles are ordered like their bits, so 64 halvings are always enough.
    let mut below = 0;
    let mut above = most.to_bits();
    while above - below > 1 {
        let middle = below + (above - below) / 2;
        if holds(f64::from_bits(middle)) {
            above = middle;
        } else {
            below = middle;
        }
    }
    f64::from_bits(above)
}

/// The probability that a chi-square variable exceeds the statistic: `Q(degrees/2, statistic/2)`.
pub(crate) fn chi_square_tail(statistic: f64, degrees: f64) -> f64 {
    if statistic <= 0.0 {
        return 1.0;
    }
    checked_gamma_ur(degrees / 2.0, statistic / 2.0).unwrap_or(0.0)
}

/// The quantiles of a gamma distribution with scale 1 that cut off `tail` below and above.
pub(crate) fn gamma_limits(shape: f64, tail: f64) -> [f64; 2] {
    /// No quantile of interest lies more standard deviations above the mean.
    const REACH: f64 = 20.0;
    /// A further margin for small shapes, whose upper tail is long.
    const MARGIN: f64 = 100.0;

    let most = shape + REACH * shape.sqrt() + MARGIN;
    let lower = threshold(most, |limit| {
        checked_gamma_lr(shape, limit).is_ok_and(|below| below >= tail)
    });
    let upper = threshold(most, |limit| {
        checked_gamma_ur(shape, limit).is_ok_and(|above| above <= tail)
    });
    [lower, upper]
}

/// The probability that a Poisson variable is at most `count`: `Q(count + 1, mean)`.
pub(crate) fn poisson_cdf(count: usize, mean: f64) -> f64 {
    /// So many standard deviations from the mean the answer is 0 or 1, and the series is slow.
    const REACH: f64 = 10.0;
    /// A further margin for small means, whose upper tail is long.
    const MARGIN: f64 = 40.0;

    let excess = count as f64 - mean;
    if mean <= 0.0 || excess.abs() > REACH * mean.sqrt() + MARGIN {
        return if excess >= 0.0 { 1.0 } else { 0.0 };
    }
    checked_gamma_ur(count as f64 + 1.0, mean).unwrap_or(0.0)
}

/// What Stirling's formula leaves of `ln Γ(x)`:
///
/// ```text
/// δ(x) = ln Γ(x) - (x - ½) ln x + x - ½ ln 2π
///      ≈ 1/(12x) - 1/(360x³) + 1/(1260x⁵) - 1/(1680x⁷) + 1/(1188x⁹)
/// ```
pub(crate) fn stirling_rest(x: f64) -> f64 {
    if x < STIRLING_FROM {
        return lgamma(x) - (x - 0.5) * x.ln() + x - 0.5 * TAU.ln();
    }
    let inverse_square = 1.0 / (x * x);
    let mut series = inverse_square / 1188.0;
    for denominator in [1680.0, 1260.0, 360.0] {
        series = inverse_square * (1.0 / denominator - series);
    }
    (1.0 / 12.0 - series) / x
}

/// `ln Γ(a + n) - ln Γ(a) - n ln a`. For a whole `n` this is `Σ_(j<n) ln(1 + j/a)`, the logarithm
/// of the rising factorial `a (a + 1) ... (a + n - 1)` over `a^n`.
///
/// For a large `a` the three terms nearly cancel. With `δ` from [`stirling_rest`] they equal
/// `(a + n - ½) ln(1 + n/a) - n + δ(a + n) - δ(a)`, which keeps its precision.
pub(crate) fn ln_rising(a: f64, n: f64) -> f64 {
    if n == 0.0 || n == 1.0 {
        return 0.0;
    }
    if a < STIRLING_FROM {
        return lgamma(a + n) - lgamma(a) - n * a.ln();
    }
    (a + n - 0.5) * (n / a).ln_1p() - n + stirling_rest(a + n) - stirling_rest(a)
}

/// `ln B(a, b) = ln Γ(a) + ln Γ(b) - ln Γ(a + b)`, precise even if one shape is huge.
pub(crate) fn ln_beta(a: f64, b: f64) -> f64 {
    let small = a.min(b);
    let large = a.max(b);
    lgamma(small) - ln_rising(large, small) - small * large.ln()
}

/// `I_x(a, b)`. That of statrs stops after 140 steps, which are too few for large portfolios.
pub(crate) fn beta_cdf(x: f64, a: f64, b: f64) -> f64 {
    beta_lower_tail([x, 1.0 - x], a, b)
}

/// `I_x(a, b)`, the lower tail, for a caller who knows both `x` and its complement `1 - x` to full
/// precision.
///
/// With `K` from [`beta_fraction`], `I_x(a, b) = x^a (1 - x)^b K(x, a, b) / (a B(a, b))`. `K`
/// converges fast for `x < (a + 1)/(a + b + 2)`. Beyond that, `I_x(a, b) = 1 - I_(1-x)(b, a)`.
pub(crate) fn beta_lower_tail([x, complement]: [f64; 2], a: f64, b: f64) -> f64 {
    if x <= 0.0 || complement <= 0.0 {
        return x.clamp(0.0, 1.0);
    }
    // The smaller of the two is known more precisely, so both logarithms come from it.
    let ln_powers = if x < 0.5 {
        a * x.ln() + b * (-x).ln_1p()
    } else {
        a * (-complement).ln_1p() + b * complement.ln()
    };
    let front = (ln_powers - ln_beta(a, b)).exp();
    let probability = if x < (a + 1.0) / (a + b + 2.0) {
        front * beta_fraction(x, a, b) / a
    } else {
        1.0 - front * beta_fraction(complement, b, a) / b
    };
    probability.clamp(0.0, 1.0)
}

/// The continued fraction of DLMF 8.17.22:
///
/// ```text
/// K(x, a, b) = 1 / (1 + d_1 / (1 + d_2 / (1 + ...)))
/// d_(2m+1)   = -(a + m)(a + b + m) x / ((a + 2m)(a + 2m + 1))
/// d_(2m)     = m (b - m) x / ((a + 2m - 1)(a + 2m))
/// ```
///
/// Lentz's method evaluates `1/K` from the front. It carries the ratios of successive numerators
/// and denominators, since those themselves would overflow.
fn beta_fraction(x: f64, a: f64, b: f64) -> f64 {
    /// The steps needed grow like the root of the shapes, so this allows for huge ones.
    const MAX_STEPS: i32 = 400_000;
    /// A step that changes the value by a smaller share is at the level of rounding.
    const TOLERANCE: f64 = 1e-15;
    /// Stands in for a divisor of 0. The next step cancels it.
    const TINY: f64 = 1e-300;

    let away_from_zero = |value: f64| if value.abs() < TINY { TINY } else { value };
    let mut reciprocal = 1.0;
    let mut numerator_ratio = 1.0;
    let mut denominator_ratio = 0.0;
    for step in 1..MAX_STEPS {
        let m = f64::from(step / 2);
        let is_odd = step % 2 == 1;
        let coefficient = if is_odd {
            -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0))
        } else {
            m * (b - m) * x / ((a + 2.0 * m - 1.0) * (a + 2.0 * m))
        };
        numerator_ratio = away_from_zero(1.0 + coefficient / numerator_ratio);
        denominator_ratio = 1.0 / away_from_zero(1.0 + coefficient * denominator_ratio);
        let change = numerator_ratio * denominator_ratio;
        reciprocal *= change;
        if is_odd && (change - 1.0).abs() < TOLERANCE {
            break;
        }
    }
    1.0 / reciprocal
}

/// The `t` with `P(|T| ≤ t) = level`, for Student's `T` with `ν` degrees of freedom.
///
/// It solves `P(|T| > t) = I_x(ν/2, ½) = 1 - level`, where `x = ν / (ν + t²)`.
pub(crate) fn student_two_sided(level: f64, degrees: f64) -> f64 {
    /// Beyond any quantile, while its square is still finite.
    const MAX_QUANTILE: f64 = 1e100;

    threshold(MAX_QUANTILE, |t| {
        let total = degrees + t * t;
        let tails = beta_lower_tail([degrees / total, t * t / total], degrees / 2.0, 0.5);
        tails <= 1.0 - level
    })
}

/// The Clopper-Pearson interval of a binomial probability.
pub(crate) fn binomial_limits(successes: f64, trials: f64, level: f64) -> [f64; 2] {
    let tail = (1.0 - level) / 2.0;
    let failures = trials - successes;
    [
        lower_binomial_limit(successes, trials, tail),
        1.0 - lower_binomial_limit(failures, trials, tail),
    ]
}

/// The `p` at which `k` or more successes in `n` trials have the probability
/// `I_p(k, n - k + 1) = tail`.
fn lower_binomial_limit(successes: f64, trials: f64, tail: f64) -> f64 {
    if successes == 0.0 {
        return 0.0;
    }
    threshold(1.0, |probability| {
        beta_cdf(probability, successes, trials - successes + 1.0) >= tail
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chi_square_with_two_degrees_is_exponential() {
        let expected = (-50.0_f64).exp();
        assert!((chi_square_tail(100.0, 2.0) / expected - 1.0).abs() < 1e-12);
    }

    #[test]
    fn a_gamma_with_shape_one_is_exponential() {
        let [_, upper] = gamma_limits(1.0, 0.025);
        assert!((upper + 0.025_f64.ln()).abs() < 1e-13);
    }

    #[test]
    fn a_student_quantile_matches_the_table() {
        assert!((student_two_sided(0.95, 10.0) - 2.228138851986).abs() < 1e-11);
    }

    #[test]
    fn a_beta_with_whole_shapes_is_a_polynomial() {
        // I_x(2, 3) = 6x² - 8x³ + 3x⁴.
        assert!((beta_cdf(0.3, 2.0, 3.0) - 0.3483).abs() < 1e-14);
    }

    #[test]
    fn a_beta_with_huge_equal_shapes_is_symmetric() {
        assert!((beta_cdf(0.5, 1e6, 1e6) - 0.5).abs() < 1e-8);
    }

    #[test]
    fn the_upper_limit_without_successes_has_a_closed_form() {
        // It solves (1 - p)^10 = 0.025.
        let expected = 1.0 - 0.025_f64.powf(0.1);
        let [_, upper] = binomial_limits(0.0, 10.0, 0.95);
        assert!((upper - expected).abs() < 1e-14);
    }
}
