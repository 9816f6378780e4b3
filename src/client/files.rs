//! The user's files. The page keeps them, so that a stopped worker can be replaced.

use std::cell::RefCell;
use std::collections::HashMap;

use notch_workbench::{Request, Workspace};
use web_sys::Blob;

use crate::browser::fresh_id;
use crate::protocol::Task;

thread_local!(static FILES: RefCell<HashMap<String, Blob>> = RefCell::default());

/// Returns the id by which requests refer to the file.
pub fn add_file(blob: Blob) -> String {
    let id = format!("file:{}", fresh_id());
    FILES.with_borrow_mut(|files| files.insert(id.clone(), blob));
    id
}

pub fn get(id: &str) -> Option<Blob> {
    FILES.with_borrow(|files| files.get(id).cloned())
}

/// Returns the ids of the files that it removed.
pub fn remove_unused(is_used: impl Fn(&str) -> bool) -> Vec<String> {
    FILES.with_borrow_mut(|files| {
        let removed = files.extract_if(|id, _| !is_used(id));
        removed.map(|(id, _)| id).collect()
    })
}

/// The size of the user's files that a request reads.
pub fn total_bytes(request: &Request) -> f64 {
    let blobs = request.files.values().filter_map(|id| get(id));
    blobs.map(|blob| blob.size()).sum()
}

/// The ids of the data sets that a worker must have for a task.
pub fn needed_by(task: &Task) -> Vec<&str> {
    match task {
        Task::Run { request, .. }
        | Task::Replicate { request, .. }
        | Task::Assemble { request, .. } => request.files.values().map(String::as_str).collect(),
        Task::Read(task) => vec![&task.id],
        Task::Link(task) => file_ids(&task.workspace),
        Task::Project(workspace) => file_ids(workspace),
        Task::Store { .. }
        | Task::Forget { .. }
        | Task::SampleText { .. }
        | Task::OpenLink(_)
        | Task::OpenProject => Vec::new(),
    }
}

fn file_ids(workspace: &Workspace) -> Vec<&str> {
    workspace.own_files().map(|(_, _, id)| id).collect()
}
