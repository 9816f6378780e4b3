//! The files that were last in the workspace, so that Back and Forward find them again.

use std::cell::RefCell;
use std::collections::VecDeque;

use notch_input::Kind;
use notch_workbench::{Checksum, Workspace};
use web_sys::Blob;

use crate::client;

/// The browser holds them outside the page's memory, and on disk if need be.
const MOST_FILES: usize = 12;

// The latest comes first.
thread_local!(static SHELF: RefCell<VecDeque<(Checksum, Blob)>> = RefCell::default());

pub fn add_files_of(workspace: &Workspace) {
    for (kind, _, id) in workspace.own_files() {
        if let Some(checksum) = workspace.checksum(kind)
            && let Some(blob) = client::file(id)
        {
            SHELF.with_borrow_mut(|shelf| {
                shelf.retain(|(shelved, _)| *shelved != checksum);
                shelf.push_front((checksum, blob));
                shelf.truncate(MOST_FILES);
            });
        }
    }
}

/// Gives a workspace those of its awaited files that are on the shelf.
pub fn complete(workspace: &mut Workspace) {
    let awaited: Vec<Kind> = workspace.awaited_files().map(|(kind, _)| kind).collect();
    for kind in awaited {
        if let Some(checksum) = workspace.checksum(kind)
            && let Some(blob) = find(checksum)
        {
            let id = client::add_file(blob);
            // A large file lies on disk, where it may have changed meanwhile.
            client::note_checksum(&id, checksum);
            workspace.attach(kind, id);
        }
    }
}

fn find(checksum: Checksum) -> Option<Blob> {
    SHELF.with_borrow(|shelf| {
        let (_, blob) = shelf.iter().find(|(shelved, _)| *shelved == checksum)?;
        Some(blob.clone())
    })
}
