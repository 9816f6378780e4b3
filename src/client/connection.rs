//! The connection to one worker.

use std::cell::RefCell;
use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

use futures_channel::oneshot;
use js_sys::{Array, Float64Array, Reflect};
use notch_workbench::Failure;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Event, MessageEvent, Worker};

use super::files;
use crate::protocol::{Reply, Task};

#[wasm_bindgen(raw_module = "./workers.js")]
extern "C" {
    /// Gives a `Worker` that is starting. Only the first waits for the network.
    #[wasm_bindgen(catch, js_name = startWorker)]
    async fn start_worker() -> Result<JsValue, JsValue>;
}

type OutputListener = dyn Fn(&Float64Array);

/// One who waits for the reply to a task.
struct Waiting {
    reply: oneshot::Sender<Reply>,
    on_outputs: Option<Rc<OutputListener>>,
}

#[derive(Default)]
struct State {
    /// `None` while the engine loads, and once the worker is stopped.
    worker: Option<Worker>,
    is_ready: bool,
    stopped_by: Option<Failure>,
    /// Messages that wait for the worker to be ready.
    held: Vec<Array>,
    /// Dropping these wakes those who wait for the worker to start or to fail.
    start_watchers: Vec<oneshot::Sender<()>>,
    /// In the order of the tasks, so the first is the one being performed.
    waiting: VecDeque<Waiting>,
    /// The ids of the files that the worker has.
    stored: HashSet<String>,
    /// The blobs that came before the last reply.
    attachments: Vec<Blob>,
}

impl State {
    fn deliver(&mut self, message: Array) {
        match &self.worker {
            Some(worker) if self.is_ready => {
                let _ = worker.post_message_with_transfer(&message, &handed_over(&message));
            }
            _ => self.held.push(message),
        }
    }
}

/// A clone is connected to the same worker, and equals the original.
#[derive(Clone)]
pub struct Connection {
    state: Rc<RefCell<State>>,
}

impl PartialEq for Connection {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.state, &other.state)
    }
}

impl Connection {
    /// Starts a worker. Tasks may be sent at once, and fail if it does not start.
    pub fn start() -> Self {
        let connection = Self {
            state: Rc::default(),
        };
        let starting = connection.clone();
        wasm_bindgen_futures::spawn_local(async move {
            match start_worker().await {
                Ok(worker) => starting.adopt(worker.unchecked_into()),
                Err(error) => starting.stop(&not_started(&error)),
            }
        });
        connection
    }

    /// Waits until the worker is ready, or else gives what stopped it.
    pub async fn started(&self) -> Result<(), Failure> {
        let is_starting = !self.state.borrow().is_ready && !self.is_stopped();
        if is_starting {
            let (watcher, woken) = oneshot::channel();
            self.state.borrow_mut().start_watchers.push(watcher);
            let _ = woken.await;
        }
        match &self.state.borrow().stopped_by {
            Some(failure) => Err(failure.clone()),
            None => Ok(()),
        }
    }

    fn adopt(&self, worker: Worker) {
        if self.is_stopped() {
            worker.terminate();
            return;
        }
        let connection = self.clone();
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            connection.receive(&event.data());
        });
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));

        let connection = self.clone();
        let on_error = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            let was_running = connection.state.borrow().is_ready;
            if was_running {
                connection.stop(&crashed());
            } else {
                connection.stop(&not_started(&event));
            }
        });
        worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        self.state.borrow_mut().worker = Some(worker);
    }

    fn receive(&self, message: &JsValue) {
        if let Some(packed) = message.dyn_ref::<Float64Array>() {
            // The state must not be borrowed while the listener runs.
            if let Some(listener) = self.output_listener() {
                listener(packed);
            }
        } else if let Some(blob) = message.dyn_ref::<Blob>() {
            self.state.borrow_mut().attachments.push(blob.clone());
        } else {
            self.receive_reply(&message.as_string().unwrap_or_default());
        }
    }

    fn output_listener(&self) -> Option<Rc<OutputListener>> {
        self.state.borrow().waiting.front()?.on_outputs.clone()
    }

    fn receive_reply(&self, json: &str) {
        let reply = serde_json::from_str(json)
            .unwrap_or_else(|error| Reply::Failed(Failure::new(error.to_string())));
        if let Reply::Stored { id, checksum } = &reply {
            files::note_checksum(id, *checksum);
        }
        let mut state = self.state.borrow_mut();
        if matches!(reply, Reply::Ready) {
            state.is_ready = true;
            state.start_watchers.clear();
            for message in std::mem::take(&mut state.held) {
                state.deliver(message);
            }
        } else if let Some(waiting) = state.waiting.pop_front() {
            let _ = waiting.reply.send(reply);
        }
    }

    /// Sends a task at once, after the files that it needs. The future only waits for the reply.
    pub fn send(
        &self,
        task: &Task,
        payload: Option<&JsValue>,
    ) -> impl Future<Output = Result<Reply, Failure>> + use<> {
        self.store_files_for(task);
        answer(self.post(task, payload, None))
    }

    /// Like [`Self::send`]. `listener` gets the task's packed outputs as they come.
    pub fn send_for_outputs<L: Fn(&Float64Array) + 'static>(
        &self,
        task: &Task,
        listener: L,
    ) -> impl Future<Output = Result<Reply, Failure>> + use<L> {
        self.store_files_for(task);
        answer(self.post(task, None, Some(Rc::new(listener))))
    }

    /// The task is performed even if the receiver of its reply is dropped.
    fn post(
        &self,
        task: &Task,
        payload: Option<&JsValue>,
        on_outputs: Option<Rc<OutputListener>>,
    ) -> oneshot::Receiver<Reply> {
        let (reply, receiver) = oneshot::channel();
        let mut state = self.state.borrow_mut();
        if let Some(failure) = &state.stopped_by {
            let _ = reply.send(Reply::Failed(failure.clone()));
            return receiver;
        }
        state.waiting.push_back(Waiting { reply, on_outputs });
        let json = serde_json::to_string(task).unwrap_or_default();
        state.deliver(Array::of2(&json.into(), payload.unwrap_or(&JsValue::NULL)));
        receiver
    }

    fn store_files_for(&self, task: &Task) {
        for id in task.file_ids() {
            self.store(id);
        }
    }

    /// Gives the worker a file unless it has it. A failure shows in the task that needs the file.
    fn store(&self, id: &str) {
        // The worker has the samples built in.
        let Some((task, blob)) = files::storing(id) else {
            return;
        };
        let is_new = self.state.borrow_mut().stored.insert(id.to_owned());
        if is_new {
            drop(self.post(&task, Some(&blob), None));
        }
    }

    pub fn forget(&self, id: &str) {
        let was_stored = self.state.borrow_mut().stored.remove(id);
        if was_stored {
            drop(self.post(&Task::Forget { id: id.to_owned() }, None, None));
        }
    }

    pub fn take_attachments(&self) -> Vec<Blob> {
        std::mem::take(&mut self.state.borrow_mut().attachments)
    }

    pub fn is_idle(&self) -> bool {
        self.state.borrow().waiting.is_empty()
    }

    pub fn is_stopped(&self) -> bool {
        self.state.borrow().stopped_by.is_some()
    }

    /// Ends the worker. All who wait for it get this failure.
    pub fn stop(&self, failure: &Failure) {
        let mut state = self.state.borrow_mut();
        if let Some(worker) = state.worker.take() {
            worker.terminate();
        }
        state.stopped_by = Some(failure.clone());
        state.held.clear();
        state.start_watchers.clear();
        for waiting in state.waiting.drain(..) {
            let _ = waiting.reply.send(Reply::Failed(failure.clone()));
        }
    }
}

/// Packed outputs may be so large that a copy would hold up the page.
fn handed_over(message: &Array) -> Array {
    match message.get(1).dyn_ref::<Float64Array>() {
        Some(packed) => Array::of1(&packed.buffer()),
        None => Array::new(),
    }
}

async fn answer(reply: oneshot::Receiver<Reply>) -> Result<Reply, Failure> {
    match reply.await {
        Ok(Reply::Failed(failure)) => Err(failure),
        Ok(reply) => Ok(reply),
        Err(oneshot::Canceled) => Err(crashed()),
    }
}

/// `error` is an exception or an error event. The event of a refused worker has no message.
fn not_started(error: &JsValue) -> Failure {
    let message = Reflect::get(error, &"message".into()).ok();
    let cause = message
        .and_then(|message| message.as_string())
        .filter(|message| !message.is_empty())
        .unwrap_or_else(|| "the browser refused a worker".to_owned());
    Failure::new(format!(
        "The engine could not start: {}. Try again, and reload the page if that fails too.",
        cause.trim_end_matches('.')
    ))
}

fn crashed() -> Failure {
    Failure::new(
        "The engine stopped unexpectedly, perhaps for lack of memory, and was restarted. \
         Your data and settings are still here.",
    )
}
