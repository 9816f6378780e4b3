//! A column as a dictionary, so that each distinct cell is stored and interpreted once.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

#[derive(Debug, Clone, Default)]
pub(crate) struct Column {
    /// For each row, the number of its value.
    pub codes: Vec<u32>,
    text: String,
    ends: Vec<u32>,
}

impl Column {
    pub fn from_cells<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> Self {
        let mut builder = ColumnBuilder::default();
        cells.into_iter().for_each(|cell| builder.push(cell.as_ref().as_bytes()));
        builder.finish()
    }

    pub fn value_count(&self) -> usize {
        self.ends.len()
    }

    pub fn value(&self, code: u32) -> &str {
        &self.text[span(&self.ends, code)]
    }

    /// In order of first appearance.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len() as u32).map(|code| self.value(code))
    }

    pub fn cell(&self, row: usize) -> &str {
        self.value(self.codes[row])
    }

    /// Keeps some rows, and forgets the values that only the others had.
    pub fn select(&mut self, rows: impl Iterator<Item = usize>) {
        let mut new_codes = vec![u32::MAX; self.value_count()];
        let mut kept = Self::default();
        for code in rows.map(|row| self.codes[row]) {
            if new_codes[code as usize] == u32::MAX {
                new_codes[code as usize] = kept.ends.len() as u32;
                kept.text.push_str(self.value(code));
                kept.ends.push(kept.text.len() as u32);
            }
            kept.codes.push(new_codes[code as usize]);
        }
        *self = kept;
    }
}

#[inline]
fn span(ends: &[u32], code: u32) -> std::ops::Range<usize> {
    code.checked_sub(1).map_or(0, |previous| ends[previous as usize] as usize)..ends[code as usize] as usize
}

/// A cell's first bytes and its length: all of a short cell, so that most comparisons never leave the table.
type Key = [u64; 2];
const KEY_BYTES: usize = 15;

#[derive(Debug, Default)]
pub(super) struct ColumnBuilder {
    codes: Vec<u32>,
    text: Vec<u8>,
    ends: Vec<u32>,
    known: HashTable<(Key, u32)>,
    previous: Option<(Key, u32)>,
}

impl ColumnBuilder {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) {
        let Self { codes, text, ends, known, previous } = self;
        let key = key(cell);
        let is_cell =
            |&(own, code): &(Key, u32)| own == key && (cell.len() <= KEY_BYTES || text[span(ends, code)] == *cell);
        let entry = previous.filter(is_cell).or_else(|| known.find(hash(key, cell), is_cell).copied());
        let entry = entry.unwrap_or_else(|| {
            let entry = (key, ends.len() as u32);
            text.extend_from_slice(cell);
            ends.push(text.len() as u32);
            known.insert_unique(hash(key, cell), entry, |&(key, code)| hash(key, &text[span(ends, code)]));
            entry
        });
        *previous = Some(entry);
        codes.push(entry.1);
    }

    pub fn finish(self) -> Column {
        // Cells are cut from UTF-8 at ASCII bytes, so they are UTF-8 themselves.
        Column { codes: self.codes, text: String::from_utf8(self.text).unwrap_or_default(), ends: self.ends }
    }
}

#[inline]
fn key(cell: &[u8]) -> Key {
    let length = (cell.len().min(255) as u64) << 56;
    match (cell.first_chunk::<8>(), cell.last_chunk::<8>()) {
        (Some(first), Some(last)) => [u64::from_le_bytes(*first), u64::from_le_bytes(*last) >> 8 | length],
        _ => [cell.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), length],
    }
}

#[inline]
fn hash(key: Key, cell: &[u8]) -> u64 {
    let hasher = FixedState::default();
    if cell.len() <= KEY_BYTES { hasher.hash_one((key[0], key[1])) } else { hasher.hash_one(cell) }
}
