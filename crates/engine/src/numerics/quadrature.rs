//! Gauss-Legendre quadrature, whose `n` nodes integrate a polynomial of degree `2n - 1` exactly.
//!
//! On `[-1, 1]` the nodes are the roots `x` of the Legendre polynomial `P_n`, with the weights
//! `2 / ((1 - x²) P_n'(x)²)`. On `[0, 1]` a node is `(1 - x)/2`, and its weight is half as large.

use std::f64::consts::PI;

/// Each Newton step doubles the correct digits of a root, and the first guess has about two.
const NEWTON_STEPS: usize = 6;

/// `count` pairs of a node and its weight on `[0, 1]`, rising and symmetric about 1/2.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    (0..count)
        .map(|index| node_and_weight(count, index))
        .collect()
}

/// Root number `i`, counted from 0 downwards, lies close to `cos(π (i + 3/4) / (n + 1/2))`.
fn node_and_weight(count: usize, index: usize) -> (f64, f64) {
    let mut root = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
    let mut slope = 1.0;
    for _ in 0..NEWTON_STEPS {
        let polynomial = Legendre::at(count, root);
        slope = polynomial.slope;
        root -= polynomial.value / slope;
    }
    let node = (1.0 - root) / 2.0;
    let weight = 1.0 / ((1.0 - root * root) * slope * slope);
    (node, weight)
}

/// A Legendre polynomial at one point.
struct Legendre {
    value: f64,
    slope: f64,
}

impl Legendre {
    /// `P_n(x)` and `P_n'(x)`. From `P_0 = 1` and `P_1 = x`,
    ///
    /// ```text
    /// P_(k+1) = ((2k + 1) x P_k - k P_(k-1)) / (k + 1)
    /// P_n'    = n (P_(n-1) - x P_n) / (1 - x²)
    /// ```
    fn at(degree: usize, x: f64) -> Self {
        let mut previous = 1.0;
        let mut value = x;
        for k in 1..degree {
            let k = k as f64;
            let next = ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0);
            previous = value;
            value = next;
        }
        let slope = degree as f64 * (previous - x * value) / (1.0 - x * x);
        Self { value, slope }
    }
}
