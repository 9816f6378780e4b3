//! The thesis's approximation of `J` in `ar1`.
//!
//! It leaves the powers `(1 + x)^U (1 - x)^D` out of the exponent that it expands, so its states
//! depend on the exposures alone. They are its equation (3.5), with the sign that its later
//! formulas use. With `c_i = b_i - a_i`, and `l_i` and `v_i` as in [the parent module](super), the
//! double sums there are two recursions:
//!
//! ```text
//! S_i = c_i + rho S_(i+1),        S_(n+1) = 0
//! x_i = rho x_(i-1) + v_i S_i,    x_1 = 0
//! J   ≈ Σ l_i(x_i) - ½ Σ_(i≥2) v_i S_i²
//! ```

use crate::frailty::likelihood::Counts;
use crate::frailty::specification::Point;

/// The result of the thesis's approximation.
pub(in crate::frailty) struct Expansion {
    /// `J`.
    pub log_integral: f64,
    /// The `x_i` about which it expands.
    pub states: Vec<f64>,
}

/// `None` if a state makes a factor 0 or negative.
pub(in crate::frailty) fn thesis(counts: &[Counts], point: &Point) -> Option<Expansion> {
    let size = counts.len();
    let mut imbalances_ahead = vec![0.0; size + 1];
    for period in (0..size).rev() {
        imbalances_ahead[period] =
            counts[period].imbalance() + point.rho * imbalances_ahead[period + 1];
    }

    let mut states = vec![0.0_f64; size];
    let mut log_integral = counts[0].linear_kernel(0.0);
    for period in 1..size {
        let variance = point.dispersion * counts[period - 1].width;
        let imbalance_ahead = imbalances_ahead[period];
        states[period] = point.rho * states[period - 1] + variance * imbalance_ahead;
        log_integral +=
            counts[period].linear_kernel(states[period]) - variance * imbalance_ahead.powi(2) / 2.0;
    }
    let has_positive_factors = states.iter().all(|state| state.abs() < 1.0);
    has_positive_factors.then_some(Expansion {
        log_integral,
        states,
    })
}
