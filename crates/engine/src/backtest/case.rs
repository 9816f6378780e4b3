//! A row of counts with its model settled.

use serde::Serialize;

use super::correlation::rho_flag;
use super::counts::CheckedCount;
use super::law::{CountLaw, Law};
use super::one_factor::OneFactor;
use super::{Count, Counts, Model, ModelOptions};
use crate::Result;
use crate::advice::{Message, advise, flag};
use crate::error::{require, require_flag};
use crate::options::{check_count, check_positive, check_probability};

/// Below this correlation, dividing by `√ρ` or by the default covariance makes no sense.
pub(super) const MIN_POSITIVE_RHO: f64 = 1e-12;

/// A row's forecast, model and observation.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Case {
    /// The grade's label, if the row has one.
    pub grade: Option<String>,
    /// The period's label, if the row has one.
    pub period: Option<String>,
    /// The law of the defaults.
    pub model: Model,
    /// The forecast PD `π`, as a fraction.
    pub pd: f64,
    /// The asset correlation `ρ`, which is 0 in the binomial model. `None` if a shape was given.
    pub rho: Option<f64>,
    /// The shape `a` of CreditRisk+, given or matched. `None` in the other models.
    pub shape: Option<f64>,
    /// The number of obligors `n`. Only in the asymptotic model can it be unknown.
    pub obligors: Option<usize>,
    /// The number of defaults `d`. `None` if they were not counted.
    pub defaults: Option<usize>,
    /// The observed default rate `x`, as a fraction. `None` if nothing was observed.
    pub rate: Option<f64>,
}

/// The numbers of a case, or of several pooled, ready for arithmetic.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tally {
    pub obligors: f64,
    pub defaults: f64,
    pub pd: f64,
}

impl Tally {
    /// `n - d`.
    pub fn survivors(self) -> f64 {
        self.obligors - self.defaults
    }

    /// `nπ`.
    pub fn expected_defaults(self) -> f64 {
        self.obligors * self.pd
    }
}

impl Case {
    /// Settles the model of a row whose PD has been checked.
    pub(super) fn new(count: &Count, pd: f64, options: &ModelOptions) -> Result<Self> {
        let model = settle_model(count, options)?;
        let rho = settle_rho(count, pd, model, options)?;
        let shape = match rho {
            Some(rho) if model == Model::CreditRiskPlus => Some(matched_shape(pd, rho)),
            _ => options.shape,
        };
        let rate = match (count.defaults, count.obligors) {
            (Some(defaults), Some(obligors)) => Some(defaults as f64 / obligors as f64),
            _ => count.rate,
        };
        Ok(Self {
            grade: count.grade.clone(),
            period: count.period.clone(),
            model,
            pd,
            rho,
            shape,
            obligors: count.obligors,
            defaults: count.defaults,
            rate,
        })
    }

    /// A grade to simulate, from the values of `--pd` and `--obligors`.
    pub(super) fn to_simulate(
        pd: f64,
        obligors: usize,
        max_obligors: usize,
        options: &ModelOptions,
    ) -> Result<Self> {
        check_probability("pd", pd)?;
        check_count("obligors", obligors, 1, max_obligors)?;
        let count = Count {
            obligors: Some(obligors),
            ..Count::default()
        };
        Self::new(&count, pd, options)
    }

    /// Unknown counts are 0 in it.
    pub(super) fn tally(&self) -> Tally {
        Tally {
            obligors: self.obligors.unwrap_or(0) as f64,
            defaults: self.defaults.unwrap_or(0) as f64,
            pd: self.pd,
        }
    }

    /// The one-factor model at this PD and correlation, whichever model was chosen.
    pub(super) fn one_factor(&self) -> OneFactor {
        OneFactor::new(self.pd, self.rho.unwrap_or(0.0))
    }

    /// The law of the number of defaults. For the asymptotic model it is that of the exact one.
    pub(super) fn count_law(&self) -> CountLaw {
        let obligors = self.obligors.unwrap_or(1);
        match self.shape {
            Some(shape) => CountLaw::negative_binomial(obligors, self.pd, shape),
            None => CountLaw::one_factor(obligors, self.one_factor()),
        }
    }

    /// The law of the default rate, if the forecast is right.
    pub(super) fn law(&self) -> Law {
        if self.model == Model::Asymptotic {
            Law::Asymptotic(self.one_factor())
        } else {
            Law::Counts(self.count_law())
        }
    }
}

/// The model that was chosen or suits the row, if the row and the other options allow it.
fn settle_model(count: &Count, options: &ModelOptions) -> Result<Model> {
    let model = match options.model {
        Some(model) => model,
        None if count.obligors.is_some() => Model::Exact,
        None => Model::Asymptotic,
    };
    if model != Model::Asymptotic {
        require_flag!(
            count.obligors.is_some(),
            "{} needs {}",
            flag("model")
                .showing(model.name())
                .called("this model")
                .take_back(),
            flag("obligors").called("the number of obligors")
        );
        require_flag!(
            count.rate.is_none(),
            "{} is for {}; give {}",
            flag("rate").called("a default rate").take_back(),
            advise("model", "asymptotic").called("the asymptotic model"),
            flag("defaults").called("the number of defaults")
        );
    }
    if let Some(shape) = options.shape {
        check_positive("shape", shape)?;
        require_flag!(
            model == Model::CreditRiskPlus,
            "{} needs {}",
            flag("shape").called("a shape").take_back(),
            advise("model", "creditrisk-plus").called("the CreditRisk+ model")
        );
    }
    Ok(model)
}

/// The correlation, unless a given shape takes its place.
fn settle_rho(count: &Count, pd: f64, model: Model, options: &ModelOptions) -> Result<Option<f64>> {
    if model == Model::Binomial {
        return Ok(Some(0.0));
    }
    if options.shape.is_some() {
        return Ok(None);
    }
    let rho = options.correlation.resolve(pd, count.rho)?;
    let needs_positive_rho = matches!(model, Model::Asymptotic | Model::CreditRiskPlus);
    require!(
        !needs_positive_rho || rho >= MIN_POSITIVE_RHO,
        "the {} model needs a positive {}; with independent defaults use {}",
        model.name(),
        rho_flag().called("correlation"),
        advise("model", "binomial").called("the binomial model")
    );
    Ok(Some(rho))
}

/// `a = π²/v`. The default covariance `π²/a` of CreditRisk+ is then the one-factor model's `v`.
fn matched_shape(pd: f64, rho: f64) -> f64 {
    let model = OneFactor::new(pd, rho);
    pd * pd / model.default_covariance(model)
}

/// The case of each row that has obligors.
pub(super) fn cases_of(
    counts: &Counts,
    options: &ModelOptions,
    warnings: &mut Vec<Message>,
) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for CheckedCount { count, pd } in counts.checked(warnings)? {
        cases.push(Case::new(count, pd, options).map_err(|error| count.blame(error))?);
    }
    Ok(cases)
}

/// The cases with equal labels together, in order of first appearance. No group is empty.
pub(super) fn grouped_by(cases: &[Case], label: fn(&Case) -> &Option<String>) -> Vec<Vec<&Case>> {
    let mut groups: Vec<Vec<&Case>> = Vec::new();
    for case in cases {
        // The rows of a group often stand together, so the search starts at the latest group.
        match groups
            .iter_mut()
            .rfind(|group| label(group[0]) == label(case))
        {
            Some(group) => group.push(case),
            None => groups.push(vec![case]),
        }
    }
    groups
}

/// The sum of a term over cases.
pub(super) fn sum_over(cases: &[&Case], term: impl Fn(Tally) -> f64) -> f64 {
    cases.iter().map(|case| term(case.tally())).sum()
}
