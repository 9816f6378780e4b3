//! Numerical tools that know nothing of ratings.

pub(crate) mod basis;
pub(crate) mod logarithm;
pub(crate) mod markov;
pub(crate) mod normal;
pub(crate) mod optimise;
pub(crate) mod quadrature;
pub(crate) mod sample;
pub(crate) mod special;

use std::ops::Range;

/// `count` equally spaced values from exactly `from` to exactly `to`.
pub(crate) fn linspace(from: f64, to: f64, count: usize) -> Vec<f64> {
    let step = (to - from) / (count.max(2) - 1) as f64;
    (0..count)
        .map(|index| {
            if index > 0 && index + 1 == count {
                to
            } else {
                from + index as f64 * step
            }
        })
        .collect()
}

/// A sum that keeps what rounding drops, so that adding and later subtracting a huge term leaves the small ones intact.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    /// Knuth's two-sum.
    #[inline]
    pub fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let taken = sum - self.high;
        self.low += (self.high - (sum - taken)) + (term - taken);
        self.high = sum;
    }

    #[inline]
    pub fn absorb(&mut self, other: Self) {
        self.add(other.high);
        self.low += other.low;
    }

    #[inline]
    pub fn minus(self, other: Self) -> f64 {
        (self.high - other.high) + (self.low - other.low)
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.high + self.low
    }
}

/// The least number in a range for which a monotone condition holds, or the range's end.
pub(crate) fn first_where(
    Range { mut start, mut end }: Range<usize>,
    holds: impl Fn(usize) -> bool,
) -> usize {
    while start < end {
        let middle = start + (end - start) / 2;
        if holds(middle) {
            end = middle
        } else {
            start = middle + 1
        }
    }
    start
}
