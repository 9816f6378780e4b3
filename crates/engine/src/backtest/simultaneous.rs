//! Tests of all grades of a period at once, in the one-factor model.
//!
//! Grade `r` has `n_r` obligors, `D_r` defaults, the observed rate `x_r`, and the functions `g_r`
//! and `T_r` of the [module](super). All grades share the factor `Z`, so if the PDs are right,
//! every `T_r(x_r)` tends to that same standard normal variable as the grades grow.
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, section 3.5.

use serde::Serialize;

use super::binomial::Binomial;
use super::one_factor::{FACTOR_REACH, OneFactor};
use super::{Case, Statistic};
use crate::numerics::special::chi_square_tail;
use crate::numerics::{first_where, normal};

/// A statistic that falls short of the observed one only by rounding counts as reaching it.
const TIE_SLACK: f64 = 1e-9;
/// Bounds the exact p-value's integral to 400,001 nodes.
const MIN_STEP: f64 = 5e-5;

/// The one-sided test of whether any grade's PD is too low, by the greatest of the grades'
/// statistics `T(x)` (equation 3.37). All fields are `None` if a grade has a correlation of 0.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MaxTest {
    /// `t = max T(x)`. `None` if it is infinite: if nobody defaulted, or a whole grade did.
    pub statistic: Option<f64>,
    /// The first grade that attains it. `None` if nobody defaulted, or if it has no label.
    pub grade: Option<String>,
    /// The asymptotic p-value `Φ(-t)`, which is too small for small grades.
    pub p_value: Option<f64>,
    /// The probability that some grade's statistic reaches `t`, for the actual numbers of obligors.
    pub exact_p_value: Option<f64>,
}

/// `t = max T_r(x_r)`, with both p-values.
pub(super) fn max_test(grades: &[&Case]) -> MaxTest {
    if !are_correlated(grades) {
        return MaxTest::default();
    }
    let mut greatest = f64::NEG_INFINITY;
    let mut worst_grade = None;
    for grade in grades {
        let statistic = statistic_of(grade);
        if statistic.total_cmp(&greatest).is_gt() {
            greatest = statistic;
            worst_grade = Some(grade);
        }
    }
    let Some(worst_grade) = worst_grade else {
        // Nobody defaulted.
        return MaxTest {
            p_value: Some(1.0),
            exact_p_value: Some(1.0),
            ..MaxTest::default()
        };
    };
    MaxTest {
        statistic: greatest.is_finite().then_some(greatest),
        grade: worst_grade.grade.clone(),
        p_value: Some(normal::cdf(-greatest)),
        exact_p_value: Some(exact_p_value(grades, greatest)),
    }
}

/// The mean of `T_r(x_r)²` (equation 3.41). It tends to `Z²`, so its χ² law has one degree of
/// freedom, however many grades there are.
pub(super) fn mean_square_test(grades: &[&Case]) -> Statistic {
    if !are_correlated(grades) {
        return Statistic::default();
    }
    let sum_of_squares: f64 = grades.iter().map(|grade| statistic_of(grade).powi(2)).sum();
    let mean_square = sum_of_squares / grades.len() as f64;
    Statistic::new(mean_square, |statistic| chi_square_tail(statistic, 1.0))
}

/// Whether every `T_r` exists, which divides by `√ρ`.
fn are_correlated(grades: &[&Case]) -> bool {
    grades
        .iter()
        .all(|grade| grade.rho.is_some_and(|rho| rho > 0.0))
}

/// `T_r(x_r)`.
fn statistic_of(grade: &Case) -> f64 {
    grade.one_factor().factor_for(grade.rate.unwrap_or(0.0))
}

/// What it takes for one grade's statistic to reach `t`.
struct Hurdle {
    model: OneFactor,
    obligors: usize,
    /// `k_r`: the least count with `T_r(k_r / n_r) ≥ t`.
    defaults: usize,
}

impl Hurdle {
    fn new(grade: &Case, statistic: f64) -> Self {
        let model = grade.one_factor();
        let obligors = grade.obligors.unwrap_or(1);
        // If no smaller count does, all obligors together do: their statistic is infinite.
        let defaults = first_where(1..obligors, |count| {
            model.factor_for(count as f64 / obligors as f64) >= statistic - TIE_SLACK
        });
        Self {
            model,
            obligors,
            defaults,
        }
    }

    /// `ln P(D_r < k_r | Z = factor)`.
    fn ln_stays_below(&self, factor: f64) -> f64 {
        let binomial = Binomial {
            obligors: self.obligors,
            chances: self.model.given(factor),
        };
        (-binomial.quick_at_least(self.defaults)).ln_1p()
    }
}

/// The probability that some grade's statistic reaches `t`. Given the factor the grades are
/// independent, so the trapezoid rule can take it as
///
/// ```text
/// ∫ φ(z) (1 - Π_r P(D_r < k_r | Z = z)) dz
/// ```
fn exact_p_value(grades: &[&Case], statistic: f64) -> f64 {
    let hurdles: Vec<Hurdle> = grades
        .iter()
        .map(|grade| Hurdle::new(grade, statistic))
        .collect();
    let finest_step = hurdles
        .iter()
        .map(|hurdle| hurdle.model.step(hurdle.obligors))
        .fold(f64::MAX, f64::min);
    // The product is steeper than any one grade's tail.
    let step = (finest_step / 2.0).max(MIN_STEP);
    let last_node = (FACTOR_REACH / step) as i32;
    let mut integral = 0.0;
    for node in -last_node..=last_node {
        let factor = f64::from(node) * step;
        let ln_all_below: f64 = hurdles
            .iter()
            .map(|hurdle| hurdle.ln_stays_below(factor))
            .sum();
        let some_reaches = -ln_all_below.exp_m1();
        integral += step * normal::density(factor) * some_reaches;
    }
    integral.min(1.0)
}
