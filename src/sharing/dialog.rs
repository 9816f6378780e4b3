//! A modal dialog.

use leptos::html::Dialog;
use leptos::prelude::*;

use crate::controls::{button, shown_if};

/// A button, and the dialog that it opens. The content exists only while that is open.
pub fn dialog(title: &'static str, content: fn() -> AnyView) -> AnyView {
    let element = NodeRef::<Dialog>::new();
    let is_open = RwSignal::new(false);
    let open = move |_| {
        if let Some(dialog) = element.get() {
            is_open.set(dialog.show_modal().is_ok());
        }
    };
    let note_closed = move |_| is_open.set(false);
    let label = move || is_open.get().then_some("Dialog");
    let body = shown_if(
        move || is_open.get(),
        move || dialog_body(element, title, content()),
    );
    view! {
        <button type="button" aria-label=title aria-haspopup="dialog" on:click=open>{title}</button>
        <dialog class="card" node_ref=element aria-label=label on:close=note_closed>{body}</dialog>
    }
    .into_any()
}

fn dialog_body(element: NodeRef<Dialog>, title: &'static str, content: AnyView) -> AnyView {
    let close = move || {
        if let Some(dialog) = element.get() {
            dialog.close();
        }
    };
    view! {
        <div class="stack">
            <div class="dialog-head">
                <h2>{title}</h2>
                {button("quiet", "Close", close)}
            </div>
            {content}
        </div>
    }
    .into_any()
}
