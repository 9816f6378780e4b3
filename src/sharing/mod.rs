//! Links, project files, kept work and the report.

mod kept;
mod report;
mod share;
mod store;

pub use kept::{keep_controls, keep_up};
use leptos::html::Dialog;
use leptos::prelude::*;
use notch_workbench::{Failure, Workspace};
pub use report::report_dialog;
pub use share::share_dialog;
use web_sys::Blob;

use crate::app::App;
use crate::client;
use crate::controls::{button, nothing, whenever};

/// Shows a workspace that came from elsewhere. What is kept in the browser stays as it is.
fn adopt(app: App, workspace: Workspace) {
    app.is_keeping.set(false);
    app.candidate.set(None);
    app.workspace.set(workspace);
}

pub async fn open_link(app: App, link: String) -> Result<(), Failure> {
    let opened = client::open(Some(link.clone()), None).await;
    app.is_opening.set(false);
    adopt(app, opened?);
    store::remember_link(&link);
    Ok(())
}

pub async fn open_project(app: App, file: &Blob) -> Result<(), Failure> {
    client::open(None, Some(file))
        .await
        .map(|workspace| adopt(app, workspace))
}

/// A button that opens a modal dialog, whose content exists only while it is open.
fn dialog(title: &'static str, content: fn() -> AnyView) -> AnyView {
    let (element, is_open) = (NodeRef::<Dialog>::new(), RwSignal::new(false));
    let open = move || {
        is_open.set(
            element
                .get()
                .is_some_and(|dialog| dialog.show_modal().is_ok()),
        )
    };
    let body = move |is_open: bool| {
        match is_open {
        true => view! { <div class="stack"><div class="dialog-head"><h2>{title}</h2>{button("quiet", "Close", move || element.get().iter().for_each(|dialog| dialog.close()))}</div>{content()}</div> }.into_any(),
        false => nothing(),
    }
    };
    view! {
        <button type="button" aria-label=title aria-haspopup="dialog" on:click=move |_| open()>{title}</button>
        <dialog class="card" node_ref=element aria-label=move || is_open.get().then_some("Dialog") on:close=move |_| is_open.set(false)>{whenever(move || is_open.get(), body)}</dialog>
    }
    .into_any()
}
