//! The worker: it keeps the data sets and runs the engine.

mod console;
mod protocol;
mod runners;

use js_sys::{Array, Float64Array, Uint8Array};
use notch_workbench::{Failure, Package, Request, Sample, Session, Wanted};
use protocol::{Replications, Reply, Shard, Task};
use runners::{Impatient, PoolMember, Supplied};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, FileReaderSync, MessageEvent};

/// A file is read in slices of this size, so that a large one is never in memory twice.
const SLICE_BYTES: usize = 8 << 20;

fn main() {
    console::log_panics();
    let mut session = Session::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let reply = answer(&mut session, &event).unwrap_or_else(Reply::Failed);
        send_reply(&reply);
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    send_reply(&Reply::Ready);
}

fn answer(session: &mut Session, event: &MessageEvent) -> Result<Reply, Failure> {
    let message: Array = event.data().unchecked_into();
    let json = message.get(0).as_string().unwrap_or_default();
    let payload = message.get(1);
    let task = serde_json::from_str(&json).map_err(|error| Failure::new(error.to_string()))?;
    perform(session, task, payload)
}

fn perform(session: &mut Session, task: Task, payload: JsValue) -> Result<Reply, Failure> {
    match task {
        Task::Store { id } => {
            let blob: Blob = payload.unchecked_into();
            let bytes = read(&blob)?;
            session.add_stored_file(&id, bytes, move || read(&blob));
            Ok(Reply::Done)
        }
        Task::Forget { id } => {
            session.remove_file(&id);
            Ok(Reply::Done)
        }
        Task::Run { request, wanted } => run(session, &request, wanted),
        Task::Replicate { request, shard } => replicate(session, &request, shard),
        Task::Assemble {
            request,
            wanted,
            count,
        } => {
            let mut replications = Replications::new(count);
            replications.unpack(&payload.unchecked_ref::<Float64Array>().to_vec());
            let outcome = session.run_with(&request, wanted, &Supplied::new(replications))?;
            Ok(Reply::Outcome(Box::new(outcome)))
        }
        Task::Read(task) => {
            let reading = session.reading(&task.id, task.kind, &task.preferred, &task.settings)?;
            Ok(Reply::Reading(Box::new(reading)))
        }
        Task::SampleText { id } => {
            let csv = Sample::from_id(&id).map(Sample::csv).unwrap_or_default();
            Ok(Reply::Text(csv.to_owned()))
        }
        Task::Link(task) => Ok(Reply::Text(session.link(&task.workspace, task.with_data)?)),
        Task::Project(workspace) => {
            send_blob(&session.project(&workspace)?);
            Ok(Reply::Done)
        }
        Task::OpenLink(link) => Ok(hand_over(Package::from_link(&link)?)),
        Task::OpenProject => {
            let bytes = read(payload.unchecked_ref())?;
            Ok(hand_over(Package::from_project(&bytes)?))
        }
    }
}

fn run(session: &mut Session, request: &Request, wanted: Wanted) -> Result<Reply, Failure> {
    let runner = Impatient::default();
    let outcome = session.run_with(request, wanted, &runner);
    match runner.declined_count() {
        Some(count) => Ok(Reply::NeedsPool { count }),
        None => Ok(Reply::Outcome(Box::new(outcome?))),
    }
}

fn replicate(session: &mut Session, request: &Request, shard: Shard) -> Result<Reply, Failure> {
    let runner = PoolMember::new(shard, send_outputs);
    let outcome = session.run_with(request, Wanted::Json, &runner);
    // Once its share is done, the runner ends the analysis with an error that means nothing.
    if !runner.is_done() {
        outcome?;
    }
    Ok(Reply::Done)
}

/// Sends a package's files to the page, and gives the reply that says what they are.
fn hand_over(package: Package) -> Reply {
    let mut kinds = Vec::new();
    for (kind, bytes) in &package.files {
        send_blob(bytes);
        kinds.push(*kind);
    }
    Reply::Opened {
        workspace: package.workspace,
        kinds,
    }
}

fn read(blob: &Blob) -> Result<Vec<u8>, Failure> {
    let mut bytes = vec![0; blob.size() as usize];
    for (index, slice) in bytes.chunks_mut(SLICE_BYTES).enumerate() {
        let Some(contents) = read_slice(blob, index * SLICE_BYTES, slice.len()) else {
            return Err(Failure::new(
                "the browser could not read the file, which may have changed; drop it again",
            ));
        };
        contents.copy_to(slice);
    }
    Ok(bytes)
}

/// Exactly `length` bytes from `start` on, or nothing.
fn read_slice(blob: &Blob, start: usize, length: usize) -> Option<Uint8Array> {
    let end = start + length;
    let slice = blob.slice_with_f64_and_f64(start as f64, end as f64).ok()?;
    let reader = FileReaderSync::new().ok()?;
    let buffer = reader.read_as_array_buffer(&slice).ok()?;
    let contents = Uint8Array::new(&buffer);
    (contents.length() as usize == length).then_some(contents)
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send_reply(reply: &Reply) {
    let json = serde_json::to_string(reply).unwrap_or_default();
    let _ = scope().post_message(&json.into());
}

fn send_outputs(packed: &[f64]) {
    let _ = scope().post_message(&Float64Array::from(packed));
}

fn send_blob(bytes: &[u8]) {
    let parts = Array::of1(&Uint8Array::from(bytes));
    if let Ok(blob) = Blob::new_with_u8_array_sequence(&parts) {
        let _ = scope().post_message(&blob);
    }
}
