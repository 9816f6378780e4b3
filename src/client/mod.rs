//! The page's side of the engine: a function for each thing that the main worker can do.

mod bad_rows;
mod connection;
mod files;
mod pool;
mod run;
mod screen;

use std::cell::RefCell;

pub use bad_rows::all_bad_rows;
use connection::Connection;
pub use files::{add_file, get as file, note_checksum};
use js_sys::Array;
use notch_report::Hints;
use notch_workbench::{Chapter, Checksum, Failure, Reading, Request, Sample, Workspace};
pub use pool::stop as stop_pool;
pub use run::Watcher;
use run::run;
pub use screen::{Cut, PackedBlock, Screen};
use wasm_bindgen::JsValue;
use web_sys::Blob;

use crate::protocol::{ComputedChapter, LinkTask, Product, ReadTask, Reply, Task};

thread_local! {
    static MAIN_WORKER: RefCell<Option<Connection>> = const { RefCell::new(None) };
    /// Writes exports and turns pages while the main worker computes.
    static SPARE_WORKER: RefCell<Option<Connection>> = const { RefCell::new(None) };
}

/// Starts one if there is none, or if the last was stopped.
fn main_worker() -> Connection {
    MAIN_WORKER.with_borrow_mut(|current| match current {
        Some(worker) if !worker.is_stopped() => worker.clone(),
        _ => current.insert(Connection::start()).clone(),
    })
}

/// For a task that needs no file, and should not wait for an analysis.
async fn free_worker() -> Result<Connection, Failure> {
    let main = main_worker();
    if main.is_idle() {
        return Ok(main);
    }
    let spare = SPARE_WORKER.with_borrow_mut(|current| match current {
        Some(worker) if !worker.is_stopped() => worker.clone(),
        _ => current.insert(Connection::start()).clone(),
    });
    match spare.started().await {
        Ok(()) => Ok(spare),
        Err(failure) if failure.is_cancelled => Err(failure),
        Err(_) => Ok(main),
    }
}

/// A reply, and the blobs that came before it.
struct Answer {
    reply: Reply,
    blobs: Vec<Blob>,
}

impl Answer {
    fn into_blob(mut self) -> Result<Blob, Failure> {
        self.blobs.pop().ok_or_else(unexpected_reply)
    }
}

/// Takes the blobs even of a task that fails, since they would pass for those of the next.
async fn ask(
    worker: &Connection,
    task: &Task,
    payload: Option<&JsValue>,
) -> Result<Answer, Failure> {
    let reply = worker.send(task, payload).await;
    let blobs = worker.take_attachments();
    let reply = reply.inspect_err(|failure| bad_rows::keep(failure, &blobs))?;
    Ok(Answer { reply, blobs })
}

fn unexpected_reply() -> Failure {
    Failure::new("The page and its engine do not match. Reload the page.")
}

/// Lets the worker load while the page is being built. A failure shows at the first task.
pub fn start() {
    main_worker();
}

/// A running job cannot be interrupted, only ended together with its worker.
pub fn cancel() {
    pool::stop();
    for worker in [MAIN_WORKER.take(), SPARE_WORKER.take()].iter().flatten() {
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

/// As much of a request's report as the screen gets.
pub async fn screen(request: Request, watcher: Watcher) -> Result<Screen, Failure> {
    Screen::unpack(run(request, Product::Screen, watcher).await?).await
}

/// A request's result as a JSON file.
pub async fn json(request: Request, watcher: Watcher) -> Result<Blob, Failure> {
    run(request, Product::Json, watcher).await?.into_blob()
}

/// The data that a lesson simulates.
pub struct Simulated {
    pub csv: Blob,
    pub checksum: Checksum,
    /// Those of the lesson's report.
    pub hints: Hints,
}

pub async fn simulated(request: Request, watcher: Watcher) -> Result<Simulated, Failure> {
    let Answer { reply, mut blobs } = run(request, Product::Data, watcher).await?;
    match (reply, blobs.pop()) {
        (Reply::Data { checksum, hints }, Some(csv)) => Ok(Simulated {
            csv,
            checksum,
            hints,
        }),
        _ => Err(unexpected_reply()),
    }
}

/// The HTML report. A chapter's refusal is part of it.
pub async fn document(
    chapters: Vec<Chapter>,
    watcher: impl Fn() -> Watcher,
) -> Result<Blob, Failure> {
    let reports = Array::new();
    let mut computed = Vec::new();
    for chapter in chapters {
        let refusal = match run(chapter.request.clone(), Product::Section, watcher()).await {
            Ok(answer) => {
                reports.push(&answer.into_blob()?.into());
                None
            }
            Err(failure) if failure.is_cancelled => return Err(failure),
            Err(failure) => Some(failure),
        };
        computed.push(ComputedChapter { chapter, refusal });
    }
    let task = Task::Document(computed);
    let answer = ask(&free_worker().await?, &task, Some(&reports)).await?;
    answer.into_blob()
}

/// How a file is read, or why it cannot be.
pub async fn read(task: ReadTask) -> Result<Reading, Failure> {
    let answer = ask(&main_worker(), &Task::Read(task), None).await?;
    let Reply::Reading(reading) = answer.reply else {
        return Err(unexpected_reply());
    };
    if let Err(failure) = &reading.verdict {
        bad_rows::keep(failure, &answer.blobs);
    }
    Ok(*reading)
}

pub async fn sample_csv(sample: Sample) -> Result<String, Failure> {
    let id = sample.id.to_owned();
    text_of(Task::SampleText { id }).await
}

pub async fn link_fragment(task: LinkTask) -> Result<String, Failure> {
    text_of(Task::Link(task)).await
}

async fn text_of(task: Task) -> Result<String, Failure> {
    match ask(&main_worker(), &task, None).await?.reply {
        Reply::Text(text) => Ok(text),
        _ => Err(unexpected_reply()),
    }
}

pub async fn project_file(workspace: Workspace) -> Result<Blob, Failure> {
    let answer = ask(&main_worker(), &Task::Project(workspace), None).await?;
    answer.into_blob()
}

pub async fn open_link(link: String) -> Result<Workspace, Failure> {
    open(Task::OpenLink(link), None).await
}

pub async fn open_project(file: &Blob) -> Result<Workspace, Failure> {
    open(Task::OpenProject, Some(file)).await
}

/// Has a link or a project file unpacked, and takes in its files.
async fn open(task: Task, payload: Option<&JsValue>) -> Result<Workspace, Failure> {
    let answer = ask(&main_worker(), &task, payload).await?;
    let Reply::Opened {
        mut workspace,
        kinds,
    } = answer.reply
    else {
        return Err(unexpected_reply());
    };
    for (kind, blob) in kinds.into_iter().zip(answer.blobs) {
        workspace.attach(kind, add_file(blob));
    }
    Ok(workspace)
}
