//! One model by restricted or plain maximum likelihood.

use std::collections::BTreeMap;

use serde::Serialize;

use super::describe::mean_autocorrelation;
use super::design::Design;
use super::estimates::estimates;
use super::likelihood::Likelihood;
use super::maximum::Maximum;
use super::{Correlation, Estimate, Horizon, Outline, Panel, Parameter, Specification};
use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::require_flag;
use crate::numerics::normal;
use crate::numerics::sample::sorted;
use crate::numerics::special::chi_square_tail;
use crate::options::check_probability;

crate::choice! {
    /// Which likelihood is maximised. [`fit`] states both.
    pub enum Method {
        /// The restricted likelihood, whose variances allow for the estimated coefficients.
        Reml = "reml",
        /// The plain likelihood, which can compare models with different regressors.
        Ml = "ml",
    }
}

crate::options! {
    /// The options of [`fit`].
    pub struct FitOptions {
        use specification: Specification;
        use horizon: Horizon;
        /// Let the errors be autocorrelated
        ar1: bool = false,
        /// Restricted or plain maximum likelihood
        method: Method = Method::Reml,
        /// Confidence level
        level: f64 = 0.95,
    }
}

impl FitOptions {
    fn check(&self) -> Result<()> {
        self.horizon.check()?;
        check_probability("level", self.level)?;
        require_flag!(
            !(self.ar1 && self.specification.has_fixed_effects()),
            message!(
                "{} does not go with {}",
                flag("ar1").take_back().button("Turn AR(1) errors off"),
                flag("effects").showing("fixed")
            )
            .reworded("AR(1) errors do not go with fixed effects")
        );
        Ok(())
    }
}

/// The likelihood-ratio test of `phi = 0`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ar1Test {
    /// Twice the log-likelihood that is gained over a fit with `phi = 0` by the same method.
    pub statistic: f64,
    /// The upper tail of `χ²` with one degree of freedom.
    pub p_value: f64,
}

impl Ar1Test {
    fn new(with_phi: &Maximum<'_>, without_phi: &Maximum<'_>) -> Self {
        let statistic = (2.0 * (with_phi.loglik() - without_phi.loglik())).max(0.0);
        Self {
            statistic,
            p_value: chi_square_tail(statistic, 1.0),
        }
    }
}

/// The result of [`fit`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The names and the dates.
    #[serde(flatten)]
    pub outline: Outline,
    /// The number of observations: the names times the dates after the first.
    pub n_obs: usize,
    /// The seven parameters from `mu` to `phi`. `None` for those that the model lacks.
    pub parameters: BTreeMap<Parameter, Option<Estimate>>,
    /// The maximum of the log-likelihood, by the chosen method.
    pub loglik: f64,
    /// `-2 loglik + 2 (m + q)` for `m` coefficients and `q` variances and `phi`. It always comes
    /// from a plain maximum likelihood fit, whatever the chosen method.
    pub aic: f64,
    /// `-2 loglik + 2 q`, the figure in the thesis's tables. It cannot compare different
    /// regressors. `None` under plain maximum likelihood.
    pub reml_aic: Option<f64>,
    /// The test of `phi = 0`. `None` without `ar1`.
    pub ar1_test: Option<Ar1Test>,
    /// The best linear predictor of each name's effect or, under fixed effects, its intercept, in
    /// the unit of the spreads. `None` if the model has time effects only.
    pub name_effects: Option<Vec<f64>>,
    /// The best linear predictor of each day's effect from the second date on, in the unit of the
    /// spreads. `None` if the model has no time effects.
    pub time_effects: Option<Vec<f64>>,
    /// The adjusted R², as a fraction. `None` unless the effects are fixed.
    pub r2_adj: Option<f64>,
    /// The approximate bias that fixed effects give `eta`. `None` for other effects, without the
    /// lag, or if `|eta| >= 1`.
    pub nickell_bias: Option<f64>,
    /// The correlation function at the estimates.
    pub correlation: Correlation,
    /// The mean of the names' observed autocorrelations, by lag from 0. `None` at a lag at which
    /// no name has one.
    pub observed_acf: Vec<Option<f64>>,
    /// Pairs of `phi` and the greatest log-likelihood with it, for pictures. Empty without `ar1`.
    /// Serde skips them.
    #[serde(skip)]
    pub phi_profile: Vec<(f64, f64)>,
    /// The panel's warnings, and any doubts about the maximum. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// Fits one version of [the model](super) by restricted or plain maximum likelihood.
///
/// With the covariance `Σ` of the `n` observations, their `m` regressors `X` and the residuals `r`
/// of generalised least squares, it maximises one of
///
/// ```text
/// ML:    -2 loglik =  n      ln 2π + ln|Σ|                + r'Σ^-1 r
/// REML:  -2 loglik = (n - m) ln 2π + ln|Σ| + ln|X'Σ^-1 X| + r'Σ^-1 r
/// ```
///
/// With the lag and `ar1` there are often two maxima, because `eta` and `phi` can swap roles. The
/// result is the higher one, and a warning tells of the other. A variance can be exactly 0.
///
/// See Bassi Mbobda (2013), sections 2.1 and 3.2.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for an option out of range, or `ar1` with fixed effects.
/// - [`Error::Data`](crate::Error::Data) if the panel has fewer than 2 names or 8 dates or lacks
///   the index that the model needs, if the regressors are collinear, or if the model fits the
///   spreads exactly.
///
/// # Examples
/// ```
/// use notch::cds::{self, FitOptions, Method, Panel, PanelOptions, Parameter, SimulationOptions};
///
/// let drawn = cds::simulate(&SimulationOptions::default().mu(50.0).eta(0.5))?;
/// let panel = Panel::new(&drawn.quotes()?, &PanelOptions::default())?;
/// let fit = cds::fit(&panel, &FitOptions::default().method(Method::Ml))?;
///
/// let eta = fit.parameters[&Parameter::Eta].unwrap();
/// assert!((eta.estimate - 0.5).abs() < 3.0 * eta.se.unwrap());
/// // The model has four parameters: mu, eta, var_time and var_error.
/// assert_eq!(fit.aic, 2.0 * (4.0 - fit.loglik));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn fit(panel: &Panel, options: &FitOptions) -> Result<Fit> {
    options.check()?;
    let design = Design::new(panel, &options.specification)?;
    let likelihood = Likelihood::new(&design);
    let maximum = Maximum::find(&likelihood, options.ar1, options.method)?;

    let ar1_test = if options.ar1 {
        let without_phi = Maximum::find(&likelihood, false, options.method)?;
        Some(Ar1Test::new(&maximum, &without_phi))
    } else {
        None
    };
    let aic = match options.method {
        Method::Ml => maximum.aic(),
        Method::Reml => Maximum::find(&likelihood, options.ar1, Method::Ml)?.aic(),
    };
    let effects = maximum.effects();
    let observed_acf = (0..=options.horizon.lags)
        .map(|lag| mean_autocorrelation(panel, lag))
        .collect();
    let mut warnings = panel.warnings.clone();
    warnings.extend(maximum.warnings());
    Ok(Fit {
        outline: panel.outline.clone(),
        n_obs: panel.n_obs(),
        parameters: estimates(&maximum, options.level),
        loglik: maximum.loglik(),
        aic,
        reml_aic: maximum.reml_aic(),
        ar1_test,
        name_effects: effects.names,
        time_effects: effects.days,
        r2_adj: adjusted_r2(&maximum),
        nickell_bias: nickell_bias(&maximum),
        correlation: maximum.dynamics.correlation(&options.horizon),
        observed_acf,
        phi_profile: maximum.phi_profile(),
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

/// `1 - (RSS / (n - m)) / variance of the spreads`, for fixed effects.
fn adjusted_r2(maximum: &Maximum<'_>) -> Option<f64> {
    let design = maximum.design();
    if !design.specification.has_fixed_effects() {
        return None;
    }
    let degrees = design.n_obs() - design.n_coefficients() as f64;
    let residual_variance = maximum.evaluation.solution.rss / degrees;
    let total_variance = design.total_squares / (design.n_obs() - 1.0);
    Some(1.0 - residual_variance / total_variance)
}

/// The bias of `eta` under fixed effects for many names and `T` days, after Nickell (1981):
///
/// ```text
/// bias = -(1 + eta) a / (T - 1 - 2 eta a / (1 - eta)),    a = 1 - (1 - eta^T) / (T (1 - eta))
/// ```
fn nickell_bias(maximum: &Maximum<'_>) -> Option<f64> {
    let design = maximum.design();
    let eta = maximum.dynamics.eta;
    let is_biased = design.specification.has_fixed_effects() && design.specification.has_lag();
    if !is_biased || eta.abs() >= 1.0 {
        return None;
    }
    let n_days = design.n_days as f64;
    let a = 1.0 - (1.0 - eta.powf(n_days)) / (n_days * (1.0 - eta));
    Some(-(1.0 + eta) * a / (n_days - 1.0 - 2.0 * eta * a / (1.0 - eta)))
}

/// The points of a normal quantile plot, as pairs of a standard normal quantile and a value.
///
/// The `k`-th smallest of `n` values goes with the quantile at `(k - 1/2) / n`.
///
/// # Examples
/// ```
/// let points = notch::cds::normal_scores(&[7.0, 3.0, 5.0]);
/// assert_eq!(points[1], (0.0, 5.0));
/// ```
pub fn normal_scores(values: &[f64]) -> Vec<(f64, f64)> {
    let count = values.len() as f64;
    let quantiles = (0..values.len()).map(|rank| normal::quantile((rank as f64 + 0.5) / count));
    quantiles.zip(sorted(values.to_vec())).collect()
}
