//! Reports of backtests: one module for each analysis, and here what they share.

mod cases;
mod distribution;
mod grid;
mod lights;
mod loss;
mod multi_period;
mod pictures;
mod portfolio;
mod power;
mod size_study;
mod slices;
mod test;

pub use distribution::distribution;
pub use lights::Lights;
pub use loss::loss;
pub use multi_period::multi_period;
pub use pictures::Focus;
pub use portfolio::portfolio;
pub use power::power;
pub(crate) use power::power_plot;
pub use size_study::size_study;
pub use test::test;

use notch::backtest::Portrait;

use crate::Cell;
use crate::chart::{Axis, Datum, Plot};

/// Whether a test exists and rejects at this size.
fn rejects(p_value: Option<f64>, alpha: f64) -> bool {
    p_value.is_some_and(|p_value| p_value <= alpha)
}

/// A p-value that stands out if its test rejects.
fn marked(p_value: Option<f64>, alpha: f64) -> Cell {
    Cell::p_value(p_value).strong_if(rejects(p_value, alpha))
}

/// Values at the positions of an axis of names.
pub(crate) fn by_position<T>(
    values: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (f64, T)> {
    (0..).map(f64::from).zip(values)
}

/// A datum with limits but no value, for an area or a box.
fn span(x: f64, lower: f64, upper: f64) -> Datum {
    Datum::new(x, None).with_limits(lower, upper)
}

/// The axes for the bins of a [`Portrait`].
pub(crate) fn portrait_plot() -> Plot {
    Plot::new(
        Axis::percent("Default rate"),
        Axis::percent("Probability of each bin").with_zero(),
    )
}

/// Pairs the middles of a portrait's bins with one of its lists of probabilities.
pub(crate) fn portrait_bins(
    portrait: &Portrait,
    probabilities: &[f64],
) -> impl Iterator<Item = (f64, f64)> {
    portrait
        .rates
        .iter()
        .copied()
        .zip(probabilities.iter().copied())
}
