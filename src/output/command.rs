//! The command that repeats a result, and the result as JSON.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Failure, Request};

use super::download_data;
use super::export::file_stem;
use crate::app::{App, app};
use crate::browser::download_as;
use crate::client;
use crate::controls::{button, copy_button, whenever};

/// The command that repeats the analysis, and its result as JSON.
pub fn result_exports() -> AnyView {
    let app = app();
    let shown = app.analysis.report;
    // The settings may have changed since the result on screen was computed.
    let command_line = move || match shown.get() {
        Some(report) => report.question().command_line.clone(),
        None => app.workspace.read().command_line().unwrap_or_default(),
    };
    let request = move || match shown.get() {
        Some(report) => Some(report.question().request.clone()),
        None => app.request.get().ok(),
    };
    let save_json = move || {
        if let Some(request) = untrack(request) {
            app.chore(download_json(app, request));
        }
    };
    let is_unfinished = move || shown.get().is_some_and(|report| !report.is_finished());
    view! {
        <details class="card">
            <summary>"Command and JSON"</summary>
            <div class="stack">
                <code class="command">{command_line}</code>
                <Show when=is_unfinished>
                    <p class="aside">
                        "What is shown is unfinished. The command and the JSON give the finished \
                         result."
                    </p>
                </Show>
                <div class="row">
                    {copy_button("", "Copy the command", command_line)}
                    {button("", "Download the result as JSON", save_json)}
                    {whenever(move || files_of_command(app), data_buttons)}
                </div>
            </div>
        </details>
    }
    .into_any()
}

/// The kinds and names of the files that the command reads.
fn files_of_command(app: App) -> Vec<(Kind, String)> {
    let workspace = app.workspace.read();
    let kinds = workspace.kinds_in_use().into_iter();
    let files = kinds.filter_map(|kind| Some((kind, workspace.file_name(kind)?)));
    files.collect()
}

/// Whoever got a link or a project file has no such files yet.
fn data_buttons(files: Vec<(Kind, String)>) -> AnyView {
    let app = app();
    let mut buttons = Vec::new();
    for (kind, name) in files {
        let download = move || app.chore(download_data(app, kind));
        buttons.push(button("file-name", format!("Download {name}"), download));
    }
    buttons.into_any()
}

async fn download_json(app: App, request: Request) -> Result<(), Failure> {
    let file_name = format!("{}.json", file_stem(request.command.name()));
    let json = client::json(request, app.watcher()).await?;
    download_as(&file_name, "application/json", &json);
    Ok(())
}
