//! Backtests of default probabilities: did a grade's forecast hold, given that defaults are
//! correlated?
//!
//! The data are [`Counts`]: the obligors, the defaults and the forecast PD of each grade in each
//! period.
//!
//! | Function | Question |
//! |---|---|
//! | [`test()`] | Do the defaults contradict the PD? |
//! | [`zones()`] | Is the light green, yellow or red? |
//! | [`power()`] | What would the test and the lights say if the true PD were another? |
//! | [`distribution()`] | How is the default rate distributed? |
//! | [`portfolio()`] | Do the PDs of all grades hold together, and do they rank well? |
//! | [`multi_period()`] | Does a grade's PD hold over all periods together? |
//! | [`loss()`] | How is the loss on a list of loans distributed? |
//! | [`simulate_defaults`] | What do counts from these models look like? |
//! | [`study_size`] | How often does the asymptotic test reject a true PD? |
//!
//! # Symbols
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `π` | The forecast probability of default (PD) within one period |
//! | `n` | The number of obligors |
//! | `D`, `d` | The number of defaults, as a random variable and as observed |
//! | `x = d/n` | The default rate |
//! | `ρ` | The asset correlation: see [`CorrelationOptions`] |
//! | `Φ`, `Φ⁻¹`, `φ` | The standard normal distribution function, its inverse and its density |
//!
//! All probabilities and rates are fractions, never percent.
//!
//! # Models
//!
//! In the one-factor model all obligors share a standard normal factor `Z`. Given `Z`, they default
//! independently with the probability `g(Z)`. With infinitely many obligors that is also the
//! default rate, whose distribution function is `Φ(T(x))` and whose quantile at `u` is `κ(u)`:
//!
//! ```text
//! g(z) = Φ((Φ⁻¹(π) + √ρ z) / √(1 - ρ))
//! T(x) = (√(1 - ρ) Φ⁻¹(x) - Φ⁻¹(π)) / √ρ      the inverse of g    (3.10)
//! κ(u) = g(Φ⁻¹(u))                                                (3.17)
//! ```
//!
//! A high `Z` is a bad year here; in the thesis `Z` has the opposite sign. [`Model`] chooses among
//! this limit and three *count models*, which give the law of `D` for the actual `n`.
//!
//! # Source
//!
//! "The thesis" is Cormann (2005), *Backtesting von Kreditrisikomodellen*, Universität Siegen. The
//! numbers of chapters, sections and equations in this module refer to it.

mod binomial;
mod calibration;
mod carried;
mod case;
mod cohorts;
mod correlation;
mod counts;
mod distribution;
mod law;
mod lights;
mod loss;
mod master_scale;
mod mixture;
mod multi_period;
mod one_factor;
mod options;
mod panjer;
mod portfolio;
mod portrait;
mod power;
mod ranking;
mod rows;
mod simulation;
mod simultaneous;
mod size_study;
mod statistic;
mod test;
mod zones;

pub use case::Case;
pub use correlation::{Correlation, CorrelationOptions};
pub use counts::{Count, Counts, GradeOptions};
pub use distribution::{Distribution, distribution, distribution_with};
pub use lights::lights;
pub use loss::{Loan, Loss, LossOptions, loss};
pub use master_scale::Forecast;
pub use multi_period::{GradeVerdict, MultiPeriod, multi_period};
pub use options::{BacktestOptions, Model, ModelOptions, Sided};
pub use portfolio::{PeriodVerdict, Portfolio, PortfolioOptions, portfolio};
pub use portrait::{Portrait, portrait};
pub use power::{Power, PowerPoint, power, power_with};
pub use ranking::Auc;
pub use rows::{Backtest, Row};
pub use simulation::{DefaultsOptions, GradeSample, SimulatedDefaults, simulate_defaults};
pub use simultaneous::MaxTest;
pub use size_study::{SizeRow, SizeStudy, SizeStudyOptions, study_size};
pub use statistic::Statistic;
pub use test::{Test, test, test_with};
pub use zones::{Driver, Zone, Zones, zone_limits, zones};

/// Keeps rounding from pushing a quotient or product across the whole number that it should equal.
const ROUNDING_SLACK: f64 = 1e-9;
