//! Stripping the WebAssembly must leave the section from which wasm-bindgen learns its features.

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=--keep-section=target_features");
    }
}
