//! The exact `J` of `log-ar1`, by a forward filter with the trapezoid rule.
//!
//! `l_i` and `v_i` are defined in [the parent module](super). Period `i` gets a grid of states with
//! the spacing `h_i`. Each node `x` has a weight, which sums over the nodes `y` of the period
//! before:
//!
//! ```text
//! W_i(x) = h_i / √(2π v_i) · exp l_i(x) · Σ_y W_(i-1)(y) exp(-(x - rho y)² / (2 v_i))
//! J      = ln Σ_x W_n(x)
//! ```
//!
//! The start is one node at 0 with the weight 1. Weights are held as logarithms, since they would
//! underflow. Laplace's approximation says where each grid must lie and how fine it must be.

use std::f64::consts::TAU;

use super::{Kernel, Mode};
use crate::frailty::likelihood::Counts;

/// A grid reaches this many of its state's standard deviations to each side of the mode.
const REACH_IN_SDS: f64 = 12.0;
/// The spacing, in standard deviations of a state given its neighbours, `1/√H_ii`. On a smooth bell
/// the trapezoid rule is then exact but for rounding.
const SPACING_IN_SDS: f64 = 0.5;
/// However wide the bell is, the grid must resolve the kernel's `e^x`.
const MAX_SPACING: f64 = 0.25;
/// The most nodes on each side of the mode.
const MAX_NODES_PER_SIDE: f64 = 5000.0;
/// A term whose logarithm lies this far below the largest is lost in rounding.
const NEGLIGIBLE_LN_SHARE: f64 = -37.0;
/// A normal density becomes that negligible about this many standard deviations out.
const NEGLIGIBLE_SDS: f64 = 9.0;
/// The most pairs of nodes in one period. A `sigma` near 10 with hardly any events would need more
/// and take minutes, and is no credit cycle.
const MAX_PAIRS: f64 = 3e5;

#[derive(Clone, Copy)]
struct Node {
    state: f64,
    /// `ln W`.
    ln_weight: f64,
}

/// One period's states: `centre + k spacing` for `|k| ≤ nodes_per_side`.
struct Grid {
    centre: f64,
    spacing: f64,
    nodes_per_side: i32,
}

/// `J`, on grids about a mode that has just been found for these counts and this `rho`. `None` if
/// the grids would be too large.
pub(in crate::frailty) fn filter(mode: &Mode, counts: &[Counts], rho: f64) -> Option<f64> {
    let variances = mode.variances(rho);
    let mut nodes = vec![Node {
        state: 0.0,
        ln_weight: 0.0,
    }];
    for (period, period_counts) in counts.iter().enumerate() {
        let grid = Grid::about(mode, period, variances[period])?;
        let precision = mode.precisions[period];
        if nodes.len() as f64 * grid.nodes_in_reach(precision) > MAX_PAIRS {
            return None;
        }
        nodes = advance(&nodes, &grid, period_counts, precision, rho);
        if rho == 0.0 {
            // The next state does not depend on this one, so one node can carry all the weight.
            nodes = vec![Node {
                state: 0.0,
                ln_weight: ln_total_weight(&nodes),
            }];
        }
    }
    Some(ln_total_weight(&nodes))
}

impl Grid {
    /// The grid of a period whose state has this variance given all data, unless it is too large.
    fn about(mode: &Mode, period: usize, variance: f64) -> Option<Self> {
        let spacing = (SPACING_IN_SDS / mode.diagonal[period].sqrt()).min(MAX_SPACING);
        let nodes_per_side = (REACH_IN_SDS * variance.sqrt() / spacing).ceil();
        if nodes_per_side.is_nan() || nodes_per_side > MAX_NODES_PER_SIDE {
            return None;
        }
        Some(Self {
            centre: mode.states[period],
            spacing,
            nodes_per_side: nodes_per_side as i32,
        })
    }

    /// How many nodes to one side an innovation with this precision can reach.
    fn nodes_in_reach(&self, precision: f64) -> f64 {
        f64::from(self.nodes_per_side).min(NEGLIGIBLE_SDS / (self.spacing * precision.sqrt()))
    }
}

/// `W_i` from `W_(i-1)`, where `precision` is `1/v_i`. Nodes without weight are left out.
fn advance(previous: &[Node], grid: &Grid, counts: &Counts, precision: f64, rho: f64) -> Vec<Node> {
    let ln_scale = (grid.spacing * (precision / TAU).sqrt()).ln();
    let mut nodes = Vec::new();
    let mut peak = 0;
    for offset in -grid.nodes_per_side..=grid.nodes_per_side {
        let state = grid.centre + f64::from(offset) * grid.spacing;
        let ln_arrival = ln_sum_exp(previous, &mut peak, |origin| {
            origin.ln_weight - precision * (state - rho * origin.state).powi(2) / 2.0
        });
        let ln_weight = ln_arrival + Kernel::exponential(counts, state).value + ln_scale;
        if ln_weight.is_finite() {
            nodes.push(Node { state, ln_weight });
        }
    }
    nodes
}

/// `ln Σ_x W(x)`.
fn ln_total_weight(nodes: &[Node]) -> f64 {
    ln_sum_exp(nodes, &mut 0, |node| node.ln_weight)
}

/// `ln Σ exp(term)` over the nodes, for terms that are concave along them.
///
/// Only the terms near the largest count. `peak` is where the climb to it begins, and is left at
/// its position, since the next sum has its largest term close by.
fn ln_sum_exp(nodes: &[Node], peak: &mut usize, term: impl Fn(&Node) -> f64) -> f64 {
    let term_at = |position: usize| nodes.get(position).map_or(f64::NEG_INFINITY, &term);
    while term_at(*peak + 1) > term_at(*peak) {
        *peak += 1;
    }
    while *peak > 0 && term_at(*peak - 1) > term_at(*peak) {
        *peak -= 1;
    }
    let largest = term_at(*peak);
    let share_unless_negligible = |node: &Node| {
        let ln_share = term(node) - largest;
        (ln_share > NEGLIGIBLE_LN_SHARE).then(|| ln_share.exp())
    };
    let (before, from_peak) = nodes.split_at(*peak);
    let downwards: f64 = before.iter().rev().map_while(share_unless_negligible).sum();
    let upwards: f64 = from_peak.iter().map_while(share_unless_negligible).sum();
    largest + (downwards + upwards).ln()
}
