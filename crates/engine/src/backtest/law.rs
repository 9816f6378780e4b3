//! The law of the number `D` of defaults among a grade's `n` obligors, or of their rate, under each
//! [`Model`](super::Model).
//!
//! Each tail has a formula to itself and is never 1 less the other, so small ones keep their
//! digits.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::ROUNDING_SLACK;
use super::mixture::Mixture;
use super::one_factor::OneFactor;
use crate::numerics::first_where;
use crate::numerics::special::{beta_lower_tail, ln_beta};

/// A count is cut off here, where a 32-bit machine still holds it, so that all machines agree.
const MAX_COUNT: f64 = 4e9;
/// Quantiles above this level are found from the upper tail.
const FAR_LEVEL: f64 = 1.0 - 1e-8;

/// The law of a grade's default rate.
#[derive(Debug, Clone)]
pub(super) enum Law {
    /// In an infinite portfolio.
    Asymptotic(OneFactor),
    /// As `D/n`.
    Counts(CountLaw),
}

impl Law {
    /// At another true PD, with the same correlation or shape.
    pub fn with_pd(&self, pd: f64) -> Self {
        match self {
            Self::Asymptotic(model) => Self::Asymptotic(model.with_pd(pd)),
            Self::Counts(law) => Self::Counts(law.with_pd(pd)),
        }
    }

    /// The probability of at most this default rate.
    pub fn rate_cdf(&self, rate: f64) -> f64 {
        if rate < 0.0 {
            return 0.0;
        }
        match self {
            Self::Asymptotic(model) => model.rate_cdf(rate.min(1.0)),
            Self::Counts(law) => {
                let count = law.obligors as f64 * rate + ROUNDING_SLACK;
                law.at_most(count.min(MAX_COUNT) as usize)
            }
        }
    }

    /// The least default rate at which the distribution function reaches the level, or else 1.
    pub fn rate_quantile(&self, level: f64) -> f64 {
        match self {
            Self::Asymptotic(model) => model.rate_quantile(level),
            Self::Counts(law) => {
                // Near 1 the distribution function is lost in rounding, and the upper tail is not.
                let count = if level > FAR_LEVEL {
                    law.first_count(|k| law.at_least(k + 1) <= 1.0 - level)
                } else {
                    law.first_count(|k| law.at_most(k) >= level)
                };
                law.rate_of(count).min(1.0)
            }
        }
    }
}

/// The law of `D` in a count model.
#[derive(Debug, Clone)]
pub(super) struct CountLaw {
    obligors: usize,
    family: Family,
    upper_tails: KnownTails,
    lower_tails: KnownTails,
}

/// Tails by their count. Each is an integral, and the searches and the rows of one law ask for the
/// same few again and again.
#[derive(Debug, Clone, Default)]
struct KnownTails(RefCell<BTreeMap<usize, f64>>);

impl KnownTails {
    fn get_or_compute(&self, k: usize, compute: impl FnOnce() -> f64) -> f64 {
        *self.0.borrow_mut().entry(k).or_insert_with(compute)
    }
}

#[derive(Debug, Clone)]
enum Family {
    Mixture(Mixture),
    NegativeBinomial(NegativeBinomial),
}

impl CountLaw {
    fn new(obligors: usize, family: Family) -> Self {
        Self {
            obligors,
            family,
            upper_tails: KnownTails::default(),
            lower_tails: KnownTails::default(),
        }
    }

    /// The exact model, which is binomial if the correlation is 0.
    pub fn one_factor(obligors: usize, model: OneFactor) -> Self {
        Self::new(obligors, Family::Mixture(Mixture::new(model, obligors)))
    }

    /// The CreditRisk+ model. Its mass above `n` is kept.
    pub fn negative_binomial(obligors: usize, pd: f64, shape: f64) -> Self {
        let mean = obligors as f64 * pd;
        let law = NegativeBinomial { shape, mean };
        Self::new(obligors, Family::NegativeBinomial(law))
    }

    /// At another true PD, with the same correlation or shape.
    pub fn with_pd(&self, pd: f64) -> Self {
        match &self.family {
            Family::Mixture(law) => Self::new(self.obligors, Family::Mixture(law.with_pd(pd))),
            Family::NegativeBinomial(law) => Self::negative_binomial(self.obligors, pd, law.shape),
        }
    }

    /// `k/n`.
    pub fn rate_of(&self, k: usize) -> f64 {
        k as f64 / self.obligors as f64
    }

    /// `P(D ≥ k)`.
    pub fn at_least(&self, k: usize) -> f64 {
        if k == 0 {
            return 1.0;
        }
        match &self.family {
            Family::Mixture(_) if k > self.obligors => 0.0,
            Family::Mixture(law) => self
                .upper_tails
                .get_or_compute(k, || law.at_least(k).min(1.0)),
            Family::NegativeBinomial(law) => law.at_least(k),
        }
    }

    /// `P(D ≤ k)`.
    pub fn at_most(&self, k: usize) -> f64 {
        match &self.family {
            Family::Mixture(_) if k >= self.obligors => 1.0,
            Family::Mixture(law) => self
                .lower_tails
                .get_or_compute(k, || law.at_most(k).min(1.0)),
            Family::NegativeBinomial(law) => law.at_most(k),
        }
    }

    /// `P(D < k)`.
    pub fn fewer_than(&self, k: usize) -> f64 {
        if k == 0 { 0.0 } else { self.at_most(k - 1) }
    }

    /// `P(D = k)` for `k` below `count`. Those that are surely 0 may be left off the end.
    pub fn masses(&self, count: usize) -> Vec<f64> {
        match &self.family {
            Family::Mixture(law) => law.masses(count),
            Family::NegativeBinomial(law) => (0..count).map(|k| law.mass(k)).collect(),
        }
    }

    /// The least `k` with `P(D ≥ k) ≤ size`, from which on there are too many defaults, or `n + 1`.
    pub fn first_too_many(&self, size: f64) -> usize {
        self.first_count(|k| self.at_least(k) <= size)
    }

    /// The least `k` with `P(D ≤ k) > size`, below which there are too few defaults, or `n + 1`.
    pub fn first_not_too_few(&self, size: f64) -> usize {
        self.first_count(|k| self.at_most(k) > size)
    }

    /// The least count up to `n` for which a monotone condition holds, or `n + 1`.
    fn first_count(&self, holds: impl Fn(usize) -> bool) -> usize {
        first_where(0..self.obligors + 1, holds)
    }
}

/// A Poisson count whose mean `μ` is multiplied by a gamma factor with mean 1 and shape `a`:
/// Cormann (2005), *Backtesting von Kreditrisikomodellen*, equation 6.16.
///
/// Below, `B` is the beta function and `I` the regularised incomplete one.
#[derive(Debug, Clone, Copy)]
struct NegativeBinomial {
    shape: f64,
    mean: f64,
}

impl NegativeBinomial {
    /// `P(D ≥ k) = I(μ / (a + μ); k, a)` for `k ≥ 1`.
    fn at_least(self, k: usize) -> f64 {
        let Self { shape, mean } = self;
        let total = shape + mean;
        beta_lower_tail([mean / total, shape / total], k as f64, shape)
    }

    /// `P(D ≤ k) = I(a / (a + μ); a, k + 1)`.
    fn at_most(self, k: usize) -> f64 {
        let Self { shape, mean } = self;
        let total = shape + mean;
        beta_lower_tail([shape / total, mean / total], shape, k as f64 + 1.0)
    }

    /// `P(D = k) = (1 + μ/a)^(-a) (1 + a/μ)^(-k) / ((a + k) B(a, k + 1))`.
    fn mass(self, k: usize) -> f64 {
        let Self { shape, mean } = self;
        let k = k as f64;
        let ln_powers = -shape * (mean / shape).ln_1p() - k * (shape / mean).ln_1p();
        (ln_powers - ln_beta(shape, k + 1.0)).exp() / (shape + k)
    }
}
