//! The page's side of the engine: a function for each thing that the main worker can do.

mod connection;
mod files;
mod pool;
mod run;

use std::cell::RefCell;

use connection::Connection;
pub use files::{add_file, get as file};
use notch_workbench::{Failure, Reading, Sample, Workspace};
pub use pool::stop as stop_pool;
pub use run::{Watcher, run};
use wasm_bindgen::JsValue;
use web_sys::Blob;

use crate::protocol::{LinkTask, ReadTask, Reply, Task};

thread_local!(static MAIN_WORKER: RefCell<Option<Connection>> = const { RefCell::new(None) });

/// Starts one if there is none, or if the last was stopped.
fn main_worker() -> Result<Connection, Failure> {
    MAIN_WORKER.with_borrow_mut(|current| match current {
        Some(worker) if !worker.is_stopped() => Ok(worker.clone()),
        _ => Ok(current.insert(Connection::start()).clone()),
    })
}

fn unexpected_reply() -> Failure {
    Failure::new("The page and its engine do not match. Reload the page.")
}

/// Lets the worker load while the page is being built. A failure shows at the first task.
pub fn start() {
    let _ = main_worker();
}

/// A running job cannot be interrupted, only ended together with its worker.
pub fn cancel() {
    pool::stop();
    if let Some(worker) = MAIN_WORKER.take() {
        worker.stop(&Failure::cancelled());
    }
}

/// Frees the memory of all other files, in the page and in the worker.
pub fn keep_only_files(is_used: impl Fn(&str) -> bool) {
    let removed = files::remove_unused(is_used);
    if let Some(worker) = MAIN_WORKER.with_borrow(Clone::clone) {
        for id in &removed {
            worker.forget(id);
        }
    }
}

/// How a file is read, or why it cannot be.
pub async fn read(task: ReadTask) -> Result<Reading, Failure> {
    match main_worker()?.send(&Task::Read(task), None).await? {
        Reply::Reading(reading) => Ok(*reading),
        _ => Err(unexpected_reply()),
    }
}

pub async fn sample_csv(sample: Sample) -> Result<String, Failure> {
    let id = sample.id.to_owned();
    text_of(Task::SampleText { id }).await
}

pub async fn link_fragment(task: LinkTask) -> Result<String, Failure> {
    text_of(Task::Link(task)).await
}

async fn text_of(task: Task) -> Result<String, Failure> {
    match main_worker()?.send(&task, None).await? {
        Reply::Text(text) => Ok(text),
        _ => Err(unexpected_reply()),
    }
}

pub async fn project_file(workspace: Workspace) -> Result<Blob, Failure> {
    let worker = main_worker()?;
    worker.send(&Task::Project(workspace), None).await?;
    worker.take_attachments().pop().ok_or_else(unexpected_reply)
}

pub async fn open_link(link: String) -> Result<Workspace, Failure> {
    open(Task::OpenLink(link), None).await
}

pub async fn open_project(file: &Blob) -> Result<Workspace, Failure> {
    open(Task::OpenProject, Some(file)).await
}

/// Has a link or a project file unpacked, and takes in its files.
async fn open(task: Task, payload: Option<&JsValue>) -> Result<Workspace, Failure> {
    let worker = main_worker()?;
    let Reply::Opened {
        mut workspace,
        kinds,
    } = worker.send(&task, payload).await?
    else {
        return Err(unexpected_reply());
    };
    for (kind, blob) in kinds.into_iter().zip(worker.take_attachments()) {
        workspace.attach(kind, add_file(blob));
    }
    Ok(workspace)
}
