//! A smoothed curve with its bands.

use serde::Serialize;

use super::Smoothing;
use super::bandwidth::{Choice, choose};
use super::cross_validation::{CvScore, best};
use super::jumps::Jumps;
use super::process::{Cut, Weighting};
use super::smoother::{Sums, Widths, smooth};
use crate::numerics::normal;

pub(super) const NO_EVENTS: &str = "There are no events in the range, so the curve is 0.";

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    pub events: usize,
    /// Events over years at risk, within the range.
    pub constant_rate: Option<f64>,
    /// `None` if it varies.
    pub bandwidth: Option<f64>,
    pub bandwidth_range: [f64; 2],
    pub neighbours: Option<usize>,
    pub mass: Option<f64>,
    pub cv: Option<Vec<CvScore>>,
    pub curve: Vec<Point>,
    /// Up to 500 of the jumps, for pictures.
    #[serde(skip)]
    pub steps: Vec<Step>,
}

/// Outside the range only `time` has a value. Where nobody is at risk there is no estimate.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Point {
    pub time: f64,
    pub estimate: Option<f64>,
    pub se: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    #[serde(flatten)]
    pub cumulative: Option<Cumulative>,
    /// Only a hazard has this.
    #[serde(flatten)]
    pub survival: Option<Survival>,
}

/// The Nelson-Aalen estimate.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Cumulative {
    pub at_risk: Option<u32>,
    pub cumulative: Option<f64>,
    pub cumulative_se: Option<f64>,
}

/// The Kaplan-Meier estimate, given survival to the range's start.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Survival {
    pub survival: Option<f64>,
    pub survival_se: Option<f64>,
}

/// The state just after one jump.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Step {
    pub time: f64,
    pub cumulative: f64,
    pub survival: f64,
    pub bandwidth: f64,
}

/// What the automatic choices would give.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BandwidthGuide {
    pub rule: f64,
    pub cv: f64,
    pub scores: Vec<CvScore>,
}

impl BandwidthGuide {
    pub(super) fn new(jumps: &Jumps, smoothing: &Smoothing) -> Option<Self> {
        (jumps.len() >= 2).then(|| {
            let scores = jumps.scores(smoothing.kernel, smoothing.boundary_rule());
            Self {
                rule: jumps.rule(smoothing.kernel),
                cv: scores[best(&scores)].bandwidth,
                scores,
            }
        })
    }
}

impl Point {
    fn set_estimate(&mut self, estimate: f64, se: f64, z: f64) {
        (self.estimate, self.se, self.lower) = (Some(estimate), Some(se), Some(0.0));
        if estimate > 0.0 {
            let factor = (z * (se / estimate).min(1.0)).exp();
            self.lower = Some(estimate / factor);
            self.upper = Some((estimate * factor).max(estimate + z * se));
        }
    }
}

/// `divisor` scales the estimate at a time, or says that there is none.
pub(super) fn fit_jumps(
    jumps: &Jumps,
    choice: Choice,
    smoothing: &Smoothing,
    times: &[f64],
    divisor: impl Fn(f64) -> Option<f64>,
) -> Fit {
    let inside = |time: &f64| (jumps.range[0]..=jumps.range[1]).contains(time);
    let inner: Vec<f64> = times.iter().copied().filter(inside).collect();
    let mut sums = smooth(
        jumps,
        &choice.widths,
        smoothing.kernel,
        smoothing.boundary_rule(),
        &inner,
    )
    .into_iter();
    let (bandwidth, inflation) = match choice.widths {
        Widths::Fixed(width) => (Some(width), 1.0),
        Widths::Variable(_) => (None, smoothing.kernel.variable_width_factor()),
    };
    let z = normal::two_sided(smoothing.level);
    let point = |&time: &f64| {
        let mut point = Point {
            time,
            ..Point::default()
        };
        if inside(&time)
            && let (Some(Sums { estimate, variance }), Some(divisor)) = (sums.next(), divisor(time))
        {
            point.set_estimate(
                estimate.max(0.0) / divisor,
                inflation * variance.max(0.0).sqrt() / divisor,
                z,
            );
        }
        point
    };
    Fit {
        events: jumps.events,
        constant_rate: None,
        bandwidth,
        bandwidth_range: choice.widths.extremes(),
        neighbours: choice.mass.and(smoothing.neighbours),
        mass: choice.mass,
        cv: choice.cv,
        curve: times.iter().map(point).collect(),
        steps: Vec::new(),
    }
}

impl Cut {
    pub fn contains(&self, time: f64) -> bool {
        (self.jumps.range[0]..=self.jumps.range[1]).contains(&time)
    }

    pub fn fit(&self, smoothing: &Smoothing, times: &[f64], warnings: &mut Vec<String>) -> Fit {
        let choice = choose(&self.jumps, smoothing, warnings);
        warnings.extend((self.jumps.events == 0).then(|| NO_EVENTS.to_owned()));
        self.fit_with(choice, smoothing, times)
    }

    pub fn fit_with(&self, choice: Choice, smoothing: &Smoothing, times: &[f64]) -> Fit {
        let steps = self.steps(|jump| choice.widths.of(jump));
        let divisor = |time| match self.at_risk(time) {
            0 => None,
            at_risk => Some(if self.weighting == Weighting::Events {
                at_risk.into()
            } else {
                1.0
            }),
        };
        let mut fit = fit_jumps(&self.jumps, choice, smoothing, times, divisor);
        for point in &mut fit.curve {
            point.cumulative = Some(if self.contains(point.time) {
                self.cumulative(point.time)
            } else {
                Cumulative::default()
            });
        }
        Fit {
            steps,
            constant_rate: (self.exposure > 0.0).then(|| fit.events as f64 / self.exposure),
            ..fit
        }
    }
}
