//! One period of the `beta` model, from section 3.2 of the thesis.
//!
//! The factors are `1 + x` and `1 - x`, and the share `m = (1 + x)/2` is beta distributed with both
//! shapes `alpha`. The state's density is thus `p(x) = p(0) (1 - x²)^(alpha - 1)`. Given the data,
//! the density of `m` is proportional to
//!
//! ```text
//! m^(r-1) (1 - m)^(s-1) e^(zm),    r = alpha + U,    s = alpha + D,    z = 2 (b - a)
//! ```
//!
//! and its integral is `B(r, s) M(r, r + s, z)`, with the beta function `B` and Kummer's `M`.

use std::f64::consts::{LN_2, PI, TAU};

use super::kummer::ln_kummer;
use crate::frailty::Method;
use crate::frailty::likelihood::{Counts, StateEstimate};
use crate::numerics::special::ln_rising;

/// The law of `m` given the data, in the symbols above.
#[derive(Clone, Copy)]
struct Posterior {
    r: f64,
    s: f64,
    z: f64,
}

/// Where an approximation puts its normal bell.
#[derive(Clone, Copy)]
pub(in crate::frailty) struct Peak {
    /// The state `x` at the top.
    pub state: f64,
    /// The bell's precision: in the logit of `m` for Laplace's method, and in `x` for the thesis's.
    pub curvature: f64,
}

impl Posterior {
    fn new(counts: &Counts, alpha: f64) -> Self {
        Self {
            r: alpha + counts.up,
            s: alpha + counts.down,
            z: 2.0 * counts.imbalance(),
        }
    }

    /// The `m` at which the density of its logit is highest. It is the root between 0 and 1 of
    /// `z m² + (r + s - z) m - r`.
    fn logit_mode(self) -> f64 {
        let Self { r, s, z } = self;
        let linear = r + s - z;
        let radical = (linear.powi(2) + 4.0 * z * r).sqrt();
        // Of the root's two forms, take the one in which nothing cancels.
        if linear > 0.0 {
            2.0 * r / (linear + radical)
        } else {
            (radical - linear) / (2.0 * z)
        }
    }

    /// The peak at the [mode](Self::logit_mode) `m`, where the curvature is `r (1 - m)² + s m²`.
    fn peak_at(self, m: f64) -> Peak {
        Peak {
            state: 2.0 * m - 1.0,
            curvature: self.r * (1.0 - m).powi(2) + self.s * m * m,
        }
    }
}

impl Peak {
    /// `½ ln(2π / curvature)`: the logarithm of the bell's area over its height.
    fn ln_width(self) -> f64 {
        0.5 * (TAU / self.curvature).ln()
    }
}

/// The period's part of `J`.
pub(in crate::frailty) fn log_integral(counts: &Counts, alpha: f64, method: Method) -> f64 {
    match method {
        Method::Exact => exact(counts, alpha),
        Method::Laplace => laplace(counts, alpha),
        Method::Thesis => thesis(counts, alpha),
    }
}

/// `R(alpha, U) + R(alpha, D) - R(2 alpha, U + D) - 2b + ln M(r, r + s, z)`, with `R` as in
/// [the parent module](super). The three `R` make `ln(2^(U+D) B(r, s) / B(alpha, alpha))`.
fn exact(counts: &Counts, alpha: f64) -> f64 {
    let Posterior { r, s, z } = Posterior::new(counts, alpha);
    let ln_beta_ratio = ln_rising(alpha, counts.up) + ln_rising(alpha, counts.down)
        - ln_rising(2.0 * alpha, counts.up + counts.down);
    ln_beta_ratio - 2.0 * counts.expected_down + ln_kummer(r, s, z)
}

/// Laplace's method in the logit of `m`, where the integrand has a peak for every `alpha`. There,
/// `ln p(0) - ln 2 - 2b + r ln(1 + x) + s ln(1 - x) + zm` is the integrand's logarithm.
fn laplace(counts: &Counts, alpha: f64) -> f64 {
    let posterior = Posterior::new(counts, alpha);
    let m = posterior.logit_mode();
    let peak = posterior.peak_at(m);
    let ln_height = ln_density_at_zero(alpha) - LN_2 - 2.0 * counts.expected_down
        + posterior.r * peak.state.ln_1p()
        + posterior.s * (-peak.state).ln_1p()
        + posterior.z * m;
    ln_height + peak.ln_width()
}

/// Laplace's formula in `x`, but about [`thesis_peak`] in place of the integrand's peak.
fn thesis(counts: &Counts, alpha: f64) -> f64 {
    let peak = thesis_peak(counts, alpha);
    ln_integrand(counts, alpha, peak.state) + peak.ln_width()
}

/// `ln p(0) = ln Γ(alpha + ½) - ln Γ(alpha) - ½ ln π`.
fn ln_density_at_zero(alpha: f64) -> f64 {
    ln_rising(alpha, 0.5) + 0.5 * (alpha / PI).ln()
}

/// `l(x) + ln p(x)`.
pub(in crate::frailty) fn ln_integrand(counts: &Counts, alpha: f64, state: f64) -> f64 {
    counts.linear_kernel(state)
        + (alpha - 1.0) * (-state * state).ln_1p()
        + ln_density_at_zero(alpha)
}

/// The peak of the integrand in the logit of `m`.
pub(in crate::frailty) fn laplace_peak(counts: &Counts, alpha: f64) -> Peak {
    let posterior = Posterior::new(counts, alpha);
    posterior.peak_at(posterior.logit_mode())
}

/// The peak that the integrand would have without any events. With `c = b - a`, equation (3.2) of
/// the thesis can be written
///
/// ```text
/// x         = c / (alpha - 1 + √((alpha - 1)² + c²))
/// curvature = (alpha - 1) (1/(1 - x)² + 1/(1 + x)²)
/// ```
pub(in crate::frailty) fn thesis_peak(counts: &Counts, alpha: f64) -> Peak {
    let imbalance = counts.imbalance();
    let exponent = alpha - 1.0;
    let state = imbalance / (exponent + exponent.hypot(imbalance));
    let curvature = exponent * ((1.0 - state).powi(-2) + (1.0 + state).powi(-2));
    Peak { state, curvature }
}

/// The state's mean and standard deviation given the data. With `M_k = M(r + k, r + s + k, z)`,
///
/// ```text
/// E[m]          = r / (r + s) · M_1 / M_0
/// E[m²] / E[m]² = (1 + s / (r (r + s + 1))) · M_2 M_0 / M_1²
/// ```
pub(in crate::frailty) fn posterior_state(counts: &Counts, alpha: f64) -> StateEstimate {
    let Posterior { r, s, z } = Posterior::new(counts, alpha);
    let ln_m0 = ln_kummer(r, s, z);
    let ln_m1 = ln_kummer(r + 1.0, s, z);
    let ln_m2 = ln_kummer(r + 2.0, s, z);
    let mean_share = r / (r + s) * (ln_m1 - ln_m0).exp();
    let ln_moment_ratio = (s / (r * (r + s + 1.0))).ln_1p() + ln_m2 - 2.0 * ln_m1 + ln_m0;
    let relative_variance = ln_moment_ratio.exp_m1().max(0.0);
    StateEstimate::with_sd(
        2.0 * mean_share - 1.0,
        2.0 * mean_share * relative_variance.sqrt(),
    )
}
