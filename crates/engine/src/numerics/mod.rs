//! Numerical tools that know nothing of ratings.

pub(crate) mod logarithm;
pub(crate) mod markov;
pub(crate) mod normal;
pub(crate) mod quadrature;
pub(crate) mod sample;
pub(crate) mod special;

/// `count` equally spaced values from exactly `from` to exactly `to`.
pub(crate) fn linspace(from: f64, to: f64, count: usize) -> Vec<f64> {
    let step = (to - from) / (count.max(2) - 1) as f64;
    (0..count).map(|index| if index > 0 && index + 1 == count { to } else { from + index as f64 * step }).collect()
}
