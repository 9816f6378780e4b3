//! The Data view: what was read, and every way to correct it.

mod filters;
mod labels;
mod library;
mod overrides;
mod waiting;

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Command, Route, VIEWS, Workspace};
pub use waiting::refused_file;

use super::offer::lacking;
use super::parts::{bench, head, results, source_select};
use crate::app::{App, app};
use crate::controls::{Scope, whenever};
use crate::latest::Latest;
use crate::protocol::ReadTask;
use crate::{client, kept, shell};

/// What the view shows.
#[derive(Clone, PartialEq)]
enum Subject {
    /// A file that is not loaded yet. Another file gets new controls.
    Waiting {
        id: String,
    },
    Loaded(Kind),
    Lacking(Kind),
}

fn subject(app: App) -> Subject {
    if let Some(candidate) = app.candidate.read().as_ref() {
        let id = candidate.id.clone();
        return Subject::Waiting { id };
    }
    let kind = app.workspace.read().main_kind().unwrap_or(Kind::History);
    if app.request.read().is_ok() {
        Subject::Loaded(kind)
    } else {
        Subject::Lacking(kind)
    }
}

pub fn data_view(route: &'static Route) -> AnyView {
    let app = app();
    let body = move |subject| match subject {
        Subject::Waiting { .. } => waiting::waiting_view(),
        Subject::Loaded(kind) => loaded_view(route, kind),
        Subject::Lacking(kind) => lacking(kind),
    };
    vec![
        head(route),
        whenever(move || subject(app), body),
        kept::keep_controls(),
        library::library(),
    ]
    .into_any()
}

fn loaded_view(route: &'static Route, kind: Kind) -> AnyView {
    let app = app();
    let latest = Latest::new(
        move || read_task(&app.workspace.read(), kind),
        async |task| client::read(task).await.ok(),
    );
    let reading = Memo::new(move |_| latest.last_answer().flatten());
    let panel = vec![
        source_select(route),
        overrides::form(Scope::Named(kind.name()), reading),
    ];
    bench(panel, vec![onward_links(kind), results(route)])
}

fn read_task(workspace: &Workspace, kind: Kind) -> Option<ReadTask> {
    let settings = workspace.settings.get(kind.name());
    Some(ReadTask {
        id: workspace.data.get(&kind)?.id()?.to_owned(),
        kind: Some(kind),
        preferred: Vec::new(),
        settings: settings.cloned().unwrap_or_default(),
    })
}

/// A link to each other view that reads this kind of data.
fn onward_links(kind: Kind) -> AnyView {
    let mut links = Vec::new();
    for &(path, title) in VIEWS {
        if let Some(route) = Route::find(path).and_then(|view| view.using(kind))
            && route.command != Command::Inspect
        {
            links.push(shell::link(route, title, || false));
        }
    }
    view! {
        <p class="row">
            "Analyse it in:"
            {links}
        </p>
    }
    .into_any()
}
