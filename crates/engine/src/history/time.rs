//! Calendar dates and clocks.
//!
//! Dates stay whole days for as long as possible, so that equal times compare as equal.

use jiff::SignedDuration;
use jiff::civil::Date;
use serde::{Deserialize, Serialize, Serializer};

use crate::Error;
use crate::advice::{flag, message};
use crate::options::FlagValue;

/// The days of a year, by which all differences of calendar dates become years.
pub const DAYS_PER_YEAR: f64 = 365.25;

/// Years by which a time may miss a horizon or a break and still count as on it.
pub(crate) const SLACK: f64 = 1e-9;

/// Day number 0.
const EPOCH: Date = Date::constant(1970, 1, 1);
/// A date's year has four digits, so that `15-06-30` is not taken for the year 15.
const MIN_CALENDAR_YEAR: i32 = 1000;
/// A flag's plain number of years beyond this is a mistake, such as a date without its dashes.
const MAX_PLAIN_YEARS: f64 = 1e6;

/// How a history writes its times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Whole days since 1970-01-01, as [`day_number`] gives them.
    Days,
    /// Plain numbers of years.
    Years,
}

impl TimeUnit {
    /// How many of this unit make a year.
    pub fn per_year(self) -> f64 {
        match self {
            Self::Days => DAYS_PER_YEAR,
            Self::Years => 1.0,
        }
    }

    /// A time in this unit, as a date or a number.
    pub fn moment(self, time: f64) -> Moment {
        match self {
            Self::Days => Moment::Day(time as i32),
            Self::Years => Moment::Year(time),
        }
    }

    /// `to - from`. Differences of decimal years lose their rounding noise, so that 2.3 - 1.1 ties
    /// with 1.2.
    pub(crate) fn between(self, from: f64, to: f64) -> f64 {
        /// Years are taken to be written with nine decimals at most.
        const STEPS_PER_YEAR: f64 = 1e9;
        /// Covers the rounding of both times and of their difference.
        const RELATIVE_NOISE: f64 = 4.0 * f64::EPSILON;

        let difference = to - from;
        if self == Self::Days || from == 0.0 {
            return difference;
        }
        let rounded = (difference * STEPS_PER_YEAR).round() / STEPS_PER_YEAR;
        let noise = RELATIVE_NOISE * from.abs().max(to.abs());
        if (rounded - difference).abs() <= noise {
            rounded
        } else {
            difference
        }
    }
}

crate::choice! {
    /// What time is counted from.
    pub enum Clock {
        /// The window's start.
        Calendar = "calendar",
        /// Each obligor's first action, even if that lies before the window.
        Age = "age",
    }
}

/// A calendar date or a plain number of years. In JSON it is an ISO date or a number.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "WrittenMoment")]
#[non_exhaustive]
pub enum Moment {
    /// Days since 1970-01-01, as [`day_number`] gives them.
    Day(i32),
    /// Years since whatever origin the data have.
    Year(f64),
}

impl Moment {
    /// The time in `unit`, if it is written in that unit. Nothing is converted, since plain years
    /// have no place in the calendar.
    pub fn in_unit(self, unit: TimeUnit) -> Option<f64> {
        match (self, unit) {
            (Self::Day(day), TimeUnit::Days) => Some(f64::from(day)),
            (Self::Year(year), TimeUnit::Years) => Some(year),
            _ => None,
        }
    }
}

/// A flag's moment in the unit of the data. One that is written in the other unit is refused.
pub(crate) fn time_in_unit(flag_name: &str, moment: Moment, unit: TimeUnit) -> crate::Result<f64> {
    if let Some(time) = moment.in_unit(unit) {
        return Ok(time);
    }
    let form = match unit {
        TimeUnit::Days => "a date such as 2016-02-05",
        TimeUnit::Years => "a number of years",
    };
    Err(Error::data(message!(
        "{} must be {form}, like the dates in the file, not {moment}",
        flag(flag_name)
    )))
}

/// Days since 1970-01-01, or `None` if there is no such date.
///
/// ```
/// use notch::history::{calendar_date, day_number};
///
/// assert_eq!(day_number(1970, 2, 1), Some(31));
/// assert_eq!(day_number(1970, 2, 29), None);
/// assert_eq!(calendar_date(31), (1970, 2, 1));
/// ```
pub fn day_number(year: i32, month: i32, day: i32) -> Option<i32> {
    let year = year.try_into().ok()?;
    let month = month.try_into().ok()?;
    let day = day.try_into().ok()?;
    let date = Date::new(year, month, day).ok()?;
    Some((date.duration_since(EPOCH).as_hours() / 24) as i32)
}

/// Year, month and day of a [`day_number`]. The calendar ends in the years -9999 and 9999.
pub fn calendar_date(day: i32) -> (i32, i32, i32) {
    let date = EPOCH.saturating_add(SignedDuration::from_hours(24 * i64::from(day)));
    (date.year().into(), date.month().into(), date.day().into())
}

/// The same day of the month so many months later, or that month's last day if it is too short.
/// A month's last day stays a last day. `None` beyond the calendar's end.
pub(super) fn add_months(day: i32, months: i32) -> Option<i32> {
    let (year, month, day_of_month) = calendar_date(day);
    let last_of_target_month = month_start(year, month + months + 1)? - 1;
    let is_last_of_month = day + 1 == month_start(year, month + 1)?;
    if is_last_of_month {
        return Some(last_of_target_month);
    }
    let same_day = month_start(year, month + months)? + day_of_month - 1;
    Some(same_day.min(last_of_target_month))
}

/// The day number of a month's first day. Month 13 is January of the next year, and so on.
fn month_start(year: i32, month: i32) -> Option<i32> {
    let whole_years = (month - 1).div_euclid(12);
    day_number(year + whole_years, month - 12 * whole_years, 1)
}

impl std::fmt::Display for Moment {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Day(day) => {
                let (year, month, day) = calendar_date(day);
                write!(formatter, "{year:04}-{month:02}-{day:02}")
            }
            Self::Year(year) => write!(formatter, "{year}"),
        }
    }
}

impl FlagValue for Moment {
    const PLACEHOLDER: &'static str = "DATE";

    fn parse(text: &str) -> Result<Self, String> {
        if let Some(day) = parse_iso_date(text) {
            return Ok(Self::Day(day));
        }
        match text.parse::<f64>() {
            Ok(years) if years.abs() <= MAX_PLAIN_YEARS => Ok(Self::Year(years)),
            _ => Err("a date such as 2016-02-05, or a number of years".to_owned()),
        }
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

/// The day number of a text such as `2016-02-05`.
fn parse_iso_date(text: &str) -> Option<i32> {
    let fields: Option<Vec<i32>> = text.split('-').map(|field| field.parse().ok()).collect();
    match fields?[..] {
        [year, month, day] if year >= MIN_CALENDAR_YEAR => day_number(year, month, day),
        _ => None,
    }
}

impl Serialize for Moment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Day(_) => serializer.collect_str(self),
            Self::Year(year) => serializer.serialize_f64(year),
        }
    }
}

/// A [`Moment`] as it stands in JSON.
#[derive(Deserialize)]
#[serde(untagged)]
enum WrittenMoment {
    Number(f64),
    Text(String),
}

impl TryFrom<WrittenMoment> for Moment {
    type Error = String;

    fn try_from(written: WrittenMoment) -> Result<Self, String> {
        match written {
            WrittenMoment::Number(year) => Ok(Self::Year(year)),
            WrittenMoment::Text(text) => Self::parse(&text),
        }
    }
}
