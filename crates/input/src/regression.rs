//! The side files of a regression: macro series, scenario paths and given coefficients.

use notch::advice::{advise, flag, message};
use notch::regression::{Series, Setting, Stage};

use crate::error::Result;
use crate::names::{self, Header};
use crate::numbers::{is_blank, parse};
use crate::table::{Rows, Table};
use crate::{Account, DecimalMark, Read, ReadError, Source, TableOptions};

pub(crate) fn is_macro_header(header: &Header) -> bool {
    header.first(names::DATE).is_some() && header.names.len() >= 2
}

pub(crate) fn is_coefficient_header(header: &Header) -> bool {
    header.all(&["term", "up", "down"]).len() == 3
}

fn is_path_header(header: &Header) -> bool {
    header.first(&["time"]).is_some() && header.names.len() >= 2
}

/// Unlike a macro file's, a path's times begin at 0.
pub(crate) fn is_path(source: &Source, options: &TableOptions) -> bool {
    let starts_now = |table: &Table<'_>| {
        Some(
            table
                .sample(1)
                .first()?
                .get(table.header.first(&["time"])?)?
                .parse()
                == Ok(0.0),
        )
    };
    matches!(
        Table::search_by(source, options, |table| is_path_header(&table.header)
            && starts_now(table) == Some(true)),
        Ok(Some(_))
    )
}

/// The columns that have a name.
pub(crate) fn named_columns(table: &Table<'_>) -> Vec<usize> {
    (0..table.header.names.len())
        .filter(|&column| !table.header.names[column].is_empty())
        .collect()
}

/// Whether most of a column's distinct values are numbers.
fn is_numeric(rows: &Rows, column: usize) -> bool {
    let filled = || rows[column].values().filter(|cell| !is_blank(cell));
    2 * filled()
        .filter(|cell| {
            DecimalMark::ALL
                .iter()
                .any(|&mark| parse(cell, mark).is_some())
        })
        .count()
        >= filled().count().max(1)
}

/// Every numeric column is a series. `by` names the column that tells several sets of them apart.
pub fn read_macro(
    source: &Source,
    options: &TableOptions,
    by: Option<&str>,
) -> Result<Read<Vec<Series>>> {
    let read = read_any_series(source, options, by)?;
    if read.data.is_empty() {
        return Err(ReadError::new(
            "there is no column of numbers beside the date",
        ));
    }
    Ok(read)
}

/// As [`read_macro`], for a file that may have been mistaken for one. A history whose columns have
/// unknown names has the same header.
pub(crate) fn inspect_macro(source: &Source, options: &TableOptions) -> Result<Account> {
    let read = read_any_series(source, options, None)?;
    if read.data.is_empty() {
        let refusal = message!(
            "there is no column of numbers beside the date, and no columns for obligor and \
             rating; name those with {} and {}, and add {}",
            flag("id").in_passing(),
            flag("rating").in_passing(),
            advise("kind", "history").button("Read it as a rating history")
        );
        let words = "there is no column of numbers beside the date. If this is a rating history, \
                     its columns for obligor and rating have unfamiliar names";
        return Err(refusal.reworded(words).into());
    }
    Ok(read.account)
}

fn read_any_series(
    source: &Source,
    options: &TableOptions,
    by: Option<&str>,
) -> Result<Read<Vec<Series>>> {
    let table = Table::find(
        source,
        options,
        "a column date and one for each series",
        is_macro_header,
    )?;
    let date = table.header.first(names::DATE).unwrap_or_default();
    let group = by.map(|name| table.column("macro-by", name)).transpose()?;
    let mut rows = table.read(named_columns(&table))?;
    let dates = rows.dates(&[(date, table.name(date))], None, options.date_order)?;
    let mut roles = vec![("date", date)];
    roles.extend(
        named_columns(&table)
            .into_iter()
            .filter(|&column| column != date && Some(column) != group && is_numeric(&rows, column))
            .map(|column| ("series", column)),
    );
    let moments: Vec<_> = rows[date]
        .codes
        .iter()
        .map(|&code| dates.unit.moment(dates.times[0][code as usize]))
        .collect();
    let mut data = Vec::new();
    for &(_, column) in &roles[1..] {
        let mut series = Series::new(&table.name(column));
        for (row, value) in table
            .optional_numbers(&mut rows, column)?
            .into_iter()
            .enumerate()
        {
            value.into_iter().for_each(|value| {
                series.push(
                    group.map_or("", |group| rows[group].cell(row)),
                    moments[row],
                    value,
                    rows.lines[row],
                )
            });
        }
        data.push(series);
    }
    rows.problems.check()?;

    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |column, row| {
            (column == date).then(|| moments[row].to_string())
        }),
    })
}

/// An empty cell leaves the profile's value.
pub fn read_path(source: &Source, options: &TableOptions) -> Result<Read<Vec<Stage>>> {
    let table = Table::find(
        source,
        options,
        "a column time and one for each covariate",
        is_path_header,
    )?;
    let time = table.header.first(&["time"]).unwrap_or_default();
    let mut rows = table.read(named_columns(&table))?;
    let mut data: Vec<Stage> = table
        .numbers(&mut rows, time)?
        .into_iter()
        .map(|time| Stage::new(time, Vec::new()))
        .collect();
    let mut roles = vec![("time", time)];
    for column in named_columns(&table)
        .into_iter()
        .filter(|&column| column != time)
    {
        let mark = table.decimal_mark(&rows, column)?;
        for (row, stage) in data
            .iter_mut()
            .enumerate()
            .filter(|(row, _)| !rows[column].cell(*row).is_empty())
        {
            let cell = rows[column].cell(row);
            stage.settings.push(Setting::new(
                &table.name(column),
                &parse(cell, mark).map_or(cell.to_owned(), |number| number.to_string()),
            ));
        }
        roles.push(("covariate", column));
    }
    for row in (0..data.len()).filter(|&row| {
        if row == 0 {
            data[0].time.abs() > 0.0
        } else {
            data[row].time <= data[row - 1].time
        }
    }) {
        rows.problems
            .add(rows.lines[row], || "the times must rise from 0".to_owned());
    }
    rows.problems.check()?;
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |_, _| None),
    })
}

/// Each term with its coefficients for upgrades and downgrades.
pub type Coefficients = Vec<(String, [f64; 2])>;

/// An empty cell is 0.
pub fn read_coefficients(source: &Source, options: &TableOptions) -> Result<Read<Coefficients>> {
    let table = Table::find(
        source,
        options,
        "the columns term, up and down",
        is_coefficient_header,
    )?;
    let roles =
        ["term", "up", "down"].map(|role| (role, table.header.first(&[role]).unwrap_or_default()));
    let mut rows = table.read(roles.map(|role| role.1))?;
    let (up, down) = (
        table.optional_numbers(&mut rows, roles[1].1)?,
        table.optional_numbers(&mut rows, roles[2].1)?,
    );
    rows.report(roles[0].1, |_, term| {
        term.is_empty().then(|| "the term is missing".to_owned())
    });
    rows.problems.check()?;
    let data = (0..rows.len())
        .map(|row| {
            (
                rows[roles[0].1].cell(row).to_owned(),
                [up[row], down[row]].map(Option::unwrap_or_default),
            )
        })
        .collect();
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |_, _| None),
    })
}
