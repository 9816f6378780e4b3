//! Whether a grade's defaults contradict its PD. [`test()`] states the test, in the symbols of
//! the [module](super).
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, sections 3.2, 3.6 and 6.3.

use std::ops::Range;

use serde::Serialize;

use super::calibration::jeffreys_p_value;
use super::carried::carried;
use super::law::{CountLaw, Law};
use super::one_factor::OneFactor;
use super::rows::{Rows, SameLaw};
use super::{Backtest, BacktestOptions, Case, Counts, Sided};
use crate::advice::{advise, message, sentences};
use crate::numerics::normal;
use crate::{Result, Runner, Serial};

/// The test of one grade's PD in one period.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Test {
    /// `T(x)`, which is standard normal in the asymptotic model. `None` in the count models,
    /// without an observation, and at a rate of 0 or 1.
    pub statistic: Option<f64>,
    /// The p-value. `None` without an observation, and for the two-sided asymptotic test at a rate
    /// of 0, which that model holds to be impossible.
    pub p_value: Option<f64>,
    /// Whether the p-value is at most `alpha`. `None` if there is none.
    pub reject: Option<bool>,
    /// The least number of defaults that is accepted. `None` in the asymptotic model.
    pub accept_min_defaults: Option<usize>,
    /// The greatest number of defaults that is accepted. `None` in the asymptotic model.
    pub accept_max_defaults: Option<usize>,
    /// The least default rate that is accepted, as a fraction. It is 0 for a one-sided test.
    pub accept_from: f64,
    /// The greatest default rate that is accepted, as a fraction.
    pub accept_to: f64,
    /// The probability of rejecting a true PD under the model. Since counts are whole, a count
    /// model usually stays below `alpha`. In CreditRisk+ it includes the mass above `n`, which can
    /// take it far above `alpha` in a very small grade.
    pub size: f64,
    /// The p-value of the Jeffreys test, which is one-sided and assumes independent defaults.
    /// `None` if the defaults were not counted.
    pub jeffreys_p_value: Option<f64>,
}

carried!(Test {
    statistic,
    p_value,
    reject,
    accept_min_defaults,
    accept_max_defaults,
    accept_from,
    accept_to,
    size,
    jeffreys_p_value,
});

/// Tests the PD of each grade in each period (sections 3.2, 3.6 and 6.3).
///
/// In the symbols of the [module](super), the tails `U` and `L` of the observation are
///
/// ```text
/// asymptotic model    U = Φ(-T(x))    L = Φ(T(x))
/// count models        U = P(D ≥ d)    L = P(D ≤ d)
/// ```
///
/// The one-sided p-value is `U`, and the two-sided one `min(1, 2 min(U, L))`. The test rejects if
/// it is at most `α`. Equations 3.47 and 6.21 reject one count sooner, and so exceed their level.
///
/// The Jeffreys p-value beside it is the distribution function of `Beta(d + ½, n - d + ½)` at `π`.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) or [`Error::Data`](crate::Error::Data) for what [`Counts`],
/// [`ModelOptions`](super::ModelOptions) and [`BacktestOptions`] rule out.
///
/// # Examples
/// Of the 1,024 outcomes of ten independent obligors, 11 have nine defaults or more.
///
/// ```
/// use notch::backtest::{BacktestOptions, Counts, GradeOptions, Model, ModelOptions, test};
///
/// let counts = Counts::from_flags(&GradeOptions::default().pd(0.5).obligors(10).defaults(9))?;
/// let binomial = ModelOptions::default().model(Model::Binomial);
/// let result = test(&counts, &BacktestOptions::default().model(binomial).alpha(0.05))?;
///
/// let outcome = &result.rows[0].outcome;
/// assert!((outcome.p_value.unwrap() - 11.0 / 1024.0).abs() < 1e-12);
/// assert_eq!(outcome.reject, Some(true));
/// assert_eq!(outcome.accept_max_defaults, Some(8));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn test(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Test>> {
    test_with(counts, options, &Serial)
}

/// As [`test()`], but leaves the rows to a runner.
#[doc(hidden)]
pub fn test_with(
    counts: &Counts,
    options: &BacktestOptions,
    runner: &dyn Runner,
) -> Result<Backtest<Test>> {
    let rows = Rows::new(counts, options, |_| Ok(()))?;
    let tests = rows.analyse(runner, |group| tests_of(group, options))?;
    let mut result = rows.with_outcomes(tests);
    warn_of_missing_verdicts(&mut result);
    Ok(result)
}

pub(super) fn warn_of_missing_verdicts(result: &mut Backtest<Test>) {
    let lacks_verdict = result
        .rows
        .iter()
        .any(|row| row.case.rate.is_some() && row.outcome.p_value.is_none());
    if lacks_verdict {
        result.messages.push(message!(
            "Without a default the two-sided asymptotic test has no verdict. Use {}.",
            advise("model", "exact").called("the exact model")
        ));
        result.warnings = sentences(&result.messages);
    }
}

pub(super) fn tests_of(group: &SameLaw<'_>, options: &BacktestOptions) -> Vec<Test> {
    let cases = group.cases.iter();
    cases
        .map(|case| test_case(case, &group.law, options))
        .collect()
}

fn test_case(case: &Case, law: &Law, options: &BacktestOptions) -> Test {
    let mut test = match law {
        Law::Asymptotic(model) => asymptotic_test(*model, case.rate, options),
        Law::Counts(law) => count_test(law, case.defaults, options),
    };
    test.reject = test.p_value.map(|p_value| p_value <= options.alpha);
    if case.defaults.is_some() {
        test.jeffreys_p_value = Some(jeffreys_p_value(case.tally()));
    }
    test
}

/// Accepts the rates from `κ(α')`, or from 0 if one-sided, to `κ(1 - α')`, for the tail size `α'`.
fn asymptotic_test(model: OneFactor, rate: Option<f64>, options: &BacktestOptions) -> Test {
    let mut test = Test {
        accept_from: match options.sided {
            Sided::One => 0.0,
            Sided::Two => model.rate_quantile(options.tail_size()),
        },
        accept_to: model.critical_rate(options.tail_size()),
        size: options.alpha,
        ..Test::default()
    };
    // A year without defaults would refute every PD in the lower tail (section 3.2.2).
    if let Some(rate) = rate
        && (rate > 0.0 || options.sided == Sided::One)
    {
        let statistic = model.factor_for(rate);
        let upper_tail = normal::cdf(-statistic);
        let lower_tail = || normal::cdf(statistic);
        test.statistic = statistic.is_finite().then_some(statistic);
        test.p_value = Some(p_value(upper_tail, lower_tail, options.sided));
    }
    test
}

fn count_test(law: &CountLaw, defaults: Option<usize>, options: &BacktestOptions) -> Test {
    let accepted = accepted_counts(law, options);
    let most_accepted = accepted.end - 1;
    Test {
        p_value: defaults
            .map(|count| p_value(law.at_least(count), || law.at_most(count), options.sided)),
        accept_min_defaults: Some(accepted.start),
        accept_max_defaults: Some(most_accepted),
        accept_from: law.rate_of(accepted.start),
        accept_to: law.rate_of(most_accepted),
        size: law.fewer_than(accepted.start) + law.at_least(accepted.end),
        ..Test::default()
    }
}

/// The numbers of defaults at which the PD stands.
pub(super) fn accepted_counts(law: &CountLaw, options: &BacktestOptions) -> Range<usize> {
    let start = match options.sided {
        Sided::One => 0,
        Sided::Two => law.first_not_too_few(options.tail_size()),
    };
    start..law.first_too_many(options.tail_size())
}

/// Only the two-sided test pays for the lower tail.
fn p_value(upper_tail: f64, lower_tail: impl FnOnce() -> f64, sided: Sided) -> f64 {
    match sided {
        Sided::One => upper_tail,
        Sided::Two => (2.0 * upper_tail.min(lower_tail())).min(1.0),
    }
}
