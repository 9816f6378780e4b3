//! Samples and templates.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Dataset, Sample};

use crate::app::{App, app};
use crate::browser::download_csv;
use crate::controls::{button, whenever};
use crate::{intake, kept};

/// A button for each sample of this kind, which loads it.
pub fn sample_buttons(kind: Kind, class: &'static str) -> Vec<AnyView> {
    Sample::ALL
        .iter()
        .filter(|sample| sample.kind == kind)
        .map(|&sample| sample_button(sample, class))
        .collect()
}

fn sample_button(sample: Sample, class: &'static str) -> AnyView {
    let app = app();
    let load = move || intake::load_sample(app, sample);
    button(class, format!("Use the sample: {}", sample.title), load)
}

pub fn template_button(kind: Kind, class: &'static str, label: &str) -> AnyView {
    let download = move || download_csv(&format!("{}-template", kind.name()), kind.template());
    button(class, label, download)
}

/// Stands in for a view whose data is not loaded.
pub fn lacking(kind: Kind) -> AnyView {
    let app = app();
    let headline = move || match app.workspace.read().data.get(&kind) {
        Some(awaited) => how_to_get(app, kind, awaited),
        None => format!(
            "This view needs a {}. Drop one anywhere on the page, or paste its cells.",
            kind.title()
        ),
    };
    view! {
        <div class="card stack">
            <p class="headline">{headline}</p>
            <div class="row">
                {sample_buttons(kind, "primary")}
                {template_button(kind, "", "Download a template")}
            </div>
            <pre class="aside scroller" tabindex="0">{kind.template()}</pre>
        </div>
    }
    .into_any()
}

fn how_to_get(app: App, kind: Kind, awaited: &Dataset) -> String {
    let advice = if awaited.is_extract() {
        "those data, so open the link that had them again"
    } else if awaited.is_pasted() {
        "those cells, so paste them here again"
    } else {
        "the file, so drop it here again"
    };
    let name = awaited.name();
    let mut text =
        format!("These settings belong to {name}. The address does not contain {advice}.");
    if kept::has_namesake(app, kind) {
        text.push_str(" This browser keeps a file of that name, but with other contents.");
    }
    text
}

/// Says whether a side file is loaded, and how to get or remove it.
pub fn extra_file(kind: Kind) -> AnyView {
    let app = app();
    let loaded_name = move || {
        let workspace = app.workspace.read();
        Some(workspace.extra(kind)?.name().to_owned())
    };
    whenever(loaded_name, move |name| extra_status(app, kind, name))
}

fn extra_status(app: App, kind: Kind, loaded_name: Option<String>) -> AnyView {
    let (text, action) = match loaded_name {
        Some(name) => (
            format!("Using {name}."),
            button("quiet", "Remove", move || app.unload(kind)),
        ),
        None => (
            format!("You can drop a {} here.", kind.title()),
            template_button(kind, "quiet", "Template"),
        ),
    };
    view! {
        <p class="aside">
            {text}
            {action}
        </p>
    }
    .into_any()
}
