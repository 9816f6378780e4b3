//! From bytes to UTF-8 text.

use std::sync::OnceLock;

use super::encoding::Encoding;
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
    Converted(Encoding, String),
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
        Self {
            bytes,
            decoded: OnceLock::new(),
        }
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
        Ok(
            match self
                .decoded
                .get_or_init(|| decode(&self.bytes))
                .as_ref()
                .map_err(Clone::clone)?
            {
                Decoded::Utf8(mark) => vec![Text {
                    utf8: &self.bytes[*mark..],
                    encoding: "UTF-8",
                    sheet: None,
                }],
                Decoded::Converted(encoding, text) => {
                    vec![Text {
                        utf8: text.as_bytes(),
                        encoding: encoding.name(),
                        sheet: None,
                    }]
                }
                Decoded::Workbook(sheets) => sheets
                    .iter()
                    .map(|sheet| Text {
                        utf8: sheet.csv.as_bytes(),
                        encoding: "xlsx",
                        sheet: Some(&sheet.name),
                    })
                    .collect(),
            },
        )
    }
}

fn decode(bytes: &[u8]) -> Result<Decoded> {
    Source::check_size(bytes.len() as u64)?;
    if bytes.starts_with(b"PK\x03\x04") {
        return sheets(bytes).map(Decoded::Workbook);
    }
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(ReadError::new(
            "this is an old .xls or a protected workbook; save it as CSV or as plain .xlsx",
        ));
    }
    let (encoding, mark) = Encoding::of(bytes);
    let body = &bytes[mark..];
    if matches!(encoding, Encoding::Utf8 | Encoding::Windows1252)
        && std::str::from_utf8(body).is_ok()
    {
        return check_is_text(body).map(|()| Decoded::Utf8(mark));
    }
    let (text, is_whole) = encoding.decode(body);
    if !is_whole {
        check_is_text(&[text.as_bytes(), b"?"].concat())?;
        return Err(ReadError::at_row(
            text.matches('\n').count() as u32 + 1,
            format!(
                "the file says that it is {}, but this row is not",
                encoding.name()
            ),
        ));
    }
    check_is_text(text.as_bytes()).map(|()| Decoded::Converted(encoding, text))
}

fn check_is_text(text: &[u8]) -> Result<()> {
    let text = text.trim_ascii_start();
    let opening = &text[..text.len().min(4096)];
    let is_binary =
        opening.iter().any(|byte| matches!(byte, 0..=8 | 14..=25)) || opening.starts_with(b"%PDF");
    let is_markup = [&b"<?xml"[..], b"<xbrl", b"<html", b"<!doc"]
        .iter()
        .any(|tag| {
            opening
                .get(..5)
                .is_some_and(|start| start.eq_ignore_ascii_case(tag))
        });
    match () {
        () if text.is_empty() => Err(ReadError::new("the file is empty")),
        () if is_binary => Err(ReadError::new(
            "this is a binary file, not a table; save it as CSV or .xlsx",
        )),
        () if is_markup => Err(ReadError::new(
            "this is XBRL, XML or HTML, not a table; save it as CSV",
        )),
        () => Ok(()),
    }
}
