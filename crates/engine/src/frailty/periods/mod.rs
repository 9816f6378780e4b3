//! The table of periods, to which all data are reduced.
//!
//! [`rows`] takes a table as it is given, and [`history`] counts one from a rating history.

mod calendar;
mod history;
mod rows;

use serde::Serialize;

use super::UpDown;
use crate::advice::Message;

/// More would come from a mistake, and exhaust the memory.
const MAX_PERIODS: usize = 1_000_000;
const TOO_MANY_PERIODS: &str = "the window has more periods than the limit of 1,000,000";

crate::choice! {
    /// How long a period lasts. A calendar period includes its last day.
    pub enum Length {
        /// A calendar year.
        Year = "year",
        /// A calendar quarter.
        Quarter = "quarter",
        /// A calendar month.
        Month = "month",
        /// From one event to the next, as in the thesis. Events of one date share a period.
        Event = "event",
    }
}

impl Length {
    /// The number of calendar periods in a year, or `None` if periods end at events.
    pub(super) fn per_year(self) -> Option<i32> {
        match self {
            Self::Year => Some(1),
            Self::Quarter => Some(4),
            Self::Month => Some(12),
            Self::Event => None,
        }
    }
}

crate::choice! {
    /// Which moves count as events. The others only change the obligor's grade.
    pub enum Moves {
        /// Every move, whatever its size. A default is a downgrade.
        All = "all",
        /// Moves by one grade, as in the thesis.
        Adjacent = "adjacent",
        /// Defaults, which make one stream.
        Default = "default",
    }
}

crate::options! {
    /// How a history becomes periods.
    pub struct PeriodOptions {
        /// Length of a period
        #[refers_to(Data)]
        period: Length = Length::Year,
        /// Which moves are events
        moves: Moves = Moves::All,
        /// Years after its first row at which a newcomer enters
        seasoning: f64 = 0.0,
        /// Merge this many of the best grades
        merge_top: usize = 1,
    }
}

/// The events and the time at risk of one period.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Period {
    /// The label, such as `2020`, `2020-Q1`, `2020-01` or a running number.
    pub period: String,
    /// When it starts, in years since the first period's start.
    pub start: f64,
    /// When it ends, in years since the first period's start.
    pub end: f64,
    /// Its length in years.
    pub width: f64,
    /// The number of upgrades.
    pub up: usize,
    /// The number of downgrades, or of the events of one stream.
    pub down: usize,
    /// The years at risk of an upgrade. In a history, those spent in any grade but the best, or 0
    /// for one stream.
    pub up_exposure: f64,
    /// The years at risk of a downgrade. In a history, those spent in any grade.
    pub down_exposure: f64,
    /// The number of defaults, whether they are events or not. `None` unless counted from a
    /// history.
    pub defaults: Option<usize>,
    /// The number of obligors with time at risk. `None` unless counted from a history.
    pub obligors: Option<usize>,
}

/// Consecutive periods: the data of every frailty analysis.
///
/// They come from [`Periods::from_rows`] or [`Periods::from_history`]. Serde writes only the list.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
pub struct Periods {
    pub(super) periods: Vec<Period>,
    #[serde(skip)]
    pub(super) is_one_stream: bool,
    /// Whether the periods are those of [`Length::Event`].
    #[serde(skip)]
    pub(super) is_cut_at_events: bool,
    /// Only a history has it.
    #[serde(skip)]
    pub(super) by_grade: Option<ByGrade>,
    #[serde(skip)]
    pub(super) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) messages: Vec<Message>,
}

/// The moves and the time at risk of each grade, which a point-in-time matrix needs.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct ByGrade {
    /// From the best grade to default, with the top grades merged.
    pub scale: Vec<String>,
    /// All moves, events or not, by origin and then by destination. Default is no origin.
    pub counts: Vec<Vec<usize>>,
    /// Years, by grade and then by period.
    pub exposure: Vec<Vec<f64>>,
}

/// One direction's sums over all periods.
#[derive(Debug, Clone, Copy)]
pub(super) struct Total {
    pub events: f64,
    /// In years.
    pub exposure: f64,
}

impl Periods {
    /// The periods, from the first to the last.
    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// Whether there are only events of one kind, held as downgrades.
    pub fn is_one_stream(&self) -> bool {
        self.is_one_stream
    }

    /// What was irregular about a table's rows, as sentences.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same warnings, with the settings that they advise.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    pub(super) fn totals(&self) -> UpDown<Total> {
        let sum = |value: fn(&Period) -> f64| self.periods.iter().map(value).sum();
        UpDown {
            up: Total {
                events: sum(|period| period.up as f64),
                exposure: sum(|period| period.up_exposure),
            },
            down: Total {
                events: sum(|period| period.down as f64),
                exposure: sum(|period| period.down_exposure),
            },
        }
    }

    /// In years.
    pub(super) fn mean_width(&self) -> f64 {
        match self.periods.last() {
            Some(last) => last.end / self.periods.len() as f64,
            None => 1.0,
        }
    }
}
