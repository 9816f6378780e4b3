//! The page's side of the engine. It keeps the user's files, so that a stopped worker can be replaced.

mod link;

use std::cell::RefCell;
use std::collections::HashMap;

use link::Link;
use notch_workbench::{Failure, Outcome, Reading, Request, Wanted};
use web_sys::Blob;

use crate::protocol::{Reply, Task};

pub const CANCELLED: &str = "The calculation was cancelled.";

thread_local! {
    static MAIN: RefCell<Option<Link>> = const { RefCell::new(None) };
    static FILES: RefCell<HashMap<String, Blob>> = RefCell::default();
}

fn main_worker() -> Result<Link, Failure> {
    MAIN.with_borrow_mut(|main| match main {
        Some(link) if !link.is_stopped() => Ok(link.clone()),
        _ => Ok(main.insert(Link::new()?).clone()),
    })
}

/// Lets the worker load while the page is being built. A failure shows at the first task.
pub fn start() {
    drop(main_worker());
}

/// Returns the id by which requests refer to the file.
pub fn add_file(blob: Blob) -> String {
    let id = format!("file:{}", crate::browser::fresh_id());
    FILES.with_borrow_mut(|files| files.insert(id.clone(), blob));
    id
}

pub fn keep_only_files(is_used: impl Fn(&str) -> bool) {
    let unused: Vec<_> = FILES.with_borrow_mut(|files| files.extract_if(|id, _| !is_used(id)).collect());
    MAIN.with_borrow(|main| main.iter().for_each(|link| unused.iter().for_each(|(id, _)| link.forget(id))));
}

fn send(link: &Link, task: &Task) -> impl Future<Output = Result<Reply, Failure>> + use<> {
    let ids: Vec<&String> = match task {
        Task::Run(request, _) => request.files.values().collect(),
        Task::Read { id, .. } => vec![id],
        _ => Vec::new(),
    };
    FILES.with_borrow(|files| {
        ids.into_iter().filter_map(|id| files.get_key_value(id)).for_each(|(id, blob)| link.store(id, blob))
    });
    link.send(task, None)
}

fn unexpected() -> Failure {
    Failure::new("The page and its engine do not match. Reload the page.")
}

pub async fn run(request: Request, wanted: Wanted) -> Result<Outcome, Failure> {
    match send(&main_worker()?, &Task::Run(request, wanted)).await? {
        Reply::Outcome(outcome) => Ok(*outcome),
        _ => Err(unexpected()),
    }
}

/// Performs a [`Task::Read`].
pub async fn read(task: Task) -> Result<Reading, Failure> {
    match send(&main_worker()?, &task).await? {
        Reply::Reading(reading) => Ok(*reading),
        _ => Err(unexpected()),
    }
}

/// Performs a task that is answered with text.
pub async fn text(task: Task) -> Result<String, Failure> {
    match send(&main_worker()?, &task).await? {
        Reply::Text(text) => Ok(text),
        _ => Err(unexpected()),
    }
}

/// A running job cannot be interrupted, only ended together with its worker.
pub fn cancel() {
    MAIN.with_borrow(|main| main.iter().for_each(|link| link.stop(CANCELLED)));
}
