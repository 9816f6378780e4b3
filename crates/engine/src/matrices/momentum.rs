//! Does a downgrade make the next one likelier? Cox's model in calendar time, stratified by grade.
//!
//! Lando and Skødeberg (2002), Journal of Banking & Finance 26, 423-444.

use serde::Serialize;

use crate::Result;
use crate::history::{Ending, History, SLACK};
use crate::numerics::sample::tally;
use crate::numerics::special::chi_square_tail;
use crate::options::check_positive;
use crate::risk_set::Intervals;

crate::choice! {
    pub enum Direction {
        Up = "up",
        /// Default included.
        Down = "down",
    }
}

impl Direction {
    pub(crate) fn of(from: usize, to: usize) -> Self {
        if to < from { Self::Up } else { Self::Down }
    }
}

crate::options! {
    pub struct MomentumOptions {
        /// Whether downgrades or upgrades follow each other
        direction: Direction = Direction::Down,
        /// Years for which a move is remembered; by default until the next
        memory: Option<f64> = None,
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MomentumFit {
    /// The log hazard ratio of those who came by such a move.
    pub beta: Option<f64>,
    pub se: Option<f64>,
    pub hazard_ratio: Option<f64>,
    pub statistic: Option<f64>,
    pub p_value: Option<f64>,
    /// Without and with such a move before.
    pub events: [usize; 2],
    pub exposure: [f64; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeMomentum {
    pub grade: String,
    #[serde(flatten)]
    pub fit: MomentumFit,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Momentum {
    #[serde(flatten)]
    pub fit: MomentumFit,
    pub scale: Vec<String>,
    pub grades: Vec<GradeMomentum>,
}

/// One grade's time at risk and events, without and with a move before.
#[derive(Default, Clone)]
struct Stratum {
    intervals: [Intervals; 2],
    events: [Vec<f64>; 2],
    exposure: [f64; 2],
}

/// Events at a time when both groups are at risk.
#[derive(Clone, Copy)]
struct Contest {
    at_risk: [f64; 2],
    group: usize,
    events: f64,
}

impl Stratum {
    fn contests(self) -> Vec<Contest> {
        let risk = self.intervals.map(|intervals| intervals.into_risk_set(1.0));
        let mut contests = Vec::new();
        for (group, times) in self.events.into_iter().enumerate() {
            let contest = |(time, events): (f64, u32)| Contest {
                at_risk: [0, 1].map(|own| risk[own].at(time).into()),
                group,
                events: events.into(),
            };
            contests.extend(
                tally(times)
                    .into_iter()
                    .map(contest)
                    .filter(|contest| !contest.at_risk.contains(&0.0)),
            );
        }
        contests
    }
}

pub fn momentum(history: &History, options: &MomentumOptions) -> Result<Momentum> {
    options
        .memory
        .map(|years| check_positive("memory", years))
        .transpose()?;
    let per_year = history.unit().per_year();
    let mut strata = vec![Stratum::default(); history.default_state()];
    for stay in history.stays() {
        let is_wanted = |from: usize, to: usize| Direction::of(from, to) == options.direction;
        let forgotten = match stay.came_from.filter(|&from| is_wanted(from, stay.grade)) {
            Some(_) => options
                .memory
                .map_or(f64::MAX, |years| stay.began + years * per_year),
            None => f64::MIN,
        };
        let stratum = &mut strata[stay.grade];
        let (exact, split) = (
            forgotten.clamp(stay.start, stay.end),
            (forgotten + SLACK * per_year).clamp(stay.start, stay.end),
        );
        stratum.exposure[1] += (exact - stay.start) / per_year;
        stratum.exposure[0] += (stay.end - exact) / per_year;
        for (group, start, end) in [(1, stay.start, split), (0, split, stay.end)]
            .into_iter()
            .filter(|(_, start, end)| start < end)
        {
            stratum.intervals[group].push(start, end);
        }
        if matches!(stay.ending, Ending::Move(to) if is_wanted(stay.grade, to)) {
            stratum.events[usize::from(split == stay.end)].push(stay.end);
        }
    }
    let (mut all, mut totals, mut grades) = (Vec::new(), MomentumFit::default(), Vec::new());
    for (grade, stratum) in history.grades().iter().zip(strata) {
        let (events, exposure) = (stratum.events.each_ref().map(Vec::len), stratum.exposure);
        for group in 0..2 {
            totals.events[group] += events[group];
            totals.exposure[group] += exposure[group];
        }
        let contests = stratum.contests();
        grades.push(GradeMomentum {
            grade: grade.clone(),
            fit: MomentumFit {
                events,
                exposure,
                ..fit(&contests)
            },
        });
        all.extend(contests);
    }
    Ok(Momentum {
        fit: MomentumFit {
            events: totals.events,
            exposure: totals.exposure,
            ..fit(&all)
        },
        scale: history.scale().to_vec(),
        grades,
    })
}

/// The log-likelihood, its slope, and minus its curvature.
fn likelihood(contests: &[Contest], beta: f64) -> [f64; 3] {
    let ratio = beta.exp();
    contests.iter().fold(
        [0.0; 3],
        |[value, slope, information],
         &Contest {
             at_risk,
             group,
             events,
         }| {
            let total = at_risk[0] + at_risk[1] * ratio;
            let share = at_risk[1] * ratio / total;
            [
                value + events * (group as f64 * beta - total.ln()),
                slope + events * (group as f64 - share),
                information + events * share * (1.0 - share),
            ]
        },
    )
}

fn fit(contests: &[Contest]) -> MomentumFit {
    let mut fit = MomentumFit::default();
    if contests.is_empty() {
        return fit;
    }
    let null = likelihood(contests, 0.0);
    let best = if contests
        .iter()
        .all(|contest| contest.group == contests[0].group)
    {
        -contests
            .iter()
            .map(|contest| contest.events * contest.at_risk[contest.group].ln())
            .sum::<f64>()
    } else {
        let (mut beta, mut current) = (0.0, null);
        let mut step = (null[1] / null[2]).clamp(-5.0, 5.0);
        for _ in 0..200 {
            if step.abs() < 1e-12 {
                break;
            }
            let next = likelihood(contests, beta + step);
            if next[0] >= current[0] - 1e-12 * current[0].abs() {
                (beta, current, step) = (beta + step, next, (next[1] / next[2]).clamp(-5.0, 5.0));
            } else {
                step /= 2.0;
            }
        }
        (fit.beta, fit.se, fit.hazard_ratio) = (
            Some(beta),
            Some(current[2].sqrt().recip()),
            Some(beta.exp()),
        );
        current[0]
    };
    let statistic = (2.0 * (best - null[0])).max(0.0);
    MomentumFit {
        statistic: Some(statistic),
        p_value: Some(chi_square_tail(statistic, 1.0)),
        ..fit
    }
}
