//! A pool of workers for long work.
//!
//! Workers share no memory. So each runs the same request up to its replications and computes its
//! share of them. The main worker then runs the request once more with all outputs supplied.

use std::cell::RefCell;
use std::rc::Rc;

use leptos::prelude::window;
use notch_workbench::{Failure, Request};

use super::connection::Connection;
use super::files;
use crate::protocol::{Replications, Reply, Shard, Task};

/// Each worker takes time to start, and memory.
const MAX_WORKERS: usize = 12;
/// Each worker holds a copy of the files, and all copies together may take this much.
const MAX_BYTES_IN_POOL: f64 = 600e6;

thread_local!(static POOL: RefCell<Vec<Connection>> = const { RefCell::new(Vec::new()) });

/// Cancels all work that pools are doing.
pub fn stop() {
    stop_workers(&POOL.take());
}

fn stop_workers(workers: &[Connection]) {
    for worker in workers {
        worker.stop(&Failure::cancelled());
    }
}

/// Computes all `count` replications. `watch` sees them whenever more arrive.
pub async fn compute(
    request: &Request,
    count: usize,
    watch: impl Fn(&Replications) + 'static,
) -> Result<Replications, Failure> {
    let pool_size = pool_size(request, count);
    let mut workers = Vec::new();
    for _ in 0..pool_size {
        workers.push(Connection::new()?);
    }
    POOL.with_borrow_mut(|pool| pool.extend_from_slice(&workers));

    let replications = Rc::new(RefCell::new(Replications::new(count)));
    let watch = Rc::new(watch);
    let mut replies = Vec::new();
    for (position, worker) in workers.iter().enumerate() {
        let replications = Rc::clone(&replications);
        let watch = Rc::clone(&watch);
        worker.on_outputs(move |packed| {
            replications.borrow_mut().unpack(packed);
            watch(&replications.borrow());
        });
        let task = Task::Replicate {
            request: request.clone(),
            shard: Shard {
                position,
                pool_size,
            },
        };
        replies.push(worker.send(&task, None));
    }

    let outcome = wait_for_all(replies).await;
    stop_workers(&workers);
    POOL.with_borrow_mut(|pool| pool.retain(|worker| !worker.is_stopped()));
    outcome?;
    Ok(replications.take())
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
