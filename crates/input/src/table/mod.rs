//! The one table reader behind every kind of file.

mod column;
mod encoding;
mod records;
mod rows;
mod scan;
mod source;
mod unmatched;
mod workbook;

pub(crate) use column::Column;
use notch::advice::{Mention, Message, flag, message};
use notch::words::listed;
use records::{Cell, Records};
pub(crate) use rows::Rows;
use serde::{Deserialize, Serialize};
pub use source::Source;
use source::Text;

use crate::account::PREVIEW_ROWS;
use crate::error::{Result, quoted};
use crate::names::Header;
use crate::{Account, ReadError, Separator, TableOptions};

/// The header must be among this many rows from the top.
const TOP_ROWS: usize = 30;

/// A header and the text below it.
#[derive(Debug, Clone)]
pub(crate) struct Table<'a> {
    pub header: Header,
    pub options: &'a TableOptions,
    pub separator: Separator,
    header_line: Option<u32>,
    /// Cells in the header row, unnamed ones at its end included.
    width: usize,
    text: Text<'a>,
    body: Records<'a>,
}

/// One of the top rows under one reading of the file.
struct TopRow<'a> {
    line: u32,
    cells: Vec<String>,
    from_here: Records<'a>,
    below: Records<'a>,
}

impl TopRow<'_> {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

fn top_rows(text: Text<'_>, separator: Separator) -> Vec<TopRow<'_>> {
    let (mut records, mut cells) = (Records::new(text.utf8, separator.byte()), Vec::new());
    let mut rows = Vec::new();
    while rows.len() < TOP_ROWS {
        let from_here = records.clone();
        let Ok(Some(line)) = records.next(&mut cells) else {
            break;
        };
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(TopRow {
                line,
                cells: cells.iter().map(Cell::text).collect(),
                from_here,
                below: records.clone(),
            });
        }
    }
    rows
}

/// Every sheet and separator that the options allow, in the order in which they are tried.
fn readings<'a>(source: &'a Source, options: &TableOptions) -> Result<Vec<(Text<'a>, Separator)>> {
    let mut texts = source.texts()?;
    let sheets: Vec<&str> = texts.iter().filter_map(|text| text.sheet).collect();
    if let Some(wanted) = options.sheet.as_ref().filter(|_| !sheets.is_empty()) {
        texts.retain(|text| {
            text.sheet
                .is_some_and(|name| name.trim().to_lowercase() == wanted.to_lowercase())
        });
        if texts.is_empty() {
            return Err(ReadError::from(message!(
                "{}: there is no sheet {wanted}, only {}",
                flag("sheet").button("Choose the sheet"),
                listed(&sheets)
            )));
        }
    }
    let separators = match options.separator {
        _ if !sheets.is_empty() => vec![Separator::Comma],
        Some(given) => vec![given],
        None => Separator::ALL.to_vec(),
    };
    Ok(texts
        .into_iter()
        .flat_map(|text| separators.iter().map(move |&separator| (text, separator)))
        .collect())
}

impl<'a> Table<'a> {
    fn new(
        text: Text<'a>,
        separator: Separator,
        row: TopRow<'a>,
        options: &'a TableOptions,
    ) -> Self {
        // A sheet's rows end where their last value does, so there a note to the right of the table does no harm.
        let width = if text.sheet.is_some() {
            usize::MAX
        } else {
            row.cells.len()
        };
        Self {
            header: Header::new(row.cells),
            options,
            separator,
            header_line: Some(row.line),
            width,
            text,
            body: row.below,
        }
    }

    /// The table under the first row that `fits`, if there is one.
    pub fn search(
        source: &'a Source,
        options: &'a TableOptions,
        fits: impl Fn(&Header) -> bool,
    ) -> Result<Option<Self>> {
        Self::search_by(source, options, |table| fits(&table.header))
    }

    /// For headers that only the rows below them give away.
    pub fn search_by(
        source: &'a Source,
        options: &'a TableOptions,
        fits: impl Fn(&Self) -> bool,
    ) -> Result<Option<Self>> {
        let tables = readings(source, options)?
            .into_iter()
            .flat_map(|(text, separator)| {
                top_rows(text, separator)
                    .into_iter()
                    .map(move |row| Self::new(text, separator, row, options))
            });
        Ok(tables.into_iter().find(fits))
    }

    /// As [`Self::search`], but refuses a file without such a row. `needs` completes "it needs ...".
    pub fn find(
        source: &'a Source,
        options: &'a TableOptions,
        needs: &str,
        fits: impl Fn(&Header) -> bool,
    ) -> Result<Self> {
        Self::find_or_advise(source, options, &Message::plain(needs), fits)
    }

    /// As [`Self::find`], where flags can name the columns that it `needs`.
    pub fn find_or_advise(
        source: &'a Source,
        options: &'a TableOptions,
        needs: &Message,
        fits: impl Fn(&Header) -> bool,
    ) -> Result<Self> {
        Self::search(source, options, fits)?.ok_or_else(|| no_header(source, options, needs))
    }

    /// A table without a header, whose first row of several cells `fits`.
    pub fn headerless(
        source: &'a Source,
        options: &'a TableOptions,
        names: &[&str],
        fits: impl Fn(&[String]) -> bool,
    ) -> Result<Option<Self>> {
        Ok(readings(source, options)?
            .into_iter()
            .find_map(|(text, separator)| {
                let row = top_rows(text, separator)
                    .into_iter()
                    .find(|row| row.filled() > 1)?;
                let body = row.from_here.clone();
                let table = Some(Self::new(text, separator, row, options))
                    .filter(|table| fits(&table.header.names))?;
                let header = Header::new(names.iter().map(|&name| name.to_owned()).collect());
                Some(Self {
                    header,
                    header_line: None,
                    body,
                    ..table
                })
            }))
    }

    /// The column that a flag names.
    pub fn column(&self, flag_name: &str, name: &str) -> Result<usize> {
        let missing = || {
            ReadError::from(message!(
                "{}: there is no column {}, only {}",
                flag(flag_name),
                quoted(name),
                listed(&self.header.names)
            ))
        };
        self.header.named(name).ok_or_else(missing)
    }

    pub fn name(&self, column: usize) -> String {
        self.header.names[column].clone()
    }

    pub fn is_sheet(&self) -> bool {
        self.text.sheet.is_some()
    }

    pub fn header_line(&self) -> u32 {
        self.header_line.unwrap_or(1)
    }

    /// The cells of the first rows below the header.
    pub fn sample(&self, rows: usize) -> Vec<Vec<String>> {
        let (mut records, mut cells) = (self.body.clone(), Vec::new());
        let next = || {
            records
                .next(&mut cells)
                .ok()?
                .map(|_| cells.iter().map(Cell::text).collect::<Vec<_>>())
        };
        std::iter::from_fn(next)
            .filter(|row| row.iter().any(|cell| !cell.is_empty()))
            .take(rows)
            .collect()
    }

    /// The account of reading these columns, with their first rows as `show` understands them.
    pub fn account_of(
        &self,
        rows: Rows,
        roles: &[(&'static str, usize)],
        show: impl Fn(usize, usize) -> Option<String>,
    ) -> Account {
        let shown = &roles[..roles.len().min(16)];
        let headings = ["Row".to_owned()]
            .into_iter()
            .chain(shown.iter().map(|&(_, column)| self.name(column)))
            .collect();
        let line = |row: usize| {
            let cells = shown.iter().map(|&(_, column)| {
                show(column, row).unwrap_or_else(|| rows[column].cell(row).to_owned())
            });
            [rows.lines[row].to_string()]
                .into_iter()
                .chain(cells)
                .collect()
        };
        let preview = [headings]
            .into_iter()
            .chain((0..rows.len().min(PREVIEW_ROWS)).map(line))
            .collect();
        Account {
            columns: roles
                .iter()
                .map(|&(role, column)| (role, self.name(column)))
                .collect(),
            preview,
            ..rows.account
        }
    }

    fn account(&self) -> Account {
        let mut form = vec![("Encoding", self.text.encoding.to_owned())];
        form.push(
            self.text
                .sheet
                .map_or(("Separator", self.separator.name().to_owned()), |name| {
                    ("Sheet", name.to_owned())
                }),
        );
        form.push((
            "Header",
            self.header_line
                .map_or("none".to_owned(), |line| format!("row {line}")),
        ));
        Account {
            sheet: self.text.sheet.map(String::from),
            form,
            ..Account::default()
        }
    }
}

/// A flag that names a column, as a refusal advises it.
pub(crate) fn column_flag(name: &str) -> Mention {
    flag(name).button(format!("Choose the {name} column"))
}

pub(crate) fn no_header(source: &Source, options: &TableOptions, needs: &Message) -> ReadError {
    let glance = Glance::new(source, options);
    match glance.rows.first() {
        Some((line, cells)) => ReadError::from(message!(
            "no header found: the file needs {}. Row {line} is {}",
            needs.clone(),
            quoted(&cells.join(", "))
        )),
        None => ReadError::new("no header found: the file has no readable row"),
    }
}

/// The top of a file as plain cells, for choosing columns when detection fails.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Glance {
    pub sheets: Vec<String>,
    /// Lines and their cells, from the likeliest header on.
    pub rows: Vec<(u32, Vec<String>)>,
}

impl Glance {
    /// Empty if the file is no table at all.
    pub fn new(source: &Source, options: &TableOptions) -> Self {
        let sheets = source
            .texts()
            .unwrap_or_default()
            .iter()
            .filter_map(|text| text.sheet.map(str::to_owned))
            .collect();
        let candidates = readings(source, options)
            .unwrap_or_default()
            .into_iter()
            .map(|(text, separator)| top_rows(text, separator));
        let widest = |rows: &[TopRow<'_>]| rows.iter().map(TopRow::filled).max().unwrap_or(0);
        let rows = candidates
            .rev()
            .max_by_key(|rows| widest(rows))
            .unwrap_or_default();
        let width = widest(&rows);
        let from_header = rows.into_iter().skip_while(|row| 2 * row.filled() <= width);
        Self {
            sheets,
            rows: from_header
                .take(8)
                .map(|row| (row.line, row.cells.into_iter().take(200).collect()))
                .collect(),
        }
    }
}
