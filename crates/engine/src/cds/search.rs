//! The search for the global maximum of the [likelihood](super::likelihood).
//!
//! The coefficient of the lag and the errors' autocorrelation can swap roles, so there are often
//! two maxima. The search first profiles the likelihood on a grid of `phi`, and then frees all
//! parameters and climbs from each local maximum on the grid.
//!
//! It moves in these coordinates, with `d`, `kappa` and `u` as the likelihood defines them:
//!
//! ```text
//! name = asinh sqrt(d u'u)        time = asinh sqrt(kappa N)        atanh_phi = atanh(phi)
//! ```
//!
//! Each root is an effect's standard deviation over that of its group's mean error. So a variance
//! of 0 is an inner point, and a step of 1 is large whatever the data.

use std::ops::RangeInclusive;

use super::Method;
use super::likelihood::{Likelihood, Ratios, whitened_ones_squared};
use crate::numerics::optimise::maximise;

/// The largest `|phi|` that is tried. At 1 the errors would have no stationary variance.
pub(super) const PHI_LIMIT: f64 = 0.99999;
/// The largest coordinate of a variance, at which the errors are lost in the effect's rounding.
const VARIANCE_LIMIT: f64 = 25.0;

/// The profile's grid in steps of [`GRID_STEP`]. It takes `phi` from -0.995 to 0.9999.
const GRID: RangeInclusive<i32> = -12..=20;
const GRID_STEP: f64 = 0.25;
/// Peaks whose `atanh(phi)` differ by no more than this are the same maximum.
const SAME_PEAK: f64 = 0.1;

/// Name effects can also trade against the lag, so a variance starts small, medium and large.
const SMALL_START: f64 = 0.4;
const LARGER_STARTS: [f64; 2] = [2.0, 5.0];
/// Where the time effects start while the name effects are tried in those sizes.
const NEUTRAL_START: f64 = 1.0;
/// At 0 a variance has no slope and could never grow, so a refinement starts at least here.
const LEAST_START: f64 = 0.05;

/// In log-likelihood. The profile need only show where the peaks are.
const PROFILE_TOLERANCE: f64 = 1e-6;
/// In log-likelihood, well below [`NEGLIGIBLE_GAIN`].
const PEAK_TOLERANCE: f64 = 1e-10;
/// A variance that gains no more log-likelihood than this is set to exactly 0.
const NEGLIGIBLE_GAIN: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Axis {
    Name,
    Time,
    Phi,
}

impl Axis {
    fn bounds(self) -> [f64; 2] {
        let limit = match self {
            Self::Name | Self::Time => VARIANCE_LIMIT,
            Self::Phi => PHI_LIMIT.atanh(),
        };
        [-limit, limit]
    }
}

/// A point in the coordinates of the search.
#[derive(Debug, Clone, Copy, Default)]
struct Position {
    name: f64,
    time: f64,
    atanh_phi: f64,
}

impl Position {
    fn get(self, axis: Axis) -> f64 {
        match axis {
            Axis::Name => self.name,
            Axis::Time => self.time,
            Axis::Phi => self.atanh_phi,
        }
    }

    fn with(mut self, axis: Axis, value: f64) -> Self {
        match axis {
            Axis::Name => self.name = value,
            Axis::Time => self.time = value,
            Axis::Phi => self.atanh_phi = value,
        }
        self
    }

    fn with_all(mut self, axes: &[Axis], values: &[f64]) -> Self {
        for (&axis, &value) in axes.iter().zip(values) {
            self = self.with(axis, value);
        }
        self
    }
}

/// Where a climb ended.
#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    position: Position,
    pub ratios: Ratios,
    pub loglik: f64,
    pub converged: bool,
}

impl Peak {
    /// On a tie, `self`.
    fn higher(self, other: Self) -> Self {
        if other.loglik > self.loglik {
            other
        } else {
            self
        }
    }
}

/// What a search found.
#[derive(Debug, Clone)]
pub(super) struct Peaks {
    pub best: Peak,
    /// The highest other local maximum, if there is one.
    pub second: Option<Peak>,
    /// The best at each `phi` of the grid. Empty if `phi` is held at 0.
    pub profile: Vec<Peak>,
}

pub(super) struct Search<'a> {
    pub likelihood: &'a Likelihood<'a>,
    pub method: Method,
}

impl Search<'_> {
    /// Maximises over the model's variances, and over `phi` if `ar1`.
    pub fn run(&self, ar1: bool) -> Peaks {
        if !ar1 {
            return Peaks {
                best: self.refine(self.best_at(0.0), false),
                second: None,
                profile: Vec::new(),
            };
        }
        let profile: Vec<Peak> = GRID
            .map(|step| self.best_at(f64::from(step) * GRID_STEP))
            .collect();
        let peaks: Vec<Peak> = (0..profile.len())
            .filter(|&step| is_local_maximum(&profile, step))
            .map(|step| self.refine(profile[step], true))
            .collect();
        let highest = peaks.iter().copied().reduce(Peak::higher);
        let best = highest.unwrap_or(profile[0]);
        let second = peaks
            .into_iter()
            .filter(|peak| (peak.position.atanh_phi - best.position.atanh_phi).abs() > SAME_PEAK)
            .reduce(Peak::higher);
        Peaks {
            best,
            second,
            profile,
        }
    }

    /// Maximises over the variances alone.
    fn best_at(&self, atanh_phi: f64) -> Peak {
        let axes = self.variance_axes();
        let origin = Position::default().with(Axis::Phi, atanh_phi);
        // The first of the model's variances takes the size, and a second one is neutral.
        let climb_from = |size: f64| {
            let start = origin.with_all(&axes, &[size, NEUTRAL_START]);
            self.climb(start, &axes, PROFILE_TOLERANCE)
        };
        let mut best = climb_from(SMALL_START);
        for size in LARGER_STARTS {
            best = best.higher(climb_from(size));
        }
        best
    }

    /// Climbs in all parameters, and then sets each variance to 0 that the fit can do without.
    fn refine(&self, rough: Peak, ar1: bool) -> Peak {
        let variance_axes = self.variance_axes();
        let mut start = rough.position;
        for &axis in &variance_axes {
            start = start.with(axis, start.get(axis).abs().max(LEAST_START));
        }
        let mut free = variance_axes.clone();
        if ar1 {
            free.push(Axis::Phi);
        }

        let mut peak = self.climb(start, &free, PEAK_TOLERANCE);
        for axis in variance_axes {
            let others: Vec<Axis> = free
                .iter()
                .copied()
                .filter(|&other| other != axis)
                .collect();
            let without = self.climb(peak.position.with(axis, 0.0), &others, PEAK_TOLERANCE);
            if without.loglik >= peak.loglik - NEGLIGIBLE_GAIN {
                peak = without;
                free = others;
            }
        }
        peak
    }

    /// Finds a local maximum along the `free` axes, and holds the others where they start.
    fn climb(&self, start: Position, free: &[Axis], tolerance: f64) -> Peak {
        let first_point: Vec<f64> = free.iter().map(|&axis| start.get(axis)).collect();
        let bounds: Vec<[f64; 2]> = free.iter().map(|axis| axis.bounds()).collect();
        let mut loglik = |point: &[f64]| {
            let ratios = self.ratios(start.with_all(free, point));
            self.likelihood.evaluate(ratios, self.method).loglik()
        };
        let found = maximise(&mut loglik, &first_point, &bounds, tolerance);
        let position = start.with_all(free, &found.point);
        Peak {
            position,
            ratios: self.ratios(position),
            loglik: found.value,
            converged: found.converged,
        }
    }

    /// `d = sinh²(name) / u'u` and `kappa = sinh²(time) / N`.
    fn ratios(&self, position: Position) -> Ratios {
        let design = self.likelihood.design;
        let phi = position.atanh_phi.tanh();
        Ratios {
            name: position.name.sinh().powi(2) / whitened_ones_squared(design.n_days, phi),
            time: position.time.sinh().powi(2) / design.n_names as f64,
            phi,
        }
    }

    /// The axes of the random effects that the model has.
    fn variance_axes(&self) -> Vec<Axis> {
        let specification = &self.likelihood.design.specification;
        let mut axes = Vec::new();
        if specification.has_random_names() {
            axes.push(Axis::Name);
        }
        if specification.has_random_days() {
            axes.push(Axis::Time);
        }
        axes
    }
}

fn is_local_maximum(profile: &[Peak], step: usize) -> bool {
    let neighbourhood = &profile[step.saturating_sub(1)..profile.len().min(step + 2)];
    neighbourhood
        .iter()
        .all(|neighbour| neighbour.loglik <= profile[step].loglik)
}
