//! The sampler for normal effects.
//!
//! The effects are integrated out, so a sweep takes the same time for a panel of any size. What
//! remains depends on the data only through the cross products `S_j` of the four strata of the
//! [design](crate::cds::design). With `b = (-coefficients, 1)`:
//!
//! ```text
//! -2 loglik = Σ_j (degrees_j ln w_j + b'S_j b / w_j) + constant
//!
//! stratum j    degrees_j         variance w_j
//! grand        1                 var_error + T var_name + N var_time
//! names        N - 1             var_error + T var_name
//! days         T - 1             var_error + N var_time
//! rest         (N - 1)(T - 1)    var_error
//! ```
//!
//! Given the variances, the coefficients are normal and can be drawn directly. A sweep does that,
//! and then updates the logarithm of each variance by slice sampling.
//!
//! The model and its priors are those of Bassi Mbobda (2013), *CDS und
//! Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*, section 2.2.1.

use nalgebra::Matrix4;

use super::chains::{KeptDraw, Sampler};
use super::draws::{draw_normal, slice_step};
use super::{BayesOptions, EffectDensity};
use crate::cds::design::{Design, Strata};
use crate::cds::least_squares::{
    CONSTANT, Coefficients, INDEX, LAG, REGRESSORS, RESPONSE, Row, contrast,
};
use crate::cds::model::{EstimatedEffects, Variances};
use crate::random::{Draw, Random};

/// The standard deviation with which the logarithms of the starting variances are scattered.
const START_SCATTER: f64 = 2.0;
/// The posterior is cut off where a log-variance is this far from 0, so that nothing overflows.
const MAX_LOG_VARIANCE: f64 = 200.0;
/// The slice's width for the log-variance of effects, of which there may be very few.
const EFFECT_WIDTH: f64 = 2.0;
/// Over `sqrt(degrees)`, the width for `ln var_error`: about four posterior standard deviations.
const ERROR_WIDTH: f64 = 6.0;
/// The running sums are one [`Row`] of weights for the names, and then one for the days.
const ROW_LENGTH: usize = 4;

pub(super) struct NormalSampler<'a> {
    design: &'a Design<'a>,
    options: &'a BayesOptions,
}

pub(super) struct NormalState {
    /// For the design's rows.
    coefficients: Coefficients,
    variances: Variances,
}

/// One of the three variances.
#[derive(Debug, Clone, Copy)]
enum Component {
    Name,
    Time,
    Error,
}

impl Component {
    fn within(self, variances: &mut Variances) -> &mut f64 {
        match self {
            Self::Name => &mut variances.name,
            Self::Time => &mut variances.time,
            Self::Error => &mut variances.error,
        }
    }
}

/// The residuals in one stratum.
struct Residuals {
    degrees: f64,
    /// `b'S_j b`.
    squares: f64,
}

impl Residuals {
    /// The stratum's term of `-2 loglik`.
    fn deviance(&self, variance: f64) -> f64 {
        self.degrees * variance.ln() + self.squares / variance
    }
}

impl<'a> NormalSampler<'a> {
    pub fn new(design: &'a Design<'a>, options: &'a BayesOptions) -> Self {
        Self { design, options }
    }

    /// `w_j`.
    fn stratum_variances(&self, variances: Variances) -> Strata<f64> {
        let from_names = variances.name * self.design.n_days as f64;
        let from_days = variances.time * self.design.n_names as f64;
        Strata {
            grand: variances.error + from_names + from_days,
            names: variances.error + from_names,
            days: variances.error + from_days,
            rest: variances.error,
        }
    }

    fn residuals(&self, coefficients: &Coefficients) -> Strata<Residuals> {
        let contrast = contrast(coefficients);
        let of_stratum = |products: &Matrix4<f64>, degrees: f64| Residuals {
            degrees,
            squares: contrast.dot(&(products * contrast)),
        };
        let strata = &self.design.strata;
        let name_degrees = self.design.n_names as f64 - 1.0;
        let day_degrees = self.design.n_days as f64 - 1.0;
        Strata {
            grand: of_stratum(&strata.grand, 1.0),
            names: of_stratum(&strata.names, name_degrees),
            days: of_stratum(&strata.days, day_degrees),
            rest: of_stratum(&strata.rest, name_degrees * day_degrees),
        }
    }

    /// The prior `N(0, c0 I)`, where `c0` is the option `coefficient_prior`, is on the plain
    /// coefficients, which are `J coefficients + offset`. With `M = Σ_j S_j / w_j`, the conditional
    /// therefore has
    ///
    /// ```text
    /// precision = M_xx + J'J / c0        precision * mean = M_xy - J' offset / c0
    /// ```
    fn draw_coefficients(&self, state: &mut NormalState, random: &mut Random) {
        let strata = &self.design.strata;
        let variances = self.stratum_variances(state.variances);
        let products = strata.grand / variances.grand
            + strata.names / variances.names
            + strata.days / variances.days
            + strata.rest / variances.rest;

        let transform = &self.design.transform;
        let jacobian = transform.jacobian();
        let offset = transform.plain_coefficients(&Coefficients::zeros());
        let prior_weights = jacobian.transpose() / self.options.coefficient_prior;
        let precision = products.fixed_view::<3, 3>(0, 0) + prior_weights * jacobian;
        let weighted_mean = products.column(RESPONSE).xyz() - prior_weights * offset;
        let Some(drawn) = draw_normal(random, precision, weighted_mean) else {
            return;
        };
        for column in REGRESSORS {
            if self.design.has_regressor(column) {
                state.coefficients[column] = drawn[column];
            }
        }
    }

    fn draw_variances(&self, state: &mut NormalState, random: &mut Random) {
        let residuals = self.residuals(&state.coefficients);
        for component in [Component::Name, Component::Time, Component::Error] {
            let others = state.variances;
            let variance = component.within(&mut state.variances);
            let is_in_model = *variance > 0.0;
            if !is_in_model {
                continue;
            }
            let width = match component {
                Component::Name | Component::Time => EFFECT_WIDTH,
                Component::Error => ERROR_WIDTH / residuals.rest.degrees.sqrt(),
            };
            let log_density =
                |log_variance| self.log_conditional(component, log_variance, others, &residuals);
            *variance = slice_step(random, variance.ln(), width, log_density).exp();
        }
    }

    /// The log-density of `ln v` for one variance `v`, given the others and up to a constant:
    /// `loglik - shape ln v - scale / v`.
    fn log_conditional(
        &self,
        component: Component,
        log_variance: f64,
        mut variances: Variances,
        residuals: &Strata<Residuals>,
    ) -> f64 {
        let is_in_range = log_variance.abs() < MAX_LOG_VARIANCE;
        if !is_in_range {
            return f64::NEG_INFINITY;
        }
        let variance = log_variance.exp();
        *component.within(&mut variances) = variance;
        let strata = self.stratum_variances(variances);

        // Only the strata whose variance contains this one count.
        let grand = residuals.grand.deviance(strata.grand);
        let names = || residuals.names.deviance(strata.names);
        let days = || residuals.days.deviance(strata.days);
        let deviance = match component {
            Component::Name => grand + names(),
            Component::Time => grand + days(),
            Component::Error => grand + names() + days() + residuals.rest.deviance(strata.rest),
        };
        let [shape, scale] = self.options.variance_prior;
        -0.5 * deviance - shape * log_variance - scale / variance
    }
}

impl Sampler for NormalSampler<'_> {
    type State = NormalState;

    fn n_sums(&self) -> usize {
        2 * ROW_LENGTH
    }

    fn sweep_cost(&self) -> usize {
        // A sweep works on sums of squares, so its cost does not grow with the panel.
        4
    }

    fn start(&self, random: &mut Random) -> NormalState {
        let strata = &self.design.strata;
        let products = strata.grand + strata.names + strata.days + strata.rest;
        let pooled_variance = products[(RESPONSE, RESPONSE)] / self.design.n_obs();
        let mut scattered = || pooled_variance * (START_SCATTER * random.normal()).exp();
        let mut variances = Variances {
            name: scattered(),
            time: scattered(),
            error: scattered(),
        };
        if !self.design.specification.has_random_names() {
            variances.name = 0.0;
        }
        if !self.design.specification.has_random_days() {
            variances.time = 0.0;
        }
        NormalState {
            coefficients: Coefficients::zeros(),
            variances,
        }
    }

    fn sweep(&self, state: &mut NormalState, random: &mut Random, _is_burning: bool) {
        self.draw_coefficients(state, random);
        self.draw_variances(state, random);
    }

    fn keep(&self, state: &NormalState, _: &mut Random, sums: &mut [f64]) -> KeptDraw {
        let strata = self.stratum_variances(state.variances);
        let contrast = contrast(&state.coefficients);
        let (name_sums, day_sums) = sums.split_at_mut(ROW_LENGTH);
        add_effect_weights(name_sums, &contrast, strata.names, &strata);
        add_effect_weights(day_sums, &contrast, strata.days, &strata);

        let transform = &self.design.transform;
        let plain = transform.plain_coefficients(&state.coefficients);
        KeptDraw {
            mu: plain[CONSTANT],
            eta: plain[LAG],
            beta: plain[INDEX],
            variances: state.variances,
            concentration: 0.0,
        }
    }

    fn effects(&self, means: &[f64]) -> EstimatedEffects {
        let (name_weights, day_weights) = means.split_at(ROW_LENGTH);
        let mut effects = EstimatedEffects::default();
        if self.design.specification.has_random_names() {
            effects.names = Some(weighted_means(&self.design.name_means, name_weights));
        }
        if self.design.specification.has_random_days() {
            effects.days = Some(weighted_means(&self.design.day_means, day_weights));
        }
        effects
    }

    fn effect_density(&self, _: &[f64]) -> Option<EffectDensity> {
        None
    }
}

/// Given the parameters, a name or a day with the mean row `z` in stratum `j` expects the effect
///
/// ```text
/// (w_j - w_rest) (z_..'b / w_grand + (z - z_..)'b / w_j)
/// ```
///
/// That is linear in `z`, so it is enough to average the weights that `z` gets.
fn add_effect_weights(sums: &mut [f64], contrast: &Row, variance: f64, strata: &Strata<f64>) {
    let mut divisors = Row::repeat(variance);
    divisors[CONSTANT] = strata.grand;
    let weights = contrast.component_div(&divisors) * (variance - strata.rest);
    for (sum, weight) in sums.iter_mut().zip(&weights) {
        *sum += weight;
    }
}

fn weighted_means(mean_rows: &[Row], weights: &[f64]) -> Vec<f64> {
    let weights = Row::from_column_slice(weights);
    mean_rows.iter().map(|row| row.dot(&weights)).collect()
}
