//! All grades of a period together.
//!
//! This module gathers the verdicts. The one-factor model's tests are in
//! [`simultaneous`](super::simultaneous), those for independent defaults in
//! [`calibration`](super::calibration), and the AUC in [`ranking`](super::ranking).

use serde::Serialize;

use super::calibration::{brier_score, hosmer_lemeshow, jeffreys_p_value, spiegelhalter};
use super::case::{Tally, cases_of, grouped_by, sum_over};
use super::ranking::auc;
use super::simultaneous::{max_test, mean_square_test};
use super::{Auc, Case, CorrelationOptions, Counts, MaxTest, ModelOptions, Statistic};
use crate::Result;
use crate::advice::{Message, message, sentences};
use crate::error::require;
use crate::options::check_probability;
use crate::words::counted;

/// Each pair of a period's grades takes an integral for its default correlation.
const MAX_GRADES: usize = 100;

crate::options! {
    /// The options of [`portfolio()`].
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

impl PortfolioOptions {
    fn check(&self) -> Result<()> {
        check_probability("alpha", self.alpha)?;
        check_probability("level", self.level)?;
        if let Some(initial_auc) = self.initial_auc {
            check_probability("initial-auc", initial_auc)?;
        }
        Ok(())
    }
}

/// The result of [`portfolio()`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Portfolio {
    /// The periods, in order of first appearance.
    pub periods: Vec<PeriodVerdict>,
    /// Sentences on dropped rows, missing tests and assumptions. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// All grades of one period. Only the max and the mean-square test allow for correlated defaults.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PeriodVerdict {
    /// The period's label, if the rows have one.
    pub period: Option<String>,
    /// The number of obligors in all grades.
    pub obligors: u64,
    /// The number of defaults in all grades.
    pub defaults: u64,
    /// The defaults over the obligors, as a fraction.
    pub rate: f64,
    /// The mean PD of the obligors, as a fraction.
    pub pd: f64,
    /// The one-sided test of all PDs at once.
    pub max_test: MaxTest,
    /// The two-sided asymptotic test of all PDs at once. It needs defaults, survivors and a
    /// positive correlation in every grade.
    pub mean_square_test: Statistic,
    /// The correlation of the default indicators of two different obligors, for each pair of grades
    /// in the order of the rows. So the diagonal is not 1.
    pub default_correlations: Vec<Vec<f64>>,
    /// The one-sided Jeffreys test of the mean PD against all defaults.
    pub jeffreys_p_value: f64,
    /// The χ² test of each grade's defaults against those expected.
    pub hosmer_lemeshow: Statistic,
    /// The mean squared difference between an obligor's PD and its outcome of 0 or 1.
    pub brier: f64,
    /// The two-sided test of the Brier score. It does not exist if every PD is one half.
    pub spiegelhalter: Statistic,
    /// How well the PDs rank the obligors.
    pub auc: Auc,
}

/// Tests the PDs of all grades together, period by period, and measures how well they rank.
///
/// The symbols are those of the [module](super), and sums run over a period's `K` grades. Two tests
/// rest on the one-factor model (section 3.5):
///
/// ```text
/// max test           max T(x)                                      normal, and exact
/// mean square        Σ T(x)² / K                                   χ², 1 degree of freedom
/// ```
///
/// The others assume independent defaults, and so tend to reject a right PD in a bad year:
///
/// ```text
/// Hosmer-Lemeshow    Σ (d - nπ)² / (nπ (1 - π))                    χ², K degrees of freedom
/// Spiegelhalter      Σ (d - nπ)(1 - 2π) / √(Σ nπ(1 - π)(1 - 2π)²)  normal, two-sided
/// ```
///
/// The Jeffreys test is that of [`test()`](super::test()) for the pooled grades. [`Auc`] states the
/// measures of discrimination.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) unless `alpha`, `level` and `initial_auc` lie strictly
///   between 0 and 1, or if the loadings are malformed.
/// - [`Error::Data`](crate::Error::Data) for what [`Counts`] rules out, a row whose obligors or
///   defaults are not given, a correlation that is negative or not below 1, or more than 100 grades
///   in a period.
///
/// # Examples
/// Grade A has the one default that is expected. Grade B has one too many, at a variance of 1.6.
///
/// ```
/// use notch::backtest::{Count, Counts, PortfolioOptions, portfolio};
///
/// let mut counts = Counts::default();
/// for (grade, pd, defaults) in [("A", 0.1, 1), ("B", 0.2, 3)] {
///     let mut count = Count::default();
///     count.grade = Some(grade.to_owned());
///     count.pd = Some(pd);
///     count.obligors = Some(10);
///     count.defaults = Some(defaults);
///     counts.rows.push(count);
/// }
/// let result = portfolio(&counts, &PortfolioOptions::default().level(0.9))?;
///
/// let period = &result.periods[0];
/// assert!((period.hosmer_lemeshow.statistic.unwrap() - 1.0 / 1.6).abs() < 1e-12);
/// // Of the 4 × 16 pairs of a defaulter and a survivor, 27 are ranked rightly and 30 are tied.
/// assert_eq!(period.auc.estimate, Some((27.0 + 30.0 / 2.0) / 64.0));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn portfolio(counts: &Counts, options: &PortfolioOptions) -> Result<Portfolio> {
    options.check()?;
    let mut warnings = Vec::new();
    let model = ModelOptions::default().correlation(options.correlation.clone());
    let cases = cases_of(counts, &model, &mut warnings)?;
    require!(
        cases.iter().all(|case| case.defaults.is_some()),
        "every grade needs its obligors and defaults"
    );
    let grades_by_period = grouped_by(&cases, |case| &case.period);
    require!(
        grades_by_period
            .iter()
            .all(|grades| grades.len() <= MAX_GRADES),
        "a period has more grades than the limit of {MAX_GRADES}"
    );
    let periods: Vec<PeriodVerdict> = grades_by_period
        .iter()
        .map(|grades| period_verdict(grades, options))
        .collect();

    let without_mean_square = periods
        .iter()
        .filter(|period| period.mean_square_test.p_value.is_none())
        .count();
    if without_mean_square > 0 {
        warnings.push(message!(
            "The mean-square test does not exist in {}: \
             it needs defaults, survivors and a positive rho in every grade.",
            counted(without_mean_square, "period")
        ));
    }
    let assumption = "Jeffreys, Hosmer-Lemeshow, Spiegelhalter and the AUC's limits assume \
                      independent defaults.";
    warnings.push(Message::plain(assumption));
    Ok(Portfolio {
        periods,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

fn period_verdict(grades: &[&Case], options: &PortfolioOptions) -> PeriodVerdict {
    let obligors = sum_over(grades, |grade| grade.obligors);
    let defaults = sum_over(grades, |grade| grade.defaults);
    let pd = sum_over(grades, Tally::expected_defaults) / obligors;
    PeriodVerdict {
        period: grades[0].period.clone(),
        obligors: obligors as u64,
        defaults: defaults as u64,
        rate: defaults / obligors,
        pd,
        max_test: max_test(grades),
        mean_square_test: mean_square_test(grades),
        default_correlations: default_correlations(grades),
        jeffreys_p_value: jeffreys_p_value(Tally {
            obligors,
            defaults,
            pd,
        }),
        hosmer_lemeshow: hosmer_lemeshow(grades),
        brier: brier_score(grades),
        spiegelhalter: spiegelhalter(grades),
        auc: auc(grades, options.level, options.initial_auc),
    }
}

fn default_correlations(grades: &[&Case]) -> Vec<Vec<f64>> {
    let row = |first: &Case| {
        grades
            .iter()
            .map(|second| default_correlation(first, second))
            .collect()
    };
    grades.iter().map(|first| row(first)).collect()
}

/// The default covariance over `√(π₁ (1 - π₁) π₂ (1 - π₂))`.
fn default_correlation(first: &Case, second: &Case) -> f64 {
    let covariance = first.one_factor().default_covariance(second.one_factor());
    covariance / (first.pd * (1.0 - first.pd) * second.pd * (1.0 - second.pd)).sqrt()
}
