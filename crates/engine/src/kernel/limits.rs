//! Limits that keep squares, reciprocals and differences of times finite.

/// No time or value lies farther from 0.
pub(super) const MAX_TIME: f64 = 1e12;

/// A shorter range counts as a single time.
pub(super) const MIN_RANGE: f64 = 1e-9;

/// No automatic bandwidth is narrower, since the kernel is divided by it.
pub(super) const MIN_BANDWIDTH: f64 = 1e-12;
