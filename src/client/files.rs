//! The user's files. The page keeps them, so that a stopped worker can be replaced.

use std::cell::RefCell;
use std::collections::HashMap;

use notch_workbench::{Checksum, Request};
use web_sys::Blob;

use crate::browser::fresh_id;
use crate::protocol::Task;

#[derive(Clone)]
struct File {
    blob: Blob,
    /// `None` until a worker has read it.
    checksum: Option<Checksum>,
}

thread_local!(static FILES: RefCell<HashMap<String, File>> = RefCell::default());

/// Returns the id by which requests refer to the file.
pub fn add_file(blob: Blob) -> String {
    let id = format!("file:{}", fresh_id());
    let checksum = None;
    FILES.with_borrow_mut(|files| files.insert(id.clone(), File { blob, checksum }));
    id
}

pub fn get(id: &str) -> Option<Blob> {
    FILES.with_borrow(|files| Some(files.get(id)?.blob.clone()))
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

/// What gives a worker this file: the task, and its payload. `None` for a sample.
pub fn storing(id: &str) -> Option<(Task, Blob)> {
    let file = FILES.with_borrow(|files| files.get(id).cloned())?;
    let task = Task::Store {
        id: id.to_owned(),
        checksum: file.checksum,
    };
    Some((task, file.blob))
}

/// From now on a worker must find these contents in the file.
pub fn note_checksum(id: &str, checksum: Checksum) {
    FILES.with_borrow_mut(|files| {
        if let Some(file) = files.get_mut(id) {
            file.checksum.get_or_insert(checksum);
        }
    });
}
