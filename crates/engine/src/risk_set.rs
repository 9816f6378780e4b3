//! Who is at risk when, for the estimators that need that number at each event time.
//!
//! Given intervals `(entry, exit]`, the number at risk at time `t` is
//!
//! ```text
//! Y(t) = #{entry < t} - #{exit < t}
//! ```
//!
//! So whoever leaves at `t` is still at risk for an event at `t`, and whoever enters at `t` is not
//! yet. `Y` is a step function that is continuous from the left.

use crate::numerics::sample::tally;

/// Intervals `(entry, exit]`, collected in any order.
#[derive(Debug, Default, Clone)]
pub(crate) struct Intervals {
    entries: Vec<f64>,
    exits: Vec<f64>,
}

impl Intervals {
    pub fn push(&mut self, entry: f64, exit: f64) {
        self.entries.push(entry);
        self.exits.push(exit);
    }

    /// Merges the entries and the exits into the steps of `Y`. Times are divided by `per_year` only
    /// after they are tallied, so that ties in whole days stay ties.
    pub fn into_risk_set(self, per_year: f64) -> RiskSet {
        let mut entries = in_years(self.entries, per_year).into_iter().peekable();
        let mut exits = in_years(self.exits, per_year).into_iter().peekable();
        let mut risk_set = RiskSet::default();
        let mut at_risk = 0;
        // No entry comes after the last exit.
        while let Some(&(next_exit, _)) = exits.peek() {
            let time = match entries.peek() {
                Some(&(next_entry, _)) => next_entry.min(next_exit),
                None => next_exit,
            };
            if let Some((_, entering)) = entries.next_if(|&(entry, _)| entry == time) {
                at_risk += entering;
            }
            if let Some((_, leaving)) = exits.next_if(|&(exit, _)| exit == time) {
                at_risk -= leaving;
            }
            risk_set.times.push(time);
            risk_set.counts_after.push(at_risk);
        }
        risk_set
    }
}

/// The distinct times in years, rising, each with how often it occurs.
pub(crate) fn in_years(times: Vec<f64>, per_year: f64) -> Vec<(f64, u32)> {
    tally(times)
        .into_iter()
        .map(|(time, count)| (time / per_year, count))
        .collect()
}

/// The step function `Y(t)`: the number of intervals with `entry < t <= exit`.
#[derive(Debug, Default, Clone)]
pub(crate) struct RiskSet {
    /// When somebody enters or leaves, rising.
    times: Vec<f64>,
    /// The number at risk just after each of these times. The last is 0.
    counts_after: Vec<u32>,
}

impl RiskSet {
    /// `Y(t)`, which counts those who leave at `t` but not those who enter.
    pub fn at(&self, time: f64) -> u32 {
        self.count_after_steps(self.times.partition_point(|&step| step < time))
    }

    /// `Y(time)` in a range from `start` on. Intervals are open on the left, so at `start` itself
    /// it is the limit from the right, which counts those who enter then.
    pub fn in_range_from(&self, start: f64, time: f64) -> u32 {
        if time == start {
            self.just_after(time)
        } else {
            self.at(time)
        }
    }

    /// `Y(t+)`, which counts those who enter at `t` but not those who leave.
    pub fn just_after(&self, time: f64) -> u32 {
        self.count_after_steps(self.times.partition_point(|&step| step <= time))
    }

    fn count_after_steps(&self, steps: usize) -> u32 {
        match steps {
            0 => 0,
            _ => self.counts_after[steps - 1],
        }
    }

    /// The most that are ever at risk together.
    pub fn peak(&self) -> u32 {
        self.counts_after.iter().copied().max().unwrap_or(0)
    }

    /// From the first to the last time at which at least `least` are at risk, or `None` if there
    /// are never so many. `least` must be positive.
    pub fn span(&self, least: u32) -> Option<[f64; 2]> {
        let is_enough = |&count: &u32| count >= least;
        let first = self.counts_after.iter().position(is_enough)?;
        let last = self.counts_after.iter().rposition(is_enough)?;
        Some([self.times[first], self.times[last + 1]])
    }

    /// The years at risk within a range: the integral of `Y` from `from` to `to`.
    pub fn exposure(&self, [from, to]: [f64; 2]) -> f64 {
        let overlap = |&[start, end]: &[f64; 2]| (end.min(to) - start.max(from)).max(0.0);
        let pieces = self.times.array_windows().zip(&self.counts_after);
        pieces
            .map(|(piece, &count)| overlap(piece) * f64::from(count))
            .sum()
    }
}
