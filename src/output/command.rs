//! The command that repeats a result, and the result as JSON.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Failure, Wanted};

use super::download_data;
use super::export::file_stem;
use crate::app::{App, app};
use crate::browser::download_text;
use crate::controls::{button, copy_button, whenever};

/// The command that repeats the analysis, and its result as JSON.
pub fn result_exports() -> AnyView {
    let app = app();
    let command_line = move || app.workspace.read().command_line().unwrap_or_default();
    let save_json = move || app.chore(download_json(app));
    view! {
        <details class="card">
            <summary>"Command and JSON"</summary>
            <div class="stack">
                <code class="command">{command_line}</code>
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

async fn download_json(app: App) -> Result<(), Failure> {
    let Ok(request) = app.request.get_untracked() else {
        return Ok(());
    };
    let file_name = format!("{}.json", file_stem(request.command.name()));
    let outcome = app.compute(request, Wanted::Json).await?;
    download_text(&file_name, "application/json", &outcome.json);
    Ok(())
}
