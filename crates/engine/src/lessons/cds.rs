//! How correlated are banks?

use serde::Serialize;

use super::check_within;
use crate::Result;
use crate::cds::{
    self, DescribeOptions, Description, Effects, FitOptions, Panel, PanelOptions, Simulated,
    SimulationOptions, Specification, Terms,
};

crate::options! {
    pub struct BanksOptions {
        /// The true correlation of the daily shocks
        correlation: f64 = 0.2,
        /// Basis points by which a crisis lifts the level that all spreads drift to
        crisis: f64 = 150.0,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// Five answers to one question.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Banks {
    pub levels: Option<f64>,
    pub changes: Option<f64>,
    /// Time effects and the lag, which is the true model.
    pub dynamic: Option<f64>,
    /// Time effects without the lag.
    pub without_lag: Option<f64>,
    /// Name effects and the lag.
    pub without_time: Option<f64>,
    #[serde(skip)]
    pub description: Description,
    #[serde(skip)]
    pub sample: Simulated,
}

pub fn banks(options: &BanksOptions) -> Result<Banks> {
    const ETA: f64 = 0.99;
    const START: f64 = 150.0;
    const VARIANCE: f64 = 9.0;
    check_within("correlation", options.correlation, 0.0, 0.95)?;
    check_within("crisis", options.crisis, 0.0, 1000.0)?;
    let mut sample = cds::simulate(&SimulationOptions {
        n_names: 7,
        n_dates: 250,
        mu: (1.0 - ETA) * (START + options.crisis),
        eta: ETA,
        var_time: VARIANCE * options.correlation,
        var_error: VARIANCE * (1.0 - options.correlation),
        initial: Some(START),
        seed: options.seed,
        ..SimulationOptions::default()
    })?;
    // The index plays no part here.
    sample.series.pop();
    let panel = Panel::new(&sample.quotes()?, &PanelOptions::default())?;
    let description = cds::describe(
        &panel,
        &DescribeOptions {
            window: sample.n_dates,
            ..DescribeOptions::default()
        },
    )?;
    let implied = |effects: Effects, terms: Terms| {
        Ok(cds::fit(
            &panel,
            &FitOptions {
                specification: Specification { terms, effects },
                ..FitOptions::default()
            },
        )?
        .correlation
        .cross_name[0])
    };
    Ok(Banks {
        levels: description.level_correlation.mean,
        changes: description.change_correlation.mean,
        dynamic: implied(Effects::Time, Terms::Lag)?,
        without_lag: implied(Effects::Time, Terms::None)?,
        without_time: implied(Effects::Name, Terms::Lag)?,
        description,
        sample,
    })
}
