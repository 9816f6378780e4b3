//! One chain of the Polya sampler. The [parent module](super) states the model and the sweep.

use nalgebra::{Matrix3, Matrix5, Vector4, Vector5};

use super::tree::{Base, Tree};
use super::walk::{Steps, Target, Walk};
use super::{CONCENTRATION_PRIOR, Groups, WIDTH_PRIOR_SCALE, WIDTH_PRIOR_SHAPE};
use crate::cds::BayesOptions;
use crate::cds::bayes::draws::{draw_normal, is_accepted};
use crate::cds::least_squares::{CONSTANT, Coefficients, INDEX, LAG, RESPONSE, contrast};
use crate::numerics::sample::{mean, standard_deviation};
use crate::random::{Draw, Random};

/// The standard deviation with which the logarithm of the starting width is scattered.
const WIDTH_SCATTER: f64 = 0.3;
/// The starting centre is scattered by this many of its standard errors.
const CENTRE_SCATTER: f64 = 2.0;

/// The regression on the scores puts them after the usual regressors, and the response last.
const SCORE: usize = 3;
const RESPONSE_AFTER_SCORE: usize = 4;

pub(in crate::cds::bayes) struct PolyaChain<'a> {
    groups: &'a Groups,
    options: &'a BayesOptions,
    pub(super) base: Base,
    /// `c`.
    pub(super) concentration: f64,
    /// `(0, eta, beta)`.
    pub(super) slopes: Coefficients,
    pub(super) var_error: f64,
    /// `theta_k`.
    pub(super) effects: Vec<f64>,
    /// Counts the effects.
    pub(super) tree: Tree,
    /// The leaf of each effect. Every sweep begins by finding them.
    leaves: Vec<usize>,
    steps: Steps,
}

impl<'a> PolyaChain<'a> {
    /// Starts from least squares, with all but the slopes and the effects scattered.
    pub fn new(
        groups: &'a Groups,
        options: &'a BayesOptions,
        depth: usize,
        random: &mut Random,
    ) -> Self {
        let contrast = contrast(&groups.pooled_slopes);
        let effects: Vec<f64> = groups.means.iter().map(|row| row.dot(&contrast)).collect();
        let n_effects = effects.len() as f64;

        let within_variance = groups.within[(RESPONSE, RESPONSE)] / (n_effects * groups.size);
        let var_error = within_variance * random.normal().exp();
        // The noise of a group's mean keeps the width positive even if all effects are equal.
        let mean_noise = (var_error / groups.size).sqrt();
        let typical_width = standard_deviation(&effects).unwrap_or_default() + mean_noise;
        let width = typical_width * (WIDTH_SCATTER * random.normal()).exp();
        let centre_sd = CENTRE_SCATTER * width / n_effects.sqrt();
        let centre = mean(&effects).unwrap_or_default() + centre_sd * random.normal();
        let concentration = random.gamma(CONCENTRATION_PRIOR) / CONCENTRATION_PRIOR;
        Self {
            groups,
            options,
            base: Base { centre, width },
            concentration,
            slopes: groups.pooled_slopes,
            var_error,
            effects,
            tree: Tree::new(depth),
            leaves: Vec::new(),
            steps: Steps::new(width, n_effects),
        }
    }

    pub fn sweep(&mut self, random: &mut Random, is_burning: bool) {
        self.walk(random, is_burning);
        self.draw_effects(random);
        self.draw_given_scores(random);
        self.draw_var_error(random);
    }

    fn walk(&mut self, random: &mut Random, is_burning: bool) {
        let target = Target {
            effects: &self.effects,
            tree: &mut self.tree,
            centre_prior_variance: self.options.coefficient_prior,
        };
        let walk = Walk::new(target, self.base, self.concentration);
        let outcome = walk.run(&mut self.steps, random, is_burning);
        self.base = outcome.base;
        self.concentration = outcome.concentration;
        self.leaves = outcome.leaves;
    }

    /// Proposes each effect from the conditional that it would have if `G` were `N(m, s²)`. For a
    /// group whose residuals before the effect have the mean `e`, that is
    ///
    /// ```text
    /// N(v (r e / var_error + m / s²), v),        v = 1 / (r / var_error + 1 / s²)
    /// ```
    ///
    /// So only the tilt by the other effects decides: it is accepted with `W(new) / W(old)`.
    fn draw_effects(&mut self, random: &mut Random) {
        let data_precision = self.groups.size / self.var_error;
        let prior_precision = self.base.width.powi(-2);
        let variance = 1.0 / (data_precision + prior_precision);
        let contrast = contrast(&self.slopes);
        for (group, mean_row) in self.groups.means.iter().enumerate() {
            let weighted_mean =
                data_precision * mean_row.dot(&contrast) + prior_precision * self.base.centre;
            let trial = variance * weighted_mean + variance.sqrt() * random.normal();
            let trial_leaf = self.tree.leaf(self.base.score(trial));

            self.tree.remove(self.leaves[group]);
            let old_tilt = self.tree.tilt(self.leaves[group], self.concentration);
            let new_tilt = self.tree.tilt(trial_leaf, self.concentration);
            if random.uniform() * old_tilt < new_tilt {
                self.effects[group] = trial;
                self.leaves[group] = trial_leaf;
            }
            self.tree.insert(self.leaves[group]);
        }
    }

    /// With the scores held, no effect changes its leaf, and the model is linear:
    ///
    /// ```text
    /// y = m + eta lag + beta index + s z_k + eps
    /// ```
    ///
    /// The proposal is its normal posterior under a flat prior for `s`, so only the true prior of
    /// `s` decides. The other steps hold the effects or the slopes, and would mix slowly alone.
    fn draw_given_scores(&mut self, random: &mut Random) {
        let scores: Vec<f64> = self
            .effects
            .iter()
            .map(|&effect| self.base.score(effect))
            .collect();
        let Some(drawn) = self.propose_given_scores(&scores, random) else {
            return;
        };
        let width = drawn[SCORE];
        let log_ratio = log_width_prior(width) - log_width_prior(self.base.width);
        if !(width > 0.0 && is_accepted(random, log_ratio)) {
            return;
        }

        self.base = Base {
            centre: drawn[CONSTANT],
            width,
        };
        if self.options.specification.has_lag() {
            self.slopes[LAG] = drawn[LAG];
        }
        if self.options.specification.has_index() {
            self.slopes[INDEX] = drawn[INDEX];
        }
        for (effect, score) in self.effects.iter_mut().zip(scores) {
            *effect = self.base.value(score);
        }
    }

    /// Draws `(m, eta, beta, s)`. The cross products of the regression are the sum of those between
    /// and within the groups, and the constant and the score have none within.
    fn propose_given_scores(&self, scores: &[f64], random: &mut Random) -> Option<Vector4<f64>> {
        let groups = self.groups;
        let mut between = Matrix5::zeros();
        for (mean, &score) in groups.means.iter().zip(scores) {
            let row = Vector5::new(1.0, mean[LAG], mean[INDEX], score, mean[RESPONSE]);
            between += row * row.transpose();
        }
        between *= groups.size;
        let within_xx = groups.within.fixed_view::<3, 3>(0, 0);
        // The pooled slopes go back in, to give the products with the plain response.
        let within_xy = groups.within.column(RESPONSE).xyz() + within_xx * groups.pooled_slopes;

        let prior_precision = Matrix3::identity() / self.options.coefficient_prior;
        let mut precision = between.fixed_view::<4, 4>(0, 0) / self.var_error;
        let mut without_score = precision.fixed_view_mut::<3, 3>(0, 0);
        without_score += within_xx / self.var_error + prior_precision;
        let between_xy = between.fixed_view::<4, 1>(0, RESPONSE_AFTER_SCORE);
        let weighted_mean = (between_xy + within_xy.push(0.0)) / self.var_error;
        draw_normal(random, precision, weighted_mean)
    }

    /// The conditional is inverse gamma, with `shape + K r / 2` and `scale + RSS / 2`.
    fn draw_var_error(&mut self, random: &mut Random) {
        let groups = self.groups;
        let within_contrast = contrast(&(self.slopes - groups.pooled_slopes));
        let within_squares = within_contrast.dot(&(groups.within * within_contrast));
        let mean_contrast = contrast(&self.slopes);
        let between_squares: f64 = groups
            .means
            .iter()
            .zip(&self.effects)
            .map(|(mean, effect)| (mean.dot(&mean_contrast) - effect).powi(2))
            .sum();
        let rss = within_squares + groups.size * between_squares;

        let [shape, scale] = self.options.variance_prior;
        let n_obs = groups.size * groups.count() as f64;
        self.var_error = (scale + rss / 2.0) / random.gamma(shape + n_obs / 2.0);
    }
}

/// The prior log-density of `s` up to a constant: `-4 ln s - 0.5 / s²`.
fn log_width_prior(width: f64) -> f64 {
    -(2.0 * WIDTH_PRIOR_SHAPE + 1.0) * width.ln() - WIDTH_PRIOR_SCALE / (width * width)
}
