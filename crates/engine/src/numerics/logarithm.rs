//! The principal logarithm of a matrix, by inverse scaling and squaring.
//!
//! Square roots bring a matrix `A` close to the identity `I`, where a series converges fast. With
//! `R` the result of `k` square roots,
//!
//! ```text
//! ln A = 2^k ln R = 2^(k+1) artanh Z,    Z = (R - I)(R + I)⁻¹
//! artanh Z = Z + Z³/3 + Z⁵/5 + ...
//! ```

use super::markov::Matrix;

/// The series is used once `R - I` has at most this Frobenius norm. `Z` is then at most 1/7.
const NEAR_IDENTITY: f64 = 0.25;
/// The series' last power. With `Z` at most 1/7 the next one is far below rounding.
const LAST_POWER: i32 = 23;
/// From this `2^(k+1)` on, scaling back would leave nothing but magnified rounding errors.
const MAX_SCALE: f64 = 1e15;

/// `ln A`, or `None` if the matrix is singular, if a real eigenvalue is negative, or if the square
/// roots fail to approach `I`.
pub(crate) fn logarithm(matrix: &Matrix) -> Option<Matrix> {
    if has_nonpositive_eigenvalue(matrix) {
        return None;
    }
    let identity = Matrix::identity(matrix.nrows(), matrix.nrows());
    let mut root = matrix.clone();
    let mut scale = 2.0;
    while (&root - &identity).norm() > NEAR_IDENTITY {
        if scale >= MAX_SCALE {
            return None;
        }
        root = square_root(&root)?;
        scale *= 2.0;
    }
    let quotient = (&root - &identity) * (&root + &identity).try_inverse()?;
    Some(artanh(quotient) * scale)
}

/// Whether an eigenvalue is known to be 0 or negative, up to rounding.
fn has_nonpositive_eigenvalue(matrix: &Matrix) -> bool {
    /// Ends a decomposition that does not converge.
    const MAX_STEPS: usize = 10_000;
    /// A real part below this is 0 but for rounding.
    const LEAST_POSITIVE: f64 = 1e-13;
    /// A repeated eigenvalue splits by about the root of the rounding error, so a real one may
    /// seem this far from the real axis.
    const REAL_AXIS_WIDTH: f64 = 1e-7;

    let Some(schur) = matrix.clone().try_schur(f64::EPSILON, MAX_STEPS) else {
        return false;
    };
    schur
        .complex_eigenvalues()
        .iter()
        .any(|value| value.re < LEAST_POSITIVE && value.im.abs() < REAL_AXIS_WIDTH)
}

/// `Z + Z³/3 + Z⁵/5 + ...` for a small matrix `Z`.
fn artanh(matrix: Matrix) -> Matrix {
    let square = &matrix * &matrix;
    let mut power = matrix.clone();
    let mut sum = matrix;
    for exponent in (3..=LAST_POWER).step_by(2) {
        power *= &square;
        sum += &power / f64::from(exponent);
    }
    sum
}

/// The principal square root by the Denman-Beavers iteration, or `None` if that fails.
///
/// From `Y = A` and `W = I`, the steps `Y ← (Y + W⁻¹)/2` and `W ← (W + Y⁻¹)/2`, taken at once,
/// lead `Y` to the root and `W` to its inverse.
fn square_root(matrix: &Matrix) -> Option<Matrix> {
    /// Far more than a matrix with a root needs.
    const MAX_STEPS: usize = 100;
    /// Convergence is quadratic, so a relative step this small leaves only a rounding error.
    const TOLERANCE: f64 = 1e-10;

    let mut root = matrix.clone();
    let mut inverse_root = Matrix::identity(matrix.nrows(), matrix.nrows());
    for _ in 0..MAX_STEPS {
        let next_root = (&root + inverse_root.clone().try_inverse()?) / 2.0;
        inverse_root = (inverse_root + root.clone().try_inverse()?) / 2.0;
        if (&next_root - &root).norm() <= TOLERANCE * next_root.norm() {
            return Some(next_root);
        }
        root = next_root;
    }
    None
}
