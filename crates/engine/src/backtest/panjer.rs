//! Panjer's recursion for the loss `L` of CreditRisk+, in whole units.
//!
//! A default in band `j` costs `j` units. Given a gamma factor with mean 1 and shape `a`, the
//! band's defaults are Poisson with the factor times `μ_j` as their mean. With `μ = Σ μ_j`, the
//! masses `f(m) = P(L = m)` are
//!
//! ```text
//! f(0) = (1 + μ/a)^(-a)
//! f(m) = Σ_{j ≤ m} (1 + (a - 1) j/m) μ_j f(m - j) / (a + μ)
//! ```
//!
//! The law is that of Cormann (2005), *Backtesting von Kreditrisikomodellen*, equation 6.14.

use crate::Result;
use crate::advice::flag;
use crate::error::require;
use crate::resolution::HIGHEST_LEVEL;

/// Bounds the memory, since each step keeps two numbers.
const MAX_STEPS: usize = 10_000_000;
/// Bounds the time, as the steps times the bands.
const MAX_WORK: u64 = 2_000_000_000;
/// A scaled mass above this is brought back to 1, well before it could overflow.
const RESCALE_ABOVE: f64 = 1e200;

/// The loans whose defaults cost the same number of units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Band {
    /// `j`.
    pub units: usize,
    /// `μ_j`.
    pub expected_defaults: f64,
}

/// `Σ j^power μ_j`.
pub(super) fn moment(bands: &[Band], power: i32) -> f64 {
    let mut sum = 0.0;
    for band in bands {
        sum += (band.units as f64).powi(power) * band.expected_defaults;
    }
    sum
}

/// The distribution function of `L`, as far as it was needed.
pub(super) struct LossLaw {
    /// `P(L ≤ m)` from `m = 0` on. It is never empty.
    cumulative: Vec<f64>,
}

impl LossLaw {
    /// Recurses until both the quantile at `level` and a loss of `reach` units are covered. The
    /// bands must rise.
    pub fn new(bands: &[Band], shape: f64, level: f64, reach: f64) -> Result<Self> {
        let expected_defaults = moment(bands, 0);
        let widest_band = bands.last().map_or(0, |band| band.units);
        // `f(0)` may underflow, so `f(m)` is kept as `scaled[m] exp(ln_scale)`.
        let mut ln_scale = -shape * (expected_defaults / shape).ln_1p();
        let mut scaled = vec![1.0];
        let mut total = ln_scale.exp();
        let mut cumulative = vec![total];
        // Rounding may keep the total from ever reaching 1.
        while total < HIGHEST_LEVEL && (total < level || scaled.len() as f64 <= reach) {
            let step = scaled.len();
            require!(
                step < MAX_STEPS && step as u64 * bands.len() as u64 <= MAX_WORK,
                "the distribution has too many steps; choose a larger {} or lower {}",
                flag("unit").called("unit of loss"),
                flag("quantiles").written("quantiles")
            );
            let mass = sum_over_bands(bands, shape, &scaled) / (shape + expected_defaults);
            scaled.push(mass);
            total += (mass.ln() + ln_scale).exp();
            cumulative.push(total.min(1.0));
            if mass > RESCALE_ABOVE {
                // The recursion never looks further back than the widest band.
                for earlier in scaled.iter_mut().rev().take(widest_band) {
                    *earlier /= mass;
                }
                ln_scale += mass.ln();
            }
        }
        Ok(Self { cumulative })
    }

    /// `P(L ≤ units)`.
    pub fn cdf(&self, units: f64) -> f64 {
        if units < 0.0 {
            return 0.0;
        }
        self.cumulative[(units as usize).min(self.last_step())]
    }

    /// The least `m` with `P(L ≤ m) ≥ level`, or else the last that was computed.
    pub fn quantile(&self, level: f64) -> f64 {
        let step = self.cumulative.partition_point(|&total| total < level);
        step.min(self.last_step()) as f64
    }

    fn last_step(&self) -> usize {
        self.cumulative.len() - 1
    }
}

/// `Σ_{j ≤ m} (1 + (a - 1) j/m) μ_j f(m - j)`, from the masses before `m`.
fn sum_over_bands(bands: &[Band], shape: f64, masses: &[f64]) -> f64 {
    let step = masses.len();
    let term = |band: &Band| {
        let weight = 1.0 + (shape - 1.0) * band.units as f64 / step as f64;
        weight * band.expected_defaults * masses[step - band.units]
    };
    bands
        .iter()
        .take_while(|band| band.units <= step)
        .map(term)
        .sum()
}
