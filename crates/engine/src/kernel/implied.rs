//! The migration matrix that smoothed intensities imply.

use serde::Serialize;

use super::transitions::{Route, Target};
use super::{Estimator, Smoothing, Transitions};
use crate::Result;
use crate::error::require;
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::words::{listed, short};

/// The number of steps is part of the definition, not a tolerance.
pub(super) const STEPS: usize = 1000;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImpliedMatrix {
    pub scale: Vec<String>,
    /// Rows are origins.
    pub matrix: Vec<Vec<f64>>,
}

/// Q(t) at several times: the curve of each pair of states between which somebody moves.
pub(super) struct Generators {
    states: usize,
    pairs: Vec<(usize, usize, Vec<f64>)>,
    narrowest: f64,
}

impl Generators {
    pub fn new(
        transitions: &Transitions,
        range: [f64; 2],
        smoothing: &Smoothing,
        estimator: Estimator,
        times: &[f64],
    ) -> Self {
        let mut generators = Self {
            states: transitions.scale.len(),
            pairs: Vec::new(),
            narrowest: f64::MAX,
        };
        for (from, to) in transitions.observed_pairs() {
            let route = Route {
                from: Some(from),
                to: Target::State(to),
            };
            let fit = transitions
                .process(route)
                .cut(range, estimator.weighting())
                .fit(smoothing, times, &mut Vec::new());
            if fit.events > 0 {
                generators.narrowest = generators.narrowest.min(fit.bandwidth_range[0]);
                generators.pairs.push((
                    from,
                    to,
                    fit.curve
                        .iter()
                        .map(|point| point.estimate.unwrap_or(0.0))
                        .collect(),
                ));
            }
        }
        generators
    }

    pub fn at(&self, point: usize) -> Matrix {
        let mut generator = Matrix::zeros(self.states, self.states);
        for (from, to, rates) in &self.pairs {
            generator[(*from, *to)] = rates[point];
        }
        close_rows(&mut generator);
        generator
    }
}

/// The matrix of each of the steps from `span[0]` to `span[1]`.
pub(super) fn step_matrices(
    transitions: &Transitions,
    range: [f64; 2],
    [from, to]: [f64; 2],
    smoothing: &Smoothing,
    estimator: Estimator,
    warnings: &mut Vec<String>,
) -> Result<impl Iterator<Item = Matrix> + use<>> {
    require!(
        range[0] <= from && from < to && to <= range[1],
        "the times {} and {} must rise and lie in the range from {} to {}",
        short(from),
        short(to),
        short(range[0]),
        short(range[1]),
    );
    let step = (to - from) / STEPS as f64;
    let midpoints: Vec<f64> = (0..STEPS)
        .map(|index| from + (index as f64 + 0.5) * step)
        .collect();
    let generators = Generators::new(transitions, range, smoothing, estimator, &midpoints);
    let grades = &transitions.scale[..generators.states - 1];
    let is_ever_empty = |grade: usize| {
        midpoints
            .iter()
            .any(|&time| transitions.grade_risk(grade).at(time) == 0)
    };
    let empty: Vec<&String> = (0..grades.len())
        .filter(|&grade| is_ever_empty(grade))
        .map(|grade| &grades[grade])
        .collect();
    if !empty.is_empty() {
        warnings.push(format!(
            "At times nobody is at risk in {}; the matrix takes those intensities as 0.",
            listed(&empty)
        ));
    }
    if generators.narrowest < 2.0 * step {
        warnings
            .push("A bandwidth is narrower than two of the matrix's 1,000 steps, so events may be missed.".to_owned());
    }
    Ok((0..STEPS).map(move |index| transition_matrix(&generators.at(index), step)))
}

pub(super) fn implied_matrix(
    transitions: &Transitions,
    range: [f64; 2],
    span: [f64; 2],
    smoothing: &Smoothing,
    estimator: Estimator,
    warnings: &mut Vec<String>,
) -> Result<ImpliedMatrix> {
    let states = transitions.scale.len();
    let steps = step_matrices(transitions, range, span, smoothing, estimator, warnings)?;
    let product = steps.fold(Matrix::identity(states, states), |product, step| {
        product * step
    });
    Ok(ImpliedMatrix {
        scale: transitions.scale.clone(),
        matrix: rows(&product),
    })
}
