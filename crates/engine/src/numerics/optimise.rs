//! Maximises a smooth function of a few bounded variables, by Newton's method on finite differences.

use nalgebra::DVector;

use super::markov::Matrix;

/// A function that is minus infinity or NaN where it is undefined.
pub(crate) type Objective<'a> = &'a mut dyn FnMut(&[f64]) -> f64;

#[derive(Debug, Clone)]
pub(crate) struct Maximum {
    pub point: Vec<f64>,
    pub value: f64,
    pub converged: bool,
}

/// The gradient and minus the Hessian, by central differences of this width.
pub(crate) fn derivatives(
    function: Objective<'_>,
    point: &[f64],
    value: f64,
    width: f64,
) -> Option<(DVector<f64>, Matrix)> {
    let size = point.len();
    let mut moved = point.to_vec();
    let mut around = |axes: &[usize]| {
        [width, -width].map(|shift| {
            axes.iter().for_each(|&axis| moved[axis] += shift);
            let change = function(&moved) - value;
            moved.copy_from_slice(point);
            change
        })
    };
    let (mut gradient, mut curvature) = (DVector::zeros(size), Matrix::zeros(size, size));
    for axis in 0..size {
        let [up, down] = around(&[axis]);
        (gradient[axis], curvature[(axis, axis)]) =
            ((up - down) / (2.0 * width), -(up + down) / (width * width));
        for other in 0..axis {
            let [up, down] = around(&[axis, other]);
            let mixed = (-(up + down) / (width * width)
                - curvature[(axis, axis)]
                - curvature[(other, other)])
                / 2.0;
            (curvature[(axis, other)], curvature[(other, axis)]) = (mixed, mixed);
        }
    }
    gradient
        .iter()
        .chain(&curvature)
        .all(|entry| entry.is_finite())
        .then_some((gradient, curvature))
}

/// Newton's step, turned uphill along the directions in which the function is not concave.
fn ascent(gradient: &DVector<f64>, curvature: Matrix) -> Option<DVector<f64>> {
    if let Some(cholesky) = curvature.clone().cholesky() {
        return Some(cholesky.solve(gradient));
    }
    let eigen = curvature.try_symmetric_eigen(f64::EPSILON, 1000)?;
    let along = eigen
        .eigenvectors
        .tr_mul(gradient)
        .zip_map(&eigen.eigenvalues, |slope, value| {
            slope / value.abs().max(1e-8)
        });
    Some(eigen.eigenvectors * along)
}

/// Stops once a step promises less than `tolerance`. The variables should be scaled so that 1 is a large change.
pub(crate) fn maximise(
    function: Objective<'_>,
    start: &[f64],
    bounds: &[[f64; 2]],
    tolerance: f64,
) -> Maximum {
    let mut best = Maximum {
        point: start
            .iter()
            .zip(bounds)
            .map(|(x, [low, high])| x.clamp(*low, *high))
            .collect(),
        value: 0.0,
        converged: false,
    };
    best.value = function(&best.point).max(f64::NEG_INFINITY);
    best.converged = start.is_empty();
    for _ in (0..200).take_while(|_| !start.is_empty()) {
        // Next to where the function is undefined, only narrower differences exist.
        let Some((mut gradient, mut curvature)) = [2e-4, 1e-6]
            .into_iter()
            .find_map(|width| derivatives(function, &best.point, best.value, width))
        else {
            break;
        };
        for (axis, (x, [low, high])) in best.point.iter().zip(bounds).enumerate() {
            if (x <= low && gradient[axis] <= 0.0) || (x >= high && gradient[axis] >= 0.0) {
                curvature.fill_row(axis, 0.0);
                curvature.fill_column(axis, 0.0);
                (gradient[axis], curvature[(axis, axis)]) = (0.0, 1.0);
            }
        }
        let Some(step) = ascent(&gradient, curvature) else {
            break;
        };
        let (promise, shrink) = (gradient.dot(&step) / 2.0, (2.0 / step.amax()).min(1.0));
        let is_done = promise < tolerance.max(1e-14 * best.value.abs());
        let trial = |length: f64| {
            let moved = best
                .point
                .iter()
                .zip(&step)
                .zip(bounds)
                .map(|((x, change), [low, high])| (x + length * change).clamp(*low, *high));
            let point: Vec<f64> = moved.collect();
            let value = function(&point);
            (value > best.value).then_some(Maximum {
                point,
                value,
                converged: is_done,
            })
        };
        match (0..if is_done { 1 } else { 30 })
            .map(|halvings| shrink * 0.5_f64.powi(halvings))
            .find_map(trial)
        {
            Some(better) => best = better,
            None => {
                return Maximum {
                    converged: promise < 1e-6_f64.max(tolerance),
                    ..best
                };
            }
        }
        if is_done {
            break;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_a_curved_ridge_and_respects_a_bound() {
        let mut ridge = |x: &[f64]| -(1.0 - x[0]).powi(2) - 100.0 * (x[1] - x[0] * x[0]).powi(2);
        let free = maximise(&mut ridge, &[-1.2, 1.0], &[[-5.0, 5.0]; 2], 1e-10);
        assert!(
            free.converged && (free.point[0] - 1.0).abs() < 1e-4,
            "{free:?}"
        );
        let held = maximise(&mut ridge, &[-1.2, 1.0], &[[-5.0, 0.5]; 2], 1e-10);
        assert!(
            held.converged && held.point[0] == 0.5 && (held.point[1] - 0.25).abs() < 1e-6,
            "{held:?}"
        );
    }
}
