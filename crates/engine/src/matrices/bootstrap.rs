//! Standard errors and limits from resampling whole histories.
//!
//! A resample draws, with replacement, as many obligors as have time at risk, and the matrix is
//! estimated from it in the same window. A cell's standard error is the standard deviation of its
//! values over the resamples, and its limits are their `(1 ± level) / 2` quantiles. A resample in
//! which a cell is unknown does not count for that cell.

use std::cmp::Ordering;

use super::MatrixOptions;
use super::estimator::{Estimates, Estimator, Sample, WeightedObligor};
use super::results::{cells, table};
use super::uncertainty::{Uncertainties, Uncertainty};
use crate::advice::{Message, flag, message};
use crate::error::require_flag;
use crate::history::History;
use crate::numerics::sample::{quantile, sorted, standard_deviation};
use crate::random::{Draw, Random, stream};
use crate::runner::{collected, replicate};
use crate::words::{counted, grouped};
use crate::{Result, Runner};

/// The values of all resamples are held at once, and so many take 400 MB.
const MAX_VALUES: u64 = 50_000_000;

/// `estimates` are those of the whole history.
pub(super) fn bootstrap(
    history: &History,
    estimator: &dyn Estimator,
    estimates: &Estimates,
    resamples: usize,
    options: &MatrixOptions,
    runner: &dyn Runner,
    warnings: &mut Vec<Message>,
) -> Result<Uncertainties> {
    let layout = OutputLayout {
        states: history.scale().len(),
        terms: options.at.len(),
    };
    require_flag!(
        resamples as u64 * layout.len() as u64 <= MAX_VALUES,
        "{} times the number of cells must be at most 50,000,000",
        flag("bootstrap").called("the number of resamples")
    );
    let obligors = obligors_in_order(history);
    let outputs = replicate(runner, resamples, |index| {
        let drawn = resample(&obligors, &mut stream(options.seed, index));
        layout.write(&estimator.estimates(Sample::Drawn(&drawn)))
    })?;
    let whole = layout.write(estimates);
    let incomplete = outputs
        .iter()
        .filter(|output| lacks_a_value(output, &whole))
        .count();
    if incomplete > 0 {
        warnings.push(message!(
            "In {} of {}, a grade has nobody at risk or a horizon is not reached. \
             The limits there rest on the other resamples.",
            grouped(incomplete),
            counted(resamples, "resample")
        ));
    }
    Ok(layout.read(&outputs, options.level))
}

/// Whether a resample's output lacks a value that the whole history has.
fn lacks_a_value(output: &[f64], whole: &[f64]) -> bool {
    let mut pairs = output.iter().zip(whole);
    pairs.any(|(drawn, estimated)| drawn.is_nan() && !estimated.is_nan())
}

/// The obligors with time at risk, sorted by their stays. A seed then draws the same histories,
/// whatever the ids and the order of the rows.
fn obligors_in_order(history: &History) -> Vec<usize> {
    let sort_key = |obligor: usize| {
        let stays = history.stays_of(obligor);
        stays.map(|stay| (stay.start, stay.end, stay.grade, stay.ending, stay.born))
    };
    let mut obligors: Vec<usize> = (0..history.obligor_count())
        .filter(|&obligor| history.stays_of(obligor).next().is_some())
        .collect();
    obligors.sort_by(|&a, &b| {
        sort_key(a)
            .partial_cmp(sort_key(b))
            .unwrap_or(Ordering::Equal)
    });
    obligors
}

/// As many draws as there are obligors. One that is drawn twice gets the weight 2, not a copy.
fn resample(obligors: &[usize], random: &mut Random) -> Vec<WeightedObligor> {
    let mut drawn: Vec<WeightedObligor> = obligors
        .iter()
        .map(|&obligor| WeightedObligor { obligor, weight: 0 })
        .collect();
    let count = obligors.len();
    for _ in 0..count {
        drawn[random.index(count)].weight += 1;
    }
    drawn.retain(|obligor| obligor.weight > 0);
    drawn
}

/// Where a resample's values stand in its output for the runner: first the matrix, row by row, and
/// then default's column for each term. NaN stands for an unknown value.
struct OutputLayout {
    states: usize,
    terms: usize,
}

impl OutputLayout {
    fn len(&self) -> usize {
        self.states * (self.states + self.terms)
    }

    fn cell_position(&self, from: usize, to: usize) -> usize {
        from * self.states + to
    }

    fn pd_position(&self, term: usize, from: usize) -> usize {
        (self.states + term) * self.states + from
    }

    /// The output of one resample.
    fn write(&self, estimates: &Estimates) -> Vec<f64> {
        let mut output = vec![0.0; self.len()];
        for (from, to) in cells(self.states) {
            output[self.cell_position(from, to)] = estimates.cell(from, to).unwrap_or(f64::NAN);
        }
        for term in 0..self.terms {
            for from in 0..self.states {
                output[self.pd_position(term, from)] = estimates.pd(term, from).unwrap_or(f64::NAN);
            }
        }
        output
    }

    /// The errors and limits from the outputs of all resamples.
    fn read(&self, outputs: &[Vec<f64>], level: f64) -> Uncertainties {
        let grades = self.states - 1;
        Uncertainties {
            cells: table(grades, self.states, |from, to| {
                percentile_limits(collected(outputs, self.cell_position(from, to)), level)
            }),
            pds: table(self.terms, grades, |term, grade| {
                percentile_limits(collected(outputs, self.pd_position(term, grade)), level)
            }),
        }
    }
}

/// `None` if no resample has a value.
fn percentile_limits(values: Vec<f64>, level: f64) -> Option<Uncertainty> {
    if values.is_empty() {
        return None;
    }
    let values = sorted(values);
    let tail = (1.0 - level) / 2.0;
    Some(Uncertainty {
        se: standard_deviation(&values),
        lower: quantile(&values, tail),
        upper: quantile(&values, 1.0 - tail),
    })
}
