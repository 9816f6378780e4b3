//! From bytes to UTF-8 text.

use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::workbook::{Sheet, sheets};
use crate::ReadError;
use crate::error::Result;

/// The contents of a file, decoded at first use.
#[derive(Debug)]
pub struct Source {
    bytes: Vec<u8>,
    decoded: OnceLock<Result<Decoded>>,
}

#[derive(Debug)]
enum Decoded {
    /// The bytes themselves, after a byte order mark of this length.
    Utf8(usize),
    Converted(&'static Encoding, String),
    Workbook(Vec<Sheet>),
}

/// A text file, or one sheet of a workbook written as CSV.
#[derive(Debug, Clone, Copy)]
pub(super) struct Text<'a> {
    pub utf8: &'a [u8],
    pub encoding: &'static str,
    pub sheet: Option<&'a str>,
}

impl Source {
    /// The largest file, in bytes.
    pub const MAX_BYTES: usize = 1_000_000_000;

    pub fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, decoded: OnceLock::new() }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Refuses a size above the limit, so that a caller need not load such a file first.
    pub fn check_size(bytes: u64) -> Result<()> {
        if bytes > Self::MAX_BYTES as u64 {
            return Err(ReadError::new(
                "the file is larger than the limit of 1 GB; leave out the columns that you do not need",
            ));
        }
        Ok(())
    }

    pub(super) fn texts(&self) -> Result<Vec<Text<'_>>> {
        Ok(match self.decoded.get_or_init(|| decode(&self.bytes)).as_ref().map_err(Clone::clone)? {
            Decoded::Utf8(mark) => vec![Text { utf8: &self.bytes[*mark..], encoding: "UTF-8", sheet: None }],
            Decoded::Converted(encoding, text) => {
                vec![Text { utf8: text.as_bytes(), encoding: encoding.name(), sheet: None }]
            }
            Decoded::Workbook(sheets) => sheets
                .iter()
                .map(|sheet| Text { utf8: sheet.csv.as_bytes(), encoding: "xlsx", sheet: Some(&sheet.name) })
                .collect(),
        })
    }
}

fn decode(bytes: &[u8]) -> Result<Decoded> {
    Source::check_size(bytes.len() as u64)?;
    if bytes.starts_with(b"PK\x03\x04") {
        return sheets(bytes).map(Decoded::Workbook);
    }
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(ReadError::new("this is an old .xls or a protected workbook; save it as CSV or as plain .xlsx"));
    }
    let (declared, mark) =
        Encoding::for_bom(bytes).map_or((unmarked_utf16(bytes), 0), |(found, mark)| (Some(found), mark));
    let body = &bytes[mark..];
    if declared.is_none_or(|encoding| encoding == UTF_8) && std::str::from_utf8(body).is_ok() {
        return check_is_text(body).map(|()| Decoded::Utf8(mark));
    }
    let encoding = declared.unwrap_or(WINDOWS_1252);
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    check_is_text(text.as_bytes())?;
    if damaged {
        let row = text.split('\u{FFFD}').next().map_or(0, |before| before.matches('\n').count()) + 1;
        return Err(ReadError::at_row(
            row as u32,
            format!("the file says that it is {}, but this row is not", encoding.name()),
        ));
    }
    Ok(Decoded::Converted(encoding, text.into_owned()))
}

/// A header in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.get(..12)?.as_chunks::<2>().0;
    let all = |letter: usize| pairs.iter().all(|pair| pair[letter] != 0 && pair[1 - letter] == 0);
    [UTF_16LE, UTF_16BE].into_iter().zip([all(0), all(1)]).find_map(|(encoding, fits)| fits.then_some(encoding))
}

fn check_is_text(text: &[u8]) -> Result<()> {
    let text = text.trim_ascii_start();
    let opening = &text[..text.len().min(4096)];
    let is_binary = opening.iter().any(|byte| matches!(byte, 0..=8 | 14..=25)) || opening.starts_with(b"%PDF");
    let is_markup = [&b"<?xml"[..], b"<xbrl", b"<html", b"<!doc"]
        .iter()
        .any(|tag| opening.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(tag)));
    match () {
        () if text.is_empty() => Err(ReadError::new("the file is empty")),
        () if is_binary => Err(ReadError::new("this is a binary file, not a table; save it as CSV or .xlsx")),
        () if is_markup => Err(ReadError::new("this is XBRL, XML or HTML, not a table; save it as CSV")),
        () => Ok(()),
    }
}
