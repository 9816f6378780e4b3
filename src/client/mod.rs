//! The page's side of the engine. It keeps the user's files, so that a stopped worker can be replaced.

mod link;
mod pool;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use js_sys::{Date, Float64Array};
use leptos::prelude::{RwSignal, Set};
use link::Link;
use notch_workbench::{Failure, Outcome, Reading, Request, Wanted, Workspace};
pub use pool::stop as stop_pool;
use wasm_bindgen::JsValue;
use web_sys::Blob;

use crate::protocol::{Outputs, Reply, Task, pack};

pub const CANCELLED: &str = "The calculation was cancelled.";

thread_local! {
    static MAIN: RefCell<Option<Link>> = const { RefCell::new(None) };
    static FILES: RefCell<HashMap<String, Blob>> = RefCell::default();
    /// Exporting a long result must not compute it again.
    static LAST_OUTPUTS: RefCell<Option<(Request, Outputs)>> = const { RefCell::new(None) };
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
    let unused: Vec<_> =
        FILES.with_borrow_mut(|files| files.extract_if(|id, _| !is_used(id)).collect());
    MAIN.with_borrow(|main| {
        main.iter()
            .for_each(|link| unused.iter().for_each(|(id, _)| link.forget(id)))
    });
}

fn send(
    link: &Link,
    task: &Task,
    payload: Option<&JsValue>,
) -> impl Future<Output = Result<Reply, Failure>> + use<> {
    let ids: Vec<&str> = match task {
        Task::Run(request, _) | Task::Assemble(request, ..) | Task::Replicate { request, .. } => {
            request.files.values().map(String::as_str).collect()
        }
        Task::Read { id, .. } => vec![id],
        Task::Link(workspace, _) | Task::Project(workspace) => {
            workspace.own_files().map(|file| file.2).collect()
        }
        _ => Vec::new(),
    };
    FILES.with_borrow(|files| {
        ids.into_iter()
            .filter_map(|id| files.get_key_value(id))
            .for_each(|(id, blob)| link.store(id, blob))
    });
    link.send(task, payload)
}

fn unexpected() -> Failure {
    Failure::new("The page and its engine do not match. Reload the page.")
}

/// Hears of long work: the share that is done, and now and then the result so far.
pub struct Watcher {
    pub progress: RwSignal<Option<f64>>,
    pub preview: Option<Rc<dyn Fn(Outcome)>>,
}

pub async fn run(request: Request, wanted: Wanted, watcher: Watcher) -> Result<Outcome, Failure> {
    let count = match send(&main_worker()?, &Task::Run(request.clone(), wanted), None).await? {
        Reply::Outcome(outcome) => return Ok(*outcome),
        Reply::NeedsPool(count) => count,
        _ => return Err(unexpected()),
    };
    let known = LAST_OUTPUTS.take().filter(|(asked, _)| *asked == request);
    let outputs = match known {
        Some((_, outputs)) => outputs,
        None => pool::compute(&request, count, watch(request.clone(), watcher)).await?,
    };
    let outcome = assemble(request.clone(), wanted, &outputs);
    LAST_OUTPUTS.set(Some((request, outputs)));
    outcome.await
}

fn watch(request: Request, watcher: Watcher) -> impl Fn(&Outputs) {
    const PAUSE_MS: f64 = 300.0;
    let next_preview = Rc::new(Cell::new(0.0));
    move |outputs| {
        watcher.progress.set(Some(
            outputs.shares.iter().sum::<f64>() / outputs.shares.len() as f64,
        ));
        if let Some(preview) = watcher
            .preview
            .clone()
            .filter(|_| request.command.is_live() && Date::now() >= next_preview.get())
        {
            next_preview.set(f64::MAX);
            let (outcome, next_preview, start) = (
                assemble(request.clone(), Wanted::Report, outputs),
                next_preview.clone(),
                Date::now(),
            );
            leptos::task::spawn_local(async move {
                outcome.await.into_iter().for_each(&*preview);
                // Previews may take a quarter of one core at most.
                next_preview.set(Date::now() + PAUSE_MS.max(3.0 * (Date::now() - start)));
            });
        }
    }
}

fn assemble(
    request: Request,
    wanted: Wanted,
    outputs: &Outputs,
) -> impl Future<Output = Result<Outcome, Failure>> + use<> {
    let mut packed = Vec::new();
    outputs
        .outputs
        .iter()
        .enumerate()
        .for_each(|(index, output)| pack(&mut packed, index, 1.0, output));
    let task = Task::Assemble(request, wanted, outputs.outputs.len());
    let reply =
        main_worker().map(|link| send(&link, &task, Some(&Float64Array::from(&packed[..]))));
    async {
        if let Reply::Outcome(outcome) = reply?.await? {
            Ok(*outcome)
        } else {
            Err(unexpected())
        }
    }
}

/// Performs a [`Task::Read`].
pub async fn read(task: Task) -> Result<Reading, Failure> {
    match send(&main_worker()?, &task, None).await? {
        Reply::Reading(reading) => Ok(*reading),
        _ => Err(unexpected()),
    }
}

/// Performs a task that is answered with text.
pub async fn text(task: Task) -> Result<String, Failure> {
    match send(&main_worker()?, &task, None).await? {
        Reply::Text(text) => Ok(text),
        _ => Err(unexpected()),
    }
}

pub async fn project(workspace: Workspace) -> Result<Blob, Failure> {
    let worker = main_worker()?;
    send(&worker, &Task::Project(workspace), None).await?;
    worker.take_attachments().pop().ok_or_else(unexpected)
}

/// Opens a link, or else a project file, and takes in its files.
pub async fn open(link: Option<String>, project: Option<&Blob>) -> Result<Workspace, Failure> {
    let worker = main_worker()?;
    let Reply::Opened(mut workspace, kinds) =
        send(&worker, &Task::Open(link), project.map(AsRef::as_ref)).await?
    else {
        return Err(unexpected());
    };
    kinds
        .into_iter()
        .zip(worker.take_attachments())
        .for_each(|(kind, blob)| workspace.attach(kind, add_file(blob)));
    Ok(workspace)
}

/// A running job cannot be interrupted, only ended together with its worker.
pub fn cancel() {
    pool::stop();
    MAIN.with_borrow(|main| main.iter().for_each(|link| link.stop(CANCELLED)));
}
