//! The worker: it keeps the data sets and runs the engine.

mod protocol;
mod runners;

use js_sys::{Array, Float64Array, Uint8Array};
use notch_workbench::{Failure, Package, Sample, Session, Wanted};
use protocol::{Outputs, Reply, Task};
use runners::{Impatient, Shard, Supplied};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, FileReaderSync, MessageEvent};

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(reply: &Reply) {
    let _ = scope().post_message(&serde_json::to_string(reply).unwrap_or_default().into());
}

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        web_sys::console::error_1(&panic.to_string().into())
    }));
    let mut session = Session::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let parts: Array = event.data().unchecked_into();
        let task = serde_json::from_str(&parts.get(0).as_string().unwrap_or_default());
        let task = task.map_err(|error| Failure::new(error.to_string()));
        send(
            &task
                .and_then(|task| perform(&mut session, task, &parts.get(1)))
                .unwrap_or_else(Reply::Failed),
        );
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    send(&Reply::Ready);
}

fn perform(session: &mut Session, task: Task, payload: &JsValue) -> Result<Reply, Failure> {
    Ok(match task {
        Task::Store(id) => {
            let blob = payload.clone();
            session.add_stored_file(&id, read(payload)?, move || read(&blob));
            Reply::Done
        }
        Task::Link(workspace, with_data) => Reply::Text(session.link(&workspace, with_data)?),
        Task::Project(workspace) => {
            attach(&session.project(&workspace)?);
            Reply::Done
        }
        Task::Open(link) => {
            let package = link.map_or_else(
                || Package::from_project(&read(payload)?),
                |link| Package::from_link(&link),
            )?;
            package.files.iter().for_each(|(_, bytes)| attach(bytes));
            Reply::Opened(
                package.workspace,
                package.files.iter().map(|file| file.0).collect(),
            )
        }
        Task::Forget(id) => {
            session.remove_file(&id);
            Reply::Done
        }
        Task::Run(request, wanted) => {
            let runner = Impatient::default();
            let outcome = session.run_with(&request, wanted, &runner);
            runner.declined.get().map_or_else(
                || outcome.map(|outcome| Reply::Outcome(Box::new(outcome))),
                |count| Ok(Reply::NeedsPool(count)),
            )?
        }
        Task::Replicate {
            request,
            shard,
            shards,
        } => {
            let post = |packed: &[f64]| drop(scope().post_message(&Float64Array::from(packed)));
            let runner = Shard {
                shard,
                shards,
                post,
                is_done: false.into(),
            };
            session
                .run_with(&request, Wanted::Json, &runner)
                .err()
                .filter(|_| !runner.is_done.get())
                .map_or(Ok(Reply::Done), Err)?
        }
        Task::Assemble(request, wanted, count) => {
            let mut outputs = Outputs::new(count);
            outputs.unpack(&payload.unchecked_ref::<Float64Array>().to_vec());
            Reply::Outcome(Box::new(session.run_with(
                &request,
                wanted,
                &Supplied(outputs.outputs.into()),
            )?))
        }
        Task::Read {
            id,
            kind,
            preferred,
            settings,
        } => Reply::Reading(Box::new(session.reading(&id, kind, &preferred, &settings)?)),
        Task::SampleText(id) => Reply::Text(
            Sample::from_id(&id)
                .map(Sample::csv)
                .unwrap_or_default()
                .to_owned(),
        ),
    })
}

/// In slices, so that a large file is never in memory twice.
fn read(blob: &JsValue) -> Result<Vec<u8>, Failure> {
    const SLICE: usize = 1 << 23;
    let blob: &Blob = blob.unchecked_ref();
    let unreadable = || {
        Failure::new("the browser could not read the file, which may have changed; drop it again")
    };
    let mut bytes = vec![0; blob.size() as usize];
    for (start, slice) in (0..).step_by(SLICE).zip(bytes.chunks_mut(SLICE)) {
        let part = blob
            .slice_with_f64_and_f64(start as f64, (start + slice.len()) as f64)
            .map_err(|_| unreadable())?;
        let buffer = FileReaderSync::new()
            .and_then(|reader| reader.read_as_array_buffer(&part))
            .map_err(|_| unreadable())?;
        Some(Uint8Array::new(&buffer))
            .filter(|read| read.length() as usize == slice.len())
            .ok_or_else(unreadable)?
            .copy_to(slice);
    }
    Ok(bytes)
}

fn attach(bytes: &[u8]) {
    let _ = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes)))
        .and_then(|blob| scope().post_message(&blob));
}
