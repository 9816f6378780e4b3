//! The cohort method: the shares in which a grade's members stand a horizon later.
//!
//! Pooled over all cohorts, `n_ij` members begin in grade `i` and end in state `j`. Withdrawn
//! members have no such state, and are left out. With `n_i = Σ_j n_ij`,
//!
//! ```text
//! P_ij = n_ij / n_i,    se = sqrt(P_ij (1 - P_ij) / n_i),
//! ```
//!
//! and the limits are Clopper-Pearson's. They take the memberships for independent, which those of
//! overlapping cohorts are not. At `m` times the cohorts' horizon the matrix is `P^m`.

use super::estimator::{Estimate, Estimates, Estimator, Evidence, Sample, WeightedObligor};
use super::horizons::{ByHorizon, Horizons};
use super::results::{CohortCounts, table};
use super::uncertainty::{Uncertainties, Uncertainty};
use crate::Result;
use crate::advice::flag;
use crate::error::require;
use crate::history::{Cohorts, History, MONTH_SLACK, SLACK, TimeUnit};
use crate::numerics::markov::{Matrix, normalise_rows};
use crate::numerics::special::binomial_limits;
use crate::words::short;

pub(super) struct CohortEstimator<'a> {
    history: &'a History,
    cohorts: Cohorts,
    /// For each horizon, the power of the matrix that reaches it, if one does.
    exponents: ByHorizon<Option<u64>>,
    /// Of the whole history.
    members: Members,
}

impl<'a> CohortEstimator<'a> {
    /// The cohorts span the main horizon, and begin `step` years apart.
    pub fn new(history: &'a History, horizons: &Horizons, step: f64) -> Result<Self> {
        let cohorts = Cohorts::new(history, horizons.main, step)?;
        require!(
            !cohorts.spans.is_empty(),
            "no cohort with a {} of {} fits into the window of {} years",
            flag("horizon").called("horizon"),
            horizons.main,
            short(history.window_years())
        );
        Ok(Self {
            history,
            exponents: horizons.map(|&horizon| exponent(horizon, cohorts.horizon, history.unit())),
            members: Members::of(history, &cohorts, Sample::Whole),
            cohorts,
        })
    }
}

impl Estimator for CohortEstimator<'_> {
    fn estimates(&self, sample: Sample<'_>) -> Estimates {
        let members = match sample {
            Sample::Whole => &self.members,
            Sample::Drawn(_) => &Members::of(self.history, &self.cohorts, sample),
        };
        let matrix = members.shares();
        let default = self.history.default_state();
        let known: Vec<bool> = (0..=default)
            .map(|state| members.at_risk(state) > 0 || state == default)
            .collect();
        self.exponents.map(|&exponent| {
            Some(Estimate {
                matrix: power(&matrix, exponent?),
                known: known.clone(),
            })
        })
    }

    fn analytic_uncertainties(&self, level: f64) -> Uncertainties {
        let states = self.history.scale().len();
        let grades = self.history.grades().len();
        Uncertainties {
            cells: table(grades, states, |from, to| {
                self.members.uncertainty(from, to, level)
            }),
            // A cell of a power of the matrix is no binomial share.
            pds: vec![vec![None; grades]; self.exponents.terms.len()],
        }
    }

    fn evidence(&self, _level: f64) -> Evidence {
        let states = self.history.scale().len();
        let cohorts = CohortCounts {
            cohorts: self.cohorts.spans.len(),
            at_risk: (0..states)
                .map(|state| self.members.at_risk(state))
                .collect(),
            withdrawn: self.members.withdrawn.clone(),
        };
        Evidence {
            counts: self.members.counts.clone(),
            exposure: None,
            rates: None,
            cohorts: Some(cohorts),
        }
    }
}

/// The members of all cohorts, by their first state and their outcome.
struct Members {
    /// `n_ij`.
    counts: Vec<Vec<usize>>,
    withdrawn: Vec<usize>,
}

impl Members {
    fn of(history: &History, cohorts: &Cohorts, sample: Sample<'_>) -> Self {
        let states = history.scale().len();
        let mut counts = vec![vec![0; states]; states];
        let mut withdrawn = vec![0; states];
        let mut stays = Vec::new();
        for WeightedObligor { obligor, weight } in sample.obligors(history) {
            stays.clear();
            stays.extend(history.stays_of(obligor));
            cohorts.memberships(&stays, |_cohort, grade, outcome| match outcome {
                Some(to) => counts[grade][to] += weight as usize,
                None => withdrawn[grade] += weight as usize,
            });
        }
        Self { counts, withdrawn }
    }

    /// `n_i`.
    fn at_risk(&self, state: usize) -> usize {
        self.counts[state].iter().sum()
    }

    /// `P`. A state without members is absorbing.
    fn shares(&self) -> Matrix {
        let states = self.counts.len();
        Matrix::from_fn(states, states, |from, to| match self.at_risk(from) {
            0 if from == to => 1.0,
            0 => 0.0,
            at_risk => self.counts[from][to] as f64 / at_risk as f64,
        })
    }

    /// That of a binomial share, or `None` if the grade has no members.
    fn uncertainty(&self, from: usize, to: usize, level: f64) -> Option<Uncertainty> {
        let at_risk = self.at_risk(from) as f64;
        if at_risk == 0.0 {
            return None;
        }
        let count = self.counts[from][to] as f64;
        let share = count / at_risk;
        let [lower, upper] = binomial_limits(count, at_risk, level);
        Some(Uncertainty {
            se: Some((share * (1.0 - share) / at_risk).sqrt()),
            lower,
            upper,
        })
    }
}

/// How many horizons of the cohorts make up `horizon`, if that is a positive whole number.
fn exponent(horizon: f64, cohort_horizon: f64, unit: TimeUnit) -> Option<u64> {
    // With calendar dates the cohorts' horizon is rounded to months, so `horizon` may be as rough.
    let tolerance = match unit {
        TimeUnit::Days => MONTH_SLACK / 12.0,
        TimeUnit::Years => SLACK,
    };
    let multiple = (horizon / cohort_horizon).round();
    let miss = (multiple * cohort_horizon - horizon).abs();
    (multiple >= 1.0 && miss <= tolerance + SLACK).then_some(multiple as u64)
}

/// A positive power, by squaring. Rows are scaled back to the sum 1, lest rounding errors compound.
fn power(matrix: &Matrix, exponent: u64) -> Matrix {
    if exponent == 1 {
        return matrix.clone();
    }
    let root = power(matrix, exponent / 2);
    let mut product = &root * &root;
    if exponent % 2 == 1 {
        product = &product * matrix;
    }
    normalise_rows(&mut product);
    product
}
