//! All periods of a grade together, taken as independent.
//!
//! Period `t` of `m` has the PD `π_t`, the observed rate `x_t` and `D_t` defaults. The normal test
//! is that of the Basel Committee's Working Paper 14.

use serde::Serialize;

use super::case::{Tally, cases_of, grouped_by, sum_over};
use super::{Case, Counts, Model, ModelOptions, Statistic};
use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::{require, require_flag};
use crate::numerics::normal;
use crate::numerics::sample::{mean, standard_deviation};

/// The most multiplications that one grade's convolution may take.
const MAX_WORK: f64 = 3e10;
/// The most defaults of a grade, since the convolution keeps a probability for each smaller sum.
const MAX_DEFAULTS: usize = 10_000_000;
/// A sum less probable than this is not carried on, which spares slow subnormal products.
const NEGLIGIBLE_PROBABILITY: f64 = 1e-150;
/// Forecast errors that lie this close together differ by rounding alone.
const MIN_ERROR_RANGE: f64 = 1e-12;

/// The result of [`multi_period()`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MultiPeriod {
    /// The grades, in order of first appearance.
    pub grades: Vec<GradeVerdict>,
    /// Sentences on dropped rows and missing tests. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// All periods of one grade.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeVerdict {
    /// The grade's label, if the rows have one.
    pub grade: Option<String>,
    /// The number of periods in which it has obligors.
    pub periods: usize,
    /// The numbers of obligors, summed over the periods.
    pub obligors: u64,
    /// The number of defaults in all periods.
    pub defaults: u64,
    /// The number that the PDs lead to expect, `Σ nπ`.
    pub expected_defaults: f64,
    /// The normal test. It does not exist if the rate less the PD is the same in all periods, as it
    /// is if there is only one.
    pub normal_test: Statistic,
    /// The probability of at least so many defaults in all. `None` if they are too many to
    /// convolve.
    pub exact_p_value: Option<f64>,
}

/// Tests for each grade whether its PDs are too low over all periods, which count as independent.
///
/// In the symbols of the [module](super), with sums over the grade's `m` periods:
///
/// - The exact p-value is `P(Σ D ≥ Σ d)`, where each period's `D` follows the model at its PD.
/// - The normal test of the Basel Committee's Working Paper 14 needs no model. From the errors
///   `e = x - π` it takes `√m mean(e) / sd(e)`, and the upper normal tail of that.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for the asymptotic model.
/// - [`Error::Data`](crate::Error::Data) for a row whose obligors or defaults are not given.
/// - Either for what [`Counts`] and [`ModelOptions`] rule out.
///
/// # Examples
/// Two binomial periods add up to one. Of the 1,024 outcomes of ten obligors, 11 have nine defaults
/// or more.
///
/// ```
/// use notch::backtest::{Count, Counts, Model, ModelOptions, multi_period};
///
/// let mut counts = Counts::default();
/// for (period, defaults) in [("2001", 4), ("2002", 5)] {
///     let mut count = Count::default();
///     count.period = Some(period.to_owned());
///     count.pd = Some(0.5);
///     count.obligors = Some(5);
///     count.defaults = Some(defaults);
///     counts.rows.push(count);
/// }
/// let result = multi_period(&counts, &ModelOptions::default().model(Model::Binomial))?;
///
/// assert!((result.grades[0].exact_p_value.unwrap() - 11.0 / 1024.0).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn multi_period(counts: &Counts, options: &ModelOptions) -> Result<MultiPeriod> {
    require_flag!(
        options.model != Some(Model::Asymptotic),
        "the multi-period test needs a count model, not {}",
        flag("model")
            .showing("asymptotic")
            .called("the asymptotic one")
            .take_back()
            .button("Use the exact model")
    );
    let mut warnings = Vec::new();
    let cases = cases_of(counts, options, &mut warnings)?;
    require!(
        cases.iter().all(|case| case.defaults.is_some()),
        "every period needs its obligors and defaults"
    );
    let grades: Vec<GradeVerdict> = grouped_by(&cases, |case| &case.grade)
        .iter()
        .map(|periods| grade_verdict(periods))
        .collect();
    if grades.iter().any(|grade| grade.exact_p_value.is_none()) {
        warnings.push(message!(
            "A grade has too many defaults for the exact test, which is left out there."
        ));
    }
    Ok(MultiPeriod {
        grades,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

fn grade_verdict(periods: &[&Case]) -> GradeVerdict {
    let defaults = sum_over(periods, |period| period.defaults);
    GradeVerdict {
        grade: periods[0].grade.clone(),
        periods: periods.len(),
        obligors: sum_over(periods, |period| period.obligors) as u64,
        defaults: defaults as u64,
        expected_defaults: sum_over(periods, Tally::expected_defaults),
        normal_test: normal_test(periods),
        exact_p_value: exact_p_value(periods, defaults as usize),
    }
}

/// `√m mean(e) / sd(e)` for the errors `e_t = x_t - π_t`, with the divisor `m - 1` in `sd`.
fn normal_test(periods: &[&Case]) -> Statistic {
    let errors: Vec<f64> = periods
        .iter()
        .map(|period| period.rate.unwrap_or(0.0) - period.pd)
        .collect();
    let least = errors.iter().copied().fold(f64::INFINITY, f64::min);
    let most = errors.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if most - least > MIN_ERROR_RANGE
        && let Some(mean) = mean(&errors)
        && let Some(deviation) = standard_deviation(&errors)
    {
        let statistic = (errors.len() as f64).sqrt() * mean / deviation;
        return Statistic::new(statistic, |statistic| normal::cdf(-statistic));
    }
    Statistic::default()
}

/// `P(Σ D_t ≥ total)`, unless that takes too long.
///
/// With `S_t` the defaults before period `t`, it sums over the period in which the total is
/// reached, so that a small p-value keeps the digits that a subtraction from 1 would lose:
///
/// ```text
/// Σ_t Σ_{s < total} P(S_t = s) P(D_t ≥ total - s)
/// ```
fn exact_p_value(periods: &[&Case], total: usize) -> Option<f64> {
    if total == 0 {
        return Some(1.0);
    }
    // The first period's convolution is trivial, and the last one needs none.
    let convolutions = periods.len().saturating_sub(2);
    let work = convolutions as f64 * (total as f64).powi(2) / 2.0;
    if work > MAX_WORK || total > MAX_DEFAULTS {
        return None;
    }
    // `P(S_t = s)` for each `s` below the total.
    let mut sum_masses = vec![1.0];
    let mut p_value = 0.0;
    for (position, period) in periods.iter().enumerate() {
        let law = period.count_law();
        let masses = law.masses(total);
        // `P(D_t ≥ total - s)`, which gains one mass with each `s`.
        let mut tail = law.at_least(total);
        for (sum, &probability) in sum_masses.iter().enumerate() {
            p_value += probability * tail;
            tail += masses.get(total - sum - 1).unwrap_or(&0.0);
        }
        if position + 1 < periods.len() {
            sum_masses = convolve(&sum_masses, &masses, total);
        }
    }
    Some(p_value.min(1.0))
}

/// The first `length` masses of the sum of two independent counts. `first` has no more than that.
fn convolve(first: &[f64], second: &[f64], length: usize) -> Vec<f64> {
    let mut sum_masses = vec![0.0; length];
    for (count, &probability) in first.iter().enumerate() {
        if probability > NEGLIGIBLE_PROBABILITY {
            for (sum_mass, mass) in sum_masses[count..].iter_mut().zip(second) {
                *sum_mass += probability * mass;
            }
        }
    }
    sum_masses
}
