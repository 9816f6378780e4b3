//! Backtests of default probabilities: did a grade's forecast hold, given that defaults are correlated?
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, Universität Siegen.

mod correlation;
mod counts;
mod distribution;
mod law;
mod loss;
mod mixture;
mod model;
mod multi_period;
mod portfolio;
mod power;
mod ranking;
mod simulation;
mod test;
mod zones;

pub use correlation::{Correlation, CorrelationOptions};
pub use counts::{Count, Counts, Forecast, GradeOptions};
pub use distribution::{Distribution, Portrait, distribution, portrait};
pub use loss::{Loan, Loss, LossOptions, loss};
pub use model::{Backtest, BacktestOptions, Case, Model, ModelOptions, Row, Sided};
pub use multi_period::{GradeVerdict, MultiPeriod, multi_period};
pub use portfolio::{MaxTest, PeriodVerdict, Portfolio, PortfolioOptions, Statistic, portfolio};
pub use power::{Power, PowerPoint, power};
pub use ranking::Auc;
pub use simulation::{
    DefaultsOptions, GradeSample, SimulatedDefaults, SizeRow, SizeStudy, SizeStudyOptions,
    simulate_defaults, study_size,
};
pub use test::{Test, test};
pub use zones::{Driver, Zone, Zones, zone_limits, zones};
