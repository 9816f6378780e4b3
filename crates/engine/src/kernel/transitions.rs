//! A history reduced to the times of its moves and the risk sets of its grades.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::cut::Cut;
use super::moves::{Origin, Route};
use super::process::{CountingProcess, default_range};
use super::{BandwidthGuide, Estimator, IntensityOptions, Move};
use crate::Result;
use crate::history::{Clock, Ending, History};
use crate::risk_set::{Intervals, RiskSet, in_years};

/// The moves of a history and those at risk of them, on one clock.
///
/// This is the input of [`intensity`](super::intensity()) and [`price`](super::price()). On the
/// date of a move an obligor is at risk in the grade that it leaves. A withdrawal only censors.
#[derive(Debug)]
pub struct Transitions {
    scale: Vec<String>,
    /// So many of the history's units of time make a year.
    per_year: f64,
    risk_in_any_grade: Arc<RiskSet>,
    risk_by_grade: Vec<Arc<RiskSet>>,
    /// By origin and then by destination, in the history's unit.
    move_times: Vec<Vec<Vec<f64>>>,
    /// When spells begin: the distinct times in years, rising, with their counts.
    entries: Vec<(f64, u32)>,
    /// When spells are censored, in the same form.
    censorings: Vec<(f64, u32)>,
    /// The processes of the routes that have been asked for.
    processes: Mutex<HashMap<Route, Arc<CountingProcess>>>,
}

impl Transitions {
    /// Reduces a history in one pass. The times of all later options and results are years on
    /// `clock`.
    pub fn new(history: &History, clock: Clock) -> Self {
        let states = history.scale().len();
        let grades = history.grades().len();
        let mut all_stays = Intervals::default();
        let mut stays_by_grade = vec![Intervals::default(); grades];
        let mut move_times = vec![vec![Vec::new(); states]; grades];
        let mut entries = Vec::new();
        let mut censorings = Vec::new();
        for stay in history.stays() {
            let (start, end) = history.on_clock(&stay, clock);
            all_stays.push(start, end);
            stays_by_grade[stay.grade].push(start, end);
            if stay.opens_spell {
                entries.push(start);
            }
            match stay.ending {
                Ending::Move(to) => move_times[stay.grade][to].push(end),
                Ending::Withdrawal | Ending::Open => censorings.push(end),
            }
        }

        let per_year = history.unit().per_year();
        let risk_set = |stays: Intervals| Arc::new(stays.into_risk_set(per_year));
        Self {
            scale: history.scale().to_vec(),
            per_year,
            risk_in_any_grade: risk_set(all_stays),
            risk_by_grade: stays_by_grade.into_iter().map(risk_set).collect(),
            move_times,
            entries: in_years(entries, per_year),
            censorings: in_years(censorings, per_year),
            processes: Mutex::default(),
        }
    }

    /// The history's labels, from the best grade to default.
    pub fn scale(&self) -> &[String] {
        &self.scale
    }

    /// The range that all moves share unless one is given, in years on the clock: from the first to
    /// the last time at which 10 or more are at risk in all grades together. If there are never 50
    /// at once, one is enough.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) if that range has no length.
    pub fn default_range(&self) -> Result<[f64; 2]> {
        default_range(&self.risk_in_any_grade)
    }

    /// Every pair of states between which somebody moves, in the order of the scale.
    pub fn observed_moves(&self) -> Vec<Move> {
        self.observed_pairs()
            .into_iter()
            .map(|(from, to)| Move::new(&self.scale[from], &self.scale[to]))
            .collect()
    }

    /// The automatic bandwidths of one move in a range. `None` if the scale has no such move, or
    /// the move has fewer than two distinct times there.
    pub fn guide(
        &self,
        wanted: &Move,
        range: [f64; 2],
        options: &IntensityOptions,
    ) -> Option<BandwidthGuide> {
        let route = Route::find(&self.scale, wanted).ok()?;
        let cut = self.cut(route, range, options.estimator);
        BandwidthGuide::new(&cut.jumps, &options.smoothing)
    }

    pub(super) fn default_state(&self) -> usize {
        self.scale.len() - 1
    }

    /// The positions of origin and destination of [`Self::observed_moves`].
    pub(super) fn observed_pairs(&self) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        for (from, destinations) in self.move_times.iter().enumerate() {
            for (to, times) in destinations.iter().enumerate() {
                if !times.is_empty() {
                    pairs.push((from, to));
                }
            }
        }
        pairs
    }

    pub(super) fn at_risk(&self, grade: usize, time: f64) -> u32 {
        self.risk_by_grade[grade].at(time)
    }

    /// Whether nobody enters or is censored strictly inside the range.
    pub(super) fn is_closed(&self, range: [f64; 2]) -> bool {
        !has_time_inside(&self.entries, range) && !has_time_inside(&self.censorings, range)
    }

    /// The moves along a route within a range, ready to be smoothed.
    pub(super) fn cut(&self, route: Route, range: [f64; 2], estimator: Estimator) -> Arc<Cut> {
        self.process(route).cut(range, estimator.weighting())
    }

    fn process(&self, route: Route) -> Arc<CountingProcess> {
        let mut processes = self
            .processes
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let process = processes
            .entry(route)
            .or_insert_with(|| Arc::new(self.new_process(route)));
        Arc::clone(process)
    }

    fn new_process(&self, route: Route) -> CountingProcess {
        let default = self.default_state();
        let mut times = Vec::new();
        for from in route.origins(default) {
            for to in route.targets(from, default) {
                times.extend_from_slice(&self.move_times[from][to]);
            }
        }
        let risk = match route.from {
            Origin::Grade(grade) => &self.risk_by_grade[grade],
            Origin::All => &self.risk_in_any_grade,
        };
        CountingProcess::new(Arc::clone(risk), in_years(times, self.per_year))
    }
}

/// Whether one of some rising times with counts lies in the open range.
fn has_time_inside(counted_times: &[(f64, u32)], [from, to]: [f64; 2]) -> bool {
    let first_later = counted_times.partition_point(|&(time, _)| time <= from);
    counted_times
        .get(first_later)
        .is_some_and(|&(time, _)| time < to)
}
