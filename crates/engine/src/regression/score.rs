//! The score test for excess scatter in the waiting times between moves.

use serde::Serialize;

use super::bootstrap::bootstrap;
use super::design::Design;
use super::directions::ByDirection;
use super::sample::Sample;
use super::statistic::{Tested, both_samples};
use super::{Likelihood, RegressionData, Terms};
use crate::advice::{Change, Message, Remedy, advise, flag, message, sentences};
use crate::error::require_flag;
use crate::options::{check_count, check_probability};
use crate::{Result, Runner};

/// Each draw of the bootstrap costs a fit.
const MAX_DRAWS: usize = 100_000;
/// With fewer events, the test by the chi-square distribution rejects too often.
const EVENTS_FOR_CHI_SQUARE: usize = 500;

crate::choice! {
    /// How the score's variance is estimated. [`score_test`] gives the formulas.
    pub enum Variance {
        /// From the full likelihood, corrected for all estimated parameters.
        Efficient = "efficient",
        /// As in the appendix and the tables of Voß (2012).
        OuterProduct = "outer-product",
        /// As printed in the text of Voß (2012). It rejects far too often.
        Hessian = "hessian",
    }
}

impl Variance {
    /// The likelihood by which this method fits the model.
    pub(super) fn likelihood(self) -> Likelihood {
        match self {
            Self::Efficient => Likelihood::Full,
            Self::OuterProduct | Self::Hessian => Likelihood::Partial,
        }
    }
}

crate::options! {
    /// The options of [`score_test`].
    pub struct ScoreOptions {
        use terms: Terms;
        /// Estimate of the score's variance
        method: Variance = Variance::Efficient,
        /// Size of the test
        alpha: f64 = 0.05,
        /// Also give the statistics of all three methods
        compare: bool = false,
        /// Also give a p-value from this many simulated draws
        bootstrap: Option<usize> = None,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The result of [`score_test`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoreTest {
    /// The test by the chosen method. Serde writes its fields in place of it.
    #[serde(flatten)]
    pub verdict: Verdict,
    /// `None` unless the option `bootstrap` asks for it.
    pub bootstrap: Option<ScoreBootstrap>,
    /// With the option `compare`, the test by each method whose fit succeeds. Serde skips it if it
    /// is empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub comparison: Vec<Verdict>,
    /// Sentences on what the fit left out and on how far to trust the test. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
    /// For upgrades and then downgrades, points `[length, cumulative hazard]` of the gaps'
    /// Nelson-Aalen estimate, both in expected events. Under the model they follow the diagonal.
    /// Serde skips them.
    #[serde(skip)]
    pub residuals: [Vec<[f64; 2]>; 2],
}

/// The test by one method.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// How the variance was estimated.
    pub method: Variance,
    /// `U' Var⁻¹ U`. `None` if the estimated variance is not positive definite.
    pub statistic: Option<f64>,
    /// The degrees of freedom: the number of directions that have events.
    pub df: usize,
    /// From the chi-square distribution. `None` without a statistic.
    pub p_value: Option<f64>,
    /// Whether `p_value` is below the option `alpha`. `None` without a statistic.
    pub reject: Option<bool>,
    /// The part of the upgrades.
    pub up: DirectionScore,
    /// The part of the downgrades.
    pub down: DirectionScore,
}

/// One direction's part of the test. Without events, all its optional values are `None`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct DirectionScore {
    /// The number of moves that count as events.
    pub events: usize,
    /// The score `U`, which has no unit. Its expectation is 0 without error.
    pub score: Option<f64>,
    /// The estimate of its variance, which need not be positive.
    pub variance: Option<f64>,
    /// `score / sqrt(variance)`. Only a positive value points to error. `None` also if the variance
    /// is not positive.
    pub z: Option<f64>,
    /// Two-sided, from the normal distribution. `None` without `z`.
    pub p_value: Option<f64>,
    /// The normal probability above `z`. `None` without `z`.
    pub p_one_sided: Option<f64>,
}

/// The statistic's distribution without error, simulated from the fitted model.
///
/// Each draw keeps the time at risk, puts new events into it, and refits.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoreBootstrap {
    /// The number of draws.
    pub reps: usize,
    /// The number of draws without a statistic, as when a direction gets no event.
    pub failed: usize,
    /// `(1 + draws that reach the observed statistic) / (1 + reps - failed)`. `None` if there is no
    /// observed statistic, or if all draws fail.
    pub p_value: Option<f64>,
    /// Those of the draws that did not fail. Serde skips them.
    #[serde(skip)]
    pub statistics: Vec<f64>,
}

/// Tests for measurement error or other unexplained heterogeneity.
///
/// The alternative multiplies each intensity of the [model](super) by a hidden factor with mean 1,
/// which is drawn again after each event. The null hypothesis is that the factor has the variance 0
/// in both directions. An omitted covariate sets the test off as well. See Voß (2012), section 4.1.
///
/// A direction's events cut each spell into *gaps*. `z` is the number of events that the fitted
/// model expects in a gap, and `delta` is 1 if an event ends it and 0 otherwise. The score is
///
/// ```text
/// U = Σ u,   u = z² - 2 delta z
/// ```
///
/// Without error, `U' Var⁻¹ U` over the directions is asymptotically chi-square. `Var` is one of:
///
/// - [`Variance::Efficient`]: `(4/3) Σ z³ - c' J⁻¹ c` for each direction. `J` is the information
///   of the full likelihood for `beta` and the log baseline, and `-c` is the covariance of that
///   likelihood's gradient with `U`.
/// - [`Variance::OuterProduct`]: `A'A - A'M (M'M)⁻¹ M'A`. Both matrices have a row for each obligor
///   and a column for each direction. `A` holds the sums of `u`, and `M` those of `delta - z`.
/// - [`Variance::Hessian`]: `Σ u² - (2 Σ z (delta - z))² / N` for each direction with `N` events.
///
/// The first fits by the full likelihood, and the others by the partial one. The `runner` computes
/// the draws of the bootstrap.
///
/// # Errors
///
/// - [`Error::Flag`](crate::Error::Flag) if an option is out of range, or a bootstrap is asked of
///   another method than the efficient one.
/// - [`Error::Data`](crate::Error::Data) if neither direction has an event.
/// - Those of [`regress`](super::regress()), for the terms, the fit and the `runner`.
///
/// # Examples
///
/// ```
/// use notch::Serial;
/// use notch::history::{Actions, History, HistoryOptions, TimeUnit};
/// use notch::regression::{RegressionData, ScoreOptions, Variance, score_test};
///
/// // Two defaults in 4 years at risk give the baseline 0.5, and gaps with z = 0.5 and z = 1.5.
/// let mut actions = Actions::new(TimeUnit::Years);
/// for (obligor, years) in [(0, 1.0), (1, 3.0)] {
///     actions.push(obligor, 0.0, Some(0));
///     actions.push(obligor, years, Some(1));
/// }
/// let history = History::new(vec!["A".into(), "D".into()], actions, &HistoryOptions::default())?;
/// let options = ScoreOptions::default().method(Variance::Efficient).alpha(0.01);
///
/// let test = score_test(&RegressionData::new(&history, &[], &[]), &options, &Serial)?;
/// let by_hand = (0.25 - 1.0) + (2.25 - 3.0);
/// assert!((test.verdict.down.score.unwrap() - by_hand).abs() < 1e-9);
/// assert_eq!(test.verdict.reject, Some(false));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn score_test(
    data: &RegressionData<'_>,
    options: &ScoreOptions,
    runner: &dyn Runner,
) -> Result<ScoreTest> {
    check_options(options)?;
    let design = Design::new(data, &options.terms)?;
    let samples = both_samples(&design)?;
    let tested = Tested::new(&samples, options.method.likelihood(), options.terms.ties)?;
    let verdict = tested.verdict(options.method, options.alpha);
    let comparison = if options.compare {
        compare_methods(&samples, &tested, options)
    } else {
        Vec::new()
    };

    let mut warnings = Vec::new();
    if let Some(warning) = design.ignored_jumps_warning() {
        warnings.push(warning);
    }
    warnings.extend_from_slice(&tested.warnings);
    warnings.extend(cautions(&verdict, options));
    let bootstrap = options
        .bootstrap
        .map(|reps| {
            bootstrap(
                &tested,
                verdict.statistic,
                reps,
                options.seed,
                runner,
                &mut warnings,
            )
        })
        .transpose()?;
    let hazards = tested.cumulative_hazards();
    Ok(ScoreTest {
        verdict,
        bootstrap,
        comparison,
        warnings: sentences(&warnings),
        messages: warnings,
        residuals: [hazards.up, hazards.down],
    })
}

fn check_options(options: &ScoreOptions) -> Result<()> {
    check_probability("alpha", options.alpha)?;
    if let Some(reps) = options.bootstrap {
        check_count("bootstrap", reps, 1, MAX_DRAWS)?;
        require_flag!(
            options.method == Variance::Efficient,
            "{} needs {}",
            flag("bootstrap")
                .called("the bootstrap")
                .take_back()
                .button("Do without the bootstrap"),
            advise("method", "efficient").called("the efficient variance")
        );
    }
    Ok(())
}

/// The verdict of each method whose fit succeeds. `tested` is the fit for the chosen method.
fn compare_methods(
    samples: &ByDirection<Sample<'_>>,
    tested: &Tested<'_>,
    options: &ScoreOptions,
) -> Vec<Verdict> {
    let likelihood = options.method.likelihood();
    let other_likelihood = match likelihood {
        Likelihood::Full => Likelihood::Partial,
        Likelihood::Partial => Likelihood::Full,
    };
    let other_fit = Tested::new(samples, other_likelihood, options.terms.ties);
    let mut verdicts = Vec::new();
    for &method in Variance::ALL {
        if method.likelihood() == likelihood {
            verdicts.push(tested.verdict(method, options.alpha));
        } else if let Ok(other_fit) = &other_fit {
            verdicts.push(other_fit.verdict(method, options.alpha));
        }
    }
    verdicts
}

/// What a reader should know before trusting the verdict.
fn cautions(verdict: &Verdict, options: &ScoreOptions) -> Vec<Message> {
    let mut cautions = Vec::new();
    if options.method == Variance::Hessian {
        cautions.push(message!(
            "The hessian variance, as the thesis prints it, rejects far too often."
        ));
    }
    if verdict.statistic.is_none() {
        cautions.push(message!(
            "The score's estimated variance is not positive definite, so there is no statistic."
        ));
    }
    let is_not_positive = |part: &DirectionScore| part.z.is_none_or(|z| z <= 0.0);
    let no_z_is_positive = is_not_positive(&verdict.up) && is_not_positive(&verdict.down);
    if verdict.reject == Some(true) && no_z_is_positive {
        cautions.push(message!(
            "No z is positive: the moves are more regular than the model says, \
             as with annual reviews. That is no sign of error."
        ));
    }
    let events = verdict.up.events + verdict.down.events;
    if events < EVENTS_FOR_CHI_SQUARE && options.bootstrap.is_none() {
        let caution = message!(
            "With fewer than 500 events the chi-square p-value is rough. {} gives a better one.",
            flag("bootstrap").called("The bootstrap").in_passing()
        );
        // Only the efficient variance has a bootstrap.
        let mut changes = vec![Change::set("bootstrap", "999")];
        if options.method != Variance::Efficient {
            changes.push(Change::set("method", "efficient"));
        }
        cautions.push(caution.with(Remedy::changing("Use the bootstrap", changes)));
    }
    cautions
}
