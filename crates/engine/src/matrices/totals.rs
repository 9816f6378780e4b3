//! The moves `N_ij` and the years at risk `R_i`: all that a homogeneous chain needs of a history.

use super::estimator::{Sample, WeightedObligor};
use super::results::{Grid, grid};
use crate::history::{Clock, Ending, History, SLACK, Stay};
use crate::numerics::markov::{Matrix, close_rows};

/// Moves and years at risk, in the whole window or in a part of it.
#[derive(Debug, Clone)]
pub(super) struct Totals {
    /// `N_ij`, by origin and destination.
    pub counts: Vec<Vec<usize>>,
    /// `R_i`, by state.
    pub exposure: Vec<f64>,
}

impl Totals {
    fn zero(states: usize) -> Self {
        Self {
            counts: vec![vec![0; states]; states],
            exposure: vec![0.0; states],
        }
    }

    /// Those of the whole window.
    pub fn of(history: &History, sample: Sample<'_>) -> Self {
        let mut totals = Self::zero(history.scale().len());
        for WeightedObligor { obligor, weight } in sample.obligors(history) {
            for stay in history.stays_of(obligor) {
                totals.exposure[stay.grade] += f64::from(weight) * (stay.end - stay.start);
                if let Ending::Move(to) = stay.ending {
                    totals.counts[stay.grade][to] += weight as usize;
                }
            }
        }
        // Whole days add up exactly, so they become years only at the end.
        for time in &mut totals.exposure {
            *time /= history.unit().per_year();
        }
        totals
    }

    /// Those of the first `horizon` years on a clock.
    pub fn until(history: &History, clock: Clock, horizon: f64) -> Self {
        Self::by_period(history, clock, &[0.0, horizon]).remove(0)
    }

    /// Those of each period `(a, b]` between two or more cuts, which rise from 0 and are in years
    /// on the clock.
    pub fn by_period(history: &History, clock: Clock, cuts: &[f64]) -> Vec<Self> {
        let per_year = history.unit().per_year();
        let mut periods = vec![Self::zero(history.scale().len()); cuts.len() - 1];
        for obligor in 0..history.obligor_count() {
            for stay in history.stays_of(obligor) {
                let (start, end) = history.on_clock(&stay, clock);
                add_to_periods(&mut periods, cuts, &stay, start / per_year, end / per_year);
            }
        }
        periods
    }

    pub fn states(&self) -> usize {
        self.exposure.len()
    }

    /// Whether anybody was at risk in a state. Default needs no data, and counts as known.
    pub fn is_known(&self, state: usize) -> bool {
        self.exposure[state] > 0.0 || state == self.states() - 1
    }

    /// `Q`, with `q_ij = N_ij / R_i` and rows that sum to 0. A row without time at risk is 0.
    pub fn generator(&self) -> Matrix {
        let mut generator = Matrix::from_fn(self.states(), self.states(), |from, to| {
            if self.exposure[from] > 0.0 {
                self.counts[from][to] as f64 / self.exposure[from]
            } else {
                0.0
            }
        });
        close_rows(&mut generator);
        generator
    }

    /// `Q` as it is reported: with `None` in the unknown rows.
    pub fn known_rates(&self) -> Grid {
        let generator = self.generator();
        grid(self.states(), |from, to| {
            self.is_known(from).then(|| generator[(from, to)])
        })
    }
}

/// Divides a stay, which runs from `start` to `end` in years on the clock, among the periods that
/// it overlaps. Its move counts in the period in which it ends, if there is one.
#[inline]
fn add_to_periods(periods: &mut [Totals], cuts: &[f64], stay: &Stay, start: f64, end: f64) {
    let inner_cuts = &cuts[1..cuts.len() - 1];
    let first = inner_cuts.partition_point(|&cut| cut <= start + SLACK);
    let spans = cuts[first..].array_windows();
    for (totals, &[period_start, period_end]) in periods[first..].iter_mut().zip(spans) {
        let overlap = end.min(period_end) - start.max(period_start);
        totals.exposure[stay.grade] += overlap.max(0.0);
        if end <= period_end + SLACK {
            if let Ending::Move(to) = stay.ending {
                totals.counts[stay.grade][to] += 1;
            }
            return;
        }
    }
}
