//! Measures of calibration that take the defaults as independent.
//!
//! A grade has `n` obligors, `d` defaults and the PD `π`. Sums run over the `K` grades of a period.

use super::case::{Tally, sum_over};
use super::{Case, Statistic};
use crate::numerics::normal;
use crate::numerics::special::{beta_cdf, chi_square_tail};

/// The posterior probability of a PD below `π`, from Jeffreys's prior: the distribution function of
/// `Beta(d + ½, n - d + ½)` at `π`.
pub(super) fn jeffreys_p_value(tally: Tally) -> f64 {
    beta_cdf(tally.pd, tally.defaults + 0.5, tally.survivors() + 0.5)
}

/// `Σ (d - nπ)² / (nπ (1 - π))`, against χ² with `K` degrees of freedom. None is lost, since the
/// PDs were not fitted to these data.
pub(super) fn hosmer_lemeshow(grades: &[&Case]) -> Statistic {
    let statistic = sum_over(grades, |grade| excess(grade).powi(2) / variance(grade));
    let df = grades.len();
    Statistic {
        df: Some(df),
        ..Statistic::new(statistic, |statistic| chi_square_tail(statistic, df as f64))
    }
}

/// The mean squared error of the PDs as forecasts of 0 or 1: `Σ (d (1 - π)² + (n - d) π²) / Σ n`.
pub(super) fn brier_score(grades: &[&Case]) -> f64 {
    let squared_errors = sum_over(grades, |grade| {
        grade.defaults * (1.0 - grade.pd).powi(2) + grade.survivors() * grade.pd * grade.pd
    });
    squared_errors / sum_over(grades, |grade| grade.obligors)
}

/// The standardised Brier score, `Σ (d - nπ) (1 - 2π) / √(Σ nπ (1 - π) (1 - 2π)²)`, against both
/// tails of the normal law. It does not exist if every PD is one half.
pub(super) fn spiegelhalter(grades: &[&Case]) -> Statistic {
    let weight = |grade: Tally| 1.0 - 2.0 * grade.pd;
    let deviation = sum_over(grades, |grade| excess(grade) * weight(grade));
    let deviation_variance = sum_over(grades, |grade| variance(grade) * weight(grade).powi(2));
    let statistic = deviation / deviation_variance.sqrt();
    Statistic::new(statistic, |statistic| 2.0 * normal::cdf(-statistic.abs()))
}

/// `d - nπ`.
fn excess(grade: Tally) -> f64 {
    grade.defaults - grade.expected_defaults()
}

/// `nπ (1 - π)`: the variance of the number of defaults.
fn variance(grade: Tally) -> f64 {
    grade.expected_defaults() * (1.0 - grade.pd)
}
