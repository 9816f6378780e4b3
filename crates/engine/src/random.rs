//! The one source of random numbers.

use rand::{RngExt, SeedableRng};
use rand_distr::{Beta, Binomial, Exp1, Gamma, Poisson, StandardNormal};

pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// Each replication has its own stream, so results do not depend on how the work is divided.
pub(crate) fn stream(seed: u64, replication: usize) -> Random {
    let mut random = Random::seed_from_u64(seed);
    random.set_stream(replication as u64);
    random
}

/// The draws that simulations need.
pub(crate) trait Draw {
    /// In [0, 1).
    fn uniform(&mut self) -> f64;
    fn normal(&mut self) -> f64;
    /// With mean 1.
    fn exponential(&mut self) -> f64;

    fn poisson(&mut self, mean: f64) -> usize;
    fn beta(&mut self, a: f64, b: f64) -> f64;
    /// With scale 1.
    fn gamma(&mut self, shape: f64) -> f64;
    fn binomial(&mut self, trials: usize, probability: f64) -> usize;

    /// `shares` sum to 1.
    fn multinomial(&mut self, trials: usize, shares: &[f64]) -> Vec<usize> {
        let (mut trials, mut rest) = (trials, 1.0);
        let draw = |(position, share): (usize, &f64)| {
            let count = if position + 1 == shares.len() {
                trials
            } else {
                self.binomial(trials, share / rest)
            };
            (trials, rest) = (trials - count, rest - share);
            count
        };
        shares.iter().enumerate().map(draw).collect()
    }

    /// An index with probability proportional to its weight.
    fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.uniform() * weights.iter().sum::<f64>();
        let hit = weights.iter().position(|weight| {
            rest -= weight;
            rest < 0.0
        });
        hit.or_else(|| weights.iter().rposition(|&weight| weight > 0.0))
            .unwrap_or(0)
    }
}

impl Draw for Random {
    fn uniform(&mut self) -> f64 {
        self.random()
    }

    fn normal(&mut self) -> f64 {
        self.sample(StandardNormal)
    }

    fn binomial(&mut self, trials: usize, probability: f64) -> usize {
        Binomial::new(trials as u64, probability.clamp(0.0, 1.0))
            .map_or(0, |law| self.sample(law) as usize)
    }

    fn gamma(&mut self, shape: f64) -> f64 {
        Gamma::new(shape, 1.0).map_or(0.0, |law| self.sample(law))
    }

    fn poisson(&mut self, mean: f64) -> usize {
        Poisson::new(mean.min(4e9)).map_or(0, |law| self.sample(law) as usize)
    }

    fn beta(&mut self, a: f64, b: f64) -> f64 {
        Beta::new(a, b).map_or(0.5, |law| self.sample(law))
    }

    fn exponential(&mut self) -> f64 {
        self.sample(Exp1)
    }
}
