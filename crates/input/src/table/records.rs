//! Splits text into records without copying it.
//!
//! The csv crate reads an unclosed quote as one cell that swallows the rest of the file. This splitter refuses it
//! and names the row, and it counts lines whatever their ending.

use crate::ReadError;
use crate::error::Result;

pub(super) const MAX_COLUMNS: usize = 20_000;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell<'a> {
    trimmed: &'a [u8],
    has_doubled_quotes: bool,
}

impl<'a> Cell<'a> {
    #[inline]
    fn new(raw: &'a [u8], has_doubled_quotes: bool) -> Self {
        let is_plain = |byte: &u8| (b'!'..=b'~').contains(byte);
        if raw.first().is_none_or(is_plain) && raw.last().is_none_or(is_plain) {
            return Self {
                trimmed: raw,
                has_doubled_quotes,
            };
        }
        let invisible = |letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
        };
        Self {
            trimmed: std::str::from_utf8(raw)
                .map_or(raw, |text| text.trim_matches(invisible).as_bytes()),
            has_doubled_quotes,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.trimmed.is_empty()
    }

    /// The text, unless quotes in it must be undoubled first.
    #[inline(always)]
    pub fn plain(&self) -> Option<&'a [u8]> {
        (!self.has_doubled_quotes).then_some(self.trimmed)
    }

    pub fn text(&self) -> String {
        let text = String::from_utf8_lossy(self.trimmed);
        if self.has_doubled_quotes {
            text.replace("\"\"", "\"")
        } else {
            text.into_owned()
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Records<'a> {
    rest: &'a [u8],
    separator: u8,
    line: u32,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a [u8], separator: u8) -> Self {
        Self {
            rest: text,
            separator,
            line: 1,
        }
    }

    /// In bytes.
    #[inline(always)]
    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    /// This, and readers that start after a line feed at about equal distances. Those count lines from 1.
    pub fn split(&self, pieces: usize) -> Vec<Self> {
        let start = |piece: usize| {
            let rest = &self.rest[self.rest.len() / pieces * piece..];
            Some(Self::new(
                &rest[memchr::memchr(b'\n', rest)? + 1..],
                self.separator,
            ))
        };
        [self.clone()]
            .into_iter()
            .chain((1..pieces).filter_map(start))
            .collect()
    }

    /// The lines before the last `left` bytes.
    pub fn count_lines(&self, left: usize) -> usize {
        let text = &self.rest[..self.rest.len() - left];
        let ending = if memchr::memchr2(b'\n', b'\r', text).is_some_and(|at| text[at] == b'\r') {
            b'\r'
        } else {
            b'\n'
        };
        memchr::memchr_iter(ending, text).count()
            + usize::from(!matches!(text.last(), None | Some(b'\n' | b'\r')))
    }

    /// Goes on from the end of a piece that began here, and returns the number of lines before that piece.
    pub fn skip_to(&mut self, end: Self) -> u32 {
        let before = self.line - 1;
        (self.rest, self.line) = (end.rest, before + end.line);
        before
    }

    /// Fills `cells` with the next record and returns the line on which it starts.
    #[inline]
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<Option<u32>> {
        cells.clear();
        if self.rest.is_empty() {
            return Ok(None);
        }
        let (line, separator, mut rest) = (self.line, self.separator, self.rest);
        loop {
            let (plain, after) = rest.split_at(cell_length(rest, separator));
            // A cell with such ends has no quotes around it, and nothing to trim.
            let is_bare = |byte: u8| (b'#'..=b'~').contains(&byte);
            if matches!(plain, &[first, ..] if is_bare(first) && first != b'=')
                && matches!(plain, &[.., last] if is_bare(last))
            {
                cells.push(Cell {
                    trimmed: plain,
                    has_doubled_quotes: false,
                });
                rest = after;
            } else {
                self.rest = rest;
                cells.push(self.unusual_cell()?);
                rest = self.rest;
            }
            match rest {
                [byte, after @ ..] if *byte == separator => rest = after,
                [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => {
                    (self.rest, self.line) = (rest, self.line + 1);
                    return Ok(Some(line));
                }
                [] => {
                    self.rest = rest;
                    return Ok(Some(line));
                }
            }
            if cells.len() >= MAX_COLUMNS {
                return Err(ReadError::at_row(
                    line,
                    "it has more cells than the limit of 20,000".to_owned(),
                ));
            }
        }
    }

    #[inline(never)]
    fn unusual_cell(&mut self) -> Result<Cell<'a>> {
        if let Some(cell) = self.quoted_cell()? {
            return Ok(cell);
        }
        let (cell, rest) = self.rest.split_at(cell_length(self.rest, self.separator));
        self.rest = rest;
        Ok(Cell::new(cell, false))
    }

    /// `None` if the cell is not wholly in quotes. Spreadsheets keep leading zeros by writing `="007"`.
    fn quoted_cell(&mut self) -> Result<Option<Cell<'a>>> {
        let ([b'"', inner @ ..] | [b'=', b'"', inner @ ..]) = skip_spaces(self.rest) else {
            return Ok(None);
        };
        let unclosed =
            || ReadError::at_row(self.line, "a quote opens here and is not closed".to_owned());
        let (mut length, mut has_doubled_quotes) = (0, false);
        loop {
            length += memchr::memchr(b'"', &inner[length..]).ok_or_else(unclosed)?;
            if inner.get(length + 1) != Some(&b'"') {
                break;
            }
            (length, has_doubled_quotes) = (length + 2, true);
        }
        let (content, rest) = (&inner[..length], skip_spaces(&inner[length + 1..]));
        let is_break = |at: &usize| content[*at] == b'\n' || content.get(at + 1) != Some(&b'\n');
        let breaks = memchr::memchr2_iter(b'\n', b'\r', content)
            .filter(is_break)
            .count();
        if rest
            .first()
            .is_some_and(|byte| ![self.separator, b'\n', b'\r'].contains(byte))
        {
            return if breaks == 0 {
                Ok(None)
            } else {
                Err(unclosed())
            };
        }
        (self.rest, self.line) = (rest, self.line + breaks as u32);
        Ok(Some(Cell::new(content, has_doubled_quotes)))
    }
}

fn skip_spaces(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
}

/// Up to the next separator or line break, eight bytes at a time. Cells are too short for memchr to pay.
#[inline(always)]
fn cell_length(text: &[u8], separator: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let mut length = 0;
    while let Some(chunk) = text[length..].first_chunk::<8>() {
        let word = u64::from_le_bytes(*chunk);
        let find = |byte: u8| {
            let difference = word ^ (ONES * u64::from(byte));
            difference.wrapping_sub(ONES) & !difference & (ONES << 7)
        };
        let hits = find(separator) | find(b'\n') | find(b'\r');
        if hits != 0 {
            return length + hits.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length
        + text[length..]
            .iter()
            .take_while(|byte| ![separator, b'\n', b'\r'].contains(byte))
            .count()
}
