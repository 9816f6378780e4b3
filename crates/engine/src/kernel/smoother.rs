//! Sums of kernel weights over the jumps.

use super::jumps::Jumps;
use super::{Boundary, Kernel};

/// The sums of w k and of v k² at one time.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    pub estimate: f64,
    pub variance: f64,
}

impl Sums {
    #[inline]
    pub fn add(&mut self, jumps: &Jumps, jump: usize, weight: f64) {
        self.estimate += jumps.weights[jump] * weight;
        self.variance += jumps.variances[jump] * weight * weight;
    }
}

/// The boundary-corrected kernel at one time t, as a function of the jump's time.
pub(super) struct Window {
    pub kernel: Kernel,
    centres: [f64; 3],
    mirrored: bool,
    /// K(u) is multiplied by `tilt[0] + tilt[1] u`.
    pub tilt: [f64; 2],
}

impl Window {
    /// `width` matters only to the linear correction.
    pub fn new(
        kernel: Kernel,
        boundary: Boundary,
        [from, to]: [f64; 2],
        time: f64,
        width: f64,
    ) -> Self {
        let mut tilt = [1.0, 0.0];
        if boundary == Boundary::Linear {
            let [mass, mean, square] =
                kernel.partial_moments((time - to) / width, (time - from) / width);
            let determinant = mass * square - mean * mean;
            tilt = [square / determinant, -mean / determinant];
        }
        Self {
            kernel,
            centres: [time, 2.0 * from - time, 2.0 * to - time],
            mirrored: boundary == Boundary::Reflect,
            tilt,
        }
    }

    /// The time itself and its mirror images.
    pub fn centres(&self) -> &[f64] {
        &self.centres[..if self.mirrored { 3 } else { 1 }]
    }

    #[inline]
    pub fn weight(&self, jump_time: f64, width: f64) -> f64 {
        let reach = width * self.kernel.reach() * (1.0 + 1e-12);
        let mut sum = 0.0;
        for centre in self.centres() {
            if (centre - jump_time).abs() <= reach {
                let u = (centre - jump_time) / width;
                sum += (self.tilt[0] + self.tilt[1] * u) * self.kernel.at(u);
            }
        }
        sum / width
    }
}

/// The bandwidths of the jumps.
#[derive(Debug, Clone)]
pub(super) enum Widths {
    Fixed(f64),
    Variable(Vec<f64>),
}

impl Widths {
    pub fn of(&self, jump: usize) -> f64 {
        match self {
            Self::Fixed(width) => *width,
            Self::Variable(widths) => widths[jump],
        }
    }

    pub fn extremes(&self) -> [f64; 2] {
        match self {
            Self::Fixed(width) => [*width; 2],
            Self::Variable(widths) => widths.iter().fold([f64::MAX, 0.0], |[a, b], &width| {
                [a.min(width), b.max(width)]
            }),
        }
    }
}

/// The sums at times within the range.
pub(super) fn smooth(
    jumps: &Jumps,
    widths: &Widths,
    kernel: Kernel,
    boundary: Boundary,
    times: &[f64],
) -> Vec<Sums> {
    match *widths {
        Widths::Fixed(width) => {
            let window = |time| Window::new(kernel, boundary, jumps.range, time, width);
            times
                .iter()
                .map(|&time| jumps.tree().sums(jumps, &window(time), width))
                .collect()
        }
        Widths::Variable(ref widths) => scatter(jumps, widths, kernel, boundary, times),
    }
}

/// The ends of variable windows are not monotone, so each jump is added to the times that it reaches.
/// A mirror image lies farther from every jump than the time itself, and so needs no search of its own.
fn scatter(
    jumps: &Jumps,
    widths: &[f64],
    kernel: Kernel,
    boundary: Boundary,
    times: &[f64],
) -> Vec<Sums> {
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let rising: Vec<f64> = order.iter().map(|&point| times[point]).collect();
    let windows: Vec<Window> = rising
        .iter()
        .map(|&time| Window::new(kernel, boundary, jumps.range, time, 1.0))
        .collect();
    let mut sums = vec![Sums::default(); times.len()];
    for (jump, (&jump_time, &width)) in jumps.times.iter().zip(widths).enumerate() {
        let reach = width * kernel.reach() * (1.0 + 1e-12);
        let first = rising.partition_point(|time| jump_time - time > reach);
        for point in (first..rising.len()).take_while(|&point| rising[point] - jump_time <= reach) {
            sums[order[point]].add(jumps, jump, windows[point].weight(jump_time, width));
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{linspace, sample::sorted};
    use crate::random::{Draw, stream};

    /// Global prefix sums lose every digit this far from the origin.
    #[test]
    fn the_tree_agrees_with_the_plain_sum_far_from_the_origin() {
        let mut random = stream(1, 0);
        let times = sorted(
            (0..6000)
                .map(|_| 1990.0 + 25.0 * random.uniform())
                .collect(),
        );
        let jumps = Jumps::new(
            [1990.0, 2020.0],
            times
                .into_iter()
                .map(|time| (time, 2, 0.001 + random.uniform())),
        );
        let points = linspace(1990.0, 2020.0, 23);
        for &kernel in Kernel::ALL {
            for &boundary in Boundary::ALL {
                for width in [0.1, 1.7, 40.0] {
                    for (fast, &time) in
                        smooth(&jumps, &Widths::Fixed(width), kernel, boundary, &points)
                            .iter()
                            .zip(&points)
                    {
                        let window = Window::new(kernel, boundary, jumps.range, time, width);
                        let mut plain = Sums::default();
                        (0..jumps.len()).for_each(|jump| {
                            plain.add(&jumps, jump, window.weight(jumps.times[jump], width))
                        });
                        let case =
                            format!("{kernel:?} {boundary:?} {width} {time}: {fast:?} {plain:?}");
                        assert!(
                            (fast.estimate - plain.estimate).abs() <= 1e-10 * plain.estimate.abs(),
                            "{case}"
                        );
                        assert!(
                            (fast.variance - plain.variance).abs() <= 1e-10 * plain.variance,
                            "{case}"
                        );
                    }
                }
            }
        }
    }
}
