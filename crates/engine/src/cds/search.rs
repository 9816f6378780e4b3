//! The global maximum of the likelihood.
//!
//! The coefficient of the lag and the errors' autocorrelation can swap roles, so there are often two maxima.

use super::Method;
use super::likelihood::{Likelihood, Ratios, whitened_ones};
use crate::numerics::optimise::maximise;

pub(super) const PHI_LIMIT: f64 = 0.99999;

/// For each effect asinh of its standard deviation over that of its group's mean error, and atanh(phi). So a variance
/// of 0 is an inner point, and a step of 1 is large whatever the data.
type Position = [f64; 3];

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    position: Position,
    pub ratios: Ratios,
    pub loglik: f64,
    pub converged: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Peaks {
    pub best: Peak,
    pub second: Option<Peak>,
    /// The best at each phi of the grid.
    pub profile: Vec<Peak>,
}

pub(super) struct Search<'a> {
    pub likelihood: &'a Likelihood<'a>,
    pub method: Method,
}

fn higher(a: Peak, b: Peak) -> Peak {
    if b.loglik > a.loglik { b } else { a }
}

impl Search<'_> {
    fn ratios(&self, [name, time, phi]: Position) -> Ratios {
        let (design, phi) = (self.likelihood.design, phi.tanh());
        Ratios {
            name: name.sinh().powi(2) / whitened_ones(design.days, phi),
            time: time.sinh().powi(2) / design.names as f64,
            phi,
        }
    }

    fn climb(&self, start: Position, free: [bool; 3], tolerance: f64) -> Peak {
        let axes: Vec<usize> = (0..3).filter(|&axis| free[axis]).collect();
        let place = |point: &[f64]| {
            let mut position = start;
            axes.iter()
                .zip(point)
                .for_each(|(&axis, &value)| position[axis] = value);
            position
        };
        let bounds: Vec<[f64; 2]> = axes
            .iter()
            .map(|&axis| [25.0, 25.0, PHI_LIMIT.atanh()][axis])
            .map(|most| [-most, most])
            .collect();
        let mut loglik = |point: &[f64]| {
            self.likelihood
                .evaluate(self.ratios(place(point)), self.method)
                .loglik()
        };
        let found = maximise(
            &mut loglik,
            &axes.iter().map(|&axis| start[axis]).collect::<Vec<_>>(),
            &bounds,
            tolerance,
        );
        let position = place(&found.point);
        Peak {
            position,
            ratios: self.ratios(position),
            loglik: found.value,
            converged: found.converged,
        }
    }

    /// Name effects can also trade against the lag, so they are tried small, medium and large.
    fn best_at(&self, warped_phi: f64) -> Peak {
        let [has_names, has_days] = self.likelihood.design.specification.random();
        let climb = |size: f64| {
            let start = [
                f64::from(has_names) * size,
                f64::from(has_days) * if has_names { 1.0 } else { size },
                warped_phi,
            ];
            self.climb(start, [has_names, has_days, false], 1e-6)
        };
        [2.0, 5.0].into_iter().map(climb).fold(climb(0.4), higher)
    }

    /// A variance is exactly 0 if the fit without it is as good.
    fn refine(&self, start: Peak, ar1: bool) -> Peak {
        let [has_names, has_days] = self.likelihood.design.specification.random();
        let mut free = [has_names, has_days, ar1];
        // At 0 a variance has no slope, and so could not grow again as phi moves.
        let nudged = [0, 1, 2].map(|axis| {
            if axis < 2 && free[axis] {
                start.position[axis].abs().max(0.05)
            } else {
                start.position[axis]
            }
        });
        let mut peak = self.climb(nudged, free, 1e-10);
        for axis in 0..2 {
            let (mut position, mut held) = (peak.position, free);
            (position[axis], held[axis]) = (0.0, false);
            if let Some(without) = free[axis]
                .then(|| self.climb(position, held, 1e-10))
                .filter(|own| own.loglik >= peak.loglik - 1e-7)
            {
                (peak, free) = (without, held);
            }
        }
        peak
    }

    pub fn run(&self, ar1: bool) -> Peaks {
        if !ar1 {
            return Peaks {
                best: self.refine(self.best_at(0.0), false),
                second: None,
                profile: Vec::new(),
            };
        }
        let profile: Vec<Peak> = (-12..=20)
            .map(|step| self.best_at(f64::from(step) / 4.0))
            .collect();
        let is_top = |&step: &usize| {
            profile[step.saturating_sub(1)..profile.len().min(step + 2)]
                .iter()
                .all(|near| near.loglik <= profile[step].loglik)
        };
        let peaks: Vec<Peak> = (0..profile.len())
            .filter(is_top)
            .map(|step| self.refine(profile[step], true))
            .collect();
        let best = peaks.iter().copied().reduce(higher).unwrap_or(profile[0]);
        let second = peaks
            .into_iter()
            .filter(|peak| (peak.position[2] - best.position[2]).abs() > 0.1)
            .reduce(higher);
        Peaks {
            best,
            second,
            profile,
        }
    }
}
