//! The views. All but Data have the same shape: a form beside a report.

mod data;
mod learn;
mod offer;

use leptos::prelude::*;
use notch_input::{Answer, Kind};
use notch_workbench::{Command, Dataset, Route, Workspace};

pub use learn::display_mode;
pub use offer::{extra_file, sample_buttons};

use crate::app::app;
use crate::controls::{Binding, Scope, button, nothing, select, whenever};
use crate::output::{failure_view, report_view, result_exports};
use crate::{address, client, forms, shell};

pub fn view_of(route: &'static Route) -> AnyView {
    let app = app();
    if route.command == Command::Inspect {
        return whenever(|| (), move |()| data::data_view(route));
    }
    if route.is_lesson() {
        return whenever(
            || (),
            move |()| vec![data::refused_file(), learn::lesson_view(route)].into_any(),
        );
    }
    let subject = if route.is_study() {
        learn::study_select
    } else {
        source_select
    };
    let content = move |lacking: Option<Kind>| match lacking {
        Some(kind) => offer::lacking(kind),
        None => bench(
            vec![subject(route), forms::form_of(route)].into_any(),
            results(route),
        ),
    };
    // A form is built for its presets, which change with the sample.
    let lacking = move || (app.request.get().err(), app.workspace.read().presets());
    let body = move |()| {
        vec![
            head(route),
            data::refused_file(),
            whenever(lacking, move |(kind, _)| content(kind)),
        ]
        .into_any()
    };
    whenever(|| (), body)
}

fn bench(panel: AnyView, results: AnyView) -> AnyView {
    view! { <div class="bench"><section class="panel card stack" aria-label="Settings">{panel}</section><div class="stack">{results}</div></div> }.into_any()
}

fn head(route: &'static Route) -> AnyView {
    let app = app();
    let modes: Vec<&Route> = Route::ALL
        .iter()
        .filter(|mode| mode.view() == route.view() && mode.is_listed())
        .collect();
    let tabs = (modes.len() > 1).then(|| {
        view! { <nav class="modes" aria-label="Modes">{modes.into_iter().map(|mode| shell::link(mode, mode.title, move || mode == route || (mode.is_study() && route.is_study()))).collect_view()}</nav> }
    });
    let source = move || {
        let workspace = app.workspace.read();
        let waiting = app
            .candidate
            .read()
            .as_ref()
            .filter(|_| route.command == Command::Inspect)
            .map(|file| file.name.clone());
        waiting.or_else(|| {
            Some(
                workspace
                    .data
                    .get(&workspace.main_kind()?)?
                    .name()
                    .to_owned(),
            )
        })
    };
    view! { <div class="view-head"><h1>{route.view_title()}</h1>{tabs}<span class="source aside">{source}</span></div> }
        .into_any()
}

/// Offered once more than one of the loaded data sets fits the route.
fn source_select(route: &'static Route) -> AnyView {
    let app = app();
    let fitting = Memo::new(move |_| {
        let data = &app.workspace.read().data;
        let choice = |kind: &Kind| {
            Some((
                kind.name().to_owned(),
                format!("{} ({})", data.get(kind).map(Dataset::name)?, kind.title()),
            ))
        };
        route.kinds.iter().filter_map(choice).collect::<Vec<_>>()
    });
    let binding = Binding::new(
        move || {
            app.workspace
                .read()
                .main_kind()
                .map_or("", Kind::name)
                .to_owned()
        },
        move |kind| Scope::Named(route.scope()).set(app, &[(Workspace::SOURCE, &kind)]),
    );
    whenever(
        move || fitting.read().len() > 1,
        move |several| {
            if several {
                select("Data set", "", binding, fitting.into())
            } else {
                nothing()
            }
        },
    )
}

fn failure(route: &'static Route) -> AnyView {
    let app = app();
    let answer = Callback::new(move |answer: Answer| {
        app.workspace.update(|workspace| workspace.answer(&answer))
    });
    let failure = move || {
        let actions = vec![
            button("", "Try again", move || app.analysis.again()),
            button("", "Reset the settings", move || {
                app.workspace
                    .update(|workspace| workspace.reset(route.scope()))
            }),
        ];
        let cancelled = || view! { <div class="message row" role="status">{client::CANCELLED}" What is shown may be unfinished."{button("", "Start again", move || app.analysis.again())}</div> };
        app.failure.get().map(|failure| {
            if failure.message == client::CANCELLED {
                cancelled().into_any()
            } else {
                failure_view("", failure, answer, actions)
            }
        })
    };
    failure.into_any()
}

fn results(route: &'static Route) -> AnyView {
    view! {
        {failure(route)}
        {report_view()}
        {result_exports()}
        <details class="card">
            <summary>"Method"</summary>
            <div class="prose" inner_html=notch_report::note(route.note)></div>
        </details>
    }
    .into_any()
}

fn go_to(path: &str) -> impl Fn() + use<> {
    let (app, route) = (app(), Route::find(path).unwrap_or(Route::home()));
    move || address::go_to(app, route)
}
