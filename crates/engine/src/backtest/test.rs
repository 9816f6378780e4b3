//! The one- or two-sided test of a PD.

use serde::Serialize;

use super::law::{CountLaw, Law};
use super::model::each_row;
use super::{Backtest, BacktestOptions, Case, Counts, Sided};
use crate::Result;
use crate::numerics::normal;
use crate::numerics::special::beta_cdf;

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Test {
    /// Asymptotic model only.
    pub statistic: Option<f64>,
    pub p_value: Option<f64>,
    pub reject: Option<bool>,
    pub accept_min_defaults: Option<usize>,
    pub accept_max_defaults: Option<usize>,
    pub accept_from: f64,
    pub accept_to: f64,
    /// The probability of rejecting a true PD.
    pub size: f64,
    /// One-sided, and for independent defaults.
    pub jeffreys_p_value: Option<f64>,
}

pub(super) fn jeffreys(pd: f64, [obligors, defaults]: [f64; 2]) -> f64 {
    beta_cdf(pd, defaults + 0.5, obligors - defaults + 0.5)
}

/// The least accepted count, and the least rejected one above it.
pub(super) fn accepted(law: &CountLaw, options: &BacktestOptions) -> [usize; 2] {
    let least = if options.sided == Sided::One {
        0
    } else {
        law.first(|k| law.lower(k) > options.tail())
    };
    [least, law.first_rejected(options.tail())]
}

fn test_case(case: &Case, options: &BacktestOptions) -> Test {
    let is_two_sided = options.sided == Sided::Two;
    let combined = |upper: f64, lower: f64| {
        if is_two_sided {
            (2.0 * upper.min(lower)).min(1.0)
        } else {
            upper
        }
    };
    let mut test = Test {
        jeffreys_p_value: case.defaults.map(|_| jeffreys(case.pd, case.counts())),
        ..Test::default()
    };
    match case.law() {
        Law::Asymptotic(factor) => {
            let statistic = case
                .rate
                .filter(|&rate| rate > 0.0 || !is_two_sided)
                .map(|rate| factor.factor_for(rate));
            let limit = normal::quantile(options.tail());
            test.statistic = statistic.filter(|statistic| statistic.is_finite());
            test.p_value = statistic
                .map(|statistic| combined(normal::cdf(-statistic), normal::cdf(statistic)));
            (test.accept_from, test.accept_to) = (
                if is_two_sided {
                    factor.given(limit)[0]
                } else {
                    0.0
                },
                factor.given(-limit)[0],
            );
            test.size = options.alpha;
        }
        Law::Counts(law) => {
            let [least, rejected] = accepted(&law, options);
            test.p_value = case
                .defaults
                .map(|defaults| combined(law.upper(defaults), law.lower(defaults)));
            (test.accept_min_defaults, test.accept_max_defaults) =
                (Some(least), Some(rejected - 1));
            (test.accept_from, test.accept_to) = (
                least as f64 / law.obligors as f64,
                (rejected - 1) as f64 / law.obligors as f64,
            );
            test.size = law.below(least) + law.upper(rejected);
        }
    }
    Test {
        reject: test.p_value.map(|p| p <= options.alpha),
        ..test
    }
}

pub fn test(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Test>> {
    let mut result = each_row(counts, options, |case| Ok(test_case(case, options)))?;
    if result
        .rows
        .iter()
        .any(|row| row.case.rate.is_some() && row.outcome.p_value.is_none())
    {
        result.warnings.push(
            "Without a default the two-sided asymptotic test has no verdict. Use --model exact."
                .to_owned(),
        );
    }
    Ok(result)
}
