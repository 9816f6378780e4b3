//! What is loaded of each kind of data, and its samples and template.

use leptos::prelude::*;
use notch_input::Kind;
use notch_report::format::capitalised;
use notch_workbench::Dataset;

use crate::app::{App, app};
use crate::controls::{button, folded, nothing, whenever};
use crate::output::download_data;
use crate::views::offer::{sample_buttons, template_button};

pub fn library() -> AnyView {
    let rows = Kind::ALL.iter().map(|&kind| kind_row(kind)).collect();
    folded("Kinds of data, samples and templates", rows)
}

fn kind_row(kind: Kind) -> AnyView {
    let app = app();
    let loaded = whenever(
        move || app.workspace.read().data.get(&kind).cloned(),
        move |dataset| match dataset {
            Some(dataset) => loaded_view(app, kind, &dataset),
            None => nothing(),
        },
    );
    view! {
        <div class="row">
            <strong>{capitalised(kind.title())}</strong>
            {loaded}
            {sample_buttons(kind, "quiet")}
            {template_button(kind, "quiet", "Template")}
        </div>
    }
    .into_any()
}

fn loaded_view(app: App, kind: Kind, dataset: &Dataset) -> AnyView {
    let name = dataset.name();
    let (status, download) = if dataset.id().is_some() {
        let download = move || app.chore(download_data(app, kind));
        (
            format!("Loaded: {name}"),
            button("quiet", "Download", download),
        )
    } else {
        (format!("Not loaded: {name}"), nothing())
    };
    let remove = move || app.unload(kind);
    view! {
        <span class="aside">{status}</span>
        {download}
        {button("quiet", "Remove", remove)}
    }
    .into_any()
}
