//! What happens at the edges: at the start half the kernel is empty, and at the end few are left.

use serde::Serialize;

use super::Curve;
use super::lifetimes::{Lifetimes, POINTS, Population, curve_of, fit_hazard, fixed_bandwidth};
use crate::Result;
use crate::kernel::{Boundary, Durations, Fit, Smoothing};

/// The fixed bandwidth, in years.
const BANDWIDTH: f64 = 0.5;
/// Per year. It is high, so that the data thin out.
const WITHDRAWAL_RATE: f64 = 0.4;
/// So many points of a curve lie in its last year.
const LAST_YEAR_POINTS: usize = 20;

crate::options! {
    /// The options of [`edges()`].
    pub struct EdgesOptions {
        /// Correction of the curve with a fixed bandwidth
        boundary: Boundary = Boundary::None,
        /// Events that the variable bandwidth reaches
        neighbours: usize = 70,
        /// Number of obligors
        obligors: usize = 2000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// Two estimates of one hazard. The pairs are for the fixed bandwidth and for nearest neighbours.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Edges {
    /// The estimate at time 0 with the fixed bandwidth, as a fraction of the truth.
    pub share_at_start: f64,
    /// The mean standard error of the hazard in the last year, per year.
    pub late_noise: [f64; 2],
    /// The true hazard.
    #[serde(skip)]
    pub true_curve: Curve,
    /// The estimates.
    #[serde(skip)]
    pub fits: [Fit; 2],
    /// The simulated data.
    #[serde(skip)]
    pub rows: Lifetimes,
}

/// Draws lifetimes whose hazard falls, and estimates it with a fixed and a variable bandwidth.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range, and what
/// [`hazard`](crate::kernel::hazard()) refuses.
pub fn edges(options: &EdgesOptions) -> Result<Edges> {
    let population = Population {
        hazard: true_hazard,
        withdrawal_rate: WITHDRAWAL_RATE,
        latest_entry: 0.0,
    };
    let rows = population.draw(options.obligors, options.seed)?;
    let durations = Durations::new(rows.iter().copied())?;
    let fixed = fit_hazard(
        &durations,
        fixed_bandwidth(BANDWIDTH).boundary(options.boundary),
    )?;
    let variable = fit_hazard(
        &durations,
        Smoothing::default().neighbours(options.neighbours),
    )?;
    Ok(Edges {
        share_at_start: fixed.curve[0].estimate.unwrap_or(0.0) / true_hazard(0.0),
        late_noise: [late_noise(&fixed), late_noise(&variable)],
        true_curve: curve_of(true_hazard),
        fits: [fixed, variable],
        rows,
    })
}

/// Falls from 60 % a year towards 15 %.
fn true_hazard(age: f64) -> f64 {
    0.15 + 0.45 * libm::exp(-age / 1.5)
}

/// The mean standard error in the last year. A point that has none counts as 0.
fn late_noise(fit: &Fit) -> f64 {
    let last_year = &fit.curve[POINTS - LAST_YEAR_POINTS..];
    let sum: f64 = last_year.iter().filter_map(|point| point.se).sum();
    sum / LAST_YEAR_POINTS as f64
}
