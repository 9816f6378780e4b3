//! Cox's partial likelihood in two sweeps over the segments, whatever the number of events.

use super::Ties;
use super::estimation::Evaluation;
use super::sample::{Row, Sample, Segment, add_outer, dot};
use crate::Result;
use crate::error::require;
use crate::numerics::Sum;

/// The distinct event times, with a table that finds a time among them in a step or two.
#[derive(Debug)]
struct EventTimes {
    times: Vec<i64>,
    counts: Vec<u32>,
    shift: u32,
    /// How many times lie before each bucket of `1 << shift` ticks.
    before: Vec<u32>,
}

impl EventTimes {
    fn new(mut all: Vec<i64>) -> Self {
        all.sort_unstable();
        let (times, counts): (Vec<i64>, Vec<u32>) = all
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len() as u32))
            .unzip();
        let last = times.last().copied().unwrap_or(0);
        let shift = (last / (2 * times.len() as i64 + 1)).max(1).ilog2();
        let mut passed = 0;
        let count_before = |bucket: i64| {
            passed += times[passed..]
                .iter()
                .take_while(|&&time| time < bucket << shift)
                .count();
            passed as u32
        };
        Self {
            before: (0..=(last >> shift) + 1).map(count_before).collect(),
            times,
            counts,
            shift,
        }
    }

    /// How many lie at or before a time.
    #[inline]
    fn until(&self, time: i64) -> usize {
        let bucket = (time >> self.shift).clamp(0, self.before.len() as i64 - 2) as usize;
        let (first, last) = (
            self.before[bucket] as usize,
            self.before[bucket + 1] as usize,
        );
        first + self.times[first..last].partition_point(|&own| own <= time)
    }

    #[inline]
    fn within(&self, segment: &Segment) -> (usize, usize) {
        (self.until(segment.from), self.until(segment.to))
    }
}

/// The tables have a row for each event time, with one entry for the weight and then one for each column.
#[derive(Debug)]
pub(super) struct PartialLikelihood {
    events: EventTimes,
    ties: Ties,
    event_sum: Vec<f64>,
    width: usize,
    /// The running sums of 1/S_k and E_k/S_k, before each time and after the last.
    cumulative: Vec<Sum>,
    /// The sums of f_k/S_k and f_k E_k/S_k.
    tied: Vec<f64>,
    /// The mean of E_k.
    expected: Vec<f64>,
    /// The first segments' spans of event times and their last weights. Series make too many segments to keep all.
    known: Vec<(u32, u32, f64)>,
}

impl PartialLikelihood {
    pub fn new(sample: &Sample<'_>, ties: Ties, event_sum: Vec<f64>) -> Result<Self> {
        let (events, width) = (EventTimes::new(sample.event_times()), event_sum.len() + 1);
        require!(
            events.times.len() as u64 * width as u64 <= 30_000_000,
            "there are too many event times for so many columns; use --likelihood full"
        );
        let cells = (events.times.len() + 1) * width;
        Ok(Self {
            events,
            ties,
            event_sum,
            width,
            cumulative: vec![Sum::default(); cells],
            tied: vec![0.0; cells],
            expected: vec![0.0; cells],
            known: Vec::with_capacity(sample.piece_count()),
        })
    }

    /// Leaves in `cumulative` the changes of the risk set's sums at each time, and in `tied` the sums over its events.
    fn collect_changes(&mut self, sample: &Sample<'_>, beta: &[f64]) {
        let Self {
            events,
            width,
            cumulative: changes,
            tied,
            known,
            ..
        } = self;
        let mut position = 0;
        changes.fill(Sum::default());
        tied.fill(0.0);
        sample.walk(|segment, row| {
            let weight = dot(row, beta).exp();
            let (first, after) = known.get(position).map_or_else(
                || events.within(segment),
                |own| (own.0 as usize, own.1 as usize),
            );
            if position < known.len() {
                known[position].2 = weight;
            } else if known.len() < known.capacity() {
                known.push((first as u32, after as u32, weight));
            }
            position += 1;
            let mut add = |entry: usize, value: f64| {
                changes[first * *width + entry].add(value);
                changes[after * *width + entry].add(-value);
                tied[after.saturating_sub(1) * *width + entry] +=
                    f64::from(segment.is_event) * value;
            };
            add(0, weight);
            row.iter()
                .for_each(|&(column, value)| add(column + 1, weight * value));
        });
    }

    pub fn evaluate(&mut self, sample: &Sample<'_>, beta: &[f64]) -> Evaluation {
        self.collect_changes(sample, beta);
        let (size, width) = (beta.len(), self.width);
        let mut value = Sum::default();
        value.add(beta.iter().zip(&self.event_sum).map(|(a, b)| a * b).sum());
        let (mut gradient, mut information) = (self.event_sum.clone(), vec![0.0; size * size]);
        let (mut risk, mut running) = (vec![Sum::default(); width], vec![Sum::default(); width]);
        let (mut all, mut moving) = (vec![0.0; width], vec![0.0; width]);
        for (time, &count) in self.events.counts.iter().enumerate() {
            let cells = time * width..(time + 1) * width;
            for (entry, cell) in cells.clone().enumerate() {
                risk[entry].absorb(std::mem::replace(
                    &mut self.cumulative[cell],
                    running[entry],
                ));
                // Dividing by S keeps the squares below from overflowing.
                (all[entry], moving[entry]) = (
                    risk[entry].value() / risk[0].value(),
                    self.tied[cell] / risk[0].value(),
                );
            }
            // The sums over k of 1/s, f/s, 1/s², f/s² and f²/s², where s = S_k / S.
            let mut sums = [0.0; 5];
            let step = if self.ties == Ties::Efron {
                1.0 / f64::from(count)
            } else {
                0.0
            };
            let mut product = 1.0;
            for share in (0..count).map(|k| f64::from(k) * step) {
                let rest = 1.0 - share * moving[0];
                let (inverse, square) = (1.0 / rest, 1.0 / (rest * rest));
                sums = [
                    sums[0] + inverse,
                    sums[1] + share * inverse,
                    sums[2] + square,
                    sums[3] + share * square,
                    sums[4] + share * share * square,
                ];
                product *= rest;
                if product < 1e-100 {
                    value.add(-std::mem::replace(&mut product, 1.0_f64).ln());
                }
            }
            let total = risk[0].value();
            value.add(-product.ln() - f64::from(count) * total.ln());
            running[0].add(sums[0] / total);
            self.tied[cells.start] = sums[1] / total;
            for column in 0..size {
                let (x, y) = (all[column + 1], moving[column + 1]);
                let (plain, weighted) = (x * sums[2] - y * sums[3], x * sums[3] - y * sums[4]);
                gradient[column] -= x * sums[0] - y * sums[1];
                self.expected[cells.start + column + 1] =
                    (x * sums[0] - y * sums[1]) / f64::from(count);
                running[column + 1].add(plain / total);
                self.tied[cells.start + column + 1] = weighted / total;
                (column..size).for_each(|other| {
                    information[column * size + other] -=
                        plain * all[other + 1] - weighted * moving[other + 1]
                });
            }
        }
        let end = self.cumulative.len() - width;
        self.cumulative[end..].copy_from_slice(&running);
        self.walk(sample, beta, |segment, row, span, weight| {
            add_outer(
                &mut information,
                size,
                row,
                weight * self.exposure(segment, span, 0),
            )
        });
        Evaluation {
            value: value.value(),
            gradient,
            information,
        }
    }

    /// Visits each segment with its span of event times and its weight at the last evaluation, which was at `beta`.
    #[inline]
    pub fn walk(
        &self,
        sample: &Sample<'_>,
        beta: &[f64],
        mut visit: impl FnMut(&Segment, &Row, (usize, usize), f64),
    ) {
        let mut known = self.known.iter();
        sample.walk(|segment, row| match known.next() {
            Some(&(first, after, weight)) => {
                visit(segment, row, (first as usize, after as usize), weight)
            }
            None => visit(
                segment,
                row,
                self.events.within(segment),
                dot(row, beta).exp(),
            ),
        });
    }

    /// The sum of (1 - e f_k) / S_k over a segment's event times; for a later entry, weighted by that column of E_k.
    #[inline]
    fn exposure(&self, segment: &Segment, (first, after): (usize, usize), entry: usize) -> f64 {
        let own =
            f64::from(segment.is_event) * self.tied[after.saturating_sub(1) * self.width + entry];
        self.cumulative[after * self.width + entry]
            .minus(self.cumulative[first * self.width + entry])
            - own
    }

    /// Adds a segment's score residual at the last evaluation, where its weight is `weight`.
    #[inline]
    pub fn add_residual(
        &self,
        segment: &Segment,
        row: &Row,
        span: (usize, usize),
        weight: f64,
        residual: &mut [f64],
    ) {
        let surprise =
            f64::from(u8::from(segment.is_event)) - weight * self.exposure(segment, span, 0);
        row.iter()
            .for_each(|&(column, value)| residual[column] += value * surprise);
        for (column, residual) in residual.iter_mut().enumerate() {
            let expected = if segment.is_event {
                self.expected[(span.1 - 1) * self.width + column + 1]
            } else {
                0.0
            };
            *residual += weight * self.exposure(segment, span, column + 1) - expected;
        }
    }

    /// The sum of 1/S_k up to a time, at the last evaluation.
    pub fn cumulative_baseline(&self, time: i64) -> f64 {
        self.cumulative[self.events.until(time) * self.width].value()
    }
}
