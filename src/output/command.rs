//! The command that repeats a result, and the result as JSON.

use leptos::prelude::*;
use notch_workbench::{Failure, Wanted};

use super::export::file_stem;
use crate::app::{App, app};
use crate::browser::download_text;
use crate::controls::{button, copy_button};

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
                </div>
            </div>
        </details>
    }
    .into_any()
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
