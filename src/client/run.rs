//! Runs a request: in the main worker if that is quick, and else with a pool.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use js_sys::{Date, Float64Array};
use leptos::prelude::{RwSignal, Set};
use notch_workbench::{Failure, Request};

use super::connection::Connection;
use super::screen::Screen;
use super::{Answer, ask, main_worker, pool};
use crate::browser::fresh_id;
use crate::protocol::{Product, Reply, Task};

/// The least time between two previews.
const MIN_PAUSE_MS: f64 = 300.0;
/// A pause is this many times as long as its preview, so that previews take a quarter of a core.
const PAUSE_PER_PREVIEW: f64 = 3.0;

/// What a pool has computed for a request. It may be hundreds of megabytes, so the main worker
/// holds it, for as long as this handle lives.
struct Batch {
    id: String,
    request: Request,
    count: usize,
    holder: Connection,
}

impl Batch {
    fn collect(&self, packed: &Float64Array) {
        let task = Task::Collect {
            batch: self.id.clone(),
            count: self.count,
        };
        // A failure shows when the batch is assembled.
        drop(self.holder.send(&task, Some(packed)));
    }

    /// The result of the outputs so far.
    async fn assemble(&self, product: Product) -> Result<Answer, Failure> {
        let task = Task::Assemble {
            request: self.request.clone(),
            product,
            batch: self.id.clone(),
        };
        ask(&self.holder, &task, None).await
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        let batch = self.id.clone();
        drop(self.holder.send(&Task::Discard { batch }, None));
    }
}

thread_local! {
    /// Exporting a long result must not compute it again.
    static LAST_BATCH: RefCell<Option<Rc<Batch>>> = const { RefCell::new(None) };
}

type ShowPreview = Box<dyn Fn(Screen)>;

/// Hears of long work: the share that is done, and now and then the result so far.
pub struct Watcher {
    progress: RwSignal<Option<f64>>,
    /// In replications.
    work_done: Cell<f64>,
    /// Taken away at the end, so that no late preview replaces the result.
    preview: RefCell<Option<ShowPreview>>,
    /// No preview starts before this time, in milliseconds as `Date::now` gives them.
    next_preview: Cell<f64>,
}

impl Watcher {
    /// `progress` is set from 0 to 1 while a pool works, and to `None` at the end.
    pub fn new(progress: RwSignal<Option<f64>>) -> Self {
        Self {
            progress,
            work_done: Cell::default(),
            preview: RefCell::default(),
            next_preview: Cell::default(),
        }
    }

    /// Also shows unfinished results, where the command's are worth a look.
    pub fn preview(self, show: impl Fn(Screen) + 'static) -> Self {
        self.preview.replace(Some(Box::new(show)));
        self
    }

    fn hear(self: &Rc<Self>, batch: &Rc<Batch>, packed: &Float64Array) {
        let work_done = self.work_done.get() + packed.get_index(0);
        self.work_done.set(work_done);
        self.progress.set(Some(work_done / batch.count as f64));
        batch.collect(packed);

        let has_previews = batch.request.command.is_live() && self.preview.borrow().is_some();
        if has_previews && Date::now() >= self.next_preview.get() {
            self.next_preview.set(f64::INFINITY);
            leptos::task::spawn_local(Rc::clone(self).show_preview(Rc::clone(batch)));
        }
    }

    async fn show_preview(self: Rc<Self>, batch: Rc<Batch>) {
        let start = Date::now();
        // Too few outputs may give no result yet.
        if let Ok(answer) = batch.assemble(Product::Screen).await
            && let Ok(screen) = Screen::unpack(answer).await
            && let Some(show) = self.preview.borrow().as_ref()
        {
            show(screen);
        }
        let end = Date::now();
        let pause = MIN_PAUSE_MS.max(PAUSE_PER_PREVIEW * (end - start));
        self.next_preview.set(end + pause);
    }
}

pub async fn run(request: Request, product: Product, watcher: Watcher) -> Result<Answer, Failure> {
    let watcher = Rc::new(watcher);
    let answer = run_alone_or_pooled(request, product, &watcher).await;
    watcher.preview.take();
    watcher.progress.set(None);
    answer
}

async fn run_alone_or_pooled(
    request: Request,
    product: Product,
    watcher: &Rc<Watcher>,
) -> Result<Answer, Failure> {
    let worker = main_worker();
    let task = Task::Run {
        request: request.clone(),
        product,
    };
    let answer = ask(&worker, &task, None).await?;
    let Reply::NeedsPool { count } = answer.reply else {
        return Ok(answer);
    };
    let is_known = |last: &Rc<Batch>| last.request == request && !last.holder.is_stopped();
    let batch = match LAST_BATCH.take().filter(is_known) {
        Some(last) => last,
        None => {
            let batch = Rc::new(Batch {
                id: fresh_id(),
                request,
                count,
                holder: worker,
            });
            fill(&batch, Rc::clone(watcher)).await?;
            batch
        }
    };
    LAST_BATCH.set(Some(Rc::clone(&batch)));
    batch.assemble(product).await
}

async fn fill(batch: &Rc<Batch>, watcher: Rc<Watcher>) -> Result<(), Failure> {
    let filled = Rc::clone(batch);
    let hear = move |packed: &Float64Array| watcher.hear(&filled, packed);
    pool::compute(&batch.request, batch.count, hear).await
}
