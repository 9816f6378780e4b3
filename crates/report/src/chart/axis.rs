//! Axes as a report describes them: what they measure, and how their values read.

use notch::history::{DAYS_PER_YEAR, Moment};
use serde::{Deserialize, Serialize};

use crate::Cell;
use crate::format::{self, fixed};

/// One axis of a plot. Unless it is given a range, it covers the values that are plotted on it.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct Axis {
    pub label: String,
    pub unit: Unit,
    pub logarithmic: bool,
    /// Whether the axis covers 0 as well. A logarithmic one cannot.
    pub from_zero: bool,
    /// The lower and the upper end, if they are fixed.
    pub range: Option<[f64; 2]>,
}

/// What the values on an axis stand for.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) enum Unit {
    #[default]
    Number,
    /// Whole numbers, with no ticks between them.
    Count,
    /// Fractions, shown in percent.
    Percent,
    /// Years since this moment, shown as dates or as the years of the file.
    Since(Moment),
    /// The values 0, 1, ... stand for these names.
    Names(Vec<String>),
}

impl Axis {
    fn with_unit(label: impl Into<String>, unit: Unit) -> Self {
        Self {
            label: label.into(),
            unit,
            ..Self::default()
        }
    }

    /// For plain numbers.
    pub fn new(label: impl Into<String>) -> Self {
        Self::with_unit(label, Unit::Number)
    }

    /// For fractions, which it shows in percent.
    pub fn percent(label: impl Into<String>) -> Self {
        Self::with_unit(label, Unit::Percent)
    }

    /// For whole numbers.
    pub fn count(label: impl Into<String>) -> Self {
        Self::with_unit(label, Unit::Count)
    }

    /// For years since `origin`, which it shows as calendar time.
    pub fn since(origin: Moment) -> Self {
        let is_dated = matches!(origin, Moment::Day(_));
        let label = if is_dated { "Date" } else { "Year" };
        Self::with_unit(label, Unit::Since(origin))
    }

    /// For categories: the value 0 is the first name, 1 the second, and so on.
    pub fn names(label: impl Into<String>, names: &[impl AsRef<str>]) -> Self {
        let names = names.iter().map(|name| name.as_ref().to_owned()).collect();
        Self::with_unit(label, Unit::Names(names))
    }

    /// Makes the axis logarithmic.
    pub fn log(mut self) -> Self {
        self.logarithmic = true;
        self
    }

    /// Makes the axis cover 0.
    pub fn with_zero(mut self) -> Self {
        self.from_zero = true;
        self
    }

    /// Fixes the ends. If one of them is not finite, the axis follows its values instead.
    pub fn range(mut self, range: [f64; 2]) -> Self {
        let is_finite = range.iter().all(|end| end.is_finite());
        self.range = is_finite.then_some(range);
        self
    }

    /// A value as a readout or a table shows it.
    pub fn cell(&self, value: Option<f64>) -> Cell {
        let Some(value) = value else {
            return Cell::from(format::MISSING);
        };
        match self.unit {
            Unit::Count => Cell::shown_as(value, |count| fixed(count, 0)),
            Unit::Percent => Cell::shown_as(value, format::percent),
            Unit::Since(Moment::Day(origin)) => {
                let days = (value * DAYS_PER_YEAR).round() as i32;
                Cell::from(Moment::Day(origin.saturating_add(days)).to_string())
            }
            Unit::Since(Moment::Year(origin)) => {
                Cell::shown_as(origin + value, |year| fixed(year, 2))
            }
            Unit::Names(ref names) => {
                let position = value.round().max(0.0) as usize;
                Cell::from(names.get(position).map_or("", String::as_str))
            }
            Unit::Number | Unit::Since(_) => Cell::precise(value),
        }
    }
}
