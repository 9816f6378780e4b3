//! The options of the backtests that go row by row.

use super::CorrelationOptions;
use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;
use crate::options::{check_count, check_probability};

/// The most values of `at` or of `quantiles`, each of which is computed for every row.
const MAX_POINTS: usize = 1000;

crate::choice! {
    /// The law of a grade's defaults, in the symbols of the [module](super).
    pub enum Model {
        /// The one-factor model for the actual number of obligors: given `Z`, the defaults are
        /// binomial with the probability `g(Z)`.
        Exact = "exact",
        /// The one-factor model for infinitely many, as in the thesis: the rate is `g(Z)`. It is
        /// unreliable below 500 obligors or 5 expected defaults.
        Asymptotic = "asymptotic",
        /// Independent defaults, each with the probability `π` (3.44).
        Binomial = "binomial",
        /// Poisson defaults whose mean `nπ` is multiplied by a gamma factor with mean 1 and shape
        /// `a`, so that they are negative binomial (6.16).
        CreditRiskPlus = "creditrisk-plus",
    }
}

crate::choice! {
    /// Which departures from the forecast a test rejects.
    pub enum Sided {
        /// Too many defaults: is the PD too low?
        One = "one",
        /// Too many or too few, each with half of the test's size.
        Two = "two",
    }
}

crate::options! {
    /// The law of the defaults, and its parameters beside the PD.
    ///
    /// Without a `shape`, CreditRisk+ takes `a = π²/v`, where `v` is the covariance of two
    /// obligors' defaults in the one-factor model. An infinite portfolio's rate then has the same
    /// variance in both.
    ///
    /// An analysis refuses a count model for a row that has a rate or lacks obligors, a `shape` for
    /// any model but CreditRisk+, and a correlation that is negative or not below 1. The asymptotic
    /// model and CreditRisk+ without a `shape` also refuse a correlation of 0. The binomial model
    /// and CreditRisk+ with a `shape` neither use the correlation nor check it.
    pub struct ModelOptions {
        use correlation: CorrelationOptions;
        /// Law of the defaults; by default exact if the obligors are known, else asymptotic
        model: Option<Model> = None,
        /// CreditRisk+: one over the factor's variance; by default matched to the correlation
        shape: Option<f64> = None,
    }
}

crate::options! {
    /// The options of [`test()`](super::test()), [`zones()`](super::zones()),
    /// [`power()`](super::power()) and [`distribution()`](super::distribution()).
    ///
    /// Each of them refuses a size or level that does not lie strictly between 0 and 1, a negative
    /// `margin`, a `yellow_alpha` that is not above `alpha`, and a list of more than 1,000 values.
    pub struct BacktestOptions {
        use model: ModelOptions;
        /// Size of the test; red if the one-sided test rejects
        alpha: f64 = 0.01,
        /// Whether a PD that is too high is rejected too
        sided: Sided = Sided::One,
        /// Green if a PD higher by the margin is rejected at this size
        beta: f64 = 0.05,
        /// The margin, in absolute terms
        margin: f64 = 0.01,
        /// Use supervisory lights instead: green unless the test rejects at this size
        yellow_alpha: Option<f64> = None,
        /// True PDs for power, or rates for the distribution function
        #[refers_to(Data)]
        at: Vec<f64> = Vec::new(),
        /// Levels of the default rate's quantiles
        quantiles: Vec<f64> = vec![0.5, 0.95, 0.99, 0.999],
    }
}

impl BacktestOptions {
    /// `α'`: the part of the test's size that each rejected tail gets.
    pub(super) fn tail_size(&self) -> f64 {
        match self.sided {
            Sided::One => self.alpha,
            Sided::Two => self.alpha / 2.0,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        check_probability("alpha", self.alpha)?;
        check_probability("beta", self.beta)?;
        require_flag!(
            self.margin >= 0.0,
            "{} must not be negative",
            flag("margin")
        );
        require_flag!(
            self.yellow_alpha
                .is_none_or(|size| size > self.alpha && size < 1.0),
            "{} must lie between {} and 1",
            flag("yellow-alpha"),
            flag("alpha")
        );
        check_count("at", self.at.len().max(self.quantiles.len()), 0, MAX_POINTS)?;
        check_probabilities("quantiles", &self.quantiles)
    }
}

/// Each value of a list must lie strictly between 0 and 1.
pub(super) fn check_probabilities(flag: &str, values: &[f64]) -> Result<()> {
    for &value in values {
        check_probability(flag, value)?;
    }
    Ok(())
}
