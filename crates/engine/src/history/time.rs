//! Calendar dates and clocks.

use jiff::civil::Date;
use serde::{Deserialize, Serialize, Serializer};

use crate::options::FlagValue;

pub const DAYS_PER_YEAR: f64 = 365.25;

/// How a history writes its times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Whole days since 1970-01-01.
    Days,
    /// Plain numbers of years.
    Years,
}

impl TimeUnit {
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

    /// `to - from`. Differences of decimal years lose their rounding noise, so that 2.3 - 1.1 ties with 1.2.
    pub(crate) fn between(self, from: f64, to: f64) -> f64 {
        let difference = to - from;
        if self == Self::Days || from == 0.0 {
            return difference;
        }
        let rounded = (difference * 1e9).round() / 1e9;
        let noise = 4.0 * f64::EPSILON * from.abs().max(to.abs());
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
        /// Each obligor's first row.
        Age = "age",
    }
}

/// A calendar date or a plain number of years. In JSON it is an ISO date or a number.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "WrittenMoment")]
#[non_exhaustive]
pub enum Moment {
    /// Days since 1970-01-01.
    Day(i32),
    Year(f64),
}

const EPOCH: Date = Date::constant(1970, 1, 1);

impl Moment {
    /// The time in `unit`, if it is written in that unit.
    pub fn in_unit(self, unit: TimeUnit) -> Option<f64> {
        match (self, unit) {
            (Self::Day(day), TimeUnit::Days) => Some(f64::from(day)),
            (Self::Year(year), TimeUnit::Years) => Some(year),
            _ => None,
        }
    }
}

/// Days since 1970-01-01, or `None` if there is no such date.
pub fn day_number(year: i32, month: i32, day: i32) -> Option<i32> {
    let date = Date::new(
        year.try_into().ok()?,
        month.try_into().ok()?,
        day.try_into().ok()?,
    )
    .ok()?;
    Some((date.duration_since(EPOCH).as_hours() / 24) as i32)
}

/// Year, month and day of a day number.
pub fn calendar_date(day: i32) -> (i32, i32, i32) {
    let date = EPOCH.saturating_add(jiff::SignedDuration::from_hours(24 * i64::from(day)));
    (date.year().into(), date.month().into(), date.day().into())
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
        let fields: Option<Vec<i32>> = text.split('-').map(|field| field.parse().ok()).collect();
        let moment = match fields.as_deref() {
            Some(&[year, month, day]) if year >= 1000 => {
                day_number(year, month, day).map(Self::Day)
            }
            _ => text
                .parse()
                .ok()
                .filter(|year: &f64| year.abs() <= 1e6)
                .map(Self::Year),
        };
        moment.ok_or_else(|| "a date such as 2016-02-05, or a number of years".to_owned())
    }

    fn show(&self) -> String {
        self.to_string()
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
