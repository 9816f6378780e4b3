//! The covariance of the coefficients, clustered by obligor.
//!
//! ```text
//! robust covariance = V (Σ r r') V
//! ```
//!
//! `V` is the inverse of the information, the sum runs over the obligors, and `r` is the sum of the
//! score residuals of an obligor's segments. There is no correction for small samples.

use super::algebra::{Row, UpperTriangle, add_row};
use super::estimation::Fitted;
use super::sample::{Sample, Segment};
use crate::numerics::markov::Matrix;

/// Among the estimated columns, as they are scaled.
pub(super) fn robust_covariance(sample: &Sample<'_>, fitted: &Fitted) -> Matrix {
    let mut clusters = Clusters::new(sample.columns.len());
    match &fitted.partial {
        Some(partial) => partial.walk(sample, &fitted.optimum.beta, |segment, row, membership| {
            let residual = clusters.residual_of(segment.obligor);
            partial.add_residual(segment, row, membership, residual);
        }),
        None => sample.walk(|segment, row| {
            let residual = clusters.residual_of(segment.obligor);
            add_full_residual(fitted, segment, row, residual);
        }),
    }
    let covariance = &fitted.optimum.covariance;
    covariance * clusters.finish().block(&fitted.estimated) * covariance
}

/// Adds a segment's score residual under the full likelihood, `(x - xbar) (d - mu)`. `mu` is its
/// expected number of events, and `xbar` the mean of `x` weighted by `mu`.
#[inline]
fn add_full_residual(fitted: &Fitted, segment: &Segment, row: &Row, residual: &mut [f64]) {
    let surprise = segment.event_count() - fitted.expected_events(segment, row);
    add_row(residual, row, surprise);
    for (component, mean) in residual.iter_mut().zip(&fitted.baseline.mean) {
        *component -= mean * surprise;
    }
}

/// Builds `Σ r r'` from segments that come obligor by obligor.
struct Clusters {
    /// Over the obligors before the current one.
    squares: UpperTriangle,
    obligor: u32,
    /// The current obligor's `r` so far.
    residual: Vec<f64>,
}

impl Clusters {
    fn new(columns: usize) -> Self {
        Self {
            squares: UpperTriangle::zeros(columns),
            obligor: 0,
            residual: vec![0.0; columns],
        }
    }

    /// The obligor's `r`, to add to. Asking for another obligor's closes that of the one before.
    #[inline]
    fn residual_of(&mut self, obligor: u32) -> &mut [f64] {
        if obligor != self.obligor {
            self.squares.add_dense_outer(&self.residual);
            self.residual.fill(0.0);
            self.obligor = obligor;
        }
        &mut self.residual
    }

    fn finish(mut self) -> UpperTriangle {
        self.squares.add_dense_outer(&self.residual);
        self.squares
    }
}
