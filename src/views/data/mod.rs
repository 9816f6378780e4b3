//! The Data view: what was read, and every way to correct it.

mod labels;
mod overrides;

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::{Answer, Kind};
use notch_report::data::glance;
use notch_report::format::capitalised;
use notch_workbench::{Dataset, Reading, Route, VIEWS};

use super::offer::{lacking, sample_buttons, template_button};
use super::{bench, go_to, head, results, source_select};
use crate::app::app;
use crate::browser::download_csv;
use crate::controls::{Binding, Scope, button, folded, nothing, select, whenever};
use crate::latest::Latest;
use crate::output::{failure_view, table_view};
use crate::protocol::Task;
use crate::{client, intake, shell};

pub fn data_view(route: &'static Route) -> AnyView {
    let app = app();
    let subject = move || match app.candidate.read().as_ref() {
        Some(candidate) => Err(candidate.id.clone()),
        None => Ok((
            app.workspace.read().main_kind().unwrap_or(Kind::History),
            app.request.read().is_ok(),
        )),
    };
    let body = move |subject| match subject {
        Err(_) => waiting(),
        Ok((kind, true)) => loaded(route, kind),
        Ok((kind, false)) => lacking(kind),
    };
    vec![
        head(route),
        whenever(subject, body),
        crate::sharing::keep_controls(),
        library(),
    ]
    .into_any()
}

fn loaded(route: &'static Route, kind: Kind) -> AnyView {
    let app = app();
    let task = move || {
        let workspace = app.workspace.read();
        let settings = workspace
            .settings
            .get(kind.name())
            .cloned()
            .unwrap_or_default();
        Some(Task::Read {
            id: workspace.data.get(&kind)?.id()?.to_owned(),
            kind: Some(kind),
            preferred: Vec::new(),
            settings,
        })
    };
    let latest = Latest::new(task, async |task| client::read(task).await.ok());
    let reading = Memo::new(move |_| {
        latest
            .answer
            .read()
            .as_ref()
            .and_then(|(_, reading)| reading.clone())
    });
    let links = VIEWS.iter().skip(1).filter_map(|&(path, title)| {
        Some(shell::link(Route::find(path)?.using(kind)?, title, || {
            false
        }))
    });
    let onward = view! { <p class="row">"Analyse it in:"{links.collect_view()}</p> };
    let panel = vec![
        source_select(route),
        overrides::form(Scope::Named(kind.name()), reading),
    ];
    bench(
        panel.into_any(),
        vec![onward.into_any(), results(route)].into_any(),
    )
}

/// The file that was refused or raised a question.
fn waiting() -> AnyView {
    let app = app();
    let reading = Memo::new(move |_| {
        app.candidate
            .read()
            .as_ref()
            .and_then(|candidate| candidate.reading.clone())
    });
    let name = app
        .candidate
        .read_untracked()
        .as_ref()
        .map(|candidate| candidate.name.clone())
        .unwrap_or_default();
    let kind = Binding::new(
        move || {
            reading
                .read()
                .as_ref()
                .map_or("", |reading| reading.kind.name())
                .to_owned()
        },
        move |kind| intake::amend(app, |candidate| candidate.kind = Kind::parse(&kind).ok()),
    );
    let kinds: Vec<_> = Kind::ALL
        .iter()
        .map(|kind| (kind.name().to_owned(), capitalised(kind.title())))
        .collect();
    let details = move |reading: Option<Reading>| {
        let Some(reading) = reading else {
            return nothing();
        };
        let asks_for_scale = !reading.labels.is_empty();
        let editor = asks_for_scale.then(
            || view! { <div class="card stack">{labels::editor(Scope::Candidate, reading.labels.clone())}</div> },
        );
        let top = (!reading.glance.rows.is_empty()).then(|| {
            view! { <div class="card stack"><h2>{format!("The top of {name}")}</h2>{table_view(&glance(&reading.glance))}</div> }
        });
        view! { {editor}{top} }.into_any()
    };
    let panel = vec![
        select("Kind of data", "", kind, kinds.into()),
        overrides::form(Scope::Candidate, reading),
    ];
    vec![
        whenever(move || reading.get(), |_| refusal(Vec::new())),
        bench(panel.into_any(), whenever(move || reading.get(), details)),
    ]
    .into_any()
}

/// Why the waiting file is not loaded.
fn refusal(mut actions: Vec<AnyView>) -> AnyView {
    let app = app();
    let Some(candidate) = app.candidate.get_untracked() else {
        return nothing();
    };
    let Some(failure) = candidate.reading.and_then(|reading| reading.verdict.err()) else {
        return nothing();
    };
    actions.push(button("", "Discard this file", move || {
        app.candidate.set(None)
    }));
    let answer = Callback::new(move |answer: Answer| {
        Scope::Candidate.set(app, &[(&answer.flag, &answer.value)])
    });
    failure_view(
        &format!("{} was not loaded:", candidate.name),
        failure,
        answer,
        actions,
    )
}

/// The same, above another view, whose data stays as it is.
pub fn refused_file() -> AnyView {
    let app = app();
    whenever(
        move || app.candidate.get(),
        |_| refusal(vec![button("", "Look at it in Data", go_to("data"))]),
    )
}

/// What is loaded of each kind, and its samples and template.
fn library() -> AnyView {
    let app = app();
    let entry = move |&kind: &Kind| {
        let loaded = move |dataset: Option<Dataset>| {
            let Some(dataset) = dataset else {
                return nothing();
            };
            let download = if let Dataset::Sample(sample) = dataset {
                let save = async move || {
                    client::text(Task::SampleText(sample.id.to_owned()))
                        .await
                        .map(|csv| download_csv(&format!("simulated-{}", sample.id), &csv))
                };
                button("quiet", "Download", move || {
                    app.chore(async move { save().await })
                })
            } else {
                nothing()
            };
            let remove = button("quiet", "Remove", move || {
                app.workspace.update(|workspace| workspace.unload(kind))
            });
            view! { <span class="aside">{format!("Loaded: {}", dataset.name())}</span>{download}{remove} }.into_any()
        };
        view! {
            <div class="row">
                <strong>{capitalised(kind.title())}</strong>
                {whenever(move || app.workspace.read().data.get(&kind).cloned(), loaded)}
                {sample_buttons(kind, "quiet")}
                {template_button(kind, "quiet", "Template")}
            </div>
        }
        .into_any()
    };
    folded(
        "Kinds of data, samples and templates",
        Kind::ALL.iter().map(entry).collect(),
    )
}
