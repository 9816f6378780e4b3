//! The round values that an axis marks, and their labels.

use notch::history::{DAYS_PER_YEAR, Moment, calendar_date, day_number};

use super::axis::{Axis, Unit};
use super::span::{ROUNDING, Span};
use crate::format::{MONTHS, PERCENT_SIGN, decimals, fixed};

/// However short or long an axis is, it aims at a number of ticks between these.
const FEWEST_WANTED: f64 = 2.0;
const MOST_WANTED: f64 = 14.0;
/// A round step is taken if it is at least this share of the ideal one.
const LEAST_SHARE_OF_IDEAL_STEP: f64 = 0.85;
/// The search for ticks ends after so many, in case rounding keeps it from reaching the end.
const MOST_ROUND_VALUES: i32 = 40;
const MOST_MONTH_TICKS: i32 = 60;
/// Of more names than this, evenly picked ones get a tick.
const MOST_NAME_TICKS: usize = 1000;

/// A logarithmic axis whose ends differ by no more than this factor gets even steps.
const MOST_RATIO_FOR_EVEN_STEPS: f64 = 4.0;
/// From so many wanted ticks a decade, it gets three (1, 2, 5) or two (1, 3).
const WANTED_FOR_THREE_A_DECADE: f64 = 2.2;
const WANTED_FOR_TWO_A_DECADE: f64 = 1.6;
/// With fewer wanted ticks a decade than this, some decades get none.
const WANTED_FOR_EVERY_DECADE: f64 = 0.8;

/// Further from its origin an axis would leave the calendar, so it shows plain numbers.
const MOST_CALENDAR_YEARS: f64 = 5000.0;
/// An axis of fewer days marks days, and a longer one months or years.
const LEAST_DAYS_FOR_MONTHS: f64 = 75.0;
/// A whole date needs this much more room than another label.
const DATE_LABEL_FACTOR: f64 = 1.3;
const MONTHS_PER_YEAR: i32 = 12;
/// Round steps in months, from one month to a century.
const MONTH_STEPS: [i32; 11] = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];
const MILLENNIUM: i32 = 1000 * MONTHS_PER_YEAR;

/// A labelled value on an axis.
pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

/// About `wanted` ticks at round values, in rising order. An axis of names has one for each name.
pub(super) fn ticks(axis: &Axis, span: Span, wanted: f64) -> Vec<Tick> {
    let wanted = wanted.clamp(FEWEST_WANTED, MOST_WANTED);
    let reach = span.from.abs().max(span.to.abs());
    match axis.unit {
        Unit::Names(ref names) => name_ticks(names),
        Unit::Since(Moment::Day(origin)) if reach < MOST_CALENDAR_YEARS => {
            DateAxis { origin, span }.ticks(wanted)
        }
        Unit::Since(Moment::Year(origin)) => year_ticks(origin, span, wanted),
        _ if span.logarithmic && span.to / span.from > MOST_RATIO_FOR_EVEN_STEPS => {
            logarithmic_ticks(&axis.unit, span, wanted)
        }
        _ => even_ticks(&axis.unit, span, wanted),
    }
}

fn name_ticks(names: &[String]) -> Vec<Tick> {
    let tick = |(position, name): (usize, &String)| Tick {
        value: position as f64,
        label: name.clone(),
    };
    let stride = names.len().div_ceil(MOST_NAME_TICKS).max(1);
    names.iter().enumerate().step_by(stride).map(tick).collect()
}

fn even_ticks(unit: &Unit, span: Span, wanted: f64) -> Vec<Tick> {
    let mut step = round_step((span.to - span.from) / wanted);
    if *unit == Unit::Count {
        step = step.max(1.0);
    }
    let tick = |value: f64| Tick {
        value,
        label: number_label(unit, value, step),
    };
    multiples(step, span.from, span.to).map(tick).collect()
}

/// For a file whose times are numbers of years. The axis counts them from `origin`.
fn year_ticks(origin: f64, span: Span, wanted: f64) -> Vec<Tick> {
    let first = span.from + origin;
    let last = span.to + origin;
    let step = round_step((last - first) / wanted);
    let tick = |year: f64| Tick {
        value: year - origin,
        label: number_label(&Unit::Number, year, step).replace(',', ""),
    };
    multiples(step, first, last).map(tick).collect()
}

/// At powers of ten, and between them if there is room.
fn logarithmic_ticks(unit: &Unit, span: Span, wanted: f64) -> Vec<Tick> {
    let wanted_per_decade = wanted / (span.to / span.from).log10();
    let leading_digits: &[f64] = match wanted_per_decade {
        WANTED_FOR_THREE_A_DECADE.. => &[1.0, 2.0, 5.0],
        WANTED_FOR_TWO_A_DECADE.. => &[1.0, 3.0],
        _ => &[1.0],
    };
    let decades_per_step = (WANTED_FOR_EVERY_DECADE / wanted_per_decade)
        .ceil()
        .max(1.0);
    let first_power = span.from.log10().floor() as i32;
    let last_power = span.to.log10().ceil() as i32;

    let mut ticks = Vec::new();
    for power in (first_power..=last_power).step_by(decades_per_step as usize) {
        for digit in leading_digits {
            let value = digit * 10_f64.powi(power);
            if span.holds(value) {
                let label = number_label(unit, value, value);
                ticks.push(Tick { value, label });
            }
        }
    }
    ticks
}

/// With just the decimals that tell values a `step` apart.
fn number_label(unit: &Unit, value: f64, step: f64) -> String {
    if *unit == Unit::Percent {
        fixed(value * 100.0, decimals(step * 100.0, 1)) + PERCENT_SIGN
    } else {
        fixed(value, decimals(step, 1))
    }
}

/// A step near the ideal one that is 1, 2 or 5 times a power of ten.
fn round_step(ideal: f64) -> f64 {
    let power = 10_f64.powf(ideal.log10().floor());
    for digit in [1.0, 2.0, 5.0] {
        let step = digit * power;
        if step >= ideal * LEAST_SHARE_OF_IDEAL_STEP {
            return step;
        }
    }
    10.0 * power
}

/// The multiples of `step` between two ends, which count as inside.
fn multiples(step: f64, from: f64, to: f64) -> impl Iterator<Item = f64> {
    let first = (from / step - ROUNDING).ceil();
    (0..MOST_ROUND_VALUES)
        // Adding 0 turns -0 into 0.
        .map(move |index| (first + f64::from(index)) * step + 0.0)
        .take_while(move |&value| value <= to + ROUNDING * step)
}

/// An axis whose values are years since a day of the calendar.
struct DateAxis {
    /// The day number of the value 0.
    origin: i32,
    span: Span,
}

impl DateAxis {
    fn day_at(&self, value: f64) -> f64 {
        f64::from(self.origin) + value * DAYS_PER_YEAR
    }

    fn value_of(&self, day: i32) -> f64 {
        f64::from(day - self.origin) / DAYS_PER_YEAR
    }

    fn ticks(&self, wanted: f64) -> Vec<Tick> {
        let days = self.day_at(self.span.to) - self.day_at(self.span.from);
        if days < LEAST_DAYS_FOR_MONTHS {
            self.day_ticks(wanted / DATE_LABEL_FACTOR)
        } else {
            self.month_ticks(wanted)
        }
    }

    fn day_ticks(&self, wanted: f64) -> Vec<Tick> {
        let first = self.day_at(self.span.from);
        let last = self.day_at(self.span.to);
        let step = round_step((last - first) / wanted).max(1.0);
        let tick = |day: f64| Tick {
            value: self.value_of(day as i32),
            label: Moment::Day(day as i32).to_string(),
        };
        multiples(step, first, last).map(tick).collect()
    }

    /// At the first days of months, or of years if the step is that long.
    fn month_ticks(&self, wanted: f64) -> Vec<Tick> {
        let ideal = f64::from(MONTHS_PER_YEAR) * (self.span.to - self.span.from) / wanted;
        let step = MONTH_STEPS
            .into_iter()
            .find(|&step| f64::from(step) >= ideal * LEAST_SHARE_OF_IDEAL_STEP)
            .unwrap_or(MILLENNIUM);
        // Months are counted from January of the year 0, so multiples of the step are round dates.
        let (first_year, _, _) = calendar_date(self.day_at(self.span.from) as i32);
        let start = first_year * MONTHS_PER_YEAR / step * step;
        (0..MOST_MONTH_TICKS)
            .filter_map(|index| self.month_tick(start + index * step, step))
            .filter(|tick| self.span.holds(tick.value))
            .collect()
    }

    /// `None` outside the calendar.
    fn month_tick(&self, months: i32, step: i32) -> Option<Tick> {
        let year = months.div_euclid(MONTHS_PER_YEAR);
        let months_into_year = months.rem_euclid(MONTHS_PER_YEAR);
        let first_day = day_number(year, months_into_year + 1, 1)?;
        let label = if step >= MONTHS_PER_YEAR {
            year.to_string()
        } else {
            let abbreviation = &MONTHS[months_into_year as usize][..3];
            format!("{abbreviation} {year}")
        };
        Some(Tick {
            value: self.value_of(first_day),
            label,
        })
    }
}
