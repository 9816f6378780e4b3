//! Dates as people write them.

use notch::advice::{advise, message};
use notch::history::{TimeUnit, day_number};

use crate::error::{Answer, Result, quoted};
use crate::table::Rows;
use crate::{DateOrder, ReadError};

const MONTHS: [&[&str]; 12] = [
    &["jan", "january", "januar", "jän", "jänner"],
    &["feb", "february", "februar"],
    &["mar", "march", "mär", "märz", "maerz", "mrz"],
    &["apr", "april"],
    &["may", "mai"],
    &["jun", "june", "juni"],
    &["jul", "july", "juli"],
    &["aug", "august"],
    &["sep", "sept", "september"],
    &["oct", "october", "okt", "oktober"],
    &["nov", "november"],
    &["dec", "december", "dez", "dezember"],
];
const IGNORED_WORDS: &[&str] = &[
    "st",
    "nd",
    "rd",
    "th",
    "mon",
    "tue",
    "wed",
    "thu",
    "fri",
    "sat",
    "sun",
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
    "montag",
    "dienstag",
    "mittwoch",
    "donnerstag",
    "freitag",
    "samstag",
    "sonntag",
];
/// 1899-12-30, from which Excel counts.
const EXCEL_EPOCH: f64 = -25_569.0;

/// What one cell says, before the rest of the file is known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Written {
    Blank,
    Number(f64),
    Date {
        year: i32,
        month: i32,
        day: i32,
    },
    /// As in `5/2/2016`.
    EitherOrder {
        first: i32,
        second: i32,
        year: i32,
    },
    Unreadable,
}

impl Written {
    pub fn new(cell: &str) -> Self {
        if cell.is_empty() {
            return Self::Blank;
        }
        if cell.len() == 8 && cell.bytes().all(|byte| byte.is_ascii_digit()) {
            let digits: i32 = cell.parse().unwrap_or_default();
            return Self::Date {
                year: digits / 10_000,
                month: digits / 100 % 100,
                day: digits % 100,
            };
        }
        let number = cell
            .parse()
            .or_else(|_| cell.replacen(',', ".", 1).parse::<f64>());
        match number {
            Ok(number) if number.abs() <= 1e6 => Self::Number(number),
            _ => calendar(without_time(cell)).unwrap_or(Self::Unreadable),
        }
    }

    pub fn is_date(self) -> bool {
        !matches!(self, Self::Blank | Self::Unreadable)
    }

    /// Blank, or in the year 9999, which databases use for "no end".
    pub fn is_open(self) -> bool {
        matches!(
            self,
            Self::Blank | Self::Date { year: 9999, .. } | Self::EitherOrder { year: 9999, .. }
        ) || self == Self::Number(9999.0)
    }
}

fn without_time(cell: &str) -> &str {
    let Some((before, _)) = cell.split_once(':') else {
        return cell;
    };
    let without_hour = before.trim_end_matches(|letter: char| letter.is_ascii_digit());
    // SAS puts the colon straight after the year: 05OCT16:00:00.
    let iso = without_hour
        .strip_suffix('T')
        .filter(|date| date.ends_with(|letter: char| letter.is_ascii_digit()));
    iso.or(without_hour.strip_suffix(' ')).unwrap_or(before)
}

fn calendar(text: &str) -> Option<Written> {
    let mut numbers: Vec<&str> = Vec::with_capacity(3);
    let mut named_month = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let same_class = |letter: char| {
            letter.is_ascii_digit() == first.is_ascii_digit()
                && letter.is_alphabetic() == first.is_alphabetic()
        };
        let token;
        (token, rest) = rest.split_at(
            rest.find(|letter| !same_class(letter))
                .unwrap_or(rest.len()),
        );
        if first.is_ascii_digit() {
            numbers.push(token);
        } else if first.is_alphabetic() {
            let word = token.to_lowercase();
            match MONTHS
                .iter()
                .position(|names| names.contains(&word.as_str()))
            {
                Some(month) if named_month.is_none() => named_month = Some(month as i32 + 1),
                None if IGNORED_WORDS.contains(&word.as_str()) => {}
                _ => return None,
            }
        } else if !token
            .chars()
            .all(|letter| letter.is_whitespace() || "-/.,–".contains(letter))
        {
            return None;
        }
    }
    let small = |digits: &str| digits.parse::<i32>().ok().filter(|_| digits.len() <= 2);
    let year = |digits: &str| match (digits.len(), digits.parse::<i32>().ok()?) {
        (4, year) => Some(year),
        (2, year) => Some(year + if year >= 69 { 1900 } else { 2000 }),
        _ => None,
    };
    Some(match (named_month, numbers.as_slice()) {
        (Some(month), &[first, day]) if first.len() == 4 => Written::Date {
            year: year(first)?,
            month,
            day: small(day)?,
        },
        (Some(month), &[day, last]) => Written::Date {
            year: year(last)?,
            month,
            day: small(day)?,
        },
        (None, &[first, month, day]) if first.len() == 4 => Written::Date {
            year: year(first)?,
            month: small(month)?,
            day: small(day)?,
        },
        (None, &[day, month, last]) if text.contains('.') => Written::Date {
            year: year(last)?,
            month: small(month)?,
            day: small(day)?,
        },
        (None, &[first, second, last]) => Written::EitherOrder {
            first: small(first)?,
            second: small(second)?,
            year: year(last)?,
        },
        _ => return None,
    })
}

/// How all dates of a file are read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum DateStyle {
    Calendar(Option<DateOrder>),
    Years,
    Excel,
}

impl DateStyle {
    /// Decides from the distinct cells. `locate` quotes one of them with its column and row.
    pub fn decide(
        cells: &[Written],
        given: Option<DateOrder>,
        locate: impl Fn(usize) -> String,
    ) -> Result<Self> {
        let numbers = || {
            cells.iter().filter_map(|cell| {
                if let Written::Number(number) = cell {
                    Some(*number)
                } else {
                    None
                }
            })
        };
        let dates = cells
            .iter()
            .filter(|cell| matches!(cell, Written::Date { .. } | Written::EitherOrder { .. }))
            .count();
        if numbers().count() > dates {
            let excel = numbers().all(|number| (10_000.0..=80_000.0).contains(&number));
            return Ok(if excel { Self::Excel } else { Self::Years });
        }
        let example = |fits: fn(i32, i32) -> bool| {
            cells
                .iter()
                .position(|cell| matches!(*cell, Written::EitherOrder { first, second, .. } if fits(first, second)))
        };
        let Some(any) = example(|_, _| true) else {
            return Ok(Self::Calendar(None));
        };
        let doubt = match (
            given,
            example(|first, _| first > 12),
            example(|_, second| second > 12),
        ) {
            (Some(order), ..) => return Ok(Self::Calendar(Some(order))),
            (None, Some(_), None) => return Ok(Self::Calendar(Some(DateOrder::DayFirst))),
            (None, None, Some(_)) => return Ok(Self::Calendar(Some(DateOrder::MonthFirst))),
            (None, Some(day), Some(month)) => {
                format!(
                    "{} has the day first, but {} the month",
                    locate(day),
                    locate(month)
                )
            }
            (None, None, None) => {
                format!(
                    "{} could have the day or the month first",
                    locate(example(|first, second| first != second).unwrap_or(any))
                )
            }
        };
        let answers = vec![
            Answer::new("Day first", "date-order", "dmy"),
            Answer::new("Month first", "date-order", "mdy"),
        ];
        let message = message!(
            "the date {doubt}; say which with {} or {}",
            advise("date-order", "dmy"),
            advise("date-order", "mdy")
        );
        Err(ReadError::ask(
            message,
            format!("The date {doubt}. Which comes first in this file?"),
            answers,
        ))
    }

    pub fn unit(self) -> TimeUnit {
        if self == Self::Years {
            TimeUnit::Years
        } else {
            TimeUnit::Days
        }
    }

    /// The time in the style's unit, or what is wrong with the cell.
    pub fn time(self, cell: Written) -> std::result::Result<f64, &'static str> {
        let (year, month, day) = match (self, cell) {
            (_, Written::Blank) => return Err("is missing"),
            (_, Written::Unreadable) => return Err("is not a date"),
            (Self::Years, Written::Number(years)) => return Ok(years),
            (Self::Excel, Written::Number(serial)) => return Ok(serial.floor() + EXCEL_EPOCH),
            (Self::Calendar(_), Written::Number(_)) => {
                return Err("is a plain number among calendar dates");
            }
            (Self::Years | Self::Excel, _) => return Err("is a calendar date among plain numbers"),
            (_, Written::Date { year, month, day }) => (year, month, day),
            (
                Self::Calendar(Some(DateOrder::MonthFirst)),
                Written::EitherOrder {
                    first,
                    second,
                    year,
                },
            ) => (year, first, second),
            (
                _,
                Written::EitherOrder {
                    first,
                    second,
                    year,
                },
            ) => (year, second, first),
        };
        day_number(year, month, day)
            .filter(|_| (1000..3000).contains(&year))
            .map(f64::from)
            .ok_or("is an impossible date")
    }

    pub fn note_in(self, account: &mut crate::Account, cells: &[Written]) {
        let form = match self {
            Self::Calendar(None) => "calendar dates",
            Self::Calendar(Some(DateOrder::DayFirst)) => "calendar dates, day first",
            Self::Calendar(Some(DateOrder::MonthFirst)) => "calendar dates, month first",
            Self::Years => "numbers of years",
            Self::Excel => "Excel day numbers",
        };
        account.date_style = Some(self);
        account.form.push(("Dates", form.to_owned()));
        if self == Self::Excel {
            account.warn(message!(
                "The dates are numbers from 10000 to 80000, read as Excel's days since 1899-12-30."
            ));
        } else if self == Self::Years
            && cells
                .iter()
                .any(|cell| matches!(cell, Written::Number(years) if *years > 3000.0))
        {
            account.warn(message!(
                "The dates are plain numbers and are read as years, although some exceed 3000."
            ));
        }
    }
}

/// The dates of some columns: for each column, the time of each of its values.
#[derive(Debug)]
pub(crate) struct Dates {
    pub unit: TimeUnit,
    pub times: Vec<Vec<f64>>,
}

impl Rows {
    /// Reads columns of dates, given with their names, in one style. In the column `open_ended`, a missing end is
    /// infinite. Bad cells are noted as problems.
    pub fn dates(
        &mut self,
        columns: &[(usize, String)],
        open_ended: Option<usize>,
        order: Option<DateOrder>,
    ) -> Result<Dates> {
        let mut written = Vec::new();
        let mut starts = Vec::new();
        for (column, _) in columns {
            starts.push(written.len());
            let blank_if_open = |cell: Written| {
                if open_ended == Some(*column) && cell.is_open() {
                    Written::Blank
                } else {
                    cell
                }
            };
            written.extend(self[*column].values().map(Written::new).map(blank_if_open));
        }
        let style = DateStyle::decide(&written, order, |cell| {
            let which = starts.partition_point(|&start| start <= cell) - 1;
            let ((column, name), code) = (&columns[which], (cell - starts[which]) as u32);
            format!(
                "{} ({name}, row {})",
                quoted(self[*column].value(code)),
                self.first_line(*column, code)
            )
        })?;
        style.note_in(&mut self.account, &written);
        let mut times = Vec::new();
        for ((column, name), start) in columns.iter().zip(starts) {
            let own = &written[start..start + self[*column].value_count()];
            let time = |cell: Written| {
                if open_ended == Some(*column) && cell == Written::Blank {
                    Ok(f64::INFINITY)
                } else {
                    style.time(cell)
                }
            };
            self.report(*column, |code, value| {
                let fault = time(own[code as usize]).err()?;
                Some(if value.is_empty() {
                    format!("{name} {fault}")
                } else {
                    format!("{} in column {name} {fault}", quoted(value))
                })
            });
            times.push(
                own.iter()
                    .map(|&cell| time(cell).unwrap_or_default())
                    .collect(),
            );
        }
        Ok(Dates {
            unit: style.unit(),
            times,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_day() {
        let spellings = [
            "2016-02-05",
            "2016/02/05",
            "20160205",
            "5.2.2016",
            "05.02.16",
            "05-Feb-2016",
            "05FEB16",
            "Feb 5, 2016",
            "Feb 05 2016",
            "5. Februar 2016",
            "2016-02-05T23:59:00Z",
            "5.2.2016 8:30",
            "05FEB16:00:00:00",
            "Friday, February 5th, 2016",
        ];
        for spelling in spellings {
            assert_eq!(
                DateStyle::Calendar(None).time(Written::new(spelling)),
                Ok(16_836.0),
                "{spelling}"
            );
        }
        assert_eq!(
            DateStyle::Excel.time(Written::new("42405,75")),
            Ok(16_836.0)
        );
        assert_eq!(
            Written::new("05OCT69:00:00"),
            Written::Date {
                year: 1969,
                month: 10,
                day: 5
            }
        );
        assert_eq!(
            Written::new("5. Mrz 68"),
            Written::Date {
                year: 2068,
                month: 3,
                day: 5
            }
        );
    }

    #[test]
    fn nonsense_is_no_date() {
        for cell in [
            "2016-02",
            "Feb 2016",
            "nan",
            "inf",
            "1e300",
            "5 Foo 2016",
            "1/2/3/4",
            "99999999999-1-1",
            "2016-02-30",
        ] {
            assert!(
                DateStyle::Calendar(None).time(Written::new(cell)).is_err(),
                "{cell}"
            );
        }
    }
}
