//! The lessons and the laboratory.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::format::capitalised;
use notch_workbench::{Dataset, Failure, Route, Workspace};

use super::parts::{bench, failure, head, method_note, route_button};
use crate::app::{App, app};
use crate::controls::{Binding, Choice, Scope, button, copy_button, select_with_help};
use crate::output::report_view;
use crate::{address, client, forms};

/// The mode with the whole page around a lesson.
const ORDINARY: &str = "";
/// The mode with large type, for a projector.
const PRESENT: &str = "present";
/// The mode without navigation, for embedding.
const BARE: &str = "bare";

/// The mode by which the style sheets show the page.
pub fn display_mode(app: App) -> String {
    if app.route.get().is_lesson() {
        Scope::Named(Workspace::LESSONS).get(app, Workspace::DISPLAY)
    } else {
        ORDINARY.to_owned()
    }
}

pub fn lesson_view(route: &'static Route) -> AnyView {
    let app = app();
    let open_data = move || app.chore(open_in_workbench(app));
    let link = move || lesson_link(app, ORDINARY);
    let bare_link = move || lesson_link(app, BARE);
    view! {
        {head(route)}
        <div class="lesson-head">
            <h2>{route.command.about()}</h2>
            {present_button(app)}
        </div>
        {bench(forms::form_of(route), vec![failure(route), report_view()])}
        <div class="card stack lesson-text">
            {method_note(route)}
            <div class="row">
                {button("primary", "Open these data in the workbench", open_data)}
                <span class="row course-only">
                    {next_button(route)}
                    {copy_button("quiet", "Copy this lesson's link", link)}
                    {copy_button("quiet", "Copy a bare link for embedding", bare_link)}
                </span>
            </div>
        </div>
    }
    .into_any()
}

fn present_button(app: App) -> AnyView {
    let scope = Scope::Named(Workspace::LESSONS);
    let is_presenting = move || scope.get(app, Workspace::DISPLAY) == PRESENT;
    let toggle = move |_| {
        let mode = if untrack(is_presenting) {
            ORDINARY
        } else {
            PRESENT
        };
        scope.set(app, &[(Workspace::DISPLAY, mode)]);
    };
    let label = move || {
        if is_presenting() {
            "Stop presenting"
        } else {
            "Present"
        }
    };
    view! {
        <button type="button" class="course-only" on:click=toggle>{label}</button>
    }
    .into_any()
}

fn next_button(lesson: &'static Route) -> Option<AnyView> {
    let position = Route::ALL.iter().position(|route| route == lesson)?;
    let next = Route::ALL.get(position + 1)?;
    let label = if next.is_lesson() {
        "Next lesson"
    } else {
        "On to the laboratory"
    };
    Some(route_button(label, next))
}

/// The address of this lesson with its controls, and with nothing else of the workspace.
fn lesson_link(app: App, mode: &str) -> String {
    let current = app.workspace.read_untracked();
    let scope = current.route.scope();
    let mut linked = Workspace::fresh();
    linked.route = current.route;
    if let Some(settings) = current.settings.get(scope) {
        linked.settings.insert(scope.to_owned(), settings.clone());
    }
    linked.set(Workspace::LESSONS, Workspace::DISPLAY, mode);
    address::base() + &linked.lasting_fragment()
}

/// Loads the lesson's simulated data as a file, and goes to the view that its report names.
async fn open_in_workbench(app: App) -> Result<(), Failure> {
    let Ok(request) = app.request.get_untracked() else {
        return Ok(());
    };
    let name = format!("simulated-{}.csv", request.command.name().replace(' ', "-"));
    let simulated = client::simulated(request, app.watcher()).await?;
    let continuation = simulated.hints.lists.get("continuation");
    let Some([kind, fragment]) = continuation.map(Vec::as_slice) else {
        return Ok(());
    };
    let kind = Kind::parse(kind).map_err(Failure::new)?;
    let destination = Workspace::from_fragment(fragment).map_err(Failure::new)?;
    let dataset = Dataset::File {
        name,
        id: Some(client::add_file(simulated.csv)),
    };
    let mut workspace = app.workspace.get_untracked();
    workspace.continue_at(destination, kind, dataset);
    workspace.set_checksum(kind, simulated.checksum);
    // A lesson's data must not take the place of work that is kept in the browser.
    address::begin_line(app, workspace);
    Ok(())
}

/// The laboratory's list of studies.
pub fn study_select(route: &'static Route) -> AnyView {
    let app = app();
    let studies: Vec<Choice> = Route::ALL
        .iter()
        .filter(|route| route.is_study())
        .map(|study| Choice::new(study.path, study_label(study)))
        .collect();
    let choose = move |path: &str| {
        if let Some(study) = Route::find(path) {
            address::go_to(app, study);
        }
    };
    let chosen = Binding::new(move || route.path.to_owned(), choose);
    select_with_help("Study", route.command.about(), chosen, studies)
}

/// `study score-test` gives "Score test".
fn study_label(study: &Route) -> String {
    let topic = study.command.name().trim_start_matches("study ");
    capitalised(&topic.replace('-', " "))
}
