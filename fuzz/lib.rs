//! What the fuzz targets share. A finding is a panic, a hang, or memory beyond the fuzzer's limit.

use notch_input::Kind;
use notch_workbench::{Session, Settings};
use sha2::{Digest, Sha256};

/// Reads a file as one kind, or as the kind that it seems to be.
pub fn read(bytes: &[u8], kind: Option<Kind>) {
    let mut session = Session::default();
    session.add_file("fuzzed", bytes.to_vec());
    drop(session.reading("fuzzed", kind, &[], &Settings::new()));
}

/// A history with a row for each line of the input.
pub fn read_cells(bytes: &[u8], row: impl Fn(usize, &str) -> String) {
    let quoted =
        |(number, cell): (usize, &str)| row(number, &format!("\"{}\"", cell.replace('"', "\"\"")));
    let rows: Vec<String> = String::from_utf8_lossy(bytes)
        .lines()
        .enumerate()
        .map(quoted)
        .collect();
    read(
        format!("id,date,rating\n{}", rows.join("\n")).as_bytes(),
        Some(Kind::History),
    );
}

/// A valid envelope, since no fuzzer gets past a checksum.
pub fn sealed(contents: &[u8]) -> Vec<u8> {
    let body = [
        &(contents.len() as u32).to_le_bytes()[..],
        &miniz_oxide::deflate::compress_to_vec(contents, 0),
    ]
    .concat();
    [&Sha256::digest(&body)[..6], &body].concat()
}
