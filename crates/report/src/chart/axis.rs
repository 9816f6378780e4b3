//! Axes: their range, their ticks and how their values read.

use notch::history::{DAYS_PER_YEAR, Moment, calendar_date, day_number};
use serde::{Deserialize, Serialize};

use crate::Cell;
use crate::format::{self, decimals, fixed};

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct Axis {
    pub label: String,
    pub unit: Unit,
    pub logarithmic: bool,
    pub from_zero: bool,
    pub range: Option<[f64; 2]>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) enum Unit {
    #[default]
    Number,
    Count,
    /// Fractions, shown in percent.
    Percent,
    /// Years since this moment, shown as dates or as the years of the file.
    Since(Moment),
    /// The values 0, 1, ... stand for these names.
    Names(Vec<String>),
}

/// An axis with its range settled: never empty, never NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
    logarithmic: bool,
}

impl Span {
    /// From 0 at the start to 1 at the end.
    pub fn share(&self, value: f64) -> f64 {
        if self.logarithmic {
            return (value.max(1e-300) / self.from).ln() / (self.to / self.from).ln();
        }
        (value - self.from) / (self.to - self.from)
    }

    pub fn holds(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }
}

impl Axis {
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    pub fn percent(label: impl Into<String>) -> Self {
        Self {
            unit: Unit::Percent,
            ..Self::new(label)
        }
    }

    pub fn count(label: impl Into<String>) -> Self {
        Self {
            unit: Unit::Count,
            ..Self::new(label)
        }
    }

    pub fn since(origin: Moment) -> Self {
        Self {
            unit: Unit::Since(origin),
            ..Self::new(if matches!(origin, Moment::Day(_)) {
                "Date"
            } else {
                "Year"
            })
        }
    }

    pub fn names(label: impl Into<String>, names: &[impl AsRef<str>]) -> Self {
        Self {
            unit: Unit::Names(names.iter().map(|name| name.as_ref().to_owned()).collect()),
            ..Self::new(label)
        }
    }

    pub fn log(self) -> Self {
        Self {
            logarithmic: true,
            ..self
        }
    }

    pub fn with_zero(self) -> Self {
        Self {
            from_zero: true,
            ..self
        }
    }

    pub fn range(self, range: [f64; 2]) -> Self {
        Self {
            range: Some(range).filter(|range| range.iter().all(|end| end.is_finite())),
            ..self
        }
    }

    /// Covers the values, with a margin as a share of their spread.
    pub(super) fn span(&self, values: impl Iterator<Item = f64>, margin: f64) -> Span {
        let logarithmic = self.logarithmic;
        if let Unit::Names(names) = &self.unit {
            return Span {
                from: -0.5,
                to: names.len().max(1) as f64 - 0.5,
                logarithmic: false,
            };
        }
        let warp = |value: f64| if logarithmic { value.ln() } else { value };
        let given = self
            .range
            .map(|range| range.map(warp))
            .filter(|[from, to]| (to - from).is_finite() && from < to);
        let [from, to] = given.unwrap_or_else(|| {
            let zero = (self.from_zero && !logarithmic).then_some(0.0);
            let usable = values
                .map(warp)
                .filter(|value| value.abs() < if logarithmic { 600.0 } else { 1e300 })
                .chain(zero);
            match usable.fold([f64::MAX, f64::MIN], |[low, high], value| {
                [low.min(value), high.max(value)]
            }) {
                [low, high] if low > high => [0.0, 1.0],
                [0.0, 0.0] if !logarithmic => [
                    0.0,
                    if self.unit == Unit::Percent {
                        0.01
                    } else {
                        1.0
                    },
                ],
                [low, high] if high - low <= 1e-9 * high.abs() => [
                    low - (0.1 * low.abs()).max(1e-3),
                    high + (0.1 * high.abs()).max(1e-3),
                ],
                [low, high] => [
                    if zero == Some(low) {
                        low
                    } else {
                        low - margin * (high - low)
                    },
                    high + margin * (high - low),
                ],
            }
        });
        if logarithmic {
            Span {
                from: from.exp(),
                to: to.exp(),
                logarithmic,
            }
        } else {
            Span {
                from,
                to,
                logarithmic,
            }
        }
    }

    /// About `wanted` round values with their labels.
    pub(super) fn ticks(&self, span: Span, wanted: f64) -> Vec<(f64, String)> {
        let wanted = wanted.clamp(2.0, 14.0);
        let (factor, suffix) = if self.unit == Unit::Percent {
            (100.0, "\u{A0}%")
        } else {
            (1.0, "")
        };
        let label = |value: f64, step: f64| {
            (
                value,
                fixed(value * factor, decimals(step * factor, 1)) + suffix,
            )
        };
        match self.unit {
            Unit::Names(ref names) => (0..).map(f64::from).zip(names.iter().cloned()).collect(),
            Unit::Since(Moment::Day(origin)) if span.from.abs().max(span.to.abs()) < 5000.0 => {
                date_ticks(origin, span, wanted)
            }
            Unit::Since(Moment::Year(origin)) => {
                let (values, step) =
                    round_values(span.from + origin, span.to + origin, wanted, 0.0);
                values
                    .into_iter()
                    .map(|year| (year - origin, label(year, step).1.replace(',', "")))
                    .collect()
            }
            _ if span.logarithmic && span.to / span.from > 4.0 => log_values(span, wanted)
                .map(|value| label(value, value))
                .collect(),
            _ => {
                let (values, step) = round_values(
                    span.from,
                    span.to,
                    wanted,
                    if self.unit == Unit::Count { 1.0 } else { 0.0 },
                );
                values.into_iter().map(|value| label(value, step)).collect()
            }
        }
    }

    /// A value as a readout or a table shows it.
    pub fn cell(&self, value: Option<f64>) -> Cell {
        match (&self.unit, value) {
            (Unit::Names(names), Some(value)) => Cell::from(
                names
                    .get(value.round().max(0.0) as usize)
                    .map_or("", String::as_str),
            ),
            (&Unit::Since(Moment::Day(origin)), Some(years)) => Cell::from(
                Moment::Day(origin.saturating_add((years * DAYS_PER_YEAR).round() as i32))
                    .to_string(),
            ),
            (&Unit::Since(Moment::Year(origin)), _) => {
                Cell::shown_as(value.map(|years| origin + years), |year| fixed(year, 2))
            }
            (Unit::Percent, _) => Cell::shown_as(value, format::percent),
            (Unit::Count, _) => Cell::shown_as(value, |count| fixed(count, 0)),
            _ => Cell::precise(value),
        }
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, and that step.
fn round_values(from: f64, to: f64, wanted: f64, least_step: f64) -> (Vec<f64>, f64) {
    let rough = (to - from) / wanted;
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|lead| lead * power)
        .find(|step| *step >= rough * 0.85)
        .unwrap_or(10.0 * power)
        .max(least_step);
    let first = (from / step - 1e-9).ceil();
    let values = (0..40)
        .map(|index| (first + f64::from(index)) * step + 0.0)
        .take_while(|value| *value <= to + 1e-9 * step);
    (values.collect(), step)
}

fn log_values(span: Span, wanted: f64) -> impl Iterator<Item = f64> {
    let (first, last) = (
        span.from.log10().floor() as i32,
        span.to.log10().ceil() as i32,
    );
    let per_decade = wanted / (span.to / span.from).log10();
    let leads: &[f64] = match per_decade {
        2.2.. => &[1.0, 2.0, 5.0],
        1.6.. => &[1.0, 3.0],
        _ => &[1.0],
    };
    let decades = (first..=last).step_by((0.8 / per_decade).ceil().max(1.0) as usize);
    decades
        .flat_map(move |power| leads.iter().map(move |lead| lead * 10_f64.powi(power)))
        .filter(move |&value| span.holds(value))
}

fn date_ticks(origin: i32, span: Span, wanted: f64) -> Vec<(f64, String)> {
    let years = |day: i32| f64::from(day - origin) / DAYS_PER_YEAR;
    let [first, last] = [span.from, span.to].map(|years| f64::from(origin) + years * DAYS_PER_YEAR);
    let rough_months = 12.0 * (span.to - span.from) / wanted;
    if last - first < 75.0 {
        let days = round_values(first, last, wanted / 1.3, 1.0)
            .0
            .into_iter()
            .map(|day| day as i32);
        return days
            .map(|day| (years(day), Moment::Day(day).to_string()))
            .collect();
    }
    let step = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200]
        .into_iter()
        .find(|&step| f64::from(step) >= rough_months * 0.85)
        .unwrap_or(12_000);
    let start = calendar_date(first as i32).0 * 12 / step * step;
    let tick = |months: i32| {
        let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
        let label = if step >= 12 {
            year.to_string()
        } else {
            format!("{} {year}", &format::MONTHS[month as usize][..3])
        };
        Some((years(day_number(year, month + 1, 1)?), label))
    };
    (0..60)
        .filter_map(|index| tick(start + index * step))
        .filter(|(value, _)| span.holds(*value))
        .collect()
}
