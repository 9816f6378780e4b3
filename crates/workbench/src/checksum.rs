//! What a file is known by. Its name says nothing, since everybody has a `ratings.csv`.

use std::fmt;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

const HEXADECIMAL: u32 = 16;
const DIGITS: usize = 16;

/// The 64-bit XXH3 hash of a file's bytes, which is written as 16 hexadecimal digits.
///
/// It tells files apart, but is no defence against forgery. SHA-256 would take the page almost as
/// long as reading the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Checksum(u64);

impl Checksum {
    /// That of a file with these contents.
    pub fn of(bytes: &[u8]) -> Self {
        Self(xxh3_64(bytes))
    }

    /// The inverse of its `Display` form.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if text.len() != DIGITS {
            return None;
        }
        u64::from_str_radix(text, HEXADECIMAL).ok().map(Self)
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:0DIGITS$x}", self.0)
    }
}
