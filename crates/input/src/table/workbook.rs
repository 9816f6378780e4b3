//! Writes the sheets of an xlsx workbook as CSV, one line a row, so that one table reader serves both.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use crate::ReadError;
use crate::error::Result;

#[derive(Debug)]
pub(super) struct Sheet {
    pub name: String,
    pub csv: String,
}

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let damaged =
        |error: XlsxError| ReadError::new(format!("this is not a readable .xlsx workbook ({error}); save it as CSV"));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            other => other.map_err(damaged)?,
        };
        let (mut csv, mut cursor) = (String::new(), (0, 0));
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            if matches!(cell.get_value(), DataRef::Empty) {
                continue;
            }
            let (row, column) = cell.get_position();
            if (row, column) < cursor || row >= 1 << 20 || column >= 1 << 14 || csv.len() > super::Source::MAX_BYTES / 2
            {
                return Err(ReadError::new(format!("the sheet {name} is damaged or too large; save it as CSV")));
            }
            csv.extend(std::iter::repeat_n('\n', (row - cursor.0) as usize));
            csv.extend(std::iter::repeat_n(',', (column - if row == cursor.0 { cursor.1 } else { 0 }) as usize));
            write_cell(&mut csv, cell.get_value());
            csv.push(',');
            cursor = (row, column + 1);
        }
        sheets.push(Sheet { name, csv });
    }
    Ok(sheets)
}

fn write_cell(csv: &mut String, value: &DataRef<'_>) {
    let text = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(number) => write!(csv, "{number}"),
        DataRef::Float(number) => write!(csv, "{number}"),
        DataRef::Bool(truth) => write!(csv, "{truth}"),
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => csv.write_str(&text(own)),
        DataRef::SharedString(shared) => csv.write_str(&text(shared)),
        DataRef::DateTime(moment) if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            write!(csv, "{year:04}-{month:02}-{day:02}")
        }
        DataRef::DateTime(moment) => write!(csv, "{}", moment.as_f64()),
        DataRef::Error(error) => write!(csv, "{error}"),
        DataRef::Empty => Ok(()),
    };
}
