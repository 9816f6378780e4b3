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

/// `count` equally spaced values from exactly `from` to exactly `to`. A single value is `from`.
pub(crate) fn linspace(from: f64, to: f64, count: usize) -> Vec<f64> {
    let step = (to - from) / (count.max(2) - 1) as f64;
    let mut values: Vec<f64> = (0..count).map(|index| from + index as f64 * step).collect();
    if count > 1 {
        // Rounding may have missed the end.
        values[count - 1] = to;
    }
    values
}

/// The inner product of two dense vectors, as far as the shorter reaches.
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter()
        .zip(right)
        .map(|(left, right)| left * right)
        .sum()
}

/// A sum that keeps what rounding drops, so that adding and later subtracting a huge term leaves
/// the small ones intact.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sum {
    /// The sum as plain addition gives it.
    rounded: f64,
    /// The total of the rounding errors of those additions.
    lost: f64,
}

impl Sum {
    /// Adds a term by Knuth's two-sum, which recovers the error of an addition exactly.
    #[inline]
    pub fn add(&mut self, term: f64) {
        let sum = self.rounded + term;
        let kept_of_term = sum - self.rounded;
        let kept_of_rounded = sum - kept_of_term;
        self.lost += (self.rounded - kept_of_rounded) + (term - kept_of_term);
        self.rounded = sum;
    }

    /// Adds another sum.
    #[inline]
    pub fn absorb(&mut self, other: Self) {
        self.add(other.rounded);
        self.lost += other.lost;
    }

    /// The difference of two sums, which stays precise where they nearly cancel.
    #[inline]
    pub fn minus(self, other: Self) -> f64 {
        (self.rounded - other.rounded) + (self.lost - other.lost)
    }

    /// The sum, corrected for its rounding errors.
    #[inline]
    pub fn value(self) -> f64 {
        self.rounded + self.lost
    }
}

/// The least number in a range for which a condition holds, or else the range's end.
///
/// This is a bisection, so the condition must also hold for all numbers above that one.
pub(crate) fn first_where(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    let Range { mut start, mut end } = range;
    while start < end {
        let middle = start + (end - start) / 2;
        if holds(middle) {
            end = middle;
        } else {
            start = middle + 1;
        }
    }
    start
}
