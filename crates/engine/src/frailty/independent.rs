//! One period's part of J, for factors that are independent between periods.
//!
//! The forms are rearranged so that nothing cancels as alpha grows and the frailty vanishes.

use std::f64::consts::{LN_2, PI, TAU};

use super::Method;
use super::likelihood::{Counts, linear_kernel};
use crate::numerics::special::{ln_rising, stirling_rest};

pub(super) fn gamma(own: &Counts, alpha: f64, method: Method) -> f64 {
    let events = own.up + own.down;
    let exact = ln_rising(alpha, events)
        - (alpha + events) * ((own.expected[0] + own.expected[1]) / alpha).ln_1p();
    // Laplace's method in ln x is Stirling's formula for the one gamma function.
    if method == Method::Laplace {
        exact - stirling_rest(alpha + events)
    } else {
        exact
    }
}

/// The posterior mean and standard deviation.
pub(super) fn gamma_state(own: &Counts, alpha: f64) -> [f64; 2] {
    let shape = alpha + own.up + own.down;
    [shape, shape.sqrt()].map(|part| part / (alpha + own.expected[0] + own.expected[1]))
}

pub(super) fn beta(own: &Counts, alpha: f64, method: Method) -> f64 {
    let Counts {
        up,
        down,
        expected: [a, b],
        ..
    } = *own;
    let (r, s, z) = (alpha + up, alpha + down, 2.0 * (b - a));
    match method {
        Method::Exact => {
            ln_rising(alpha, up) + ln_rising(alpha, down)
                - ln_rising(2.0 * alpha, up + down)
                - 2.0 * b
                + ln_kummer(r, s, z)
        }
        Method::Laplace => {
            let [m, curvature] = laplace_mode(own, alpha);
            let x = 2.0 * m - 1.0;
            height(alpha) - LN_2 - 2.0 * b
                + r * x.ln_1p()
                + s * (-x).ln_1p()
                + z * m
                + 0.5 * (TAU / curvature).ln()
        }
        Method::Thesis => {
            let x = thesis_state(own, alpha);
            ln_integrand(own, alpha, x) + 0.5 * (TAU / thesis_curvature(alpha, x)).ln()
        }
    }
}

/// The logarithm of the density of x at 0.
fn height(alpha: f64) -> f64 {
    ln_rising(alpha, 0.5) + 0.5 * (alpha / PI).ln()
}

pub(super) fn ln_integrand(own: &Counts, alpha: f64, x: f64) -> f64 {
    linear_kernel(own, x) + (alpha - 1.0) * (-x * x).ln_1p() + height(alpha)
}

/// Laplace's method works in the logit of m = (1 + x) / 2. This gives m at the mode, and the curvature there.
pub(super) fn laplace_mode(own: &Counts, alpha: f64) -> [f64; 2] {
    let (r, s, z) = (
        alpha + own.up,
        alpha + own.down,
        2.0 * (own.expected[1] - own.expected[0]),
    );
    let (middle, root) = (r + s - z, ((r + s - z).powi(2) + 4.0 * z * r).sqrt());
    let m = if middle > 0.0 {
        2.0 * r / (middle + root)
    } else {
        (root - middle) / (2.0 * z)
    };
    [m, r * (1.0 - m).powi(2) + s * m * m]
}

pub(super) fn thesis_curvature(alpha: f64, x: f64) -> f64 {
    (alpha - 1.0) * ((1.0 - x).powi(-2) + (1.0 + x).powi(-2))
}

pub(super) fn thesis_state(own: &Counts, alpha: f64) -> f64 {
    let imbalance = own.expected[1] - own.expected[0];
    imbalance / (alpha - 1.0 + (alpha - 1.0).hypot(imbalance))
}

/// The posterior mean and standard deviation.
pub(super) fn beta_state(own: &Counts, alpha: f64) -> [f64; 2] {
    let (r, s, z) = (
        alpha + own.up,
        alpha + own.down,
        2.0 * (own.expected[1] - own.expected[0]),
    );
    let [plain, once, twice] = [0.0, 1.0, 2.0].map(|power| ln_kummer(r + power, s, z));
    let mean = r / (r + s) * (once - plain).exp();
    let relative_variance =
        ((s / (r * (r + s + 1.0))).ln_1p() + twice - 2.0 * once + plain).exp_m1();
    [
        2.0 * mean - 1.0,
        2.0 * mean * relative_variance.max(0.0).sqrt(),
    ]
}

/// ln M(r, r + s, z). The series has positive terms, and is summed outwards from its largest in O(√z) steps.
fn ln_kummer(r: f64, s: f64, z: f64) -> f64 {
    if z < 0.0 {
        return z + ln_kummer(s, r, -z);
    }
    // The series is long where millions more events are expected than seen, and nobody needs the likelihood there.
    if z.is_nan() || z > (2e6 + 100.0 * (r + s)).min(1e10) {
        return f64::NAN;
    }
    let ratio = |k: f64| (r + k) * z / ((r + s + k) * (k + 1.0));
    let middle = r + s + 1.0 - z;
    let peak = ((-middle + (middle * middle - 4.0 * (r + s - r * z)).sqrt()) / 2.0)
        .ceil()
        .max(0.0);
    let peak = if peak < 20.0 { 0.0 } else { peak };
    let ln_peak = if peak == 0.0 {
        0.0
    } else {
        ln_rising(r, peak) - ln_rising(r + s, peak) + peak * (r * z / (r + s)).ln()
            - libm::lgamma(peak + 1.0)
    };
    let (mut sum, mut term, mut k) = (1.0, 1.0, peak);
    while term > 1e-18 * sum || ratio(k) > 1.0 {
        (term, k) = (term * ratio(k), k + 1.0);
        sum += term;
    }
    (term, k) = (1.0, peak);
    while k > 0.0 && term > 1e-18 * sum {
        (term, k) = (term / ratio(k - 1.0), k - 1.0);
        sum += term;
    }
    // With r below 1 the terms fall before they rise, so the first ones may matter beyond the valley.
    let (valley, mut early) = (k, (-ln_peak).exp());
    k = 0.0;
    while k < valley && early > 1e-18 * sum {
        sum += early;
        (early, k) = (early * ratio(k), k + 1.0);
    }
    ln_peak + sum.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kummer_meets_its_closed_form() {
        // M(1, 2, z) = (e^z - 1) / z.
        for z in [-3000.0_f64, -0.3, 0.001, 7.0, 45.0, 1e6] {
            let expected = z.max(0.0) + (-(-z.abs()).exp_m1() / z.abs()).ln();
            assert!(
                (ln_kummer(1.0, 1.0, z) - expected).abs() < 1e-12 * (1.0 + z.abs()),
                "{z}"
            );
        }
    }
}
