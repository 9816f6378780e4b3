//! The Aalen-Johansen estimator, for a chain whose intensities may change with time.
//!
//! At a time `u` on the clock, `Y_i(u)` obligors are at risk in `i`, and `ΔN_ij(u)` of them move to
//! `j`. The matrix of that instant has `M_ij(u) = ΔN_ij(u) / Y_i(u)` off the diagonal, and rows
//! that sum to 1. In the order of time,
//!
//! ```text
//! P(t) = Π M(u)    over the times u in (0, t] at which somebody moves.
//! ```
//!
//! Each row of each `M(u)` is a multinomial share. Split the product at `u` into `P(t) = F M(u) G`.
//! The delta method then gives Greenwood's formula:
//!
//! ```text
//! var P_ab(t) = Σ_u Σ_i F_ai² Σ_j M_ij (G_jb - m_ib)² / Y_i(u),    where m_ib = Σ_j M_ij G_jb.
//! ```
//!
//! A row of `M(u)` without a move is that of the identity, and changes neither the product nor the
//! variance. So `M(u)` is never formed, and only the rows with a move are visited.
//!
//! For its use on ratings, see Lando and Skødeberg (2002), Journal of Banking & Finance 26,
//! 423-444.

use std::ops::Range;

use super::estimator::{Estimate, Estimates, Estimator, Evidence, Sample, WeightedObligor};
use super::horizons::{ByHorizon, Horizons};
use super::totals::Totals;
use super::uncertainty::{Uncertainties, WithVariances};
use crate::Result;
use crate::advice::flag;
use crate::error::require;
use crate::history::{Clock, Ending, History, SLACK};
use crate::numerics::markov::Matrix;
use crate::risk_set::{Intervals, RiskSet, in_years};
use crate::words::short;

/// Years by which a horizon may lie beyond the last time at risk. A calendar year of 365 days is a
/// little short of 1.
const OVERHANG: f64 = 0.01;

pub(super) struct AalenJohansen<'a> {
    history: &'a History,
    horizons: Horizons,
    clock: Clock,
    /// Of the whole history.
    path: Path,
}

impl<'a> AalenJohansen<'a> {
    pub fn new(history: &'a History, horizons: Horizons, clock: Clock) -> Result<Self> {
        let path = Path::new(history, Sample::Whole, clock, horizons.longest());
        require!(
            path.reaches(horizons.main),
            "the {} of {} lies beyond the last time at risk, {} years",
            flag("horizon").called("horizon"),
            horizons.main,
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
    fn estimates(&self, sample: Sample<'_>) -> Estimates {
        let path = match sample {
            Sample::Whole => &self.path,
            Sample::Drawn(_) => {
                &Path::new(self.history, sample, self.clock, self.horizons.longest())
            }
        };
        self.horizons.map(|&horizon| path.estimate(horizon))
    }

    fn analytic_uncertainties(&self, level: f64) -> Uncertainties {
        let states = self.path.states();
        let all_columns = 0..states;
        let default_column = states - 1..states;
        let fit_term = |&horizon: &f64| self.path.with_variances(horizon, default_column.clone());
        let fits = ByHorizon {
            main: self.path.with_variances(self.horizons.main, all_columns),
            terms: self.horizons.terms.iter().map(fit_term).collect(),
        };
        Uncertainties::logit(&fits, level)
    }

    fn evidence(&self, _level: f64) -> Evidence {
        let totals = Totals::until(self.history, self.clock, self.horizons.main);
        Evidence {
            counts: totals.counts,
            exposure: Some(totals.exposure),
            rates: None,
            cohorts: None,
        }
    }
}

/// All moves between two states at one time: a cell of `M(u)` off the diagonal.
#[derive(Debug, Clone, Copy)]
struct Jump {
    /// `u`, in years on the clock.
    time: f64,
    from: usize,
    to: usize,
    /// `M_ij(u)`.
    share: f64,
    /// `Y_i(u)`.
    at_risk: f64,
}

/// What one sample says about the matrices `M(u)`. Its times are in years on the clock.
struct Path {
    /// By time, then by origin, then by destination.
    jumps: Vec<Jump>,
    /// When each state first has somebody at risk; `None` if not before the longest horizon.
    first_at_risk: Vec<Option<f64>>,
    /// When anybody is last at risk, even after the longest horizon.
    last_at_risk: f64,
}

impl Path {
    /// Keeps the moves up to `longest_horizon`.
    fn new(history: &History, sample: Sample<'_>, clock: Clock, longest_horizon: f64) -> Self {
        let states = history.scale().len();
        let per_year = history.unit().per_year();
        let cutoff = (longest_horizon + SLACK) * per_year;
        let mut stays_by_state = vec![Intervals::default(); states];
        let mut move_times = vec![vec![Vec::new(); states]; states];
        let mut last_at_risk = 0.0_f64;
        for WeightedObligor { obligor, weight } in sample.obligors(history) {
            for stay in history.stays_of(obligor) {
                let (start, end) = history.on_clock(&stay, clock);
                last_at_risk = last_at_risk.max(end / per_year);
                if start >= cutoff {
                    continue;
                }
                for _ in 0..weight {
                    stays_by_state[stay.grade].push(start, end);
                    if let Ending::Move(to) = stay.ending
                        && end <= cutoff
                    {
                        move_times[stay.grade][to].push(end);
                    }
                }
            }
        }
        let risk_sets: Vec<RiskSet> = stays_by_state
            .into_iter()
            .map(|stays| stays.into_risk_set(per_year))
            .collect();
        let first_at_risk = risk_sets
            .iter()
            .map(|risk_set| risk_set.span(1).map(|[first, _]| first))
            .collect();
        Self {
            jumps: jumps(move_times, &risk_sets, per_year),
            first_at_risk,
            last_at_risk,
        }
    }

    fn states(&self) -> usize {
        self.first_at_risk.len()
    }

    fn reaches(&self, horizon: f64) -> bool {
        horizon <= self.last_at_risk + OVERHANG
    }

    /// `None` if the sample does not reach the horizon.
    fn estimate(&self, horizon: f64) -> Option<Estimate> {
        if !self.reaches(horizon) {
            return None;
        }
        let default = self.states() - 1;
        let mut known: Vec<bool> = self
            .first_at_risk
            .iter()
            .map(|first| first.is_some_and(|first| first < horizon - SLACK))
            .collect();
        known[default] = true;
        Some(Estimate {
            matrix: self.product(horizon, |_| ()),
            known,
        })
    }

    /// The jumps of each time in `(0, horizon]` at which somebody moves.
    fn instants(&self, horizon: f64) -> impl DoubleEndedIterator<Item = &[Jump]> {
        let count = self
            .jumps
            .partition_point(|jump| jump.time <= horizon + SLACK);
        self.jumps[..count].chunk_by(|a, b| a.time == b.time)
    }

    /// `P(horizon)`. For each row `i` of each `M(u)` that has a move, `visit` sees column `i` of
    /// `F`, the product before `u`.
    fn product(&self, horizon: f64, mut visit: impl FnMut(&[f64])) -> Matrix {
        let mut product = Matrix::identity(self.states(), self.states());
        // Only the columns that an instant reads are brought up to date.
        let mut before = product.clone();
        for instant in self.instants(horizon) {
            // Column j of F M is M_jj F_j + Σ_(i≠j) M_ij F_i, where F_i is column i of F.
            for row in rows_with_moves(instant) {
                before.set_column(row.from, &product.column(row.from));
                visit(before.column(row.from).as_slice());
                product.column_mut(row.from).scale_mut(row.staying);
            }
            for jump in instant {
                let origin = before.column(jump.from);
                product.column_mut(jump.to).axpy(jump.share, &origin, 1.0);
            }
        }
        product
    }

    /// `P(horizon)`, with Greenwood's variances in these columns and 0 in the others.
    ///
    /// A sweep forwards keeps the columns of `F`, and a sweep backwards builds `G` and the sums.
    fn with_variances(&self, horizon: f64, columns: Range<usize>) -> WithVariances {
        let states = self.states();
        let mut kept = Vec::new();
        let matrix = self.product(horizon, |column| kept.extend_from_slice(column));
        let mut columns_before = kept.chunks_exact(states).rev();

        let mut after = Matrix::identity(states, states);
        let mut variances = Matrix::zeros(states, states);
        let mut new_cells = Vec::new();
        for instant in self.instants(horizon).rev() {
            for (row, before) in rows_with_moves(instant).rev().zip(&mut columns_before) {
                for column in columns.clone() {
                    let mean = row.average(|to| after[(to, column)]);
                    let scatter = row.average(|to| (after[(to, column)] - mean).powi(2));
                    let variance_of_mean = scatter / row.at_risk;
                    for (variance, reach) in variances.column_mut(column).iter_mut().zip(before) {
                        *variance += reach * reach * variance_of_mean;
                    }
                    new_cells.push(((row.from, column), mean));
                }
            }
            // The means are cells of M G, the next G. All rows of an instant had to see the old.
            for (cell, mean) in new_cells.drain(..) {
                after[cell] = mean;
            }
        }
        WithVariances { matrix, variances }
    }
}

/// The jumps in the order of a [`Path`], from the times of the moves by origin and destination.
fn jumps(move_times: Vec<Vec<Vec<f64>>>, risk_sets: &[RiskSet], per_year: f64) -> Vec<Jump> {
    let mut jumps = Vec::new();
    for (from, by_destination) in move_times.into_iter().enumerate() {
        for (to, times) in by_destination.into_iter().enumerate() {
            for (time, count) in in_years(times, per_year) {
                // A stay that rounds to no length on the clock is missing from the risk set.
                let at_risk = f64::from(risk_sets[from].at(time).max(count));
                let share = f64::from(count) / at_risk;
                jumps.push(Jump {
                    time,
                    from,
                    to,
                    share,
                    at_risk,
                });
            }
        }
    }
    // The sort is stable, so the jumps of one time stay in the order of origin and destination.
    jumps.sort_by(|a, b| a.time.total_cmp(&b.time));
    jumps
}

/// A row `i` of `M(u)` in which somebody moves.
struct Row<'a> {
    /// `i`.
    from: usize,
    /// `Y_i(u)`.
    at_risk: f64,
    /// `M_ii(u)`.
    staying: f64,
    /// The other cells that are not 0.
    jumps: &'a [Jump],
}

/// The jumps of one time, grouped by their origin.
fn rows_with_moves(instant: &[Jump]) -> impl DoubleEndedIterator<Item = Row<'_>> {
    instant.chunk_by(|a, b| a.from == b.from).map(Row::new)
}

impl<'a> Row<'a> {
    /// From one or more jumps with the same time and origin.
    #[inline]
    fn new(jumps: &'a [Jump]) -> Self {
        let Jump { from, at_risk, .. } = jumps[0];
        // Counting obligors, and not subtracting shares, gives exactly 0 when all leave.
        let leaving: f64 = jumps
            .iter()
            .map(|jump| (jump.share * at_risk).round())
            .sum();
        let staying = (at_risk - leaving).max(0.0) / at_risk;
        Self {
            from,
            at_risk,
            staying,
            jumps,
        }
    }

    /// `Σ_j M_ij value(j)`.
    #[inline]
    fn average(&self, value: impl Fn(usize) -> f64) -> f64 {
        let of_movers: f64 = self
            .jumps
            .iter()
            .map(|jump| jump.share * value(jump.to))
            .sum();
        of_movers + self.staying * value(self.from)
    }
}
