//! The principal logarithm of a matrix.

use super::markov::Matrix;

/// `None` if the matrix is singular or has a negative real eigenvalue.
pub(crate) fn logarithm(matrix: &Matrix) -> Option<Matrix> {
    // A repeated eigenvalue splits by about the root of the rounding error, hence the width around the real axis.
    if let Some(schur) = matrix.clone().try_schur(f64::EPSILON, 10_000)
        && schur
            .complex_eigenvalues()
            .iter()
            .any(|value| value.re < 1e-13 && value.im.abs() < 1e-7)
    {
        return None;
    }
    let identity = Matrix::identity(matrix.nrows(), matrix.nrows());
    let (mut root, mut scale) = (matrix.clone(), 2.0);
    while (&root - &identity).norm() > 0.25 {
        root = square_root(&root).filter(|_| scale < 1e15)?;
        scale *= 2.0;
    }
    // ln A = 2 artanh((A - I) / (A + I)).
    let mut power = (&root - &identity) * (&root + &identity).try_inverse()?;
    let square = &power * &power;
    let mut sum = power.clone();
    for odd in (3..24).step_by(2) {
        power *= &square;
        sum += &power / f64::from(odd);
    }
    Some(sum * scale)
}

/// The Denman-Beavers iteration.
fn square_root(matrix: &Matrix) -> Option<Matrix> {
    let (mut root, mut inverse) = (
        matrix.clone(),
        Matrix::identity(matrix.nrows(), matrix.nrows()),
    );
    for _ in 0..100 {
        let next = (&root + inverse.clone().try_inverse()?) / 2.0;
        inverse = (inverse + root.clone().try_inverse()?) / 2.0;
        // Convergence is quadratic, so a step this small leaves an error at the level of rounding.
        if (&next - &root).norm() <= 1e-10 * next.norm() {
            return Some(next);
        }
        root = next;
    }
    None
}
