//! The Report dialog.

use leptos::prelude::*;
use notch_workbench::{Failure, Route};

use super::dialog::dialog;
use crate::app::{App, app};
use crate::controls::{Binding, button, tick_box};
use crate::{browser, client};

pub fn report_dialog() -> AnyView {
    dialog("Report", content)
}

fn content() -> AnyView {
    let app = app();
    let chosen = RwSignal::new(vec![app.route.get_untracked()]);
    let reportable = app.workspace.read_untracked().reportable();
    let tick = |route| route_tick(route, chosen);
    let ticks = reportable.into_iter().map(tick).collect_view();
    let download = move || app.chore(download_report(app, chosen.get_untracked()));
    let status = move || (app.chores.get() > 0).then_some("Computing…");
    view! {
        <p>
            "One HTML file with the account of the data, the chosen analyses at their current \
             settings, and their methods. It prints well to PDF."
        </p>
        <div class="columns">{ticks}</div>
        <div class="row">
            {button("primary", "Download the report", download)}
            <span class="aside" role="status">{status}</span>
        </div>
    }
    .into_any()
}

fn route_tick(route: &'static Route, chosen: RwSignal<Vec<&'static Route>>) -> AnyView {
    let turn = move |is_on: bool| {
        chosen.update(|chosen| {
            chosen.retain(|other| *other != route);
            if is_on {
                chosen.push(route);
            }
        });
    };
    let is_chosen = Binding::switch(move || chosen.read().contains(&route), turn);
    tick_box(&route.full_title(), is_chosen)
}

/// The analyses come in the order of the navigation, not in that of the ticking.
async fn download_report(app: App, chosen: Vec<&'static Route>) -> Result<(), Failure> {
    let is_chosen = |route: &&Route| chosen.contains(route);
    let routes: Vec<&Route> = Route::ALL.iter().filter(is_chosen).collect();
    let chapters = app.workspace.read_untracked().chapters(&routes);
    let html = client::document(chapters, || app.watcher()).await?;
    browser::download_as("report.html", "text/html", &html);
    Ok(())
}
