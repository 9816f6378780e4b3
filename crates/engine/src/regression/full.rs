//! The full likelihood, with the baseline profiled out.

use super::estimation::Evaluation;
use super::sample::{Sample, add_outer, dot};
use crate::numerics::Sum;

/// The events enter only through their number and the sum of their x.
#[derive(Debug, Clone)]
pub(super) struct FullLikelihood {
    pub events: f64,
    pub event_sum: Vec<f64>,
}

/// The sum of w L, the mean of x under these weights, and the upper triangle of its second moments.
fn moments(sample: &Sample<'_>, beta: &[f64]) -> (f64, Vec<f64>, Vec<f64>) {
    let size = beta.len();
    let (mut total, mut first, mut second) = (
        Sum::default(),
        vec![Sum::default(); size],
        vec![0.0; size * size],
    );
    sample.walk(|segment, row| {
        let weight = dot(row, beta).exp() * segment.years();
        total.add(weight);
        row.iter()
            .for_each(|&(column, value)| first[column].add(weight * value));
        add_outer(&mut second, size, row, weight);
    });
    let total = total.value();
    (
        total,
        first.iter().map(|sum| sum.value() / total).collect(),
        second.iter().map(|sum| sum / total).collect(),
    )
}

impl FullLikelihood {
    pub fn evaluate(&self, sample: &Sample<'_>, beta: &[f64]) -> Evaluation {
        let (size, events) = (beta.len(), self.events);
        let (total, mean, second) = moments(sample, beta);
        Evaluation {
            value: events * ((events / total).ln() - 1.0)
                + beta
                    .iter()
                    .zip(&self.event_sum)
                    .map(|(a, b)| a * b)
                    .sum::<f64>(),
            gradient: self
                .event_sum
                .iter()
                .zip(&mean)
                .map(|(sum, mean)| sum - events * mean)
                .collect(),
            information: (0..size * size)
                .map(|cell| events * (second[cell] - mean[cell / size] * mean[cell % size]))
                .collect(),
        }
    }

    /// The baseline, and the mean of x weighted by the expected events.
    pub fn baseline(&self, sample: &Sample<'_>, beta: &[f64]) -> (f64, Vec<f64>) {
        let (total, mean, _) = moments(sample, beta);
        (self.events / total, mean)
    }
}
