//! The worker: it keeps the data sets and runs the engine.

mod protocol;

use js_sys::{Array, Uint8Array};
use notch_workbench::{Failure, Sample, Session};
use protocol::{Reply, Task};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, FileReaderSync, MessageEvent};

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(reply: &Reply) {
    let _ = scope().post_message(&serde_json::to_string(reply).unwrap_or_default().into());
}

fn main() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
    let mut session = Session::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let parts: Array = event.data().unchecked_into();
        let task = serde_json::from_str(&parts.get(0).as_string().unwrap_or_default());
        let task = task.map_err(|error| Failure::new(error.to_string()));
        send(&task.and_then(|task| perform(&mut session, task, &parts.get(1))).unwrap_or_else(Reply::Failed));
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    send(&Reply::Ready);
}

fn perform(session: &mut Session, task: Task, blob: &JsValue) -> Result<Reply, Failure> {
    Ok(match task {
        Task::Store(id) => {
            let buffer =
                FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(blob.unchecked_ref::<Blob>()));
            let buffer = buffer.map_err(|_| Failure::new("the browser could not read the file; drop it again"))?;
            session.add_file(&id, Uint8Array::new(&buffer).to_vec());
            Reply::Done
        }
        Task::Forget(id) => {
            session.remove_file(&id);
            Reply::Done
        }
        Task::Run(request, wanted) => Reply::Outcome(Box::new(session.run(&request, wanted)?)),
        Task::Read { id, kind, preferred, settings } => {
            Reply::Reading(Box::new(session.reading(&id, kind, &preferred, &settings)?))
        }
        Task::SampleText(id) => Reply::Text(Sample::from_id(&id).map(Sample::csv).unwrap_or_default().to_owned()),
    })
}
