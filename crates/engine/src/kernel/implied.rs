//! The Markov process that smoothed intensities imply.
//!
//! Off its diagonal the generator `Q(t)` holds the curve of each pair of states. Its rows sum to 0,
//! and that of default is 0. The migration matrix from time `S` to `T` is the product integral
//! (3.26) of Ponyatovskyy (2009), taken in 1,000 steps of length `h = (T - S) / 1000`:
//!
//! ```text
//! P(S, T) = Π_k exp(h Q(S + (k + 1/2) h)),    k = 0, ..., 999
//! ```

use serde::Serialize;

use super::moves::Route;
use super::{Estimator, Fit, Smoothing, Transitions};
use crate::Result;
use crate::advice::{Message, message};
use crate::error::require;
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::words::{listed, short};

/// The number of steps is part of the definition, not a tolerance.
pub(super) const STEPS: usize = 1000;

/// The migration matrix that the smoothed intensities imply between two times `S` and `T`.
///
/// It is the product integral (3.26) of the generator `Q(t)`, which holds the curve of each pair of
/// states, whichever moves were asked for. `Q` is held constant within each of 1,000 equal steps.
/// Where nobody is at risk in a grade, its intensities count as 0.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImpliedMatrix {
    /// The labels of the rows and columns, from the best grade to default.
    pub scale: Vec<String>,
    /// `matrix[i][j]` is the probability of state `j` at `T` given state `i` at `S`, a fraction.
    pub matrix: Vec<Vec<f64>>,
}

/// The data and the options that determine `Q(t)`.
pub(super) struct MarkovModel<'a> {
    pub transitions: &'a Transitions,
    pub range: [f64; 2],
    pub smoothing: &'a Smoothing,
    pub estimator: Estimator,
}

/// `Q(t)` at several times.
pub(super) struct Generators {
    states: usize,
    /// Of the pairs of states with a move in the range.
    curves: Vec<PairCurve>,
    /// The least bandwidth of any of their jumps.
    narrowest_bandwidth: f64,
}

/// One entry of `Q`, at each of the times.
struct PairCurve {
    from: usize,
    to: usize,
    rates: Vec<f64>,
}

impl Generators {
    /// `Q` at the time in this position.
    pub fn at(&self, position: usize) -> Matrix {
        let mut generator = Matrix::zeros(self.states, self.states);
        for curve in &self.curves {
            generator[(curve.from, curve.to)] = curve.rates[position];
        }
        close_rows(&mut generator);
        generator
    }
}

impl MarkovModel<'_> {
    /// The intensity of the moves along one route.
    pub fn fit(&self, route: Route, times: &[f64], warnings: &mut Vec<Message>) -> Fit {
        let cut = self.transitions.cut(route, self.range, self.estimator);
        cut.fit(self.smoothing, times, warnings)
    }

    pub fn generators(&self, times: &[f64]) -> Generators {
        let mut curves = Vec::new();
        let mut narrowest_bandwidth = f64::MAX;
        for (from, to) in self.transitions.observed_pairs() {
            // Many pairs have few moves, and a warning for each would bury those that matter.
            let fit = self.fit(Route::between(from, to), times, &mut Vec::new());
            if fit.events == 0 {
                continue;
            }
            let [narrowest, _] = fit.bandwidth_range;
            narrowest_bandwidth = narrowest_bandwidth.min(narrowest);
            let points = fit.curve.iter();
            let rates = points.map(|point| point.estimate.unwrap_or(0.0)).collect();
            curves.push(PairCurve { from, to, rates });
        }
        Generators {
            states: self.transitions.scale().len(),
            curves,
            narrowest_bandwidth,
        }
    }

    /// The factors `exp(h Q(S + (k + 1/2) h))` of `P(S, T)`, in the order of time.
    pub fn step_matrices(
        &self,
        [from, to]: [f64; 2],
        warnings: &mut Vec<Message>,
    ) -> Result<impl Iterator<Item = Matrix> + use<>> {
        let [range_start, range_end] = self.range;
        require!(
            range_start <= from && from < to && to <= range_end,
            "the times {} and {} must rise and lie in the range from {} to {}",
            short(from),
            short(to),
            short(range_start),
            short(range_end),
        );
        let step_length = (to - from) / STEPS as f64;
        let midpoints: Vec<f64> = (0..STEPS)
            .map(|step| from + (step as f64 + 0.5) * step_length)
            .collect();
        let generators = self.generators(&midpoints);

        let empty_grades = self.grades_ever_empty(&midpoints);
        if !empty_grades.is_empty() {
            warnings.push(message!(
                "At times nobody is at risk in {}; the matrix takes those intensities as 0.",
                listed(&empty_grades)
            ));
        }
        if generators.narrowest_bandwidth < 2.0 * step_length {
            warnings.push(message!(
                "A bandwidth is narrower than two of the matrix's 1,000 steps, \
                 so events may be missed."
            ));
        }
        Ok((0..STEPS).map(move |step| transition_matrix(&generators.at(step), step_length)))
    }

    /// `P(S, T)` for the span `[S, T]`.
    pub fn implied_matrix(
        &self,
        span: [f64; 2],
        warnings: &mut Vec<Message>,
    ) -> Result<ImpliedMatrix> {
        let scale = self.transitions.scale();
        let mut product = Matrix::identity(scale.len(), scale.len());
        for step_matrix in self.step_matrices(span, warnings)? {
            product = &product * step_matrix;
        }
        Ok(ImpliedMatrix {
            scale: scale.to_vec(),
            matrix: rows(&product),
        })
    }

    /// The labels of the grades in which nobody is at risk at one of the times or more.
    fn grades_ever_empty(&self, times: &[f64]) -> Vec<&str> {
        let transitions = self.transitions;
        let mut labels = Vec::new();
        for grade in 0..transitions.default_state() {
            let is_empty_at = |&time: &f64| transitions.at_risk(grade, time) == 0;
            if times.iter().any(is_empty_at) {
                labels.push(transitions.scale()[grade].as_str());
            }
        }
        labels
    }
}
