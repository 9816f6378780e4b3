//! The browser's console, for faults of the program itself. Any error there fails a browser test.

pub fn error(message: &str) {
    web_sys::console::error_1(&message.into());
}

/// Without this, a panic in WebAssembly shows no message.
pub fn log_panics() {
    std::panic::set_hook(Box::new(|panic| error(&panic.to_string())));
}
