//! All likelihood models, ranked by AIC.

use serde::Serialize;

use super::design::Design;
use super::fit::Maximum;
use super::likelihood::Likelihood;
use super::{Effects, Horizon, Method, Outline, Panel, Specification, Terms};
use crate::Result;

crate::options! {
    pub struct CompareOptions {
        /// The day, counted from the known first date, from which correlations are taken
        day: usize = 1,
    }
}

/// The figures are `None` if the model cannot be fitted.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    pub effects: Effects,
    pub terms: Terms,
    pub ar1: bool,
    pub loglik: Option<f64>,
    pub aic: Option<f64>,
    /// At lag 1.
    pub same_name: Option<f64>,
    /// At lag 0.
    pub cross_name: Option<f64>,
    pub stationary_same_name: Option<f64>,
    pub stationary_cross_name: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    #[serde(flatten)]
    pub outline: Outline,
    pub n_obs: usize,
    pub models: Vec<Candidate>,
    /// The position of the lowest AIC.
    pub best: Option<usize>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

pub fn compare(panel: &Panel, options: &CompareOptions) -> Result<Comparison> {
    let horizon = Horizon {
        day: options.day,
        lags: 1,
    };
    horizon.check()?;
    panel.check_size()?;
    let all_terms: &[Terms] = if panel.has_index() {
        &[Terms::Index, Terms::Lag, Terms::LagAndIndex]
    } else {
        &[Terms::None, Terms::Lag]
    };
    let (mut models, mut warnings) = (Vec::new(), panel.warnings.clone());
    for (&effects, &terms) in Effects::ALL
        .iter()
        .flat_map(|effects| all_terms.iter().map(move |terms| (effects, terms)))
    {
        let design = Design::new(panel, &Specification { terms, effects });
        let likelihood = design.as_ref().map(Likelihood::new);
        for ar1 in [false, true]
            .into_iter()
            .filter(|&ar1| !ar1 || effects != Effects::Fixed)
        {
            let maximum = likelihood
                .as_ref()
                .map_err(|&error| error.clone())
                .and_then(|own| Maximum::find(own, ar1, Method::Ml));
            let errors = if ar1 { " --ar1" } else { "" };
            let maximum = maximum
                .map_err(|error| {
                    warnings.push(format!(
                        "--effects {} --terms {}{errors}: {error}.",
                        effects.name(),
                        terms.name()
                    ))
                })
                .ok();
            let correlation = maximum
                .as_ref()
                .map(|own| own.dynamics.correlation(&horizon));
            let (maximum, correlation) = (maximum.as_ref(), correlation.as_ref());
            models.push(Candidate {
                effects,
                terms,
                ar1,
                loglik: maximum.map(|own| own.evaluation.loglik()),
                aic: maximum.map(Maximum::aic),
                same_name: correlation.and_then(|own| own.same_name[1]),
                cross_name: correlation.and_then(|own| own.cross_name[0]),
                stationary_same_name: correlation
                    .and_then(|own| own.stationary_same_name.as_ref()?[1]),
                stationary_cross_name: correlation
                    .and_then(|own| own.stationary_cross_name.as_ref()?[0]),
            });
        }
    }
    let scored = models
        .iter()
        .enumerate()
        .filter_map(|(position, model)| Some((position, model.aic?)));
    let best = scored.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0);
    Ok(Comparison {
        outline: panel.outline.clone(),
        n_obs: panel.names.len() * (panel.outline.n_dates - 1),
        models,
        best,
        warnings,
    })
}
