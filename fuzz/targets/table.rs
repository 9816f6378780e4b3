//! The input is a whole file: text or a workbook.

#![no_main]

use notch_input::Kind;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    notch_fuzz::read(bytes, None);

    // The length picks a kind, so that the fuzzer reaches the reader of each.
    let kind = Kind::ALL[bytes.len() % Kind::ALL.len()];
    notch_fuzz::read(bytes, Some(kind));
});
