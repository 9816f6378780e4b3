//! A history reduced to the times of its moves and the risk sets of its grades.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::process::CountingProcess;
use crate::Result;
use crate::error::require;
use crate::history::{Clock, Ending, History, find_grade};
use crate::options::FlagValue;
use crate::risk_set::{Intervals, RiskSet, in_years};

/// `FROM:TO`. FROM is a grade or `all`; TO is a grade, `up`, `down` (default excluded), `default` or `any`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    pub from: String,
    pub to: String,
}

impl Move {
    pub fn new(from: &str, to: &str) -> Self {
        Self {
            from: from.to_owned(),
            to: to.to_owned(),
        }
    }
}

impl FlagValue for Move {
    const PLACEHOLDER: &'static str = "FROM:TO";

    fn parse(text: &str) -> std::result::Result<Self, String> {
        let ends = text
            .split_once(':')
            .filter(|(from, to)| !from.is_empty() && !to.is_empty());
        ends.map(|(from, to)| Self::new(from.trim(), to.trim()))
            .ok_or_else(|| "FROM:TO, such as BBB:down".to_owned())
    }

    fn show(&self) -> String {
        format!("{}:{}", self.from, self.to)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target {
    State(usize),
    Up,
    Down,
    Any,
}

/// A [`Move`] in positions of the scale. No `from` means all grades.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Route {
    pub from: Option<usize>,
    pub to: Target,
}

#[derive(Debug)]
pub struct Transitions {
    pub(super) scale: Vec<String>,
    per_year: f64,
    pub(super) everybody: Arc<RiskSet>,
    by_grade: Vec<Arc<RiskSet>>,
    /// The times of the moves, by origin and destination, in the history's unit.
    times: Vec<Vec<Vec<f64>>>,
    /// When spells begin and when they are censored, in years.
    entries: Vec<(f64, u32)>,
    censorings: Vec<(f64, u32)>,
    processes: Mutex<HashMap<Route, Arc<CountingProcess>>>,
}

impl Transitions {
    pub fn new(history: &History, clock: Clock) -> Self {
        let (default, per_year) = (history.default_state(), history.unit().per_year());
        let mut everybody = Intervals::default();
        let mut by_grade = vec![Intervals::default(); default];
        let mut times = vec![vec![Vec::new(); default + 1]; default];
        let (mut entries, mut censorings) = (Vec::new(), Vec::new());
        for stay in history.stays() {
            let (start, end) = history.on_clock(&stay, clock);
            everybody.push(start, end);
            by_grade[stay.grade].push(start, end);
            entries.extend(stay.opens_spell.then_some(start));
            match stay.ending {
                Ending::Move(to) => times[stay.grade][to].push(end),
                Ending::Withdrawal | Ending::Open => censorings.push(end),
            }
        }
        Self {
            scale: history.scale().to_vec(),
            per_year,
            everybody: Arc::new(everybody.into_risk_set(per_year)),
            by_grade: by_grade
                .into_iter()
                .map(|intervals| Arc::new(intervals.into_risk_set(per_year)))
                .collect(),
            times,
            entries: in_years(entries, per_year),
            censorings: in_years(censorings, per_year),
            processes: Mutex::default(),
        }
    }

    /// Every pair of states between which somebody moves.
    pub fn observed_moves(&self) -> Vec<Move> {
        self.observed_pairs()
            .map(|(from, to)| Move::new(&self.scale[from], &self.scale[to]))
            .collect()
    }

    pub(super) fn observed_pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.times.iter().enumerate();
        rows.flat_map(|(from, row)| {
            (0..row.len())
                .filter(|&to| !row[to].is_empty())
                .map(move |to| (from, to))
        })
    }

    pub(super) fn grade_risk(&self, grade: usize) -> &RiskSet {
        &self.by_grade[grade]
    }

    /// Whether nobody enters or is censored strictly inside the range.
    pub(super) fn is_closed(&self, [from, to]: [f64; 2]) -> bool {
        let none_inside = |times: &[(f64, u32)]| {
            times
                .get(times.partition_point(|&(time, _)| time <= from))
                .is_none_or(|&(time, _)| time >= to)
        };
        none_inside(&self.entries) && none_inside(&self.censorings)
    }

    pub(super) fn route(&self, wanted: &Move) -> Result<Route> {
        let default = self.scale.len() - 1;
        // A grade that is spelt exactly like a keyword wins.
        let keyword = |label: &String| {
            if self.scale.contains(label) {
                String::new()
            } else {
                label.to_lowercase()
            }
        };
        let from = match keyword(&wanted.from).as_str() {
            "all" => None,
            "default" => Some(default),
            _ => Some(find_grade(&self.scale, &wanted.from)?),
        };
        let to = match keyword(&wanted.to).as_str() {
            "up" => Target::Up,
            "down" => Target::Down,
            "any" => Target::Any,
            "default" => Target::State(default),
            _ => Target::State(find_grade(&self.scale, &wanted.to)?),
        };
        require!(
            from != Some(default),
            "--move {}: nobody moves out of default",
            wanted.show()
        );
        require!(
            from.map(Target::State) != Some(to),
            "--move {}: a move must change the grade",
            wanted.show()
        );
        Ok(Route { from, to })
    }

    pub(super) fn process(&self, route: Route) -> Arc<CountingProcess> {
        let mut known = self
            .processes
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        known
            .entry(route)
            .or_insert_with(|| Arc::new(self.new_process(route)))
            .clone()
    }

    fn new_process(&self, route: Route) -> CountingProcess {
        let default = self.scale.len() - 1;
        let targets = |from: usize| -> Range<usize> {
            match route.to {
                Target::State(to) => to..to + 1,
                Target::Up => 0..from,
                Target::Down => from..default,
                Target::Any => 0..default + 1,
            }
        };
        let origins = route.from.map_or(0..default, |from| from..from + 1);
        let times = origins
            .flat_map(|from| &self.times[from][targets(from)])
            .flatten()
            .copied()
            .collect();
        let risk = route
            .from
            .map_or(&self.everybody, |from| &self.by_grade[from]);
        CountingProcess::new(risk.clone(), in_years(times, self.per_year))
    }
}
