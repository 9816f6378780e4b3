//! The sampler for effects from a Polya tree.
//!
//! The observations fall into `K` groups of `r` each: by name or by day, as the model's effects
//! do. The effect `theta_k` of a group includes the intercept:
//!
//! ```text
//! y = theta_k + eta lag + beta index + eps,       eps ~ N(0, var_error)
//!
//! theta_k ~ G      G ~ a Polya tree around N(m, s²), with the concentration c
//!
//! m, eta, beta ~ N(0, c0)                 var_error ~ inverse gamma, as the options say
//! s² ~ inverse gamma(1.5, 0.5)            c ~ Gamma(shape 10, rate 10)
//! ```
//!
//! `c0` is the option `coefficient_prior`. `m` is the centre, `s` the width, and
//! `z_k = (theta_k - m) / s` an effect's score. The [`tree`] integrates `G` out: an effect then has
//! the normal density, tilted by a factor `W(z)` towards where the other effects lie. A sweep has
//! four steps:
//!
//! 1. `m`, `s` and `c` given the effects, by the random [`walk`].
//! 2. Each effect given the others.
//! 3. `m`, `s` and the slopes given the scores, which moves all effects at once.
//! 4. `var_error`.
//!
//! The last three are in [`chain`]. `G` itself is drawn only for a draw that is kept.
//!
//! The model is that of Bassi Mbobda (2013), *CDS und Ausfallwahrscheinlichkeitskorrelationen in
//! Krisenzeiten*, section 2.2.2 and equation (30).

mod chain;
mod groups;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

pub(super) use groups::Groups;

use self::chain::PolyaChain;
use self::tree::{Moments, Tree};
use super::chains::{KeptDraw, Sampler};
use super::options::MAX_DEPTH;
use super::{BayesOptions, EffectDensity};
use crate::cds::least_squares::{INDEX, LAG};
use crate::cds::model::{EstimatedEffects, Variances};
use crate::numerics::sample::{quantile, sorted};
use crate::numerics::{linspace, normal};
use crate::random::{Random, stream};

/// The shape of the inverse gamma prior of `s²`.
const WIDTH_PRIOR_SHAPE: f64 = 1.5;
/// Its scale.
const WIDTH_PRIOR_SCALE: f64 = 0.5;
/// Both the shape and the rate of the gamma prior of `c`, which thus has the mean 1.
const CONCENTRATION_PRIOR: f64 = 10.0;

/// The cells of the grid on which the density of `G` is averaged: enough for a smooth picture.
const N_CELLS: usize = 256;
/// The sweeps that the pilot chain for that grid discards.
const PILOT_BURN: usize = 100;
/// The sweeps that it then looks at.
const PILOT_SWEEPS: usize = 200;
/// The score out to which the grid reaches. The normal distribution has 7e-6 beyond it.
const GRID_SCORE: f64 = 4.5;
/// The grid's ends are these quantiles over the pilot, so that no stray sweep stretches it.
const LOW_END_QUANTILE: f64 = 0.05;
const HIGH_END_QUANTILE: f64 = 0.95;

/// Its running sums are `theta_k - mu` for each group, and then the mass of `G` in each cell.
pub(super) struct PolyaSampler<'a> {
    groups: &'a Groups,
    options: &'a BayesOptions,
    depth: usize,
    leaf_moments: Vec<Moments>,
    cell_edges: Vec<f64>,
}

impl<'a> PolyaSampler<'a> {
    pub fn new(groups: &'a Groups, options: &'a BayesOptions) -> Self {
        let about_one_effect_a_leaf = (groups.count() as f64).log2().round() as usize;
        let depth = options.depth.unwrap_or(about_one_effect_a_leaf);
        let depth = depth.clamp(1, MAX_DEPTH);
        Self {
            groups,
            options,
            depth,
            leaf_moments: Tree::new(depth).leaf_moments(),
            cell_edges: find_cell_edges(groups, options, depth),
        }
    }

    /// The moments of the score under a `G` whose leaves have these masses.
    fn score_moments(&self, masses: &[f64]) -> Moments {
        let leaves = || masses.iter().zip(&self.leaf_moments);
        Moments {
            first: leaves().map(|(mass, leaf)| mass * leaf.first).sum(),
            second: leaves().map(|(mass, leaf)| mass * leaf.second).sum(),
        }
    }

    /// Adds to each cell what it holds of a `G` whose leaves have these masses.
    fn add_cell_masses(&self, chain: &PolyaChain<'_>, masses: &[f64], cell_sums: &mut [f64]) {
        let n_leaves = masses.len();
        let mut leaf = 0;
        let mut mass_before_leaf = 0.0;
        let mut mass_below_edges = Vec::with_capacity(self.cell_edges.len());
        for &edge in &self.cell_edges {
            // On this scale each leaf has the width 1, and its mass is spread evenly.
            let position = normal::cdf(chain.base.score(edge)) * n_leaves as f64;
            while leaf + 1 < n_leaves && (leaf + 1) as f64 <= position {
                mass_before_leaf += masses[leaf];
                leaf += 1;
            }
            mass_below_edges.push(mass_before_leaf + masses[leaf] * (position - leaf as f64));
        }
        for (sum, [low, high]) in cell_sums.iter_mut().zip(mass_below_edges.array_windows()) {
            *sum += (high - low).max(0.0);
        }
    }
}

impl<'a> Sampler for PolyaSampler<'a> {
    type State = PolyaChain<'a>;

    fn n_sums(&self) -> usize {
        self.groups.count() + N_CELLS
    }

    fn sweep_cost(&self) -> usize {
        const FIXED_COST: usize = 20;
        const UPDATES_PER_UNIT: usize = 3;
        let updates = self.groups.count() + self.leaf_moments.len();
        FIXED_COST + updates / UPDATES_PER_UNIT
    }

    fn start(&self, random: &mut Random) -> PolyaChain<'a> {
        PolyaChain::new(self.groups, self.options, self.depth, random)
    }

    fn sweep(&self, chain: &mut PolyaChain<'a>, random: &mut Random, is_burning: bool) {
        chain.sweep(random, is_burning);
    }

    /// Draws `G`. Its moments are what is reported, and not `m` and `s²`:
    ///
    /// ```text
    /// mu = m + s E(z)        variance of the effects = s² (E(z²) - E(z)²)
    /// ```
    ///
    /// These are the thesis's equations (31) and (32) in one dimension.
    fn keep(&self, chain: &PolyaChain<'a>, random: &mut Random, sums: &mut [f64]) -> KeptDraw {
        let masses = chain.tree.draw_masses(random, chain.concentration);
        let score = self.score_moments(&masses);
        let mu = chain.base.value(score.first);
        let score_variance = (score.second - score.first * score.first).max(0.0);
        let variance = chain.base.width.powi(2) * score_variance;

        let (effect_sums, cell_sums) = sums.split_at_mut(self.groups.count());
        for (sum, effect) in effect_sums.iter_mut().zip(&chain.effects) {
            *sum += effect - mu;
        }
        self.add_cell_masses(chain, &masses, cell_sums);

        let are_names = self.groups.are_names;
        KeptDraw {
            mu,
            eta: chain.slopes[LAG],
            beta: chain.slopes[INDEX],
            variances: Variances {
                name: if are_names { variance } else { 0.0 },
                time: if are_names { 0.0 } else { variance },
                error: chain.var_error,
            },
            concentration: chain.concentration,
        }
    }

    fn effects(&self, means: &[f64]) -> EstimatedEffects {
        let by_group = means[..self.groups.count()].to_vec();
        let mut effects = EstimatedEffects::default();
        if self.groups.are_names {
            effects.names = Some(by_group);
        } else {
            effects.days = Some(by_group);
        }
        effects
    }

    fn effect_density(&self, means: &[f64]) -> Option<EffectDensity> {
        let cells = || self.cell_edges.array_windows();
        let cell_masses = &means[self.groups.count()..];
        Some(EffectDensity {
            x: cells().map(|[low, high]| (low + high) / 2.0).collect(),
            density: cells()
                .zip(cell_masses)
                .map(|([low, high], mass)| mass / (high - low))
                .collect(),
        })
    }
}

/// All chains need the same grid before they start, so a short pilot finds where the mass lies.
fn find_cell_edges(groups: &Groups, options: &BayesOptions, depth: usize) -> Vec<f64> {
    // The pilot takes the first stream that no chain uses.
    let mut random = stream(options.seed, options.chains);
    let mut pilot = PolyaChain::new(groups, options, depth, &mut random);
    for _ in 0..PILOT_BURN {
        pilot.sweep(&mut random, true);
    }

    let mut low_ends = Vec::new();
    let mut high_ends = Vec::new();
    for _ in 0..PILOT_SWEEPS {
        pilot.sweep(&mut random, true);
        let mut low = pilot.base.value(-GRID_SCORE);
        let mut high = pilot.base.value(GRID_SCORE);
        for effect in &pilot.effects {
            low = low.min(effect - pilot.base.width);
            high = high.max(effect + pilot.base.width);
        }
        low_ends.push(low);
        high_ends.push(high);
    }
    let first_edge = quantile(&sorted(low_ends), LOW_END_QUANTILE);
    let last_edge = quantile(&sorted(high_ends), HIGH_END_QUANTILE);
    linspace(first_edge, last_edge, N_CELLS + 1)
}
