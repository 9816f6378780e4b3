//! One period of the `gamma` model, after section 3.1 of the thesis.
//!
//! The state is gamma distributed with shape and rate `alpha`, and is the factor of both
//! directions. With `N = U + D` events where `L = a + b` are expected, the kernel is
//! `l(x) = N ln x - L x`. Given the data, the state is thus gamma distributed again, with the shape
//! `alpha + N` and the rate `alpha + L`.

use crate::frailty::Method;
use crate::frailty::likelihood::{Counts, StateEstimate};
use crate::numerics::special::{ln_rising, stirling_rest};

/// The period's part of `J`. With `R` as in [the parent module](super), it is exactly
/// `R(alpha, N) - (alpha + N) ln(1 + L/alpha)`.
pub(in crate::frailty) fn log_integral(counts: &Counts, alpha: f64, method: Method) -> f64 {
    let events = counts.up + counts.down;
    let expected = counts.expected_up + counts.expected_down;
    let exact = ln_rising(alpha, events) - (alpha + events) * (expected / alpha).ln_1p();
    if method == Method::Laplace {
        // Laplace's method in ln x amounts to Stirling's formula for Γ(alpha + N).
        exact - stirling_rest(alpha + events)
    } else {
        exact
    }
}

/// The state's mean and standard deviation given the data.
pub(in crate::frailty) fn posterior_state(counts: &Counts, alpha: f64) -> StateEstimate {
    let shape = alpha + counts.up + counts.down;
    let rate = alpha + counts.expected_up + counts.expected_down;
    StateEstimate::with_sd(shape / rate, shape.sqrt() / rate)
}
