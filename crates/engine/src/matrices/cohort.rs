//! The cohort method: the shares in which a grade's members stand a horizon later.

use super::estimate::{Estimate, Estimator, Evidence, Spread, Spreads, for_each_weighted};
use super::results::CohortCounts;
use crate::Result;
use crate::error::require;
use crate::history::{Cohorts, History, SLACK, TimeUnit};
use crate::numerics::markov::{Matrix, normalise_rows};
use crate::numerics::special::binomial_limits;
use crate::words::short;

#[derive(Clone)]
struct Members {
    counts: Vec<Vec<usize>>,
    withdrawn: Vec<usize>,
}

impl Members {
    fn of(history: &History, cohorts: &Cohorts, weights: Option<&[(usize, u32)]>) -> Self {
        let states = history.scale().len();
        let mut members = Self {
            counts: vec![vec![0; states]; states],
            withdrawn: vec![0; states],
        };
        let mut stays = Vec::new();
        for_each_weighted(history.obligor_count(), weights, |obligor, weight| {
            stays.clear();
            stays.extend(history.stays_of(obligor));
            cohorts.memberships(&stays, |_, grade, outcome| match outcome {
                Some(to) => members.counts[grade][to] += weight as usize,
                None => members.withdrawn[grade] += weight as usize,
            });
        });
        members
    }

    fn at_risk(&self, grade: usize) -> usize {
        self.counts[grade].iter().sum()
    }
}

pub(super) struct CohortEstimator<'a> {
    history: &'a History,
    cohorts: Cohorts,
    /// For each horizon, the power of the matrix that reaches it.
    powers: Vec<Option<u64>>,
    members: Members,
}

impl<'a> CohortEstimator<'a> {
    pub fn new(history: &'a History, horizons: Vec<f64>, step: f64) -> Result<Self> {
        let cohorts = Cohorts::new(history, horizons[0], step)?;
        require!(
            !cohorts.spans.is_empty(),
            "no cohort with a --horizon of {} fits into the window of {} years",
            horizons[0],
            short(history.window_years())
        );
        let slack = if history.unit() == TimeUnit::Days {
            0.01 / 12.0
        } else {
            SLACK
        };
        let power = |horizon: &f64| {
            let times = (horizon / cohorts.horizon).round();
            (times >= 1.0 && (times * cohorts.horizon - horizon).abs() <= slack + SLACK)
                .then_some(times as u64)
        };
        Ok(Self {
            history,
            powers: horizons.iter().map(power).collect(),
            members: Members::of(history, &cohorts, None),
            cohorts,
        })
    }
}

fn power(matrix: &Matrix, exponent: u64) -> Matrix {
    if exponent == 1 {
        return matrix.clone();
    }
    let half = power(matrix, exponent / 2);
    let mut product = if exponent % 2 == 1 {
        &half * &half * matrix
    } else {
        &half * &half
    };
    normalise_rows(&mut product);
    product
}

impl Estimator for CohortEstimator<'_> {
    fn estimates(&self, weights: Option<&[(usize, u32)]>) -> Vec<Option<Estimate>> {
        let members = weights.map_or_else(
            || self.members.clone(),
            |_| Members::of(self.history, &self.cohorts, weights),
        );
        let states = members.counts.len();
        let matrix = Matrix::from_fn(states, states, |from, to| match members.at_risk(from) {
            0 => f64::from(u8::from(from == to)),
            at_risk => members.counts[from][to] as f64 / at_risk as f64,
        });
        let known: Vec<bool> = (0..states)
            .map(|state| members.at_risk(state) > 0 || state + 1 == states)
            .collect();
        self.powers
            .iter()
            .map(|exponent| {
                exponent.map(|exponent| Estimate {
                    matrix: power(&matrix, exponent),
                    known: known.clone(),
                })
            })
            .collect()
    }

    fn analytic_spreads(&self, level: f64) -> Spreads<'_> {
        Box::new(move |horizon, from, to| {
            let (moved, at_risk) = (
                self.members.counts[from][to] as f64,
                self.members.at_risk(from) as f64,
            );
            let share = moved / at_risk;
            (horizon == 0).then(|| Spread {
                se: Some((share * (1.0 - share) / at_risk).sqrt()),
                limits: binomial_limits(moved, at_risk, level),
            })
        })
    }

    fn evidence(&self, _: f64) -> Evidence {
        let Members { counts, withdrawn } = self.members.clone();
        let at_risk = (0..counts.len())
            .map(|grade| self.members.at_risk(grade))
            .collect();
        Evidence {
            counts,
            cohorts: Some(CohortCounts {
                cohorts: self.cohorts.spans.len(),
                at_risk,
                withdrawn,
            }),
            ..Evidence::default()
        }
    }
}
