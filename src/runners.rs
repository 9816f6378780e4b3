//! The three ways in which a worker deals with replications.

use std::cell::{Cell, RefCell};

use js_sys::Date;
use notch::runner::Work;
use notch::{Error, Result, Runner};

use crate::protocol::Shard;

/// For so long the main worker computes replications before it judges their speed.
const TRIAL_MS: f64 = 60.0;
/// A pool is worth starting if the rest would take longer than this.
const PATIENCE_MS: f64 = 500.0;
/// A pool's worker gathers outputs for so long, so as not to flood the page with messages.
const POST_INTERVAL_MS: f64 = 100.0;
/// A chain's output so far is sent again and again as it grows, but no faster than this.
const UNFINISHED_VALUES_PER_MS: f64 = 1000.0;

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
        let pack = RefCell::new(Pack::new(self.post));
        for index in (0..work.count()).filter(|&index| self.is_dealt(index)) {
            let report = |share: f64, output: &[f64]| {
                pack.borrow_mut().add_unfinished(index, share, output);
            };
            let output = work.replicate(index, &report);
            pack.borrow_mut().add_finished(index, &output);
        }
        pack.borrow_mut().post();
        self.is_done.set(true);
        Err(Error::Interrupted)
    }
}

/// Outputs on their way to a [`Batch`]. The first number is the work done since the last pack, and
/// then each output follows as `index, length, values...`.
struct Pack {
    numbers: Vec<f64>,
    /// Of the replication under way, as far as it is counted.
    share_done: f64,
    post: fn(&[f64]),
    /// In milliseconds, as `Date::now` gives them.
    last_post: f64,
    last_unfinished_output: f64,
}

impl Pack {
    fn new(post: fn(&[f64])) -> Self {
        Self {
            numbers: vec![0.0],
            share_done: 0.0,
            post,
            last_post: Date::now(),
            last_unfinished_output: 0.0,
        }
    }

    fn add_unfinished(&mut self, index: usize, share: f64, output: &[f64]) {
        if !self.is_due() {
            return;
        }
        self.numbers[0] += share - self.share_done;
        self.share_done = share;
        let waited = Date::now() - self.last_unfinished_output;
        if output.len() as f64 <= waited * UNFINISHED_VALUES_PER_MS {
            self.add_output(index, output);
            self.last_unfinished_output = Date::now();
        }
        self.post();
    }

    fn add_finished(&mut self, index: usize, output: &[f64]) {
        self.numbers[0] += 1.0 - self.share_done;
        self.share_done = 0.0;
        self.add_output(index, output);
        if self.is_due() {
            self.post();
        }
    }

    fn add_output(&mut self, index: usize, output: &[f64]) {
        self.numbers.extend([index as f64, output.len() as f64]);
        self.numbers.extend_from_slice(output);
    }

    fn is_due(&self) -> bool {
        Date::now() - self.last_post > POST_INTERVAL_MS
    }

    fn post(&mut self) {
        (self.post)(&self.numbers);
        self.numbers = vec![0.0];
        self.last_post = Date::now();
    }
}

/// Hands back what a pool has computed so far.
#[derive(Default)]
pub struct Batch {
    /// One for each replication. Those that have not come are empty.
    outputs: Vec<Vec<f64>>,
}

impl Batch {
    /// Takes in the numbers of a [`Pack`]. A later output of a replication replaces an earlier one.
    pub fn unpack(&mut self, count: usize, pack: &[f64]) {
        self.outputs.resize(count, Vec::new());
        let mut unread = &pack[1..];
        while let [index, length, rest @ ..] = unread {
            let (output, later) = rest.split_at(*length as usize);
            self.outputs[*index as usize] = output.to_vec();
            unread = later;
        }
    }
}

impl Runner for Batch {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        if self.outputs.len() != work.count() {
            return Err(Error::Interrupted);
        }
        Ok(self.outputs.clone())
    }
}
