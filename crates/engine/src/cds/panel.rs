//! From quotes in any order to series on common dates.

use serde::Serialize;

use super::fill::{Fill, close_gaps};
use crate::error::require;
use crate::history::{Moment, TimeUnit, time_in_unit};
use crate::words::{counted, grouped, listed, same_name, short};
use crate::{Error, Result};

/// A series with one of these names is the market index.
pub const INDEX_NAMES: [&str; 3] = ["index", "itraxx", "cdx"];
const MAX_NAMES: usize = 1000;
const MAX_VALUES: u64 = 10_000_000;

crate::choice! {
    pub enum Unit {
        BasisPoints = "bp",
        Percent = "percent",
        Fraction = "fraction",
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

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quote {
    time: f64,
    value: f64,
    row: u32,
}

impl Quote {
    /// `row` is where messages say that it stands.
    pub fn new(time: f64, value: f64, row: u32) -> Self {
        Self { time, value, row }
    }
}

/// Named series, each with at most one quote a date.
#[derive(Debug, Clone)]
pub struct Quotes {
    unit: TimeUnit,
    series: Vec<(String, Vec<Quote>)>,
}

impl Quotes {
    /// # Errors
    /// If a series has two quotes on one date.
    pub fn new(unit: TimeUnit, mut series: Vec<(String, Vec<Quote>)>) -> Result<Self> {
        for (name, quotes) in &mut series {
            require!(
                quotes
                    .iter()
                    .all(|quote| quote.time.abs() <= 1e7 && quote.value.abs() <= 1e15),
                "{name} has a time or a spread that is too large, or no number"
            );
            quotes.sort_by(|a, b| a.time.total_cmp(&b.time));
            if let Some([first, second]) = quotes.array_windows().find(|[a, b]| a.time == b.time) {
                return Err(Error::Data(format!(
                    "row {}: duplicate quote for {name} on {}; the first is in row {}",
                    second.row,
                    unit.moment(second.time),
                    first.row
                )));
            }
        }
        Ok(Self { unit, series })
    }

    pub fn names(&self) -> Vec<&str> {
        self.series.iter().map(|series| series.0.as_str()).collect()
    }

    fn position(&self, name: &str) -> Option<usize> {
        let names = self.names();
        names
            .iter()
            .position(|own| *own == name)
            .or_else(|| names.iter().position(|own| same_name(own, name)))
    }

    /// The positions of the names, and that of the index.
    fn choose(&self, options: &PanelOptions) -> Result<(Vec<usize>, Option<usize>)> {
        let find = |flag: &str, name: &String| {
            self.position(name).ok_or_else(|| {
                Error::Data(format!(
                    "--{flag}: there is no series {name}, only {}",
                    listed(&self.names())
                ))
            })
        };
        let given = options
            .index
            .as_ref()
            .map(|name| find("index", name))
            .transpose()?;
        let index = given.or_else(|| INDEX_NAMES.iter().find_map(|name| self.position(name)));
        let mut names = options
            .names
            .iter()
            .take(MAX_NAMES + 1)
            .map(|name| find("names", name))
            .collect::<Result<Vec<_>>>()?;
        for (position, name) in names.iter().enumerate() {
            require!(
                Some(*name) != index,
                "--names: {} is the index, and so is no name",
                self.series[*name].0
            );
            require!(
                !names[..position].contains(name),
                "--names lists {} twice",
                self.series[*name].0
            );
        }
        if names.is_empty() {
            names.extend((0..self.series.len()).filter(|&series| Some(series) != index));
        }
        require!(!names.is_empty(), "there is no series besides the index");
        require!(
            names.len() <= MAX_NAMES,
            "there are more names than the limit of {}; pick some with --names",
            grouped(MAX_NAMES)
        );
        Ok((names, index))
    }
}

/// What every result from a file has.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outline {
    pub names: Vec<String>,
    pub dates: Vec<Moment>,
    pub n_names: usize,
    pub n_dates: usize,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Series {
    pub name: String,
    pub values: Vec<f64>,
    /// Gaps found.
    pub missing: usize,
    /// Adjusted R² of the regression that filled them.
    pub fill_r2: Option<f64>,
    /// The positions of the values that are no quotes.
    pub filled: Vec<usize>,
}

/// Spreads in basis points, or their logarithms, without gaps.
#[derive(Debug, Clone)]
pub struct Panel {
    pub(super) outline: Outline,
    pub(super) names: Vec<Series>,
    pub(super) index: Option<Series>,
    pub(super) is_logarithmic: bool,
    /// Says where the first value of 0 or less is.
    pub(super) not_positive: Option<String>,
    pub(super) warnings: Vec<String>,
}

impl Panel {
    pub fn new(quotes: &Quotes, options: &PanelOptions) -> Result<Self> {
        let (names, index) = quotes.choose(options)?;
        let bound = |flag: &str, moment: Option<Moment>, open: f64| {
            moment.map_or(Ok(open), |moment| time_in_unit(flag, moment, quotes.unit))
        };
        let window =
            bound("start", options.start, f64::MIN)?..=bound("end", options.end, f64::MAX)?;
        let within = |series: usize| {
            quotes.series[series]
                .1
                .iter()
                .filter(|quote| window.contains(&quote.time))
        };
        let chosen: Vec<usize> = names.iter().copied().chain(index).collect();
        let times = chosen
            .iter()
            .flat_map(|&series| within(series))
            .map(|quote| quote.time)
            .collect();
        let mut times: Vec<f64> = crate::numerics::sample::tally(times)
            .into_iter()
            .map(|(time, _)| time)
            .collect();
        require!(
            times.len() as u64 * chosen.len() as u64 <= MAX_VALUES,
            "the series times the dates exceed the limit of 10,000,000"
        );

        let factor = match options.unit {
            Unit::BasisPoints => 1.0,
            Unit::Percent => 100.0,
            Unit::Fraction => 10_000.0,
        };
        let (mut series, mut not_positive) = (Vec::new(), None);
        for position in chosen {
            let name = &quotes.series[position].0;
            require!(
                within(position).next().is_some(),
                "the series {name} has no quote on the chosen dates"
            );
            let mut values = vec![f64::NAN; times.len()];
            within(position).for_each(|quote| {
                values[times.partition_point(|&time| time < quote.time)] = factor * quote.value
            });
            let first = within(position).find(|quote| quote.value <= 0.0);
            not_positive = not_positive.or(first.map(|quote| {
                format!(
                    "row {}: {name} is {} on {}",
                    quote.row,
                    short(quote.value),
                    quotes.unit.moment(quote.time)
                )
            }));
            series.push(Series {
                name: name.clone(),
                values,
                ..Series::default()
            });
        }
        let mut warnings = close_gaps(&mut series, &mut times, options.fill)?;

        // Filling can drop such a quote, or predict such a value.
        let dates: Vec<Moment> = times.iter().map(|&time| quotes.unit.moment(time)).collect();
        let after_filling = series.iter().find_map(|own| {
            Some(format!(
                "{} is filled with 0 or less on {}",
                own.name,
                dates[own.values.iter().position(|&value| value <= 0.0)?]
            ))
        });
        let not_positive = after_filling.map(|filled| not_positive.unwrap_or(filled));
        if let Some(place) = &not_positive {
            require!(!options.log, "{place}, but --log needs positive spreads");
            let count = series
                .iter()
                .flat_map(|own| &own.values)
                .filter(|&&value| value <= 0.0)
                .count();
            warnings.push(format!(
                "Found {} of 0 or less ({place}). Vendors write 0 after a default; --end cuts that off.",
                counted(count, "spread")
            ));
        }
        if options.log {
            series
                .iter_mut()
                .flat_map(|own| &mut own.values)
                .for_each(|value| *value = value.ln());
        }
        let index = index.and_then(|_| series.pop());
        let outline = Outline {
            names: series.iter().map(|own| own.name.clone()).collect(),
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

    pub fn has_index(&self) -> bool {
        self.index.is_some()
    }

    pub(super) fn check_size(&self) -> Result<()> {
        let Outline {
            n_names, n_dates, ..
        } = self.outline;
        require!(
            n_names >= 2,
            "at least 2 names are needed, but there is only {}",
            self.names[0].name
        );
        require!(
            n_dates >= 8,
            "at least 8 dates are needed, but there are only {n_dates}"
        );
        Ok(())
    }
}
