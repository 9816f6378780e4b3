//! Rating histories in all their layouts.

mod columns;
mod covariates;
mod labels;
mod layouts;
mod obligors;
mod scale;

use columns::Columns;
pub(crate) use columns::find_table;
pub use covariates::read_covariates;
use labels::{Meaning, Vocabulary};
use layouts::{Cells, Output};
use notch::advice::{flag, message};
use notch::history::History;
use notch::words::counted;
use obligors::Obligors;
use scale::{Ratings, State};

use crate::account::PREVIEW_ROWS;
use crate::dates::{DateStyle, Dates, Written};
use crate::error::{Result, quoted};
use crate::table::{Rows, Table};
use crate::{Layout, Read, ReadError, ReadOptions, Skipped, Source};

pub(crate) fn is_history(source: &Source, options: &ReadOptions) -> bool {
    find_table(source, options).is_ok()
}

/// Reads a rating history in any layout. The account's warnings include those of the history.
pub fn read_history(source: &Source, options: &ReadOptions) -> Result<Read<History>> {
    let vocabulary = Vocabulary::new(options)?;
    let (table, columns) = find_table(source, options)?;
    let positions = |roles: Vec<(&str, usize)>| {
        roles
            .into_iter()
            .map(|(_, column)| column)
            .collect::<Vec<_>>()
    };
    let (date_columns, rating_columns) = (positions(columns.dates()), positions(columns.ratings()));
    let mut rows = table.read(
        [
            obligors::columns_to_read(&table, options),
            date_columns.clone(),
            rating_columns.clone(),
        ]
        .concat(),
    )?;
    if let Columns::Events { rating, .. } | Columns::FromTo { to: rating, .. } = columns {
        skip_blank_ratings(&mut rows, rating, &vocabulary)?;
    }

    let obligors =
        Obligors::identify(&table, &mut rows, options, columns.layout() == Layout::Wide)?;
    let (stop, to) = if let Columns::Spells { stop, to, .. } = columns {
        (Some(stop), to)
    } else {
        (None, None)
    };
    let dates = if let Columns::Wide { snapshots } = &columns {
        header_dates(&table, &mut rows, snapshots)?
    } else {
        let named: Vec<(usize, String)> = date_columns
            .iter()
            .map(|&column| (column, table.name(column)))
            .collect();
        rows.dates(&named, stop, options.table.date_order)?
    };
    let ratings = Ratings::read(&table, &mut rows, &rating_columns, to, &vocabulary, options)?;
    rows.problems.check()?;

    let mut account = std::mem::take(&mut rows.account);
    let cells = Cells {
        rows: &rows,
        obligors: &obligors,
        unit: dates.unit,
        default: ratings.scale.len() - 1,
        dates: date_columns
            .iter()
            .zip(&dates.times)
            .map(|(&column, times)| (&rows[column].codes[..], &times[..]))
            .collect(),
        ratings: rating_columns
            .iter()
            .zip(&ratings.states)
            .map(|(&column, states)| (&rows[column].codes[..], &states[..]))
            .collect(),
    };
    let mut output = Output::new(&cells, &ratings);
    match columns {
        Columns::Events { .. } => cells.events(0, &mut output),
        Columns::Spells { .. } => cells.spells(&mut output)?,
        Columns::FromTo { .. } => cells.moves(options.assume_entry, &mut output)?,
        Columns::Wide { .. } => cells.snapshots(&dates.times[0], &mut output),
    }
    if output.seems_reversed() {
        return Err(ratings.ask_if_reversed(&table.name(rating_columns[0])));
    }

    let roles = obligors
        .columns
        .iter()
        .map(|&column| ("id", column))
        .chain(columns.dates())
        .chain(columns.ratings());
    account.columns = roles
        .map(|(role, column)| (role, table.name(column)))
        .collect();
    let is_other = |name: &&String| {
        !name.is_empty() && account.columns.iter().all(|column| column.1 != **name)
    };
    account.other_columns = table
        .header
        .names
        .iter()
        .filter(is_other)
        .cloned()
        .collect();
    account.layout = Some(columns.layout());
    account.preview = preview(
        &table,
        &cells,
        &date_columns,
        &rating_columns,
        &ratings.scale,
    );
    drop(rows);
    let history = History::new(ratings.scale, output.actions, &options.history)?;
    let reason = "another action of this obligor on this date stands";
    account
        .skipped
        .extend(history.superseded().iter().map(|&action| Skipped {
            row: output.lines[action as usize],
            reason,
        }));
    account.skipped.sort_by_key(|skipped| skipped.row);
    account.skipped.dedup();
    account.action_lines = output.lines.into();
    for warning in output.warnings.iter().chain(history.messages()) {
        account.warn(warning.clone());
    }
    Ok(Read {
        data: history,
        account,
    })
}

fn skip_blank_ratings(rows: &mut Rows, column: usize, vocabulary: &Vocabulary) -> Result<()> {
    let blank: Vec<bool> = rows[column]
        .values()
        .map(|cell| vocabulary.read(cell).1 == Meaning::Blank)
        .collect();
    if let Some(code) = blank.iter().position(|&blank| blank) {
        let first = rows.first_line(column, code as u32);
        let skipped = counted(
            rows.skip("no rating", |rows, row| {
                blank[rows[column].codes[row] as usize]
            }),
            "row",
        );
        rows.account.warn(message!(
            "Skipped {skipped} without a rating, first row {first}. If a label such as N/A means \
             withdrawn, list it in {}.",
            flag("withdrawn")
                .called("the box “Withdrawn”")
                .button("List the labels")
        ));
    }
    if rows.len() == 0 {
        rows.problems.check()?;
        return Err(ReadError::new("no rows are left: none has a rating"));
    }
    Ok(())
}

/// The dates of a wide file, as one list.
fn header_dates(table: &Table<'_>, rows: &mut Rows, snapshots: &[usize]) -> Result<Dates> {
    let written: Vec<Written> = snapshots
        .iter()
        .map(|&column| Written::new(&table.name(column)))
        .collect();
    let name = |snapshot: usize| quoted(&table.name(snapshots[snapshot]));
    let style = DateStyle::decide(&written, table.options.date_order, |snapshot| {
        format!("{} (in the header)", name(snapshot))
    })?;
    style.note_in(&mut rows.account, &written);
    let time = |(snapshot, &cell)| {
        style.time(cell).map_err(|fault| {
            ReadError::at_row(table.header_line(), format!("{} {fault}", name(snapshot)))
        })
    };
    Ok(Dates {
        unit: style.unit(),
        times: vec![
            written
                .iter()
                .enumerate()
                .map(time)
                .collect::<Result<_>>()?,
        ],
    })
}

/// The first rows, each cell as written and, where that differs, as understood.
fn preview(
    table: &Table<'_>,
    cells: &Cells<'_>,
    dates: &[usize],
    ratings: &[usize],
    scale: &[String],
) -> Vec<Vec<String>> {
    let ratings = &ratings[..ratings.len().min(8)];
    let names = dates
        .iter()
        .chain(ratings)
        .map(|&column| table.name(column));
    let mut preview = vec![
        ["Row", "Obligor"]
            .map(String::from)
            .into_iter()
            .chain(names)
            .collect(),
    ];
    for row in 0..cells.rows.len().min(PREVIEW_ROWS) {
        let times = (0..dates.len()).map(|column| match cells.time(column, row) {
            f64::INFINITY => "open".to_owned(),
            time => cells.unit.moment(time).to_string(),
        });
        let states = (0..ratings.len()).map(|column| match cells.state(column, row) {
            State::Blank => "none".to_owned(),
            State::Withdrawal => "withdrawn".to_owned(),
            State::At(state) if state == cells.default => "default".to_owned(),
            State::At(grade) => scale[grade].clone(),
        });
        let both =
            times
                .chain(states)
                .zip(dates.iter().chain(ratings))
                .map(|(understood, &column)| match cells.rows[column].cell(row) {
                    written if written == understood || written.is_empty() => understood,
                    written => format!("{written} → {understood}"),
                });
        preview.push(
            [
                cells.rows.lines[row].to_string(),
                cells.obligors.name(cells.rows, row),
            ]
            .into_iter()
            .chain(both)
            .collect(),
        );
    }
    preview
}
