//! Finds the contents of the files that an address names.

use leptos::prelude::*;
use notch::words::listed;
use notch_input::Kind;
use notch_workbench::{Failure, Workspace};

use super::{links, shelf};
use crate::app::App;
use crate::{client, kept};

/// A workspace with those of its files that were found.
pub struct Found {
    pub workspace: Workspace,
    /// The kinds of the files that the address gives no checksum for.
    unchecked: Vec<Kind>,
}

impl Found {
    pub fn beyond_doubt(workspace: Workspace) -> Self {
        Self {
            workspace,
            unchecked: Vec::new(),
        }
    }

    /// What the user must be told if a file was taken for its name alone.
    pub fn doubt(&self) -> Option<String> {
        let mut names = Vec::new();
        for (kind, name, _) in self.workspace.own_files() {
            if self.unchecked.contains(&kind) {
                names.push(name);
            }
        }
        if names.is_empty() {
            return None;
        }
        Some(format!(
            "This address knows {} by name only, so the page shows what this browser has under \
             that name. If other data were meant, drop them here.",
            listed(&names)
        ))
    }
}

/// Among the files that are loaded, and those that were a while ago.
pub fn in_this_tab(app: App, mut workspace: Workspace) -> Found {
    let mut unchecked = Vec::new();
    for (kind, _) in workspace.awaited_files() {
        if workspace.checksum(kind).is_none() {
            unchecked.push(kind);
        }
    }
    workspace.complete_from(&app.workspace.read_untracked());
    shelf::complete(&mut workspace);
    Found {
        workspace,
        unchecked,
    }
}

/// In the kept work, and then in the links that this tab has opened.
pub async fn in_storage(app: App, mut found: Found) -> Result<Found, Failure> {
    if found.workspace.lacks_files() {
        kept::complete(app, &mut found.workspace).await?;
    }
    for link in links::remembered() {
        if !found.workspace.lacks_files() {
            break;
        }
        found
            .workspace
            .complete_from(&client::open_link(link).await?);
    }
    Ok(found)
}
