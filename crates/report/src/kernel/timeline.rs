//! How the times of a curve read on an axis, in a sentence and in a table.

use notch::history::{DAYS_PER_YEAR, Moment, calendar_date};

use crate::chart::Axis;
use crate::format::{MONTHS, number};
use crate::{Cell, Table};

/// What the times of a curve count.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Timeline {
    /// The times of a duration table.
    Plain,
    /// No times, but the values of a plain sample.
    Values,
    /// Years since each obligor's first row.
    Age,
    /// Years since this moment.
    Since(Moment),
}

/// A row of a table over time.
pub(super) struct TimedRow<const COLUMNS: usize> {
    pub time: f64,
    /// Those after the cells that tell the time.
    pub cells: [Cell; COLUMNS],
}

impl Timeline {
    pub(crate) fn axis(self) -> Axis {
        match self {
            Self::Plain => Axis::new("Years"),
            Self::Values => Axis::new("Value"),
            Self::Age => Axis::new("Years since the first rating"),
            Self::Since(origin) => Axis::since(origin),
        }
    }

    /// Completes "it peaks ...".
    pub(crate) fn phrase(self, time: f64) -> String {
        match self {
            Self::Plain => format!("at {} years", number(time)),
            Self::Values => format!("at {}", number(time)),
            Self::Age => format!("{} years after the first rating", number(time)),
            Self::Since(Moment::Day(origin)) => {
                let days = (time * DAYS_PER_YEAR).round() as i32;
                let (year, month, _) = calendar_date(origin.saturating_add(days));
                format!("around {} {year}", MONTHS[month as usize - 1])
            }
            Self::Since(_) => format!("around {}", self.cell(time).text),
        }
    }

    /// Whether the axis shows dates or calendar years, in place of the times themselves.
    pub(super) fn is_calendar(self) -> bool {
        matches!(self, Self::Since(_))
    }

    /// A time as the axis shows it.
    pub(super) fn cell(self, time: f64) -> Cell {
        self.axis().cell(Some(time))
    }

    /// A table whose rows begin with their time, and on a calendar also with its date.
    pub(super) fn table<const COLUMNS: usize>(
        self,
        title: impl Into<String>,
        headings: [&str; COLUMNS],
        rows: impl IntoIterator<Item = TimedRow<COLUMNS>>,
    ) -> Table {
        let mut all_headings = self.time_headings();
        all_headings.extend(headings.map(String::from));
        let mut all_rows = Vec::new();
        for row in rows {
            let mut cells = self.time_cells(row.time);
            cells.extend(row.cells);
            all_rows.push(cells);
        }
        Table::new(title, all_headings, all_rows)
    }

    fn time_headings(self) -> Vec<String> {
        match self {
            Self::Values => vec!["Value".to_owned()],
            Self::Plain | Self::Age => vec!["Years".to_owned()],
            Self::Since(_) => vec!["Years".to_owned(), self.axis().label],
        }
    }

    fn time_cells(self, time: f64) -> Vec<Cell> {
        match self {
            Self::Values | Self::Plain | Self::Age => vec![Cell::number(time)],
            Self::Since(_) => vec![Cell::number(time), self.cell(time)],
        }
    }
}
