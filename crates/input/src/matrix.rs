//! Published matrices: destinations in the header, origins in the first column.

use notch::matrices::Published;

use crate::error::Result;
use crate::names::Header;
use crate::table::Table;
use crate::{Read, Source, TableOptions};

fn names_destinations(header: &Header) -> bool {
    header.names.len() >= 3
        && (1..header.names.len()).all(|column| {
            header.names[column]
                .parse::<f64>()
                .map_or(!header.names[column].is_empty(), |number| {
                    number.fract() == 0.0
                })
        })
}

/// The first origin repeats the first destination.
fn search<'a>(source: &'a Source, options: &'a TableOptions) -> Result<Option<Table<'a>>> {
    Table::search_by(source, options, |table| {
        names_destinations(&table.header)
            && table
                .sample(1)
                .first()
                .is_some_and(|row| row[0].eq_ignore_ascii_case(&table.header.names[1]))
    })
}

pub(crate) fn is_matrix(source: &Source, options: &TableOptions) -> bool {
    matches!(search(source, options), Ok(Some(_)))
}

/// Blanks and dashes are 0. The engine checks the labels and the sums.
pub fn read_matrix(source: &Source, options: &TableOptions) -> Result<Read<Published>> {
    let needs = "a header that names the destinations after one corner cell";
    let table = search(source, options)?.map_or_else(
        || Table::find(source, options, needs, names_destinations),
        Ok,
    )?;
    let width = table.header.names.len();
    let mut rows = table.read(0..width)?;
    let columns = (1..width)
        .map(|column| table.optional_numbers(&mut rows, column))
        .collect::<Result<Vec<_>>>()?;
    rows.problems.check()?;
    let mut data = Published::new(table.header.names[1..].to_vec());
    for (row, &line) in rows.lines.iter().enumerate() {
        data.push(
            line,
            rows[0].cell(row),
            columns
                .iter()
                .map(|column| column[row].unwrap_or(0.0))
                .collect(),
        );
    }
    let roles: Vec<_> = (0..width)
        .map(|column| (if column == 0 { "origin" } else { "destination" }, column))
        .collect();
    let account = table.account_of(rows, &roles, |column, row| {
        Some(data.rows[row].entries[column.checked_sub(1)?].to_string())
    });
    Ok(Read { data, account })
}
