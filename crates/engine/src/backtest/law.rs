//! The distribution of a grade's defaults.

use super::mixture::{Mixture, OneFactor};
use crate::numerics::first_where;
use crate::numerics::special::{beta_tail, ln_beta};

#[derive(Debug, Clone)]
pub(super) enum Law {
    /// Of the rate in an infinite portfolio.
    Asymptotic(OneFactor),
    Counts(CountLaw),
}

#[derive(Debug, Clone)]
pub(super) struct CountLaw {
    pub obligors: usize,
    kind: Kind,
}

#[derive(Debug, Clone)]
enum Kind {
    Mixture(Mixture),
    /// Its mass above the number of obligors is kept.
    NegativeBinomial {
        shape: f64,
        mean: f64,
    },
}

impl Law {
    /// At another true PD, with the same correlation or shape.
    pub fn with_pd(&self, pd: f64) -> Self {
        let mut law = self.clone();
        match &mut law {
            Self::Asymptotic(factor)
            | Self::Counts(CountLaw {
                kind: Kind::Mixture(Mixture { factor, .. }),
                ..
            }) => *factor = OneFactor::new(pd, factor.rho),
            Self::Counts(CountLaw {
                obligors,
                kind: Kind::NegativeBinomial { mean, .. },
            }) => *mean = *obligors as f64 * pd,
        }
        law
    }
}

impl CountLaw {
    /// Binomial if `rho` is 0.
    pub fn one_factor(obligors: usize, pd: f64, rho: f64) -> Self {
        Self {
            obligors,
            kind: Kind::Mixture(Mixture::new(OneFactor::new(pd, rho), obligors)),
        }
    }

    pub fn negative_binomial(obligors: usize, pd: f64, shape: f64) -> Self {
        Self {
            obligors,
            kind: Kind::NegativeBinomial {
                shape,
                mean: obligors as f64 * pd,
            },
        }
    }

    /// P(D >= k).
    pub fn upper(&self, k: usize) -> f64 {
        match self.kind {
            _ if k == 0 => 1.0,
            Kind::Mixture(_) if k > self.obligors => 0.0,
            Kind::Mixture(ref mixture) => mixture.upper(k).min(1.0),
            Kind::NegativeBinomial { shape, mean } => beta_tail(
                [mean, shape].map(|part| part / (shape + mean)),
                k as f64,
                shape,
            ),
        }
    }

    /// P(D <= k).
    pub fn lower(&self, k: usize) -> f64 {
        match self.kind {
            Kind::Mixture(_) if k >= self.obligors => 1.0,
            Kind::Mixture(ref mixture) => mixture.lower(k).min(1.0),
            Kind::NegativeBinomial { shape, mean } => beta_tail(
                [shape, mean].map(|part| part / (shape + mean)),
                shape,
                k as f64 + 1.0,
            ),
        }
    }

    /// P(D < k).
    pub fn below(&self, k: usize) -> f64 {
        k.checked_sub(1).map_or(0.0, |k| self.lower(k))
    }

    /// The least k up to n for which a monotone condition holds, or n + 1.
    pub fn first(&self, holds: impl Fn(usize) -> bool) -> usize {
        first_where(0..self.obligors + 1, holds)
    }

    /// The least count that a one-sided test of this size rejects, or n + 1.
    pub fn first_rejected(&self, size: f64) -> usize {
        self.first(|k| self.upper(k) <= size)
    }

    /// P(D = k) for k below `count`; those that are surely 0 may be left off.
    pub fn masses(&self, count: usize) -> Vec<f64> {
        match self.kind {
            Kind::Mixture(ref mixture) => mixture.masses(count),
            Kind::NegativeBinomial { shape, mean } => {
                let mass = |k: f64| {
                    (-shape * (mean / shape).ln_1p()
                        - k * (shape / mean).ln_1p()
                        - ln_beta(shape, k + 1.0))
                    .exp()
                        / (shape + k)
                };
                (0..count).map(|k| mass(k as f64)).collect()
            }
        }
    }
}
