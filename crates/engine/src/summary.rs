//! What a history holds: its obligors, moves and time at risk.

use serde::Serialize;

use crate::history::{Clock, Ending, History, Moment};
use crate::numerics::linspace;
use crate::risk_set::Intervals;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Window {
    pub start: Moment,
    pub end: Moment,
    pub years: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    pub scale: Vec<String>,
    pub window: Window,
    /// Those with time at risk in the window.
    pub obligors: usize,
    pub spells: usize,
    /// Upgrades, downgrades and defaults together.
    pub transitions: usize,
    pub upgrades: usize,
    pub downgrades: usize,
    pub defaults: usize,
    pub withdrawals: usize,
    /// Defaults with no spell open.
    pub ignored_defaults: usize,
    /// Transitions, from the row's state to the column's.
    pub counts: Vec<Vec<usize>>,
    /// Years spent in each state.
    pub exposure: Vec<f64>,
    pub exposure_years: f64,
}

pub fn summary(history: &History) -> Summary {
    let (states, default) = (history.scale().len(), history.default_state());
    let mut counts = vec![vec![0; states]; states];
    let mut time = vec![0.0; states];
    let (mut obligors, mut spells, mut withdrawals) = (0, 0, 0);
    for obligor in 0..history.obligor_count() {
        let spells_before = spells;
        for stay in history.stays_of(obligor) {
            spells += usize::from(stay.opens_spell);
            time[stay.grade] += stay.end - stay.start;
            match stay.ending {
                Ending::Move(to) => counts[stay.grade][to] += 1,
                Ending::Withdrawal => withdrawals += 1,
                Ending::Open => {}
            }
        }
        obligors += usize::from(spells > spells_before);
    }
    let grades = || counts[..default].iter().enumerate();
    let upgrades: usize = grades().flat_map(|(from, row)| &row[..from]).sum();
    let downgrades: usize = grades().flat_map(|(from, row)| &row[from..default]).sum();
    let defaults: usize = grades().map(|(_, row)| row[default]).sum();
    let per_year = history.unit().per_year();
    let [start, end] = history.window();
    Summary {
        scale: history.scale().to_vec(),
        window: Window {
            start,
            end,
            years: history.window_years(),
        },
        obligors,
        spells,
        transitions: upgrades + downgrades + defaults,
        upgrades,
        downgrades,
        defaults,
        withdrawals,
        ignored_defaults: history.ignored_defaults(),
        counts,
        exposure: time.iter().map(|time| time / per_year).collect(),
        exposure_years: time.iter().sum::<f64>() / per_year,
    }
}

/// How many are at risk in each grade at equally spaced times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Population {
    /// Years since the window's start.
    pub times: Vec<f64>,
    /// By grade, then by time.
    pub at_risk: Vec<Vec<u32>>,
}

pub fn population(history: &History) -> Population {
    let mut by_grade = vec![Intervals::default(); history.default_state()];
    for stay in history.stays() {
        let (start, end) = history.on_clock(&stay, Clock::Calendar);
        by_grade[stay.grade].push(start, end);
    }
    let times = linspace(0.0, history.window_years(), 121);
    let counts = |intervals: Intervals| {
        let risk = intervals.into_risk_set(history.unit().per_year());
        times
            .iter()
            .map(|&time| {
                if time == 0.0 {
                    risk.just_after(time)
                } else {
                    risk.at(time)
                }
            })
            .collect()
    };
    Population {
        at_risk: by_grade.into_iter().map(counts).collect(),
        times,
    }
}
