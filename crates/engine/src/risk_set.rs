//! Who is at risk when: the one routine behind every estimator.

use crate::numerics::sample::tally;

/// Intervals (entry, exit], collected in any order.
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

    /// Times are divided by `per_year` only now, so that ties in whole days stay ties.
    pub fn into_risk_set(self, per_year: f64) -> RiskSet {
        let (entries, exits) = (
            in_years(self.entries, per_year),
            in_years(self.exits, per_year),
        );
        let (mut entries, mut exits) =
            (entries.into_iter().peekable(), exits.into_iter().peekable());
        let mut set = RiskSet::default();
        let mut count = 0;
        while let Some(&(exit, _)) = exits.peek() {
            let time = entries.peek().map_or(exit, |&(entry, _)| entry.min(exit));
            count += entries
                .next_if(|&(entry, _)| entry == time)
                .map_or(0, |(_, entering)| entering);
            count -= exits
                .next_if(|&(exit, _)| exit == time)
                .map_or(0, |(_, leaving)| leaving);
            set.times.push(time);
            set.after.push(count);
        }
        set
    }
}

/// Distinct times in years, rising, with their counts.
pub(crate) fn in_years(times: Vec<f64>, per_year: f64) -> Vec<(f64, u32)> {
    tally(times)
        .into_iter()
        .map(|(time, count)| (time / per_year, count))
        .collect()
}

/// The step function Y(t): the number of intervals with entry < t <= exit.
#[derive(Debug, Default, Clone)]
pub(crate) struct RiskSet {
    times: Vec<f64>,
    /// The count just after each time.
    after: Vec<u32>,
}

impl RiskSet {
    pub fn at(&self, time: f64) -> u32 {
        self.count_before(self.times.partition_point(|&step| step < time))
    }

    pub fn just_after(&self, time: f64) -> u32 {
        self.count_before(self.times.partition_point(|&step| step <= time))
    }

    fn count_before(&self, step: usize) -> u32 {
        step.checked_sub(1)
            .map_or(0, |previous| self.after[previous])
    }

    pub fn peak(&self) -> u32 {
        self.after.iter().copied().max().unwrap_or(0)
    }

    /// From the first to the last time at which at least `least` are at risk, which must be positive.
    pub fn span(&self, least: u32) -> Option<[f64; 2]> {
        let first = self.after.iter().position(|&count| count >= least)?;
        let last = self.after.iter().rposition(|&count| count >= least)?;
        Some([self.times[first], self.times[last + 1]])
    }

    /// Years at risk within a range.
    pub fn exposure(&self, [from, to]: [f64; 2]) -> f64 {
        let pieces = self.times.windows(2).zip(&self.after);
        pieces
            .map(|(piece, &count)| {
                (piece[1].min(to) - piece[0].max(from)).max(0.0) * f64::from(count)
            })
            .sum()
    }
}
