//! The lessons' experiments. Each simulates data whose truth is known, and runs the real estimators on them.

mod backtest;
mod cds;
mod frailty;
mod kernel;
mod matrices;
mod regression;

pub use backtest::{Clustering, ClusteringOptions, Lights, LightsOptions, clustering, lights};
pub use cds::{Banks, BanksOptions, banks};
pub use frailty::{Cycle, CycleOptions, cycle};
pub use kernel::{
    AtRisk, AtRiskOptions, Edges, EdgesOptions, Lifetimes, Tradeoff, TradeoffOptions, at_risk,
    edges, tradeoff,
};
pub use matrices::{RareDefaults, RareDefaultsOptions, rare_defaults};
pub use regression::{HiddenError, HiddenErrorOptions, hidden_error};

use crate::Result;
use crate::error::require_flag;

/// Points of x and y.
pub type Curve = Vec<(f64, f64)>;

fn check_within(flag: &str, value: f64, least: f64, most: f64) -> Result<()> {
    require_flag!(
        (least..=most).contains(&value),
        "--{flag} must be from {least} to {most} in this lesson, not {value}"
    );
    Ok(())
}
