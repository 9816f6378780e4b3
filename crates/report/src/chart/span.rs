//! The range that an axis covers, settled from the values on it.
//!
//! The range is worked out on the scale on which the axis is linear. For a logarithmic axis that
//! is the scale of the values' logarithms.

use super::axis::{Axis, Unit};
use super::geometry::Interval;

/// Larger values are ignored, so that an axis's length cannot overflow.
const LARGEST_VALUE: f64 = 1e300;
/// Larger logarithms are ignored, since `exp` overflows a little above 700.
const LARGEST_LOGARITHM: f64 = 600.0;
/// Stands in for 0 and negative values on a logarithmic axis.
const SMALLEST_POSITIVE: f64 = 1e-300;
/// Values that differ by less than this share differ only by rounding.
pub(super) const ROUNDING: f64 = 1e-9;

/// The room on each side of a constant value, as a share of it.
const ROOM_AROUND_CONSTANT: f64 = 0.1;
/// The least such room, for a constant near 0.
const LEAST_ROOM_AROUND_CONSTANT: f64 = 1e-3;
/// Where an axis in percent ends if all its values are 0.
const ONE_PERCENT: f64 = 0.01;

/// The settled range of an axis: never empty, never NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
    pub logarithmic: bool,
}

impl Span {
    /// The range of an axis with these values. `margin` is the room to leave beyond them at each
    /// end, as a share of their spread.
    pub fn new(axis: &Axis, values: impl IntoIterator<Item = f64>, margin: f64) -> Self {
        if let Unit::Names(names) = &axis.unit {
            // Each name stands in the middle of a slot of width 1.
            return Self::linear(-0.5, names.len().max(1) as f64 - 0.5);
        }
        let ends = match fixed_ends(axis) {
            Some(ends) => ends,
            None => ends_around(axis, extent(axis, values), margin),
        };
        if axis.logarithmic {
            Self {
                from: ends.low.exp(),
                to: ends.high.exp(),
                logarithmic: true,
            }
        } else {
            Self::linear(ends.low, ends.high)
        }
    }

    fn linear(from: f64, to: f64) -> Self {
        Self {
            from,
            to,
            logarithmic: false,
        }
    }

    /// How far along the axis a value lies: 0 at its start and 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        if self.logarithmic {
            (value.max(SMALLEST_POSITIVE) / self.from).ln() / (self.to / self.from).ln()
        } else {
            (value - self.from) / (self.to - self.from)
        }
    }

    /// Whether a value lies on the axis, ends included.
    pub fn holds(&self, value: f64) -> bool {
        (-ROUNDING..=1.0 + ROUNDING).contains(&self.share(value))
    }
}

/// A value on the scale on which the axis is linear.
fn linearised(axis: &Axis, value: f64) -> f64 {
    if axis.logarithmic { value.ln() } else { value }
}

fn covers_zero(axis: &Axis) -> bool {
    axis.from_zero && !axis.logarithmic
}

/// The ends that the report asks for, if it does and they can be drawn.
fn fixed_ends(axis: &Axis) -> Option<Interval> {
    let [from, to] = axis.range?;
    let ends = Interval::new(linearised(axis, from), linearised(axis, to));
    let is_usable = ends.length().is_finite() && ends.low < ends.high;
    is_usable.then_some(ends)
}

/// From the least to the greatest of what the axis must show.
fn extent(axis: &Axis, values: impl IntoIterator<Item = f64>) -> Interval {
    let largest = if axis.logarithmic {
        LARGEST_LOGARITHM
    } else {
        LARGEST_VALUE
    };
    let usable = values
        .into_iter()
        .map(|value| linearised(axis, value))
        .filter(|value| value.abs() < largest);
    let mut extent = Interval::covering(usable);
    if covers_zero(axis) {
        extent.include(0.0);
    }
    extent
}

/// Ends that leave some room around the values, and are apart even if the values are not.
fn ends_around(axis: &Axis, extent: Interval, margin: f64) -> Interval {
    let Interval { low, high } = extent;
    if extent.is_empty() {
        return Interval::new(0.0, 1.0);
    }
    if low == 0.0 && high == 0.0 && !axis.logarithmic {
        let is_percent = axis.unit == Unit::Percent;
        return Interval::new(0.0, if is_percent { ONE_PERCENT } else { 1.0 });
    }
    if extent.length() <= ROUNDING * high.abs() {
        let room = |end: f64| (ROOM_AROUND_CONSTANT * end.abs()).max(LEAST_ROOM_AROUND_CONSTANT);
        return Interval::new(low - room(low), high + room(high));
    }
    let room = margin * extent.length();
    if covers_zero(axis) && low == 0.0 {
        Interval::new(low, high + room)
    } else {
        Interval::new(low - room, high + room)
    }
}
