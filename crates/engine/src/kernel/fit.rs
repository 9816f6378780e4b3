//! A smoothed curve with its bands.

use serde::Serialize;

use super::Smoothing;
use super::bandwidth::Choice;
use super::cross_validation::CvScore;
use super::jumps::Jumps;
use super::smoother::{Widths, smooth};
use crate::numerics::normal;

pub(super) const NO_EVENTS: &str = "There are no events in the range, so the curve is 0.";

/// A smoothed curve, and the bandwidth with which it was made.
///
/// For the [`density`](super::density()) of a plain sample, read its unit in place of years.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The number of events in the range.
    pub events: usize,
    /// Those events per year at risk in the range. `None` for a density, and if nobody is at risk.
    pub constant_rate: Option<f64>,
    /// The bandwidth in years. `None` if it varies from event to event.
    pub bandwidth: Option<f64>,
    /// The narrowest and the widest bandwidth, in years.
    pub bandwidth_range: [f64; 2],
    /// The number of neighbours asked for. `None` unless nearest neighbours gave the bandwidth.
    pub neighbours: Option<usize>,
    /// What those neighbours collect: a number of events, or a sum of jumps, according to the
    /// [`Mass`](super::Mass). `None` unless nearest neighbours gave the bandwidth.
    pub mass: Option<f64>,
    /// The candidates, widest first. `None` unless cross-validation gave the bandwidth.
    pub cv: Option<Vec<CvScore>>,
    /// One point for each time asked for, in that order.
    pub curve: Vec<Point>,
    /// For pictures: up to 500 of the jumps, evenly picked and the last among them. Serde skips
    /// them.
    #[serde(skip)]
    pub steps: Vec<Step>,
}

/// A curve at one time, with its pointwise confidence band.
///
/// With the estimate `f` and the normal quantile `z` at `(1 + level) / 2`:
///
/// ```text
/// G = exp(z min(se / f, 1)),    lower = f / G,    upper = max(f G, f + z se)
/// ```
///
/// This is the usual band for `ln f`, kept from exploding where events are few. It allows neither
/// for the bias of smoothing nor for dependence between obligors.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// In years on the clock, or a value of a plain sample.
    pub time: f64,
    /// The rate or density, per year or per unit of a plain sample. `None` outside the range, and
    /// where nobody is at risk.
    pub estimate: Option<f64>,
    /// Its standard error, in the same unit. `None` without an estimate. With a variable bandwidth
    /// this includes a factor from 1.34 to 1.61, by kernel, because the widths are random too.
    pub se: Option<f64>,
    /// The band's lower limit, in the same unit. `None` without an estimate.
    pub lower: Option<f64>,
    /// The band's upper limit, in the same unit. `None` without an estimate, and where that is 0.
    pub upper: Option<f64>,
    /// The unsmoothed cumulative rate. `None` for a plain sample.
    #[serde(flatten)]
    pub cumulative: Option<Cumulative>,
    /// The unsmoothed survival. `None` unless the curve is of [`Durations`](super::Durations).
    #[serde(flatten)]
    pub survival: Option<Survival>,
}

/// The Nelson-Aalen estimate at a time `t`, from the jumps in `(A, t]`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Cumulative {
    /// The count `Y(t)`; at the range's start, the count just after it. `None` outside the range.
    pub at_risk: Option<u32>,
    /// `Σ d_j / Y(s_j)`, in events per obligor. `None` outside the range.
    pub cumulative: Option<f64>,
    /// Its standard error, `sqrt(Σ d_j / Y(s_j)²)`. `None` outside the range.
    pub cumulative_se: Option<f64>,
}

/// The Kaplan-Meier estimate at a time `t`, given survival to the range's start.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Survival {
    /// The fraction `S = Π (1 - d_j / Y(s_j))` up to `t`. `None` outside the range.
    pub survival: Option<f64>,
    /// Greenwood's standard error, `S sqrt(Σ d_j / (Y(s_j) (Y(s_j) - d_j)))`. `None` outside the
    /// range, and where `S` is 0.
    pub survival_se: Option<f64>,
}

/// The state just after one jump.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// In years on the clock, or a value of a plain sample.
    pub time: f64,
    /// The Nelson-Aalen estimate, in events per obligor. It is 0 for a plain sample.
    pub cumulative: f64,
    /// The Kaplan-Meier estimate, a fraction. It is 0 for a plain sample.
    pub survival: f64,
    /// This jump's bandwidth, in the unit of `time`.
    pub bandwidth: f64,
}

impl Point {
    fn without_estimate(time: f64) -> Self {
        Self {
            time,
            ..Self::default()
        }
    }

    /// `quantile` is the `z` of the band.
    fn with_band(time: f64, estimate: f64, se: f64, quantile: f64) -> Self {
        let mut point = Self {
            estimate: Some(estimate),
            se: Some(se),
            lower: Some(0.0),
            ..Self::without_estimate(time)
        };
        if estimate > 0.0 {
            let factor = (quantile * (se / estimate).min(1.0)).exp();
            point.lower = Some(estimate / factor);
            point.upper = Some((estimate * factor).max(estimate + quantile * se));
        }
        point
    }
}

impl Fit {
    /// Smooths jumps. What needs a risk set is left out, and so are the steps.
    ///
    /// `divisor` gives the number by which the sums at a time are divided, or `None` if there is to
    /// be no estimate at that time.
    pub(super) fn from_jumps(
        jumps: &Jumps,
        choice: Choice,
        smoothing: &Smoothing,
        times: &[f64],
        divisor: impl Fn(f64) -> Option<f64>,
    ) -> Self {
        let bandwidth = match choice.widths {
            Widths::Fixed(width) => Some(width),
            Widths::Variable(_) => None,
        };
        let neighbours = if choice.mass.is_some() {
            smoothing.neighbours
        } else {
            None
        };
        Self {
            events: jumps.events,
            constant_rate: None,
            bandwidth,
            bandwidth_range: choice.widths.extremes(),
            neighbours,
            mass: choice.mass,
            cv: choice.cv,
            curve: curve(jumps, &choice.widths, smoothing, times, divisor),
            steps: Vec::new(),
        }
    }
}

/// `estimate = max(0, Σ w k) / divisor` and `se = se_factor sqrt(Σ v k²) / divisor` at each time.
fn curve(
    jumps: &Jumps,
    widths: &Widths,
    smoothing: &Smoothing,
    times: &[f64],
    divisor: impl Fn(f64) -> Option<f64>,
) -> Vec<Point> {
    let quantile = normal::two_sided(smoothing.level);
    let se_factor = match widths {
        Widths::Fixed(_) => 1.0,
        Widths::Variable(_) => smoothing.kernel.variable_width_factor(),
    };
    let mut inner_times = times.to_vec();
    inner_times.retain(|&time| jumps.covers(time));
    let inner_sums = smooth(jumps, widths, smoothing, &inner_times);

    let mut curve: Vec<Point> = times.iter().copied().map(Point::without_estimate).collect();
    let inner_points = curve.iter_mut().filter(|point| jumps.covers(point.time));
    for (point, sums) in inner_points.zip(inner_sums) {
        let Some(divisor) = divisor(point.time) else {
            continue;
        };
        let estimate = sums.estimate.max(0.0) / divisor;
        // A series can round a variance of 0 to just below it.
        let se = se_factor * sums.variance.max(0.0).sqrt() / divisor;
        *point = Point::with_band(point.time, estimate, se, quantile);
    }
    curve
}
