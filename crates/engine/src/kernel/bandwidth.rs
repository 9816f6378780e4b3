//! From the bandwidth flags to the width of each jump.

use super::cross_validation::{CvScore, best};
use super::jumps::Jumps;
use super::smoother::Widths;
use super::{Bandwidth, Mass, Smoothing};

#[derive(Debug)]
pub(super) struct Choice {
    pub widths: Widths,
    /// The mass that nearest neighbours collect.
    pub mass: Option<f64>,
    pub cv: Option<Vec<CvScore>>,
}

impl Choice {
    pub fn fixed(width: f64) -> Self {
        Self {
            widths: Widths::Fixed(width),
            mass: None,
            cv: None,
        }
    }
}

pub(super) fn choose(jumps: &Jumps, smoothing: &Smoothing, warnings: &mut Vec<String>) -> Choice {
    if let Some(Bandwidth::Given(width)) = smoothing.bandwidth {
        return Choice::fixed(width);
    }
    if jumps.len() < 2 {
        warnings.push(
            "With fewer than two distinct event times, the bandwidth is half the range.".to_owned(),
        );
        return Choice::fixed((jumps.range[1] - jumps.range[0]) / 2.0);
    }
    if let Some(count) = smoothing.neighbours {
        let neighbours = Neighbours::new(jumps, smoothing.smoother);
        let wanted = count as f64 * neighbours.largest_step;
        if wanted * SLACK > neighbours.total() {
            warnings.push(format!(
                "There are too few events for {count} neighbours, so all of them are used."
            ));
        }
        let mass = wanted.min(neighbours.total());
        let widths = match smoothing.bandwidth {
            Some(_) => Widths::Fixed(neighbours.widest(mass)),
            None => Widths::Variable(neighbours.widths(mass)),
        };
        return Choice {
            widths,
            mass: Some(mass),
            cv: None,
        };
    }
    if smoothing.bandwidth == Some(Bandwidth::CrossValidated) {
        let scores = jumps.scores(smoothing.kernel, smoothing.boundary_rule());
        let winner = best(&scores);
        if winner == 0 || winner + 1 == scores.len() {
            let end = if winner == 0 { "widest" } else { "narrowest" };
            warnings.push(format!(
                "Cross-validation chose its {end} candidate, so the best bandwidth may lie beyond."
            ));
        }
        return Choice {
            widths: Widths::Fixed(scores[winner].bandwidth),
            mass: None,
            cv: Some(scores),
        };
    }
    Choice::fixed(jumps.rule(smoothing.kernel))
}

/// Nearest-neighbour widths that collect a given mass.
pub(super) fn with_mass(jumps: &Jumps, kind: Mass, mass: f64) -> Option<Choice> {
    let neighbours = (jumps.len() >= 2).then(|| Neighbours::new(jumps, kind))?;
    let mass = mass.min(neighbours.total());
    Some(Choice {
        widths: Widths::Variable(neighbours.widths(mass)),
        mass: Some(mass),
        cv: None,
    })
}

/// A mass counts as collected although rounding leaves it this much short.
const SLACK: f64 = 1.0 - 1e-9;

/// Nearest-neighbour widths, for two or more jumps.
struct Neighbours<'a> {
    jumps: &'a Jumps,
    /// The mass before each jump, and after the last.
    before: Vec<f64>,
    largest_step: f64,
}

impl<'a> Neighbours<'a> {
    fn new(jumps: &'a Jumps, kind: Mass) -> Self {
        let masses = if kind == Mass::Count {
            &jumps.counts
        } else {
            &jumps.weights
        };
        let mut before = vec![0.0; masses.len() + 1];
        for (jump, mass) in masses.iter().enumerate() {
            before[jump + 1] = before[jump] + mass;
        }
        let largest_step = masses
            .iter()
            .zip(&jumps.counts)
            .map(|(mass, count)| mass / count)
            .fold(0.0, f64::max);
        Self {
            jumps,
            before,
            largest_step,
        }
    }

    fn total(&self) -> f64 {
        self.before[self.jumps.len()]
    }

    /// The shortest run of jumps with enough mass from each jump on, as first and last time, while there is one.
    fn runs(&self, mass: f64) -> Vec<[f64; 2]> {
        let times = &self.jumps.times;
        let mut last = 0;
        let run = |first: usize| {
            last = (last.max(first)..times.len())
                .find(|&last| self.before[last + 1] - self.before[first] >= mass * SLACK)?;
            Some([times[first], times[last]])
        };
        (0..times.len()).map_while(run).collect()
    }

    /// W at rising times. The best run is one of the two whose midpoints enclose the time.
    fn full_widths(runs: &[[f64; 2]], rising: &[f64]) -> Vec<f64> {
        let mut run = 0;
        let width = |&time: &f64| {
            while run + 1 < runs.len() && runs[run][1] - time < time - runs[run][0] {
                run += 1;
            }
            let radius = |[first, last]: [f64; 2]| (time - first).max(last - time);
            2.0 * radius(runs[run]).min(radius(runs[run.saturating_sub(1)]))
        };
        rising.iter().map(width).collect()
    }

    fn widths(&self, mass: f64) -> Vec<f64> {
        let times = &self.jumps.times;
        let mut widths = Self::full_widths(&self.runs(mass), times);
        for (jump, width) in widths.iter_mut().enumerate() {
            let before = jump
                .checked_sub(1)
                .map_or(f64::MAX, |previous| times[jump] - times[previous]);
            let after = times
                .get(jump + 1)
                .map_or(f64::MAX, |next| next - times[jump]);
            *width = width.max(2.0 * before.min(after)).max(1e-12);
        }
        widths
    }

    fn widest(&self, mass: f64) -> f64 {
        let (times, runs) = (&self.jumps.times, self.runs(mass));
        let last = times[times.len() - 1];
        let inner = times
            .iter()
            .enumerate()
            .map(|(jump, time)| runs.get(jump + 1).map_or(last, |run| run[1]) - time);
        inner
            .chain(Self::full_widths(&runs, &self.jumps.range))
            .fold(1e-12, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_worked_by_hand() {
        let jumps = Jumps::new(
            [0.0, 10.0],
            [(1.0, 1, 1.0), (2.0, 3, 1.0), (4.0, 1, 1.0), (9.0, 1, 1.0)].into_iter(),
        );
        let neighbours = Neighbours::new(&jumps, Mass::Count);
        // The tie at 2 has its mass at once, so the floor applies: twice the distance to 1.
        assert_eq!(neighbours.widths(2.0), [2.0, 2.0, 4.0, 10.0]);
        // From the end of the range, the second event is 6 away.
        assert_eq!(neighbours.widest(2.0), 12.0);
    }
}
