//! A finite Polya tree around a normal distribution.
//!
//! Level `j = 1..J` cuts the line into `2^j` sets at the normal quantiles `i / 2^j`, and the sets
//! of level `J` are the leaves. The random distribution `G` starts with the mass 1 at the root.
//! From level `j - 1` to level `j`, the mass of each set is split between its two halves. The left
//! one gets a random share:
//!
//! ```text
//! share ~ Beta(c j², c j²)
//! ```
//!
//! Within a leaf, `G` has the shape of the normal density. The larger the concentration `c`, the
//! closer all shares are to a half, and `G` to the normal distribution.
//!
//! See Bassi Mbobda (2013), *CDS und Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*,
//! section 2.2.2.

use crate::numerics::normal;
use crate::random::{Draw, Random};

/// A tilt lies between 1e-100 and 4,096, so this many can be multiplied without underflow before a
/// logarithm is needed.
const TILTS_PER_LOGARITHM: usize = 3;

/// The normal distribution `N(m, s²)` around which the tree is built.
#[derive(Debug, Clone, Copy)]
pub(in crate::cds::bayes) struct Base {
    /// `m`.
    pub centre: f64,
    /// `s`.
    pub width: f64,
}

impl Base {
    /// `z = (value - m) / s`.
    #[inline]
    pub fn score(self, value: f64) -> f64 {
        (value - self.centre) / self.width
    }

    /// `m + s z`.
    #[inline]
    pub fn value(self, score: f64) -> f64 {
        self.centre + self.width * score
    }
}

/// `E(z)` and `E(z²)` of a score `z`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moments {
    pub first: f64,
    pub second: f64,
}

/// How many effects lie in each set.
#[derive(Debug, Clone)]
pub(super) struct Tree {
    /// `J`.
    depth: usize,
    /// Set 1 is the root, and set `n` has the children `2n` and `2n + 1`.
    counts: Vec<f64>,
}

impl Tree {
    pub fn new(depth: usize) -> Self {
        Self {
            depth,
            counts: vec![0.0; 2 << depth],
        }
    }

    fn n_leaves(&self) -> usize {
        1 << self.depth
    }

    /// The leaf in which a score lies, counted from 0 on the left.
    pub fn leaf(&self, score: f64) -> usize {
        let position = normal::cdf(score) * self.n_leaves() as f64;
        (position as usize).min(self.n_leaves() - 1)
    }

    /// The set at a level that holds a leaf. Level 0 is the root.
    #[inline]
    fn set_above(&self, leaf: usize, level: usize) -> usize {
        (self.n_leaves() + leaf) >> (self.depth - level)
    }

    pub fn insert(&mut self, leaf: usize) {
        self.change_counts(leaf, 1.0);
    }

    pub fn remove(&mut self, leaf: usize) {
        self.change_counts(leaf, -1.0);
    }

    fn change_counts(&mut self, leaf: usize, change: f64) {
        for level in 0..self.depth + 1 {
            let set = self.set_above(leaf, level);
            self.counts[set] += change;
        }
    }

    /// The factor by which the counted effects tilt the normal density of a further one, once `G`
    /// is integrated out. With `n_j` of them in its set at level `j`:
    ///
    /// ```text
    /// W = Π_(j=1..J) (2 c j² + 2 n_j) / (2 c j² + n_(j-1))
    /// ```
    pub fn tilt(&self, leaf: usize, concentration: f64) -> f64 {
        let mut numerator = 1.0;
        let mut denominator = 1.0;
        for level in 1..=self.depth {
            let set = self.set_above(leaf, level);
            let parent = set / 2;
            let prior_count = 2.0 * concentration * (level * level) as f64;
            numerator *= prior_count + 2.0 * self.counts[set];
            denominator *= prior_count + self.counts[parent];
        }
        numerator / denominator
    }

    /// Counts effects in these leaves and no others. Returns the logarithm of their joint tilt,
    /// which is the product of each one's tilt by those before it.
    pub fn recount(&mut self, leaves: &[usize], concentration: f64) -> f64 {
        self.counts.fill(0.0);
        let mut log_tilt = 0.0;
        for batch in leaves.chunks(TILTS_PER_LOGARITHM) {
            let mut tilt = 1.0;
            for &leaf in batch {
                tilt *= self.tilt(leaf, concentration);
                self.insert(leaf);
            }
            log_tilt += f64::ln(tilt);
        }
        log_tilt
    }

    /// The masses of the leaves in one draw of `G`, given the counted effects. Each share is
    /// `Beta(c j² + count on the left, c j² + count on the right)`.
    pub fn draw_masses(&self, random: &mut Random, concentration: f64) -> Vec<f64> {
        let mut masses = vec![1.0; self.counts.len()];
        for parent in 1..self.n_leaves() {
            let left = 2 * parent;
            let right = left + 1;
            let level = left.ilog2();
            let prior_count = concentration * f64::from(level * level);
            let share = random.beta(
                prior_count + self.counts[left],
                prior_count + self.counts[right],
            );
            masses[left] = masses[parent] * share;
            masses[right] = masses[parent] * (1.0 - share);
        }
        masses.split_off(self.n_leaves())
    }

    /// The moments of the score within each leaf. Between the scores `low` and `high`, with the
    /// standard normal density `f`:
    ///
    /// ```text
    /// E(z) = 2^J (f(low) - f(high))        E(z²) = 1 + 2^J (low f(low) - high f(high))
    /// ```
    pub fn leaf_moments(&self) -> Vec<Moments> {
        let n_leaves = self.n_leaves() as f64;
        let edges: Vec<f64> = (0..=self.n_leaves())
            .map(|position| normal::quantile(position as f64 / n_leaves))
            .collect();
        let between = |&[low, high]: &[f64; 2]| Moments {
            first: n_leaves * (normal::density(low) - normal::density(high)),
            second: 1.0 + n_leaves * (score_times_density(low) - score_times_density(high)),
        };
        edges.array_windows().map(between).collect()
    }
}

/// `z f(z)`, with its limit 0 at the infinite ends.
fn score_times_density(score: f64) -> f64 {
    if score.is_finite() {
        score * normal::density(score)
    } else {
        0.0
    }
}
