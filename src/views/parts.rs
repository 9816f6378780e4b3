//! The parts that views have in common.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Command, Failure, Route, Workspace};

use crate::app::{App, app};
use crate::controls::{Binding, Choice, Scope, button, nothing, select, shown_if, whenever};
use crate::output::{Subject, failure_view, report_view, result_exports};
use crate::{address, shell};

/// The settings beside the results.
pub fn bench(panel: impl IntoAny, results: impl IntoAny) -> AnyView {
    view! {
        <div class="bench">
            <section class="panel card stack" aria-label="Settings">{panel.into_any()}</section>
            <div class="stack">{results.into_any()}</div>
        </div>
    }
    .into_any()
}

/// The view's title, the tabs of its modes, and the name of its data.
pub fn head(route: &'static Route) -> AnyView {
    let app = app();
    let source = move || source_name(app, route);
    view! {
        <div class="view-head">
            <h1>{route.view_title()}</h1>
            {tabs(route)}
            <span class="source aside">{source}</span>
        </div>
    }
    .into_any()
}

/// A view with one mode has none.
fn tabs(route: &'static Route) -> Option<impl IntoView> {
    let modes: Vec<&Route> = Route::ALL
        .iter()
        .filter(|mode| mode.view() == route.view() && mode.is_listed())
        .collect();
    if modes.len() <= 1 {
        return None;
    }
    let tab = |mode: &'static Route| {
        // All studies share the laboratory's tab.
        let is_current = mode == route || (mode.is_study() && route.is_study());
        shell::link(mode, mode.title, move || is_current)
    };
    let tabs = modes.into_iter().map(tab).collect_view();
    Some(view! {
        <nav class="modes" aria-label="Modes">{tabs}</nav>
    })
}

fn source_name(app: App, route: &Route) -> Option<String> {
    // The Data view shows a waiting file in place of the loaded one.
    if route.command == Command::Inspect
        && let Some(candidate) = app.candidate.read().as_ref()
    {
        return Some(candidate.name.clone());
    }
    let workspace = app.workspace.read();
    let dataset = workspace.data.get(&workspace.main_kind()?)?;
    Some(dataset.name().to_owned())
}

/// Offered once more than one of the loaded data sets fits the route.
pub fn source_select(route: &'static Route) -> AnyView {
    let app = app();
    let fitting = Memo::new(move |_| fitting_data(&app.workspace.read(), route));
    let get = move || {
        let kind = app.workspace.read().main_kind();
        kind.map_or("", Kind::name).to_owned()
    };
    let set = move |kind: &str| Scope::Named(route.scope()).set(app, &[(Workspace::SOURCE, kind)]);
    let source = Binding::new(get, set);
    shown_if(
        move || fitting.read().len() > 1,
        move || select("Data set", source, fitting),
    )
}

fn fitting_data(workspace: &Workspace, route: &Route) -> Vec<Choice> {
    let mut choices = Vec::new();
    for kind in route.kinds {
        if let Some(dataset) = workspace.data.get(kind) {
            let label = format!("{} ({})", dataset.name(), kind.title());
            choices.push(Choice::new(kind.name(), label));
        }
    }
    choices
}

/// The report with its exports and its method, below the failure if there is one.
pub fn results(route: &'static Route) -> AnyView {
    view! {
        {failure(route)}
        {report_view()}
        {result_exports()}
        <details class="card">
            <summary>"Method"</summary>
            {method_note(route)}
        </details>
    }
    .into_any()
}

pub fn method_note(route: &'static Route) -> AnyView {
    view! {
        <div class="prose" inner_html=notch_report::note(route.note)></div>
    }
    .into_any()
}

/// Why the settings have no result, while that is so.
pub fn failure(route: &'static Route) -> AnyView {
    let app = app();

    let explain = move |failure: Failure| {
        if failure.is_cancelled {
            return cancelled(app, failure);
        }
        let mut actions = Vec::new();
        // A refusal that knows its remedies would only come again.
        if failure.to_message().remedies().is_empty() {
            actions.push(button("", "Try again", move || app.analysis.again()));
        }
        let reset = move || app.reset_settings(route);
        actions.push(button("", "Reset the settings", reset));
        failure_view(None, failure, Subject::Analysis, actions)
    };
    whenever(
        move || app.analysis.failure.get(),
        move |failure| failure.map_or_else(nothing, explain),
    )
}

fn cancelled(app: App, failure: Failure) -> AnyView {
    let start_again = move || app.analysis.again();
    view! {
        <div class="message row" role="status">
            {failure.message}
            " What is shown may be unfinished."
            {button("", "Start again", start_again)}
        </div>
    }
    .into_any()
}

/// A button that leads to a route.
pub fn route_button(label: &str, route: &'static Route) -> AnyView {
    let app = app();
    button("", label, move || address::go_to(app, route))
}
