//! Who each row is about, and whether the file mixes several histories of one obligor.

use notch::advice::{flag, message};
use notch::options::FlagValue;
use notch::words::listed;

use crate::error::{Answer, Result};
use crate::names;
use crate::table::{Column, Rows, Table};
use crate::{ReadError, ReadOptions};

/// The columns that [`Obligors::identify`] needs.
pub(super) fn columns_to_read(table: &Table<'_>, options: &ReadOptions) -> Vec<usize> {
    let header = &table.header;
    let ids = if options.id.is_empty() {
        header.id_candidates()
    } else {
        options
            .id
            .iter()
            .filter_map(|name| header.named(name))
            .collect()
    };
    [ids, header.all(names::SOURCE), header.all(names::SERIES)].concat()
}

pub(super) struct Obligors {
    pub columns: Vec<usize>,
    joined: Option<Column>,
}

impl Obligors {
    pub fn identify(
        table: &Table<'_>,
        rows: &mut Rows,
        options: &ReadOptions,
        one_row_each: bool,
    ) -> Result<Self> {
        let mut columns: Vec<usize> = options
            .id
            .iter()
            .filter_map(|name| table.header.named(name))
            .collect();
        if columns.is_empty() {
            let candidates = table.header.id_candidates();
            let is_sound = |&&column: &&usize| {
                !rows[column].values().any(str::is_empty)
                    && (one_row_each || rows[column].value_count() < rows.len())
            };
            columns.extend(candidates.iter().find(is_sound).or(candidates.first()));
        }
        let join = |row: usize| {
            columns
                .iter()
                .map(|&column| rows[column].cell(row))
                .collect::<Vec<_>>()
                .join("\u{1F}")
        };
        let obligors = Self {
            joined: (columns.len() > 1).then(|| Column::from_cells((0..rows.len()).map(join))),
            columns,
        };
        obligors.refuse_blends(table, rows)?;
        let first = obligors.columns[0];
        if obligors.joined.is_none() {
            rows.report(first, |_, id| {
                id.is_empty()
                    .then(|| format!("the id in column {} is missing", table.name(first)))
            });
        } else {
            for row in (0..rows.len())
                .filter(|&row| {
                    obligors
                        .columns
                        .iter()
                        .all(|&column| rows[column].cell(row).is_empty())
                })
                .collect::<Vec<_>>()
            {
                rows.problems
                    .add(rows.lines[row], || "the id is missing".to_owned());
            }
        }
        Ok(obligors)
    }

    /// Its codes number the obligors.
    pub fn column<'a>(&'a self, rows: &'a Rows) -> &'a Column {
        self.joined.as_ref().unwrap_or(&rows[self.columns[0]])
    }

    pub fn name(&self, rows: &Rows, row: usize) -> String {
        self.column(rows).cell(row).replace('\u{1F}', ", ")
    }

    fn refuse_blends(&self, table: &Table<'_>, rows: &Rows) -> Result<()> {
        let is_free = |column: &usize| !self.columns.contains(column);
        let sources = table
            .header
            .all(names::SOURCE)
            .into_iter()
            .filter(is_free)
            .filter(|&column| distinct(&rows[column]).len() > 1);
        let series = table
            .header
            .all(names::SERIES)
            .into_iter()
            .filter(is_free)
            .filter(|&column| self.varies_within(rows, column));
        match sources.chain(series).next() {
            Some(column) => Err(self.ask_which(table, column, &distinct(&rows[column]))),
            None => Ok(()),
        }
    }

    fn varies_within(&self, rows: &Rows, column: usize) -> bool {
        let (obligors, values) = (self.column(rows), &rows[column]);
        let mut first: Vec<Option<u32>> = vec![None; obligors.value_count()];
        let mut filled = obligors
            .codes
            .iter()
            .zip(&values.codes)
            .filter(|(_, code)| !values.value(**code).is_empty());
        filled.any(|(&obligor, &code)| {
            let known = *first[obligor as usize].get_or_insert(code);
            known != code && values.value(known).to_lowercase() != values.value(code).to_lowercase()
        })
    }

    fn ask_which(&self, table: &Table<'_>, column: usize, values: &[&str]) -> ReadError {
        let name = table.name(column);
        let keep = |value: &&str| {
            let mut filters = table.options.filters.clone();
            filters
                .0
                .retain(|(other, _)| table.header.named(other) != Some(column));
            filters.0.push((name.clone(), (*value).to_owned()));
            Answer::new(*value, "where", filters.show())
        };
        let ids: Vec<String> = self
            .columns
            .iter()
            .chain([&column])
            .map(|&column| table.name(column).replace(',', " "))
            .collect();
        let apart = Answer::new("All, as separate histories", "id", ids.show());
        ReadError::ask(
            message!(
                "the column {name} separates several histories ({}); keep one with {} \
                 \"{name}={}\", or keep all apart with {} \"{}\"",
                listed(values),
                flag("where").set_to(keep(&values[0]).value),
                values[0],
                flag("id").set_to(ids.show()),
                ids.show()
            ),
            format!(
                "The column {name} separates several rating histories, which must not be blended. Which do you want?"
            ),
            values.iter().take(24).map(keep).chain([apart]).collect(),
        )
    }
}

/// The values of a column, blanks and differences of case aside.
fn distinct(column: &Column) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    column
        .values()
        .filter(|value| !value.is_empty() && seen.insert(value.to_lowercase()))
        .collect()
}
