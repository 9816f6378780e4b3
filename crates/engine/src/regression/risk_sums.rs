//! The sums over the risk set at one event time, and over the events that are tied there.
//!
//! The symbols are those of [`partial`](super::partial). Everything is taken as a share of `S`,
//! which keeps squares from overflowing:
//!
//! ```text
//! s_k = S_k / S = 1 - f_k T / S
//! E_k = (S_x / S - f_k T_x / S) / s_k
//! ```
//!
//! Only the scalars `f_k` and `s_k` change with `k`. So five sums over `k` serve all columns,
//! however many events are tied.

use super::Ties;
use super::event_times::SCALAR;
use crate::numerics::Sum;

/// A product of many shares is turned into a logarithm once it is this small, well before it could
/// underflow. One logarithm for each share would be slower.
const SMALLEST_PRODUCT: f64 = 1e-100;

/// The state at one event time. Each vector is laid out like the row of a table.
pub(super) struct RiskSums {
    /// `S` and `S_x`.
    sums: Vec<Sum>,
    /// 1 and `S_x / S`.
    at_risk: Vec<f64>,
    /// `T / S` and `T_x / S`: the part of those who move at this time.
    moving: Vec<f64>,
}

/// Sums over `k` at one event time, named after their terms: `f` is `f_k`, and `s` is `s_k`.
#[derive(Default)]
pub(super) struct TieSums {
    pub one_over_s: f64,
    pub f_over_s: f64,
    one_over_s_squared: f64,
    f_over_s_squared: f64,
    f_squared_over_s_squared: f64,
}

/// Such sums for one column, where `mean` is its component of `E_k`.
pub(super) struct MeanSums {
    pub mean: f64,
    pub mean_over_s: f64,
    pub f_mean_over_s: f64,
}

impl RiskSums {
    pub fn empty(slots: usize) -> Self {
        Self {
            sums: vec![Sum::default(); slots],
            at_risk: vec![0.0; slots],
            moving: vec![0.0; slots],
        }
    }

    /// `S`.
    #[inline]
    pub fn total(&self) -> f64 {
        self.sums[SCALAR].value()
    }

    /// Moves on to the next event time, given the changes of `S` and `S_x`, and its `T` and `T_x`.
    #[inline]
    pub fn advance(&mut self, changes: &[Sum], event_sums: &[f64]) {
        for (sum, &change) in self.sums.iter_mut().zip(changes) {
            sum.absorb(change);
        }
        let total = self.total();
        for (slot, sum) in self.sums.iter().enumerate() {
            self.at_risk[slot] = sum.value() / total;
            self.moving[slot] = event_sums[slot] / total;
        }
    }

    /// Runs over the `m` tied events, and on the way takes `Σ_k ln S_k = ln Π_k s_k + m ln S` from
    /// the log-likelihood.
    #[inline]
    pub fn sum_over_ties(&self, events: u32, ties: Ties, loglik: &mut Sum) -> TieSums {
        let gone_per_event = match ties {
            Ties::Efron => 1.0 / f64::from(events),
            Ties::Breslow => 0.0,
        };
        let mut sums = TieSums::default();
        let mut product = 1.0_f64;
        for k in 0..events {
            let f = f64::from(k) * gone_per_event;
            let s = 1.0 - f * self.moving[SCALAR];
            let inverse = 1.0 / s;
            let inverse_square = 1.0 / (s * s);
            sums.one_over_s += inverse;
            sums.f_over_s += f * inverse;
            sums.one_over_s_squared += inverse_square;
            sums.f_over_s_squared += f * inverse_square;
            sums.f_squared_over_s_squared += f * f * inverse_square;
            product *= s;
            if product < SMALLEST_PRODUCT {
                loglik.add(-product.ln());
                product = 1.0;
            }
        }
        loglik.add(-product.ln() - f64::from(events) * self.total().ln());
        sums
    }

    /// Puts `E_k = (at_risk - f_k moving) / s_k` into each sum.
    #[inline]
    pub fn sum_means(&self, slot: usize, sums: &TieSums) -> MeanSums {
        let at_risk = self.at_risk[slot];
        let moving = self.moving[slot];
        MeanSums {
            mean: at_risk * sums.one_over_s - moving * sums.f_over_s,
            mean_over_s: at_risk * sums.one_over_s_squared - moving * sums.f_over_s_squared,
            f_mean_over_s: at_risk * sums.f_over_s_squared - moving * sums.f_squared_over_s_squared,
        }
    }

    /// The cell of `Σ_k E_k E_k'` for the column of `mean_sums` and that of another slot.
    #[inline]
    pub fn sum_products(&self, mean_sums: &MeanSums, other_slot: usize) -> f64 {
        mean_sums.mean_over_s * self.at_risk[other_slot]
            - mean_sums.f_mean_over_s * self.moving[other_slot]
    }
}
