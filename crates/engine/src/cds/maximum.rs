//! A model at the maximum of its [likelihood](super::likelihood), whose symbols are used here.

use super::Method;
use super::correlation::Dynamics;
use super::design::Design;
use super::least_squares::{CONSTANT, LAG, Solution, contrast};
use super::likelihood::{Evaluation, Likelihood, Ratios};
use super::model::{EstimatedEffects, Variances};
use super::search::{PHI_LIMIT, Peak, Peaks, Search};
use crate::Result;
use crate::advice::{Message, message};
use crate::error::require;

/// `tanh` does not quite undo `atanh`, so a `phi` at its limit can fall short by this much.
const LIMIT_ROUNDING: f64 = 1e-9;

/// The global maximum of one likelihood by one method.
pub(super) struct Maximum<'a> {
    likelihood: &'a Likelihood<'a>,
    method: Method,
    /// Whether `phi` was estimated.
    pub ar1: bool,
    pub evaluation: Evaluation,
    pub dynamics: Dynamics,
    /// `None` for fixed effects, which need no search.
    peaks: Option<Peaks>,
}

impl<'a> Maximum<'a> {
    pub fn find(likelihood: &'a Likelihood<'a>, ar1: bool, method: Method) -> Result<Self> {
        let design = likelihood.design;
        let peaks = if design.specification.has_fixed_effects() {
            None
        } else {
            Some(Search { likelihood, method }.run(ar1))
        };
        let ratios = match &peaks {
            Some(peaks) => peaks.best.ratios,
            None => Ratios::default(),
        };
        let evaluation = evaluate(likelihood, ratios, method);
        require!(
            evaluation.loglik().is_finite(),
            "the estimate does not exist: the likelihood has no maximum"
        );

        let scale = evaluation.scale();
        let dynamics = Dynamics {
            eta: eta(design, &evaluation),
            phi: ratios.phi,
            variances: Variances {
                name: ratios.name * scale,
                time: ratios.time * scale,
                error: 1.0 / (1.0 - ratios.phi * ratios.phi) * scale,
            },
        };
        Ok(Self {
            likelihood,
            method,
            ar1,
            evaluation,
            dynamics,
            peaks,
        })
    }

    pub fn design(&self) -> &Design<'a> {
        self.likelihood.design
    }

    pub fn loglik(&self) -> f64 {
        self.evaluation.loglik()
    }

    /// The same likelihood by the same method, at other ratios.
    pub fn evaluate_at(&self, ratios: Ratios) -> Evaluation {
        evaluate(self.likelihood, ratios, self.method)
    }

    /// `q`: the number of the model's variances and `phi`, including any that came out as 0.
    fn n_covariance_parameters(&self) -> usize {
        let specification = &self.design().specification;
        1 + usize::from(specification.has_random_names())
            + usize::from(specification.has_random_days())
            + usize::from(self.ar1)
    }

    /// `2 (m + q - loglik)`, which is the AIC if the method is ML.
    pub fn aic(&self) -> f64 {
        let n_parameters = self.design().n_coefficients() + self.n_covariance_parameters();
        2.0 * (n_parameters as f64 - self.loglik())
    }

    /// `2 (q - loglik)`. `None` unless the method is REML.
    pub fn reml_aic(&self) -> Option<f64> {
        match self.method {
            Method::Reml => Some(2.0 * (self.n_covariance_parameters() as f64 - self.loglik())),
            Method::Ml => None,
        }
    }

    pub fn is_phi_at_limit(&self) -> bool {
        self.dynamics.phi.abs() >= PHI_LIMIT - LIMIT_ROUNDING
    }

    /// The predictors of random effects, or the names' intercepts under fixed effects.
    pub fn effects(&self) -> EstimatedEffects {
        let coefficients = &self.evaluation.solution.coefficients;
        if let Some(peaks) = &self.peaks {
            return self.likelihood.effects(peaks.best.ratios, coefficients);
        }
        // A name's intercept is the common one plus the name's mean residual.
        let design = self.design();
        let common = design.transform.plain_coefficients(coefficients)[CONSTANT];
        let contrast = contrast(coefficients);
        let intercepts = design
            .name_means
            .iter()
            .map(|mean| mean.dot(&contrast) + common)
            .collect();
        EstimatedEffects {
            names: Some(intercepts),
            days: None,
        }
    }

    /// Each `phi` of the search's grid, with the greatest log-likelihood there.
    pub fn phi_profile(&self) -> Vec<(f64, f64)> {
        let Some(peaks) = &self.peaks else {
            return Vec::new();
        };
        let point = |peak: &Peak| (peak.ratios.phi, peak.loglik);
        peaks.profile.iter().map(point).collect()
    }

    pub fn warnings(&self) -> Vec<Message> {
        let mut warnings = Vec::new();
        if let Some(peaks) = &self.peaks {
            if let Some(second) = &peaks.second {
                warnings.push(Message::plain(self.second_maximum_warning(second)));
            }
            if !peaks.best.converged {
                warnings.push(message!(
                    "The search did not converge, so the estimates may be off."
                ));
            }
        }
        if self.is_phi_at_limit() {
            warnings.push(message!(
                "Phi is at its limit: the errors behave like a random walk."
            ));
        }
        if self.dynamics.eta.abs() >= 1.0 {
            warnings.push(message!(
                "|eta| is 1 or more, so the spreads are not stationary and have no long-run \
                 correlation."
            ));
        }
        warnings
    }

    fn second_maximum_warning(&self, second: &Peak) -> String {
        format!(
            "There is a second maximum, with eta {:.4}, phi {:.4} and log-likelihood {:.2}. A \
             local search may stop there.",
            eta(self.design(), &self.evaluate_at(second.ratios)),
            second.ratios.phi,
            second.loglik
        )
    }
}

/// The likelihood of any model. Fixed effects have `Σ = s2 I`, so they ignore the ratios.
fn evaluate(likelihood: &Likelihood<'_>, ratios: Ratios, method: Method) -> Evaluation {
    let design = likelihood.design;
    if !design.specification.has_fixed_effects() {
        return likelihood.evaluate(ratios, method);
    }
    // Least squares about the names' means: Bassi Mbobda (2013), equations (41) and (42).
    let within_names = design.strata.days + design.strata.rest;
    let mut solution = Solution::new(within_names, |column, _| design.has_regressor(column));
    // Each of the N intercepts multiplies |M_xx| by T.
    solution.log_determinant += design.n_names as f64 * (design.n_days as f64).ln();
    Evaluation::new(design, solution, 0.0, method)
}

fn eta(design: &Design<'_>, evaluation: &Evaluation) -> f64 {
    let coefficients = &evaluation.solution.coefficients;
    design.transform.plain_coefficients(coefficients)[LAG]
}
