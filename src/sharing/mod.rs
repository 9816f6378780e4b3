//! Links, project files, kept work and the report.

mod dialog;
mod kept;
mod report;
mod share;
mod store;

pub use kept::{keep_controls, keep_up};
use leptos::prelude::*;
use notch_workbench::{Failure, Workspace};
pub use report::report_dialog;
pub use share::share_dialog;
use web_sys::Blob;

use crate::app::App;
use crate::client;

/// Ends `app.is_opening`, whether the link is good or not.
pub async fn open_link(app: App, link: String) -> Result<(), Failure> {
    let opened = client::open_link(link.clone()).await;
    app.is_opening.set(false);
    adopt(app, opened?);
    store::remember_link(&link);
    Ok(())
}

pub async fn open_project(app: App, file: &Blob) -> Result<(), Failure> {
    adopt(app, client::open_project(file).await?);
    Ok(())
}

/// Shows a workspace that came from elsewhere. What is kept in the browser stays as it is.
fn adopt(app: App, workspace: Workspace) {
    app.is_keeping.set(false);
    app.candidate.set(None);
    app.workspace.set(workspace);
}
