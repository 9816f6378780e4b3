//! The random draws from which the samplers are built.

use nalgebra::{SMatrix, SVector};

use crate::random::{Draw, Random};

/// How many widths a slice's interval may span.
const MAX_WIDTHS: f64 = 64.0;
/// After so many rejections the interval has shrunk to its start.
const MAX_SHRINKINGS: usize = 200;

/// A draw from `N(P^-1 h, P^-1)`, given the precision `P` and the weighted mean `h`, which is `P`
/// times the mean. `None` unless `P` is positive definite.
///
/// With `P = L L'` and standard normal `z`, the draw is `L'^-1 (L^-1 h + z)`.
pub(super) fn draw_normal<const N: usize>(
    random: &mut Random,
    precision: SMatrix<f64, N, N>,
    weighted_mean: SVector<f64, N>,
) -> Option<SVector<f64, N>> {
    let cholesky = precision.cholesky()?;
    let factor = cholesky.l_dirty();
    let mut whitened = factor.solve_lower_triangular(&weighted_mean)?;
    for entry in &mut whitened {
        *entry += random.normal();
    }
    factor.tr_solve_lower_triangular(&whitened)
}

/// The Metropolis decision: true with the probability `min(1, exp(log_ratio))`.
pub(super) fn is_accepted(random: &mut Random, log_ratio: f64) -> bool {
    log_ratio > -random.exponential()
}

/// One step of Neal's slice sampler from `start`.
///
/// It draws a height below the density at `start`, and widens an interval by `width` at a time
/// until both ends are lower than that. It then draws from the interval until a point is higher,
/// and shrinks the interval to each point that is not.
pub(super) fn slice_step(
    random: &mut Random,
    start: f64,
    width: f64,
    log_density: impl Fn(f64) -> f64,
) -> f64 {
    let height = log_density(start) - random.exponential();
    let is_in_slice = |point: f64| log_density(point) > height;
    let first_left = start - width * random.uniform();
    // A random split of the allowed steps keeps the move reversible.
    let steps_left = (MAX_WIDTHS * random.uniform()).floor();
    let steps_right = MAX_WIDTHS - 1.0 - steps_left;
    let mut left = step_out(first_left, -width, steps_left as usize, is_in_slice);
    let mut right = step_out(first_left + width, width, steps_right as usize, is_in_slice);

    for _ in 0..MAX_SHRINKINGS {
        let trial = left + (right - left) * random.uniform();
        if is_in_slice(trial) {
            return trial;
        }
        if trial > start {
            right = trial;
        } else {
            left = trial;
        }
    }
    start
}

fn step_out(mut end: f64, step: f64, most_steps: usize, is_in_slice: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..most_steps {
        if !is_in_slice(end) {
            break;
        }
        end += step;
    }
    end
}
