//! Generators and transition matrices of a Markov chain in continuous time.
//!
//! A generator `Q` holds the intensities of the moves off its diagonal, and its rows sum to 0. The
//! transition matrix over a time `t` is `P(t) = exp(tQ)`, whose rows sum to 1.

/// A dense matrix of any size.
pub(crate) type Matrix = nalgebra::DMatrix<f64>;

/// Enough to bring any finite number below 1. It keeps an infinite one from looping for ever.
const MAX_HALVINGS: f64 = 1100.0;
/// An entry of the series may first appear in the term whose order is the number of states. This
/// many further terms take it to full precision at rates below 1.
const EXTRA_TERMS: usize = 20;
/// Each whole unit of the largest rate needs so many more.
const TERMS_PER_RATE: usize = 4;
/// The largest rate that [`exponentials`] takes.
pub(crate) const MAX_SERIES_RATE: f64 = 8.0;
/// A term with at most this share of its sum is lost in rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-17;

/// Sets each diagonal entry to minus the sum of the rest of its row.
pub(crate) fn close_rows(generator: &mut Matrix) {
    for state in 0..generator.nrows() {
        generator[(state, state)] = 0.0;
        let exit_rate = generator.row(state).sum();
        // Plain negation would give an absorbing state -0.
        generator[(state, state)] = 0.0 - exit_rate;
    }
}

/// How often `time` must be halved before the generator's largest rate times it is at most 1/2.
pub(crate) fn halvings(generator: &Matrix, time: f64) -> i32 {
    let needed = (2.0 * generator.amax() * time).log2().ceil();
    needed.clamp(0.0, MAX_HALVINGS) as i32
}

/// `P(t) = exp(tQ)`, by scaling and squaring: `P(t) = P(t / 2^k)^(2^k)`.
pub(crate) fn transition_matrix(generator: &Matrix, time: f64) -> Matrix {
    let squarings = halvings(generator, time);
    let short_time = libm::ldexp(time, -squarings);
    let (mut matrix, _) = exponentials(generator * short_time, &[]);
    for _ in 0..squarings {
        matrix = doubled(&matrix);
    }
    matrix
}

/// `P(2t)` from `P(t)`.
pub(crate) fn doubled(matrix: &Matrix) -> Matrix {
    let mut square = matrix * matrix;
    // Each squaring would otherwise double the error of the row sums.
    normalise_rows(&mut square);
    square
}

/// `exp(Q)`, and `exp(fQ)` for each of some fractions `f` below 1. They share the powers of one
/// series. No rate may be above [`MAX_SERIES_RATE`].
///
/// With `c` the largest rate, `exp(fQ) = e^-fc Σ_n f^n (Q + cI)^n / n!`. No term of this series is
/// negative, so tiny probabilities keep their relative precision and unreachable states stay
/// exactly 0, which a Padé approximant does not ensure.
pub(crate) fn exponentials(generator: Matrix, fractions: &[f64]) -> (Matrix, Vec<Matrix>) {
    let size = generator.nrows();
    let largest_rate = generator.amax();
    let shifted = generator + Matrix::identity(size, size) * largest_rate;
    let mut sum = Matrix::identity(size, size);
    let mut fraction_sums = vec![sum.clone(); fractions.len()];
    let mut term = sum.clone();
    let terms_for_rate = TERMS_PER_RATE * largest_rate.min(MAX_SERIES_RATE) as usize;
    for order in 1..size + EXTRA_TERMS + terms_for_rate {
        term = &term * &shifted / order as f64;
        sum += &term;
        for (fraction_sum, &fraction) in fraction_sums.iter_mut().zip(fractions) {
            let power = libm::pow(fraction, order as f64);
            fraction_sum.zip_apply(&term, |total, added| *total += power * added);
        }
        // The series of a fraction converges sooner.
        let mut entries = term.iter().zip(sum.iter());
        if entries.all(|(added, total)| *added <= NEGLIGIBLE_SHARE * total) {
            break;
        }
    }
    // Each row sums to e^fc, so this supplies the factor e^-fc.
    normalise_rows(&mut sum);
    for fraction_sum in &mut fraction_sums {
        normalise_rows(fraction_sum);
    }
    (sum, fraction_sums)
}

/// Divides each row by its sum.
pub(crate) fn normalise_rows(matrix: &mut Matrix) {
    for mut row in matrix.row_iter_mut() {
        let total = row.sum();
        row /= total;
    }
}

/// The matrix as a list of rows, the form that results have.
pub(crate) fn rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix
        .row_iter()
        .map(|row| row.iter().copied().collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two grades and default.
    fn generator() -> Matrix {
        Matrix::from_row_slice(3, 3, &[-0.3, 0.2, 0.1, 0.4, -1.0, 0.6, 0.0, 0.0, 0.0])
    }

    #[test]
    fn the_exponential_agrees_with_pade() {
        let pade = (generator() * 2.5).exp();
        assert!((transition_matrix(&generator(), 2.5) - pade).amax() < 1e-14);
    }

    #[test]
    fn one_series_serves_all_fractions_up_to_the_largest_rate() {
        let fast = generator() * MAX_SERIES_RATE;
        let (whole, parts) = exponentials(fast.clone(), &[0.01, 0.7]);
        assert!((whole - fast.exp()).amax() < 1e-14);
        assert!((&parts[0] - (&fast * 0.01).exp()).amax() < 1e-14);
        assert!((&parts[1] - (&fast * 0.7).exp()).amax() < 1e-14);
    }

    #[test]
    fn default_is_certain_in_the_long_run() {
        assert_eq!(transition_matrix(&generator(), 1e12)[(0, 2)], 1.0);
    }

    #[test]
    fn nothing_moves_in_no_time() {
        assert_eq!(transition_matrix(&generator(), 0.0), Matrix::identity(3, 3));
    }
}
