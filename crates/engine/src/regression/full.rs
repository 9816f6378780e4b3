//! The full likelihood of a constant baseline: Voß (2012), equation (2.12).
//!
//! With the symbols of [`sample`](super::sample) and sums over the segments, it is that of a
//! Poisson regression:
//!
//! ```text
//! loglik = N ln(baseline) + beta' Σ d x - baseline Σ w L
//! ```
//!
//! For a given `beta` the best baseline is `N / Σ w L`, equation (2.14). Putting it in leaves a
//! function of `beta` alone. With `xbar = Σ w L x / Σ w L`:
//!
//! ```text
//! loglik      = N (ln(N / Σ w L) - 1) + beta' Σ d x
//! gradient    = Σ d x - N xbar
//! information = N (Σ w L x x' / Σ w L - xbar xbar')
//! ```

use super::algebra::{UpperTriangle, weight_of};
use super::newton::Evaluation;
use super::sample::Sample;
use crate::numerics::Sum;
use crate::numerics::dot;

/// The events enter only through two sums, so the bootstrap can put in others than the sample's.
pub(super) struct FullLikelihood<'a> {
    pub sample: &'a Sample<'a>,
    /// `N`.
    pub events: f64,
    /// `Σ d x`.
    pub event_sum: &'a [f64],
}

/// The constant baseline that goes with some `beta`.
#[derive(Debug, Clone)]
pub(super) struct Baseline {
    /// `N / Σ w L`: events per year where the scaled columns are 0.
    pub rate: f64,
    /// `xbar`: the mean of `x`, weighted by the expected events.
    pub mean: Vec<f64>,
}

impl<'a> FullLikelihood<'a> {
    /// With the events that were observed.
    pub fn new(sample: &'a Sample<'a>) -> Self {
        Self {
            sample,
            events: sample.events as f64,
            event_sum: &sample.event_sum,
        }
    }

    pub fn evaluate(&self, beta: &[f64]) -> Evaluation {
        let Moments {
            total,
            mean,
            squares,
        } = Moments::new(self.sample, beta);
        let events = self.events;
        let mut gradient = self.event_sum.to_vec();
        let mut information = UpperTriangle::zeros(beta.len());
        for column in 0..beta.len() {
            gradient[column] -= events * mean[column];
            for other in column..beta.len() {
                let covariance = squares[(column, other)] / total - mean[column] * mean[other];
                information[(column, other)] = events * covariance;
            }
        }
        Evaluation {
            loglik: events * ((events / total).ln() - 1.0) + dot(beta, self.event_sum),
            gradient,
            information,
        }
    }

    pub fn baseline(&self, beta: &[f64]) -> Baseline {
        let Moments { total, mean, .. } = Moments::new(self.sample, beta);
        Baseline {
            rate: self.events / total,
            mean,
        }
    }
}

/// The moments of `x` under the weights `w L`.
struct Moments {
    /// `Σ w L`.
    total: f64,
    /// `xbar`.
    mean: Vec<f64>,
    /// `Σ w L x x'`.
    squares: UpperTriangle,
}

impl Moments {
    fn new(sample: &Sample<'_>, beta: &[f64]) -> Self {
        // The first two sums decide where the maximum lies, so they are compensated.
        let mut total = Sum::default();
        let mut column_sums = vec![Sum::default(); beta.len()];
        let mut squares = UpperTriangle::zeros(beta.len());
        sample.walk(|segment, row| {
            let weighted_years = weight_of(row, beta) * segment.years();
            total.add(weighted_years);
            for entry in row {
                column_sums[entry.column].add(weighted_years * entry.value);
            }
            squares.add_outer(row, weighted_years);
        });
        let total = total.value();
        Self {
            total,
            mean: column_sums.iter().map(|sum| sum.value() / total).collect(),
            squares,
        }
    }
}
