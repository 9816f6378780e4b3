//! The three ways in which a worker deals with replications.

use std::cell::{Cell, RefCell};

use js_sys::Date;
use notch::runner::Work;
use notch::{Error, Result, Runner};

use crate::protocol::{Replications, Shard, pack};

/// For so long the main worker computes replications before it judges their speed.
const TRIAL_MS: f64 = 60.0;
/// A pool is worth starting if the rest would take longer than this.
const PATIENCE_MS: f64 = 500.0;
/// A pool's worker gathers outputs for so long, so as not to flood the page with messages.
const POST_INTERVAL_MS: f64 = 100.0;

/// Computes them itself if that is quick. Otherwise it notes their number, so that the page can
/// start a pool.
#[derive(Default)]
pub struct Impatient {
    declined_count: Cell<Option<usize>>,
}

impl Impatient {
    /// The number of replications, if it gave up on them.
    pub fn declined_count(&self) -> Option<usize> {
        self.declined_count.get()
    }
}

impl Runner for Impatient {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        let start = Date::now();
        let mut outputs = Vec::new();
        for index in 0..work.count() {
            let elapsed = Date::now() - start;
            let remaining = work.count() - index;
            // The rest takes `elapsed / index * remaining`, but `index` may be 0.
            let rest_is_long = elapsed * remaining as f64 > PATIENCE_MS * index as f64;
            if work.is_slow() || (elapsed > TRIAL_MS && rest_is_long) {
                self.declined_count.set(Some(work.count()));
                return Err(Error::Interrupted);
            }
            outputs.push(work.replicate(index, &|_, _| ()));
        }
        Ok(outputs)
    }
}

/// Computes one pool worker's share and posts it, then breaks off the analysis.
pub struct PoolMember {
    shard: Shard,
    post: fn(&[f64]),
    is_done: Cell<bool>,
}

impl PoolMember {
    /// `post` sends packed outputs to the page.
    pub fn new(shard: Shard, post: fn(&[f64])) -> Self {
        Self {
            shard,
            post,
            is_done: Cell::new(false),
        }
    }

    pub fn is_done(&self) -> bool {
        self.is_done.get()
    }

    /// Replications are dealt out in rounds. A study's cells alternate with the index, so each
    /// round starts one worker further on, which gives each worker all kinds.
    fn is_dealt(&self, index: usize) -> bool {
        let round = index / self.shard.pool_size;
        (index + round) % self.shard.pool_size == self.shard.position
    }
}

impl Runner for PoolMember {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        let unposted = RefCell::new(Vec::new());
        let last_post = Cell::new(Date::now());
        for index in (0..work.count()).filter(|&index| self.is_dealt(index)) {
            let report = |share: f64, output: &[f64]| {
                let is_due = Date::now() - last_post.get() > POST_INTERVAL_MS;
                if is_due || share >= 1.0 {
                    pack(&mut unposted.borrow_mut(), index, share, output);
                }
                if is_due {
                    (self.post)(&unposted.take());
                    last_post.set(Date::now());
                }
            };
            let output = work.replicate(index, &report);
            report(1.0, &output);
        }
        (self.post)(&unposted.take());
        self.is_done.set(true);
        Err(Error::Interrupted)
    }
}

/// Hands back what a pool has computed, once.
pub struct Supplied {
    outputs: Cell<Vec<Vec<f64>>>,
}

impl Supplied {
    pub fn new(replications: Replications) -> Self {
        Self {
            outputs: Cell::new(replications.outputs),
        }
    }
}

impl Runner for Supplied {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        let outputs = self.outputs.take();
        if outputs.len() != work.count() {
            return Err(Error::Interrupted);
        }
        Ok(outputs)
    }
}
