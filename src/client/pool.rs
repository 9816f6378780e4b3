//! A pool of workers for long work.
//!
//! Workers share no memory. So each runs the same request up to its replications and computes its
//! share of them. The main worker then runs the request once more with all outputs supplied.
//! If no worker of the pool starts, the main worker does their part too.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Float64Array;
use leptos::prelude::window;
use notch_workbench::{Failure, Request};

use super::connection::Connection;
use super::{files, main_worker};
use crate::protocol::{Reply, Shard, Task};

/// Each worker takes time to start, and memory.
const MAX_WORKERS: usize = 12;
/// Each worker holds a copy of the files, and all copies together may take this much.
const MAX_BYTES_IN_POOL: f64 = 600e6;

thread_local! {
    /// The workers that compute replications now. The main worker is here while it stands in.
    static POOL: RefCell<Vec<Connection>> = const { RefCell::new(Vec::new()) };
}

/// Cancels all work that pools are doing.
pub fn stop() {
    stop_workers(&POOL.take());
}

fn stop_workers(workers: &[Connection]) {
    for worker in workers {
        worker.stop(&Failure::cancelled());
    }
}

/// Computes all `count` replications. `watch` gets their packed outputs as they come.
pub async fn compute(
    request: &Request,
    count: usize,
    watch: impl Fn(&Float64Array) + 'static,
) -> Result<(), Failure> {
    let size = pool_size(request, count);
    let recruits: Vec<Connection> = (0..size).map(|_| Connection::start()).collect();
    enlist(&recruits);
    let outcome = match those_that_start(&recruits).await {
        Ok(workers) if workers.is_empty() => compute_alone(request, watch).await,
        Ok(workers) => share_out(&workers, request, watch).await,
        Err(cancelled) => Err(cancelled),
    };
    stop_workers(&recruits);
    discharge(&recruits);
    outcome
}

/// From now on [`stop`] ends these workers.
fn enlist(workers: &[Connection]) {
    POOL.with_borrow_mut(|pool| pool.extend_from_slice(workers));
}

/// Undoes one [`enlist`]. The main worker may stand in for two pools at once.
fn discharge(workers: &[Connection]) {
    POOL.with_borrow_mut(|pool| {
        for worker in workers {
            if let Some(position) = pool.iter().position(|member| member == worker) {
                pool.remove(position);
            }
        }
    });
}

/// Fails only if the work is cancelled meanwhile.
async fn those_that_start(recruits: &[Connection]) -> Result<Vec<Connection>, Failure> {
    let mut workers = Vec::new();
    for recruit in recruits {
        match recruit.started().await {
            Ok(()) => workers.push(recruit.clone()),
            Err(failure) if failure.is_cancelled => return Err(failure),
            Err(_) => {}
        }
    }
    Ok(workers)
}

async fn compute_alone(
    request: &Request,
    watch: impl Fn(&Float64Array) + 'static,
) -> Result<(), Failure> {
    let stand_in = [main_worker()];
    enlist(&stand_in);
    let outcome = share_out(&stand_in, request, watch).await;
    discharge(&stand_in);
    outcome
}

async fn share_out(
    workers: &[Connection],
    request: &Request,
    watch: impl Fn(&Float64Array) + 'static,
) -> Result<(), Failure> {
    let watch = Rc::new(watch);
    let mut replies = Vec::new();
    for (position, worker) in workers.iter().enumerate() {
        let task = Task::Replicate {
            request: request.clone(),
            shard: Shard {
                position,
                pool_size: workers.len(),
            },
        };
        let watch = Rc::clone(&watch);
        replies.push(worker.send_for_outputs(&task, move |packed| watch(packed)));
    }
    wait_for_all(replies).await
}

fn pool_size(request: &Request, count: usize) -> usize {
    let cores = window().navigator().hardware_concurrency() as usize;
    let bytes_per_worker = files::total_bytes(request).max(1.0);
    let fitting_in_memory = (MAX_BYTES_IN_POOL / bytes_per_worker) as usize;
    let useful = cores.min(count).min(fitting_in_memory);
    useful.clamp(1, MAX_WORKERS)
}

/// Gives up at the first failure.
async fn wait_for_all(
    replies: Vec<impl Future<Output = Result<Reply, Failure>>>,
) -> Result<(), Failure> {
    for reply in replies {
        reply.await?;
    }
    Ok(())
}
