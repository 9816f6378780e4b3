//! Newton's method on either likelihood, with the rules for degenerate fits.

use nalgebra::DVector;

use super::Ties;
use super::design::Values;
use super::full::FullLikelihood;
use super::partial::PartialLikelihood;
use super::sample::Sample;
use crate::numerics::markov::Matrix;
use crate::{Error, Result};

crate::choice! {
    pub enum Likelihood {
        /// Cox's, with a baseline that is free on the clock.
        Partial = "partial",
        /// A Poisson regression with a constant baseline.
        Full = "full",
    }
}

/// A log-likelihood with its gradient and minus its Hessian.
#[derive(Debug, Clone)]
pub(super) struct Evaluation {
    pub value: f64,
    pub gradient: Vec<f64>,
    /// The upper triangle, in row-major order.
    pub information: Vec<f64>,
}

/// The block of an upper triangle that belongs to some rising columns.
pub(super) fn block(triangle: &[f64], size: usize, columns: &[usize]) -> Matrix {
    Matrix::from_fn(columns.len(), columns.len(), |a, b| {
        triangle[columns[a.min(b)] * size + columns[a.max(b)]]
    })
}

pub(super) fn pick(values: &[f64], columns: &[usize]) -> DVector<f64> {
    DVector::from_iterator(columns.len(), columns.iter().map(|&column| values[column]))
}

/// The maximum, on the scaled columns.
#[derive(Debug, Clone)]
pub(super) struct Optimum {
    /// 0 for the columns that are not estimated.
    pub beta: Vec<f64>,
    pub value: f64,
    /// Among the estimated columns.
    pub covariance: Matrix,
}

/// On failure, returns the column that runs away.
pub(super) fn maximise(
    start: Evaluation,
    estimated: &[usize],
    mut evaluate: impl FnMut(&[f64]) -> Evaluation,
) -> std::result::Result<Optimum, usize> {
    let size = start.gradient.len();
    let (mut beta, mut current) = (vec![0.0; size], start);
    let largest = |beta: &[f64]| {
        estimated
            .iter()
            .copied()
            .max_by(|&a, &b| beta[a].abs().total_cmp(&beta[b].abs()))
            .unwrap_or(0)
    };
    for _ in 0..=30 {
        let cholesky = block(&current.information, size, estimated)
            .cholesky()
            .ok_or_else(|| largest(&beta))?;
        let mut step = cholesky.solve(&pick(&current.gradient, estimated));
        if step.iter().all(|change| change.abs() < 1e-8) {
            estimated
                .iter()
                .zip(step.iter())
                .for_each(|(&column, change)| beta[column] += change);
            let is_finite = beta.iter().all(|coefficient| coefficient.abs() <= 10.0);
            return if is_finite {
                Ok(Optimum {
                    beta,
                    value: current.value,
                    covariance: cholesky.inverse(),
                })
            } else {
                Err(largest(&beta))
            };
        }
        let mut halvings = 0..60;
        (beta, current) = loop {
            halvings.next().ok_or_else(|| largest(&beta))?;
            let mut trial = beta.clone();
            estimated
                .iter()
                .zip(step.iter())
                .for_each(|(&column, change)| trial[column] += change);
            let next = evaluate(&trial);
            if next.value.is_finite()
                && next.value >= current.value - 1e-11 * (1.0 + current.value.abs())
            {
                break (trial, next);
            }
            step /= 2.0;
        };
    }
    Err(largest(&beta))
}

/// The columns whose Cholesky pivot, given those before, is more than rounding.
fn independent_columns(sample: &Sample<'_>, information: &[f64]) -> Vec<usize> {
    let size = sample.columns.len();
    let mut factor: Vec<(usize, Vec<f64>)> = Vec::new();
    for column in (0..size).filter(|&column| sample.columns[column].scale > 0.0) {
        let mut row: Vec<f64> = Vec::new();
        for (earlier, own) in &factor {
            let known: f64 = row.iter().zip(own).map(|(a, b)| a * b).sum();
            row.push((information[earlier * size + column] - known) / own[row.len()]);
        }
        let pivot = information[column * size + column]
            - row.iter().map(|entry| entry * entry).sum::<f64>();
        if pivot > 1e-9 * sample.events as f64 {
            row.push(pivot.sqrt());
            factor.push((column, row));
        }
    }
    factor.into_iter().map(|(column, _)| column).collect()
}

/// One direction's fit. The direction has events.
pub(super) struct Fitted {
    pub optimum: Optimum,
    pub estimated: Vec<usize>,
    /// At beta = 0.
    pub null_value: f64,
    /// The baseline at scaled x = 0, and the mean of x weighted by the expected events.
    pub rate: f64,
    pub mean: Vec<f64>,
    /// Evaluated at the optimum.
    pub partial: Option<PartialLikelihood>,
}

impl Fitted {
    /// `None` without events.
    pub fn new(sample: &Sample<'_>, likelihood: Likelihood, ties: Ties) -> Result<Option<Self>> {
        if sample.events == 0 {
            return Ok(None);
        }
        let full = FullLikelihood {
            events: sample.events as f64,
            event_sum: sample.event_sum.clone(),
        };
        let mut partial = (likelihood == Likelihood::Partial)
            .then(|| PartialLikelihood::new(sample, ties, full.event_sum.clone()))
            .transpose()?;
        let mut evaluate = |beta: &[f64]| {
            partial.as_mut().map_or_else(
                || full.evaluate(sample, beta),
                |partial| partial.evaluate(sample, beta),
            )
        };
        let start = evaluate(&vec![0.0; sample.columns.len()]);
        let (estimated, null_value) =
            (independent_columns(sample, &start.information), start.value);
        let optimum = maximise(start, &estimated, evaluate).map_err(|column| {
            let term = sample.columns.get(column).map(|column| column.name()).unwrap_or_default();
            Error::Data(format!(
                "for {}grades, the term {term} has no finite estimate: it separates those who move from the rest",
                sample.direction.name()
            ))
        })?;
        let (rate, mean) = full.baseline(sample, &optimum.beta);
        Ok(Some(Self {
            optimum,
            estimated,
            null_value,
            rate,
            mean,
            partial,
        }))
    }
}

/// What the degenerate rules did to a direction.
pub(super) fn degeneracies(sample: &Sample<'_>, fitted: Option<&Fitted>) -> Vec<String> {
    let moves = format!("{}grades", sample.direction.name());
    let Some(fitted) = fitted else {
        return vec![format!(
            "There are no {moves}, so their model has no estimates."
        )];
    };
    let warning = |(position, column): (usize, &super::sample::Column<'_>)| {
        let name = column.name();
        if column.is_barred {
            let outcome = if column.has_exposure {
                "its hazard ratio is 0, and its time at risk is left out of the fit"
            } else {
                "nobody there could make one"
            };
            return Some(format!("The level {name} has no {moves}: {outcome}."));
        }
        let is_series = matches!(column.term.values, Values::Series(_)) && fitted.partial.is_some();
        let advice = if is_series {
            " A series common to all needs --likelihood full on the calendar clock."
        } else {
            ""
        };
        (!fitted.estimated.contains(&position)).then(|| {
            format!("For {moves}, {name} is constant or aliased with the terms before it, and is left out.{advice}")
        })
    };
    sample
        .columns
        .iter()
        .enumerate()
        .filter_map(warning)
        .collect()
}
