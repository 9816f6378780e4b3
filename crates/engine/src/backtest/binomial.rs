//! The number `D` of defaults among `n` independent obligors, who each default with the
//! probability `p` and survive with `q = 1 - p`.

use crate::numerics::special::{beta_lower_tail, ln_beta};

/// A tail counts as 0 once its Chernoff bound is below exp(-60), which is about 1e-26.
const NEGLIGIBLE_EXPONENT: f64 = 60.0;

/// `p` and `q`. Both are kept, since either may be too small to be recovered from the other.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chances {
    pub default: f64,
    pub survival: f64,
}

impl Chances {
    /// With the roles of default and survival exchanged.
    pub fn swapped(self) -> Self {
        Self {
            default: self.survival,
            survival: self.default,
        }
    }
}

/// The law of `D`. The methods on tails need `1 ≤ k ≤ n`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Binomial {
    pub obligors: usize,
    pub chances: Chances,
}

impl Binomial {
    /// `P(D ≥ k) = I(p; k, n - k + 1)`, where `I` is the regularised incomplete beta function.
    pub fn at_least(self, k: usize) -> f64 {
        let Chances { default, survival } = self.chances;
        beta_lower_tail(
            [default, survival],
            k as f64,
            (self.obligors - k + 1) as f64,
        )
    }

    /// As [`Self::at_least`], but quick where the answer is 0 or 1.
    pub fn quick_at_least(self, k: usize) -> f64 {
        if self.never_reaches(k) {
            0.0
        } else if self.surely_reaches(k) {
            1.0
        } else {
            self.at_least(k)
        }
    }

    /// Whether `P(D ≥ k)` is 0 to all purposes, by Chernoff's bound for `k > np`:
    ///
    /// ```text
    /// -ln P(D ≥ k) ≥ k ln(k / (np)) + (n - k) ln((n - k) / (nq))
    /// ```
    pub fn never_reaches(self, k: usize) -> bool {
        let expected_defaults = self.obligors as f64 * self.chances.default;
        let expected_survivors = self.obligors as f64 * self.chances.survival;
        k as f64 > expected_defaults
            && divergence(k, expected_defaults) + divergence(self.obligors - k, expected_survivors)
                > NEGLIGIBLE_EXPONENT
    }

    /// Whether `P(D ≥ k)` is 1 to all purposes: the survivors never reach `n - k + 1`.
    pub fn surely_reaches(self, k: usize) -> bool {
        let survivors = Self {
            obligors: self.obligors,
            chances: self.chances.swapped(),
        };
        survivors.never_reaches(self.obligors - k + 1)
    }

    /// The most probable count, `floor((n + 1) p)`.
    pub fn mode(self) -> usize {
        ((self.obligors + 1) as f64 * self.chances.default) as usize
    }

    /// `(n + 1) P(D = k) = p^k q^(n - k) / B(k + 1, n - k + 1)`, where `B` is the beta function.
    pub fn scaled_mass(self, k: usize) -> f64 {
        let Chances { default, survival } = self.chances;
        let ln_survival = if default < 0.5 {
            (-default).ln_1p()
        } else {
            survival.ln()
        };
        let defaults = k as f64;
        let survivors = (self.obligors - k) as f64;
        let ln_powers = defaults * default.ln() + survivors * ln_survival;
        (ln_powers - ln_beta(defaults + 1.0, survivors + 1.0)).exp()
    }
}

/// `count ln(count / expected)`, which tends to 0 with the count.
fn divergence(count: usize, expected: f64) -> f64 {
    if count == 0 {
        return 0.0;
    }
    count as f64 * (count as f64 / expected).ln()
}
