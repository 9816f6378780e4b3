//! Least-squares cross-validation on a grid, so that its cost does not grow with the data.

use serde::Serialize;

use super::jumps::Jumps;
use super::smoother::Window;
use super::{Boundary, Kernel};
use crate::numerics::linspace;
use crate::numerics::sample::{quantile, sorted};

const NODES: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CvScore {
    pub bandwidth: f64,
    pub score: f64,
}

/// The position of the least score; the first on a tie.
pub(super) fn best(scores: &[CvScore]) -> usize {
    (0..scores.len())
        .min_by(|&a, &b| scores[a].score.total_cmp(&scores[b].score))
        .unwrap_or(0)
}

pub(super) fn cross_validate(jumps: &Jumps, kernel: Kernel, boundary: Boundary) -> Vec<CvScore> {
    let grid = Grid::new(jumps);
    // Dates heaped on month ends would otherwise reward a spike on each of them.
    let median_gap = quantile(
        &sorted(
            jumps
                .times
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .collect(),
        ),
        0.5,
    );
    (0..=36)
        .map(|step| {
            (
                step,
                (jumps.range[1] - jumps.range[0]) / 2.0 * (-f64::from(step) / 6.0).exp2(),
            )
        })
        .filter(|&(step, width)| step == 0 || width * kernel.spread() >= median_gap)
        .map(|(_, bandwidth)| CvScore {
            bandwidth,
            score: grid.score(kernel, boundary, bandwidth),
        })
        .collect()
}

struct Grid {
    range: [f64; 2],
    step: f64,
    weights: Vec<f64>,
    variances: Vec<f64>,
}

impl Grid {
    fn new(jumps: &Jumps) -> Self {
        let [from, to] = jumps.range;
        let step = (to - from) / (NODES - 1) as f64;
        let mut grid = Self {
            range: jumps.range,
            step,
            weights: vec![0.0; NODES],
            variances: vec![0.0; NODES],
        };
        for (jump, time) in jumps.times.iter().enumerate() {
            let position = (time - from) / step;
            let left = (position as usize).min(NODES - 2);
            let share = position - left as f64;
            for (node, share) in [(left, 1.0 - share), (left + 1, share)] {
                grid.weights[node] += share * jumps.weights[jump];
                grid.variances[node] += share * jumps.variances[jump];
            }
        }
        grid
    }

    fn score(&self, kernel: Kernel, boundary: Boundary, width: f64) -> f64 {
        let last = NODES - 1;
        let u = |lag: isize| lag as f64 * self.step / width;
        let reach = ((kernel.reach() * width / self.step) as usize + 1).min(2 * last);
        let lags = || (-(reach as isize)..=reach as isize).rev();
        let plain: Vec<f64> = lags().map(|lag| kernel.at(u(lag)) / width).collect();
        let tilted: Vec<f64> = lags()
            .zip(&plain)
            .map(|(lag, weight)| u(lag) * weight)
            .collect();

        // Reflection is a plain convolution of the weights together with their mirror images.
        let mut padded = vec![0.0; NODES + 2 * reach];
        for (node, weight) in self.weights.iter().enumerate() {
            let images = [
                Some(reach + node),
                reach.checked_sub(node),
                Some(reach + 2 * last - node),
            ];
            for &image in images[..if boundary == Boundary::Reflect { 3 } else { 1 }]
                .iter()
                .flatten()
            {
                if let Some(slot) = padded.get_mut(image) {
                    *slot += weight;
                }
            }
        }

        let mut score = 0.0;
        for (node, time) in linspace(self.range[0], self.range[1], NODES)
            .into_iter()
            .enumerate()
        {
            let window = Window::new(kernel, boundary, self.range, time, width);
            let mut estimate = window.tilt[0] * dot(&padded[node..], &plain);
            if window.tilt[1] != 0.0 {
                estimate += window.tilt[1] * dot(&padded[node..], &tilted);
            }
            let trapezoid = if node == 0 || node == last {
                self.step / 2.0
            } else {
                self.step
            };
            let left_out =
                self.weights[node] * estimate - self.variances[node] * window.weight(time, width);
            score += trapezoid * estimate * estimate - 2.0 * left_out;
        }
        score
    }
}

/// Over the length of `b`, in four lanes that do not wait for each other.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<4>(), b.as_chunks::<4>());
    let lanes = a.iter().zip(b).fold([0.0; 4], |sum, (a, b)| {
        std::array::from_fn(|lane| sum[lane] + a[lane] * b[lane])
    });
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
