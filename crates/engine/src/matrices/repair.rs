//! Ways to find a valid generator for a matrix `P` that spans `T` years.
//!
//! `L = log(P) / T` has rows that sum to 0 and gives `P` back exactly, but some of its rates off
//! the diagonal may be negative. Each method sets the rates `q_ij` off the diagonal, row by row,
//! and the diagonal then makes the row sum to 0. [`Repair`] has the formulas and their sources.

use crate::advice::{advise, message};
use crate::error::require;
use crate::numerics::markov::{Matrix, close_rows};
use crate::numerics::sample::sorted;
use crate::{Error, Result};

crate::choice! {
    /// How a valid generator is found for a matrix `P` that spans `T` years, whose logarithm
    /// `L = log(P) / T` may have negative rates.
    ///
    /// The formulas give `q_ij` for `j ≠ i`. All methods but [`Jlt`](Self::Jlt) keep a row of `L`
    /// that has no negative rate.
    pub enum Repair {
        /// The valid row that is nearest in Euclidean distance (Kreinin and Sidelnikova 2001):
        /// `q_ij = max(L_ij - c, 0)`, where `c` solves `L_ii - c + Σ_(j≠i) max(L_ij - c, 0) = 0`.
        QuasiOptimisation = "qo",
        /// Negative rates become 0 at the expense of the diagonal: `q_ij = max(L_ij, 0)`.
        Diagonal = "diagonal",
        /// Negative rates become 0 at the expense of the whole row (Israel, Rosenthal and Wei
        /// 2001): `q_ij = max(L_ij, 0) (1 - B / G)`. `B` adds up the sizes of the row's negative
        /// rates, and `G` its positive rates and `|L_ii|`.
        Weighted = "weighted",
        /// No logarithm of the matrix, but one move a period at most (Jarrow, Lando and Turnbull
        /// 1997): `q_ij = P_ij ln(P_ii) / ((P_ii - 1) T)`.
        Jlt = "jlt",
    }
}

/// The generator by [`Repair::Jlt`] of a matrix that spans `period` years.
pub(super) fn jlt_generator(observed: &Matrix, period: f64, scale: &[String]) -> Result<Matrix> {
    let states = scale.len();
    let mut generator = Matrix::zeros(states, states);
    for (from, grade) in scale[..states - 1].iter().enumerate() {
        let staying = observed[(from, from)];
        require!(
            staying > 0.0,
            "nobody stays in {grade}, so the jlt rates would need the logarithm of 0"
        );
        // Nobody leaves, and the formula would be 0 / 0.
        if staying == 1.0 {
            continue;
        }
        for to in 0..states {
            generator[(from, to)] =
                observed[(from, to)] * staying.ln() / ((staying - 1.0) * period);
        }
    }
    close_rows(&mut generator);
    Ok(generator)
}

/// The generator by one of the methods that start from the logarithm, which must exist.
///
/// They share the form `q_ij = max(L_ij - shift, 0) × factor`.
pub(super) fn repaired_generator(log: Option<&Matrix>, method: Repair) -> Result<Matrix> {
    let Some(log) = log else {
        return Err(Error::data(message!(
            "the matrix is singular or has a negative eigenvalue, so it has no logarithm; try {}",
            advise("method", "jlt")
                .called("the method of Jarrow, Lando and Turnbull")
                .button("Use that method")
        )));
    };
    let states = log.nrows();
    let mut generator = Matrix::zeros(states, states);
    for from in 0..states - 1 {
        let row = LogRow::new(log, from);
        let mut shift = 0.0;
        let mut factor = 1.0;
        if row.has_negative_rate() {
            match method {
                Repair::QuasiOptimisation => shift = row.shift_to_nearest(),
                Repair::Weighted => factor = row.weighted_factor(),
                Repair::Diagonal | Repair::Jlt => {}
            }
        }
        for to in 0..states {
            generator[(from, to)] = (log[(from, to)] - shift).max(0.0) * factor;
        }
    }
    close_rows(&mut generator);
    Ok(generator)
}

/// A row `i` of the logarithm.
struct LogRow {
    /// `L_ii`.
    diagonal: f64,
    /// The other entries, rising.
    rates: Vec<f64>,
}

impl LogRow {
    fn new(log: &Matrix, from: usize) -> Self {
        let destinations = (0..log.ncols()).filter(|&to| to != from);
        Self {
            diagonal: log[(from, from)],
            rates: sorted(destinations.map(|to| log[(from, to)]).collect()),
        }
    }

    fn has_negative_rate(&self) -> bool {
        self.rates.iter().any(|&rate| rate < 0.0)
    }

    /// The `1 - B / G` of [`Repair::Weighted`].
    fn weighted_factor(&self) -> f64 {
        let positive: f64 = self.rates.iter().map(|rate| rate.max(0.0)).sum();
        let negative: f64 = self.rates.iter().map(|rate| (-rate).max(0.0)).sum();
        (1.0 - negative / (self.diagonal.abs() + positive)).max(0.0)
    }

    /// The `c` of [`Repair::QuasiOptimisation`].
    ///
    /// Its equation says that `c` is the mean of the diagonal and of the rates above `c`. So the
    /// rates join a running mean, the largest first, for as long as they lie above it.
    fn shift_to_nearest(&self) -> f64 {
        let mut mean = self.diagonal;
        let mut count = 1.0;
        for &rate in self.rates.iter().rev() {
            if rate <= mean {
                break;
            }
            count += 1.0;
            mean += (rate - mean) / count;
        }
        mean
    }
}
