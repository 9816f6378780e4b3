//! What the bandwidth trades: a narrow kernel follows the noise, and a wide one flattens a peak.

use serde::Serialize;

use super::lifetimes::{
    Lifetimes, POINTS, Population, RANGE, curve_of, fit_hazard, fixed_bandwidth, times,
};
use super::{Curve, check_within};
use crate::Result;
use crate::kernel::{Durations, Fit, Kernel, smoothed_truth};
use crate::numerics::linspace;

/// The narrowest bandwidth that is tried, in years. Its error is nearly all noise.
const NARROWEST: f64 = 0.05;
/// The widest, whose error is nearly all bias.
const WIDEST: f64 = 3.0;
/// So many are tried, with equal ratios. Each takes a fit while a slider moves.
const TRIALS: usize = 13;

crate::options! {
    /// The options of [`tradeoff()`].
    pub struct TradeoffOptions {
        /// Half-width of the Epanechnikov kernel; the others are scaled to the same spread
        bandwidth: f64 = 0.4,
        /// Shape of the weights
        kernel: Kernel = Kernel::Epanechnikov,
        /// Number of obligors
        obligors: usize = 1000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The errors of an estimated hazard. Each is per year, as the root of a mean square over time.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The distance of the smoothed truth from the truth.
    pub bias: f64,
    /// The standard error.
    pub noise: f64,
    /// The distance of this sample's curve from the truth.
    pub error: f64,
    /// Of the bandwidths tried, the one with the least `√(bias² + noise²)`, in years. Like the
    /// option, it is the half-width of an Epanechnikov kernel that smooths as much.
    pub best_bandwidth: f64,
    /// Each bandwidth tried, with its bias and its noise.
    #[serde(skip)]
    pub by_bandwidth: Vec<[f64; 3]>,
    /// The true hazard.
    #[serde(skip)]
    pub true_curve: Curve,
    /// The estimate at the bandwidth of the options.
    #[serde(skip)]
    pub fit: Fit,
    /// The simulated data.
    #[serde(skip)]
    pub rows: Lifetimes,
}

/// The estimate at one bandwidth, with the two parts of its error.
struct Trial {
    bandwidth: f64,
    bias: f64,
    noise: f64,
    fit: Fit,
}

impl Trial {
    /// The `bandwidth` is that of an Epanechnikov kernel which smooths as much as this one.
    fn new(durations: &Durations, truth: &Curve, kernel: Kernel, bandwidth: f64) -> Result<Self> {
        let width = bandwidth * Kernel::Epanechnikov.spread() / kernel.spread();
        let smoothing = fixed_bandwidth(width).kernel(kernel);
        let mean_estimates = smoothed_truth(true_hazard, RANGE, &smoothing, width, &times());
        let fit = fit_hazard(durations, smoothing)?;
        Ok(Self {
            bandwidth,
            bias: distance(mean_estimates.into_iter(), truth),
            noise: root_mean_square(fit.curve.iter().filter_map(|point| point.se)),
            fit,
        })
    }

    fn expected_error(&self) -> f64 {
        self.bias.hypot(self.noise)
    }
}

/// Draws lifetimes whose hazard has a peak, and splits the estimate's error into bias and noise.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range.
pub fn tradeoff(options: &TradeoffOptions) -> Result<Tradeoff> {
    check_within("bandwidth", options.bandwidth, 0.02, 6.0)?;
    let population = Population {
        hazard: true_hazard,
        withdrawal_rate: 0.0,
        latest_entry: 0.0,
    };
    let rows = population.draw(options.obligors, options.seed)?;
    let durations = Durations::new(rows.iter().copied())?;
    let true_curve = curve_of(true_hazard);

    let try_bandwidth = |bandwidth| Trial::new(&durations, &true_curve, options.kernel, bandwidth);
    let mut trials = Vec::new();
    for logarithm in linspace(NARROWEST.ln(), WIDEST.ln(), TRIALS) {
        trials.push(try_bandwidth(logarithm.exp())?);
    }
    let best = trials
        .iter()
        .min_by(|a, b| a.expected_error().total_cmp(&b.expected_error()));
    let chosen = try_bandwidth(options.bandwidth)?;
    let estimates = chosen
        .fit
        .curve
        .iter()
        .map(|point| point.estimate.unwrap_or(0.0));
    Ok(Tradeoff {
        bias: chosen.bias,
        noise: chosen.noise,
        error: distance(estimates, &true_curve),
        best_bandwidth: best.map_or(0.0, |trial| trial.bandwidth),
        by_bandwidth: trials
            .iter()
            .map(|trial| [trial.bandwidth, trial.bias, trial.noise])
            .collect(),
        true_curve,
        fit: chosen.fit,
        rows,
    })
}

/// 6 % a year, with a peak of 30 % at the age of 2.5 years.
fn true_hazard(age: f64) -> f64 {
    0.06 + 0.24 * libm::exp(-2.0 * (age - 2.5).powi(2))
}

fn distance(values: impl Iterator<Item = f64>, truth: &Curve) -> f64 {
    root_mean_square(
        values
            .zip(truth)
            .map(|(value, (_, true_value))| value - true_value),
    )
}

/// Over all points of a curve. One that has no value counts as 0.
fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    let sum_of_squares: f64 = values.map(|value| value * value).sum();
    (sum_of_squares / POINTS as f64).sqrt()
}
