//! Fits one direction by either likelihood, with the rules for degenerate fits.

use super::Ties;
use super::algebra::{Row, UpperTriangle, weight_of};
use super::column::Status;
use super::directions::name_of_moves;
use super::full::{Baseline, FullLikelihood};
use super::newton::{Optimum, Runaway, maximise};
use super::partial::PartialLikelihood;
use super::sample::{Sample, Segment};
use crate::advice::{Mention, Message, advise, message};
use crate::numerics::dot;
use crate::{Error, Result};

/// A scaled column that is unrelated to the others has an information of about 1 for each event.
/// If no more than this is left beside the earlier columns, it is a combination of them.
const ALIASED_PIVOT_PER_EVENT: f64 = 1e-9;

crate::choice! {
    /// What the coefficients maximise. [`regress`](super::regress()) gives the formulas.
    pub enum Likelihood {
        /// Cox's, with a baseline that is free on the clock.
        Partial = "partial",
        /// A Poisson regression with a constant baseline. Unlike Cox's, it can estimate a series
        /// that all obligors share on the calendar clock.
        Full = "full",
    }
}

/// The fit of a direction that has events, on the scaled columns.
pub(super) struct Fitted {
    pub optimum: Optimum,
    /// The columns that have an estimate, rising.
    pub estimated: Vec<usize>,
    /// At `beta = 0`.
    pub null_loglik: f64,
    /// The constant baseline at the optimum, whichever likelihood found it.
    pub baseline: Baseline,
    /// With its tables at the optimum. `None` for a fit by the full likelihood.
    pub partial: Option<PartialLikelihood>,
}

impl Fitted {
    /// `None` without events.
    pub fn new(
        sample: &Sample<'_>,
        likelihood: Likelihood,
        ties: Ties,
        purpose: Purpose,
    ) -> Result<Option<Self>> {
        if sample.events == 0 {
            return Ok(None);
        }
        let full = FullLikelihood::new(sample);
        let mut partial = match likelihood {
            Likelihood::Partial => Some(PartialLikelihood::new(sample, ties, purpose)?),
            Likelihood::Full => None,
        };
        let mut evaluate = |beta: &[f64]| match &mut partial {
            Some(partial) => partial.evaluate(sample, beta),
            None => full.evaluate(beta),
        };
        let at_zero = evaluate(&vec![0.0; sample.columns.len()]);
        let null_loglik = at_zero.loglik;
        let estimated = independent_columns(sample, &at_zero.information);
        let optimum = maximise(at_zero, &estimated, evaluate)
            .map_err(|runaway| no_finite_estimate(sample, runaway))?;
        Ok(Some(Self {
            baseline: full.baseline(&optimum.beta),
            optimum,
            estimated,
            null_loglik,
            partial,
        }))
    }

    /// Fits the same columns to other events. `None` if there is no finite estimate.
    pub fn refit(&self, full: &FullLikelihood<'_>) -> Option<Self> {
        let at_zero = full.evaluate(&vec![0.0; self.optimum.beta.len()]);
        let null_loglik = at_zero.loglik;
        let optimum = maximise(at_zero, &self.estimated, |beta| full.evaluate(beta)).ok()?;
        Some(Self {
            baseline: full.baseline(&optimum.beta),
            optimum,
            estimated: self.estimated.clone(),
            null_loglik,
            partial: None,
        })
    }

    /// The events that the constant baseline expects of a segment: `mu = baseline * w * L`.
    #[inline]
    pub fn expected_events(&self, segment: &Segment, row: &Row) -> f64 {
        self.baseline.rate * weight_of(row, &self.optimum.beta) * segment.years()
    }

    /// A column's coefficient for one unit of its plain values.
    pub fn coefficient(&self, sample: &Sample<'_>, column: usize) -> f64 {
        self.optimum.beta[column] * sample.columns[column].scale
    }

    /// `ln w` where the plain columns are 0, and so the scaled ones `-centre * scale`.
    pub fn log_weight_at_origin(&self, sample: &Sample<'_>) -> f64 {
        let columns = sample.columns.iter().zip(&self.optimum.beta);
        -columns
            .map(|(column, beta)| beta * column.centre * column.scale)
            .sum::<f64>()
    }

    /// The constant baseline per year where the plain columns are 0.
    pub fn baseline_at_origin(&self, sample: &Sample<'_>) -> f64 {
        self.baseline.rate * self.log_weight_at_origin(sample).exp()
    }
}

/// The columns that are neither constant nor a combination of earlier ones.
///
/// This is a Cholesky factorisation `I = C C'` of the information that skips each column whose
/// pivot is only rounding:
///
/// ```text
/// C[j][i] = (I[i][j] - Σ_{l < i} C[j][l] C[i][l]) / C[i][i]     for the kept columns i < j
/// C[j][j] = sqrt(pivot),   pivot = I[j][j] - Σ_{l < j} C[j][l]²
/// ```
fn independent_columns(sample: &Sample<'_>, information: &UpperTriangle) -> Vec<usize> {
    let mut kept_columns: Vec<usize> = Vec::new();
    let mut cholesky_rows: Vec<Vec<f64>> = Vec::new();
    for column in 0..sample.columns.len() {
        let varies = sample.columns[column].scale > 0.0;
        if !varies {
            continue;
        }
        let mut row = Vec::new();
        for (&earlier, earlier_row) in kept_columns.iter().zip(&cholesky_rows) {
            let diagonal = earlier_row[row.len()];
            row.push((information[(earlier, column)] - dot(&row, earlier_row)) / diagonal);
        }
        let pivot = information[(column, column)] - dot(&row, &row);
        if pivot > ALIASED_PIVOT_PER_EVENT * sample.events as f64 {
            row.push(pivot.sqrt());
            kept_columns.push(column);
            cholesky_rows.push(row);
        }
    }
    kept_columns
}

/// What a model is fitted for. Each has its own flag for the likelihood.
#[derive(Debug, Clone, Copy)]
pub(super) enum Purpose {
    Regression,
    ScoreTest,
}

impl Purpose {
    /// The advice to use the full likelihood.
    pub fn full_likelihood(self) -> Mention {
        match self {
            Self::Regression => advise("likelihood", "full").called("the full likelihood"),
            Self::ScoreTest => advise("method", "efficient").called("the efficient variance"),
        }
    }
}

fn no_finite_estimate(sample: &Sample<'_>, runaway: Runaway) -> Error {
    let term = match sample.columns.get(runaway.column) {
        Some(column) => column.name(),
        None => String::new(),
    };
    Error::data(message!(
        "for {}, the term {term} has no finite estimate: \
         it separates those who move from the rest",
        name_of_moves(sample.direction)
    ))
}

/// A warning for each part of a direction's model that has no estimate.
pub(super) fn degeneracies(
    sample: &Sample<'_>,
    fitted: Option<&Fitted>,
    purpose: Purpose,
) -> Vec<Message> {
    let moves = name_of_moves(sample.direction);
    let Some(fitted) = fitted else {
        return vec![message!(
            "There are no {moves}, so their model has no estimates."
        )];
    };
    let mut warnings = Vec::new();
    for (position, column) in sample.columns.iter().enumerate() {
        if fitted.estimated.contains(&position) {
            continue;
        }
        let name = column.name();
        warnings.push(match column.status {
            Status::NoEvents => message!(
                "The level {name} has no {moves}: \
                 its hazard ratio is 0, and its time at risk is left out of the fit."
            ),
            Status::NoExposure => {
                message!("The level {name} has no {moves}: nobody there could make one.")
            }
            Status::Regular => {
                let advice = if column.term.as_series().is_some() && fitted.partial.is_some() {
                    message!(
                        " A series common to all needs {} on the calendar clock.",
                        purpose.full_likelihood()
                    )
                } else {
                    Message::default()
                };
                message!(
                    "For {moves}, {name} is constant or aliased with the terms before it, \
                     and is left out.{}",
                    advice
                )
            }
        });
    }
    warnings
}
