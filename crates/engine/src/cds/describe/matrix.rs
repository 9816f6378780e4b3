//! Pearson's correlations between the names, and their mean.

use serde::Serialize;

use super::{standardised_changes, sum_of_squares};
use crate::numerics::dot;
use crate::numerics::markov::Matrix;
use crate::numerics::sample::{mean, standard_deviation};
use crate::numerics::special::student_two_sided;

/// The eigenvalue iteration needs only a few steps for each name, so this is a safeguard.
const EIGEN_STEPS_PER_NAME: usize = 100;

/// Pearson's correlations between all names.
///
/// The mean of the `p` pairs has the interval `mean ± t sd / sqrt(p)`, where `t` is Student's
/// quantile for `p - 1` degrees of freedom. That takes the pairs as independent, as the thesis
/// does, and so is too narrow.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CorrelationMatrix {
    /// By name and name. `None` in the row and the column of a series that does not vary.
    pub matrix: Vec<Vec<Option<f64>>>,
    /// The mean over the pairs of series that vary. `None` without such a pair.
    pub mean: Option<f64>,
    /// The lower confidence limit of the mean. `None` with fewer than two pairs.
    pub lower: Option<f64>,
    /// The upper confidence limit of the mean. `None` with fewer than two pairs.
    pub upper: Option<f64>,
    /// The first principal component's share of the variance: the largest eigenvalue over the
    /// number of names. `None` if any series does not vary.
    pub first_share: Option<f64>,
}

impl CorrelationMatrix {
    /// From each name's standardised values, with `None` for a name that does not vary.
    pub(super) fn new(standardised: &[Option<Vec<f64>>], level: f64) -> Self {
        let n_names = standardised.len();
        let mut matrix = vec![vec![None; n_names]; n_names];
        let mut pairs = Vec::new();
        for (row, values) in standardised.iter().enumerate() {
            let Some(values) = values else { continue };
            matrix[row][row] = Some(1.0);
            for (column, others) in standardised[..row].iter().enumerate() {
                let Some(others) = others else { continue };
                let correlation = dot(values, others).clamp(-1.0, 1.0);
                matrix[row][column] = Some(correlation);
                matrix[column][row] = Some(correlation);
                pairs.push(correlation);
            }
        }

        let mean = mean(&pairs);
        let n_pairs = pairs.len() as f64;
        let margin = standard_deviation(&pairs)
            .map(|sd| student_two_sided(level, n_pairs - 1.0) * sd / n_pairs.sqrt());
        Self {
            first_share: first_share(&matrix),
            matrix,
            mean,
            lower: mean.zip(margin).map(|(mean, margin)| mean - margin),
            upper: mean.zip(margin).map(|(mean, margin)| mean + margin),
        }
    }
}

fn first_share(correlations: &[Vec<Option<f64>>]) -> Option<f64> {
    let n_names = correlations.len();
    let entries: Option<Vec<f64>> = correlations.iter().flatten().copied().collect();
    let matrix = Matrix::from_vec(n_names, n_names, entries?);
    let eigen = matrix.try_symmetric_eigen(f64::EPSILON, EIGEN_STEPS_PER_NAME * n_names)?;
    Some(eigen.eigenvalues.max() / n_names as f64)
}

/// The mean over all pairs of the correlation of their daily differences. Series whose differences
/// do not vary are left out, and `None` means that no pair remains.
///
/// No pair need be visited: the sum `s` of `k` standardised series has
/// `s's = k + k (k - 1) mean correlation`.
pub(in crate::cds) fn mean_change_correlation<'a>(
    all_levels: impl Iterator<Item = &'a [f64]>,
) -> Option<f64> {
    let mut varying = all_levels.filter_map(standardised_changes);
    let mut sums = varying.next()?;
    let mut count = 1.0;
    for changes in varying {
        for (sum, change) in sums.iter_mut().zip(changes) {
            *sum += change;
        }
        count += 1.0;
    }
    if count < 2.0 {
        return None;
    }
    let mean = (sum_of_squares(&sums) - count) / (count * (count - 1.0));
    Some(mean.clamp(-1.0, 1.0))
}
