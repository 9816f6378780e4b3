//! Charts and tables take turns on the page's thread, so that a click is never far from an answer.
//!
//! A browser paints and lays out only after the script has ended, so a clock would miss most of the
//! work. It is counted instead, as the effort of drawing so many small shapes.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use futures_channel::oneshot;
use leptos::prelude::*;

/// Once this much is spent, further work waits. An ordinary report takes less in all.
const EFFORT_PER_TURN: usize = 3000;

thread_local! {
    static SPENT: Cell<usize> = const { Cell::new(0) };
    /// Dropping these wakes those who wait, in their order.
    static QUEUE: RefCell<Vec<oneshot::Sender<()>>> = const { RefCell::new(Vec::new()) };
    static UNFINISHED: ArcRwSignal<usize> = ArcRwSignal::new(0);
}

/// Whether some chart or table does not show its report yet.
pub fn is_catching_up() -> bool {
    UNFINISHED.with(|count| count.get() > 0)
}

/// The page [is catching up](is_catching_up) until this work ends.
pub async fn catch_up<T>(work: impl Future<Output = T>) -> T {
    UNFINISHED.with(|count| count.update(|count| *count += 1));
    let outcome = work.await;
    UNFINISHED.with(|count| count.update(|count| *count -= 1));
    outcome
}

/// Ends at once if this turn has room left.
pub async fn wait() {
    while SPENT.get() >= EFFORT_PER_TURN {
        let (sender, woken) = oneshot::channel();
        QUEUE.with_borrow_mut(|queue| queue.push(sender));
        let _ = catch_up(woken).await;
    }
}

pub fn spend(effort: usize) {
    if SPENT.get() == 0 && effort > 0 {
        start_turn_after_frame();
    }
    SPENT.set(SPENT.get() + effort);
}

/// Leaves the rest of this turn to the browser, which has work of its own.
pub fn pass() {
    spend(EFFORT_PER_TURN);
}

/// Otherwise a slow browser would paint several turns in one go. A hidden page has no frames.
fn start_turn_after_frame() {
    let start_soon = || set_timeout(start_turn, Duration::ZERO);
    if document().hidden() {
        start_soon();
    } else {
        request_animation_frame(start_soon);
    }
}

fn start_turn() {
    SPENT.set(0);
    drop(QUEUE.take());
}

/// Says whether the effect that calls this has neither run again since, nor ended.
pub fn until_next_run() -> impl Fn() -> bool + Copy {
    let token = StoredValue::new(());
    move || !token.is_disposed()
}
