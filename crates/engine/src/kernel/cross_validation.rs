//! Least-squares cross-validation. After one pass over the jumps, it works on a fixed grid.
//!
//! The weights `w_j` and variances `v_j` of the jumps are first shared out to equally spaced nodes
//! `x_i`. With the estimate `f = Σ_i w_i k_i`, which is not clipped at 0 here,
//!
//! ```text
//! score(b) = ∫ f(t)² dt - 2 Σ_i (w_i f(x_i) - v_i k_i(x_i))
//! ```
//!
//! estimates the integrated squared error of `f`, but for a term that is free of the bandwidth `b`.
//! The sum leaves out one event at a time: each of a jump's `d` events weighs `w / d`, and without
//! it the estimate there is `f - (w / d) k`. Together they give `w f - v k`, since `v = w² / d`.

use serde::Serialize;

use super::jumps::Jumps;
use super::window::Window;
use super::{Boundary, Kernel};
use crate::numerics::linspace;
use crate::numerics::sample::{quantile, sorted};

/// The narrowest candidate still has about eight nodes to its half-width.
const NODES: usize = 1000;
const LAST_NODE: usize = NODES - 1;

/// How often the candidates halve, from half the range down.
const HALVINGS: i32 = 6;

/// Neighbouring candidates then differ by 12 %, which hardly shows in a curve.
const CANDIDATES_PER_HALVING: i32 = 6;

/// One candidate of least-squares cross-validation.
///
/// The candidates are `(B - A) / 2 × 2^(-i/6)` for `i = 0, ..., 36`, without those that are too
/// narrow for the median gap between event times. The widest always stays.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CvScore {
    /// In years, or the unit of a plain sample.
    pub bandwidth: f64,
    /// The estimated integral of the squared error, less a constant. So only differences between
    /// scores have a meaning, and the least is best.
    pub score: f64,
}

/// The position of the least score; the first on a tie.
pub(super) fn best_position(scores: &[CvScore]) -> usize {
    (0..scores.len())
        .min_by(|&a, &b| scores[a].score.total_cmp(&scores[b].score))
        .unwrap_or(0)
}

/// The scores of the candidates, widest first. Needs two jumps, and gives at least one score.
pub(super) fn cross_validate(jumps: &Jumps, kernel: Kernel, boundary: Boundary) -> Vec<CvScore> {
    let grid = Grid::new(jumps);
    let median_gap = median_gap(&jumps.times);
    let mut scores = Vec::new();
    for candidate in 0..=HALVINGS * CANDIDATES_PER_HALVING {
        let halvings = f64::from(candidate) / f64::from(CANDIDATES_PER_HALVING);
        let bandwidth = jumps.half_range() * (-halvings).exp2();
        // Dates heaped on month ends would otherwise reward a spike on each of them.
        let bridges_gaps = bandwidth * kernel.spread() >= median_gap;
        if candidate == 0 || bridges_gaps {
            let score = grid.score(kernel, boundary, bandwidth);
            scores.push(CvScore { bandwidth, score });
        }
    }
    scores
}

fn median_gap(rising_times: &[f64]) -> f64 {
    let gaps = rising_times
        .array_windows()
        .map(|[earlier, later]| later - earlier)
        .collect();
    quantile(&sorted(gaps), 0.5)
}

/// The jumps, moved to the nodes.
struct Grid {
    range: [f64; 2],
    /// The distance between neighbouring nodes.
    spacing: f64,
    /// `w_i`.
    weights: Vec<f64>,
    /// `v_i`.
    variances: Vec<f64>,
}

impl Grid {
    /// Splits each jump between the two nodes around it, so that its mean position stays.
    fn new(jumps: &Jumps) -> Self {
        let [from, to] = jumps.range;
        let spacing = (to - from) / LAST_NODE as f64;
        let mut weights = vec![0.0; NODES];
        let mut variances = vec![0.0; NODES];
        for (jump, time) in jumps.times.iter().enumerate() {
            let position = (time - from) / spacing;
            let left = (position as usize).min(LAST_NODE - 1);
            let right_share = position - left as f64;
            for (node, share) in [(left, 1.0 - right_share), (left + 1, right_share)] {
                weights[node] += share * jumps.weights[jump];
                variances[node] += share * jumps.variances[jump];
            }
        }
        Self {
            range: jumps.range,
            spacing,
            weights,
            variances,
        }
    }

    /// `score(b)`, with the integral by the trapezoid rule.
    fn score(&self, kernel: Kernel, boundary: Boundary, width: f64) -> f64 {
        let stencil = Stencil::new(kernel, width, self.spacing);
        let padded_weights = self.padded_weights(stencil.reach, boundary);
        let [from, to] = self.range;
        let mut score = 0.0;
        for (node, time) in linspace(from, to, NODES).into_iter().enumerate() {
            let window = Window::new(kernel, boundary, self.range, time, width);
            // With the padding, this starts `reach` nodes before the node.
            let nearby_weights = &padded_weights[node..];
            let mut estimate = window.tilt.constant * dot(nearby_weights, &stencil.plain);
            if window.tilt.slope != 0.0 {
                estimate += window.tilt.slope * dot(nearby_weights, &stencil.tilted);
            }

            let cell_length = if node == 0 || node == LAST_NODE {
                self.spacing / 2.0
            } else {
                self.spacing
            };
            let left_out =
                self.weights[node] * estimate - self.variances[node] * window.at(time, width);
            score += cell_length * estimate * estimate - 2.0 * left_out;
        }
        score
    }

    /// The weights with `padding` further nodes at each end. Those hold 0, or with reflection the
    /// mirror images, which makes that correction a plain convolution too.
    fn padded_weights(&self, padding: usize, boundary: Boundary) -> Vec<f64> {
        let mut padded = vec![0.0; NODES + 2 * padding];
        for (node, weight) in self.weights.iter().enumerate() {
            padded[padding + node] += weight;
            if boundary != Boundary::Reflect {
                continue;
            }
            if node <= padding {
                padded[padding - node] += weight;
            }
            let nodes_to_end = LAST_NODE - node;
            if nodes_to_end <= padding {
                padded[padding + LAST_NODE + nodes_to_end] += weight;
            }
        }
        padded
    }
}

/// The kernel at the nodes around any one node, from `reach` before it to `reach` after it.
struct Stencil {
    reach: usize,
    /// `K(u) / b`.
    plain: Vec<f64>,
    /// `u K(u) / b`, for the linear correction.
    tilted: Vec<f64>,
}

impl Stencil {
    fn new(kernel: Kernel, width: f64, spacing: f64) -> Self {
        // No mirror image lies farther from a node than twice the range.
        let reach = ((kernel.reach() * width / spacing) as usize + 1).min(2 * LAST_NODE);
        let mut plain = Vec::with_capacity(2 * reach + 1);
        let mut tilted = Vec::with_capacity(2 * reach + 1);
        // The lag counts from the other node to the central one, so it falls.
        for lag in (-(reach as isize)..=reach as isize).rev() {
            let u = lag as f64 * spacing / width;
            let kernel_value = kernel.at(u) / width;
            plain.push(kernel_value);
            tilted.push(u * kernel_value);
        }
        Self {
            reach,
            plain,
            tilted,
        }
    }
}

/// The dot product over the length of `stencil`, in partial sums that do not wait for each other.
fn dot(weights: &[f64], stencil: &[f64]) -> f64 {
    const LANES: usize = 4;
    let (weight_chunks, weight_rest) = weights[..stencil.len()].as_chunks::<LANES>();
    let (stencil_chunks, stencil_rest) = stencil.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for (weights, factors) in weight_chunks.iter().zip(stencil_chunks) {
        for lane in 0..LANES {
            lanes[lane] += weights[lane] * factors[lane];
        }
    }
    let rest = weight_rest.iter().zip(stencil_rest);
    lanes.iter().sum::<f64>() + rest.map(|(weight, factor)| weight * factor).sum::<f64>()
}
