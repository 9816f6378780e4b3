//! One matrix by any of the three methods.

use super::aalen_johansen::AalenJohansen;
use super::bootstrap::bootstrap;
use super::cohort::CohortEstimator;
use super::duration::DurationEstimator;
use super::estimator::{Estimate, Estimates, Estimator, Sample};
use super::horizons::Horizons;
use super::results::{Migration, Mobility, Term, grid, term_structure};
use super::uncertainty::{Uncertainties, Uncertainty};
use crate::advice::{Message, flag, message, sentences};
use crate::error::require;
use crate::history::{Clock, History, SLACK};
use crate::options::{check_count, check_positive, check_probability};
use crate::resolution::too_few_for_level;
use crate::words::listed;
use crate::{Error, Result, Runner};

/// A standard deviation needs two values.
const MIN_RESAMPLES: usize = 2;
/// Each resample walks the whole history.
const MAX_RESAMPLES: usize = 100_000;

crate::choice! {
    /// How a migration matrix is estimated. [`matrix`] gives the formulas.
    pub enum Method {
        /// From constant intensities: moves over years at risk. It uses every move in the window,
        /// and gives a positive PD to a grade that reaches default only by way of others.
        Duration = "duration",
        /// From where a grade's members stand a horizon later. It ignores what happens between.
        Cohort = "cohort",
        /// From the moves within the horizon on the clock, with intensities that may vary freely.
        AalenJohansen = "aalen-johansen",
    }
}

impl Method {
    /// The method's name in a heading or a legend.
    #[doc(hidden)]
    pub fn title(self) -> &'static str {
        match self {
            Self::Duration => "Duration",
            Self::Cohort => "Cohort",
            Self::AalenJohansen => "Aalen-Johansen",
        }
    }
}

crate::options! {
    /// The options of [`matrix`].
    pub struct MatrixOptions {
        /// Estimator
        method: Method = Method::Duration,
        /// Years that the matrix spans
        horizon: f64 = 1.0,
        /// Rising horizons of the PD term structure
        #[refers_to(Data)]
        at: Vec<f64> = vec![1.0, 2.0, 3.0, 4.0, 5.0],
        /// Confidence level of the limits
        level: f64 = 0.95,
        /// Take the limits from this many resamples of whole histories
        bootstrap: Option<usize> = None,
        /// Seed of the random numbers
        seed: u64 = 1,
        /// Years between cohorts; by default the horizon
        step: Option<f64> = None,
        /// For Aalen-Johansen: count time from the window's start, or from each obligor's first
        /// row (age)
        clock: Clock = Clock::Calendar,
    }
}

impl MatrixOptions {
    fn cohort_step(&self) -> f64 {
        self.step.unwrap_or(self.horizon)
    }
}

/// Estimates the migration matrix `P(t)` with its limits, and the term structure of the PDs.
///
/// In the [module's symbols](super), the methods are:
///
/// - **Duration**: `q_ij = N_ij / R_i` and `P(t) = exp(tQ)`. The standard errors come from the
///   delta method.
/// - **Cohort**: `P_ij = n_ij / n_i`. Of the `n_i` who hold grade `i` on a cohort's first day and
///   are not withdrawn by its last, `n_ij` end in `j`. All cohorts are pooled. The limits are
///   Clopper-Pearson's, and multiples of the horizon get powers of this matrix.
/// - **Aalen-Johansen**: `P(t) = Π M(u)` over the times `u` of moves in `(0, t]` on the clock.
///   `M_ij(u)` is the share of those at risk in `i` who move to `j` at `u`, or stay if `j = i`.
///   The standard errors are Greenwood's.
///
/// The limits of duration and Aalen-Johansen are symmetric on the logit scale, and so shrink to a
/// point at an estimate of 0 or 1. With `bootstrap`, the errors and limits of any method come from
/// resampled obligors instead. Only then is `runner` used.
///
/// # Errors
/// - [`Error::Flag`] if an option is out of its range, or `at` does not rise.
/// - [`Error::Data`] if nobody is at risk within the horizon; for Aalen-Johansen, if the horizon
///   lies beyond the last time at risk; for cohorts, if none or over 10,000 fit into the window, or
///   if with calendar dates the horizon or the step is not whole months.
/// - Any error of the runner.
///
/// # Examples
/// ```
/// use notch::Serial;
/// use notch::history::{Actions, History, HistoryOptions, Moment, TimeUnit};
/// use notch::matrices::{MatrixOptions, Method, matrix};
///
/// // Four obligors in A are watched for two years. One defaults after the first.
/// let scale = ["A", "D"].map(String::from).to_vec();
/// let mut actions = Actions::new(TimeUnit::Years);
/// for obligor in 0..4 {
///     actions.push(obligor, 0.0, Some(0));
/// }
/// actions.push(0, 1.0, Some(1));
/// let history = History::new(scale, actions, &HistoryOptions::default().end(Moment::Year(2.0)))?;
///
/// let options = MatrixOptions::default().method(Method::Cohort).horizon(2.0);
/// let by_cohort = matrix(&history, &options, &Serial)?;
/// assert_eq!(by_cohort.matrix[0], [Some(0.75), Some(0.25)]);
///
/// // One default in seven years at risk gives the two-year PD 1 - exp(-2/7).
/// let by_duration = matrix(&history, &options.method(Method::Duration), &Serial)?;
/// let pd = by_duration.matrix[0][1].unwrap();
/// assert!((pd - (1.0 - f64::exp(-2.0 / 7.0))).abs() < 1e-14);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn matrix(
    history: &History,
    options: &MatrixOptions,
    runner: &dyn Runner,
) -> Result<Migration> {
    let horizons = Horizons::new(options.horizon, &options.at)?;
    check_probability("level", options.level)?;
    if let Some(resamples) = options.bootstrap {
        check_count("bootstrap", resamples, MIN_RESAMPLES, MAX_RESAMPLES)?;
    }
    check_positive("step", options.cohort_step())?;

    let estimator = estimator(history, horizons, options)?;
    let estimates = estimator.estimates(Sample::Whole);
    let Some(estimate) = &estimates.main else {
        return Err(Error::data(message!(
            "the data do not reach the {}",
            flag("horizon").called("horizon")
        )));
    };
    require!(
        estimate.known[..history.default_state()].contains(&true),
        "nobody is at risk within this {}",
        flag("horizon").called("horizon")
    );
    let mut messages = warnings(history, options, estimate);
    let uncertainties = match options.bootstrap {
        Some(resamples) => bootstrap(
            history,
            &*estimator,
            &estimates,
            resamples,
            options,
            runner,
            &mut messages,
        )?,
        None => estimator.analytic_uncertainties(options.level),
    };

    let states = history.scale().len();
    let uncertainty = |from, to| cell_uncertainty(estimate, &uncertainties, from, to);
    let evidence = estimator.evidence(options.level);
    Ok(Migration {
        method: options.method,
        horizon: options.horizon,
        scale: history.scale().to_vec(),
        matrix: grid(states, |from, to| estimate.cell(from, to)),
        se: grid(states, |from, to| uncertainty(from, to)?.se),
        lower: grid(states, |from, to| Some(uncertainty(from, to)?.lower)),
        upper: grid(states, |from, to| Some(uncertainty(from, to)?.upper)),
        mobility: Mobility::new(&estimate.matrix),
        term_structure: terms_with_limits(history, &options.at, &estimates, &uncertainties),
        counts: evidence.counts,
        exposure: evidence.exposure,
        rates: evidence.rates,
        cohorts: evidence.cohorts,
        warnings: sentences(&messages),
        messages,
    })
}

fn estimator<'a>(
    history: &'a History,
    horizons: Horizons,
    options: &MatrixOptions,
) -> Result<Box<dyn Estimator + 'a>> {
    let step = options.cohort_step();
    Ok(match options.method {
        Method::Duration => Box::new(DurationEstimator::new(history, horizons)),
        Method::Cohort => Box::new(CohortEstimator::new(history, &horizons, step)?),
        Method::AalenJohansen => Box::new(AalenJohansen::new(history, horizons, options.clock)?),
    })
}

/// `None` in an unknown row. Default's row is certain, since default is absorbing.
fn cell_uncertainty(
    estimate: &Estimate,
    uncertainties: &Uncertainties,
    from: usize,
    to: usize,
) -> Option<Uncertainty> {
    let default = estimate.default_state();
    if from == default {
        let probability = if to == default { 1.0 } else { 0.0 };
        Some(Uncertainty::exact(probability))
    } else if estimate.known[from] {
        uncertainties.cells[from][to]
    } else {
        None
    }
}

/// The term structure, with limits wherever there is a PD and the method gives some.
fn terms_with_limits(
    history: &History,
    horizons: &[f64],
    estimates: &Estimates,
    uncertainties: &Uncertainties,
) -> Vec<Term> {
    let grades = history.grades().len();
    let mut terms = term_structure(horizons, grades, |term, grade| estimates.pd(term, grade));
    for (term, by_grade) in terms.iter_mut().zip(&uncertainties.pds) {
        for (grade, uncertainty) in by_grade.iter().enumerate() {
            if let Some(uncertainty) = uncertainty
                && term.pd[grade].is_some()
            {
                term.lower[grade] = Some(uncertainty.lower);
                term.upper[grade] = Some(uncertainty.upper);
            }
        }
    }
    terms
}

fn warnings(history: &History, options: &MatrixOptions, estimate: &Estimate) -> Vec<Message> {
    let mut warnings = Vec::new();
    let cohorts_overlap =
        options.method == Method::Cohort && options.cohort_step() < options.horizon - SLACK;
    if cohorts_overlap && options.bootstrap.is_none() {
        warnings.push(message!(
            "The cohorts overlap, so the limits are too narrow. Use {}.",
            flag("bootstrap").set_to("1000").called("the bootstrap")
        ));
    }
    if let Some(resamples) = options.bootstrap {
        let bootstrap = flag("bootstrap").called("the number of resamples");
        warnings.extend(too_few_for_level(resamples, options.level, bootstrap));
    }
    let grades = history.grades();
    let unknown: Vec<&String> = (0..grades.len())
        .filter(|&grade| !estimate.known[grade])
        .map(|grade| &grades[grade])
        .collect();
    if !unknown.is_empty() {
        warnings.push(message!(
            "Nobody is at risk in {}. Such a row is unknown, and the grade counts as absorbing.",
            listed(&unknown)
        ));
    }
    warnings
}
