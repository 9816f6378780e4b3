//! The rows below a header, as columns.

use std::collections::BTreeMap;

use notch::words::{counted, listed};

use super::Table;
use super::column::{Column, ColumnBuilder};
use super::records::Cell;
use crate::error::{Problems, Result, quoted};
use crate::{Account, ReadError, Skipped};

const MAX_ROWS: usize = 50_000_000;
const MAX_CELL_BYTES: usize = 10_000;

/// Some columns of the rows that the filters keep.
#[derive(Debug)]
pub(crate) struct Rows {
    /// Each row's line in the file.
    pub lines: Vec<u32>,
    columns: BTreeMap<usize, Column>,
    pub account: Account,
    pub problems: Problems,
}

impl std::ops::Index<usize> for Rows {
    type Output = Column;

    /// By position in the header. The column must be one of those read.
    fn index(&self, column: usize) -> &Column {
        &self.columns[&column]
    }
}

impl Rows {
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// Drops the rows for which `unwanted` holds, with an entry in the account. Returns how many they were.
    pub fn skip(&mut self, reason: &'static str, unwanted: impl Fn(&Self, usize) -> bool) -> usize {
        let dropped: Vec<bool> = (0..self.len()).map(|row| unwanted(self, row)).collect();
        let kept = || (0..dropped.len()).filter(|&row| !dropped[row]);
        let count = dropped.len() - kept().count();
        if count > 0 {
            let lines = self.lines.iter().zip(&dropped).filter(|(_, dropped)| **dropped);
            self.account.skipped.extend(lines.map(|(&row, _)| Skipped { row, reason }));
            self.columns.values_mut().for_each(|column| column.select(kept()));
            self.lines = kept().map(|row| self.lines[row]).collect();
        }
        count
    }

    /// Notes a problem for each row whose value in the column has one.
    pub fn report(&mut self, column: usize, cause: impl Fn(u32, &str) -> Option<String>) {
        let column = &self.columns[&column];
        let causes: BTreeMap<u32, String> =
            (0..).zip(column.values()).filter_map(|(code, value)| Some((code, cause(code, value)?))).collect();
        if !causes.is_empty() {
            for (code, &line) in column.codes.iter().zip(&self.lines) {
                if let Some(cause) = causes.get(code) {
                    self.problems.add(line, || cause.clone());
                }
            }
        }
    }

    /// The line of the first row with this value.
    pub fn first_line(&self, column: usize, code: u32) -> u32 {
        self[column].codes.iter().position(|&own| own == code).map_or(0, |row| self.lines[row])
    }
}

/// The values that a column may have, in lower case.
struct Filter {
    column: usize,
    values: Vec<String>,
}

impl Filter {
    fn keeps(&self, cells: &[Cell<'_>]) -> bool {
        let cell = cells.get(self.column).copied().unwrap_or_default();
        let bytes = cell.bytes();
        if bytes.is_ascii() {
            return self.values.iter().any(|value| value.as_bytes().eq_ignore_ascii_case(&bytes));
        }
        self.values.contains(&cell.text().to_lowercase())
    }
}

impl Table<'_> {
    /// Reads some columns in one pass.
    pub fn read(&self, columns: impl IntoIterator<Item = usize>) -> Result<Rows> {
        let filters = self.filters()?;
        let rows = self.scan(columns, &filters)?;
        if rows.len() > 0 {
            return Ok(rows);
        }
        if rows.account.filtered == 0 {
            return Err(ReadError::new("there are no rows below the header"));
        }
        let all = self.scan(filters.iter().map(|filter| filter.column), &[])?;
        let found = |filter: &Filter| {
            format!(
                "{} has {}",
                self.header.names[filter.column],
                listed(&all[filter.column].values().collect::<Vec<_>>())
            )
        };
        Err(ReadError::new(format!(
            "--where leaves no rows: {}",
            filters.iter().map(found).collect::<Vec<_>>().join("; ")
        )))
    }

    fn filters(&self) -> Result<Vec<Filter>> {
        let mut by_column: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (name, value) in &self.options.filters.0 {
            by_column.entry(self.column("where", name)?).or_default().push(value.to_lowercase());
        }
        Ok(by_column.into_iter().map(|(column, values)| Filter { column, values }).collect())
    }

    fn scan(&self, columns: impl IntoIterator<Item = usize>, filters: &[Filter]) -> Result<Rows> {
        let builders: BTreeMap<usize, ColumnBuilder> =
            columns.into_iter().map(|column| (column, ColumnBuilder::default())).collect();
        if let Some(&column) = builders.keys().find(|&&column| self.header.is_repeated(column)) {
            let cause = format!("two columns are named {}; rename one", quoted(&self.header.names[column]));
            return Err(ReadError::at_row(self.header_line.unwrap_or(1), cause));
        }
        let mut builders: Vec<_> = builders.into_iter().collect();
        let width = self.header.names.len();
        let mut rows = Rows {
            lines: Vec::new(),
            columns: BTreeMap::new(),
            account: self.account(),
            problems: Problems::default(),
        };
        let (mut records, mut cells) = (self.body.clone(), Vec::new());
        let mut last_full_line = 0;
        while let Some(line) = records.next(&mut cells)? {
            let filled = cells.iter().filter(|cell| !cell.is_empty()).take(2).count();
            if filled == 0 {
                continue;
            }
            if filled == width.min(2) {
                last_full_line = line;
            }
            rows.account.rows += 1;
            if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
                let cause = || {
                    format!(
                        "it has {}, but the header has {width}; is a separator inside a cell?",
                        counted(cells.len(), "cell")
                    )
                };
                rows.problems.add(line, cause);
            } else if filters.iter().all(|filter| filter.keeps(&cells)) {
                rows.lines.push(line);
                for (column, builder) in &mut builders {
                    let cell = cells.get(*column).copied().unwrap_or_default().bytes();
                    if cell.len() > MAX_CELL_BYTES {
                        return Err(ReadError::at_row(
                            line,
                            "a cell is longer than the limit of 10,000 bytes".to_owned(),
                        ));
                    }
                    builder.push(&cell);
                }
            } else {
                rows.account.filtered += 1;
            }
            if rows.account.rows > MAX_ROWS {
                return Err(ReadError::new("the file has more rows than the limit of 50,000,000"));
            }
        }
        rows.columns = builders.into_iter().map(|(column, builder)| (column, builder.finish())).collect();
        if rows.lines.last().is_some_and(|&line| line > last_full_line) {
            rows.skip("a closing line with one cell", |rows, row| rows.lines[row] > last_full_line);
        }
        if rows.len() == 0 {
            rows.problems.check()?;
        }
        Ok(rows)
    }
}
