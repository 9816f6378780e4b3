//! The integral `J` over states that are independent between periods.
//!
//! In the symbols of [the parent module](super), `J = Σ J_i` with `J_i = ln E[exp l_i(x)]`. The
//! functions here give one period's `J_i`. Their forms are arranged so that nothing cancels as
//! `alpha` grows and the frailty vanishes. To that end they use the logarithm of a scaled rising
//! factorial, [`ln_rising`](crate::numerics::special::ln_rising):
//!
//! ```text
//! R(alpha, k) = ln Γ(alpha + k) - ln Γ(alpha) - k ln alpha
//! ```

pub(super) mod beta;
pub(super) mod gamma;
mod kummer;
