//! The one-factor model of a grade with the PD `π` and the asset correlation `ρ`.
//!
//! Given a standard normal factor `Z`, which is high in a bad year, the obligors default
//! independently with the probability `g(Z)`. In an infinite portfolio the default rate is `g(Z)`.
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, sections 1.1 and 3.2.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::binomial::Chances;
use crate::numerics::normal;
use crate::numerics::quadrature::gauss_legendre;

/// Integrals over the factor stop this far from 0. Less than 1e-22 of its mass lies beyond.
pub(super) const FACTOR_REACH: f64 = 10.0;
/// The trapezoid rule needs this step for the normal density alone.
const MAX_STEP: f64 = 0.25;
/// The covariance's integrand is smooth, so a fixed rule serves all PDs and correlations.
const COVARIANCE_NODES: usize = 64;

/// A grade's parameters in the one-factor model.
#[derive(Debug, Clone, Copy)]
pub(super) struct OneFactor {
    /// `Φ⁻¹(π)`.
    threshold: f64,
    pub rho: f64,
}

impl OneFactor {
    pub fn new(pd: f64, rho: f64) -> Self {
        Self {
            threshold: normal::quantile(pd),
            rho,
        }
    }

    /// With another PD and the same correlation.
    pub fn with_pd(self, pd: f64) -> Self {
        Self::new(pd, self.rho)
    }

    /// The model of the survivors, whose "PD" is `1 - π`.
    pub fn of_survivors(self) -> Self {
        Self {
            threshold: -self.threshold,
            rho: self.rho,
        }
    }

    /// `g(z) = Φ((Φ⁻¹(π) + √ρ z) / √(1 - ρ))` at the factor `z`, and `1 - g(z)`.
    pub fn given(self, factor: f64) -> Chances {
        let score = (self.threshold + self.rho.sqrt() * factor) / (1.0 - self.rho).sqrt();
        // Only the smaller chance would lose digits as a difference from 1.
        let smaller = normal::cdf(-score.abs());
        let chances = Chances {
            default: smaller,
            survival: 1.0 - smaller,
        };
        if score < 0.0 {
            chances
        } else {
            chances.swapped()
        }
    }

    /// The factor at which `g` equals the rate `x`. This is the test statistic (3.10),
    /// `T(x) = (√(1 - ρ) Φ⁻¹(x) - Φ⁻¹(π)) / √ρ`, which is infinite at the rates 0 and 1.
    pub fn factor_for(self, rate: f64) -> f64 {
        ((1.0 - self.rho).sqrt() * normal::quantile(rate) - self.threshold) / self.rho.sqrt()
    }

    /// `Φ(T(x))`: the distribution function of an infinite portfolio's rate (3.5).
    pub fn rate_cdf(self, rate: f64) -> f64 {
        normal::cdf(self.factor_for(rate))
    }

    /// `κ(u) = g(Φ⁻¹(u))`: the quantile of that rate at the level `u` (3.17).
    pub fn rate_quantile(self, level: f64) -> f64 {
        self.given(normal::quantile(level)).default
    }

    /// `κ(1 - size)`, without the subtraction: above this rate the asymptotic test rejects.
    pub fn critical_rate(self, size: f64) -> f64 {
        self.given(-normal::quantile(size)).default
    }

    /// The step for the trapezoid rule over the factor. A binomial tail of `n` obligors rises from
    /// 0 to 1 on the scale `√((1 - ρ) / (ρ n))` of the factor, and the step is half of that.
    pub fn step(self, obligors: usize) -> f64 {
        let scale = ((1.0 - self.rho) / (self.rho * obligors as f64)).sqrt();
        (0.5 * scale).min(MAX_STEP)
    }

    /// The covariance of the default indicators of two different obligors (section 1.1.2).
    ///
    /// With their thresholds `h` and `k` and with `r = √(ρ₁ ρ₂)`, it is the bivariate normal
    /// `Φ₂(h, k; r)` less the product of the PDs. That subtraction would lose digits, so it is
    /// computed as this integral, in which `pi` is 3.14159... and not a PD:
    ///
    /// ```text
    /// 1/(2 pi) ∫ exp(-(h² + k² - 2 h k sin t) / (2 cos² t)) dt      over t from 0 to asin r
    /// ```
    pub fn default_covariance(self, other: Self) -> f64 {
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(COVARIANCE_NODES));
        let h = self.threshold;
        let k = other.threshold;
        let last_angle = (self.rho * other.rho).sqrt().asin();
        let integrand = |angle: f64| {
            (-(h * h + k * k - 2.0 * h * k * angle.sin()) / (2.0 * angle.cos().powi(2))).exp()
        };
        let average: f64 = RULE
            .iter()
            .map(|(node, weight)| weight * integrand(node * last_angle))
            .sum();
        average * last_angle / TAU
    }
}
