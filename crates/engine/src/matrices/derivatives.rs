//! How `P(t) = exp(tQ)` changes with the rates of the generator `Q`.
//!
//! If `Q` changes in the direction of a matrix `E`, the derivative `D(t)` of `P(t)` obeys
//!
//! ```text
//! D(h)  = ∫_0^h P(s) E P(h - s) ds,
//! D(2h) = P(h) D(h) + D(h) P(h).
//! ```
//!
//! Gauss-Legendre quadrature gives the integral for a step `h`, and the second line doubles the
//! step until it is `t`. Each `E` here is a column times a row. With `K` states, a node then costs
//! `K²` products and a doubling `2K³`, so the step is long and has many nodes.

use crate::numerics::markov::{MAX_SERIES_RATE, Matrix, doubled, exponentials, halvings};
use crate::numerics::quadrature::gauss_legendre;

/// Nodes that integrate over a short step to rounding error, on a scale with few states.
const BASE_NODES: usize = 8;
/// Across many notches the integrand starts with a high power of time, so every two states add a
/// node, up to so many.
const MAX_EXTRA_NODES: usize = 20;
/// So many are added for each move that the most restless state expects within the step.
const NODES_PER_MOVE: f64 = 2.0;

/// The matrices `P` that all derivatives at one horizon `t` share.
pub(super) struct Derivatives {
    states: usize,
    /// They are symmetric about `h / 2`: if one is at `s`, its mirror image is at `h - s`.
    nodes: Vec<Node>,
    /// `P(h)`, `P(2h)`, `P(4h)`, and so on to `P(t / 2)`.
    doubling_matrices: Vec<Matrix>,
}

/// A time `s` of the quadrature.
struct Node {
    /// In years. The weights sum to `h`.
    weight: f64,
    /// `P(s)`.
    matrix: Matrix,
}

impl Derivatives {
    pub fn new(generator: &Matrix, horizon: f64) -> Self {
        let states = generator.nrows();
        // `halvings` aims at a rate of 1/2.
        let doublings = halvings(generator, horizon / (2.0 * MAX_SERIES_RATE));
        let step = libm::ldexp(horizon, -doublings);
        let moves = (generator.amax() * step).min(MAX_SERIES_RATE);
        let nodes_for_moves = (NODES_PER_MOVE * moves).ceil() as usize;
        let rule = gauss_legendre(BASE_NODES + (states / 2).min(MAX_EXTRA_NODES) + nodes_for_moves);
        let fractions: Vec<f64> = rule.iter().map(|&(fraction, _)| fraction).collect();
        let (mut whole_step, node_matrices) = exponentials(generator * step, &fractions);

        let mut nodes = Vec::new();
        for ((_, share), matrix) in rule.into_iter().zip(node_matrices) {
            let weight = share * step;
            nodes.push(Node { weight, matrix });
        }
        let mut doubling_matrices = Vec::new();
        for _ in 0..doublings {
            let next = doubled(&whole_step);
            doubling_matrices.push(whole_step);
            whole_step = next;
        }
        Self {
            states,
            nodes,
            doubling_matrices,
        }
    }

    /// `∂P(t) / ∂q_ij`, with `i = from` and `j = to`.
    ///
    /// Raising `q_ij` lowers `q_ii` as much, so `E` has 1 at `(i, j)` and -1 at `(i, i)`.
    pub fn by_rate(&self, from: usize, to: usize) -> Matrix {
        self.along(from, |matrix, column| {
            matrix[(to, column)] - matrix[(from, column)]
        })
    }

    /// `∂P_ab(t) / ∂q_ij` in the cell `(i, j)`, with `a = origin` and `b = destination`.
    ///
    /// If `E` has a single 1 at `(b, a)`, then `D_ji(t) = ∫_0^t P_ai(t - s) P_jb(s) ds`. So the
    /// derivative is `D_ji - D_ii`.
    pub fn of_cell(&self, origin: usize, destination: usize) -> Matrix {
        let integrals = self.along(destination, |matrix, column| matrix[(origin, column)]);
        Matrix::from_fn(self.states, self.states, |from, to| {
            integrals[(to, from)] - integrals[(from, from)]
        })
    }

    /// `D(t)` for an `E` that is 0 outside one row. `row_times` gives an entry of that row of `EP`.
    fn along(&self, row: usize, row_times: impl Fn(&Matrix, usize) -> f64) -> Matrix {
        // The integrand is a column of P(s) times that row, so the sum over the nodes is the
        // product of two matrices.
        let node_count = self.nodes.len();
        let before = Matrix::from_fn(self.states, node_count, |state, position| {
            let node = &self.nodes[position];
            node.matrix[(state, row)] * node.weight
        });
        let after = Matrix::from_fn(node_count, self.states, |position, column| {
            row_times(&self.nodes[node_count - 1 - position].matrix, column)
        });
        let mut derivative = before * after;
        for matrix in &self.doubling_matrices {
            derivative = matrix * &derivative + &derivative * matrix;
        }
        derivative
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrices::results::cells;
    use crate::numerics::markov::close_rows;

    const STATES: usize = 4;

    /// `D(t)` is the upper right block of the exponential of `[[Q, E], [0, Q]] t`.
    fn by_block_matrix(generator: &Matrix, horizon: f64, from: usize, to: usize) -> Matrix {
        let mut blocks = Matrix::identity(2, 2).kronecker(generator);
        blocks[(from, STATES + to)] += 1.0;
        blocks[(from, STATES + from)] -= 1.0;
        let exponential = (blocks * horizon).exp();
        exponential.view((0, STATES), (STATES, STATES)).into_owned()
    }

    #[test]
    fn both_ways_agree_with_the_exponential_of_a_block_matrix() {
        let rates = [
            [0.0, 0.2, 0.0, 0.001],
            [0.1, 0.0, 0.3, 0.0],
            [0.0, 0.95, 0.0, 0.05],
            [0.0; STATES],
        ];
        let mut generator = Matrix::from_row_slice(STATES, STATES, rates.as_flattened());
        close_rows(&mut generator);
        // A short step, the longest one, and several doublings.
        for horizon in [0.1, 1.0, MAX_SERIES_RATE, 100.0] {
            let derivatives = Derivatives::new(&generator, horizon);
            for (from, to) in cells(STATES).filter(|(from, to)| from != to) {
                let expected = by_block_matrix(&generator, horizon, from, to);
                let tolerance = 1e-12 * expected.amax();
                assert!((derivatives.by_rate(from, to) - &expected).amax() < tolerance);
                for (origin, destination) in cells(STATES) {
                    let slope = derivatives.of_cell(origin, destination)[(from, to)];
                    assert!((slope - expected[(origin, destination)]).abs() < tolerance);
                }
            }
        }
    }
}
