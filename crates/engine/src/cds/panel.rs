//! From quotes in any order to series on common dates.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::fill::{Fill, close_gaps};
use super::quotes::{QuotedSeries, Selection};
use super::{BASIS_POINTS, Quotes};
use crate::Result;
use crate::advice::{Message, flag, message};
use crate::error::require;
use crate::history::{DAYS_PER_YEAR, Moment, TimeUnit, time_in_unit};
use crate::numerics::sample::tally;
use crate::words::{counted, grouped, short};

/// Series that share few dates would otherwise make a huge panel from a small file.
const MAX_VALUES: usize = 10_000_000;
/// A correlation needs a pair.
const MIN_NAMES: usize = 2;
/// Fewer leave the tests and the models next to no degrees of freedom.
const MIN_DATES: usize = 8;

crate::choice! {
    /// The unit in which spreads are quoted.
    pub enum Unit {
        /// A spread of 1.5 % is quoted as 150.
        BasisPoints = "bp",
        /// A spread of 1.5 % is quoted as 1.5.
        Percent = "percent",
        /// A spread of 1.5 % is quoted as 0.015.
        Fraction = "fraction",
    }
}

impl Unit {
    fn in_basis_points(self) -> f64 {
        match self {
            Self::BasisPoints => 1.0,
            Self::Percent => 100.0,
            Self::Fraction => BASIS_POINTS,
        }
    }
}

crate::options! {
    /// Which quotes are analysed, and in what form.
    pub struct PanelOptions {
        /// The series that is the market index; by default one named index, itraxx or cdx
        #[refers_to(Data)]
        index: Option<String> = None,
        /// The names to analyse, in this order; by default all other series
        #[refers_to(Data)]
        names: Vec<String> = Vec::new(),
        /// First date to use
        #[refers_to(Data)]
        start: Option<Moment> = None,
        /// Last date to use
        #[refers_to(Data)]
        end: Option<Moment> = None,
        /// Unit of the spreads in the file
        #[refers_to(Data)]
        unit: Unit = Unit::BasisPoints,
        /// How gaps are closed
        fill: Fill = Fill::Linear,
        /// Take natural logarithms of all series
        log: bool = false,
    }
}

impl PanelOptions {
    /// The times from `start` to `end`.
    fn window(&self, unit: TimeUnit) -> Result<RangeInclusive<f64>> {
        let start = match self.start {
            Some(start) => time_in_unit("start", start, unit)?,
            None => f64::MIN,
        };
        let end = match self.end {
            Some(end) => time_in_unit("end", end, unit)?,
            None => f64::MAX,
        };
        Ok(start..=end)
    }
}

/// The names and the dates of a panel, which every result from one repeats.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// The names, without the index. Every list by name is in this order.
    pub names: Vec<String>,
    /// The dates, rising.
    pub dates: Vec<Moment>,
    /// The number of names.
    pub n_names: usize,
    /// The number of dates.
    pub n_dates: usize,
}

impl Outline {
    /// For each date, the years since the first.
    #[doc(hidden)]
    pub fn elapsed_years(&self) -> Vec<f64> {
        let since_first = |&date: &Moment| match (self.dates[0], date) {
            (Moment::Day(first), Moment::Day(day)) => f64::from(day - first) / DAYS_PER_YEAR,
            (Moment::Year(first), Moment::Year(year)) => year - first,
            // The dates of a panel are all of one kind.
            (Moment::Day(_), Moment::Year(_)) | (Moment::Year(_), Moment::Day(_)) => 0.0,
        };
        self.dates.iter().map(since_first).collect()
    }
}

/// One name or the index, with a value on every date of the panel.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Series {
    /// The name under which it was quoted.
    pub name: String,
    /// The spreads by date, in basis points or as the logarithms of those.
    pub values: Vec<f64>,
    /// The number of gaps found, whether they were then filled or dropped.
    pub missing: usize,
    /// The adjusted R² of the regression that filled the gaps. `None` if there was no regression,
    /// or if the quotes are constant.
    pub fill_r2: Option<f64>,
    /// The positions of the values that fill a gap, rising and counted from 0.
    pub filled: Vec<usize>,
}

/// Spreads in basis points, or their logarithms, on common dates and without gaps.
#[derive(Debug, Clone)]
pub struct Panel {
    pub(super) outline: Outline,
    pub(super) names: Vec<Series>,
    pub(super) index: Option<Series>,
    pub(super) is_logarithmic: bool,
    /// Says where the first value of 0 or less is.
    pub(super) not_positive: Option<String>,
    pub(super) warnings: Vec<Message>,
}

impl Panel {
    /// Selects series and dates, converts to basis points, closes the gaps and, if asked, takes
    /// logarithms.
    ///
    /// The dates are those on which any selected series has a quote. Gaps and spreads of 0 or less
    /// draw warnings, which every result from the panel passes on.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) in each of these cases:
    /// - The options name a series that is not there, a name twice, or the index as a name.
    /// - `start` or `end` does not suit the time unit, or leaves a series without a quote.
    /// - There is no name, there are over 1,000, or the panel would have over 10,000,000 values.
    /// - [`Fill::Drop`] leaves no date, or [`Fill::Regress`] would take too long.
    /// - Logarithms are asked of a spread of 0 or less.
    ///
    /// # Examples
    /// ```
    /// use notch::cds::{Panel, PanelOptions, PdOptions, Quote, Quotes, Unit, implied_pds};
    /// use notch::history::TimeUnit;
    ///
    /// let bank = vec![Quote::new(0.0, 1.0, 1), Quote::new(2.0, 3.0, 2)];
    /// let index = vec![Quote::new(1.0, 0.8, 3)];
    /// let series = vec![("Bank".to_owned(), bank), ("iTraxx".to_owned(), index)];
    /// let quotes = Quotes::new(TimeUnit::Days, series)?;
    /// let panel = Panel::new(&quotes, &PanelOptions::default().unit(Unit::Percent))?;
    /// assert!(panel.has_index());
    ///
    /// // The bank's gap on day 1 is filled with 2 %.
    /// let implied = implied_pds(Some(&panel), &PdOptions::default().lgd(1.0))?;
    /// assert_eq!(implied.series[0].hazard, [0.01, 0.02, 0.03]);
    /// # Ok::<(), notch::Error>(())
    /// ```
    pub fn new(quotes: &Quotes, options: &PanelOptions) -> Result<Self> {
        let selection = quotes.select(options)?;
        let window = options.window(quotes.unit)?;
        let mut times = quoted_times(&selection, &window)?;
        let mut series = selection
            .all()
            .map(|quoted| align(quoted, &window, &times, options.unit))
            .collect::<Result<Vec<_>>>()?;
        let mut warnings = close_gaps(&mut series, &mut times, options.fill)?;
        let dates: Vec<Moment> = times.iter().map(|&time| quotes.unit.moment(time)).collect();

        // Filling can drop such a quote or predict such a value, so the filled series decide
        // whether there is one. A quote makes the better message, since it has a row.
        let not_positive = first_value_not_positive(&series, &dates).map(|filled| {
            first_quote_not_positive(&selection, &window, quotes.unit).unwrap_or(filled)
        });
        if let Some(place) = &not_positive {
            require!(
                !options.log,
                "{place}, but {} needs positive spreads",
                flag("log")
                    .called("taking logarithms")
                    .take_back()
                    .button("Take no logarithms")
            );
            warnings.push(not_positive_warning(&series, place));
        }
        if options.log {
            for value in series.iter_mut().flat_map(|series| &mut series.values) {
                *value = value.ln();
            }
        }

        let index = match selection.index {
            Some(_) => series.pop(),
            None => None,
        };
        let outline = Outline {
            names: series.iter().map(|series| series.name.clone()).collect(),
            n_names: series.len(),
            n_dates: dates.len(),
            dates,
        };
        Ok(Self {
            outline,
            names: series,
            index,
            is_logarithmic: options.log,
            not_positive,
            warnings,
        })
    }

    /// Whether one of the series is the market index, which models can then use as a regressor.
    pub fn has_index(&self) -> bool {
        self.index.is_some()
    }

    /// The days that a model explains: all dates but the first.
    pub(super) fn n_days(&self) -> usize {
        self.outline.n_dates - 1
    }

    /// The observations that a model explains.
    pub(super) fn n_obs(&self) -> usize {
        self.outline.n_names * self.n_days()
    }

    pub(super) fn check_size(&self) -> Result<()> {
        require!(
            self.outline.n_names >= MIN_NAMES,
            "at least {MIN_NAMES} names are needed, but there is only {}",
            self.names[0].name
        );
        require!(
            self.outline.n_dates >= MIN_DATES,
            "at least {MIN_DATES} dates are needed, but there are only {}",
            self.outline.n_dates
        );
        Ok(())
    }
}

/// The distinct times at which any selected series has a quote, rising.
fn quoted_times(selection: &Selection<'_>, window: &RangeInclusive<f64>) -> Result<Vec<f64>> {
    let with_repeats = selection
        .all()
        .flat_map(|series| series.within(window))
        .map(|quote| quote.time)
        .collect();
    let times: Vec<f64> = tally(with_repeats)
        .into_iter()
        .map(|(time, _)| time)
        .collect();
    require!(
        times.len().saturating_mul(selection.all().count()) <= MAX_VALUES,
        "the series times the dates exceed the limit of {}",
        grouped(MAX_VALUES)
    );
    Ok(times)
}

/// The series in basis points at these times, with NaN where it has no quote.
fn align(
    quoted: &QuotedSeries,
    window: &RangeInclusive<f64>,
    times: &[f64],
    unit: Unit,
) -> Result<Series> {
    require!(
        quoted.within(window).next().is_some(),
        "the series {} has no quote on the chosen dates",
        quoted.name
    );
    let factor = unit.in_basis_points();
    let mut values = vec![f64::NAN; times.len()];
    for quote in quoted.within(window) {
        let date = times.partition_point(|&time| time < quote.time);
        values[date] = factor * quote.value;
    }
    Ok(Series {
        name: quoted.name.clone(),
        values,
        ..Series::default()
    })
}

fn first_quote_not_positive(
    selection: &Selection<'_>,
    window: &RangeInclusive<f64>,
    unit: TimeUnit,
) -> Option<String> {
    selection.all().find_map(|series| {
        let quote = series.within(window).find(|quote| quote.value <= 0.0)?;
        Some(format!(
            "row {}: {} is {} on {}",
            quote.row,
            series.name,
            short(quote.value),
            unit.moment(quote.time)
        ))
    })
}

fn first_value_not_positive(all_series: &[Series], dates: &[Moment]) -> Option<String> {
    all_series.iter().find_map(|series| {
        let date = series.values.iter().position(|&value| value <= 0.0)?;
        Some(format!(
            "{} is filled with 0 or less on {}",
            series.name, dates[date]
        ))
    })
}

fn not_positive_warning(all_series: &[Series], first_place: &str) -> Message {
    let count = all_series
        .iter()
        .flat_map(|series| &series.values)
        .filter(|&&value| value <= 0.0)
        .count();
    message!(
        "Found {} of 0 or less ({first_place}). Vendors write 0 after a default; {} cuts that off.",
        counted(count, "spread"),
        flag("end").called("an earlier end")
    )
}
