//! What the fuzz targets share. A finding is a panic, a hang, or memory beyond the fuzzer's limit.
//!
//! A refusal is no finding, so the targets drop every result.

use miniz_oxide::deflate::compress_to_vec;
use notch_input::Kind;
use notch_workbench::{Session, Settings};
use sha2::{Digest, Sha256};

/// So many rows in a made-up history belong to one obligor, so that it has moves.
pub const ROWS_PER_OBLIGOR: usize = 3;

/// The bytes of the SHA-256 with which an envelope starts.
const CHECK_LENGTH: usize = 6;
/// The level at which deflate only stores, which is fastest.
const NO_COMPRESSION: u8 = 0;

/// Reads a file as one kind, or as the kind that it seems to be.
pub fn read(bytes: &[u8], kind: Option<Kind>) {
    let mut session = Session::default();
    session.add_file("fuzzed", bytes.to_vec());
    drop(session.reading("fuzzed", kind, &[], &Settings::new()));
}

/// Reads a history that has a row for each line of the input.
///
/// `row` gets the line's number and the line as a quoted cell. It gives the row's id, date and
/// rating, with commas between them.
pub fn read_cells(bytes: &[u8], row: impl Fn(usize, &str) -> String) {
    let mut rows = Vec::new();
    for (number, line) in String::from_utf8_lossy(bytes).lines().enumerate() {
        let cell = format!("\"{}\"", line.replace('"', "\"\""));
        rows.push(row(number, &cell));
    }
    let csv = format!("id,date,rating\n{}", rows.join("\n"));
    read(csv.as_bytes(), Some(Kind::History));
}

/// A valid envelope around any contents, since no fuzzer gets past a checksum.
pub fn sealed(contents: &[u8]) -> Vec<u8> {
    let size = (contents.len() as u32).to_le_bytes();
    let body = [size.as_slice(), &compress_to_vec(contents, NO_COMPRESSION)].concat();
    [&Sha256::digest(&body)[..CHECK_LENGTH], &body].concat()
}
