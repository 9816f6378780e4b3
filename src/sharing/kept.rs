//! Work that the user chose to keep in this browser.
//!
//! Only the workspace that was kept, or restored from what is kept, is saved again. So a link never
//! overwrites it.

use leptos::prelude::*;
use notch_workbench::{Failure, Package, Workspace};

use super::{open_link, store};
use crate::app::{App, Notice, app};
use crate::controls::{button, whenever};
use crate::{address, client};

/// Restores at the start, and from then on saves what is to be kept.
pub fn keep_up(app: App) {
    app.has_kept.set(store::kept_address().is_some());
    restore(app);

    let files_to_keep = Memo::new(move |_| {
        let is_keeping = app.is_keeping.get();
        is_keeping.then(|| app.workspace.read().data.clone())
    });
    Effect::new(move || {
        if files_to_keep.read().is_some() {
            untrack(|| app.chore(save_files(app)));
        }
    });
    Effect::new(move || {
        if app.is_keeping.get() {
            store::keep_address(&app.workspace.read().fragment());
            app.has_kept.set(true);
        }
    });
}

/// Finds the data for the address with which the page was opened.
fn restore(app: App) {
    let fragment = address::fragment();
    if Package::is_link(&fragment) {
        while_opening(app, open_link(app, fragment));
    } else if fragment.is_empty() && app.has_kept.get_untracked() {
        while_opening(app, return_to_kept(app));
    } else if app.workspace.read_untracked().lacks_files() {
        while_opening(app, find_named_files(app));
    }
}

/// Shows no view until the task is over.
fn while_opening(app: App, task: impl Future<Output = Result<(), Failure>> + 'static) {
    app.is_opening.set(true);
    app.chore(async move {
        let outcome = task.await;
        app.is_opening.set(false);
        outcome
    });
}

/// Looks for the files that an address names: in the kept work, and then in this tab's last link.
async fn find_named_files(app: App) -> Result<(), Failure> {
    let mut workspace = app.workspace.get_untracked();
    if app.has_kept.get_untracked() {
        let kept = kept_workspace().await?;
        let is_complete = workspace.complete_from(&kept);
        // Saving a workspace with fewer files would lose the others.
        let has_all_kept_files = workspace.own_files().eq(kept.own_files());
        app.is_keeping.set(is_complete && has_all_kept_files);
    }
    if workspace.lacks_files()
        && let Some(link) = store::last_link()
    {
        workspace.complete_from(&client::open_link(link).await?);
    }
    app.workspace.set(workspace);
    Ok(())
}

async fn return_to_kept(app: App) -> Result<(), Failure> {
    app.workspace.set(kept_workspace().await?);
    app.is_keeping.set(true);
    Ok(())
}

async fn kept_workspace() -> Result<Workspace, Failure> {
    let Some(file) = store::kept_project().await else {
        return Err(Failure::new("The browser no longer has the kept data."));
    };
    let project = client::open_project(&file).await?;
    // The settings are saved more often than the files.
    let fragment = store::kept_address().unwrap_or_default();
    let mut latest = Workspace::from_fragment(&fragment).map_err(Failure::new)?;
    let is_complete = latest.complete_from(&project);
    Ok(if is_complete { latest } else { project })
}

async fn save_files(app: App) -> Result<(), Failure> {
    let project = client::project_file(app.workspace.get_untracked()).await?;
    // Meanwhile the user may have had the data forgotten.
    if !app.is_keeping.get_untracked() {
        return Ok(());
    }
    if store::keep_project(&project).await.is_err() {
        app.is_keeping.set(false);
        return Err(Failure::new(
            "The browser refused to keep the data, perhaps for lack of space. \
             Save a project file instead.",
        ));
    }
    Ok(())
}

async fn forget(app: App) -> Result<(), Failure> {
    app.is_keeping.set(false);
    store::forget_link();
    if store::forget_project().await.is_err() {
        return Err(Failure::new(
            "The browser refused to remove the kept data. Clear this site's data in its settings.",
        ));
    }
    store::forget_address();
    app.has_kept.set(false);
    let notice = "Nothing is kept in this browser any more.".to_owned();
    app.notice.set(Some(Notice::Done(notice)));
    Ok(())
}

/// What the browser keeps.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kept {
    ThisWork,
    OtherWork,
    Nothing,
}

impl Kept {
    fn at_present(app: App) -> Self {
        if app.is_keeping.get() {
            Self::ThisWork
        } else if app.has_kept.get() {
            Self::OtherWork
        } else {
            Self::Nothing
        }
    }

    fn sentence(self) -> &'static str {
        match self {
            Self::ThisWork => "Your data and settings are kept in this browser.",
            Self::OtherWork => "This browser keeps other work than this.",
            Self::Nothing => "A reload brings back the settings, but not your files.",
        }
    }

    fn buttons(self, app: App) -> Vec<AnyView> {
        let keep = move || app.is_keeping.set(true);
        let go_back = move || app.chore(return_to_kept(app));
        let forget_button = button("", "Forget the kept data", move || app.chore(forget(app)));
        match self {
            Self::ThisWork => vec![forget_button],
            Self::OtherWork => vec![
                button("", "Return to the kept work", go_back),
                button("", "Keep this instead", keep),
                forget_button,
            ],
            Self::Nothing => vec![button("", "Keep my data in this browser", keep)],
        }
    }
}

/// Says what is kept, and offers to change that.
pub fn keep_controls() -> AnyView {
    let app = app();
    let controls = move |kept: Kept| {
        view! {
            <div class="row more">
                <span class="aside">{kept.sentence()}</span>
                {kept.buttons(app)}
            </div>
        }
        .into_any()
    };
    whenever(move || Kept::at_present(app), controls)
}
