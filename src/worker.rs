//! The worker: it keeps the data sets and runs the engine.

mod console;
mod csv_file;
mod outbox;
mod products;
mod protocol;
mod runners;
mod stored;

use std::collections::HashMap;

use js_sys::{Array, Float64Array};
use notch_workbench::{Failure, Package, Request, Sample, Session, Wanted};
use outbox::{scope, send_blob, send_outputs, send_reply};
use products::{Leafer, wanted_for};
use protocol::{Product, Reply, Shard, Task};
use runners::{Batch, Impatient, PoolMember};
use stored::Intake;
use wasm_bindgen::prelude::*;
use web_sys::MessageEvent;

fn main() {
    console::log_panics();
    let mut worker = Worker::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let reply = worker.answer(&event).unwrap_or_else(|mut failure| {
            products::shorten_failure(&mut failure);
            Reply::Failed(failure)
        });
        send_reply(&reply);
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    send_reply(&Reply::Ready);
}

/// What outlives a task.
#[derive(Default)]
struct Worker {
    session: Session,
    intake: Intake,
    /// What pools have computed, by the names that the page gives them.
    batches: HashMap<String, Batch>,
    leafer: Leafer,
}

impl Worker {
    fn answer(&mut self, event: &MessageEvent) -> Result<Reply, Failure> {
        let message: Array = event.data().unchecked_into();
        let json = message.get(0).as_string().unwrap_or_default();
        let task: Task =
            serde_json::from_str(&json).map_err(|error| Failure::new(error.to_string()))?;
        self.intake.check(&task.file_ids())?;
        self.perform(task, message.get(1))
    }

    fn perform(&mut self, task: Task, payload: JsValue) -> Result<Reply, Failure> {
        let session = &mut self.session;
        match task {
            Task::Store { id, checksum } => {
                let file = payload.unchecked_into();
                let checksum = self.intake.store(session, &id, file, checksum)?;
                Ok(Reply::Stored { id, checksum })
            }
            Task::Forget { id } => {
                session.remove_file(&id);
                Ok(Reply::Done)
            }
            Task::Run { request, product } => {
                // The analysis may need the room.
                self.leafer = Leafer::default();
                run(session, &request, product)
            }
            Task::Replicate { request, shard } => replicate(session, &request, shard),
            Task::Collect { batch, count } => {
                let packed = payload.unchecked_ref::<Float64Array>().to_vec();
                self.batches
                    .entry(batch)
                    .or_default()
                    .unpack(count, &packed);
                Ok(Reply::Done)
            }
            Task::Assemble {
                request,
                product,
                batch,
            } => {
                let batch = self.batches.entry(batch).or_default();
                let outcome = session.run_with(&request, wanted_for(product), batch)?;
                products::deliver(product, outcome)
            }
            Task::Discard { batch } => {
                self.batches.remove(&batch);
                Ok(Reply::Done)
            }
            Task::Leaf(task) => {
                let excerpt = self.leafer.page(task, payload.unchecked_ref())?;
                Ok(Reply::Excerpt(Box::new(excerpt)))
            }
            Task::Export(format) => products::export(format, payload.unchecked_ref()),
            Task::Document(chapters) => products::document(chapters, payload.unchecked_ref()),
            Task::Read(task) => {
                let mut reading =
                    session.reading(&task.id, task.kind, &task.preferred, &task.settings)?;
                products::shorten_reading(&mut reading);
                Ok(Reply::Reading(Box::new(reading)))
            }
            Task::SampleText { id } => {
                let csv = Sample::from_id(&id).map(Sample::csv).unwrap_or_default();
                Ok(Reply::Text(csv.to_owned()))
            }
            Task::Link(task) => Ok(Reply::Text(session.link(&task.workspace, task.with_data)?)),
            Task::Project(workspace) => {
                send_blob(&session.project(&workspace)?)?;
                Ok(Reply::Done)
            }
            Task::OpenLink(link) => hand_over(Package::from_link(&link)?),
            Task::OpenProject => {
                let bytes = stored::read_file(payload.unchecked_ref())?;
                hand_over(Package::from_project(&bytes)?)
            }
        }
    }
}

fn run(session: &mut Session, request: &Request, product: Product) -> Result<Reply, Failure> {
    let runner = Impatient::default();
    let outcome = session.run_with(request, wanted_for(product), &runner);
    match runner.declined_count() {
        Some(count) => Ok(Reply::NeedsPool { count }),
        None => products::deliver(product, outcome?),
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
fn hand_over(package: Package) -> Result<Reply, Failure> {
    let mut kinds = Vec::new();
    for (kind, bytes) in &package.files {
        send_blob(bytes)?;
        kinds.push(*kind);
    }
    Ok(Reply::Opened {
        workspace: package.workspace,
        kinds,
    })
}
