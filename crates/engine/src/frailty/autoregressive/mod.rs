//! The integral `J` over autoregressive states, in the models `log-ar1` and `ar1`.
//!
//! The symbols of the data are those of [the parent module](super). The states follow
//! `x_i = rho x_(i-1) + e_i` from `x_0 = 0`, with independent normal innovations `e_i` whose
//! variances are `v_i`:
//!
//! | Model | First period | Later periods |
//! |---|---|---|
//! | `log-ar1` | `v_1 = sigma²` | `v_i = sigma² (1 - rho²)` |
//! | `ar1` | `x_1 = 0`, which is not random | `v_i = sigma2 w_(i-1)` |
//!
//! With `l_i` the log-likelihood of period `i` given its state, called its kernel, and with sums
//! and products over the random states,
//!
//! ```text
//! F(x) = Σ l_i(x_i) - Σ (x_i - rho x_(i-1))² / (2 v_i)
//! J    = ln ∫ exp F(x) dx / Π √(2π v_i)
//! ```
//!
//! In `ar1`, `l_1(0)` is added to `J`. There are three ways to compute it: [`Mode::laplace`],
//! [`filter()`] and [`thesis()`]. The model `ar1` is equation (3.3) of the thesis.

mod filter;
mod mode;
mod thesis;

pub(super) use filter::filter;
pub(super) use mode::Mode;
pub(super) use thesis::thesis;

use super::likelihood::Counts;

/// One period's `l(x)` at one state, with its derivatives.
struct Kernel {
    value: f64,
    /// `l'(x)`.
    slope: f64,
    /// `-l''(x)`, which is never negative.
    curvature: f64,
}

impl Kernel {
    /// With the factors `e^x` and `e^-x` of `log-ar1`:
    ///
    /// ```text
    /// l    = (U - D) x - a e^x - b e^-x
    /// l'   = U - D - a e^x + b e^-x
    /// -l'' = a e^x + b e^-x
    /// ```
    #[inline]
    fn exponential(counts: &Counts, state: f64) -> Self {
        let factor = state.exp();
        let mean_up = counts.expected_up * factor;
        let mean_down = counts.expected_down / factor;
        let net_upgrades = counts.up - counts.down;
        Self {
            value: net_upgrades * state - mean_up - mean_down,
            slope: net_upgrades - mean_up + mean_down,
            curvature: mean_up + mean_down,
        }
    }

    /// With the factors `1 + x` and `1 - x` of `ar1`:
    ///
    /// ```text
    /// l    = U ln(1 + x) + D ln(1 - x) - a (1 + x) - b (1 - x)
    /// l'   = U / (1 + x) - D / (1 - x) + b - a
    /// -l'' = U / (1 + x)² + D / (1 - x)²
    /// ```
    #[inline]
    fn linear(counts: &Counts, state: f64) -> Self {
        // A direction without events adds nothing, even where its factor is 0.
        let inverse = |count: f64, factor: f64| if count > 0.0 { 1.0 / factor } else { 0.0 };
        let inverse_up = inverse(counts.up, 1.0 + state);
        let inverse_down = inverse(counts.down, 1.0 - state);
        let pull_up = counts.up * inverse_up;
        let pull_down = counts.down * inverse_down;
        Self {
            value: counts.linear_kernel(state),
            slope: pull_up - pull_down + counts.expected_down - counts.expected_up,
            curvature: pull_up * inverse_up + pull_down * inverse_down,
        }
    }
}
