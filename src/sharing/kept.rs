//! Work that the user chose to keep in this browser.
//!
//! Only the workspace that was kept, or restored from what is kept, is saved again. So a link never overwrites it.

use leptos::prelude::*;
use notch_workbench::{Failure, Package, Workspace};

use super::{open_link, store};
use crate::app::{App, Notice, app};
use crate::controls::{button, whenever};
use crate::{address, client};

async fn kept_workspace() -> Result<Workspace, Failure> {
    let lost = || Failure::new("The browser no longer has the kept data.");
    let project = client::open(None, Some(&store::kept_project().await.ok_or_else(lost)?)).await?;
    // The settings are saved more often than the files.
    let mut latest = Workspace::from_fragment(&store::kept_address().unwrap_or_default())
        .map_err(Failure::new)?;
    Ok(if latest.complete_from(&project) {
        latest
    } else {
        project
    })
}

async fn return_to_kept(app: App) -> Result<(), Failure> {
    app.workspace.set(kept_workspace().await?);
    app.is_keeping.set(true);
    Ok(())
}

/// Finds the data for the address with which the page was opened.
async fn start(app: App, address: String) -> Result<(), Failure> {
    if Package::is_link(&address) {
        return open_link(app, address).await;
    }
    let mut workspace = app.workspace.get_untracked();
    if address.is_empty() && app.has_kept.get_untracked() {
        return return_to_kept(app).await;
    }
    if workspace.lacks_files() && app.has_kept.get_untracked() {
        let kept = kept_workspace().await?;
        // Saving a workspace with fewer files would lose the others.
        app.is_keeping
            .set(workspace.complete_from(&kept) && workspace.own_files().eq(kept.own_files()));
    }
    if let Some(link) = store::last_link().filter(|_| workspace.lacks_files()) {
        workspace.complete_from(&client::open(Some(link), None).await?);
    }
    app.workspace.set(workspace);
    Ok(())
}

async fn save_files(app: App) -> Result<(), Failure> {
    let project = client::project(app.workspace.get_untracked()).await?;
    if app.is_keeping.get_untracked() && !store::keep_project(Some(&project)).await {
        app.is_keeping.set(false);
        return Err(Failure::new(
            "The browser refused to keep the data, perhaps for lack of space. Save a project file instead.",
        ));
    }
    Ok(())
}

/// Restores at the start, and from then on saves what is to be kept.
pub fn keep_up(app: App) {
    let address = address::fragment();
    app.has_kept.set(store::kept_address().is_some());
    if Package::is_link(&address)
        || app.workspace.read_untracked().lacks_files()
        || (address.is_empty() && app.has_kept.get_untracked())
    {
        app.is_opening.set(true);
        app.chore(async move {
            let outcome = start(app, address).await;
            app.is_opening.set(false);
            outcome
        });
    }
    let files = Memo::new(move |_| {
        app.is_keeping
            .get()
            .then(|| app.workspace.read().data.clone())
    });
    Effect::new(move || {
        if files.read().is_some() {
            untrack(|| app.chore(save_files(app)));
        }
    });
    Effect::new(move || {
        if app.is_keeping.get() {
            store::keep_address(Some(&app.workspace.read().fragment()));
            app.has_kept.set(true);
        }
    });
}

async fn forget(app: App) -> Result<(), Failure> {
    app.is_keeping.set(false);
    store::remember_link("");
    if !store::keep_project(None).await {
        return Err(Failure::new(
            "The browser refused to remove the kept data. Clear this site's data in its settings.",
        ));
    }
    store::keep_address(None);
    app.has_kept.set(false);
    app.notice.set(Some(Notice::Done(
        "Nothing is kept in this browser any more.".to_owned(),
    )));
    Ok(())
}

pub fn keep_controls() -> AnyView {
    let app = app();
    let controls = move |(is_keeping, has_kept): (bool, bool)| {
        let keep = |label| button("", label, move || app.is_keeping.set(true));
        let forget = button("", "Forget the kept data", move || app.chore(forget(app)));
        let (text, buttons) = match (is_keeping, has_kept) {
            (true, _) => (
                "Your data and settings are kept in this browser.",
                vec![forget],
            ),
            (false, true) => (
                "This browser keeps other work than this.",
                vec![
                    button("", "Return to the kept work", move || {
                        app.chore(return_to_kept(app))
                    }),
                    keep("Keep this instead"),
                    forget,
                ],
            ),
            (false, false) => (
                "A reload brings back the settings, but not your files.",
                vec![keep("Keep my data in this browser")],
            ),
        };
        view! { <div class="row more"><span class="aside">{text}</span>{buttons}</div> }.into_any()
    };
    whenever(move || (app.is_keeping.get(), app.has_kept.get()), controls)
}
