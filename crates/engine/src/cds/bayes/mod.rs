//! The posterior with normal or Polya-tree effects.

mod chains;
mod draws;
mod normal;
mod options;
mod polya;
mod posterior;

use std::collections::BTreeMap;
use std::f64::consts::TAU;

pub use options::{BayesOptions, Prior};
pub use posterior::Posterior;
use serde::Serialize;

use self::chains::{Sampler, run_chains};
use self::normal::NormalSampler;
use self::polya::{Groups, PolyaSampler};
use super::design::Design;
use super::{Outline, Panel, Parameter};
use crate::advice::{Message, flag, message, sentences};
use crate::resolution::too_few_for_level;
use crate::words::listed;
use crate::{Result, Runner};

/// Above this R-hat the chains disagree.
const MAX_RHAT: f64 = 1.01;
/// Fewer effective draws than this leave the limits of an interval unsure.
const MIN_ESS: f64 = 400.0;

/// The density of intercept plus effect, on an even grid.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EffectDensity {
    /// The middles of the grid's cells, in the unit of the spreads.
    pub x: Vec<f64>,
    /// The posterior mean of each cell's probability, over the cell's width.
    pub density: Vec<f64>,
}

/// The result of [`bayes`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bayes {
    /// The names and the dates.
    #[serde(flatten)]
    pub outline: Outline,
    /// The number of observations: the names times the dates after the first.
    pub n_obs: usize,
    /// Every [`Parameter`]. `None` for those that the model lacks, and for a correlation that
    /// overflows in any draw.
    pub parameters: BTreeMap<Parameter, Option<Posterior>>,
    /// The posterior mean of each name's effect, in the unit of the spreads. `None` if the model
    /// has no name effects.
    pub name_effects: Option<Vec<f64>>,
    /// The posterior mean of each day's effect from the second date on, in the unit of the spreads.
    /// `None` if the model has no time effects.
    pub time_effects: Option<Vec<f64>>,
    /// The distribution that a Polya tree found. `None` for normal effects.
    pub effect_density: Option<EffectDensity>,
    /// The kept draws of each parameter that has a posterior, by chain. Serde skips them.
    #[serde(skip)]
    pub draws: BTreeMap<Parameter, Vec<Vec<f64>>>,
    /// Whether every R-hat is at most 1.01 and every effective sample size at least 400.
    pub converged: bool,
    /// The panel's warnings, and any doubts about the priors or the chains. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

impl Bayes {
    /// For comparison with `effect_density`: at each of its points, the normal density whose mean
    /// and variance are the posterior means of `mu` and of the effects' variance.
    #[doc(hidden)]
    pub fn normal_effect_density(&self) -> Option<Vec<f64>> {
        let mean_of = |parameter: Parameter| Some(self.parameters[&parameter]?.mean);
        let points = &self.effect_density.as_ref()?.x;
        let mu = mean_of(Parameter::Mu)?;
        let variance = mean_of(Parameter::VarName).or(mean_of(Parameter::VarTime))?;
        let density =
            |x: &f64| (-0.5 * (x - mu).powi(2) / variance).exp() / (TAU * variance).sqrt();
        Some(points.iter().map(density).collect())
    }
}

/// Samples the posterior of [the model](super), with random effects and `phi = 0`.
///
/// The priors are independent. With `variance_prior = [a, b]`:
///
/// ```text
/// each coefficient:  N(0, coefficient_prior)
/// each variance v:   inverse gamma, with a density proportional to v^(-a-1) exp(-b / v)
/// ```
///
/// With [`Prior::PolyaTree`], intercept plus effect comes from an unknown distribution, which is
/// built around a normal one. `mu` and the effects' variance are then the mean and the variance of
/// that distribution, and their priors follow from the tree's.
///
/// The `runner` computes the chains. Each has a separate random stream, so the result does not
/// depend on how they are divided.
///
/// See Bassi Mbobda (2013), section 2.2.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for an option out of range, for fixed effects, or for a
///   Polya tree with both kinds of effects.
/// - [`Error::Data`](crate::Error::Data) if the panel does not allow the model, as for
///   [`fit`](super::fit()).
/// - [`Error::Interrupted`](crate::Error::Interrupted) if the runner gives up.
///
/// # Examples
/// ```
/// use notch::Serial;
/// use notch::cds::{self, BayesOptions, Panel, PanelOptions, Parameter, SimulationOptions};
///
/// let drawn = cds::simulate(&SimulationOptions::default().mu(50.0).eta(0.5))?;
/// let panel = Panel::new(&drawn.quotes()?, &PanelOptions::default())?;
/// let options = BayesOptions::default().chains(2).burn(100).draws(500);
/// let result = cds::bayes(&panel, &options, &Serial)?;
///
/// let eta = result.parameters[&Parameter::Eta].unwrap();
/// assert!((eta.mean - 0.5).abs() < 3.0 * eta.sd);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn bayes(panel: &Panel, options: &BayesOptions, runner: &dyn Runner) -> Result<Bayes> {
    options.check()?;
    let design = Design::new(panel, &options.specification)?;
    match options.prior {
        Prior::Normal => {
            let sampler = NormalSampler::new(&design, options);
            sample(panel, &sampler, options, runner)
        }
        Prior::PolyaTree => {
            let groups = Groups::new(&design);
            let sampler = PolyaSampler::new(&groups, options);
            sample(panel, &sampler, options, runner)
        }
    }
}

fn sample(
    panel: &Panel,
    sampler: &impl Sampler,
    options: &BayesOptions,
    runner: &dyn Runner,
) -> Result<Bayes> {
    let chains = run_chains(sampler, options, runner)?;
    let mut parameters = BTreeMap::new();
    let mut draws = BTreeMap::new();
    for &parameter in Parameter::ALL {
        let Some(by_chain) = chains.draws_of(parameter, options) else {
            parameters.insert(parameter, None);
            continue;
        };
        parameters.insert(parameter, Some(Posterior::new(&by_chain, options.level)));
        draws.insert(parameter, by_chain);
    }

    let mut warnings = panel.warnings.clone();
    if panel.is_logarithmic {
        warnings.push(message!(
            "The default priors suit basis points, not logarithms; consider a smaller {}.",
            flag("variance-prior").called("prior for the variances")
        ));
    }
    let doubts = doubts(&parameters);
    let converged = doubts.is_empty();
    warnings.extend(doubts);
    let all_draws = options.draws * options.chains;
    let draws_flag = flag("draws").called("the number of draws");
    warnings.extend(too_few_for_level(all_draws, options.level, draws_flag));

    let means = chains.means();
    let effects = sampler.effects(&means);
    Ok(Bayes {
        outline: panel.outline.clone(),
        n_obs: panel.n_obs(),
        parameters,
        name_effects: effects.names,
        time_effects: effects.days,
        effect_density: sampler.effect_density(&means),
        draws,
        converged,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

/// The warnings of the convergence diagnostics.
fn doubts(parameters: &BTreeMap<Parameter, Option<Posterior>>) -> Vec<Message> {
    let mut disagreeing = Vec::new();
    let mut too_few = Vec::new();
    for (parameter, posterior) in parameters {
        let Some(posterior) = posterior else { continue };
        if posterior.rhat.is_some_and(|rhat| rhat > MAX_RHAT) {
            disagreeing.push(parameter.name());
        }
        if posterior.ess.is_some_and(|ess| ess < MIN_ESS) {
            too_few.push(parameter.name());
        }
    }

    let mut doubts = Vec::new();
    if !disagreeing.is_empty() {
        doubts.push(message!(
            "The chains disagree (R-hat above {MAX_RHAT}) on {}. Do not trust them; raise {} and \
             {}.",
            listed(&disagreeing),
            flag("burn")
                .called("the burn-in")
                .button("Change the burn-in"),
            flag("draws").called("the number of draws")
        ));
    }
    if !too_few.is_empty() {
        doubts.push(message!(
            "The effective sample size is below {MIN_ESS} for {}; raise {}.",
            listed(&too_few),
            flag("draws").called("the number of draws")
        ));
    }
    doubts
}
