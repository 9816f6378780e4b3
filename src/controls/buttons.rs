//! Buttons.

use std::time::Duration;

use leptos::prelude::*;

use crate::clipboard::{self, Copying};

/// How long a copy button says what came of it.
const FEEDBACK_TIME: Duration = Duration::from_secs(2);

/// `class` is `primary`, `quiet`, or empty for an ordinary button.
pub fn button(
    class: &'static str,
    label: impl Into<String>,
    action: impl Fn() + 'static,
) -> AnyView {
    let label: String = label.into();
    let click = move |_| action();
    view! {
        <button type="button" class=class on:click=click>{label}</button>
    }
    .into_any()
}

/// Copies a text to the clipboard, and says whether that worked.
pub fn copy_button(
    class: &'static str,
    label: &'static str,
    text: impl Fn() -> String + 'static,
) -> AnyView {
    copying_button(class, label, move || clipboard::write(&text()))
}

/// As [`copy_button`], for any way to `start` copying.
pub fn copying_button(
    class: &'static str,
    label: &'static str,
    start: impl Fn() -> Copying + 'static,
) -> AnyView {
    let shown = RwSignal::new(label);
    let restore_label = move || {
        shown.try_set(label);
    };
    let copy = move |_| {
        let copying = untrack(&start);
        leptos::task::spawn_local(async move {
            let feedback = if copying.has_worked().await {
                "Copied"
            } else {
                "The browser refused to copy"
            };
            shown.try_set(feedback);
            set_timeout(restore_label, FEEDBACK_TIME);
        });
    };
    view! {
        <button type="button" class=class aria-live="polite" on:click=copy>{shown}</button>
    }
    .into_any()
}
