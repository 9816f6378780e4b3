//! Which layout a header has, and which columns fill its roles.

use crate::dates::Written;
use crate::error::Result;
use crate::names::{self, Header};
use crate::table::{Table, column_flag, no_header};
use crate::{Layout, ReadOptions, Source};
use notch::advice::{flag, message};

/// Positions in the header.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Columns {
    Events {
        date: usize,
        rating: usize,
    },
    Spells {
        start: usize,
        stop: usize,
        rating: usize,
        to: Option<usize>,
    },
    FromTo {
        date: usize,
        from: usize,
        to: usize,
    },
    Wide {
        snapshots: Vec<usize>,
    },
}

impl Columns {
    fn detect(header: &Header, options: &ReadOptions) -> Option<Self> {
        let has_id = if options.id.is_empty() {
            !header.id_candidates().is_empty()
        } else {
            options.id.iter().all(|name| header.named(name).is_some())
        };
        let (date, rating) = (
            header.role(&options.date, names::DATE),
            header.role(&options.rating, names::RATING),
        );
        let (from, to) = (
            header.role(&options.from, names::FROM),
            header.role(&options.to, names::TO),
        );
        // A flag that names a column must not be passed over by a layout that has no use for it.
        let names_spells = options.valid_from.is_some() || options.valid_to.is_some();
        let names_moves = options.from.is_some() || options.to.is_some();
        let fit = |layout: &Layout| match layout {
            Layout::Events if !names_spells && !names_moves => Some(Self::Events {
                date: date?,
                rating: rating?,
            }),
            Layout::Spells => {
                let start = header.role(
                    &options.valid_from.clone().or(options.date.clone()),
                    names::START,
                )?;
                let rating = if options.rating.is_some() {
                    rating?
                } else {
                    rating.or(from).filter(|&column| column != start)?
                };
                let to = if options.to.is_some() { Some(to?) } else { to };
                Some(Self::Spells {
                    start,
                    stop: header.role(&options.valid_to, names::STOP)?,
                    rating,
                    to,
                })
            }
            Layout::FromTo if !names_spells && options.rating.is_none() => Some(Self::FromTo {
                date: date?,
                from: from?,
                to: to?,
            }),
            Layout::Wide
                if !names_spells
                    && !names_moves
                    && options.date.is_none()
                    && options.rating.is_none() =>
            {
                let snapshots: Vec<usize> = (0..header.names.len())
                    .filter(|&column| Written::new(&header.names[column]).is_date())
                    .collect();
                (snapshots.len() >= 2).then_some(Self::Wide { snapshots })
            }
            _ => None,
        };
        Layout::ALL
            .iter()
            .filter(|&&layout| has_id && options.layout.is_none_or(|given| given == layout))
            .find_map(fit)
    }

    pub fn layout(&self) -> Layout {
        match self {
            Self::Events { .. } => Layout::Events,
            Self::Spells { .. } => Layout::Spells,
            Self::FromTo { .. } => Layout::FromTo,
            Self::Wide { .. } => Layout::Wide,
        }
    }

    pub fn dates(&self) -> Vec<(&'static str, usize)> {
        match *self {
            Self::Events { date, .. } | Self::FromTo { date, .. } => vec![("date", date)],
            Self::Spells { start, stop, .. } => vec![("valid-from", start), ("valid-to", stop)],
            Self::Wide { .. } => Vec::new(),
        }
    }

    pub fn ratings(&self) -> Vec<(&'static str, usize)> {
        match *self {
            Self::Events { rating, .. } => vec![("rating", rating)],
            Self::FromTo { from, to, .. } => vec![("from", from), ("to", to)],
            Self::Spells { rating, to, .. } => [("rating", rating)]
                .into_iter()
                .chain(to.map(|to| ("to", to)))
                .collect(),
            Self::Wide { ref snapshots } => snapshots
                .iter()
                .map(|&column| ("snapshot", column))
                .collect(),
        }
    }
}

pub(crate) fn find_table<'a>(
    source: &'a Source,
    options: &'a ReadOptions,
) -> Result<(Table<'a>, Columns)> {
    let with_header = Table::search(source, &options.table, |header| {
        Columns::detect(header, options).is_some()
    })?;
    let date_second = |cells: &[String]| cells.len() == 3 && Written::new(&cells[1]).is_date();
    let table = match with_header {
        Some(table) => Some(table),
        None => Table::headerless(
            source,
            &options.table,
            &["id", "date", "rating"],
            date_second,
        )?,
    };
    let found = table
        .and_then(|table| Columns::detect(&table.header, options).map(|columns| (table, columns)));
    found.ok_or_else(|| {
        let needs = match missing_column(source, options) {
            Some((flag_name, name)) => message!(
                "the column \"{name}\" that {} names",
                flag(flag_name).written("a flag").called("a setting")
            ),
            None => message!(
                "columns for obligor, date and rating; name them with {}, {} and {}",
                column_flag("id"),
                column_flag("date"),
                column_flag("rating")
            )
            .reworded("columns for obligor, date and rating, but their names are unfamiliar"),
        };
        no_header(source, &options.table, &needs)
    })
}

/// The first flag that names a column which no row of the file has, with that name.
fn missing_column<'a>(
    source: &Source,
    options: &'a ReadOptions,
) -> Option<(&'static str, &'a str)> {
    let mut named: Vec<(&str, &str)> = options
        .id
        .iter()
        .map(|name| ("id", name.as_str()))
        .collect();
    for (flag_name, name) in [
        ("date", &options.date),
        ("rating", &options.rating),
        ("from", &options.from),
        ("to", &options.to),
    ] {
        if let Some(name) = name {
            named.push((flag_name, name));
        }
    }
    named.into_iter().find(|(_, name)| {
        let table = Table::search(source, &options.table, |header| {
            header.named(name).is_some()
        });
        matches!(table, Ok(None))
    })
}
