//! Generators and transition matrices.

pub(crate) type Matrix = nalgebra::DMatrix<f64>;

/// Sets each diagonal entry to minus the sum of the rest of its row.
pub(crate) fn close_rows(generator: &mut Matrix) {
    for state in 0..generator.nrows() {
        generator[(state, state)] = 0.0;
        generator[(state, state)] = 0.0 - generator.row(state).sum();
    }
}

/// How often `time` must be halved before the generator's largest rate times it is at most 1/2.
pub(crate) fn halvings(generator: &Matrix, time: f64) -> i32 {
    (2.0 * generator.amax() * time)
        .log2()
        .ceil()
        .clamp(0.0, 1100.0) as i32
}

/// exp(time * generator), by scaling and squaring.
///
/// Shifting the diagonal makes every term of the series non-negative, so tiny probabilities keep their relative
/// precision and unreachable states stay exactly 0, which a Padé approximant does not ensure.
pub(crate) fn transition_matrix(generator: &Matrix, time: f64) -> Matrix {
    let size = generator.nrows();
    let squarings = halvings(generator, time);
    let scaled = generator * libm::ldexp(time, -squarings);
    let shift = scaled.amax();
    let shifted = scaled + Matrix::identity(size, size) * shift;
    let mut sum = Matrix::identity(size, size);
    let mut term = sum.clone();
    for order in 1..size + 20 {
        term = &term * &shifted / order as f64;
        sum += &term;
        if term
            .iter()
            .zip(sum.iter())
            .all(|(term, sum)| *term <= 1e-17 * sum)
        {
            break;
        }
    }
    normalise_rows(&mut sum);
    for _ in 0..squarings {
        sum = &sum * &sum;
        normalise_rows(&mut sum);
    }
    sum
}

pub(crate) fn normalise_rows(matrix: &mut Matrix) {
    for mut row in matrix.row_iter_mut() {
        let total = row.sum();
        row /= total;
    }
}

pub(crate) fn rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix
        .row_iter()
        .map(|row| row.iter().copied().collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_pade_and_survives_long_horizons() {
        let generator =
            Matrix::from_row_slice(3, 3, &[-0.3, 0.2, 0.1, 0.4, -1.0, 0.6, 0.0, 0.0, 0.0]);
        assert!((transition_matrix(&generator, 2.5) - (&generator * 2.5).exp()).amax() < 1e-14);
        assert_eq!(transition_matrix(&generator, 1e12)[(0, 2)], 1.0);
        assert_eq!(transition_matrix(&generator, 0.0), Matrix::identity(3, 3));
    }
}
