//! The lessons and the laboratory.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_workbench::{Dataset, Failure, Route, Wanted, Workspace};

use super::{bench, failure, go_to, head};
use crate::app::{App, app};
use crate::controls::{Binding, Scope, button, copy_button, select};
use crate::output::report_view;
use crate::{address, browser, client, forms};

const SCOPE: Scope = Scope::Named("learn");

/// `present` or `bare` while a lesson is shown so, and else empty.
pub fn display_mode(app: App) -> String {
    if app.route.get().is_lesson() {
        SCOPE.get(app, "mode")
    } else {
        String::new()
    }
}

/// The address of this lesson alone, with its controls.
fn own_link(app: App, mode: &str) -> String {
    let (current, mut own) = (app.workspace.read_untracked(), Workspace::default());
    own.route = current.route;
    own.settings.extend(
        current
            .settings
            .get_key_value(current.route.scope())
            .map(|(scope, settings)| (scope.clone(), settings.clone())),
    );
    own.set("learn", "mode", mode);
    address::base() + &own.fragment()
}

async fn open_in_workbench(app: App) -> Result<(), Failure> {
    let Ok(request) = app.request.get_untracked() else {
        return Ok(());
    };
    let name = format!("simulated-{}.csv", request.command.name().replace(' ', "-"));
    let outcome = app.compute(request, Wanted::Both).await?;
    let file = outcome.csv.and_then(|csv| browser::blob(&csv.into(), ""));
    let (Some([kind, address]), Some(file)) = (
        outcome
            .report
            .hints
            .lists
            .get("continuation")
            .map(Vec::as_slice),
        file,
    ) else {
        return Ok(());
    };
    let (kind, address) = (
        Kind::parse(kind).map_err(Failure::new)?,
        Workspace::from_fragment(address).map_err(Failure::new)?,
    );
    // A lesson's data must not take the place of work that is kept in the browser.
    app.is_keeping.set(false);
    address::go_to(app, address.route);
    app.workspace.update(|workspace| {
        workspace.continue_at(
            address,
            kind,
            Dataset::File {
                name,
                id: Some(client::add_file(file)),
            },
        )
    });
    Ok(())
}

pub fn lesson_view(route: &'static Route) -> AnyView {
    let app = app();
    let is_presenting = move || SCOPE.get(app, "mode") == "present";
    let toggle = move |_| {
        SCOPE.set(
            app,
            &[(
                "mode",
                if untrack(is_presenting) {
                    ""
                } else {
                    "present"
                },
            )],
        )
    };
    let next = Route::ALL
        .iter()
        .skip_while(|own| *own != route)
        .nth(1)
        .map(|next| {
            button(
                "",
                if next.is_lesson() {
                    "Next lesson"
                } else {
                    "On to the laboratory"
                },
                go_to(next.path),
            )
        });
    view! {
        {head(route)}
        <div class="lesson-head">
            <h2>{route.command.about()}</h2>
            <button type="button" class="course-only" on:click=toggle>{move || if is_presenting() { "Stop presenting" } else { "Present" }}</button>
        </div>
        {bench(forms::form_of(route), vec![failure(route), report_view()].into_any())}
        <div class="card stack lesson-text">
            <div class="prose" inner_html=notch_report::note(route.note)></div>
            <div class="row">
                {button("primary", "Open these data in the workbench", move || app.chore(open_in_workbench(app)))}
                <span class="row course-only">
                    {next}
                    {copy_button("quiet", "Copy this lesson's link", move || own_link(app, ""))}
                    {copy_button("quiet", "Copy a bare link for embedding", move || own_link(app, "bare"))}
                </span>
            </div>
        </div>
    }
    .into_any()
}

pub fn study_select(route: &'static Route) -> AnyView {
    let app = app();
    let label = |own: &Route| {
        notch_report::format::capitalised(
            &own.command
                .name()
                .trim_start_matches("study ")
                .replace('-', " "),
        )
    };
    let studies: Vec<_> = Route::ALL
        .iter()
        .filter(|own| own.is_study())
        .map(|own| (own.path.to_owned(), label(own)))
        .collect();
    let choose = move |path: String| {
        Route::find(&path)
            .into_iter()
            .for_each(|study| address::go_to(app, study))
    };
    select(
        "Study",
        route.command.about(),
        Binding::new(move || route.path.to_owned(), choose),
        studies.into(),
    )
}
