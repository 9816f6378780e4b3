//! One pass over the rows below a header. A large file is scanned in pieces, at once.

use std::collections::{BTreeMap, BTreeSet};

use notch::advice::{flag, message};
use notch::words::{counted, listed};

use super::column::ColumnBuilder;
use super::records::{Cell, Records};
use super::{Column, Rows, Table};
use crate::ReadError;
use crate::error::{Problems, Result, quoted};

const MAX_ROWS: usize = 50_000_000;
/// Rows times the columns that are read.
const MAX_CELLS: u64 = 400_000_000;
const MAX_CELL_BYTES: usize = 10_000;
const LEAST_PIECE_BYTES: usize = 1 << 20;

/// The values that a column may have, in lower case.
struct Filter {
    column: usize,
    values: Vec<String>,
}

impl Filter {
    fn keeps(&self, cells: &[Cell<'_>]) -> bool {
        let cell = cells.get(self.column).copied().unwrap_or_default();
        if let Some(bytes) = cell.plain().filter(|bytes| bytes.is_ascii()) {
            return self
                .values
                .iter()
                .any(|value| value.as_bytes().eq_ignore_ascii_case(bytes));
        }
        self.values.contains(&cell.text().to_lowercase())
    }
}

/// What has been read of some consecutive rows.
#[derive(Default)]
struct Part {
    lines: Vec<u32>,
    builders: Vec<(usize, ColumnBuilder)>,
    rows: usize,
    filtered: usize,
    /// 0 if no line has had two cells.
    last_full_line: u32,
    problems: Problems,
}

impl Part {
    fn new(columns: &BTreeSet<usize>, rows: usize) -> Self {
        Self {
            lines: Vec::with_capacity(rows),
            builders: columns
                .iter()
                .map(|&column| (column, ColumnBuilder::with_capacity(rows)))
                .collect(),
            ..Self::default()
        }
    }

    /// `later` has counted its lines from 1.
    fn absorb(&mut self, later: Self, lines_before: u32) {
        self.lines
            .extend(later.lines.iter().map(|line| lines_before + line));
        self.builders
            .iter_mut()
            .zip(later.builders)
            .for_each(|(own, later)| own.1.absorb(later.1));
        (self.rows, self.filtered) = (self.rows + later.rows, self.filtered + later.filtered);
        if later.last_full_line > 0 {
            self.last_full_line = lines_before + later.last_full_line;
        }
    }
}

#[cfg(not(target_family = "wasm"))]
mod threads {
    pub use rayon::current_num_threads as count;
    use rayon::prelude::*;

    pub fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        if count == 1 {
            vec![job(0)]
        } else {
            (0..count).into_par_iter().map(job).collect()
        }
    }
}

#[cfg(target_family = "wasm")]
mod threads {
    pub fn count() -> usize {
        1
    }

    pub fn map<T>(count: usize, job: impl Fn(usize) -> T) -> Vec<T> {
        (0..count).map(job).collect()
    }
}

impl Table<'_> {
    /// Reads some columns in one pass.
    pub fn read(&self, columns: impl IntoIterator<Item = usize>) -> Result<Rows> {
        let filters = self.filters()?;
        let checked = self.columns_with_alternatives();
        let mut rows = self.scan(columns.into_iter().chain(checked.clone()), &filters)?;
        if rows.len() > 0 {
            rows.account.unmatched = self.unmatched_filters(&checked, &rows);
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
        Err(ReadError::from(message!(
            "{} leaves no rows: {}",
            flag("where")
                .called("the filter")
                .take_back()
                .button("Remove the filter"),
            filters.iter().map(found).collect::<Vec<_>>().join("; ")
        )))
    }

    fn filter_column(&self, name: &str) -> Result<usize> {
        self.column("where", name).map_err(|refusal| {
            let removal = flag("where").take_back().button("Remove the filter");
            refusal.to_message().with(removal).into()
        })
    }

    /// Reads one column of all rows, whatever `--where` says.
    pub(super) fn unfiltered(&self, column: usize) -> Result<Column> {
        Ok(self.scan([column], &[])?.take(column))
    }

    fn filters(&self) -> Result<Vec<Filter>> {
        let mut by_column: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (name, value) in &self.options.filters.0 {
            by_column
                .entry(self.filter_column(name)?)
                .or_default()
                .push(value.to_lowercase());
        }
        Ok(by_column
            .into_iter()
            .map(|(column, values)| Filter { column, values })
            .collect())
    }

    fn scan(&self, columns: impl IntoIterator<Item = usize>, filters: &[Filter]) -> Result<Rows> {
        let pieces = match self.body.remaining() / LEAST_PIECE_BYTES {
            0 | 1 => 1,
            most => most.min(threads::count()),
        };
        self.scan_pieces(&columns.into_iter().collect(), filters, pieces)
    }

    fn scan_pieces(
        &self,
        columns: &BTreeSet<usize>,
        filters: &[Filter],
        pieces: usize,
    ) -> Result<Rows> {
        if let Some(&column) = columns
            .iter()
            .find(|&&column| self.header.is_repeated(column))
        {
            let cause = format!(
                "two columns are named {}; rename one",
                quoted(&self.header.names[column])
            );
            return Err(ReadError::at_row(self.header_line(), cause));
        }
        let starts = self.body.split(pieces);
        let left_after = |piece: usize| starts.get(piece + 1).map_or(0, Records::remaining);
        let counts = threads::map(starts.len(), |piece| {
            starts[piece].count_lines(left_after(piece))
        });
        let lines: usize = counts.iter().sum();
        if lines > MAX_ROWS || lines as u64 * columns.len() as u64 > MAX_CELLS {
            return Err(ReadError::new(
                "the file is beyond the limit of 50,000,000 rows, or of 400,000,000 cells in use",
            ));
        }
        let mut scanned = threads::map(starts.len(), |piece| {
            let (mut records, mut part) = (
                starts[piece].clone(),
                Part::new(columns, if piece == 0 { lines } else { counts[piece] }),
            );
            self.scan_until(&mut records, left_after(piece), filters, &mut part)
                .map(|()| (records, part))
        });
        let (mut records, mut whole) = scanned.remove(0)?;
        for (piece, later) in (1..).zip(scanned) {
            // A piece may have begun inside quotes, and its messages would have the wrong rows. Then it is read again.
            match later {
                Ok((end, part))
                    if records.remaining() == starts[piece].remaining()
                        && part.problems.is_empty() =>
                {
                    whole.absorb(part, records.skip_to(end))
                }
                _ => self.scan_until(&mut records, left_after(piece), filters, &mut whole)?,
            }
        }

        let columns = whole
            .builders
            .into_iter()
            .map(|(column, builder)| (column, builder.finish()))
            .collect();
        let mut rows = Rows {
            lines: whole.lines,
            columns,
            account: self.account(),
            problems: whole.problems,
        };
        (rows.account.rows, rows.account.filtered) = (whole.rows, whole.filtered);
        if rows
            .lines
            .last()
            .is_some_and(|&line| line > whole.last_full_line)
        {
            rows.skip("a closing line with one cell", |rows, row| {
                rows.lines[row] > whole.last_full_line
            });
        }
        if rows.len() == 0 {
            rows.problems.check()?;
        }
        Ok(rows)
    }

    /// Reads records until at most `left` bytes remain. A browser switches to optimised code only between calls.
    fn scan_until(
        &self,
        records: &mut Records<'_>,
        left: usize,
        filters: &[Filter],
        part: &mut Part,
    ) -> Result<()> {
        while records.remaining() > left {
            self.scan_block(
                records,
                left.max(records.remaining().saturating_sub(1 << 16)),
                filters,
                part,
            )?;
        }
        Ok(())
    }

    #[inline(never)]
    fn scan_block(
        &self,
        records: &mut Records<'_>,
        left: usize,
        filters: &[Filter],
        part: &mut Part,
    ) -> Result<()> {
        let (width, mut cells) = (self.header.names.len(), Vec::new());
        while records.remaining() > left
            && let Some(line) = records.next(&mut cells)?
        {
            let filled = match &cells[..] {
                [first, second, ..] if !first.is_empty() && !second.is_empty() => 2,
                _ => cells.iter().filter(|cell| !cell.is_empty()).take(2).count(),
            };
            if filled == 0 {
                continue;
            }
            if filled == width.min(2) {
                part.last_full_line = line;
            }
            part.rows += 1;
            if cells.len() > self.width && cells[self.width..].iter().any(|cell| !cell.is_empty()) {
                part.problems.add(line, || {
                    format!(
                        "it has {}, but the header has {width}; is a separator inside a cell?",
                        counted(cells.len(), "cell")
                    )
                });
            } else if filters.is_empty() || filters.iter().all(|filter| filter.keeps(&cells)) {
                part.lines.push(line);
                for (column, builder) in &mut part.builders {
                    let cell = cells.get(*column).copied().unwrap_or_default();
                    match cell.plain() {
                        Some(bytes) if bytes.len() <= MAX_CELL_BYTES => builder.push(bytes),
                        _ => push_unusual(builder, cell, line)?,
                    }
                }
            } else {
                part.filtered += 1;
            }
        }
        Ok(())
    }
}

#[cold]
fn push_unusual(builder: &mut ColumnBuilder, cell: Cell<'_>, line: u32) -> Result<()> {
    let text = Some(cell.text()).filter(|text| text.len() <= MAX_CELL_BYTES);
    builder.push(
        text.ok_or_else(|| {
            ReadError::at_row(
                line,
                "a cell is longer than the limit of 10,000 bytes".to_owned(),
            )
        })?
        .as_bytes(),
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{Source, TableOptions};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn pieces_change_nothing(body in "(([ab]{0,2}|\"[a\n,]{0,5}\")(,[ab]?){0,2}\r?\n){1,30}\"?", pieces in 2..9_usize) {
            let (source, options) = (Source::new(format!("x,y\n{body}").into_bytes()), TableOptions::default());
            let table = Table::find(&source, &options, "", |header| header.names.len() == 2).unwrap();
            let scanned = |pieces| format!("{:?}", table.scan_pieces(&[0, 1].into(), &[], pieces));
            prop_assert_eq!(scanned(pieces), scanned(1));
        }
    }
}
