#![no_main]

use notch_input::Kind;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    notch_fuzz::read(bytes, None);
    notch_fuzz::read(bytes, Some(Kind::ALL[bytes.len() % Kind::ALL.len()]));
});
