//! Spreads as they were quoted, and the choice of series among them.

use std::ops::RangeInclusive;

use super::PanelOptions;
use crate::advice::{flag, message};
use crate::error::require;
use crate::history::TimeUnit;
use crate::words::{grouped, listed, same_name};
use crate::{Error, Result};

/// A series with one of these names is the market index, unless the options name another.
pub const INDEX_NAMES: [&str; 3] = ["index", "itraxx", "cdx"];

/// The matrices of correlations grow with the square of this.
pub(super) const MAX_NAMES: usize = 1000;
/// Far beyond any real spread, and yet sums of squares stay finite.
pub(super) const MAX_SPREAD: f64 = 1e15;
/// Far beyond any real date, in days or in years.
const MAX_TIME: f64 = 1e7;

/// One spread on one date.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quote {
    pub(super) time: f64,
    pub(super) value: f64,
    pub(super) row: u32,
}

impl Quote {
    /// A spread of `value` at `time`. Messages about it name the `row` of its file.
    ///
    /// [`Quotes::new`] gives the unit of the time, and [`PanelOptions`] that of the value.
    pub fn new(time: f64, value: f64, row: u32) -> Self {
        Self { time, value, row }
    }
}

/// The quotes of one name or of the index, by rising time.
#[derive(Debug, Clone)]
pub(super) struct QuotedSeries {
    pub name: String,
    quotes: Vec<Quote>,
}

impl QuotedSeries {
    fn new(name: String, mut quotes: Vec<Quote>, unit: TimeUnit) -> Result<Self> {
        let is_in_range =
            |quote: &Quote| quote.time.abs() <= MAX_TIME && quote.value.abs() <= MAX_SPREAD;
        require!(
            quotes.iter().all(is_in_range),
            "{name} has a time or a spread that is too large, or no number"
        );
        quotes.sort_by(|a, b| a.time.total_cmp(&b.time));
        for [first, second] in quotes.array_windows() {
            require!(
                first.time != second.time,
                "row {}: duplicate quote for {name} on {}; the first is in row {}",
                second.row,
                unit.moment(second.time),
                first.row
            );
        }
        Ok(Self { name, quotes })
    }

    pub fn within(&self, window: &RangeInclusive<f64>) -> impl Iterator<Item = &Quote> {
        self.quotes
            .iter()
            .filter(|quote| window.contains(&quote.time))
    }
}

/// The series that go into a panel.
pub(super) struct Selection<'a> {
    pub names: Vec<&'a QuotedSeries>,
    pub index: Option<&'a QuotedSeries>,
}

impl Selection<'_> {
    /// The names, and last the index.
    pub fn all(&self) -> impl Iterator<Item = &QuotedSeries> {
        self.names.iter().copied().chain(self.index)
    }
}

/// Named series, each with at most one quote a date. [`Panel::new`](super::Panel::new) aligns them.
#[derive(Debug, Clone)]
pub struct Quotes {
    pub(super) unit: TimeUnit,
    series: Vec<QuotedSeries>,
}

impl Quotes {
    /// Takes each series as its name and its quotes, which may come in any order.
    ///
    /// # Errors
    /// [`Error::Data`] if a series has two quotes on one date, or a time or a spread that is NaN
    /// or absurdly large.
    pub fn new(unit: TimeUnit, series: Vec<(String, Vec<Quote>)>) -> Result<Self> {
        let series = series
            .into_iter()
            .map(|(name, quotes)| QuotedSeries::new(name, quotes, unit))
            .collect::<Result<_>>()?;
        Ok(Self { unit, series })
    }

    /// The names of all series, that of an index included, in the order in which they were given.
    pub fn names(&self) -> Vec<&str> {
        self.series
            .iter()
            .map(|series| series.name.as_str())
            .collect()
    }

    pub(super) fn select(&self, options: &PanelOptions) -> Result<Selection<'_>> {
        let index = match &options.index {
            Some(name) => Some(self.position_for_flag("index", name)?),
            None => INDEX_NAMES.iter().find_map(|name| self.position(name)),
        };
        let names = if options.names.is_empty() {
            (0..self.series.len())
                .filter(|&position| Some(position) != index)
                .collect()
        } else {
            self.positions_of_names(&options.names, index)?
        };
        require!(!names.is_empty(), "there is no series besides the index");
        require!(
            names.len() <= MAX_NAMES,
            "there are more names than the limit of {}; pick some with {}",
            grouped(MAX_NAMES),
            flag("names")
        );
        let series_at = |position: usize| &self.series[position];
        Ok(Selection {
            names: names.into_iter().map(series_at).collect(),
            index: index.map(series_at),
        })
    }

    fn positions_of_names(&self, names: &[String], index: Option<usize>) -> Result<Vec<usize>> {
        // One name beyond the limit is enough for the list to be refused.
        let positions = names
            .iter()
            .take(MAX_NAMES + 1)
            .map(|name| self.position_for_flag("names", name))
            .collect::<Result<Vec<_>>>()?;
        for (earlier, &position) in positions.iter().enumerate() {
            let name = &self.series[position].name;
            require!(
                Some(position) != index,
                "{}: {name} is the index, and so is no name",
                flag("names")
            );
            require!(
                !positions[..earlier].contains(&position),
                "{} lists {name} twice",
                flag("names")
            );
        }
        Ok(positions)
    }

    fn position_for_flag(&self, flag_name: &str, name: &str) -> Result<usize> {
        self.position(name).ok_or_else(|| {
            let known = listed(&self.names());
            Error::data(message!(
                "{}: there is no series {name}, only {known}",
                flag(flag_name)
            ))
        })
    }

    /// The exact spelling goes before a loose match.
    fn position(&self, wanted: &str) -> Option<usize> {
        let names = self.names();
        let exact = names.iter().position(|&name| name == wanted);
        exact.or_else(|| names.iter().position(|name| same_name(name, wanted)))
    }
}
