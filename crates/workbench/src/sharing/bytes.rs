//! The two building blocks of links and project files: numbers and chunks.
//!
//! A *number* is in LEB128: seven bits to a byte, lowest first, and the top bit is set in every
//! byte but the last. A *chunk* is a number of bytes followed by those bytes.

const BITS_PER_BYTE: usize = 7;
/// The bits of a byte that belong to the number.
const VALUE_BITS: u8 = 0x7F;
/// The bit that says that another byte follows.
const CONTINUES: u8 = 0x80;
/// So many bytes hold 63 bits. A longer number might overflow, and counts as damage.
const LONGEST_NUMBER: usize = 9;

/// Holds the bytes that have been written.
#[derive(Debug, Default)]
pub struct Writer(Vec<u8>);

impl Writer {
    /// Appends one byte as it is.
    pub fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }

    /// Appends a number.
    pub fn number(&mut self, mut number: u64) {
        while number > u64::from(VALUE_BITS) {
            self.byte(number as u8 | CONTINUES);
            number >>= BITS_PER_BYTE;
        }
        self.byte(number as u8);
    }

    /// Appends bytes with their length in front.
    pub fn chunk(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.0.extend_from_slice(bytes);
    }

    /// All that has been written.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

/// Holds what is left to read. Every method that reads gives `None` if that is too little.
#[derive(Debug, Clone, Copy)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// Whether all has been read.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Reads so many bytes as they are.
    pub fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    /// Reads a number.
    pub fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for position in 0..LONGEST_NUMBER {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & VALUE_BITS) << (BITS_PER_BYTE * position);
            if byte & CONTINUES == 0 {
                return Some(number);
            }
        }
        None
    }

    /// Reads a chunk, and gives its bytes.
    pub fn chunk(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?.try_into().ok()?;
        self.take(length)
    }

    /// Reads a chunk that must be UTF-8.
    pub fn text(&mut self) -> Option<&'a str> {
        std::str::from_utf8(self.chunk()?).ok()
    }
}
