//! The Aalen-Johansen estimator: the product of one small matrix for each time at which somebody moves.

use std::ops::Range;

use super::duration::Totals;
use super::estimate::{Estimate, Estimator, Evidence, Spread, Spreads, for_each_weighted};
use crate::Result;
use crate::error::require;
use crate::history::{Clock, Ending, History, SLACK, Stay};
use crate::numerics::markov::Matrix;
use crate::risk_set::{Intervals, RiskSet, in_years};
use crate::words::short;

/// How far a horizon may lie beyond the last time at risk.
const OVERHANG: f64 = 0.01;

/// All moves between two states at one time.
#[derive(Debug, Clone, Copy)]
struct Jump {
    time: f64,
    from: usize,
    to: usize,
    /// Of those at risk.
    share: f64,
    at_risk: f64,
}

/// One sample's jumps by time and origin, and when each grade is first and anybody is last at risk.
struct Path {
    jumps: Vec<Jump>,
    first_at_risk: Vec<f64>,
    last_at_risk: f64,
}

pub(super) struct AalenJohansen<'a> {
    history: &'a History,
    horizons: Vec<f64>,
    clock: Clock,
    path: Path,
}

impl Path {
    fn new(history: &History, clock: Clock, until: f64, weights: Option<&[(usize, u32)]>) -> Self {
        let (states, per_year) = (history.scale().len(), history.unit().per_year());
        let mut intervals = vec![Intervals::default(); states];
        let mut moves = vec![vec![Vec::new(); states]; states];
        let mut last_at_risk = 0.0_f64;
        let until = (until + SLACK) * per_year;
        for_each_weighted(history.obligor_count(), weights, |obligor, weight| {
            for stay in history.stays_of(obligor) {
                let (start, end) = history.on_clock(&stay, clock);
                last_at_risk = last_at_risk.max(end / per_year);
                for _ in 0..if start < until { weight } else { 0 } {
                    intervals[stay.grade].push(start, end);
                    if let (Ending::Move(to), true) = (stay.ending, end <= until) {
                        moves[stay.grade][to].push(end);
                    }
                }
            }
        });
        let risk: Vec<RiskSet> = intervals
            .into_iter()
            .map(|intervals| intervals.into_risk_set(per_year))
            .collect();
        let mut jumps = Vec::new();
        for (from, row) in moves.into_iter().enumerate() {
            for (to, times) in row.into_iter().enumerate() {
                jumps.extend(in_years(times, per_year).into_iter().map(|(time, count)| {
                    let at_risk = f64::from(risk[from].at(time).max(count));
                    Jump {
                        time,
                        from,
                        to,
                        share: f64::from(count) / at_risk,
                        at_risk,
                    }
                }));
            }
        }
        jumps.sort_by(|a, b| a.time.total_cmp(&b.time));
        Self {
            jumps,
            first_at_risk: risk
                .iter()
                .map(|risk| risk.span(1).map_or(f64::MAX, |span| span[0]))
                .collect(),
            last_at_risk,
        }
    }

    fn jumps_until(&self, horizon: f64) -> &[Jump] {
        &self.jumps[..self
            .jumps
            .partition_point(|jump| jump.time <= horizon + SLACK)]
    }

    /// P(horizon). `visit` sees, for each time and origin in turn, that origin's column of the product before.
    fn product(&self, horizon: f64, mut visit: impl FnMut(&[f64])) -> Matrix {
        let states = self.first_at_risk.len();
        let mut product = Matrix::identity(states, states);
        let mut before = product.clone();
        for together in self.jumps_until(horizon).chunk_by(|a, b| a.time == b.time) {
            for row in together.chunk_by(|a, b| a.from == b.from) {
                let from = row[0].from;
                before.set_column(from, &product.column(from));
                visit(before.column(from).as_slice());
                product.column_mut(from).scale_mut(staying(row));
            }
            for jump in together {
                product
                    .column_mut(jump.to)
                    .axpy(jump.share, &before.column(jump.from), 1.0);
            }
        }
        product
    }

    /// P(horizon), and Greenwood's variances of some of its columns: one sweep forwards and one backwards.
    fn with_variances(&self, horizon: f64, columns: Range<usize>) -> (Matrix, Matrix) {
        let states = self.first_at_risk.len();
        let mut reach = Vec::new();
        let product = self.product(horizon, |column| reach.extend_from_slice(column));
        let mut reach = reach.chunks_exact(states).rev();
        let (mut rest, mut variances) = (
            Matrix::identity(states, states),
            Matrix::zeros(states, states),
        );
        let mut updates = Vec::new();
        for together in self
            .jumps_until(horizon)
            .chunk_by(|a, b| a.time == b.time)
            .rev()
        {
            for (row, reach) in together
                .chunk_by(|a, b| a.from == b.from)
                .rev()
                .zip(&mut reach)
            {
                let from = row[0].from;
                let outcomes = || {
                    row.iter()
                        .map(|jump| (jump.share, jump.to))
                        .chain([(staying(row), from)])
                };
                for column in columns.clone() {
                    let mean: f64 = outcomes()
                        .map(|(share, to)| share * rest[(to, column)])
                        .sum();
                    let spread = outcomes()
                        .map(|(share, to)| share * (rest[(to, column)] - mean).powi(2))
                        .sum::<f64>()
                        / row[0].at_risk;
                    variances
                        .column_mut(column)
                        .iter_mut()
                        .zip(reach)
                        .for_each(|(variance, reach)| *variance += reach * reach * spread);
                    updates.push(((from, column), mean));
                }
            }
            updates.drain(..).for_each(|(cell, mean)| rest[cell] = mean);
        }
        (product, variances)
    }
}

/// The share that makes none of one origin's moves. Counting keeps it exactly 0 when all leave.
fn staying(row: &[Jump]) -> f64 {
    let at_risk = row[0].at_risk;
    (at_risk
        - row
            .iter()
            .map(|jump| (jump.share * at_risk).round())
            .sum::<f64>())
    .max(0.0)
        / at_risk
}

impl<'a> AalenJohansen<'a> {
    pub fn new(history: &'a History, horizons: Vec<f64>, clock: Clock) -> Result<Self> {
        let path = Path::new(
            history,
            clock,
            horizons.iter().copied().fold(0.0, f64::max),
            None,
        );
        require!(
            horizons[0] <= path.last_at_risk + OVERHANG,
            "the --horizon of {} lies beyond the last time at risk, {} years",
            horizons[0],
            short(path.last_at_risk)
        );
        Ok(Self {
            history,
            horizons,
            clock,
            path,
        })
    }
}

impl Estimator for AalenJohansen<'_> {
    fn estimates(&self, weights: Option<&[(usize, u32)]>) -> Vec<Option<Estimate>> {
        let until = self.horizons.iter().copied().fold(0.0, f64::max);
        let resampled = weights.map(|_| Path::new(self.history, self.clock, until, weights));
        let path = resampled.as_ref().unwrap_or(&self.path);
        let default = self.history.default_state();
        let estimate = |&horizon: &f64| {
            let known = (0..=default)
                .map(|state| state == default || path.first_at_risk[state] < horizon - SLACK)
                .collect();
            (horizon <= path.last_at_risk + OVERHANG).then(|| Estimate {
                matrix: path.product(horizon, |_| ()),
                known,
            })
        };
        self.horizons.iter().map(estimate).collect()
    }

    fn analytic_spreads(&self, level: f64) -> Spreads<'_> {
        let default = self.history.default_state();
        let fit = |(position, &horizon): (usize, &f64)| {
            self.path.with_variances(
                horizon,
                if position == 0 { 0 } else { default }..default + 1,
            )
        };
        let fits: Vec<(Matrix, Matrix)> = self.horizons.iter().enumerate().map(fit).collect();
        Box::new(move |horizon, from, to| {
            Some(Spread::logit(
                fits[horizon].0[(from, to)],
                fits[horizon].1[(from, to)],
                level,
            ))
        })
    }

    fn evidence(&self, _: f64) -> Evidence {
        let mut totals = [Totals::new(self.history.scale().len())];
        let on_clock = |stay: &Stay| self.history.on_clock(stay, self.clock);
        self.history.stays().for_each(|stay| {
            Totals::split(
                &mut totals,
                &[0.0, self.horizons[0]],
                &stay,
                on_clock(&stay),
                self.history.unit().per_year(),
            )
        });
        let [Totals { counts, exposure }] = totals;
        Evidence {
            counts,
            exposure: Some(exposure),
            ..Evidence::default()
        }
    }
}
