//! The input is a whole project file, and then the contents of one with a valid envelope.

#![no_main]

use notch_workbench::Package;

/// What a project file of version 2 has before its envelope.
const HEADER: &[u8] = b"NOTCH\0\x02";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(Package::from_project(bytes));

    let project_file = [HEADER, &notch_fuzz::sealed(bytes)].concat();
    if let Ok(package) = Package::from_project(&project_file) {
        for (kind, file) in &package.files {
            notch_fuzz::read(file, Some(*kind));
        }
    }
});
