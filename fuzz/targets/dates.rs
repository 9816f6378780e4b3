//! Each line of the input is a date in a history that is otherwise sound.

#![no_main]

use notch_fuzz::{ROWS_PER_OBLIGOR, read_cells};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_cells(bytes, row));

fn row(number: usize, date: &str) -> String {
    let id = number / ROWS_PER_OBLIGOR;
    let rating = if number.is_multiple_of(2) { "A" } else { "BBB" };
    format!("{id},{date},{rating}")
}
