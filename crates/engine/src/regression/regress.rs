//! What drives upgrades and downgrades.

use std::collections::BTreeMap;

use serde::Serialize;

use super::design::Design;
use super::direction_fit::Estimation;
use super::directions::DIRECTIONS;
use super::scan::scan_lags;
use super::{DirectionFit, Likelihood, Model, RegressionData, Terms};
use crate::advice::{Message, message, sentences};
use crate::options::{check_count, check_probability};
use crate::runner::both;
use crate::{Result, Runner};

/// Of `--at`. Each time makes a row of the result.
const MAX_TIMES: usize = 100_000;

crate::options! {
    /// The options of [`regress`].
    pub struct RegressOptions {
        use terms: Terms;
        /// Cox's partial likelihood, or the full one with a constant baseline
        likelihood: Likelihood = Likelihood::Partial,
        /// Base p-values and limits on errors clustered by obligor
        robust: bool = false,
        /// Confidence level of the limits
        level: f64 = 0.95,
        /// Times on the clock at which to give the cumulative baseline
        #[refers_to(Data)]
        at: Vec<f64> = Vec::new(),
        /// Macro series to fit alone at each lag
        #[refers_to(Data)]
        scan: Vec<String> = Vec::new(),
        /// Lags of the scan, in months
        lags: Vec<usize> = (1..=12).collect(),
    }
}

/// The result of [`regress`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Regression {
    /// The number of those who are ever at risk.
    pub obligors: usize,
    /// Each factor's reference level, by the name of its term.
    pub references: BTreeMap<String, String>,
    /// The model of upgrades.
    pub up: DirectionFit,
    /// The model of downgrades, defaults included.
    pub down: DirectionFit,
    /// Sentences on ignored moves and on terms without an estimate. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
    /// Both directions together, for migration matrices. Serde skips it.
    #[serde(skip)]
    pub model: Model,
}

/// Estimates how covariates change the intensities of upgrades and of downgrades.
///
/// The [model](super) is fitted to each direction. Time at risk is cut into segments of constant
/// covariates `x`, each with a length of `L` years and the weight `w = exp(beta' x)`. There are `N`
/// events. Newton's method maximises one of
///
/// ```text
/// partial:  Σ_events beta' x - Σ_t Σ_{k < m} ln(S - f_k T)
/// full:     Σ_events (ln baseline + beta' x) - baseline Σ_segments w L
/// ```
///
/// At an event time `t` with `m` events, `S` is the sum of `w` over those at risk and `T` its sum
/// over the `m`. `f_k` is `k / m` for Efron's treatment of ties and 0 for Breslow's. With either
/// likelihood, the constant baseline is `N / Σ w L`. See Voß (2012), equations (2.12) to (2.14).
///
/// A direction without events, a level without events, and a column that is constant or a
/// combination of earlier ones get no estimate, and a warning each. The `runner` may fit the two
/// directions at once, and it computes the fits of a lag scan.
///
/// # Errors
///
/// - [`Error::Flag`](crate::Error::Flag) if an option or a lag is out of range, a term is listed
///   twice, or a direction has more than 200 terms.
/// - [`Error::Data`](crate::Error::Data) if a term is not in the data, a cell that is needed is
///   empty or malformed, a series starts too late, a factor has no usable reference, the model is
///   too large, or a coefficient has no finite estimate.
/// - Any error of the `runner`.
///
/// # Examples
///
/// ```
/// use notch::Serial;
/// use notch::history::{Actions, History, HistoryOptions, TimeUnit};
/// use notch::regression::{Covariate, Likelihood, RegressOptions, RegressionData, Terms, regress};
///
/// // Two indebted obligors default within 4 years at risk, and two others within 8.
/// let mut actions = Actions::new(TimeUnit::Years);
/// let mut debts = Vec::new();
/// for (obligor, debt, years) in [(0, 1.0, 1.0), (1, 1.0, 3.0), (2, 0.0, 2.0), (3, 0.0, 6.0)] {
///     actions.push(obligor, 0.0, Some(0));
///     actions.push(obligor, years, Some(1));
///     debts.extend([debt, debt]);
/// }
/// let history = History::new(vec!["A".into(), "D".into()], actions, &HistoryOptions::default())?;
/// let covariates = [Covariate::numeric("debt", debts)];
/// let options = RegressOptions::default()
///     .terms(Terms::default().covariates(["debt"]))
///     .likelihood(Likelihood::Full);
///
/// let result = regress(&RegressionData::new(&history, &covariates, &[]), &options, &Serial)?;
/// assert!((result.down.baseline.unwrap() - 2.0 / 8.0).abs() < 1e-9);
/// assert!((result.down.coefficients[0].hazard_ratio.unwrap() - 2.0).abs() < 1e-9);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn regress(
    data: &RegressionData<'_>,
    options: &RegressOptions,
    runner: &dyn Runner,
) -> Result<Regression> {
    check_probability("level", options.level)?;
    check_count("at", options.at.len(), 0, MAX_TIMES)?;
    let design = Design::new(data, &options.terms)?;
    let scans = scan_lags(data, &design, options, runner)?;
    let [up, down] = both(runner, DIRECTIONS, |direction| {
        Estimation::new(&design, direction, options)
    })?;

    let mut warnings = Vec::new();
    if let Some(warning) = design.ignored_jumps_warning() {
        warnings.push(warning);
    }
    warnings.extend(up.warnings());
    warnings.extend(down.warnings());
    if !options.scan.is_empty() {
        warnings.push(message!(
            "If a lag is chosen from this scan, the p-values of a model with it are too small."
        ));
    }
    let model = Model::fitted(&design, &up, &down);
    Ok(Regression {
        obligors: design.obligor_count(),
        references: reference_levels(&design),
        up: DirectionFit {
            scan: scans.up,
            ..up.summary
        },
        down: DirectionFit {
            scan: scans.down,
            ..down.summary
        },
        warnings: sentences(&warnings),
        messages: warnings,
        model,
    })
}

fn reference_levels(design: &Design<'_>) -> BTreeMap<String, String> {
    let mut references = BTreeMap::new();
    for term in &design.terms {
        if let Some(factor_term) = term.as_factor() {
            let level = &factor_term.factor.levels[factor_term.reference];
            references.insert(term.name.clone(), level.clone());
        }
    }
    references
}
