//! The lessons' experiments.
//!
//! Each simulates data whose truth is known, and runs the real estimators on them. A result keeps
//! its data, so that the workbench can go on with them. Serde skips the data, and what only the
//! charts need. Probabilities are fractions.

mod at_risk;
mod backtest;
mod cds;
mod edges;
mod frailty;
mod lifetimes;
mod matrices;
mod regression;
mod tradeoff;

pub use at_risk::{AtRisk, AtRiskOptions, at_risk};
pub use backtest::{Clustering, ClusteringOptions, Lights, LightsOptions, clustering, lights};
pub use cds::{Banks, BanksOptions, banks};
pub use edges::{Edges, EdgesOptions, edges};
pub use frailty::{Cycle, CycleOptions, cycle};
pub use lifetimes::Lifetimes;
pub use matrices::{RareDefaults, RareDefaultsOptions, rare_defaults};
pub use regression::{HiddenError, HiddenErrorOptions, hidden_error};
pub use tradeoff::{Tradeoff, TradeoffOptions, tradeoff};

use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;

/// A true curve: the time in years, and the value there.
pub type Curve = Vec<(f64, f64)>;

/// A lesson takes only the values at which it still teaches something.
fn check_within(flag_name: &str, value: f64, least: f64, most: f64) -> Result<()> {
    require_flag!(
        (least..=most).contains(&value),
        "{} must be from {least} to {most} in this lesson, not {value}",
        flag(flag_name)
    );
    Ok(())
}
