//! The Report dialog.

use leptos::prelude::*;
use notch_workbench::{Failure, Route, Wanted};

use super::dialog;
use crate::app::{App, app};
use crate::controls::{Binding, button, tick_box};
use crate::{browser, client};

pub fn report_dialog() -> AnyView {
    dialog("Report", content)
}

async fn download(app: App, routes: Vec<&'static Route>) -> Result<(), Failure> {
    let mut sections = Vec::new();
    let chapters = app.workspace.read_untracked().chapters(&routes);
    for chapter in chapters {
        match app.compute(chapter.request.clone(), Wanted::Report).await {
            Err(failure) if failure.message == client::CANCELLED => return Err(failure),
            outcome => sections.push(chapter.section(outcome.map(|outcome| outcome.report))),
        }
    }
    browser::download_text(
        "report.html",
        "text/html",
        &notch_report::document(&sections),
    );
    Ok(())
}

fn content() -> AnyView {
    let app = app();
    let chosen = RwSignal::new(vec![app.route.get_untracked()]);
    let tick = move |route: &'static Route| {
        let toggle = move |ticked: String| {
            let is_wanted = |own: &&Route| {
                if *own == route {
                    !ticked.is_empty()
                } else {
                    chosen.read_untracked().contains(own)
                }
            };
            let wanted = Route::ALL.iter().filter(is_wanted).collect();
            chosen.set(wanted);
        };
        tick_box(
            &route.full_title(),
            Binding::new(move || chosen.read().contains(&route).to_string(), toggle),
        )
    };
    view! {
        <p>"One HTML file with the account of the data, the chosen analyses at their current settings, and their methods. It prints well to PDF."</p>
        <div class="columns">{app.workspace.read_untracked().reportable().into_iter().map(tick).collect_view()}</div>
        <div class="row">
            {button("primary", "Download the report", move || app.chore(download(app, chosen.get_untracked())))}
            <span class="aside" role="status">{move || (app.chores.get() > 0).then_some("Computing…")}</span>
        </div>
    }
    .into_any()
}
