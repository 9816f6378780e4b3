//! The part of a file that an analysis uses, for sharing: the kept rows, the used columns, and no real ids.

use notch::options::FlagValue;

use crate::dates::{DateStyle, Written};
use crate::error::Result;
use crate::history::find_table;
use crate::table::{Column, Rows, Table};
use crate::{Account, DecimalMark, Layout, ReadError, ReadOptions, Source, numbers};

#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Extract {
    /// Each column's name and cells.
    pub columns: Vec<(String, Vec<String>)>,
    /// The reading flags that change, so that it reads like the file. An empty value removes one.
    pub flags: Vec<(&'static str, String)>,
}

/// `account` is that of reading the file with these options, and `further` names columns to keep besides its own.
pub fn extract(
    source: &Source,
    options: &ReadOptions,
    account: &Account,
    further: &[&str],
) -> Result<Extract> {
    let table = match account.layout {
        Some(_) => find_table(source, options)?.0,
        None => Table::find(
            source,
            &options.table,
            "the columns that were read",
            |header| {
                account
                    .columns
                    .iter()
                    .all(|own| header.names.contains(&own.1))
            },
        )?,
    };
    let positions = |wanted: &dyn Fn(&str) -> bool| -> Vec<usize> {
        account
            .columns
            .iter()
            .filter(|own| wanted(own.0))
            .filter_map(|own| table.header.named(&own.1))
            .collect()
    };
    let is_id = |role: &str| role == "id" && account.layout.is_some();
    let (ids, dates) = (
        positions(&is_id),
        positions(&|role| ["date", "valid-from", "valid-to"].contains(&role)),
    );
    let labels = positions(&|role| {
        [
            "rating", "from", "to", "snapshot", "grade", "origin", "period", "name",
        ]
        .contains(&role)
    });
    let mut kept: Vec<usize> = positions(&|role| !is_id(role))
        .into_iter()
        .chain(further.iter().filter_map(|name| table.header.named(name)))
        .collect();
    kept.sort();
    kept.dedup();
    let rows = table.read([&ids[..], &kept].concat())?;
    if rows.len() as u64 * (kept.len() as u64 + 1) > 5_000_000 {
        return Err(ReadError::new(
            "the data have more than 5,000,000 cells, too many for a link; save a project file",
        ));
    }

    let obligors = Column::from_cells((0..rows.len()).map(|row| {
        ids.iter()
            .map(|&column| rows[column].cell(row))
            .collect::<Vec<_>>()
            .join("\u{1F}")
    }));
    // A stable sort by obligor packs well, and changes neither the rule for one date nor which end is the newest.
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&row| obligors.codes[row]);
    let flags = [
        ("where", ""),
        ("sheet", ""),
        ("separator", ""),
        ("decimal", "point"),
    ]
    .map(|(flag, value)| (flag, value.to_owned()));
    let mut extract = Extract {
        columns: Vec::new(),
        flags: flags.to_vec(),
    };
    if let Some(layout) = account.layout {
        let name = ["id", "obligor number"]
            .into_iter()
            .find(|name| {
                table
                    .header
                    .named(name)
                    .is_none_or(|own| !kept.contains(&own))
            })
            .unwrap_or("id");
        extract.columns.push((
            name.to_owned(),
            order
                .iter()
                .map(|&row| (obligors.codes[row] + 1).to_string())
                .collect(),
        ));
        extract
            .flags
            .extend([("id", name.to_owned()), ("layout", Layout::show(&layout))]);
    }
    for column in kept {
        let values = match account.date_style {
            Some(style) if dates.contains(&column) => rows[column]
                .values()
                .map(|cell| plain_date(cell, style))
                .collect(),
            _ if labels.contains(&column) => rows[column].values().map(String::from).collect(),
            _ => plain_numbers(&table, &rows, column),
        };
        extract.columns.push((
            table.name(column),
            order
                .iter()
                .map(|&row| values[rows[column].codes[row] as usize].clone())
                .collect(),
        ));
    }
    Ok(extract)
}

/// A cell that is no date belongs to a skipped row or an open spell, and so may be blank.
fn plain_date(cell: &str, style: DateStyle) -> String {
    let written = Some(Written::new(cell)).filter(|written| !written.is_open());
    written
        .and_then(|written| style.time(written).ok())
        .map(|time| style.unit().moment(time).to_string())
        .unwrap_or_default()
}

/// With a decimal point, since the columns that showed the mark may be left out.
fn plain_numbers(table: &Table<'_>, rows: &Rows, column: usize) -> Vec<String> {
    let has_comma = table.decimal_mark(rows, column) == Ok(DecimalMark::Comma);
    let plain = |cell: &str| {
        if has_comma && numbers::parse(cell, DecimalMark::Comma).is_some() {
            cell.replace('.', "").replace(',', ".")
        } else {
            cell.to_owned()
        }
    };
    rows[column].values().map(plain).collect()
}
