//! The log-likelihood at given parameters, and the check of an approximation.

use serde::Serialize;

use super::likelihood::Likelihood;
use super::specification::{Point, Specification};
use super::{FitOptions, Method, Model, Periods};
use crate::Result;
use crate::advice::{Message, advise, message, sentences};

/// A larger error in the log-likelihood earns a warning. Moving a parameter by one standard error
/// costs this much.
const TOLERABLE_ERROR: f64 = 0.5;

/// The result of [`loglik`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loglik {
    /// The log-likelihood. `None` if the parameters imply a negative intensity or an overflow, or
    /// are so extreme that the exact method would take too long.
    pub loglik: Option<f64>,
    /// `Σ (U ln A - ln U! + D ln B - ln D!)`. Adding it to the log-likelihood gives the logarithm
    /// of the counts' probability, which is what Poisson regression software prints.
    pub poisson_constant: f64,
    /// `None` without the `check` option, and for `ar1`, which has no exact method.
    pub check: Option<Check>,
    /// Reasons for caution, as sentences. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// A method's log-likelihood against the exact one at the same parameters.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The exact log-likelihood, or `None` if it cannot be computed.
    pub exact: Option<f64>,
    /// The method's log-likelihood less the exact one, or `None` if either is missing.
    pub error: Option<f64>,
}

impl Check {
    /// Checks the log-likelihood at a point, and warns of a large error. `None` for `ar1`.
    pub(super) fn new(
        periods: &Periods,
        model: Model,
        point: &Point,
        loglik: Option<f64>,
        warnings: &mut Vec<Message>,
    ) -> Option<Self> {
        if !model.methods().contains(&Some(Method::Exact)) {
            return None;
        }
        let exact = Likelihood::new(periods, model, Method::Exact).at(point);
        let error = loglik.zip(exact).map(|(loglik, exact)| loglik - exact);
        if let Some(error) = error
            && error.abs() > TOLERABLE_ERROR
        {
            warnings.push(message!(
                "The approximation is off by {error:.2} in log-likelihood. Use {}.",
                advise("method", "exact").called("the exact likelihood")
            ));
        }
        Some(Self { exact, error })
    }
}

/// The log-likelihood at given parameters, as [the module](super#model) defines it.
///
/// Of the options, only `model` and `check` count.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if one of the model's parameters is not given or out of
/// range, or if the model lacks the method or a given parameter.
///
/// # Examples
/// A gamma frailty with `alpha = 1` makes a period's count geometric. Where 3 events are expected,
/// 2 have the probability `(1/4)(3/4)² = 9/64`.
///
/// ```
/// use notch::frailty::{FitOptions, Model, ModelOptions, Period, Periods, loglik};
///
/// let mut period = Period::default();
/// period.width = 1.0;
/// period.down = 2;
/// period.down_exposure = 30.0;
/// let periods = Periods::from_rows(vec![(1, period)], true)?;
/// let model = ModelOptions::default().model(Model::Gamma).q(0.1).alpha(1.0);
///
/// let result = loglik(&periods, &FitOptions::default().model(model))?;
/// let probability = (result.loglik.unwrap() + result.poisson_constant).exp();
/// assert!((probability - 9.0 / 64.0).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn loglik(periods: &Periods, options: &FitOptions) -> Result<Loglik> {
    let specification = Specification::new(&options.model, periods.is_one_stream)?;
    let point = specification.given_point()?;
    let mut likelihood = Likelihood::new(periods, specification.model, specification.method);
    let loglik = likelihood.at(&point);

    let mut warnings = specification.warnings(periods);
    if loglik.is_none() {
        warnings.push(message!(
            "The likelihood is undefined here: the parameters imply a negative intensity or an \
             overflow."
        ));
    }
    let check = if options.check {
        Check::new(periods, specification.model, &point, loglik, &mut warnings)
    } else {
        None
    };
    Ok(Loglik {
        loglik,
        poisson_constant: likelihood.poisson_constant(),
        check,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}
