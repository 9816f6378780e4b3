//! The matrices `M(u)` of the [Aalen-Johansen estimator](super::aalen_johansen), as lists of jumps.
//!
//! A row of `M(u)` without a move is that of the identity, and changes neither the product nor the
//! variance. So `M(u)` is never formed, and only the rows with a move are visited.

use crate::numerics::markov::Matrix;

/// All moves between two states at one time: a cell of `M(u)` off the diagonal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Jump {
    /// `u`, in years on the clock.
    pub time: f64,
    pub from: usize,
    pub to: usize,
    /// `M_ij(u)`.
    pub share: f64,
    /// `Y_i(u)`.
    pub at_risk: f64,
}

/// The jumps of each time. They must be ordered by time, and then by origin.
pub(super) fn instants(jumps: &[Jump]) -> impl DoubleEndedIterator<Item = &[Jump]> {
    jumps.chunk_by(|a, b| a.time == b.time)
}

/// Multiplies `product` by each `M(u)` of these jumps. For each row `i` of an `M(u)` that has a
/// move, `visit` sees column `i` of `F`, the product before `u`.
pub(super) fn multiply(product: &mut Matrix, jumps: &[Jump], mut visit: impl FnMut(&[f64])) {
    // Only the columns that an instant reads are brought up to date.
    let mut before = product.clone();
    for instant in instants(jumps) {
        // Column j of F M is M_jj F_j + Σ_(i≠j) M_ij F_i, where F_i is column i of F.
        for row in rows_with_moves(instant) {
            before.set_column(row.from, &product.column(row.from));
            visit(before.column(row.from).as_slice());
            product.column_mut(row.from).scale_mut(row.staying);
        }
        for jump in instant {
            let origin = before.column(jump.from);
            product.column_mut(jump.to).axpy(jump.share, &origin, 1.0);
        }
    }
}

/// A row `i` of `M(u)` in which somebody moves.
pub(super) struct Row<'a> {
    /// `i`.
    pub from: usize,
    /// `Y_i(u)`.
    pub at_risk: f64,
    /// `M_ii(u)`.
    staying: f64,
    /// The other cells that are not 0.
    jumps: &'a [Jump],
}

/// The jumps of one time, grouped by their origin.
pub(super) fn rows_with_moves(instant: &[Jump]) -> impl DoubleEndedIterator<Item = Row<'_>> {
    instant.chunk_by(|a, b| a.from == b.from).map(Row::new)
}

impl<'a> Row<'a> {
    /// From one or more jumps with the same time and origin.
    #[inline]
    fn new(jumps: &'a [Jump]) -> Self {
        let Jump { from, at_risk, .. } = jumps[0];
        // Counting obligors, and not subtracting shares, gives exactly 0 when all leave.
        let leaving: f64 = jumps
            .iter()
            .map(|jump| (jump.share * at_risk).round())
            .sum();
        let staying = (at_risk - leaving).max(0.0) / at_risk;
        Self {
            from,
            at_risk,
            staying,
            jumps,
        }
    }

    /// `Σ_j M_ij value(j)`.
    #[inline]
    pub fn average(&self, value: impl Fn(usize) -> f64) -> f64 {
        let of_movers: f64 = self
            .jumps
            .iter()
            .map(|jump| jump.share * value(jump.to))
            .sum();
        of_movers + self.staying * value(self.from)
    }
}
