//! The connection to one worker.

use std::cell::RefCell;
use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

use futures_channel::oneshot;
use js_sys::{Array, Float64Array};
use leptos::prelude::document;
use notch_workbench::Failure;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Event, MessageEvent, Worker, WorkerOptions, WorkerType};

use super::files;
use crate::protocol::{Reply, Task};

type OutputListener = dyn Fn(&[f64]);

#[derive(Default)]
struct State {
    is_ready: bool,
    is_stopped: bool,
    /// Messages that wait for the worker to be ready.
    held: Vec<Array>,
    /// Those who wait for a reply, in the order of their tasks.
    waiting: VecDeque<oneshot::Sender<Reply>>,
    /// The ids of the files that the worker has.
    stored: HashSet<String>,
    /// The blobs that came before the last reply.
    attachments: Vec<Blob>,
    on_outputs: Option<Rc<OutputListener>>,
}

/// A clone is connected to the same worker.
#[derive(Clone)]
pub struct Connection {
    worker: Worker,
    state: Rc<RefCell<State>>,
}

impl Connection {
    /// Starts a worker.
    pub fn new() -> Result<Self, Failure> {
        let connection = Self {
            worker: start_worker()?,
            state: Rc::default(),
        };
        connection.listen();
        Ok(connection)
    }

    fn listen(&self) {
        let connection = self.clone();
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            connection.receive(&event.data());
        });
        self.worker
            .set_onmessage(Some(on_message.into_js_value().unchecked_ref()));

        let connection = self.clone();
        let on_error = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            connection.stop(&crashed());
        });
        self.worker
            .set_onerror(Some(on_error.into_js_value().unchecked_ref()));
    }

    /// `listener` gets the packed outputs of replications as they come.
    pub fn on_outputs(&self, listener: impl Fn(&[f64]) + 'static) {
        self.state.borrow_mut().on_outputs = Some(Rc::new(listener));
    }

    fn receive(&self, message: &JsValue) {
        if let Some(packed) = message.dyn_ref::<Float64Array>() {
            // The state must not be borrowed while the listener runs.
            let listener = self.state.borrow().on_outputs.clone();
            if let Some(listener) = listener {
                listener(&packed.to_vec());
            }
        } else if let Some(blob) = message.dyn_ref::<Blob>() {
            self.state.borrow_mut().attachments.push(blob.clone());
        } else {
            self.receive_reply(&message.as_string().unwrap_or_default());
        }
    }

    fn receive_reply(&self, json: &str) {
        let reply = serde_json::from_str(json)
            .unwrap_or_else(|error| Reply::Failed(Failure::new(error.to_string())));
        let mut state = self.state.borrow_mut();
        if matches!(reply, Reply::Ready) {
            state.is_ready = true;
            for message in state.held.drain(..) {
                let _ = self.worker.post_message(&message);
            }
        } else if let Some(waiting) = state.waiting.pop_front() {
            let _ = waiting.send(reply);
        }
    }

    /// Sends a task at once, after the files that it needs. The future only waits for the reply.
    pub fn send(
        &self,
        task: &Task,
        payload: Option<&JsValue>,
    ) -> impl Future<Output = Result<Reply, Failure>> + use<> {
        for id in files::needed_by(task) {
            self.store(id);
        }
        let reply = self.post(task, payload);
        async {
            match reply.await {
                Ok(Reply::Failed(failure)) => Err(failure),
                Ok(reply) => Ok(reply),
                Err(oneshot::Canceled) => Err(crashed()),
            }
        }
    }

    /// The task is performed even if the receiver of its reply is dropped.
    fn post(&self, task: &Task, payload: Option<&JsValue>) -> oneshot::Receiver<Reply> {
        let (sender, receiver) = oneshot::channel();
        let mut state = self.state.borrow_mut();
        if state.is_stopped {
            return receiver;
        }
        state.waiting.push_back(sender);
        let json = serde_json::to_string(task).unwrap_or_default();
        let message = Array::of2(&json.into(), payload.unwrap_or(&JsValue::NULL));
        if state.is_ready {
            let _ = self.worker.post_message(&message);
        } else {
            state.held.push(message);
        }
        receiver
    }

    /// Gives the worker a file unless it has it. A failure shows in the task that needs the file.
    fn store(&self, id: &str) {
        // The worker has the samples built in.
        let Some(blob) = files::get(id) else {
            return;
        };
        let is_new = self.state.borrow_mut().stored.insert(id.to_owned());
        if is_new {
            drop(self.post(&Task::Store { id: id.to_owned() }, Some(&blob)));
        }
    }

    pub fn forget(&self, id: &str) {
        let was_stored = self.state.borrow_mut().stored.remove(id);
        if was_stored {
            drop(self.post(&Task::Forget { id: id.to_owned() }, None));
        }
    }

    pub fn take_attachments(&self) -> Vec<Blob> {
        std::mem::take(&mut self.state.borrow_mut().attachments)
    }

    pub fn is_stopped(&self) -> bool {
        self.state.borrow().is_stopped
    }

    /// Ends the worker. All who wait for it get this failure.
    pub fn stop(&self, failure: &Failure) {
        self.worker.terminate();
        let mut state = self.state.borrow_mut();
        state.is_stopped = true;
        state.on_outputs = None;
        for waiting in state.waiting.drain(..) {
            let _ = waiting.send(Reply::Failed(failure.clone()));
        }
    }
}

fn start_worker() -> Result<Worker, Failure> {
    // The worker's script lies beside the page's, in the folder of the same build.
    let page_script = document()
        .get_element_by_id("start")
        .and_then(|script| script.get_attribute("src"))
        .unwrap_or_default();
    let script = page_script.replace("start-page", "start-worker");
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    Worker::new_with_options(&script, &options).map_err(|_| {
        Failure::new("The browser refused to start a worker. Open the page from a web server.")
    })
}

fn crashed() -> Failure {
    Failure::new(
        "The engine stopped unexpectedly, perhaps for lack of memory, and was restarted. \
         Your data and settings are still here.",
    )
}
