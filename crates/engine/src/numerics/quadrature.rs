//! Gauss-Legendre quadrature.

use std::f64::consts::PI;

/// Nodes and weights on [0, 1], symmetric about 1/2.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let order = count as f64;
    let node = |index: usize| {
        let mut x = (PI * (index as f64 + 0.75) / (order + 0.5)).cos();
        let mut slope = 1.0;
        for _ in 0..6 {
            let (mut before, mut value) = (1.0, x);
            for degree in (1..count).map(|degree| degree as f64) {
                (before, value) = (
                    value,
                    ((2.0 * degree + 1.0) * x * value - degree * before) / (degree + 1.0),
                );
            }
            slope = order * (before - x * value) / (1.0 - x * x);
            x -= value / slope;
        }
        ((1.0 - x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..count).map(node).collect()
}
