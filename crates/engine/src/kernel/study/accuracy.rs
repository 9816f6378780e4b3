//! How near one curve comes to the truth, and how that travels through a runner.

use crate::kernel::{Fit, Point};
use crate::numerics::linspace;
use crate::numerics::sample::mean;
use crate::runner::collected;

/// One every 0.05 years.
const POINTS: usize = 81;

/// The times at which errors are taken. They keep half a year away from the ends of the range.
pub(super) fn error_times() -> Vec<f64> {
    linspace(0.5, 4.5, POINTS)
}

/// The errors of one curve at the [`error_times`], or their means over replications. `None` stands
/// for a value that no replication has.
#[derive(Debug)]
pub(super) struct Accuracy {
    pub mean_squared_error: Option<f64>,
    pub max_error: Option<f64>,
    /// The share of the times at which the band holds the truth.
    pub coverage: Option<f64>,
    pub bandwidth: Option<f64>,
    pub estimates: [Option<f64>; POINTS],
}

impl Accuracy {
    /// The numbers that one takes in a replication's output: four summaries, and the estimates.
    const LENGTH: usize = 4 + POINTS;

    /// Of a sample that gives no curve.
    pub const MISSING: Self = Self {
        mean_squared_error: None,
        max_error: None,
        coverage: None,
        bandwidth: None,
        estimates: [None; POINTS],
    };

    /// `fit` is at the [`error_times`]. Where it has no estimate, that counts as 0.
    pub fn of(fit: &Fit, truth: impl Fn(f64) -> f64) -> Self {
        let mut squared_errors = 0.0;
        let mut max_error: f64 = 0.0;
        let mut covered = 0;
        let mut estimates = [None; POINTS];
        for (position, point) in fit.curve.iter().enumerate() {
            let true_rate = truth(point.time);
            let estimate = point.estimate.unwrap_or(0.0);
            let error = (estimate - true_rate).abs();
            squared_errors += error * error;
            max_error = max_error.max(error);
            if band_holds(point, true_rate) {
                covered += 1;
            }
            estimates[position] = Some(estimate);
        }
        Self {
            mean_squared_error: Some(squared_errors / POINTS as f64),
            max_error: Some(max_error),
            coverage: Some(f64::from(covered) / POINTS as f64),
            bandwidth: fit.bandwidth,
            estimates,
        }
    }

    /// Appends the values to a replication's output, in which NaN stands for `None`.
    pub fn append_to(&self, output: &mut Vec<f64>) {
        let summaries = [
            self.mean_squared_error,
            self.max_error,
            self.coverage,
            self.bandwidth,
        ];
        for value in summaries.iter().chain(&self.estimates) {
            output.push(value.unwrap_or(f64::NAN));
        }
    }

    /// How many outputs have [`Self::MISSING`] in this position.
    pub fn missing_in(outputs: &[Vec<f64>], position: usize) -> usize {
        let errors = outputs
            .iter()
            .filter_map(|output| output.get(position * Self::LENGTH));
        errors.filter(|error| error.is_nan()).count()
    }

    /// The mean over all outputs of the accuracy that was appended in this position.
    pub fn mean_from(outputs: &[Vec<f64>], position: usize) -> Self {
        let start = position * Self::LENGTH;
        let means: [Option<f64>; Self::LENGTH] =
            std::array::from_fn(|entry| mean(&collected(outputs, start + entry)));
        let [
            mean_squared_error,
            max_error,
            coverage,
            bandwidth,
            estimates @ ..,
        ] = means;
        Self {
            mean_squared_error,
            max_error,
            coverage,
            bandwidth,
            estimates,
        }
    }
}

/// A band without an upper limit, as around an estimate of 0, holds nothing.
fn band_holds(point: &Point, rate: f64) -> bool {
    match (point.lower, point.upper) {
        (Some(lower), Some(upper)) => (lower..=upper).contains(&rate),
        _ => false,
    }
}
