//! A table packed by column, in forms that compress well. It unpacks to CSV.
//!
//! Each cell becomes a code, whose meaning depends on its column's [`Form`]. A table is the number
//! of its rows, and then for each column:
//!
//! ```text
//! name     chunk
//! form     number
//! texts    chunk of chunks   the distinct cells in the order of first use; in a dictionary only
//! planes   number            the bytes of a code, from 1 to 4
//! codes    bytes             the lowest byte of every row's code, then the next byte, and so on
//! ```
//!
//! Low bytes are noise and high bytes are alike, which is why each gets a plane to itself.

use std::collections::HashMap;
use std::ops::Range;

use notch::history::Moment;
use notch::options::FlagValue;

use super::LINK_LIMIT;
use super::bytes::{Reader, Writer};
use super::envelope::too_large;
use crate::Result;

/// In a dictionary, the code of the next new text. A column without repeats has no other.
const NEW_TEXT: u32 = 0;
/// In a stepped form, the code of a blank.
const BLANK: u32 = 0;
/// Between these, every step has a code that fits in 32 bits.
const STEPPED_NUMBERS: Range<i32> = 0..1 << 30;
const MOST_PLANES: u64 = 4;

/// Those of the widest file, and the obligors' numbers. A table with more is damaged, so that a
/// small link cannot claim much memory.
const MOST_COLUMNS: usize = 20_001;
/// A larger table is refused, so that a small link cannot claim much time.
const MOST_CELLS: u64 = 5_000_000;

/// What a column's codes mean.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// [`NEW_TEXT`], or `n` to repeat the `n`-th text.
    Dictionary,
    /// [`BLANK`], or 1 plus the [`zigzag`] of the step from the value before. The first step is
    /// from 0.
    Stepped(Quantity),
}

/// What a stepped column holds.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    WholeNumbers,
    /// Dates, as days since 1970.
    Days,
}

impl Form {
    /// The number that stands for this form in a packed table.
    fn number(self) -> u64 {
        match self {
            Self::Dictionary => 0,
            Self::Stepped(Quantity::WholeNumbers) => 1,
            Self::Stepped(Quantity::Days) => 2,
        }
    }

    fn from_number(number: u64) -> Option<Self> {
        match number {
            0 => Some(Self::Dictionary),
            1 => Some(Self::Stepped(Quantity::WholeNumbers)),
            2 => Some(Self::Stepped(Quantity::Days)),
            _ => None,
        }
    }
}

impl Quantity {
    /// A cell's value, if [`Self::show`] gives the very same cell back. It does not for `007`.
    fn read(self, cell: &str) -> Option<i32> {
        let value = match self {
            Self::WholeNumbers => cell
                .parse()
                .ok()
                .filter(|number| STEPPED_NUMBERS.contains(number))?,
            Self::Days => match Moment::parse(cell) {
                Ok(Moment::Day(day)) => day,
                _ => return None,
            },
        };
        (self.show(value) == cell).then_some(value)
    }

    fn show(self, value: i32) -> String {
        match self {
            Self::WholeNumbers => value.to_string(),
            Self::Days => Moment::Day(value).to_string(),
        }
    }
}

/// Numbers the steps 0, -1, 1, -2, 2, ... from 0 on, so that a short step has a small code.
fn zigzag(step: i32) -> u32 {
    ((step << 1) ^ (step >> 31)) as u32
}

/// The inverse of [`zigzag`].
fn unzigzag(code: u32) -> i32 {
    (code >> 1) as i32 ^ -((code & 1) as i32)
}

/// Packs columns of equal length, each given by its name and its cells.
pub fn pack(columns: &[(String, Vec<String>)]) -> Vec<u8> {
    let rows = columns.first().map_or(0, |(_, cells)| cells.len());
    let mut writer = Writer::default();
    writer.number(rows as u64);
    for (name, cells) in columns {
        let column = PackedColumn::new(cells);
        writer.chunk(name.as_bytes());
        writer.number(column.form.number());
        if column.form == Form::Dictionary {
            writer.chunk(&column.texts);
        }
        write_planes(&mut writer, &column.codes);
    }
    writer.into_bytes()
}

struct PackedColumn {
    form: Form,
    /// A chunk for each distinct cell of a dictionary. Empty in a stepped form.
    texts: Vec<u8>,
    /// One for each row.
    codes: Vec<u32>,
}

impl PackedColumn {
    /// In the first form that can hold all the cells.
    fn new(cells: &[String]) -> Self {
        Self::stepped(Quantity::WholeNumbers, cells)
            .or_else(|| Self::stepped(Quantity::Days, cells))
            .unwrap_or_else(|| Self::dictionary(cells))
    }

    /// `None` unless every cell is blank or such a quantity.
    fn stepped(quantity: Quantity, cells: &[String]) -> Option<Self> {
        let mut codes = Vec::new();
        let mut previous = 0;
        for cell in cells {
            if cell.is_empty() {
                codes.push(BLANK);
                continue;
            }
            let value = quantity.read(cell)?;
            codes.push(zigzag(value - previous) + 1);
            previous = value;
        }
        Some(Self {
            form: Form::Stepped(quantity),
            texts: Vec::new(),
            codes,
        })
    }

    fn dictionary(cells: &[String]) -> Self {
        let mut known: HashMap<&str, u32> = HashMap::new();
        let mut texts = Writer::default();
        let mut codes = Vec::new();
        for cell in cells {
            if let Some(&code) = known.get(cell.as_str()) {
                codes.push(code);
            } else {
                known.insert(cell, known.len() as u32 + 1);
                texts.chunk(cell.as_bytes());
                codes.push(NEW_TEXT);
            }
        }
        Self {
            form: Form::Dictionary,
            texts: texts.into_bytes(),
            codes,
        }
    }
}

/// Writes as many planes as the largest code needs, and at least one.
fn write_planes(writer: &mut Writer, codes: &[u32]) {
    let largest = codes.iter().copied().max().unwrap_or(0);
    let highest_bit = largest.max(1).ilog2();
    let planes = highest_bit / u8::BITS + 1;
    writer.number(planes.into());
    for plane in 0..planes {
        for code in codes {
            writer.byte((code >> (u8::BITS * plane)) as u8);
        }
    }
}

/// The table as CSV, or `None` if it is damaged.
///
/// A few codes can stand for much text. So the bytes of the cells are taken from `room`, which all
/// tables of a link share.
///
/// # Errors
/// If the table has too many cells, or the room runs out.
pub fn unpack(packed: &[u8], room: &mut usize) -> Result<Option<Vec<u8>>> {
    let Some(TableReader { rows, mut columns }) = TableReader::new(packed) else {
        return Ok(None);
    };
    if rows as u64 * columns.len() as u64 > MOST_CELLS {
        return Err(too_large("link", LINK_LIMIT));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(columns.iter().map(|column| column.name));
    for row in 0..rows {
        for column in &mut columns {
            let Some(cell) = column.cell(row) else {
                return Ok(None);
            };
            let size_with_delimiter = cell.len() + 1;
            if size_with_delimiter > *room {
                return Err(too_large("link", LINK_LIMIT));
            }
            *room -= size_with_delimiter;
            let _ = writer.write_field(cell);
        }
        // An empty record ends the row.
        let _ = writer.write_record(None::<&str>);
    }
    Ok(writer.into_inner().ok())
}

/// A packed table, split into its columns. It has at least one row and one column.
struct TableReader<'a> {
    rows: usize,
    columns: Vec<ColumnReader<'a>>,
}

impl<'a> TableReader<'a> {
    /// `None` if the table is damaged.
    fn new(packed: &'a [u8]) -> Option<Self> {
        let mut reader = Reader(packed);
        let rows = usize::try_from(reader.number()?).ok()?;
        // Each row takes at least a byte.
        if rows == 0 || rows > packed.len() || reader.is_empty() {
            return None;
        }
        let mut columns = Vec::new();
        while !reader.is_empty() {
            if columns.len() == MOST_COLUMNS {
                return None;
            }
            columns.push(ColumnReader::new(&mut reader, rows)?);
        }
        Some(Self { rows, columns })
    }
}

/// Gives a column's cells one by one. Every method gives `None` if the column is damaged.
struct ColumnReader<'a> {
    name: &'a str,
    form: Form,
    /// From the lowest byte of the codes to the highest. Each has a byte for every row.
    planes: Vec<&'a [u8]>,
    /// In a dictionary: the texts that are yet to come, and those that can be repeated.
    new_texts: Reader<'a>,
    known_texts: Vec<&'a str>,
    /// In a stepped form: the value of the last cell that was not blank.
    previous: i32,
}

impl<'a> ColumnReader<'a> {
    /// Takes the next column from `reader`.
    fn new(reader: &mut Reader<'a>, rows: usize) -> Option<Self> {
        let name = reader.text()?;
        let form = Form::from_number(reader.number()?)?;
        let texts = match form {
            Form::Dictionary => reader.chunk()?,
            Form::Stepped(_) => &[],
        };
        let plane_count = reader.number()?;
        if !(1..=MOST_PLANES).contains(&plane_count) {
            return None;
        }
        let mut planes = Vec::new();
        for _ in 0..plane_count {
            planes.push(reader.take(rows)?);
        }
        Some(Self {
            name,
            form,
            planes,
            new_texts: Reader(texts),
            known_texts: Vec::new(),
            previous: 0,
        })
    }

    /// The rows must be asked for in order, since a cell builds on those before it.
    fn cell(&mut self, row: usize) -> Option<String> {
        let code = self.code(row);
        match self.form {
            Form::Dictionary => self.text(code).map(str::to_owned),
            Form::Stepped(_) if code == BLANK => Some(String::new()),
            Form::Stepped(quantity) => {
                let value = self.previous.checked_add(unzigzag(code - 1))?;
                self.previous = value;
                Some(quantity.show(value))
            }
        }
    }

    fn code(&self, row: usize) -> u32 {
        let mut code = 0;
        for plane in self.planes.iter().rev() {
            code = (code << u8::BITS) | u32::from(plane[row]);
        }
        code
    }

    fn text(&mut self, code: u32) -> Option<&'a str> {
        if code != NEW_TEXT {
            return self.known_texts.get(code as usize - 1).copied();
        }
        let text = self.new_texts.text()?;
        self.known_texts.push(text);
        Some(text)
    }
}

#[cfg(test)]
mod tests {
    use super::{LINK_LIMIT, MOST_COLUMNS, pack, unpack};

    fn unpacks(count: usize) -> bool {
        let columns = vec![("x".to_owned(), vec!["1".to_owned()]); count];
        let mut room = LINK_LIMIT;
        unpack(&pack(&columns), &mut room).unwrap().is_some()
    }

    #[test]
    fn no_column_is_dropped_from_a_table_that_is_too_wide() {
        assert!(unpacks(MOST_COLUMNS));
        assert!(!unpacks(MOST_COLUMNS + 1));
    }
}
