//! The one source of random numbers.
//!
//! Shared links and released samples rest on their seeds. Any change to the generator, or to the
//! number or order of the draws, changes what they show.

use rand::{RngExt, SeedableRng};
use rand_distr::{Beta, Binomial, Exp1, Gamma, Poisson, StandardNormal};

/// Keeps a Poisson draw within a `usize` of 32 bits, as WebAssembly has it.
const MAX_POISSON_MEAN: f64 = 4e9;

/// A generator that gives the same numbers on every platform.
pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// Each replication has a stream to itself, so results do not depend on how the work is divided.
pub(crate) fn stream(seed: u64, replication: usize) -> Random {
    let mut random = Random::seed_from_u64(seed);
    random.set_stream(replication as u64);
    random
}

/// The draws that simulations need. None fails: a parameter outside its range gives a fixed value.
pub(crate) trait Draw {
    /// Uniform in `[0, 1)`.
    fn uniform(&mut self) -> f64;

    /// Uniform among the indices below `count`, which must be from 1 to `u32::MAX`.
    fn index(&mut self, count: usize) -> usize;

    /// Normal with mean 0 and variance 1.
    fn normal(&mut self) -> f64;

    /// Exponential with mean 1.
    fn exponential(&mut self) -> f64;

    /// Poisson, or 0 if the mean is 0 or less. A mean above [`MAX_POISSON_MEAN`] counts as that.
    fn poisson(&mut self, mean: f64) -> usize;

    /// Beta with the shapes `a` and `b`, and so the mean `a / (a + b)`; 1/2 if a shape is invalid.
    fn beta(&mut self, a: f64, b: f64) -> f64;

    /// Gamma with scale 1, or 0 if the shape is invalid.
    fn gamma(&mut self, shape: f64) -> f64;

    /// Binomial, with the probability clamped to `[0, 1]`.
    fn binomial(&mut self, trials: usize, probability: f64) -> usize;

    /// Spreads the trials over categories whose `shares` sum to 1.
    ///
    /// Given the counts before it, a category's count is binomial in the trials that are left, with
    /// its part of the share that is left. The last category takes the rest.
    fn multinomial(&mut self, trials: usize, shares: &[f64]) -> Vec<usize> {
        let mut counts = Vec::with_capacity(shares.len());
        let Some((_, all_but_last)) = shares.split_last() else {
            return counts;
        };
        let mut trials_left = trials;
        let mut share_left = 1.0;
        for share in all_but_last {
            let count = self.binomial(trials_left, share / share_left);
            counts.push(count);
            trials_left -= count;
            share_left -= share;
        }
        counts.push(trials_left);
        counts
    }

    /// An index with probability proportional to its weight.
    fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.uniform() * weights.iter().sum::<f64>();
        for (index, weight) in weights.iter().enumerate() {
            rest -= weight;
            if rest < 0.0 {
                return index;
            }
        }
        // Rounding can leave a rest, which goes to the last index that is possible at all.
        let last_possible = weights.iter().rposition(|&weight| weight > 0.0);
        last_possible.unwrap_or(0)
    }
}

impl Draw for Random {
    fn uniform(&mut self) -> f64 {
        self.random()
    }

    fn index(&mut self, count: usize) -> usize {
        // The width is fixed, so that all platforms draw alike.
        self.random_range(0..count as u32) as usize
    }

    fn normal(&mut self) -> f64 {
        self.sample(StandardNormal)
    }

    fn exponential(&mut self) -> f64 {
        self.sample(Exp1)
    }

    fn poisson(&mut self, mean: f64) -> usize {
        match Poisson::new(mean.min(MAX_POISSON_MEAN)) {
            Ok(law) => self.sample(law) as usize,
            Err(_) => 0,
        }
    }

    fn beta(&mut self, a: f64, b: f64) -> f64 {
        match Beta::new(a, b) {
            Ok(law) => self.sample(law),
            Err(_) => 0.5,
        }
    }

    fn gamma(&mut self, shape: f64) -> f64 {
        match Gamma::new(shape, 1.0) {
            Ok(law) => self.sample(law),
            Err(_) => 0.0,
        }
    }

    fn binomial(&mut self, trials: usize, probability: f64) -> usize {
        match Binomial::new(trials as u64, probability.clamp(0.0, 1.0)) {
            Ok(law) => self.sample(law) as usize,
            Err(_) => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Sampler = fn(&mut Random) -> f64;

    /// Each sampler, with parameters for each of its algorithms, and what the first release drew:
    /// the sum of 10,000 values, each times its number, and the generator's words that they used.
    #[rustfmt::skip]
    const FROZEN: [(Sampler, f64, u128); 17] = [
        (|random| random.uniform(), 25129346.885245062, 20000),
        (|random| random.index(7) as f64, 151342197.0, 10000),
        (|random| random.index(3_000_000_000) as f64, 7.536279115611806e16, 16905),
        (|random| random.normal(), 631324.9856222522, 20466),
        (|random| random.exponential(), 50194600.26653309, 20708),
        (|random| random.poisson(3.0) as f64, 149268619.0, 79796),
        (|random| random.poisson(500.0) as f64, 24993880629.0, 30030),
        (|random| random.beta(0.5, 0.8), 19383799.07582956, 58624),
        (|random| random.beta(2.0, 5.0), 14121303.869134983, 45300),
        (|random| random.gamma(0.4), 19722140.413586646, 61712),
        (|random| random.gamma(1.0), 50194600.26653309, 20708),
        (|random| random.gamma(7.0), 349206724.2632382, 40716),
        (|random| random.binomial(20, 0.1) as f64, 100877229.0, 20000),
        (|random| random.binomial(5000, 0.3) as f64, 74996341315.0, 45124),
        (|random| random.binomial(5000, 0.9) as f64, 225035565720.0, 45804),
        (|random| random.multinomial(100, &[0.2, 0.5, 0.3])[1] as f64, 2503951256.0, 135268),
        (|random| random.weighted(&[2.0, 5.0, 3.0]) as f64, 55229299.0, 20000),
    ];

    /// A new release of rand or rand_distr may draw other values, and so change the numbers of
    /// stored links. If this fails, keep the old release or its algorithm. Never change the table.
    #[test]
    fn every_sampler_draws_as_in_the_first_release() {
        /// Leaves room for the last digits of `exp` and `ln`, which differ between platforms.
        const TOLERANCE: f64 = 1e-12;
        for (row, (sampler, frozen_sum, frozen_words)) in FROZEN.into_iter().enumerate() {
            let mut random = stream(1, 2);
            let mut sum = 0.0;
            for number in 1..=10_000 {
                sum += sampler(&mut random) * f64::from(number);
            }
            assert!(
                (sum / frozen_sum - 1.0).abs() < TOLERANCE,
                "row {row}: {sum}"
            );
            assert_eq!(random.get_word_pos(), frozen_words, "row {row}");
        }
    }
}
