#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    notch_fuzz::read_cells(bytes, |number, rating| {
        format!("{},{number},{rating}", number / 3)
    });
});
