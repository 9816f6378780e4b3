//! One matrix by any of the three methods.

use super::aalen_johansen::AalenJohansen;
use super::bootstrap::bootstrap;
use super::cohort::CohortEstimator;
use super::duration::DurationEstimator;
use super::results::{
    CohortCounts, Migration, Mobility, Rates, check_horizons, grid, term_structure,
};
use crate::error::require;
use crate::history::{Clock, History};
use crate::numerics::markov::Matrix;
use crate::numerics::normal;
use crate::options::{check_count, check_positive, check_probability};
use crate::words::listed;
use crate::{Error, Result, Runner};

crate::choice! {
    pub enum Method {
        Duration = "duration",
        Cohort = "cohort",
        AalenJohansen = "aalen-johansen",
    }
}

crate::options! {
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
        /// For Aalen-Johansen: count time from the window's start, or from each obligor's first row (age)
        clock: Clock = Clock::Calendar,
    }
}

/// P(t) for one t.
pub(super) struct Estimate {
    pub matrix: Matrix,
    /// Whether anybody was at risk in each state. Default counts as known.
    pub known: Vec<bool>,
}

impl Estimate {
    pub fn cell(&self, from: usize, to: usize) -> Option<f64> {
        self.known[from].then(|| self.matrix[(from, to)].clamp(0.0, 1.0))
    }
}

/// The standard error of a cell, and its limits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spread {
    pub se: Option<f64>,
    pub limits: [f64; 2],
}

impl Spread {
    /// Symmetric on the logit scale.
    pub fn logit(probability: f64, variance: f64, level: f64) -> Self {
        let (p, se) = (probability.clamp(0.0, 1.0), variance.max(0.0).sqrt());
        let reach = normal::two_sided(level) * se / (p * (1.0 - p));
        let limit = |shift: f64| {
            if p.min(1.0 - p) <= 1e-12 {
                p
            } else {
                p / (p + (1.0 - p) * (-shift).exp())
            }
        };
        Self {
            se: Some(se),
            limits: [limit(-reach), limit(reach)],
        }
    }
}

/// By the position of the horizon, then by origin and destination. After the first horizon only default matters.
pub(super) type Spreads<'a> = Box<dyn Fn(usize, usize, usize) -> Option<Spread> + 'a>;

/// What lies behind the cells.
#[derive(Default)]
pub(super) struct Evidence {
    pub counts: Vec<Vec<usize>>,
    pub exposure: Option<Vec<f64>>,
    pub rates: Option<Rates>,
    pub cohorts: Option<CohortCounts>,
}

/// An estimator prepared for the horizon and then those of the term structure.
pub(super) trait Estimator: Sync {
    /// With each obligor counted so often, or else once. `None` where the data do not reach.
    fn estimates(&self, weights: Option<&[(usize, u32)]>) -> Vec<Option<Estimate>>;
    fn analytic_spreads(&self, level: f64) -> Spreads<'_>;
    fn evidence(&self, level: f64) -> Evidence;
}

/// The migration matrix with its limits and the PD term structure.
pub fn matrix(
    history: &History,
    options: &MatrixOptions,
    runner: &dyn Runner,
) -> Result<Migration> {
    check_horizons(options.horizon, &options.at)?;
    check_probability("level", options.level)?;
    options
        .bootstrap
        .map(|resamples| check_count("bootstrap", resamples, 2, 100_000))
        .transpose()?;
    let step = options.step.unwrap_or(options.horizon);
    check_positive("step", step)?;

    let horizons = [&[options.horizon], &options.at[..]].concat();
    let mut warnings = Vec::new();
    let estimator: Box<dyn Estimator> = match options.method {
        Method::Duration => Box::new(DurationEstimator::new(history, horizons)),
        Method::AalenJohansen => Box::new(AalenJohansen::new(history, horizons, options.clock)?),
        Method::Cohort => {
            if step < options.horizon - 1e-9 && options.bootstrap.is_none() {
                warnings.push(
                    "The cohorts overlap, so the limits are too narrow. Use --bootstrap."
                        .to_owned(),
                );
            }
            Box::new(CohortEstimator::new(history, horizons, step)?)
        }
    };
    let estimates = estimator.estimates(None);
    let main = estimates[0]
        .as_ref()
        .ok_or_else(|| Error::Data("the data do not reach the --horizon".to_owned()))?;
    let (states, default) = (history.scale().len(), history.default_state());
    require!(
        main.known[..default].contains(&true),
        "nobody is at risk within this --horizon"
    );
    let unknown: Vec<&String> = (0..default)
        .filter(|&grade| !main.known[grade])
        .map(|grade| &history.scale()[grade])
        .collect();
    if !unknown.is_empty() {
        warnings.push(format!(
            "Nobody is at risk in {}. Such a row is unknown, and the grade counts as absorbing.",
            listed(&unknown)
        ));
    }

    let spreads = match options.bootstrap {
        Some(resamples) => bootstrap(history, &*estimator, resamples, options, runner)?,
        None => estimator.analytic_spreads(options.level),
    };
    let cells: Vec<Option<Spread>> = (0..states * states)
        .map(|cell| match (cell / states, cell % states) {
            (from, to) if from == default => Some(Spread {
                se: Some(0.0),
                limits: [f64::from(u8::from(to == default)); 2],
            }),
            (from, to) => main.cell(from, to).and_then(|_| spreads(0, from, to)),
        })
        .collect();
    let pd = |term: usize, grade: usize| estimates[term + 1].as_ref()?.cell(grade, default);
    let pd_limits = |term: usize, grade: usize| {
        pd(term, grade)
            .and_then(|_| spreads(term + 1, grade, default))
            .map(|spread| spread.limits)
    };
    let Evidence {
        counts,
        exposure,
        rates,
        cohorts,
    } = estimator.evidence(options.level);
    Ok(Migration {
        method: options.method,
        horizon: options.horizon,
        scale: history.scale().to_vec(),
        matrix: grid(states, |from, to| main.cell(from, to)),
        se: grid(states, |from, to| cells[from * states + to]?.se),
        lower: grid(states, |from, to| {
            Some(cells[from * states + to]?.limits[0])
        }),
        upper: grid(states, |from, to| {
            Some(cells[from * states + to]?.limits[1])
        }),
        mobility: Mobility::new(&main.matrix),
        term_structure: term_structure(&options.at, default, pd, pd_limits),
        counts,
        exposure,
        rates,
        cohorts,
        warnings,
    })
}

/// Calls `visit` with each obligor and its weight.
pub(super) fn for_each_weighted(
    obligors: usize,
    weights: Option<&[(usize, u32)]>,
    mut visit: impl FnMut(usize, u32),
) {
    match weights {
        Some(weights) => weights
            .iter()
            .for_each(|&(obligor, weight)| visit(obligor, weight)),
        None => (0..obligors).for_each(|obligor| visit(obligor, 1)),
    }
}
