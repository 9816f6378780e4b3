//! How correlated are banks?
//!
//! The spread of bank `i` on day `t` is `y_it = μ + η y_i,t-1 + λ_t + ε_it`, with a shock `λ` that
//! all banks share and a shock `ε` for each. The shocks' correlation is `var λ / (var λ + var ε)`.
//! A crisis raises the level `μ / (1 - η)` that the spreads drift to, and so gives them one trend.

use serde::Serialize;

use super::check_within;
use crate::Result;
use crate::cds::{
    self, DescribeOptions, Description, Effects, FitOptions, Panel, PanelOptions, Simulated,
    SimulationOptions, Specification, Terms,
};

const BANKS: usize = 7;
/// About a year of weekdays.
const DAYS: usize = 250;
/// `η`: the share of a spread that carries over to the next day.
const PERSISTENCE: f64 = 0.99;
/// Every bank's first spread, and its level without a crisis, in basis points.
const CALM_SPREAD: f64 = 150.0;
/// `var λ + var ε`, in basis points squared.
const SHOCK_VARIANCE: f64 = 9.0;

crate::options! {
    /// The options of [`banks`].
    pub struct BanksOptions {
        /// The true correlation of the daily shocks
        correlation: f64 = 0.2,
        /// Basis points by which a crisis lifts the level that all spreads drift to
        crisis: f64 = 150.0,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// Five estimates of the correlation of two banks. Each is `None` if the sample does not define it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Banks {
    /// The mean correlation of the spreads.
    pub levels: Option<f64>,
    /// The mean correlation of their daily changes.
    pub changes: Option<f64>,
    /// From a panel model with time effects and the lag, which is the true model.
    pub dynamic: Option<f64>,
    /// From one with time effects, but without the lag.
    pub without_lag: Option<f64>,
    /// From one with name effects and the lag.
    pub without_time: Option<f64>,
    /// The description of the spreads, for their chart.
    #[serde(skip)]
    pub description: Description,
    /// The simulated data.
    #[serde(skip)]
    pub sample: Simulated,
}

/// Draws a year of spreads with a known correlation, and estimates it in five ways.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range.
pub fn banks(options: &BanksOptions) -> Result<Banks> {
    check_within("correlation", options.correlation, 0.0, 0.95)?;
    check_within("crisis", options.crisis, 0.0, 1000.0)?;
    let sample = draw_spreads(options)?;
    let panel = Panel::new(&sample.quotes()?, &PanelOptions::default())?;
    let description = cds::describe(&panel, &DescribeOptions::default().window(sample.n_dates))?;
    Ok(Banks {
        levels: description.level_correlation.mean,
        changes: description.change_correlation.mean,
        dynamic: implied_correlation(&panel, Effects::Time, Terms::Lag)?,
        without_lag: implied_correlation(&panel, Effects::Time, Terms::None)?,
        without_time: implied_correlation(&panel, Effects::Name, Terms::Lag)?,
        description,
        sample,
    })
}

fn draw_spreads(options: &BanksOptions) -> Result<Simulated> {
    let simulation = SimulationOptions::default()
        .n_names(BANKS)
        .n_dates(DAYS)
        .mu((1.0 - PERSISTENCE) * (CALM_SPREAD + options.crisis))
        .eta(PERSISTENCE)
        .var_time(SHOCK_VARIANCE * options.correlation)
        .var_error(SHOCK_VARIANCE * (1.0 - options.correlation))
        .initial(CALM_SPREAD)
        .seed(options.seed);
    let mut sample = cds::simulate(&simulation)?;
    // The last series is the index, which plays no part here.
    sample.series.pop();
    Ok(sample)
}

/// The correlation of two banks on the same day, according to a fitted panel model.
fn implied_correlation(panel: &Panel, effects: Effects, terms: Terms) -> Result<Option<f64>> {
    let specification = Specification::default().effects(effects).terms(terms);
    let fit = cds::fit(panel, &FitOptions::default().specification(specification))?;
    let by_lag = fit.correlation.cross_name;
    Ok(by_lag[0])
}
