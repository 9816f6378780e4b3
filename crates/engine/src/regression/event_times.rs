//! The distinct times of a direction's events, and tables with a row for each.

use std::ops::{Index, IndexMut};

use super::sample::Segment;

/// The distinct event times, with an index that finds a time among them in a step or two.
///
/// The index divides the clock into buckets of equal width, a few for each event time. A search
/// then has to look into one bucket only.
#[derive(Debug)]
pub(super) struct EventTimes {
    /// Rising, in ticks.
    times: Vec<i64>,
    /// The number of events at each.
    pub counts: Vec<u32>,
    /// A bucket is `1 << bucket_bits` ticks wide.
    bucket_bits: u32,
    /// How many times lie before each bucket, and before the end of the last.
    before_bucket: Vec<u32>,
}

/// The positions `first..after` of the event times that lie within a segment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    first: u32,
    after: u32,
}

impl Span {
    #[inline]
    pub fn first(self) -> usize {
        self.first as usize
    }

    #[inline]
    pub fn after(self) -> usize {
        self.after as usize
    }

    /// The position of the segment's event, if it has one. It is a valid position in any case.
    #[inline]
    pub fn last(self) -> usize {
        self.after().saturating_sub(1)
    }
}

impl EventTimes {
    /// From the time of each event, in any order.
    pub fn new(mut events: Vec<i64>) -> Self {
        events.sort_unstable();
        let mut times = Vec::new();
        let mut counts = Vec::new();
        for tied in events.chunk_by(|a, b| a == b) {
            times.push(tied[0]);
            counts.push(tied.len() as u32);
        }
        let last_time = times.last().copied().unwrap_or(0);
        let wanted_buckets = 2 * times.len() as i64 + 1;
        let bucket_bits = (last_time / wanted_buckets).max(1).ilog2();
        let buckets = (last_time >> bucket_bits) + 1;
        let mut before_bucket = Vec::with_capacity(buckets as usize + 1);
        let mut passed = 0;
        for bucket in 0..=buckets {
            let bucket_start = bucket << bucket_bits;
            while passed < times.len() && times[passed] < bucket_start {
                passed += 1;
            }
            before_bucket.push(passed as u32);
        }
        Self {
            times,
            counts,
            bucket_bits,
            before_bucket,
        }
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// How many lie at or before a time.
    #[inline]
    pub fn count_until(&self, time: i64) -> usize {
        let last_bucket = self.before_bucket.len() as i64 - 2;
        let bucket = (time >> self.bucket_bits).clamp(0, last_bucket) as usize;
        let start = self.before_bucket[bucket] as usize;
        let end = self.before_bucket[bucket + 1] as usize;
        start + self.times[start..end].partition_point(|&event_time| event_time <= time)
    }

    #[inline]
    pub fn span_of(&self, segment: &Segment) -> Span {
        Span {
            first: self.count_until(segment.from) as u32,
            after: self.count_until(segment.to) as u32,
        }
    }
}

/// A row of a [`TimeTable`] holds a scalar and a vector, such as the sums of `w` and of `w x`.
/// This is the scalar's slot.
pub(super) const SCALAR: usize = 0;

/// The slot of the vector's component for a column.
#[inline]
pub(super) fn slot_of(column: usize) -> usize {
    column + 1
}

/// A table with a row for each event time, and one more for the time after the last.
///
/// It is indexed by `(time, slot)`, where `time` is a position among the event times.
#[derive(Debug)]
pub(super) struct TimeTable<T> {
    slots: usize,
    cells: Vec<T>,
}

impl<T: Copy + Default> TimeTable<T> {
    pub fn zeros(event_times: &EventTimes, slots: usize) -> Self {
        Self {
            slots,
            cells: vec![T::default(); (event_times.len() + 1) * slots],
        }
    }

    pub fn reset(&mut self) {
        self.cells.fill(T::default());
    }

    #[inline]
    pub fn row(&self, time: usize) -> &[T] {
        &self.cells[time * self.slots..][..self.slots]
    }

    #[inline]
    pub fn set_row(&mut self, time: usize, row: &[T]) {
        self.cells[time * self.slots..][..self.slots].copy_from_slice(row);
    }
}

impl<T> Index<(usize, usize)> for TimeTable<T> {
    type Output = T;

    #[inline]
    fn index(&self, (time, slot): (usize, usize)) -> &T {
        &self.cells[time * self.slots + slot]
    }
}

impl<T> IndexMut<(usize, usize)> for TimeTable<T> {
    #[inline]
    fn index_mut(&mut self, (time, slot): (usize, usize)) -> &mut T {
        &mut self.cells[time * self.slots + slot]
    }
}
