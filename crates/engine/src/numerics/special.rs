//! Gamma, chi-square and beta distributions. Each tail is computed directly.

use libm::lgamma;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

/// The least number in [0, `most`] at which a monotone condition holds, to the last bit.
pub(crate) fn threshold(most: f64, holds: impl Fn(f64) -> bool) -> f64 {
    // Positive doubles are ordered like their bits.
    let (mut below, mut above) = (0, most.to_bits());
    while above - below > 1 {
        let middle = below + (above - below) / 2;
        if holds(f64::from_bits(middle)) {
            above = middle
        } else {
            below = middle
        }
    }
    f64::from_bits(above)
}

pub(crate) fn chi_square_tail(statistic: f64, degrees: f64) -> f64 {
    if statistic <= 0.0 {
        1.0
    } else {
        checked_gamma_ur(degrees / 2.0, statistic / 2.0).unwrap_or(0.0)
    }
}

/// The quantiles of a gamma distribution with scale 1 that cut off `tail` below and above.
pub(crate) fn gamma_limits(shape: f64, tail: f64) -> [f64; 2] {
    let most = shape + 20.0 * shape.sqrt() + 100.0;
    [
        threshold(most, |x| {
            checked_gamma_lr(shape, x).is_ok_and(|below| below >= tail)
        }),
        threshold(most, |x| {
            checked_gamma_ur(shape, x).is_ok_and(|above| above <= tail)
        }),
    ]
}

/// P(D <= k).
pub(crate) fn poisson_cdf(k: usize, mean: f64) -> f64 {
    let excess = k as f64 - mean;
    // Far out the answer is plain, and the series would be slow.
    if mean <= 0.0 || excess.abs() > 10.0 * mean.sqrt() + 40.0 {
        return f64::from(u8::from(excess >= 0.0));
    }
    checked_gamma_ur(k as f64 + 1.0, mean).unwrap_or(0.0)
}

/// ln Γ(x) less Stirling's formula.
pub(crate) fn stirling_rest(x: f64) -> f64 {
    if x < 15.0 {
        return lgamma(x) - (x - 0.5) * x.ln() + x - 0.5 * std::f64::consts::TAU.ln();
    }
    let square = 1.0 / (x * x);
    (1.0 / 12.0
        - square
            * (1.0 / 360.0 - square * (1.0 / 1260.0 - square * (1.0 / 1680.0 - square / 1188.0))))
        / x
}

/// ln Γ(a + n) - ln Γ(a) - n ln a, without the cancellation that a large a would bring.
pub(crate) fn ln_rising(a: f64, n: f64) -> f64 {
    if n == 0.0 || n == 1.0 {
        return 0.0;
    }
    if a < 15.0 {
        return lgamma(a + n) - lgamma(a) - n * a.ln();
    }
    (a + n - 0.5) * (n / a).ln_1p() - n + stirling_rest(a + n) - stirling_rest(a)
}

pub(crate) fn ln_beta(a: f64, b: f64) -> f64 {
    let (small, large) = (a.min(b), a.max(b));
    lgamma(small) - ln_rising(large, small) - small * large.ln()
}

/// The regularised incomplete beta function. That of statrs stops after 140 steps, too few for large portfolios.
pub(crate) fn beta_cdf(x: f64, a: f64, b: f64) -> f64 {
    beta_tail([x, 1.0 - x], a, b)
}

/// As [`beta_cdf`], for a caller who knows both x and 1 - x to full precision.
pub(crate) fn beta_tail([x, rest]: [f64; 2], a: f64, b: f64) -> f64 {
    if x <= 0.0 || rest <= 0.0 {
        return x.clamp(0.0, 1.0);
    }
    let [ln_x, ln_rest] = if x < 0.5 {
        [x.ln(), (-x).ln_1p()]
    } else {
        [(-rest).ln_1p(), rest.ln()]
    };
    let front = (a * ln_x + b * ln_rest - ln_beta(a, b)).exp();
    let value = if x < (a + 1.0) / (a + b + 2.0) {
        front * beta_fraction(x, a, b) / a
    } else {
        1.0 - front * beta_fraction(rest, b, a) / b
    };
    value.clamp(0.0, 1.0)
}

/// The continued fraction of DLMF 8.17.22, by Lentz's method.
fn beta_fraction(x: f64, a: f64, b: f64) -> f64 {
    let away_from_zero = |value: f64| if value.abs() < 1e-300 { 1e-300 } else { value };
    let (mut value, mut numerator, mut denominator) = (1.0, 1.0, 0.0);
    for step in 1..400_000 {
        let m = f64::from(step / 2);
        let term = if step % 2 == 1 {
            -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0))
        } else {
            m * (b - m) * x / ((a + 2.0 * m - 1.0) * (a + 2.0 * m))
        };
        numerator = away_from_zero(1.0 + term / numerator);
        denominator = 1.0 / away_from_zero(1.0 + term * denominator);
        value *= numerator * denominator;
        if step % 2 == 1 && (numerator * denominator - 1.0).abs() < 1e-15 {
            break;
        }
    }
    1.0 / value
}

/// The t of a two-sided interval with this confidence level.
pub(crate) fn student_two_sided(level: f64, degrees: f64) -> f64 {
    threshold(1e100, |t| {
        beta_tail(
            [degrees, t * t].map(|part| part / (degrees + t * t)),
            degrees / 2.0,
            0.5,
        ) <= 1.0 - level
    })
}

/// The Clopper-Pearson interval.
pub(crate) fn binomial_limits(successes: f64, trials: f64, level: f64) -> [f64; 2] {
    let lower = |hits: f64| {
        if hits == 0.0 {
            0.0
        } else {
            threshold(1.0, |x| {
                beta_cdf(x, hits, trials - hits + 1.0) >= (1.0 - level) / 2.0
            })
        }
    };
    [lower(successes), 1.0 - lower(trials - successes)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_forms_are_met() {
        assert!((chi_square_tail(100.0, 2.0) / (-50.0_f64).exp() - 1.0).abs() < 1e-12);
        assert!((gamma_limits(1.0, 0.025)[1] + 0.025_f64.ln()).abs() < 1e-13);
        assert!((student_two_sided(0.95, 10.0) - 2.228138851986).abs() < 1e-11);
        assert!((beta_cdf(0.3, 2.0, 3.0) - 0.3483).abs() < 1e-14);
        assert!((beta_cdf(0.5, 1e6, 1e6) - 0.5).abs() < 1e-8);
        assert!((binomial_limits(0.0, 10.0, 0.95)[1] - (1.0 - 0.025_f64.powf(0.1))).abs() < 1e-14);
    }
}
