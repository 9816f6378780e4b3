//! A finite Polya tree around the standard normal distribution.

use crate::numerics::normal;
use crate::random::{Draw, Random};

/// How many effects lie in each set. Set 1 is the root, and set n has the children 2n and 2n + 1.
#[derive(Debug, Clone)]
pub(super) struct Tree {
    depth: usize,
    counts: Vec<f64>,
}

impl Tree {
    pub fn new(depth: usize) -> Self {
        Self {
            depth,
            counts: vec![0.0; 2 << depth],
        }
    }

    pub fn leaves(&self) -> usize {
        1 << self.depth
    }

    pub fn leaf(&self, z: f64) -> usize {
        ((normal::cdf(z) * self.leaves() as f64) as usize).min(self.leaves() - 1)
    }

    pub fn add(&mut self, leaf: usize, count: f64) {
        let set = self.leaves() + leaf;
        (0..=self.depth).for_each(|up| self.counts[set >> up] += count);
    }

    /// The factor by which the counted effects tilt the normal density of a further one.
    pub fn tilt(&self, leaf: usize, concentration: f64) -> f64 {
        let (mut above, mut below) = (1.0, 1.0);
        for level in 1..=self.depth {
            let (set, prior) = (
                (self.leaves() + leaf) >> (self.depth - level),
                2.0 * concentration * (level * level) as f64,
            );
            above *= prior + 2.0 * self.counts[set];
            below *= prior + self.counts[set / 2];
        }
        above / below
    }

    /// Counts these effects and no others, and returns the logarithm of their joint tilt.
    pub fn recount(&mut self, leaves: &[usize], concentration: f64) -> f64 {
        self.counts.fill(0.0);
        // A tilt lies between 1e-100 and 4,096, so a few can be multiplied before a logarithm is needed.
        let mut count = |&leaf: &usize| {
            let tilt = self.tilt(leaf, concentration);
            self.add(leaf, 1.0);
            tilt
        };
        leaves
            .chunks(3)
            .map(|few| few.iter().map(&mut count).product::<f64>().ln())
            .sum()
    }

    /// The masses of the leaves in one draw of the distribution.
    pub fn draw(&self, random: &mut Random, concentration: f64) -> Vec<f64> {
        let mut masses = vec![1.0; self.counts.len()];
        for set in 1..self.leaves() {
            let prior = concentration * f64::from((set.ilog2() + 1).pow(2));
            let left = random.beta(
                prior + self.counts[2 * set],
                prior + self.counts[2 * set + 1],
            );
            (masses[2 * set], masses[2 * set + 1]) =
                (masses[set] * left, masses[set] * (1.0 - left));
        }
        masses.split_off(self.leaves())
    }

    /// The mean of z and of its square within each leaf.
    pub fn moments(&self) -> Vec<[f64; 2]> {
        let leaves = self.leaves() as f64;
        let edge = |position: usize| match normal::quantile(position as f64 / leaves) {
            z if z.is_finite() => [normal::density(z), z * normal::density(z)],
            _ => [0.0; 2],
        };
        let edges: Vec<[f64; 2]> = (0..=self.leaves()).map(edge).collect();
        edges
            .array_windows()
            .map(|[low, high]| {
                [
                    leaves * (low[0] - high[0]),
                    1.0 + leaves * (low[1] - high[1]),
                ]
            })
            .collect()
    }
}
