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
//! The variances are [Greenwood's](super::greenwood).
//!
//! For its use on ratings, see Lando and Skødeberg (2002), Journal of Banking & Finance 26,
//! 423-444.

use std::ops::Range;

use super::estimator::{Estimate, Estimates, Estimator, Evidence, Sample, WeightedObligor};
use super::greenwood::greenwood;
use super::horizons::{ByHorizon, Horizons};
use super::instants::{Jump, multiply};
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
        let mut matrix = Matrix::identity(self.states(), self.states());
        multiply(&mut matrix, self.jumps_until(horizon), |_| ());
        Some(Estimate { matrix, known })
    }

    /// The jumps in `(0, horizon]`.
    fn jumps_until(&self, horizon: f64) -> &[Jump] {
        let count = self
            .jumps
            .partition_point(|jump| jump.time <= horizon + SLACK);
        &self.jumps[..count]
    }

    /// `P(horizon)`, with Greenwood's variances in these columns and 0 in the others.
    fn with_variances(&self, horizon: f64, columns: Range<usize>) -> WithVariances {
        greenwood(self.jumps_until(horizon), self.states(), columns)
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
