//! Maximises a smooth function of a few bounded variables, by Newton's method.
//!
//! With `g` the gradient and `C` the curvature (minus the Hessian), both by finite differences, a
//! step is `s = C⁻¹g`. On a quadratic function it would gain `g's/2`, and the search ends when
//! that promise is small. A step that does not lead uphill is halved until it does.

use nalgebra::DVector;

use super::markov::Matrix;

/// A search that needs more Newton steps has not converged.
const MAX_STEPS: usize = 200;
/// The width of the finite differences, which balances truncation against rounding.
const USUAL_WIDTH: f64 = 2e-4;
/// Next to where the function is undefined, only narrower differences exist.
const NARROW_WIDTH: f64 = 1e-6;
/// No variable changes by more in one step, since the quadratic picture holds only nearby.
const MAX_CHANGE: f64 = 2.0;
/// The number of lengths tried for a step. The last is about 1e-9 of the first.
const MAX_TRIALS: i32 = 30;
/// A gain below this share of the function's value is lost in rounding.
const ROUNDING_SHARE: f64 = 1e-14;
/// A search that finds no way uphill has converged all the same if it was promised less than this.
const STALLED_TOLERANCE: f64 = 1e-6;
/// Keeps the step finite along a direction in which the function is flat.
const LEAST_CURVATURE: f64 = 1e-8;
/// Ends an eigendecomposition that does not converge.
const MAX_EIGEN_STEPS: usize = 1000;

/// A function that is minus infinity or NaN where it is undefined.
pub(crate) type Objective<'a> = &'a mut dyn FnMut(&[f64]) -> f64;

/// The highest point that a search has found.
#[derive(Debug, Clone)]
pub(crate) struct Maximum {
    pub point: Vec<f64>,
    /// Minus infinity if the function is undefined at the start.
    pub value: f64,
    /// Whether the search ended because little was left to gain.
    pub converged: bool,
}

/// The gradient and minus the Hessian at a point where the function has this `value`, or `None`
/// if it is undefined nearby.
///
/// These are central differences. With `h` the width, `e_i` the unit vectors and
/// `c(v) = -(f(x + hv) - 2f(x) + f(x - hv)) / h²`,
///
/// ```text
/// g_i = (f(x + h e_i) - f(x - h e_i)) / 2h
/// C_ii = c(e_i)
/// C_ij = (c(e_i + e_j) - C_ii - C_jj) / 2
/// ```
pub(crate) fn derivatives(
    function: Objective<'_>,
    point: &[f64],
    value: f64,
    width: f64,
) -> Option<(DVector<f64>, Matrix)> {
    let size = point.len();
    let mut moved = point.to_vec();
    let mut change = |axes: &[usize], shift: f64| {
        moved.copy_from_slice(point);
        for &axis in axes {
            moved[axis] += shift;
        }
        function(&moved) - value
    };
    let mut gradient = DVector::zeros(size);
    let mut curvature = Matrix::zeros(size, size);
    for axis in 0..size {
        let ahead = change(&[axis], width);
        let behind = change(&[axis], -width);
        gradient[axis] = (ahead - behind) / (2.0 * width);
        curvature[(axis, axis)] = -(ahead + behind) / (width * width);
        for other in 0..axis {
            let ahead = change(&[axis, other], width);
            let behind = change(&[axis, other], -width);
            let along_both = -(ahead + behind) / (width * width);
            let mixed = (along_both - curvature[(axis, axis)] - curvature[(other, other)]) / 2.0;
            curvature[(axis, other)] = mixed;
            curvature[(other, axis)] = mixed;
        }
    }
    let mut entries = gradient.iter().chain(&curvature);
    let is_defined = entries.all(|entry| entry.is_finite());
    is_defined.then_some((gradient, curvature))
}

/// The peak that is reached from `start`, with each variable between its `[low, high]`.
///
/// The search stops once a step promises less than `tolerance`. The variables should be scaled so
/// that 1 is a large change.
pub(crate) fn maximise(
    function: Objective<'_>,
    start: &[f64],
    bounds: &[[f64; 2]],
    tolerance: f64,
) -> Maximum {
    let point = clamped(start.iter().copied(), bounds);
    let mut best = Maximum {
        // `max` turns NaN into minus infinity.
        value: function(&point).max(f64::NEG_INFINITY),
        point,
        converged: false,
    };
    if start.is_empty() {
        best.converged = true;
        return best;
    }
    for _ in 0..MAX_STEPS {
        let Some(step) = newton_step(function, &best, bounds) else {
            break;
        };
        let is_last = step.promise < tolerance.max(ROUNDING_SHARE * best.value.abs());
        let trials = if is_last { 1 } else { MAX_TRIALS };
        if !move_uphill(function, &mut best, &step.changes, bounds, trials) {
            best.converged = step.promise < STALLED_TOLERANCE.max(tolerance);
            break;
        }
        if is_last {
            best.converged = true;
            break;
        }
    }
    best
}

/// The nearest point within the bounds.
fn clamped(point: impl Iterator<Item = f64>, bounds: &[[f64; 2]]) -> Vec<f64> {
    point
        .zip(bounds)
        .map(|(coordinate, &[low, high])| coordinate.clamp(low, high))
        .collect()
}

/// A full Newton step.
struct Step {
    /// `s`: the change of each variable.
    changes: DVector<f64>,
    /// `g's/2`: what the step would gain on a quadratic function.
    promise: f64,
}

/// The step from the best point so far, or `None` if there are no usable derivatives.
fn newton_step(function: Objective<'_>, best: &Maximum, bounds: &[[f64; 2]]) -> Option<Step> {
    let (mut gradient, mut curvature) = derivatives(function, &best.point, best.value, USUAL_WIDTH)
        .or_else(|| derivatives(function, &best.point, best.value, NARROW_WIDTH))?;
    for (axis, (&coordinate, &[low, high])) in best.point.iter().zip(bounds).enumerate() {
        let presses_down = coordinate <= low && gradient[axis] <= 0.0;
        let presses_up = coordinate >= high && gradient[axis] >= 0.0;
        if presses_down || presses_up {
            // The variable stays at its bound: its equation becomes `1 * change = 0`.
            curvature.fill_row(axis, 0.0);
            curvature.fill_column(axis, 0.0);
            curvature[(axis, axis)] = 1.0;
            gradient[axis] = 0.0;
        }
    }
    let changes = ascent(&gradient, curvature)?;
    let promise = gradient.dot(&changes) / 2.0;
    Some(Step { changes, promise })
}

/// `C⁻¹g`. Where the function is not concave, `C`'s eigenvalues are replaced by their absolute
/// values, which turns the step uphill.
fn ascent(gradient: &DVector<f64>, curvature: Matrix) -> Option<DVector<f64>> {
    if let Some(cholesky) = curvature.clone().cholesky() {
        return Some(cholesky.solve(gradient));
    }
    let eigen = curvature.try_symmetric_eigen(f64::EPSILON, MAX_EIGEN_STEPS)?;
    let slopes = eigen.eigenvectors.tr_mul(gradient);
    let distances = slopes.zip_map(&eigen.eigenvalues, |slope, eigenvalue| {
        slope / eigenvalue.abs().max(LEAST_CURVATURE)
    });
    Some(eigen.eigenvectors * distances)
}

/// Moves `best` along a step, which is halved until it leads higher. Says whether it did.
fn move_uphill(
    function: Objective<'_>,
    best: &mut Maximum,
    changes: &DVector<f64>,
    bounds: &[[f64; 2]],
    trials: i32,
) -> bool {
    let first_length = (MAX_CHANGE / changes.amax()).min(1.0);
    for halvings in 0..trials {
        let length = first_length * 0.5_f64.powi(halvings);
        let pairs = best.point.iter().zip(changes);
        let moved = pairs.map(|(coordinate, change)| coordinate + length * change);
        let point = clamped(moved, bounds);
        let value = function(&point);
        if value > best.value {
            best.point = point;
            best.value = value;
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: [f64; 2] = [-1.2, 1.0];

    /// A ridge along the parabola `y = x²`, with its peak at (1, 1).
    fn ridge(point: &[f64]) -> f64 {
        let x = point[0];
        let y = point[1];
        -(1.0 - x).powi(2) - 100.0 * (y - x * x).powi(2)
    }

    #[test]
    fn follows_a_curved_ridge() {
        let peak = maximise(&mut ridge, &START, &[[-5.0, 5.0]; 2], 1e-10);
        assert!(peak.converged, "{peak:?}");
        assert!((peak.point[0] - 1.0).abs() < 1e-4, "{peak:?}");
    }

    #[test]
    fn respects_a_bound() {
        let peak = maximise(&mut ridge, &START, &[[-5.0, 0.5]; 2], 1e-10);
        assert!(peak.converged, "{peak:?}");
        assert_eq!(peak.point[0], 0.5);
        assert!((peak.point[1] - 0.25).abs() < 1e-6, "{peak:?}");
    }
}
