//! All periods of a grade together, taken as independent.

use serde::Serialize;

use super::counts::grouped_by;
use super::model::cases;
use super::{Case, Counts, Model, ModelOptions, Statistic};
use crate::Result;
use crate::error::{require, require_flag};
use crate::numerics::normal;
use crate::numerics::sample::{mean, standard_deviation};

/// The most multiplications that one grade's convolution may take.
const MAX_WORK: f64 = 3e10;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MultiPeriod {
    pub grades: Vec<GradeVerdict>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeVerdict {
    pub grade: Option<String>,
    pub periods: usize,
    pub obligors: u64,
    pub defaults: u64,
    pub expected_defaults: f64,
    /// That of the Basel Committee's Working Paper 14.
    pub normal_test: Statistic,
    /// The probability of at least so many defaults in all.
    pub exact_p_value: Option<f64>,
}

/// Convolves the periods' laws below the total, and collects what reaches it.
fn exact_p_value(cases: &[&Case], total: usize) -> Option<f64> {
    if cases.len().saturating_sub(2) as f64 * (total as f64).powi(2) / 2.0 > MAX_WORK
        || total > 10_000_000
    {
        return None;
    }
    let (mut below, mut reached) = (vec![1.0], 0.0);
    for (position, case) in cases.iter().enumerate().filter(|_| total > 0) {
        let law = case.count_law();
        let (masses, mut tail) = (law.masses(total), law.upper(total));
        let mut next = vec![
            0.0;
            if position + 1 == cases.len() {
                0
            } else {
                total
            }
        ];
        for (sum, &probability) in below.iter().enumerate() {
            reached += probability * tail;
            tail += masses.get(total - sum - 1).unwrap_or(&0.0);
            if probability > 1e-150 {
                next.iter_mut()
                    .skip(sum)
                    .zip(&masses)
                    .for_each(|(next, mass)| *next += probability * mass);
            }
        }
        below = next;
    }
    Some(if total == 0 { 1.0 } else { reached.min(1.0) })
}

/// One-sided: is a grade's PD too low over all periods?
pub fn multi_period(counts: &Counts, options: &ModelOptions) -> Result<MultiPeriod> {
    require_flag!(
        options.model != Some(Model::Asymptotic),
        "the multi-period test needs a count model, not --model asymptotic"
    );
    let mut warnings = Vec::new();
    let cases = cases(counts, options, &mut warnings)?;
    require!(
        cases.iter().all(|case| case.defaults.is_some()),
        "every period needs its obligors and defaults"
    );
    let verdict = |cases: &Vec<&Case>| {
        let sum = |term: fn(&Case) -> f64| cases.iter().map(|case| term(case)).sum::<f64>();
        let errors: Vec<f64> = cases
            .iter()
            .map(|case| case.rate.unwrap_or(0.0) - case.pd)
            .collect();
        let varies = errors
            .iter()
            .any(|error| errors.iter().any(|other| error - other > 1e-12));
        let statistic = mean(&errors)
            .zip(standard_deviation(&errors))
            .filter(|_| varies)
            .map(|(mean, sd)| (errors.len() as f64).sqrt() * mean / sd);
        let defaults = sum(|case| case.counts()[1]);
        GradeVerdict {
            grade: cases[0].grade.clone(),
            periods: cases.len(),
            obligors: sum(|case| case.counts()[0]) as u64,
            defaults: defaults as u64,
            expected_defaults: sum(|case| case.counts()[0] * case.pd),
            normal_test: Statistic::new(statistic, |statistic| normal::cdf(-statistic)),
            exact_p_value: exact_p_value(cases, defaults as usize),
        }
    };
    let grades: Vec<GradeVerdict> = grouped_by(&cases, |case| &case.grade)
        .iter()
        .map(verdict)
        .collect();
    if grades.iter().any(|grade| grade.exact_p_value.is_none()) {
        warnings.push(
            "A grade has too many defaults for the exact test, which is left out there.".to_owned(),
        );
    }
    Ok(MultiPeriod { grades, warnings })
}
