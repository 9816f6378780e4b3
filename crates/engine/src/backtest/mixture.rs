//! The binomial distribution mixed over a normal factor.
//!
//! For many obligors the integrand is almost a step, so Gauss-Hermite fails and a fine trapezoid rule is needed. But a
//! tail is 0 or 1 at nearly all nodes. Only the few dozen in between are evaluated, so its cost hardly grows with n.

use std::ops::Range;
use std::sync::Arc;

use crate::numerics::special::{beta_tail, ln_beta};
use crate::numerics::{first_where, normal};

/// The one-factor model's default probability, given the factor. Here a high factor is a bad year.
#[derive(Debug, Clone, Copy)]
pub(super) struct OneFactor {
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

    /// The probabilities of default and of survival, each to full precision.
    pub fn given(&self, factor: f64) -> [f64; 2] {
        let score = (self.threshold + self.rho.sqrt() * factor) / (1.0 - self.rho).sqrt();
        let small = normal::cdf(-score.abs());
        if score < 0.0 {
            [small, 1.0 - small]
        } else {
            [1.0 - small, small]
        }
    }

    /// The factor at which this is the default probability: the thesis's statistic T.
    pub fn factor_for(&self, rate: f64) -> f64 {
        ((1.0 - self.rho).sqrt() * normal::quantile(rate) - self.threshold) / self.rho.sqrt()
    }

    /// The trapezoid rule's step for so many obligors.
    pub fn step(&self, obligors: usize) -> f64 {
        (0.5 * ((1.0 - self.rho) / (self.rho * obligors as f64)).sqrt()).min(0.25)
    }
}

/// A tail is taken as 0 once its Chernoff bound is below exp of minus this.
const NEGLIGIBLE: f64 = 60.0;

/// P(D >= k) for 1 <= k <= n.
fn binomial_tail(k: usize, n: usize, [p, q]: [f64; 2]) -> f64 {
    beta_tail([p, q], k as f64, (n - k + 1) as f64)
}

/// Whether P(D >= k) is 0 to all purposes.
fn is_out_of_reach(k: usize, n: usize, [p, q]: [f64; 2]) -> bool {
    let part = |count: usize, probability: f64| {
        if count == 0 {
            0.0
        } else {
            count as f64 * (count as f64 / (n as f64 * probability)).ln()
        }
    };
    k as f64 > n as f64 * p && part(k, p) + part(n - k, q) > NEGLIGIBLE
}

/// As [`binomial_tail`], but quick where the answer is 0 or 1.
pub(super) fn quick_tail(k: usize, n: usize, [p, q]: [f64; 2]) -> f64 {
    match () {
        () if is_out_of_reach(k, n, [p, q]) => 0.0,
        () if is_out_of_reach(n - k + 1, n, [q, p]) => 1.0,
        () => binomial_tail(k, n, [p, q]),
    }
}

#[derive(Debug, Clone)]
pub(super) struct Mixture {
    pub factor: OneFactor,
    obligors: usize,
    step: f64,
    /// The nodes lie at the multiples of the step within 10 of 0.
    nodes: usize,
    /// The weight before each node. Empty if the step is so fine that the distribution function serves.
    before: Arc<Vec<f64>>,
}

impl Mixture {
    pub fn new(factor: OneFactor, obligors: usize) -> Self {
        let step = factor.step(obligors).max(1e-8);
        let mut mixture = Self {
            factor,
            obligors,
            step,
            nodes: 2 * (10.0 / step) as usize + 1,
            before: Arc::default(),
        };
        if step > 1e-4 {
            let sums = (0..mixture.nodes).scan(0.0, |sum, node| {
                *sum += mixture.weight(node);
                Some(*sum)
            });
            mixture.before = Arc::new([0.0].into_iter().chain(sums).collect());
        }
        mixture
    }

    fn place(&self, node: usize) -> f64 {
        (node as f64 - (self.nodes / 2) as f64) * self.step
    }

    fn weight(&self, node: usize) -> f64 {
        self.step * normal::density(self.place(node))
    }

    fn weight_before(&self, node: usize) -> f64 {
        self.before
            .get(node)
            .copied()
            .unwrap_or_else(|| normal::cdf(self.place(node) - self.step / 2.0))
    }

    fn given(&self, node: usize) -> [f64; 2] {
        self.factor.given(self.place(node))
    }

    /// The nodes at which P(D >= k) is neither 0 nor 1.
    fn band(&self, k: usize) -> Range<usize> {
        let n = self.obligors;
        let start = first_where(0..self.nodes, |node| {
            !is_out_of_reach(k, n, self.given(node))
        });
        start..first_where(start..self.nodes, |node| {
            is_out_of_reach(n - k + 1, n, swapped(self.given(node)))
        })
    }

    /// P(D >= k) for 1 <= k <= n.
    pub fn upper(&self, k: usize) -> f64 {
        if self.factor.rho == 0.0 {
            return binomial_tail(k, self.obligors, self.given(0));
        }
        let band = self.band(k);
        let mut sum = self.weight_before(self.nodes - band.end);
        // The terms are log-concave, so once one is negligible beside the sum, those after it are too.
        for node in band.rev() {
            let term = self.weight(node) * binomial_tail(k, self.obligors, self.given(node));
            sum += term;
            if term < 1e-17 * sum {
                break;
            }
        }
        sum
    }

    /// P(D <= k) for k < n: the upper tail of the survivors.
    pub fn lower(&self, k: usize) -> f64 {
        let survival = OneFactor {
            threshold: -self.factor.threshold,
            ..self.factor
        };
        Self {
            factor: survival,
            ..self.clone()
        }
        .upper(self.obligors - k)
    }

    /// P(D = k) for all k below `count`, recursing outwards from each node's mode.
    pub fn masses(&self, count: usize) -> Vec<f64> {
        let n = self.obligors;
        let mut masses = vec![0.0; count.min(n + 1)];
        let Some(last) = masses.len().checked_sub(1) else {
            return masses;
        };
        let nodes = self.band(1).start..self.band((last + 1).min(n)).end;
        masses[0] += self.weight_before(nodes.start);
        if last == n {
            masses[n] += self.weight_before(self.nodes - nodes.end);
        }
        let ratios: Vec<f64> = (0..last).map(|k| (n - k) as f64 / (k + 1) as f64).collect();
        for node in nodes {
            let [p, q] = self.given(node).map(|probability| probability.max(1e-300));
            let mode = (((n + 1) as f64 * p) as usize).min(last);
            let (hits, misses) = (mode as f64, (n - mode) as f64);
            let ln_q = if p < 0.5 { (-p).ln_1p() } else { q.ln() };
            let peak = self.weight(node)
                * (hits * p.ln() + misses * ln_q - ln_beta(hits + 1.0, misses + 1.0)).exp()
                / (n + 1) as f64;
            masses[mode] += peak;
            let spread = |steps: &mut dyn Iterator<Item = (&mut f64, f64)>| {
                let mut term = peak;
                for (mass, ratio) in steps {
                    term *= ratio;
                    *mass += term;
                    if term < 1e-25 {
                        break;
                    }
                }
            };
            spread(
                &mut masses[mode + 1..]
                    .iter_mut()
                    .zip(ratios[mode..].iter().map(|ratio| ratio * (p / q))),
            );
            spread(
                &mut masses[..mode]
                    .iter_mut()
                    .zip(ratios[..mode].iter().map(|ratio| (q / p) / ratio))
                    .rev(),
            );
        }
        masses
    }
}

fn swapped([p, q]: [f64; 2]) -> [f64; 2] {
    [q, p]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tails_agree_with_the_sum_of_the_masses() {
        for (pd, rho, obligors) in [
            (0.01, 0.2, 700),
            (0.3, 0.95, 40),
            (0.001, 0.001, 5000),
            (0.05, 0.0, 100),
            (0.5, 0.3, 1),
        ] {
            let law = Mixture::new(OneFactor::new(pd, rho), obligors);
            let masses = law.masses(obligors + 1);
            let mean: f64 = masses
                .iter()
                .enumerate()
                .map(|(k, mass)| k as f64 * mass)
                .sum();
            assert!(
                (mean / (pd * obligors as f64) - 1.0).abs() < 1e-10,
                "{pd} {rho}"
            );
            for k in (1..=obligors).step_by(obligors.div_ceil(60)) {
                let (below, above): (f64, f64) =
                    (masses[..k].iter().sum(), masses[k..].iter().sum());
                assert!(
                    (law.upper(k) - above).abs() < 1e-9 * above + 1e-20,
                    "{pd} {rho} {k}"
                );
                assert!(
                    (law.lower(k - 1) - below).abs() < 1e-9 * below + 1e-20,
                    "{pd} {rho} {k}"
                );
            }
        }
    }
}
