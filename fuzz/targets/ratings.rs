//! Each line of the input is a rating in a history that is otherwise sound.

#![no_main]

use notch_fuzz::{ROWS_PER_OBLIGOR, read_cells};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_cells(bytes, row));

/// The row's number serves as its time in years.
fn row(number: usize, rating: &str) -> String {
    let id = number / ROWS_PER_OBLIGOR;
    format!("{id},{number},{rating}")
}
