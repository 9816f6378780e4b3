//! The file that is not loaded, because it was refused or raised a question.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::data::glance;
use notch_report::format::capitalised;
use notch_workbench::Reading;

use super::{labels, overrides};
use crate::app::{App, app};
use crate::controls::{Binding, Choice, Scope, button, nothing, select, whenever};
use crate::output::{Subject, failure_view, table_view};
use crate::views::parts::{bench, route_button};
use crate::{address, intake};

/// The refusal, the controls that may lift it, and the top of the file.
pub fn waiting_view() -> AnyView {
    let app = app();
    let reading = Memo::new(move |_| app.candidate.read().as_ref()?.reading.clone());
    let candidate = app.candidate.get_untracked();
    let name = candidate.map(|file| file.name).unwrap_or_default();
    let panel = vec![
        kind_select(app, reading),
        overrides::form(Scope::Candidate, reading),
    ];
    let refusal = whenever(move || reading.get(), |_| refusal(Vec::new()));
    let details = whenever(
        move || reading.get(),
        move |reading| match reading {
            Some(reading) => details(&name, &reading),
            None => nothing(),
        },
    );
    vec![refusal, bench(panel, details)].into_any()
}

/// The refusal alone, above another view, whose data stays as it is.
pub fn refused_file() -> AnyView {
    let app = app();
    let build = |_| {
        let look = route_button("Look at it in Data", address::data_route());
        refusal(vec![look])
    };
    whenever(move || app.candidate.get(), build)
}

fn kind_select(app: App, reading: Memo<Option<Reading>>) -> AnyView {
    let get = move || match reading.read().as_ref() {
        Some(reading) => reading.kind.name().to_owned(),
        None => String::new(),
    };
    let set = move |kind: &str| {
        intake::amend(app, |candidate| candidate.kind = Kind::parse(kind).ok());
    };
    let kinds: Vec<Choice> = Kind::ALL
        .iter()
        .map(|kind| Choice::new(kind.name(), capitalised(kind.title())))
        .collect();
    select("Kind of data", Binding::new(get, set), kinds)
}

/// The labels, if the question is about their order, and the file's first rows.
fn details(name: &str, reading: &Reading) -> AnyView {
    let editor = (!reading.labels.is_empty()).then(|| {
        let editor = labels::editor(Scope::Candidate, reading.labels.clone());
        view! {
            <div class="card stack">{editor}</div>
        }
    });
    let first_rows = (!reading.glance.rows.is_empty()).then(|| {
        let title = format!("The top of {name}");
        view! {
            <div class="card stack">
                <h2>{title}</h2>
                {table_view(&glance(&reading.glance))}
            </div>
        }
    });
    view! {
        {editor}
        {first_rows}
    }
    .into_any()
}

/// Why the file is not loaded, with `actions` and a button that discards it.
fn refusal(mut actions: Vec<AnyView>) -> AnyView {
    let app = app();
    let Some(candidate) = app.candidate.get_untracked() else {
        return nothing();
    };
    let Some(failure) = candidate.reading.and_then(|reading| reading.verdict.err()) else {
        return nothing();
    };
    let discard = move || app.candidate.set(None);
    actions.push(button("", "Discard this file", discard));

    let lead = format!("{} was not loaded:", candidate.name);
    failure_view(Some(&lead), failure, Subject::Candidate, actions)
}
