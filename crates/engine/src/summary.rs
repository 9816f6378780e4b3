//! What a history holds: its obligors, moves and time at risk.

use serde::Serialize;

use crate::history::{Ending, History, Moment};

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
        window: Window { start, end, years: history.window_years() },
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
