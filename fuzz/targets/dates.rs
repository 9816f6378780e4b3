#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    notch_fuzz::read_cells(bytes, |number, date| {
        format!("{},{date},{}", number / 3, ["A", "BBB"][number % 2])
    });
});
