//! The page. It holds the user's choices and shows reports; all statistics run in the worker.

mod address;
mod analysis;
mod app;
mod browser;
mod client;
mod clipboard;
mod console;
mod controls;
mod csv_file;
mod forms;
mod intake;
mod kept;
mod latest;
mod output;
mod protocol;
mod sharing;
mod shell;
mod views;

fn main() {
    console::log_panics();
    client::start();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(shell::shell);
}
