//! All grades of a period together.

use serde::Serialize;

use super::correlation::default_covariance;
use super::counts::grouped_by;
use super::mixture::{OneFactor, quick_tail};
use super::model::cases;
use super::ranking::auc;
use super::test::jeffreys;
use super::{Auc, Case, CorrelationOptions, Counts, ModelOptions};
use crate::Result;
use crate::error::require;
use crate::numerics::special::chi_square_tail;
use crate::numerics::{first_where, normal};
use crate::options::check_probability;
use crate::words::counted;

crate::options! {
    pub struct PortfolioOptions {
        use correlation: CorrelationOptions;
        /// P-values up to this are marked
        alpha: f64 = 0.01,
        /// Confidence level of the AUC's limits
        level: f64 = 0.95,
        /// The AUC at the model's development, to test for lost discrimination
        initial_auc: Option<f64> = None,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Portfolio {
    pub periods: Vec<PeriodVerdict>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// Only the max and the mean-square test allow for correlated defaults.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PeriodVerdict {
    pub period: Option<String>,
    pub obligors: u64,
    pub defaults: u64,
    pub rate: f64,
    pub pd: f64,
    pub max_test: MaxTest,
    pub mean_square_test: Statistic,
    /// Between two different obligors of each pair of grades.
    pub default_correlations: Vec<Vec<f64>>,
    pub jeffreys_p_value: f64,
    pub hosmer_lemeshow: Statistic,
    pub brier: f64,
    pub spiegelhalter: Statistic,
    pub auc: Auc,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MaxTest {
    pub statistic: Option<f64>,
    pub grade: Option<String>,
    pub p_value: Option<f64>,
    pub exact_p_value: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Statistic {
    pub statistic: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub df: Option<usize>,
    pub p_value: Option<f64>,
}

impl Statistic {
    pub(super) fn new(statistic: Option<f64>, p_value: impl Fn(f64) -> f64) -> Self {
        let statistic = statistic.filter(|statistic| statistic.is_finite());
        Self {
            statistic,
            df: None,
            p_value: statistic.map(p_value),
        }
    }
}

fn max_test(cases: &[&Case], statistics: &[f64]) -> MaxTest {
    let worst = (0..cases.len())
        .rev()
        .max_by(|&a, &b| statistics[a].total_cmp(&statistics[b]))
        .unwrap_or(0);
    let most = statistics[worst];
    if most == f64::NEG_INFINITY {
        return MaxTest {
            p_value: Some(1.0),
            exact_p_value: Some(1.0),
            ..MaxTest::default()
        };
    }
    let limit = |case: &&Case| {
        let (factor, n) = (case.factor(), case.obligors.unwrap_or(1));
        (
            factor,
            n,
            first_where(1..n, |k| {
                factor.factor_for(k as f64 / n as f64) >= most - 1e-9
            }),
        )
    };
    let limits: Vec<(OneFactor, usize, usize)> = cases.iter().map(limit).collect();
    let step = (limits
        .iter()
        .map(|(factor, n, _)| factor.step(*n))
        .fold(f64::MAX, f64::min)
        / 2.0)
        .max(5e-5);
    let some_exceeds = |place: f64| {
        -limits
            .iter()
            .map(|&(factor, n, k)| (-quick_tail(k, n, factor.given(place))).ln_1p())
            .sum::<f64>()
            .exp_m1()
    };
    let reach = (10.0 / step) as i32;
    let exact: f64 = (-reach..=reach)
        .map(|node| f64::from(node) * step)
        .map(|place| step * normal::density(place) * some_exceeds(place))
        .sum();
    MaxTest {
        statistic: most.is_finite().then_some(most),
        grade: cases[worst].grade.clone(),
        p_value: Some(normal::cdf(-most)),
        exact_p_value: Some(exact.min(1.0)),
    }
}

fn period(cases: &[&Case], options: &PortfolioOptions) -> PeriodVerdict {
    let sum = |term: fn(f64, f64, f64) -> f64| {
        cases
            .iter()
            .map(|case| term(case.counts()[0], case.counts()[1], case.pd))
            .sum::<f64>()
    };
    let (obligors, defaults) = (sum(|n, _, _| n), sum(|_, d, _| d));
    let pd = sum(|n, _, pd| n * pd) / obligors;
    let statistics: Vec<f64> = cases
        .iter()
        .map(|case| case.factor().factor_for(case.rate.unwrap_or(0.0)))
        .collect();
    let is_correlated = cases.iter().all(|case| case.factor().rho > 0.0);
    let mean_square = statistics
        .iter()
        .map(|statistic| statistic * statistic)
        .sum::<f64>()
        / cases.len() as f64;
    let correlation = |a: &Case, b: &Case| {
        default_covariance([a.pd, b.pd], [a.factor().rho, b.factor().rho])
            / (a.pd * (1.0 - a.pd) * b.pd * (1.0 - b.pd)).sqrt()
    };
    let hosmer = sum(|n, d, pd| (d - n * pd).powi(2) / (n * pd * (1.0 - pd)));
    let spiegelhalter = sum(|n, d, pd| (d - n * pd) * (1.0 - 2.0 * pd))
        / sum(|n, _, pd| n * pd * (1.0 - pd) * (1.0 - 2.0 * pd).powi(2)).sqrt();
    PeriodVerdict {
        period: cases[0].period.clone(),
        obligors: obligors as u64,
        defaults: defaults as u64,
        rate: defaults / obligors,
        pd,
        max_test: if is_correlated {
            max_test(cases, &statistics)
        } else {
            MaxTest::default()
        },
        // All grades' statistics tend to the same factor, hence one degree of freedom.
        mean_square_test: Statistic::new(is_correlated.then_some(mean_square), |statistic| {
            chi_square_tail(statistic, 1.0)
        }),
        default_correlations: cases
            .iter()
            .map(|a| cases.iter().map(|b| correlation(a, b)).collect())
            .collect(),
        jeffreys_p_value: jeffreys(pd, [obligors, defaults]),
        hosmer_lemeshow: Statistic {
            df: Some(cases.len()),
            ..Statistic::new(Some(hosmer), |statistic| {
                chi_square_tail(statistic, cases.len() as f64)
            })
        },
        brier: sum(|n, d, pd| d * (1.0 - pd).powi(2) + (n - d) * pd * pd) / obligors,
        spiegelhalter: Statistic::new(Some(spiegelhalter), |statistic| {
            2.0 * normal::cdf(-statistic.abs())
        }),
        auc: auc(cases, options.level, options.initial_auc),
    }
}

/// The simultaneous tests of the one-factor model, and calibration and discrimination under independence.
pub fn portfolio(counts: &Counts, options: &PortfolioOptions) -> Result<Portfolio> {
    [
        ("alpha", Some(options.alpha)),
        ("level", Some(options.level)),
        ("initial-auc", options.initial_auc),
    ]
    .into_iter()
    .try_for_each(|(flag, value)| value.map_or(Ok(()), |value| check_probability(flag, value)))?;
    let mut warnings = Vec::new();
    let cases = cases(
        counts,
        &ModelOptions {
            correlation: options.correlation.clone(),
            ..ModelOptions::default()
        },
        &mut warnings,
    )?;
    require!(
        cases.iter().all(|case| case.defaults.is_some()),
        "every grade needs its obligors and defaults"
    );
    let groups = grouped_by(&cases, |case| &case.period);
    require!(
        groups.iter().all(|group| group.len() <= 100),
        "a period has more grades than the limit of 100"
    );
    let periods: Vec<PeriodVerdict> = groups.iter().map(|group| period(group, options)).collect();
    let undefined = periods
        .iter()
        .filter(|period| period.mean_square_test.p_value.is_none())
        .count();
    if undefined > 0 {
        warnings.push(format!("The mean-square test does not exist in {}: it needs defaults, survivors and a positive rho in every grade.", counted(undefined, "period")));
    }
    warnings
        .push("Jeffreys, Hosmer-Lemeshow, Spiegelhalter and the AUC's limits assume independent defaults.".to_owned());
    Ok(Portfolio { periods, warnings })
}
