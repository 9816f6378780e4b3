//! Buttons.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;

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
    let shown = RwSignal::new(label);
    let restore_label = move || {
        shown.try_set(label);
    };
    let copy = move |_| {
        let copying = write_to_clipboard(&untrack(&text));
        leptos::task::spawn_local(async move {
            let feedback = if copying.await {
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

/// Starts at once, since a browser allows it only during a click. The future says if it worked.
fn write_to_clipboard(text: &str) -> impl Future<Output = bool> + use<> {
    // Browsers offer the clipboard only to pages that came over https or from this machine.
    let writing = window()
        .is_secure_context()
        .then(|| JsFuture::from(window().navigator().clipboard().write_text(text)));
    async {
        match writing {
            Some(writing) => writing.await.is_ok(),
            None => false,
        }
    }
}
