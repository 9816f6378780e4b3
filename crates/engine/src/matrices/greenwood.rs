//! The variances of the [Aalen-Johansen estimator](super::aalen_johansen), in its symbols.
//!
//! Each row of each `M(u)` is a multinomial share. Split the product at `u` into `P(t) = F M(u) G`.
//! The delta method then gives Greenwood's formula:
//!
//! ```text
//! var P_ab(t) = Σ_u Σ_i F_ai² V_ib,
//! V_ib = Σ_j M_ij (G_jb - m_ib)² / Y_i(u),    where m_ib = Σ_j M_ij G_jb.
//! ```
//!
//! `F` grows forwards in time and `G` backwards. Keeping a column of `F` for each of `n` jumps
//! among `K` states would take `nK` numbers. So the forward sweep keeps `F` only at the start of
//! each block of `√(nK)` jumps, and the backward sweep computes a block's columns again when it
//! gets there. That takes about `K √(nK)` numbers.

use std::ops::Range;

use super::instants::{Jump, instants, multiply, rows_with_moves};
use super::uncertainty::WithVariances;
use crate::numerics::markov::Matrix;

/// The product of these jumps' matrices, with its variances in these columns and 0 in the others.
pub(super) fn greenwood(jumps: &[Jump], states: usize, columns: Range<usize>) -> WithVariances {
    let mut matrix = Matrix::identity(states, states);
    let mut checkpoints = Vec::new();
    for block in blocks(jumps, jumps.len().isqrt() * states.isqrt()) {
        checkpoints.push((matrix.clone(), block));
        multiply(&mut matrix, block, |_| ());
    }

    let mut after = Matrix::identity(states, states);
    let mut variances = Matrix::zeros(states, states);
    for (before, block) in checkpoints.into_iter().rev() {
        let squares = squared_columns(before, block);
        let row_variances = row_variances(&mut after, block, squares.ncols(), columns.clone());
        let mut sums = variances.columns_range_mut(columns.clone());
        sums.gemm(1.0, &squares, &row_variances, 1.0);
    }
    WithVariances { matrix, variances }
}

/// Cuts the jumps after about each `length` of them, but never within an instant.
fn blocks(mut jumps: &[Jump], length: usize) -> Vec<&[Jump]> {
    let mut blocks = Vec::new();
    while let Some(last) = jumps.get(length).or(jumps.last()) {
        let end = jumps.partition_point(|jump| jump.time <= last.time);
        let (block, rest) = jumps.split_at(end);
        blocks.push(block);
        jumps = rest;
    }
    blocks
}

/// `F_ai²`, with a column for each row `i` of an `M(u)` that has a move. `before` is the first `F`.
fn squared_columns(mut before: Matrix, block: &[Jump]) -> Matrix {
    let states = before.nrows();
    let mut squares = Vec::new();
    multiply(&mut before, block, |column| {
        squares.extend(column.iter().map(|reach| reach * reach));
    });
    Matrix::from_vec(states, squares.len() / states, squares)
}

/// `V_ib`, with a row for each of those `row_count` rows. It takes `after`, which is `G`, from the
/// block's end back to its start.
fn row_variances(
    after: &mut Matrix,
    block: &[Jump],
    row_count: usize,
    columns: Range<usize>,
) -> Matrix {
    // A row of V is filled at a time, and a matrix is stored by columns.
    let mut transposed = Matrix::zeros(columns.len(), row_count);
    let mut position = row_count;
    let mut new_cells = Vec::new();
    for instant in instants(block).rev() {
        for row in rows_with_moves(instant).rev() {
            position -= 1;
            for column in columns.clone() {
                let mean = row.average(|to| after[(to, column)]);
                let scatter = row.average(|to| (after[(to, column)] - mean).powi(2));
                transposed[(column - columns.start, position)] = scatter / row.at_risk;
                new_cells.push(((row.from, column), mean));
            }
        }
        // The means are cells of M G, the next G. All rows of an instant had to see the old.
        for (cell, mean) in new_cells.drain(..) {
            after[cell] = mean;
        }
    }
    transposed.transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrices::results::cells;
    use crate::random::{Draw, stream};

    const STATES: usize = 7;
    const AT_RISK: f64 = 20.0;

    /// Instants with several rows and several jumps in a row, enough for many blocks.
    fn random_jumps() -> Vec<Jump> {
        let mut random = stream(1, 0);
        let mut jumps = Vec::new();
        for time in 1..=30 {
            for (from, to) in cells(STATES) {
                if from != to && random.uniform() < 0.2 {
                    jumps.push(Jump {
                        time: f64::from(time),
                        from,
                        to,
                        share: 1.0 / AT_RISK,
                        at_risk: AT_RISK,
                    });
                }
            }
        }
        jumps
    }

    fn dense(instant: &[Jump]) -> Matrix {
        let mut matrix = Matrix::identity(STATES, STATES);
        for jump in instant {
            matrix[(jump.from, jump.to)] += jump.share;
            matrix[(jump.from, jump.from)] -= jump.share;
        }
        matrix
    }

    #[test]
    fn blocks_give_the_variances_of_the_plain_formula() {
        let jumps = random_jumps();
        let steps: Vec<Matrix> = instants(&jumps).map(dense).collect();
        let identity = Matrix::identity(STATES, STATES);
        let product =
            |steps: &[Matrix]| steps.iter().fold(identity.clone(), |all, step| all * step);
        let squared = |matrix: &Matrix| matrix.component_mul(matrix);
        let mut expected = Matrix::zeros(STATES, STATES);
        for (position, step) in steps.iter().enumerate() {
            let before = product(&steps[..position]);
            let after = product(&steps[position + 1..]);
            let scatter = step * squared(&after) - squared(&(step * &after));
            expected += squared(&before) * scatter / AT_RISK;
        }

        let all = greenwood(&jumps, STATES, 0..STATES);
        assert!((all.matrix - product(&steps)).amax() < 1e-14);
        assert!((all.variances - &expected).amax() < 1e-14);
        let last = STATES - 1;
        let one_column = greenwood(&jumps, STATES, last..STATES).variances;
        assert!((one_column.column(last) - expected.column(last)).amax() < 1e-14);
    }
}
