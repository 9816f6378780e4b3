//! Files come in by drop, paste or picker. Each is a [`Candidate`] first, and replaces the loaded
//! data only once it has been read without fault.

mod candidate;
mod files;
mod remarks;

pub use candidate::{Candidate, amend, load_sample};
pub use files::{take_files, take_text};
use leptos::ev;
use leptos::prelude::*;
use notch_workbench::Dataset;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DragEvent, Element};

use crate::app::App;
use crate::client;

/// Takes what is dropped or pasted anywhere. Returns whether a file is being dragged over the page.
pub fn listen(app: App) -> Signal<bool> {
    let is_dragging = RwSignal::new(false);
    let _ = window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_dragging.set(true);
        }
    });
    let _ = window_event_listener(ev::dragleave, move |event| {
        let has_left_the_page = event.related_target().is_none();
        if has_left_the_page {
            is_dragging.set(false);
        }
    });
    let _ = window_event_listener(ev::drop, move |event| {
        is_dragging.set(false);
        if has_files(&event) {
            event.prevent_default();
            take_files(app, event.data_transfer().and_then(|data| data.files()));
        }
    });
    let _ = window_event_listener(ev::paste, move |event| paste(app, &event));
    Effect::new(move || release_unused_files(app));
    is_dragging.into()
}

fn has_files(event: &DragEvent) -> bool {
    event
        .data_transfer()
        .is_some_and(|data| data.types().includes(&"Files".into(), 0))
}

fn paste(app: App, event: &ClipboardEvent) {
    if goes_into_text_box(event) {
        return;
    }
    let Some(clipboard) = event.clipboard_data() else {
        return;
    };
    let text = clipboard.get_data("text/plain").unwrap_or_default();
    let has_rows = text.trim().contains(['\n', '\r']);
    // A spreadsheet offers a picture of the copied cells as well, so text comes first.
    if has_rows {
        take_text(app, Dataset::PASTED_CELLS, &text, None);
    } else {
        take_files(app, clipboard.files());
    }
}

fn goes_into_text_box(event: &ClipboardEvent) -> bool {
    let Some(Ok(element)) = event.target().map(JsCast::dyn_into::<Element>) else {
        return false;
    };
    element.matches("textarea, input[type=text]") == Ok(true)
}

fn release_unused_files(app: App) {
    let workspace = app.workspace.read();
    let candidate = app.candidate.read();
    // A chore may hold a file that is in neither of them yet.
    if app.chores.get() > 0 {
        return;
    }
    client::keep_only_files(|id| {
        let is_waiting = candidate.as_ref().is_some_and(|waiting| waiting.id == id);
        let is_loaded = workspace.data.values().any(|data| data.id() == Some(id));
        is_waiting || is_loaded
    });
}
