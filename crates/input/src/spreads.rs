//! CDS spreads, with a column for each series (wide) or a row for each quote (long).

use notch::advice::message;
use notch::cds::{INDEX_NAMES, Quote, Quotes};

use crate::dates::{DateStyle, Written};
use crate::error::Result;
use crate::names::{self, Header};
use crate::regression::named_columns;
use crate::table::{Table, column_flag};
use crate::{Read, ReadError, Source, TableOptions};

notch::options! {
    pub struct SpreadColumns for Reading {
        /// Column of the names, in a file with a row for each quote
        id: Option<String> = None,
        /// Column of the spreads, in such a file
        spread: Option<String> = None,
        /// Column of the quotes' dates
        date: Option<String> = None,
    }
}

impl SpreadColumns {
    fn date_column(&self, header: &Header) -> Option<usize> {
        header
            .role(&self.date, names::DATE)
            .filter(|_| header.names.len() >= 2)
    }

    /// The columns of the name and the spread, if the file is long.
    fn long(&self, table: &Table<'_>) -> Result<Option<(usize, usize)>> {
        let find = |flag: &str, given: &Option<String>, usual: &[&str]| {
            given
                .as_ref()
                .map_or(Ok(table.header.first(usual)), |name| {
                    table.column(flag, name).map(Some)
                })
        };
        let (id, spread) = (
            find("id", &self.id, &["name", "id", "ticker"])?,
            find("spread", &self.spread, &["spread"])?,
        );
        if id.zip(spread).is_none() && (self.id.is_some() || self.spread.is_some()) {
            return Err(ReadError::from(
                message!(
                    "a file with a row for each quote needs both columns; name them with {} and {}",
                    column_flag("id"),
                    column_flag("spread")
                )
                .reworded(
                    "a file with a row for each quote needs a column of names and one of spreads",
                ),
            ));
        }
        Ok(id.zip(spread))
    }
}

/// Spreads have the header of macro series. They show by being long, by an index, or by daily or weekly dates.
pub(crate) fn resembles_spreads(source: &Source) -> bool {
    let (options, columns) = (TableOptions::default(), SpreadColumns::default());
    let Ok(Some(table)) = Table::search(source, &options, |header| {
        columns.date_column(header).is_some()
    }) else {
        return false;
    };
    let date = columns.date_column(&table.header).unwrap_or_default();
    let written: Vec<Written> = table
        .sample(40)
        .iter()
        .filter_map(|row| Some(Written::new(row.get(date)?)))
        .collect();
    let is_daily = |style: DateStyle| {
        let years: Vec<f64> = written
            .iter()
            .filter_map(|&cell| Some(style.time(cell).ok()? / style.unit().per_year()))
            .collect();
        2 * years
            .array_windows()
            .filter(|[a, b]| (1e-9..0.02).contains(&(a - b).abs()))
            .count()
            > years.len()
    };
    let has_several = table.header.names.len() > 2;
    matches!(columns.long(&table), Ok(Some(_)))
        || (has_several && table.header.first(&INDEX_NAMES).is_some())
        || (has_several && DateStyle::decide(&written, None, |_| String::new()).is_ok_and(is_daily))
}

pub fn read_spreads(
    source: &Source,
    options: &TableOptions,
    columns: &SpreadColumns,
) -> Result<Read<Quotes>> {
    let needs = message!(
        "a column date (or {}), and either one for each name or the columns name and spread",
        column_flag("date").called("one that you choose")
    );
    let table = Table::find_or_advise(source, options, &needs, |header| {
        columns.date_column(header).is_some()
    })?;
    let (date, long) = (
        columns.date_column(&table.header).unwrap_or_default(),
        columns.long(&table)?,
    );
    let mut roles = vec![("date", date)];
    match long {
        Some((name, spread)) => roles.extend([("name", name), ("spread", spread)]),
        None => roles.extend(
            named_columns(&table)
                .into_iter()
                .filter(|&column| column != date)
                .map(|column| ("series", column)),
        ),
    }
    let mut rows = table.read(roles.iter().map(|role| role.1))?;
    let dates = rows.dates(&[(date, table.name(date))], None, options.date_order)?;
    let times: Vec<f64> = rows[date]
        .codes
        .iter()
        .map(|&code| dates.times[0][code as usize])
        .collect();

    let mut series: Vec<(String, Vec<Quote>)> = Vec::new();
    if let Some((name, _)) = long {
        rows.report(name, |_, cell| {
            cell.is_empty().then(|| "the name is missing".to_owned())
        });
        series.extend(
            rows[name]
                .values()
                .map(|name| (name.to_owned(), Vec::new())),
        );
    }
    for &(_, column) in &roles[if long.is_some() { 2 } else { 1 }..] {
        series.extend(long.is_none().then(|| (table.name(column), Vec::new())));
        for (row, value) in table
            .optional_numbers(&mut rows, column)?
            .into_iter()
            .enumerate()
        {
            let owner = long.map_or(series.len() - 1, |(name, _)| rows[name].codes[row] as usize);
            series[owner]
                .1
                .extend(value.map(|value| Quote::new(times[row], value, rows.lines[row])));
        }
    }
    rows.problems.check()?;
    let show = |column: usize, row: usize| {
        (column == date).then(|| dates.unit.moment(times[row]).to_string())
    };
    Ok(Read {
        data: Quotes::new(dates.unit, series)?,
        account: table.account_of(rows, &roles, show),
    })
}
