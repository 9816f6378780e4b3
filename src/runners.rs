//! The three ways in which a worker deals with replications.

use std::cell::{Cell, RefCell};

use js_sys::Date;
use notch::runner::Work;
use notch::{Error, Result, Runner};

use crate::protocol::pack;

/// Computes them itself if that is quick. Otherwise it notes their number, so that the page can start a pool.
#[derive(Default)]
pub struct Impatient {
    pub declined: Cell<Option<usize>>,
}

impl Runner for Impatient {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        const TRIAL_MS: f64 = 60.0;
        const PATIENCE_MS: f64 = 500.0;
        let (start, mut outputs) = (Date::now(), Vec::new());
        for index in 0..work.count() {
            let elapsed = Date::now() - start;
            let drags_on = elapsed > TRIAL_MS
                && elapsed * (work.count() - index) as f64 > PATIENCE_MS * index as f64;
            if work.is_slow() || drags_on {
                self.declined.set(Some(work.count()));
                return Err(Error::Interrupted);
            }
            outputs.push(work.replicate(index, &|_, _| ()));
        }
        Ok(outputs)
    }
}

/// Computes one pool worker's share and posts it, then breaks off the analysis.
pub struct Shard {
    pub shard: usize,
    pub shards: usize,
    pub post: fn(&[f64]),
    pub is_done: Cell<bool>,
}

impl Runner for Shard {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        const INTERVAL_MS: f64 = 100.0;
        let (packed, last_post) = (RefCell::new(Vec::new()), Cell::new(Date::now()));
        // A study's cells alternate with the index. Turning the order in each round gives each worker all kinds.
        let indices = (0..work.count())
            .filter(|index| (index + index / self.shards) % self.shards == self.shard);
        for index in indices {
            let report = |share: f64, output: &[f64]| {
                let is_due = Date::now() - last_post.get() > INTERVAL_MS;
                if is_due || share >= 1.0 {
                    pack(&mut packed.borrow_mut(), index, share, output);
                }
                if is_due {
                    (self.post)(&packed.take());
                    last_post.set(Date::now());
                }
            };
            report(1.0, &work.replicate(index, &report));
        }
        (self.post)(&packed.take());
        self.is_done.set(true);
        Err(Error::Interrupted)
    }
}

/// Hands back what a pool has computed.
pub struct Supplied(pub Cell<Vec<Vec<f64>>>);

impl Runner for Supplied {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        Some(self.0.take())
            .filter(|outputs| outputs.len() == work.count())
            .ok_or(Error::Interrupted)
    }
}
