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
        cells
            .into_iter()
            .for_each(|cell| builder.push(cell.as_ref().as_bytes()));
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
    code.checked_sub(1)
        .map_or(0, |previous| ends[previous as usize] as usize)..ends[code as usize] as usize
}

/// All of a cell of up to 15 bytes, with its length, so that most comparisons never leave the table.
type Key = [u64; 2];
const KEY_BYTES: usize = 15;

#[derive(Debug, Default)]
pub(super) struct ColumnBuilder {
    codes: Vec<u32>,
    text: Vec<u8>,
    ends: Vec<u32>,
    /// Empty while the values rise, as the ids of most files do. Until then a value is either the last one or new.
    known: HashTable<(Key, u32)>,
    last: Key,
}

impl ColumnBuilder {
    pub fn with_capacity(rows: usize) -> Self {
        Self {
            codes: Vec::with_capacity(rows),
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn push(&mut self, cell: &[u8]) {
        let code = self.code(cell);
        self.codes.push(code);
    }

    #[inline(always)]
    fn code(&mut self, cell: &[u8]) -> u32 {
        let (key, count) = (key(cell), self.ends.len() as u32);
        let is_cell = |own: Key, code: u32| {
            own == key && (cell.len() <= KEY_BYTES || self.text[span(&self.ends, code)] == *cell)
        };
        if !self.known.is_empty() {
            let known = self
                .known
                .find(hash(key, cell), |&(own, code)| is_cell(own, code))
                .map(|entry| entry.1);
            return known.unwrap_or_else(|| self.insert(key, cell));
        }
        if count > 0 && is_cell(self.last, count - 1) {
            return count - 1;
        }
        // Shorter comes first, as with numbers.
        let rises = count == 0
            || if cell.len() <= KEY_BYTES {
                key > self.last
            } else {
                self.follows_last(cell)
            };
        if rises {
            self.append(key, cell)
        } else {
            self.start_table(cell)
        }
    }

    fn follows_last(&self, cell: &[u8]) -> bool {
        let last = &self.text[span(&self.ends, self.ends.len() as u32 - 1)];
        (cell.len(), cell) > (last.len(), last)
    }

    #[inline]
    fn append(&mut self, key: Key, cell: &[u8]) -> u32 {
        self.text.extend_from_slice(cell);
        self.ends.push(self.text.len() as u32);
        self.last = key;
        self.ends.len() as u32 - 1
    }

    fn index(&mut self, code: u32) {
        let value = |code: u32| &self.text[span(&self.ends, code)];
        let own = key(value(code));
        self.known
            .insert_unique(hash(own, value(code)), (own, code), |&(key, code)| {
                hash(key, if is_whole(key) { &[] } else { value(code) })
            });
    }

    #[inline(never)]
    fn insert(&mut self, key: Key, cell: &[u8]) -> u32 {
        let code = self.append(key, cell);
        self.index(code);
        code
    }

    #[cold]
    fn start_table(&mut self, cell: &[u8]) -> u32 {
        (0..self.ends.len() as u32).for_each(|code| self.index(code));
        self.code(cell)
    }

    /// Adds the cells of the rows that follow.
    pub fn absorb(&mut self, later: Self) {
        let codes: Vec<u32> = (0..later.ends.len() as u32)
            .map(|code| self.code(&later.text[span(&later.ends, code)]))
            .collect();
        self.codes
            .extend(later.codes.iter().map(|&code| codes[code as usize]));
    }

    pub fn finish(self) -> Column {
        // Cells are cut from UTF-8 at ASCII bytes, so they are UTF-8 themselves.
        Column {
            codes: self.codes,
            text: String::from_utf8(self.text).unwrap_or_default(),
            ends: self.ends,
        }
    }
}

/// The keys of whole cells are ordered by length and then by bytes. Overlapping reads spare a loop.
#[inline(always)]
fn key(cell: &[u8]) -> Key {
    let length = (cell.len().min(255) as u64) << 56;
    if let (Some(first), Some(last)) = (cell.first_chunk(), cell.last_chunk()) {
        return [
            length | u64::from_be_bytes(*first) >> 8,
            u64::from_be_bytes(*last),
        ];
    }
    if let (Some(first), Some(last)) = (cell.first_chunk(), cell.last_chunk()) {
        return [
            length,
            u64::from(u32::from_be_bytes(*first)) << 32 | u64::from(u32::from_be_bytes(*last)),
        ];
    }
    let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else {
        return [0; 2];
    };
    [
        length,
        u64::from(first) << 16 | u64::from(cell[cell.len() / 2]) << 8 | u64::from(last),
    ]
}

#[inline(always)]
fn is_whole(key: Key) -> bool {
    key[0] >> 56 <= KEY_BYTES as u64
}

#[inline(always)]
fn hash(key: Key, cell: &[u8]) -> u64 {
    let hasher = FixedState::default();
    if is_whole(key) {
        hasher.hash_one((key[0], key[1]))
    } else {
        hasher.hash_one(cell)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn equal_cells_and_only_those_share_a_code(mut cells in prop::collection::vec("a{0,9}[ab]{0,2}a{0,9}", 0..60), sorted in 0..60_usize, cut in 0..60_usize) {
            let (sorted, cut) = (sorted.min(cells.len()), cut.min(cells.len()));
            cells[..sorted].sort_by_key(|cell| (cell.len(), cell.clone()));
            let [mut first, second] = [&cells[..cut], &cells[cut..]].map(|part| {
                let mut builder = ColumnBuilder::default();
                part.iter().for_each(|cell| builder.push(cell.as_bytes()));
                builder
            });
            first.absorb(second);
            let column = first.finish();
            prop_assert!((0..cells.len()).all(|row| column.cell(row) == cells[row]));
            prop_assert_eq!(column.value_count(), cells.iter().collect::<std::collections::HashSet<_>>().len());
        }
    }
}
