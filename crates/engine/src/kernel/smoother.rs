//! The smoother: `Σ_j w_j k_j(t)` and `Σ_j v_j k_j(t)²` at given times `t`.
//!
//! The first sum is the thesis's estimate (2.8) and the second its variance, in the symbols of
//! [the parent module](super). A fixed bandwidth gets them from a [tree](super::tree). Variable
//! bandwidths are summed jump by jump.

use super::Smoothing;
use super::jumps::Jumps;
use super::window::{Window, search_radius};

/// The two sums at one time.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    /// `Σ_j w_j k_j(t)`.
    pub estimate: f64,
    /// `Σ_j v_j k_j(t)²`.
    pub variance: f64,
}

impl Sums {
    /// Adds the jump `j`, given `k_j(t)`.
    #[inline]
    pub fn add(&mut self, jumps: &Jumps, jump: usize, kernel_value: f64) {
        self.estimate += jumps.weights[jump] * kernel_value;
        self.variance += jumps.variances[jump] * kernel_value * kernel_value;
    }
}

/// The bandwidths `b_j`.
#[derive(Debug, Clone)]
pub(super) enum Widths {
    Fixed(f64),
    /// One for each jump.
    Variable(Vec<f64>),
}

impl Widths {
    pub fn of(&self, jump: usize) -> f64 {
        match self {
            Self::Fixed(width) => *width,
            Self::Variable(widths) => widths[jump],
        }
    }

    /// The narrowest and the widest.
    pub fn extremes(&self) -> [f64; 2] {
        match self {
            Self::Fixed(width) => [*width; 2],
            Self::Variable(widths) => {
                let narrowest = widths.iter().copied().fold(f64::MAX, f64::min);
                let widest = widths.iter().copied().fold(0.0, f64::max);
                [narrowest, widest]
            }
        }
    }
}

/// The sums at times within the range, in any order. Of `smoothing` only the kernel and the
/// boundary rule count.
pub(super) fn smooth(
    jumps: &Jumps,
    widths: &Widths,
    smoothing: &Smoothing,
    times: &[f64],
) -> Vec<Sums> {
    match widths {
        Widths::Fixed(width) => smooth_fixed(jumps, *width, smoothing, times),
        Widths::Variable(widths) => smooth_variable(jumps, widths, smoothing, times),
    }
}

fn smooth_fixed(jumps: &Jumps, width: f64, smoothing: &Smoothing, times: &[f64]) -> Vec<Sums> {
    let boundary = smoothing.boundary_rule();
    times
        .iter()
        .map(|&time| Window::new(smoothing.kernel, boundary, jumps.range, time, width))
        .map(|window| jumps.tree().sums(jumps, &window, width))
        .collect()
}

/// The ends `s_j ± b_j` do not rise with `j`, so the jumps that reach a time cannot be looked up.
/// Instead each jump is added to the times that it reaches. A mirror image lies farther from every
/// jump than the time itself, and so needs no further search.
fn smooth_variable(
    jumps: &Jumps,
    widths: &[f64],
    smoothing: &Smoothing,
    times: &[f64],
) -> Vec<Sums> {
    // Only the linear correction ties a window to a width, and that needs a fixed bandwidth.
    const ANY_WIDTH: f64 = 1.0;
    let kernel = smoothing.kernel;
    let boundary = smoothing.boundary_rule();

    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let rising_times: Vec<f64> = order.iter().map(|&point| times[point]).collect();
    let windows: Vec<Window> = rising_times
        .iter()
        .map(|&time| Window::new(kernel, boundary, jumps.range, time, ANY_WIDTH))
        .collect();

    let mut sums = vec![Sums::default(); times.len()];
    for (jump, (&jump_time, &width)) in jumps.times.iter().zip(widths).enumerate() {
        let radius = search_radius(kernel, width);
        let mut rank = rising_times.partition_point(|time| jump_time - time > radius);
        while rank < rising_times.len() && rising_times[rank] - jump_time <= radius {
            let kernel_value = windows[rank].at(jump_time, width);
            sums[order[rank]].add(jumps, jump, kernel_value);
            rank += 1;
        }
    }
    sums
}

/// What a fixed bandwidth makes of a true rate, and so the mean of its estimates:
/// `∫ truth(s) k_s(t) ds` over the range, by the midpoint rule.
pub(crate) fn smoothed_truth(
    truth: impl Fn(f64) -> f64,
    range: [f64; 2],
    smoothing: &Smoothing,
    width: f64,
    times: &[f64],
) -> Vec<f64> {
    /// Puts several cells under the narrowest kernel that a lesson offers.
    const CELLS: u32 = 1500;
    let [from, to] = range;
    let cell_length = (to - from) / f64::from(CELLS);
    let mut jumps = Jumps::empty(range);
    for cell in 0..CELLS {
        let midpoint = from + (f64::from(cell) + 0.5) * cell_length;
        jumps.push(midpoint, 1, truth(midpoint) * cell_length);
    }
    let sums = smooth_fixed(&jumps, width, smoothing, times);
    sums.iter().map(|sums| sums.estimate).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Boundary, Kernel};
    use crate::numerics::linspace;
    use crate::numerics::sample::sorted;
    use crate::random::{Draw, stream};

    /// 6,000 jumps from 1990 to 2015, in a range that goes on to 2020.
    fn jumps_in_calendar_years() -> Jumps {
        let mut random = stream(1, 0);
        let mut times = Vec::new();
        for _ in 0..6000 {
            times.push(1990.0 + 25.0 * random.uniform());
        }
        let mut jumps = Jumps::empty([1990.0, 2020.0]);
        for time in sorted(times) {
            jumps.push(time, 2, 0.001 + random.uniform());
        }
        jumps
    }

    fn assert_tree_agrees(jumps: &Jumps, kernel: Kernel, boundary: Boundary, width: f64) {
        let smoothing = Smoothing::default().kernel(kernel).boundary(boundary);
        let times = linspace(1990.0, 2020.0, 23);
        let by_tree = smooth(jumps, &Widths::Fixed(width), &smoothing, &times);
        for (fast, time) in by_tree.into_iter().zip(times) {
            let window = Window::new(kernel, boundary, jumps.range, time, width);
            let mut plain = Sums::default();
            for (jump, &jump_time) in jumps.times.iter().enumerate() {
                plain.add(jumps, jump, window.at(jump_time, width));
            }

            let case = format!("{kernel:?} {boundary:?} {width} {time}: {fast:?} {plain:?}");
            let estimate_error = (fast.estimate - plain.estimate).abs();
            let variance_error = (fast.variance - plain.variance).abs();
            assert!(estimate_error <= 1e-10 * plain.estimate.abs(), "{case}");
            assert!(variance_error <= 1e-10 * plain.variance, "{case}");
        }
    }

    /// Global prefix sums lose every digit this far from the origin.
    #[test]
    fn the_tree_agrees_with_the_plain_sum_far_from_the_origin() {
        let jumps = jumps_in_calendar_years();
        for &kernel in Kernel::ALL {
            for &boundary in Boundary::ALL {
                for width in [0.1, 1.7, 40.0] {
                    assert_tree_agrees(&jumps, kernel, boundary, width);
                }
            }
        }
    }
}
