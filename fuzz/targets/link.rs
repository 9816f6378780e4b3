//! The input is a whole address, and then the contents of a link with a valid envelope.

#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use notch_workbench::Package;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(Package::from_link(&String::from_utf8_lossy(bytes)));

    let envelope = URL_SAFE_NO_PAD.encode(notch_fuzz::sealed(bytes));
    if let Ok(package) = Package::from_link(&format!("#/link/2/{envelope}")) {
        drop(package.workspace.request());
        drop(package.workspace.command_line());
    }
});
