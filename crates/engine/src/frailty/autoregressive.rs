//! The integral J over an autoregressive factor.

use std::f64::consts::TAU;

use super::likelihood::{Counts, linear_kernel};
use super::model::{Model, Point};

/// The mode of the integrand. It is kept, because the next point of a fit or a surface has its mode close by.
#[derive(Debug, Clone, Default)]
pub(super) struct Mode {
    pub states: Vec<f64>,
    /// The innovations' precisions, with a 0 after the last.
    precisions: Vec<f64>,
    /// The diagonal of H, and its pivots.
    diagonal: Vec<f64>,
    pivots: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
}

/// l(x), its slope, and minus its curvature.
#[inline]
fn kernel(model: Model, own: &Counts, x: f64) -> [f64; 3] {
    let Counts {
        up,
        down,
        expected: [a, b],
        ..
    } = *own;
    if model == Model::LogAr1 {
        let factor = x.exp();
        return [
            (up - down) * x - a * factor - b / factor,
            up - down - a * factor + b / factor,
            a * factor + b / factor,
        ];
    }
    let [rise, fall] = [(up, 1.0 + x), (down, 1.0 - x)]
        .map(|(count, factor)| if count > 0.0 { 1.0 / factor } else { 0.0 });
    [
        linear_kernel(own, x),
        up * rise - down * fall + b - a,
        up * rise * rise + down * fall * fall,
    ]
}

impl Mode {
    /// Laplace's J, in O(n) a Newton step. In `ar1` the first state is 0 and not random.
    pub fn laplace(&mut self, model: Model, all: &[Counts], point: &Point) -> Option<f64> {
        let (fixed, counts) = all.split_at(usize::from(model == Model::Ar1));
        let variance = |period: usize| match model {
            Model::Ar1 => point.dispersion * all[period].width,
            _ => {
                point.dispersion.powi(2)
                    * if period == 0 {
                        1.0
                    } else {
                        1.0 - point.rho * point.rho
                    }
            }
        };
        self.precisions.clear();
        self.precisions.extend(
            (0..counts.len())
                .map(|period| 1.0 / variance(period))
                .chain([0.0]),
        );
        [
            &mut self.states,
            &mut self.diagonal,
            &mut self.pivots,
            &mut self.step,
            &mut self.trial,
        ]
        .into_iter()
        .for_each(|own| own.resize(counts.len(), 0.0));
        // A start that suited another point may be hopeless here.
        let peak = self.climb(model, counts, point.rho).or_else(|| {
            self.states.fill(0.0);
            self.climb(model, counts, point.rho)
        })?;
        if model == Model::Ar1 && self.states.iter().any(|state| state.abs() >= 1.0) {
            return None;
        }
        let ratios =
            self.pivots
                .chunks(8)
                .zip(self.precisions.chunks(8))
                .map(|(pivots, precisions)| {
                    pivots
                        .iter()
                        .zip(precisions)
                        .map(|(a, b)| a / b)
                        .product::<f64>()
                        .ln()
                });
        Some(
            peak + fixed.iter().map(|own| linear_kernel(own, 0.0)).sum::<f64>()
                - ratios.sum::<f64>() / 2.0,
        )
    }

    /// F at the trial states. Leaves its gradient in `step` and the diagonal of H.
    fn evaluate(&mut self, model: Model, counts: &[Counts], rho: f64) -> f64 {
        let (mut value, mut before) = (0.0, 0.0);
        for (period, own) in counts.iter().enumerate() {
            let (x, [precision, next_precision]) = (
                self.trial[period],
                [self.precisions[period], self.precisions[period + 1]],
            );
            let [height, slope, curvature] = kernel(model, own, x);
            let (innovation, next) = (
                x - rho * before,
                self.trial
                    .get(period + 1)
                    .map_or(0.0, |after| after - rho * x),
            );
            value += height - precision * innovation * innovation / 2.0;
            self.step[period] = slope - precision * innovation + rho * next_precision * next;
            self.diagonal[period] = curvature + precision + rho * rho * next_precision;
            before = x;
        }
        value
    }

    /// Turns the gradient into Newton's step by one LDL' pass, and returns the step's size.
    fn solve(&mut self, rho: f64) -> f64 {
        let size = self.step.len();
        for period in 0..size {
            self.pivots[period] = self.diagonal[period];
            if period > 0 {
                let factor = rho * self.precisions[period] / self.pivots[period - 1];
                self.pivots[period] -= factor * rho * self.precisions[period];
                self.step[period] += factor * self.step[period - 1];
            }
        }
        let (mut after, mut largest) = (0.0, 0.0_f64);
        for period in (0..size).rev() {
            after = (self.step[period] + rho * self.precisions[period + 1] * after)
                / self.pivots[period];
            (self.step[period], largest) = (after, largest.max(after.abs()));
        }
        largest
    }

    fn climb(&mut self, model: Model, counts: &[Counts], rho: f64) -> Option<f64> {
        self.trial.copy_from_slice(&self.states);
        let mut value = f64::NEG_INFINITY;
        for _ in 0..500 {
            let next = self.evaluate(model, counts, rho);
            if !next.is_finite() || next < value - 1e-12 * value.abs() {
                if value == f64::NEG_INFINITY {
                    return None;
                }
                self.trial
                    .iter_mut()
                    .zip(&self.states)
                    .for_each(|(trial, state)| *trial = (*trial + state) / 2.0);
                continue;
            }
            value = next;
            self.states.copy_from_slice(&self.trial);
            // Finite differences of J need the mode far more exactly than J itself does.
            if self.solve(rho) < 1e-11 {
                return Some(value);
            }
            self.trial
                .iter_mut()
                .zip(&self.step)
                .for_each(|(trial, step)| *trial += step);
        }
        (self.solve(rho) < 1e-6).then_some(value)
    }

    /// The diagonal of H's inverse, at the last mode.
    pub fn variances(&self, rho: f64) -> Vec<f64> {
        let mut variances = vec![0.0; self.pivots.len() + 1];
        for (period, pivot) in self.pivots.iter().enumerate().rev() {
            variances[period] = 1.0 / pivot
                + (rho * self.precisions[period + 1] / pivot).powi(2) * variances[period + 1];
        }
        variances.pop();
        variances
    }

    /// The exact J of `log-ar1`: a forward filter on grids about the last mode, in logarithms.
    pub fn filter(&self, counts: &[Counts], rho: f64) -> Option<f64> {
        let mut previous = vec![(0.0, 0.0)];
        for (period, (own, variance)) in counts.iter().zip(self.variances(rho)).enumerate() {
            let (precision, step) = (
                self.precisions[period],
                (0.5 / self.diagonal[period].sqrt()).min(0.25),
            );
            let reach = Some((12.0 * variance.sqrt() / step).ceil())
                .filter(|&reach| reach <= 5000.0)? as i32;
            // A sigma near 10 with hardly any events would take minutes, and is no credit cycle.
            if previous.len() as f64 * f64::from(reach).min(9.0 / (step * precision.sqrt())) > 3e5 {
                return None;
            }
            let mut peak = 0;
            let node = |index: i32| {
                let x = self.states[period] + f64::from(index) * step;
                let arrival = log_sum(&previous, &mut peak, |&(before, weight)| {
                    weight - precision * (x - rho * before).powi(2) / 2.0
                });
                (
                    x,
                    arrival
                        + kernel(Model::LogAr1, own, x)[0]
                        + (step * (precision / TAU).sqrt()).ln(),
                )
            };
            previous = (-reach..=reach)
                .map(node)
                .filter(|node| node.1.is_finite())
                .collect();
            if rho == 0.0 {
                previous = vec![(0.0, log_sum(&previous, &mut 0, |node| node.1))];
            }
        }
        Some(log_sum(&previous, &mut 0, |node| node.1))
    }
}

/// The terms are concave, so only those near their `peak` count. That is climbed to from where it was for the last sum.
fn log_sum(nodes: &[(f64, f64)], peak: &mut usize, term: impl Fn(&(f64, f64)) -> f64) -> f64 {
    let at = |position: usize| nodes.get(position).map_or(f64::NEG_INFINITY, &term);
    while let Some(higher) = [*peak + 1, peak.wrapping_sub(1)]
        .into_iter()
        .find(|&near| at(near) > at(*peak))
    {
        *peak = higher;
    }
    let (most, (below, above)) = (at(*peak), nodes.split_at(*peak));
    let share = |node| {
        Some(term(node) - most)
            .filter(|&gap| gap > -37.0)
            .map(f64::exp)
    };
    most + (below.iter().rev().map_while(share).sum::<f64>()
        + above.iter().map_while(share).sum::<f64>())
    .ln()
}

/// The thesis's J for `ar1` and its states, which depend on the exposures alone.
pub(super) fn thesis(counts: &[Counts], point: &Point) -> Option<(f64, Vec<f64>)> {
    let mut sums = vec![0.0; counts.len() + 1];
    for (period, own) in counts.iter().enumerate().rev() {
        sums[period] = own.expected[1] - own.expected[0] + point.rho * sums[period + 1];
    }
    let (mut states, mut value) = (vec![0.0_f64; counts.len()], linear_kernel(&counts[0], 0.0));
    for period in 1..counts.len() {
        let variance = point.dispersion * counts[period - 1].width;
        states[period] = point.rho * states[period - 1] + variance * sums[period];
        value +=
            linear_kernel(&counts[period], states[period]) - variance * sums[period].powi(2) / 2.0;
    }
    states
        .iter()
        .all(|state| state.abs() < 1.0)
        .then_some((value, states))
}
