//! All likelihood models, ranked by AIC.

use serde::Serialize;

use super::design::Design;
use super::likelihood::Likelihood;
use super::maximum::Maximum;
use super::{Effects, Horizon, Method, Outline, Panel, Specification, Terms};
use crate::advice::{Message, flag, message, sentences};
use crate::{Error, Result};

crate::options! {
    /// The options of [`compare`].
    pub struct CompareOptions {
        /// The day, counted from the known first date, from which correlations are taken
        day: usize = 1,
    }
}

/// One model of a [`Comparison`].
///
/// All its figures are `None` if it cannot be fitted. A correlation is also `None` where that of
/// [`Correlation`](super::Correlation) is.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The model's effects.
    pub effects: Effects,
    /// The model's regressors.
    pub terms: Terms,
    /// Whether its errors are autocorrelated.
    pub ar1: bool,
    /// The maximum of the plain log-likelihood.
    pub loglik: Option<f64>,
    /// `-2 loglik` plus twice the number of parameters. Lower is better.
    pub aic: Option<f64>,
    /// The correlation of one name on the chosen day with its next day.
    pub same_name: Option<f64>,
    /// The correlation of two names on the chosen day.
    pub cross_name: Option<f64>,
    /// The long-run limit of `same_name`.
    pub stationary_same_name: Option<f64>,
    /// The long-run limit of `cross_name`.
    pub stationary_cross_name: Option<f64>,
}

impl Candidate {
    fn without_figures(specification: &Specification, ar1: bool) -> Self {
        Self {
            effects: specification.effects,
            terms: specification.terms,
            ar1,
            loglik: None,
            aic: None,
            same_name: None,
            cross_name: None,
            stationary_same_name: None,
            stationary_cross_name: None,
        }
    }

    fn at(maximum: &Maximum<'_>, day: usize) -> Self {
        let from_day = maximum.dynamics.headline(day);
        let stationary = maximum.dynamics.stationary_headline();
        Self {
            loglik: Some(maximum.loglik()),
            aic: Some(maximum.aic()),
            same_name: from_day.same_name,
            cross_name: from_day.cross_name,
            stationary_same_name: stationary.same_name,
            stationary_cross_name: stationary.cross_name,
            ..Self::without_figures(&maximum.design().specification, maximum.ar1)
        }
    }
}

/// The result of [`compare`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The names and the dates.
    #[serde(flatten)]
    pub outline: Outline,
    /// The number of observations, which is the same for all models.
    pub n_obs: usize,
    /// The models by effects, within those by terms, and within those without and with `ar1`.
    pub models: Vec<Candidate>,
    /// The position in `models` of the lowest AIC. `None` if no model can be fitted.
    pub best: Option<usize>,
    /// The panel's warnings, and one for each model that cannot be fitted. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// Fits every version of [the model](super) by plain maximum likelihood, as [`fit`](super::fit())
/// does, and finds the one with the lowest AIC.
///
/// A panel with an index has 21 models: each kind of effects with the index, the lag or both, and
/// the random kinds once more with autocorrelated errors. Without an index the regressor is the
/// lag or none, which gives 14.
///
/// See Bassi Mbobda (2013), section 4.2.
///
/// # Errors
/// [`Error::Flag`] if `day` is out of range, and [`Error::Data`] if the panel has fewer than 2
/// names or 8 dates. A model that cannot be fitted only draws a warning.
///
/// # Examples
/// ```
/// use notch::cds::{self, CompareOptions, Effects, Panel, PanelOptions, SimulationOptions};
///
/// let drawn = cds::simulate(&SimulationOptions::default().n_names(4).n_dates(30))?;
/// let panel = Panel::new(&drawn.quotes()?, &PanelOptions::default())?;
/// let comparison = cds::compare(&panel, &CompareOptions::default().day(5))?;
/// assert_eq!(comparison.models.len(), 21);
///
/// // Only time effects correlate two names.
/// assert_eq!(comparison.models[0].effects, Effects::Fixed);
/// assert_eq!(comparison.models[0].cross_name, Some(0.0));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn compare(panel: &Panel, options: &CompareOptions) -> Result<Comparison> {
    Horizon::default().day(options.day).check()?;
    panel.check_size()?;

    let mut models = Vec::new();
    let mut warnings = panel.warnings.clone();
    for specification in specifications(panel) {
        let ar1_choices: &[bool] = if specification.has_fixed_effects() {
            &[false]
        } else {
            &[false, true]
        };
        let design = Design::new(panel, &specification);
        let likelihood = design.as_ref().map(Likelihood::new);
        for &ar1 in ar1_choices {
            let maximum = match &likelihood {
                Ok(likelihood) => Maximum::find(likelihood, ar1, Method::Ml),
                Err(error) => Err(Error::clone(error)),
            };
            match maximum {
                Ok(maximum) => models.push(Candidate::at(&maximum, options.day)),
                Err(error) => {
                    models.push(Candidate::without_figures(&specification, ar1));
                    warnings.push(failure_warning(&specification, ar1, &error));
                }
            }
        }
    }
    Ok(Comparison {
        outline: panel.outline.clone(),
        n_obs: panel.n_obs(),
        best: lowest_aic(&models),
        models,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

fn specifications(panel: &Panel) -> Vec<Specification> {
    let all_terms: &[Terms] = if panel.has_index() {
        &[Terms::Index, Terms::Lag, Terms::LagAndIndex]
    } else {
        &[Terms::None, Terms::Lag]
    };
    let mut specifications = Vec::new();
    for &effects in Effects::ALL {
        for &terms in all_terms {
            specifications.push(Specification { terms, effects });
        }
    }
    specifications
}

fn failure_warning(specification: &Specification, ar1: bool, error: &Error) -> Message {
    let effects = specification.effects.name();
    let terms = specification.terms.name();
    // These are flags of `cds fit`, and name the model. The comparison has none to change.
    let mut model = message!(
        "{} {}",
        flag("effects").showing(effects).in_passing(),
        flag("terms").showing(terms).in_passing()
    );
    let mut errors = "";
    if ar1 {
        model = message!("{} {}", model, flag("ar1").in_passing());
        errors = ", with AR(1) errors";
    }
    let model = model.reworded(format!(
        "The model with the effects “{effects}” and the regressors “{terms}”{errors}"
    ));
    message!("{}: {}.", model, error.message())
}

fn lowest_aic(models: &[Candidate]) -> Option<usize> {
    let (position, _) = models
        .iter()
        .enumerate()
        .filter_map(|(position, model)| Some((position, model.aic?)))
        .min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(position)
}
