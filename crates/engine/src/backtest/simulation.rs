//! Simulated counts of defaults. [`simulate_defaults`] states how they are drawn, in the symbols of
//! the [module](super).
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, chapter 5.

use serde::Serialize;

use super::counts::MAX_OBLIGORS;
use super::{Case, Model, ModelOptions};
use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;
use crate::numerics::sample::{correlation, mean, variance};
use crate::options::check_count;
use crate::random::{Draw, Random, stream};

/// Each pair of grades gets a correlation.
const MAX_GRADES: usize = 100;
/// The most grades times periods, since every count is kept.
const MAX_COUNTS: usize = 5_000_000;

crate::options! {
    /// The options of [`simulate_defaults`], which needs both `pd` and `obligors`.
    pub struct DefaultsOptions {
        use model: ModelOptions;
        /// The grades' default probabilities
        pd: Vec<f64> = Vec::new(),
        /// Their numbers of obligors, or one for all
        obligors: Vec<usize> = Vec::new(),
        /// Number of periods
        periods: usize = 10,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

impl DefaultsOptions {
    /// The case of each grade, if the options are sound.
    fn checked_cases(&self) -> Result<Vec<Case>> {
        let grades = self.pd.len();
        require_flag!(
            (1..=MAX_GRADES).contains(&grades) && [1, grades].contains(&self.obligors.len()),
            "{} must list from 1 to {MAX_GRADES} grades, and {} one number or as many",
            flag("pd"),
            flag("obligors")
        );
        check_count("periods", self.periods, 1, MAX_COUNTS / grades)?;
        let ModelOptions { model, shape, .. } = self.model;
        require_flag!(
            model != Some(Model::Asymptotic),
            "defaults are simulated from a count model, not {}",
            flag("model")
                .showing("asymptotic")
                .called("the asymptotic one")
                .take_back()
        );
        // Matched shapes would differ by grade, but all grades share one factor.
        require_flag!(
            model != Some(Model::CreditRiskPlus) || shape.is_some(),
            "{} needs {} here",
            flag("model")
                .showing("creditrisk-plus")
                .called("CreditRisk+")
                .in_passing(),
            flag("shape")
        );
        self.pd
            .iter()
            .zip(self.obligors.iter().cycle())
            .map(|(&pd, &obligors)| Case::to_simulate(pd, obligors, MAX_OBLIGORS, &self.model))
            .collect()
    }
}

/// The result of [`simulate_defaults`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedDefaults {
    /// The grades, in the order of their PDs in the options.
    pub grades: Vec<GradeSample>,
    /// Pearson's correlation of the default rates, for each pair of grades. `None` if either rate
    /// never changes.
    pub rate_correlations: Vec<Vec<Option<f64>>>,
}

/// The simulated periods of one grade.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeSample {
    /// Its label: `G1`, `G2` and so on.
    pub grade: String,
    /// The mean default rate, as a fraction. It always exists, since there is at least one period.
    pub mean_rate: Option<f64>,
    /// The sample variance of the default rate as a fraction. `None` for a single period.
    pub rate_variance: Option<f64>,
    /// The fraction of periods without a default.
    pub zero_share: f64,
    /// The model that the defaults were drawn from. Serde skips it.
    #[serde(skip)]
    pub case: Case,
    /// The number of defaults in each period. Serde skips them.
    #[serde(skip)]
    pub defaults: Vec<usize>,
}

/// Draws the defaults of several grades over independent periods (chapter 5).
///
/// Each period has one factor for all grades. In the symbols of the [module](super):
///
/// ```text
/// exact, binomial    Z ~ N(0, 1)                  D = Binomial(n, g(Z))
/// CreditRisk+        Λ ~ Gamma(shape a, mean 1)   D = min(n, Poisson(nπΛ))
/// ```
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for the asymptotic model or CreditRisk+ without a shape,
///   and unless there are 1 to 100 PDs strictly between 0 and 1, one number of obligors for all or
///   one for each, from 1 to 100,000,000, and 1 to 5,000,000 counts in all.
/// - `Error::Flag` or [`Error::Data`](crate::Error::Data) for what [`ModelOptions`] rule out.
///
/// # Examples
/// Over many periods the default rate averages out at the PD.
///
/// ```
/// use notch::backtest::{DefaultsOptions, simulate_defaults};
///
/// let options = DefaultsOptions::default().pd([0.05]).obligors([200]).periods(2000);
/// let grade = &simulate_defaults(&options)?.grades[0];
///
/// assert_eq!(grade.defaults.len(), 2000);
/// assert!((grade.mean_rate.unwrap() - 0.05).abs() < 0.005);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate_defaults(options: &DefaultsOptions) -> Result<SimulatedDefaults> {
    let cases = options.checked_cases()?;
    let mut random = stream(options.seed, 0);
    let mut defaults_by_grade = vec![Vec::new(); cases.len()];
    for _ in 0..options.periods {
        let factor = match options.model.shape {
            Some(shape) => random.gamma(shape) / shape,
            None => random.normal(),
        };
        for (case, defaults) in cases.iter().zip(&mut defaults_by_grade) {
            defaults.push(draw_defaults(case, factor, &mut random));
        }
    }
    Ok(summarise(cases, defaults_by_grade))
}

/// A grade's defaults, given the period's factor: `Λ` in CreditRisk+, and otherwise `Z`.
fn draw_defaults(case: &Case, factor: f64, random: &mut Random) -> usize {
    let obligors = case.obligors.unwrap_or(0);
    if case.model == Model::CreditRiskPlus {
        random
            .poisson(case.tally().expected_defaults() * factor)
            .min(obligors)
    } else {
        random.binomial(obligors, case.one_factor().given(factor).default)
    }
}

fn summarise(cases: Vec<Case>, defaults_by_grade: Vec<Vec<usize>>) -> SimulatedDefaults {
    let mut grades = Vec::new();
    let mut rates_by_grade = Vec::new();
    for (case, defaults) in cases.into_iter().zip(defaults_by_grade) {
        let obligors = case.tally().obligors;
        let rates: Vec<f64> = defaults
            .iter()
            .map(|&count| count as f64 / obligors)
            .collect();
        let periods_without_default = defaults.iter().filter(|&&count| count == 0).count();
        grades.push(GradeSample {
            grade: format!("G{}", grades.len() + 1),
            mean_rate: mean(&rates),
            rate_variance: variance(&rates),
            zero_share: periods_without_default as f64 / defaults.len() as f64,
            case,
            defaults,
        });
        rates_by_grade.push(rates);
    }
    let correlations_with = |first: &Vec<f64>| {
        rates_by_grade
            .iter()
            .map(|second| correlation(first, second))
            .collect()
    };
    SimulatedDefaults {
        grades,
        rate_correlations: rates_by_grade.iter().map(correlations_with).collect(),
    }
}
