//! The sampler for effects from a Polya tree. They absorb the intercept, and the tree is integrated out.

use nalgebra::{DMatrix, DVector, Matrix4, SMatrix, Vector3, Vector5};

use super::tree::Tree;
use super::{BayesOptions, Chain, EffectDensity, Kept, draw_normal};
use crate::cds::design::{Design, Row, contrast};
use crate::numerics::sample::{mean, quantile, sorted, standard_deviation};
use crate::numerics::{linspace, normal};
use crate::random::{Draw, Random, stream};

const CELLS: usize = 256;
/// The posterior has a mode for each way in which the tree's sets can line up with clusters of effects. Tuned steps stay
/// within one, so each sweep also tries this many wide ones.
const LEAPS: usize = 2;

/// The data by name or by day, which all chains share.
pub(super) struct Groups {
    by_name: bool,
    /// Of the plain rows.
    means: Vec<Row>,
    size: f64,
    /// Cross products about the group means, with the design's response, from which `slopes` are taken out.
    within: Matrix4<f64>,
    slopes: Vector3<f64>,
    regressors: [bool; 3],
    tree: Tree,
    moments: Vec<[f64; 2]>,
    /// Of the cells of the effects' density.
    edges: Vec<f64>,
}

impl Groups {
    pub fn new(design: &Design<'_>, options: &BayesOptions) -> Self {
        let by_name = design.specification.random()[0];
        let plain = |mean: &Row| mean + design.centre + Row::w() * mean.xyz().dot(&design.slopes);
        let means: Vec<Row> = if by_name {
            &design.name_means
        } else {
            &design.day_means
        }
        .iter()
        .map(plain)
        .collect();
        let tree = Tree::new(
            options
                .depth
                .unwrap_or((means.len() as f64).log2().round() as usize)
                .clamp(1, 12),
        );
        let mut groups = Self {
            by_name,
            size: design.count() / means.len() as f64,
            means,
            within: design.strata[3] + design.strata[if by_name { 2 } else { 1 }],
            slopes: design.slopes,
            regressors: design.specification.regressors(),
            moments: tree.moments(),
            tree,
            edges: Vec::new(),
        };
        groups.edges = groups.find_edges(options);
        groups
    }

    /// All chains need the same grid before they start, so a short pilot finds out where the mass lies.
    fn find_edges(&self, options: &BayesOptions) -> Vec<f64> {
        let mut random = stream(options.seed, options.chains);
        let mut pilot = PolyaChain::new(self, options, &mut random);
        let mut reach = |_| {
            pilot.sweep(&mut random, true);
            let ends = [-4.5, 4.5].map(|z| pilot.centre + z * pilot.spread);
            pilot.effects.iter().fold(ends, |[low, high], &effect| {
                [
                    low.min(effect - pilot.spread),
                    high.max(effect + pilot.spread),
                ]
            })
        };
        let reaches: Vec<[f64; 2]> = (0..300).map(&mut reach).skip(100).collect();
        let end = |side: usize, share: f64| {
            quantile(
                &sorted(reaches.iter().map(|reach| reach[side]).collect()),
                share,
            )
        };
        linspace(end(0, 0.05), end(1, 0.95), CELLS + 1)
    }

    /// The effects, and then the cells.
    pub fn sums(&self) -> usize {
        self.means.len() + CELLS
    }

    /// Roughly, in half microseconds a sweep.
    pub fn cost(&self) -> usize {
        20 + (self.means.len() + self.tree.leaves()) / 3
    }

    pub fn density(&self, means: &[f64]) -> EffectDensity {
        let cells = self.edges.array_windows().zip(&means[self.means.len()..]);
        let (x, density) = cells
            .map(|([low, high], mass)| ((low + high) / 2.0, mass / (high - low)))
            .unzip();
        EffectDensity { x, density }
    }
}

pub(super) struct PolyaChain<'a> {
    groups: &'a Groups,
    options: &'a BayesOptions,
    /// Of the normal distribution around which the tree is built.
    centre: f64,
    spread: f64,
    concentration: f64,
    /// With 0 for the constant.
    slopes: Vector3<f64>,
    error: f64,
    effects: Vec<f64>,
    leaves: Vec<usize>,
    tree: Tree,
    /// The random walks' steps for the centre, ln spread and ln concentration, and how often they were tuned.
    steps: [f64; 3],
    tunings: f64,
    /// The widest standard deviation of a leap of the centre.
    leap: f64,
}

impl<'a> PolyaChain<'a> {
    pub fn new(groups: &'a Groups, options: &'a BayesOptions, random: &mut Random) -> Self {
        let effects: Vec<f64> = groups
            .means
            .iter()
            .map(|mean| mean.dot(&contrast(&groups.slopes)))
            .collect();
        let count = effects.len() as f64;
        let error = groups.within[(3, 3)] / (count * groups.size) * random.normal().exp();
        let spread = (standard_deviation(&effects).unwrap_or_default()
            + (error / groups.size).sqrt())
            * (0.3 * random.normal()).exp();
        Self {
            groups,
            options,
            centre: mean(&effects).unwrap_or_default()
                + 2.0 * spread / count.sqrt() * random.normal(),
            spread,
            concentration: random.gamma(10.0) / 10.0,
            slopes: groups.slopes,
            error,
            effects,
            leaves: Vec::new(),
            tree: groups.tree.clone(),
            steps: [spread / count.sqrt(), 1.0 / count.sqrt(), 0.5],
            tunings: 0.0,
            leap: spread,
        }
    }

    fn leaves_under(&self, centre: f64, spread: f64) -> Vec<usize> {
        self.effects
            .iter()
            .map(|effect| self.tree.leaf((effect - centre) / spread))
            .collect()
    }

    /// Of the centre, ln spread and ln concentration, given the effects.
    fn log_posterior(
        &mut self,
        [centre, log_spread, log_concentration]: [f64; 3],
        leaves: &[usize],
    ) -> f64 {
        let (precision, concentration) = ((-2.0 * log_spread).exp(), log_concentration.exp());
        let squares: f64 = self
            .effects
            .iter()
            .map(|effect| (effect - centre).powi(2))
            .sum();
        let prior = -0.5 * centre * centre / self.options.coefficient_prior
            - 3.0 * log_spread
            - 0.5 * precision
            + 10.0 * (log_concentration - concentration);
        prior - self.effects.len() as f64 * log_spread - 0.5 * squares * precision
            + self.tree.recount(leaves, concentration)
    }

    fn walk(&mut self, random: &mut Random, is_burning: bool) {
        let (mut point, mut leaves) = (
            [self.centre, self.spread.ln(), self.concentration.ln()],
            self.leaves_under(self.centre, self.spread),
        );
        let mut height = self.log_posterior(point, &leaves);
        self.tunings += 1.0;
        for axis in 0..3 + LEAPS {
            let mut trial = point;
            match self.steps.get(axis) {
                Some(step) => trial[axis] += step * random.normal(),
                None => {
                    let reach = random.uniform();
                    trial[0] += reach * self.leap * random.normal();
                    trial[1] += reach * 0.3 * random.normal();
                }
            }
            let moved = if axis == 2 {
                leaves.clone()
            } else {
                self.leaves_under(trial[0], trial[1].exp())
            };
            let new_height = self.log_posterior(trial, &moved);
            let is_accepted = new_height - height > -random.exponential();
            if is_accepted {
                (point, height, leaves) = (trial, new_height, moved);
            }
            if is_burning && axis < 3 {
                self.steps[axis] *= ((f64::from(is_accepted) - 0.3) / self.tunings.sqrt()).exp();
            }
        }
        (self.centre, self.spread, self.concentration) = (point[0], point[1].exp(), point[2].exp());
        self.tree.recount(&leaves, self.concentration);
        self.leaves = leaves;
    }

    /// Each is proposed as if the effects were normal, so only the tilt decides.
    fn draw_effects(&mut self, random: &mut Random) {
        let (from_data, from_prior, residual) = (
            self.groups.size / self.error,
            self.spread.powi(-2),
            contrast(&self.slopes),
        );
        let variance = 1.0 / (from_data + from_prior);
        for ((effect, leaf), mean) in self
            .effects
            .iter_mut()
            .zip(&mut self.leaves)
            .zip(&self.groups.means)
        {
            let trial = variance * (from_data * mean.dot(&residual) + from_prior * self.centre)
                + variance.sqrt() * random.normal();
            let trial_leaf = self.tree.leaf((trial - self.centre) / self.spread);
            self.tree.add(*leaf, -1.0);
            if random.uniform() * self.tree.tilt(*leaf, self.concentration)
                < self.tree.tilt(trial_leaf, self.concentration)
            {
                (*effect, *leaf) = (trial, trial_leaf);
            }
            self.tree.add(*leaf, 1.0);
        }
    }

    /// With the standardised effects held, the centre, the slopes and the spread are the coefficients of a linear model.
    fn draw_line(&mut self, random: &mut Random) {
        let groups = self.groups;
        let scores: Vec<f64> = self
            .effects
            .iter()
            .map(|effect| (effect - self.centre) / self.spread)
            .collect();
        let row =
            |(mean, &score): (&Row, &f64)| Vector5::new(1.0, mean[1], mean[2], score, mean[3]);
        let sums = groups
            .means
            .iter()
            .zip(&scores)
            .map(row)
            .map(|row| row * row.transpose())
            .sum::<SMatrix<f64, 5, 5>>()
            * groups.size;
        let within = groups.within.fixed_view::<3, 3>(0, 0);
        let mut precision = sums.fixed_view::<4, 4>(0, 0) / self.error;
        let mut coefficients = precision.fixed_view_mut::<3, 3>(0, 0);
        coefficients +=
            within / self.error + nalgebra::Matrix3::identity() / self.options.coefficient_prior;
        let weighted_mean = (sums.fixed_view::<4, 1>(0, 4)
            + (groups.within.column(3).xyz() + within * groups.slopes).push(0.0))
            / self.error;
        let drawn = draw_normal(
            random,
            DMatrix::from_column_slice(4, 4, precision.as_slice()),
            DVector::from_column_slice(weighted_mean.as_slice()),
        );
        let log_prior = |spread: f64| -4.0 * spread.ln() - 0.5 / (spread * spread);
        if let Some(drawn) = drawn.filter(|drawn| {
            drawn[3] > 0.0 && log_prior(drawn[3]) - log_prior(self.spread) > -random.exponential()
        }) {
            (self.centre, self.spread) = (drawn[0], drawn[3]);
            self.slopes = Vector3::from_fn(|own, _| {
                if own > 0 && groups.regressors[own] {
                    drawn[own]
                } else {
                    0.0
                }
            });
            self.effects = scores
                .into_iter()
                .map(|score| self.centre + self.spread * score)
                .collect();
        }
    }

    fn draw_error(&mut self, random: &mut Random) {
        let (groups, [shape, scale]) = (self.groups, self.options.variance_prior);
        let (inner, residual) = (
            contrast(&(self.slopes - groups.slopes)),
            contrast(&self.slopes),
        );
        let between: f64 = groups
            .means
            .iter()
            .zip(&self.effects)
            .map(|(mean, effect)| (mean.dot(&residual) - effect).powi(2))
            .sum();
        let squares = inner.dot(&(groups.within * inner)) + groups.size * between;
        self.error = (scale + squares / 2.0)
            / random.gamma(shape + groups.size * self.effects.len() as f64 / 2.0);
    }

    fn add_cell_masses(&self, masses: &[f64], cells: &mut [f64]) {
        let (mut leaf, mut passed) = (0, 0.0);
        let below = |edge: &f64| {
            let position = normal::cdf((edge - self.centre) / self.spread) * masses.len() as f64;
            while leaf + 1 < masses.len() && (leaf + 1) as f64 <= position {
                (leaf, passed) = (leaf + 1, passed + masses[leaf]);
            }
            passed + masses[leaf] * (position - leaf as f64)
        };
        let below: Vec<f64> = self.groups.edges.iter().map(below).collect();
        cells
            .iter_mut()
            .zip(below.array_windows())
            .for_each(|(cell, [low, high])| *cell += (high - low).max(0.0));
    }
}

impl Chain for PolyaChain<'_> {
    fn sweep(&mut self, random: &mut Random, is_burning: bool) {
        self.walk(random, is_burning);
        self.draw_effects(random);
        self.draw_line(random);
        self.draw_error(random);
    }

    /// Mu and the effects' variance are the moments of a drawn distribution, not those of the normal behind it.
    fn keep(&mut self, random: &mut Random, sums: &mut [f64]) -> Kept {
        let masses = self.tree.draw(random, self.concentration);
        let [first, second] = [0, 1].map(|order| {
            masses
                .iter()
                .zip(&self.groups.moments)
                .map(|(mass, moments)| mass * moments[order])
                .sum::<f64>()
        });
        let (mu, variance) = (
            self.centre + self.spread * first,
            self.spread.powi(2) * (second - first * first).max(0.0),
        );
        let (effects, cells) = sums.split_at_mut(self.effects.len());
        effects
            .iter_mut()
            .zip(&self.effects)
            .for_each(|(sum, effect)| *sum += effect - mu);
        self.add_cell_masses(&masses, cells);
        let [name, time] = if self.groups.by_name {
            [variance, 0.0]
        } else {
            [0.0, variance]
        };
        [
            mu,
            self.slopes.y,
            self.slopes.z,
            name,
            time,
            self.error,
            self.concentration,
        ]
    }

    fn effects(&self, means: &[f64]) -> [Vec<f64>; 2] {
        [(); 2].map(|()| means[..self.effects.len()].to_vec())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Serial;
    use crate::cds::{Panel, PanelOptions, Parameter, Prior, Quote, Quotes, bayes};
    use crate::history::TimeUnit;

    /// Eight names on 65 dates, whose common shocks have rare jumps.
    ///
    /// The tree's centre can lie below the main cluster of these effects or above it. A particle filter
    /// and parallel tempering put 79 to 80 % of the mass in the lower mode. There `mu` has a mean of
    /// about 12.03, and in the upper mode of about 11.28.
    fn panel_with_jumps() -> Panel {
        let mut series: Vec<(String, Vec<Quote>)> = (0..8)
            .map(|number| (format!("N{number}"), Vec::new()))
            .collect();
        let lines = include_str!("../../../tests/data/simulated-jumps.csv").lines();
        for (date, line) in (0..).zip(lines) {
            for ((_, quotes), cell) in series.iter_mut().zip(line.split(',')) {
                quotes.push(Quote::new(date.into(), cell.parse().unwrap(), date + 1));
            }
        }
        let quotes = Quotes::new(TimeUnit::Years, series).unwrap();
        Panel::new(&quotes, &PanelOptions::default()).unwrap()
    }

    /// The centre and the effects drift together as `eta` moves, so no fixed value of the centre parts
    /// the modes. Its distance below the effects' mean does: that is over 3 in one, and under 2 in the
    /// other.
    fn is_in_lower_mode(chain: &PolyaChain<'_>) -> bool {
        mean(&chain.effects).unwrap() - chain.centre > 2.5
    }

    #[test]
    fn every_chain_visits_both_modes_of_the_centre() {
        const SWEEPS: u32 = 50_000;
        // The share of one such chain has a standard deviation near 0.03. A stuck one has 0 or 1.
        const TOLERANCE: f64 = 0.15;
        let panel = panel_with_jumps();
        let options = BayesOptions::default().prior(Prior::PolyaTree);
        let design = Design::new(&panel, &options.specification).unwrap();
        let groups = Groups::new(&design, &options);

        let mut shares = Vec::new();
        for index in 0..options.chains {
            let mut random = stream(options.seed, index);
            let mut chain = PolyaChain::new(&groups, &options, &mut random);
            for _ in 0..options.burn {
                chain.sweep(&mut random, true);
            }
            let mut sweeps_in_lower_mode = 0;
            for _ in 0..SWEEPS {
                chain.sweep(&mut random, false);
                if is_in_lower_mode(&chain) {
                    sweeps_in_lower_mode += 1;
                }
            }
            shares.push(f64::from(sweeps_in_lower_mode) / f64::from(SWEEPS));
        }
        assert!(
            shares.iter().all(|share| (share - 0.8).abs() < TOLERANCE),
            "the chains' shares in the lower mode are {shares:?}"
        );
    }

    #[test]
    fn the_mean_of_mu_agrees_with_a_particle_filter() {
        let options = BayesOptions::default().prior(Prior::PolyaTree);
        let result = bayes(&panel_with_jumps(), &options, &Serial).unwrap();
        let mu = result.parameters[&Parameter::Mu].unwrap().mean;
        let expected = 0.79 * 12.03 + 0.21 * 11.28;
        assert!(
            (mu / expected - 1.0).abs() <= 0.015,
            "{mu} is not {expected}"
        );
    }
}
