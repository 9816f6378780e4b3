//! The connection to one worker.

use std::cell::RefCell;
use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

use futures_channel::oneshot;
use js_sys::{Array, Float64Array};
use notch_workbench::Failure;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Event, MessageEvent, Worker, WorkerOptions, WorkerType};

use crate::protocol::{Reply, Task};

const CRASHED: &str = "The engine stopped unexpectedly, perhaps for lack of memory, and was restarted. Your data and settings are still here.";

type Listener = dyn Fn(&[f64]);

#[derive(Default)]
struct State {
    /// Messages that wait for the worker to be ready; `None` once it is.
    held: Option<Vec<Array>>,
    waiting: VecDeque<oneshot::Sender<Reply>>,
    stored: HashSet<String>,
    stopped: bool,
    /// The blobs that came before the last reply.
    attachments: Vec<Blob>,
    on_progress: Option<Rc<Listener>>,
}

#[derive(Clone)]
pub struct Link {
    worker: Worker,
    state: Rc<RefCell<State>>,
}

impl Link {
    pub fn new() -> Result<Self, Failure> {
        // The worker's script lies beside the page's, in the folder of the same build.
        let script = leptos::prelude::document()
            .get_element_by_id("start")
            .and_then(|script| script.get_attribute("src"));
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        let worker = Worker::new_with_options(
            &script
                .unwrap_or_default()
                .replace("start-page", "start-worker"),
            &options,
        );
        let worker = worker.map_err(|_| {
            Failure::new("The browser refused to start a worker. Open the page from a web server.")
        })?;
        let link = Self {
            worker,
            state: Rc::new(RefCell::new(State {
                held: Some(Vec::new()),
                ..State::default()
            })),
        };

        let own = link.clone();
        let on_message =
            Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| own.receive(&event));
        link.worker
            .set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        let own = link.clone();
        let on_error = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            own.stop(CRASHED);
        });
        link.worker
            .set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        Ok(link)
    }

    pub fn on_progress(&self, listener: impl Fn(&[f64]) + 'static) {
        self.state.borrow_mut().on_progress = Some(Rc::new(listener));
    }

    fn receive(&self, event: &MessageEvent) {
        if let Ok(packed) = event.data().dyn_into::<Float64Array>() {
            let listener = self.state.borrow().on_progress.clone();
            return listener.map_or((), |listener| listener(&packed.to_vec()));
        }
        if let Ok(blob) = event.data().dyn_into::<Blob>() {
            return self.state.borrow_mut().attachments.push(blob);
        }
        let reply = serde_json::from_str(&event.data().as_string().unwrap_or_default());
        let mut state = self.state.borrow_mut();
        match reply.unwrap_or_else(|error| Reply::Failed(Failure::new(error.to_string()))) {
            Reply::Ready => state
                .held
                .take()
                .into_iter()
                .flatten()
                .for_each(|message| drop(self.worker.post_message(&message))),
            reply => drop(state.waiting.pop_front().map(|waiting| waiting.send(reply))),
        }
    }

    /// Sends at once; the future only waits for the reply.
    pub fn send(
        &self,
        task: &Task,
        payload: Option<&JsValue>,
    ) -> impl Future<Output = Result<Reply, Failure>> + use<> {
        let json = serde_json::to_string(task).unwrap_or_default();
        let message = Array::of2(&json.into(), payload.unwrap_or(&JsValue::NULL));
        let (sender, receiver) = oneshot::channel();
        let mut state = self.state.borrow_mut();
        if !state.stopped {
            state.waiting.push_back(sender);
            match &mut state.held {
                Some(held) => held.push(message),
                None => drop(self.worker.post_message(&message)),
            }
        }
        async {
            match receiver.await {
                Ok(Reply::Failed(failure)) => Err(failure),
                Ok(reply) => Ok(reply),
                Err(_) => Err(Failure::new(CRASHED)),
            }
        }
    }

    /// Gives the worker a file unless it has it. A failure shows in the task that needs the file.
    pub fn store(&self, id: &str, blob: &Blob) {
        if self.state.borrow_mut().stored.insert(id.to_owned()) {
            drop(self.send(&Task::Store(id.to_owned()), Some(blob.as_ref())));
        }
    }

    pub fn forget(&self, id: &str) {
        if self.state.borrow_mut().stored.remove(id) {
            drop(self.send(&Task::Forget(id.to_owned()), None));
        }
    }

    pub fn take_attachments(&self) -> Vec<Blob> {
        std::mem::take(&mut self.state.borrow_mut().attachments)
    }

    pub fn is_stopped(&self) -> bool {
        self.state.borrow().stopped
    }

    /// Ends the worker, and fails what waits for it with this message.
    pub fn stop(&self, message: &str) {
        self.worker.terminate();
        let mut state = self.state.borrow_mut();
        (state.stopped, state.on_progress) = (true, None);
        state
            .waiting
            .drain(..)
            .for_each(|waiting| drop(waiting.send(Reply::Failed(Failure::new(message)))));
    }
}
