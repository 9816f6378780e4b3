#![no_main]

use notch_workbench::Package;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(Package::from_project(bytes));
    if let Ok(package) =
        Package::from_project(&[&b"NOTCH\0\x01"[..], &notch_fuzz::sealed(bytes)].concat())
    {
        package
            .files
            .iter()
            .for_each(|(kind, bytes)| notch_fuzz::read(bytes, Some(*kind)));
    }
});
