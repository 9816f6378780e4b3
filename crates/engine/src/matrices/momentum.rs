//! Rating momentum: whether a move raises the intensity of another in the same direction.
//!
//! An obligor is *primed*, `z = 1`, while it is in a grade that it entered by a move in the tested
//! direction, and that move is still remembered. Otherwise `z = 0`. In grade `i`, its intensity of
//! another such move is `λ_i(t) exp(β z)`, with a baseline `λ_i` that is left free over the
//! calendar time `t`. This is Cox's model with the grades as strata. A Markov chain has `β = 0`.
//!
//! This module divides the stays by grade and by `z`, and [`momentum_fit`]
//! estimates `β`.
//!
//! The question is that of Lando and Skødeberg (2002), Journal of Banking & Finance 26, 423-444.

use serde::Serialize;

use super::momentum_fit::{self, Contest};
use crate::Result;
use crate::history::{Ending, History, SLACK, Stay};
use crate::numerics::sample::tally;
use crate::options::check_positive;
use crate::risk_set::Intervals;

crate::choice! {
    /// Which way a move goes.
    pub enum Direction {
        /// To a better grade.
        Up = "up",
        /// To a worse grade, or to default.
        Down = "down",
    }
}

impl Direction {
    /// That of a move between two different states.
    pub(crate) fn of(from: usize, to: usize) -> Self {
        if to < from { Self::Up } else { Self::Down }
    }
}

crate::options! {
    /// The options of [`momentum`].
    pub struct MomentumOptions {
        /// Whether downgrades or upgrades follow each other
        direction: Direction = Direction::Down,
        /// Years for which a move is remembered; by default until the next
        memory: Option<f64> = None,
    }
}

/// The estimate of momentum and its test, in one grade or in all.
///
/// Only an event at a time when its grade has obligors with `z = 0` and with `z = 1` at risk tells
/// anything about `β`. These are the *informative* events.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MomentumFit {
    /// `β`: the log hazard ratio of those who came by such a move. `None` unless both groups have
    /// an informative event, since there is no finite estimate otherwise.
    pub beta: Option<f64>,
    /// The standard error of `beta`, from the observed information. `None` without a `beta`.
    pub se: Option<f64>,
    /// `exp(β)`, which is above 1 if there is momentum. `None` without a `beta`.
    pub hazard_ratio: Option<f64>,
    /// Twice the log-likelihood ratio against `β = 0`. `None` if no event is informative.
    pub statistic: Option<f64>,
    /// From the chi-square distribution with one degree of freedom. `None` without a `statistic`.
    pub p_value: Option<f64>,
    /// The number of events, informative or not, with `z = 0` and with `z = 1`.
    pub events: [usize; 2],
    /// The years at risk with `z = 0` and with `z = 1`.
    pub exposure: [f64; 2],
}

/// Momentum in one grade alone.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeMomentum {
    /// The grade's label.
    pub grade: String,
    /// The fit to the stays in this grade.
    #[serde(flatten)]
    pub fit: MomentumFit,
}

/// The result of [`momentum`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Momentum {
    /// The fit with one `β` for all grades.
    #[serde(flatten)]
    pub fit: MomentumFit,
    /// The labels of the states, from the best grade to default.
    pub scale: Vec<String>,
    /// A separate fit for each grade.
    pub grades: Vec<GradeMomentum>,
}

/// Tests whether a downgrade makes the next one likelier, or an upgrade the next upgrade.
///
/// An *event* is a move in the option's `direction`; any other end of a stay censors it. Let
/// `z = 1` in a stay that began with such a move, even before the window, for up to `memory` years.
/// Otherwise `z = 0`. In grade `i` at the calendar time `t`, events have the intensity
/// `λ_i(t) exp(β z)`. Cox's partial likelihood, with Breslow's rule for ties, gives `β` and a
/// likelihood-ratio test of `β = 0` (Lando and Skødeberg 2002).
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if `memory` is not from 1e-12 to 1e12.
///
/// # Examples
/// ```
/// use notch::history::{Actions, History, HistoryOptions, TimeUnit};
/// use notch::matrices::{Direction, MomentumOptions, momentum};
///
/// let scale = ["A", "B", "D"].map(String::from).to_vec();
/// let mut actions = Actions::new(TimeUnit::Years);
/// // Obligor 0 comes down to B, where 1 and 2 have been all along. Then 0 and 1 default.
/// actions.push(0, 0.0, Some(0));
/// actions.push(0, 1.0, Some(1));
/// actions.push(0, 2.0, Some(2));
/// actions.push(1, 0.0, Some(1));
/// actions.push(1, 2.0, Some(2));
/// actions.push(2, 0.0, Some(1));
/// let history = History::new(scale, actions, &HistoryOptions::default())?;
///
/// // One of one downgraded obligors defaults, against one of two others.
/// let result = momentum(&history, &MomentumOptions::default().direction(Direction::Down))?;
/// assert!((result.fit.hazard_ratio.unwrap() - 2.0).abs() < 1e-10);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn momentum(history: &History, options: &MomentumOptions) -> Result<Momentum> {
    if let Some(years) = options.memory {
        check_positive("memory", years)?;
    }
    let per_year = history.unit().per_year();
    let mut strata = vec![Stratum::default(); history.grades().len()];
    for stay in history.stays() {
        strata[stay.grade].add(&stay, options, per_year);
    }

    let mut grades = Vec::new();
    let mut pooled = Observations::default();
    for (grade, stratum) in history.grades().iter().zip(strata) {
        let observations = stratum.into_observations();
        grades.push(GradeMomentum {
            grade: grade.clone(),
            fit: observations.fit(),
        });
        pooled.absorb(observations);
    }
    Ok(Momentum {
        fit: pooled.fit(),
        scale: history.scale().to_vec(),
        grades,
    })
}

/// The stays in one grade, divided by `z`.
#[derive(Default, Clone)]
struct Stratum {
    unprimed: Group,
    primed: Group,
}

/// The time at risk and the events of one grade and one `z`.
#[derive(Default, Clone)]
struct Group {
    /// In the history's unit.
    intervals: Intervals,
    /// In the history's unit.
    event_times: Vec<f64>,
    years: f64,
}

impl Stratum {
    /// Adds a stay, which is primed until its move is forgotten and unprimed from then on.
    #[inline]
    fn add(&mut self, stay: &Stay, options: &MomentumOptions, per_year: f64) {
        let forgotten = forgotten_at(stay, options, per_year);
        let exact_split = forgotten.clamp(stay.start, stay.end);
        self.primed.years += (exact_split - stay.start) / per_year;
        self.unprimed.years += (stay.end - exact_split) / per_year;

        // An event just as the memory ends still counts as primed, however the times were rounded.
        let split = (forgotten + SLACK * per_year).clamp(stay.start, stay.end);
        if stay.start < split {
            self.primed.intervals.push(stay.start, split);
        }
        if split < stay.end {
            self.unprimed.intervals.push(split, stay.end);
        }
        if let Ending::Move(to) = stay.ending
            && Direction::of(stay.grade, to) == options.direction
        {
            if split == stay.end {
                self.primed.event_times.push(stay.end);
            } else {
                self.unprimed.event_times.push(stay.end);
            }
        }
    }

    fn into_observations(self) -> Observations {
        let Self { unprimed, primed } = self;
        let mut observations = Observations {
            contests: Vec::new(),
            unprimed_events: unprimed.event_times.len(),
            primed_events: primed.event_times.len(),
            unprimed_years: unprimed.years,
            primed_years: primed.years,
        };
        // Only the order of the times matters, so they keep their unit.
        let unprimed_risk = unprimed.intervals.into_risk_set(1.0);
        let primed_risk = primed.intervals.into_risk_set(1.0);
        for (is_primed, event_times) in [(false, unprimed.event_times), (true, primed.event_times)]
        {
            for (time, events) in tally(event_times) {
                let contest = Contest {
                    unprimed_at_risk: unprimed_risk.at(time).into(),
                    primed_at_risk: primed_risk.at(time).into(),
                    events: events.into(),
                    is_primed,
                };
                if contest.unprimed_at_risk > 0.0 && contest.primed_at_risk > 0.0 {
                    observations.contests.push(contest);
                }
            }
        }
        observations
    }
}

/// Until when a stay is primed, in the history's unit: `f64::MIN` if it never is, and `f64::MAX` if
/// nothing is forgotten.
#[inline]
fn forgotten_at(stay: &Stay, options: &MomentumOptions, per_year: f64) -> f64 {
    let entered_by = stay.came_from.map(|from| Direction::of(from, stay.grade));
    if entered_by != Some(options.direction) {
        return f64::MIN;
    }
    match options.memory {
        Some(years) => stay.began + years * per_year,
        None => f64::MAX,
    }
}

/// All that a [`MomentumFit`] needs, from one grade or from several.
#[derive(Default)]
struct Observations {
    contests: Vec<Contest>,
    unprimed_events: usize,
    primed_events: usize,
    unprimed_years: f64,
    primed_years: f64,
}

impl Observations {
    fn absorb(&mut self, other: Self) {
        self.contests.extend(other.contests);
        self.unprimed_events += other.unprimed_events;
        self.primed_events += other.primed_events;
        self.unprimed_years += other.unprimed_years;
        self.primed_years += other.primed_years;
    }

    fn fit(&self) -> MomentumFit {
        MomentumFit {
            events: [self.unprimed_events, self.primed_events],
            exposure: [self.unprimed_years, self.primed_years],
            ..momentum_fit::fit(&self.contests)
        }
    }
}
