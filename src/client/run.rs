//! Runs a request: in the main worker if that is quick, and else with a pool.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use js_sys::{Date, Float64Array};
use leptos::prelude::{RwSignal, Set};
use notch_workbench::{Failure, Outcome, Request, Wanted};

use super::{main_worker, pool, unexpected_reply};
use crate::protocol::{Replications, Reply, Task, pack};

/// The least time between two previews.
const MIN_PAUSE_MS: f64 = 300.0;
/// A pause is this many times as long as its preview, so that previews take a quarter of a core.
const PAUSE_PER_PREVIEW: f64 = 3.0;

/// What a pool has computed for a request.
struct Pooled {
    request: Request,
    replications: Replications,
}

thread_local! {
    /// Exporting a long result must not compute it again.
    static LAST_POOLED: RefCell<Option<Pooled>> = const { RefCell::new(None) };
}

/// Hears of long work: the share that is done, and now and then the result so far.
pub struct Watcher {
    progress: RwSignal<Option<f64>>,
    preview: Option<Rc<dyn Fn(Outcome)>>,
    /// No preview starts before this time, in milliseconds as `Date::now` gives them.
    next_preview: Rc<Cell<f64>>,
}

impl Watcher {
    /// `progress` is set from 0 to 1 while a pool works, and to `None` at the end.
    pub fn new(progress: RwSignal<Option<f64>>) -> Self {
        Self {
            progress,
            preview: None,
            next_preview: Rc::default(),
        }
    }

    /// Also shows unfinished results, where the command's are worth a look.
    pub fn preview(mut self, show: impl Fn(Outcome) + 'static) -> Self {
        self.preview = Some(Rc::new(show));
        self
    }

    fn hear(&self, request: &Request, replications: &Replications) {
        let shares = &replications.shares;
        let share_done = shares.iter().sum::<f64>() / shares.len() as f64;
        self.progress.set(Some(share_done));
        if request.command.is_live() && Date::now() >= self.next_preview.get() {
            self.start_preview(request, replications);
        }
    }

    fn start_preview(&self, request: &Request, replications: &Replications) {
        let Some(show) = self.preview.clone() else {
            return;
        };
        let next_preview = Rc::clone(&self.next_preview);
        next_preview.set(f64::INFINITY);
        let outcome = assemble(request.clone(), Wanted::Report, replications);
        let start = Date::now();
        leptos::task::spawn_local(async move {
            // Too few outputs may give no result yet.
            if let Ok(outcome) = outcome.await {
                show(outcome);
            }
            let end = Date::now();
            let pause = MIN_PAUSE_MS.max(PAUSE_PER_PREVIEW * (end - start));
            next_preview.set(end + pause);
        });
    }
}

pub async fn run(request: Request, wanted: Wanted, watcher: Watcher) -> Result<Outcome, Failure> {
    let progress = watcher.progress;
    let outcome = run_alone_or_pooled(request, wanted, watcher).await;
    progress.set(None);
    outcome
}

async fn run_alone_or_pooled(
    request: Request,
    wanted: Wanted,
    watcher: Watcher,
) -> Result<Outcome, Failure> {
    let task = Task::Run {
        request: request.clone(),
        wanted,
    };
    let count = match main_worker()?.send(&task, None).await? {
        Reply::Outcome(outcome) => return Ok(*outcome),
        Reply::NeedsPool { count } => count,
        _ => return Err(unexpected_reply()),
    };
    let known = LAST_POOLED.take().filter(|last| last.request == request);
    let replications = match known {
        Some(last) => last.replications,
        None => {
            let watched = request.clone();
            pool::compute(&request, count, move |so_far| {
                watcher.hear(&watched, so_far)
            })
            .await?
        }
    };
    let outcome = assemble(request.clone(), wanted, &replications);
    LAST_POOLED.set(Some(Pooled {
        request,
        replications,
    }));
    outcome.await
}

/// Sends the outputs to the main worker at once. The future only waits for the result.
fn assemble(
    request: Request,
    wanted: Wanted,
    replications: &Replications,
) -> impl Future<Output = Result<Outcome, Failure>> + use<> {
    let mut packed = Vec::new();
    for (index, output) in replications.outputs.iter().enumerate() {
        pack(&mut packed, index, 1.0, output);
    }
    let payload = Float64Array::from(packed.as_slice());
    let task = Task::Assemble {
        request,
        wanted,
        count: replications.outputs.len(),
    };
    let reply = main_worker().map(|worker| worker.send(&task, Some(&payload)));
    async {
        match reply?.await? {
            Reply::Outcome(outcome) => Ok(*outcome),
            _ => Err(unexpected_reply()),
        }
    }
}
