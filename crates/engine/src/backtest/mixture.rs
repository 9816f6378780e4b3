//! The exact law of the defaults `D` among `n` obligors in the one-factor model: a binomial law
//! with the probability `g(z)` of [`OneFactor::given`], mixed over the normal factor `z`.
//!
//! ```text
//! P(D ≥ k) = ∫ φ(z) P(Binomial(n, g(z)) ≥ k) dz
//! ```
//!
//! For many obligors the binomial tail is almost a step in `z`, so Gauss-Hermite fails and a fine
//! trapezoid rule is needed. But the tail is 0 or 1 at nearly all nodes. Only the few dozen in
//! between, the *band*, are evaluated, so the cost of a tail hardly grows with `n`.

use std::ops::Range;
use std::sync::Arc;

use super::binomial::{Binomial, Chances};
use super::one_factor::{FACTOR_REACH, OneFactor};
use crate::numerics::{first_where, normal};

/// Keeps the number of nodes within 32 bits.
const MIN_STEP: f64 = 1e-8;
/// Up to this step a table of the weights' sums would be long, and `Φ` serves in its place.
const FINE_STEP: f64 = 1e-4;
/// A term below this share of a sum does not change it.
const NEGLIGIBLE_SHARE: f64 = 1e-17;
/// A node's contributions to the masses are followed down to this size.
const NEGLIGIBLE_MASS: f64 = 1e-25;
/// Keeps the logarithms and the ratio of the two chances finite.
const MIN_CHANCE: f64 = 1e-300;

/// The trapezoid rule for a standard normal factor, with nodes at the multiples of a step.
#[derive(Debug, Clone)]
struct Grid {
    step: f64,
    /// The number of nodes. It is odd, and the middle node lies at 0.
    nodes: usize,
    /// The sum of the weights before each node, and then of all. Empty if the step is fine.
    weight_sums: Arc<Vec<f64>>,
}

impl Grid {
    fn new(step: f64) -> Self {
        let mut grid = Self {
            step,
            nodes: 2 * (FACTOR_REACH / step) as usize + 1,
            weight_sums: Arc::default(),
        };
        if step > FINE_STEP {
            grid.weight_sums = Arc::new(grid.sum_weights());
        }
        grid
    }

    fn sum_weights(&self) -> Vec<f64> {
        let mut sums = Vec::with_capacity(self.nodes + 1);
        let mut sum = 0.0;
        sums.push(sum);
        for node in 0..self.nodes {
            sum += self.weight(node);
            sums.push(sum);
        }
        sums
    }

    /// The value of the factor at a node.
    fn factor(&self, node: usize) -> f64 {
        (node as f64 - (self.nodes / 2) as f64) * self.step
    }

    fn weight(&self, node: usize) -> f64 {
        self.step * normal::density(self.factor(node))
    }

    /// The weight of all nodes before this one.
    fn weight_before(&self, node: usize) -> f64 {
        match self.weight_sums.get(node) {
            Some(&sum) => sum,
            None => normal::cdf(self.factor(node) - self.step / 2.0),
        }
    }

    /// The weight of this node and all after it. By symmetry it needs no difference from 1.
    fn weight_from(&self, node: usize) -> f64 {
        self.weight_before(self.nodes - node)
    }
}

/// The law of `D`. It is binomial if the correlation is 0.
#[derive(Debug, Clone)]
pub(super) struct Mixture {
    model: OneFactor,
    obligors: usize,
    grid: Grid,
}

impl Mixture {
    pub fn new(model: OneFactor, obligors: usize) -> Self {
        Self {
            model,
            obligors,
            grid: Grid::new(model.step(obligors).max(MIN_STEP)),
        }
    }

    /// With another PD. The grid does not depend on it, and is shared.
    pub fn with_pd(&self, pd: f64) -> Self {
        Self {
            model: self.model.with_pd(pd),
            ..self.clone()
        }
    }

    /// The law of `D`, given the factor at a node.
    fn given(&self, node: usize) -> Binomial {
        Binomial {
            obligors: self.obligors,
            chances: self.model.given(self.grid.factor(node)),
        }
    }

    /// The nodes at which `P(D ≥ k)` is neither 0, as before them, nor 1, as after them.
    fn band(&self, k: usize) -> Range<usize> {
        let nodes = self.grid.nodes;
        let start = first_where(0..nodes, |node| !self.given(node).never_reaches(k));
        let end = first_where(start..nodes, |node| self.given(node).surely_reaches(k));
        start..end
    }

    /// `P(D ≥ k)` for `1 ≤ k ≤ n`.
    pub fn at_least(&self, k: usize) -> f64 {
        if self.model.rho == 0.0 {
            // The factor has no effect, so any node serves.
            return self.given(0).at_least(k);
        }
        let band = self.band(k);
        let mut sum = self.grid.weight_from(band.end);
        for node in band.rev() {
            let term = self.grid.weight(node) * self.given(node).at_least(k);
            sum += term;
            // The terms are log-concave, so all after a negligible one are negligible too.
            if term < NEGLIGIBLE_SHARE * sum {
                break;
            }
        }
        sum
    }

    /// `P(D ≤ k)` for `k < n`, as the probability of at least `n - k` survivors.
    pub fn at_most(&self, k: usize) -> f64 {
        let survivors = Self {
            model: self.model.of_survivors(),
            ..self.clone()
        };
        survivors.at_least(self.obligors - k)
    }

    /// `P(D = k)` for all `k` that are below `count` and at most `n`.
    pub fn masses(&self, count: usize) -> Vec<f64> {
        let obligors = self.obligors;
        let mut masses = vec![0.0; count.min(obligors + 1)];
        let Some(last) = masses.len().checked_sub(1) else {
            return masses;
        };
        // Before these nodes nobody defaults. After them more than `last` do, or all.
        let nodes = self.band(1).start..self.band((last + 1).min(obligors)).end;
        masses[0] += self.grid.weight_before(nodes.start);
        if last == obligors {
            masses[last] += self.grid.weight_from(nodes.end);
        }
        let ratios: Vec<f64> = (0..last)
            .map(|k| (obligors - k) as f64 / (k + 1) as f64)
            .collect();
        for node in nodes {
            self.add_masses_of(node, &ratios, &mut masses);
        }
        masses
    }

    /// Adds a node's weighted binomial masses, recursing outwards from the greatest by
    /// `P(D = k + 1) / P(D = k) = ratios[k] p/q`. Here `ratios[k] = (n - k) / (k + 1)`, and `p` and
    /// `q` are the chances of default and of survival.
    fn add_masses_of(&self, node: usize, ratios: &[f64], masses: &mut [f64]) {
        let chances = self.given(node).chances;
        let default = chances.default.max(MIN_CHANCE);
        let survival = chances.survival.max(MIN_CHANCE);
        let binomial = Binomial {
            obligors: self.obligors,
            chances: Chances { default, survival },
        };
        let mode = binomial.mode().min(masses.len() - 1);
        let peak = self.grid.weight(node) * binomial.scaled_mass(mode) / (self.obligors + 1) as f64;
        masses[mode] += peak;

        let upwards = ratios[mode..]
            .iter()
            .map(|ratio| ratio * (default / survival));
        add_falling_terms(peak, upwards, masses[mode + 1..].iter_mut());
        let downwards = ratios[..mode]
            .iter()
            .map(|ratio| (survival / default) / ratio);
        add_falling_terms(peak, downwards.rev(), masses[..mode].iter_mut().rev());
    }
}

/// Adds to each mass the `peak` times all multipliers so far, until that product is negligible.
fn add_falling_terms<'a>(
    peak: f64,
    multipliers: impl Iterator<Item = f64>,
    masses: impl Iterator<Item = &'a mut f64>,
) {
    let mut term = peak;
    for (mass, multiplier) in masses.zip(multipliers) {
        term *= multiplier;
        *mass += term;
        if term < NEGLIGIBLE_MASS {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tails_agree_with_the_sum_of_the_masses() {
        let agrees = |tail: f64, sum: f64| (tail - sum).abs() < 1e-9 * sum + 1e-20;
        for (pd, rho, obligors) in [
            (0.01, 0.2, 700),
            (0.3, 0.95, 40),
            (0.001, 0.001, 5000),
            (0.05, 0.0, 100),
            (0.5, 0.3, 1),
        ] {
            let law = Mixture::new(OneFactor::new(pd, rho), obligors);
            let masses = law.masses(obligors + 1);
            let mean: f64 = (0..=obligors).map(|k| k as f64 * masses[k]).sum();
            let expected = pd * obligors as f64;
            assert!((mean / expected - 1.0).abs() < 1e-10, "{pd} {rho}");
            for k in (1..=obligors).step_by(obligors.div_ceil(60)) {
                let below: f64 = masses[..k].iter().sum();
                let above: f64 = masses[k..].iter().sum();
                assert!(agrees(law.at_least(k), above), "{pd} {rho} {k}");
                assert!(agrees(law.at_most(k - 1), below), "{pd} {rho} {k}");
            }
        }
    }
}
