//! Samples and templates.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Dataset, Sample, Settings};

use crate::app::app;
use crate::browser::download_csv;
use crate::controls::{button, whenever};

pub fn sample_buttons(kind: Kind, class: &'static str) -> Vec<AnyView> {
    let app = app();
    let offer = |&sample: &Sample| {
        let load = move || {
            app.workspace
                .update(|workspace| workspace.load(kind, Dataset::Sample(sample), Settings::new()))
        };
        button(class, format!("Use the sample: {}", sample.title), load)
    };
    Sample::ALL
        .iter()
        .filter(|sample| sample.kind == kind)
        .map(offer)
        .collect()
}

pub fn template_button(kind: Kind, class: &'static str, label: &str) -> AnyView {
    button(class, label, move || {
        download_csv(&format!("{}-template", kind.name()), kind.template())
    })
}

/// Stands in for a view whose data is not loaded.
pub fn lacking(kind: Kind) -> AnyView {
    let awaited = app()
        .workspace
        .read_untracked()
        .data
        .get(&kind)
        .map(|dataset| dataset.name().to_owned());
    let headline = match awaited {
        Some(name) => {
            format!(
                "These settings belong to {name}. The address does not contain the file, so drop it here again."
            )
        }
        None => format!(
            "This view needs a {}. Drop one anywhere on the page, or paste its cells.",
            kind.title()
        ),
    };
    view! {
        <div class="card stack">
            <p class="headline">{headline}</p>
            <div class="row">{sample_buttons(kind, "primary")}{template_button(kind, "", "Download a template")}</div>
            <pre class="aside scroller" tabindex="0">{kind.template()}</pre>
        </div>
    }
    .into_any()
}

/// Says whether a side file is loaded, and how to get or drop it.
pub fn extra_file(kind: Kind) -> AnyView {
    let app = app();
    let status = move |name: Option<String>| {
        let (text, action) = match name {
            Some(name) => (
                format!("Using {name}."),
                button("quiet", "Remove", move || {
                    app.workspace.update(|workspace| workspace.unload(kind))
                }),
            ),
            None => (
                format!("You can drop a {} here.", kind.title()),
                template_button(kind, "quiet", "Template"),
            ),
        };
        view! { <p class="aside">{text}{action}</p> }.into_any()
    };
    whenever(
        move || {
            app.workspace
                .read()
                .extra(kind)
                .map(|dataset| dataset.name().to_owned())
        },
        status,
    )
}
