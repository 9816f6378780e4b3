//! What a history holds: its obligors, moves and time at risk.
//!
//! All of it is counted inside the window. [`history`](crate::history) explains the words.

use serde::Serialize;

use crate::history::{Clock, Ending, History, Moment};
use crate::numerics::linspace;
use crate::risk_set::Intervals;

/// The times at which a population is counted. They cut the window into 120 equal steps, which is
/// enough for a chart.
const POPULATION_TIMES: usize = 121;

/// The time `(start, end]` that is analysed.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Window {
    /// An action at this moment only sets the first grade.
    pub start: Moment,
    /// A move at this moment still counts.
    pub end: Moment,
    /// Its length in years.
    pub years: f64,
}

/// The result of [`summary`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The labels of the states, from the best grade to default.
    pub scale: Vec<String>,
    /// The time to which all counts refer.
    pub window: Window,
    /// The number of obligors with time at risk.
    pub obligors: usize,
    /// The number of spells with time at risk.
    pub spells: usize,
    /// The number of upgrades, downgrades and defaults together.
    pub transitions: usize,
    /// The number of moves to a better grade.
    pub upgrades: usize,
    /// The number of moves to a worse grade, defaults aside.
    pub downgrades: usize,
    /// The number of moves from a grade to default.
    pub defaults: usize,
    /// The number of withdrawals that end a stay.
    pub withdrawals: usize,
    /// The number of defaults that found no spell open, and so enter no estimate. A default that
    /// only repeats an earlier one is not counted.
    pub ignored_defaults: usize,
    /// The number of moves from the row's state to the column's. The diagonal is 0.
    pub counts: Vec<Vec<usize>>,
    /// The years at risk in each state; 0 for default.
    pub exposure: Vec<f64>,
    /// The years at risk in all grades together.
    pub exposure_years: f64,
}

/// Counts a history's obligors, spells and moves, and adds up its time at risk.
///
/// # Examples
/// ```
/// use notch::history::{Actions, History, HistoryOptions, Moment, TimeUnit};
/// use notch::summary::summary;
///
/// // One obligor spends two years in A and one in B, and then defaults.
/// let scale = ["A", "B", "D"].map(String::from).to_vec();
/// let mut actions = Actions::new(TimeUnit::Years);
/// actions.push(0, 0.0, Some(0));
/// actions.push(0, 2.0, Some(1));
/// actions.push(0, 3.0, Some(2));
/// let options = HistoryOptions::default().start(Moment::Year(0.5));
///
/// let summary = summary(&History::new(scale, actions, &options)?);
/// assert_eq!(summary.downgrades, 1);
/// assert_eq!(summary.defaults, 1);
/// assert_eq!(summary.exposure, [1.5, 1.0, 0.0]);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn summary(history: &History) -> Summary {
    let tally = Tally::of(history);
    let MovesByKind {
        upgrades,
        downgrades,
        defaults,
    } = MovesByKind::new(&tally.moves);
    let per_year = history.unit().per_year();
    let [start, end] = history.window();
    Summary {
        scale: history.scale().to_vec(),
        window: Window {
            start,
            end,
            years: history.window_years(),
        },
        obligors: tally.obligors,
        spells: tally.spells,
        transitions: upgrades + downgrades + defaults,
        upgrades,
        downgrades,
        defaults,
        withdrawals: tally.withdrawals,
        ignored_defaults: history.ignored_defaults(),
        counts: tally.moves,
        exposure: tally.times.iter().map(|time| time / per_year).collect(),
        exposure_years: tally.times.iter().sum::<f64>() / per_year,
    }
}

/// The numbers of moves of each kind, over all grades.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct MovesByKind {
    /// To a better grade.
    pub upgrades: usize,
    /// To a worse grade, defaults aside.
    pub downgrades: usize,
    /// From a grade to default.
    pub defaults: usize,
}

impl MovesByKind {
    /// From a square table of moves by origin and destination, with default last.
    pub fn new(counts: &[Vec<usize>]) -> Self {
        let default = counts.len() - 1;
        let mut moves = Self::default();
        for (from, row) in counts[..default].iter().enumerate() {
            moves.upgrades += row[..from].iter().sum::<usize>();
            moves.downgrades += row[from + 1..default].iter().sum::<usize>();
            moves.defaults += row[default];
        }
        moves
    }
}

/// What one walk over the stays counts.
struct Tally {
    obligors: usize,
    spells: usize,
    withdrawals: usize,
    /// By origin and destination.
    moves: Vec<Vec<usize>>,
    /// At risk in each state, in the history's unit, so that whole days add up exactly.
    times: Vec<f64>,
}

impl Tally {
    fn of(history: &History) -> Self {
        let states = history.scale().len();
        let mut tally = Self {
            obligors: 0,
            spells: 0,
            withdrawals: 0,
            moves: vec![vec![0; states]; states],
            times: vec![0.0; states],
        };
        for obligor in 0..history.obligor_count() {
            let mut spells = 0;
            for stay in history.stays_of(obligor) {
                spells += usize::from(stay.opens_spell);
                tally.times[stay.grade] += stay.end - stay.start;
                match stay.ending {
                    Ending::Move(to) => tally.moves[stay.grade][to] += 1,
                    Ending::Withdrawal => tally.withdrawals += 1,
                    Ending::Open => {}
                }
            }
            tally.spells += spells;
            tally.obligors += usize::from(spells > 0);
        }
        tally
    }
}

/// The result of [`population`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Population {
    /// Years since the window's start, in equal steps from 0 to its end.
    pub times: Vec<f64>,
    /// The number of obligors at risk, by grade and then by time.
    pub at_risk: Vec<Vec<u32>>,
}

/// Counts the obligors at risk in each grade at equally spaced times.
///
/// An obligor that moves at one of these times still counts in its old grade. The first count is
/// taken just after the window's start.
///
/// # Examples
/// ```
/// use notch::history::{Actions, History, HistoryOptions, Moment, TimeUnit};
/// use notch::summary::population;
///
/// // One obligor moves from A to B halfway through the window.
/// let scale = ["A", "B", "D"].map(String::from).to_vec();
/// let mut actions = Actions::new(TimeUnit::Years);
/// actions.push(0, 0.0, Some(0));
/// actions.push(0, 1.0, Some(1));
/// let options = HistoryOptions::default().end(Moment::Year(2.0));
///
/// let population = population(&History::new(scale, actions, &options)?);
/// let in_b = &population.at_risk[1];
/// assert_eq!(in_b.first(), Some(&0));
/// assert_eq!(in_b.last(), Some(&1));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn population(history: &History) -> Population {
    let mut stays_by_grade = vec![Intervals::default(); history.grades().len()];
    for stay in history.stays() {
        let (start, end) = history.on_clock(&stay, Clock::Calendar);
        stays_by_grade[stay.grade].push(start, end);
    }
    let times = linspace(0.0, history.window_years(), POPULATION_TIMES);
    let mut at_risk = Vec::new();
    for stays in stays_by_grade {
        let risk_set = stays.into_risk_set(history.unit().per_year());
        at_risk.push(
            times
                .iter()
                .map(|&time| risk_set.in_range_from(0.0, time))
                .collect(),
        );
    }
    Population { times, at_risk }
}
