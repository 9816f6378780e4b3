#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use notch_workbench::Package;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(Package::from_link(&String::from_utf8_lossy(bytes)));
    let opened = Package::from_link(&format!(
        "#/link/1/{}",
        URL_SAFE_NO_PAD.encode(notch_fuzz::sealed(bytes))
    ));
    if let Ok(package) = opened {
        drop((
            package.workspace.request(),
            package.workspace.command_line(),
        ));
    }
});
