//! A pool of workers for long work.
//!
//! Workers share no memory. So each runs the same request up to its replications and computes its share of them. The
//! main worker then runs the request once more with all outputs supplied.

use std::cell::RefCell;
use std::rc::Rc;

use notch_workbench::{Failure, Request};

use super::link::Link;
use super::{CANCELLED, FILES, send};
use crate::protocol::{Outputs, Task};

const MAX_WORKERS: usize = 12;
/// Each worker holds its own copy of the files.
const MAX_BYTES_IN_POOL: f64 = 600e6;

thread_local!(static POOL: RefCell<Vec<Link>> = const { RefCell::new(Vec::new()) });

pub fn stop() {
    POOL.take().iter().for_each(|link| link.stop(CANCELLED));
}

/// Computes all replications. `watch` sees the outputs whenever more arrive.
pub async fn compute(
    request: &Request,
    count: usize,
    watch: impl Fn(&Outputs) + 'static,
) -> Result<Outputs, Failure> {
    let bytes: f64 = FILES.with_borrow(|files| {
        request
            .files
            .values()
            .filter_map(|id| files.get(id))
            .map(web_sys::Blob::size)
            .sum()
    });
    let cores = leptos::prelude::window().navigator().hardware_concurrency() as usize;
    let shards = cores
        .min(MAX_WORKERS)
        .min(count)
        .min((MAX_BYTES_IN_POOL / bytes.max(1.0)) as usize)
        .max(1);
    let links = (0..shards)
        .map(|_| Link::new())
        .collect::<Result<Vec<_>, _>>()?;
    POOL.with_borrow_mut(|pool| pool.extend(links.iter().cloned()));

    let (outputs, watch) = (Rc::new(RefCell::new(Outputs::new(count))), Rc::new(watch));
    let start = |(shard, link): (usize, &Link)| {
        let (outputs, watch) = (outputs.clone(), watch.clone());
        link.on_progress(move |packed| {
            outputs.borrow_mut().unpack(packed);
            watch(&outputs.borrow());
        });
        send(
            link,
            &Task::Replicate {
                request: request.clone(),
                shard,
                shards,
            },
            None,
        )
    };
    let mut outcome = Ok(());
    for reply in links.iter().enumerate().map(start).collect::<Vec<_>>() {
        if outcome.is_ok() {
            outcome = reply.await.map(drop);
        }
    }
    links.iter().for_each(|link| link.stop(CANCELLED));
    POOL.with_borrow_mut(|pool| pool.retain(|link| !link.is_stopped()));
    outcome.map(|()| outputs.replace(Outputs::new(0)))
}
