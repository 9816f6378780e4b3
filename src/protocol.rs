//! What the page and its workers say to each other.
//!
//! A message to a worker is an array of two: a [`Task`] as JSON, and a payload, which is a blob,
//! an array of packed outputs, or null. The worker answers each task with one [`Reply`] as JSON, in
//! order. Blobs and packed outputs that belong to a reply are sent before it, each by itself.

use notch_input::Kind;
use notch_workbench::{Failure, Outcome, Reading, Request, Settings, Wanted, Workspace};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// Keeps the payload as the file of this id.
    Store { id: String },
    /// Drops the file of this id.
    Forget { id: String },
    /// Runs a request, unless its replications need a pool.
    Run { request: Request, wanted: Wanted },
    /// Computes one share of a request's replications, and sends their outputs packed.
    Replicate { request: Request, shard: Shard },
    /// Runs a request with the outputs of its `count` replications, which the payload holds.
    Assemble {
        request: Request,
        wanted: Wanted,
        count: usize,
    },
    /// Says how a stored file is read.
    Read(ReadTask),
    /// Gives a sample as CSV.
    SampleText { id: String },
    /// Gives a link's fragment.
    Link(LinkTask),
    /// Sends a project file as one blob.
    Project(Workspace),
    /// Opens a link, and sends a blob for each of its files.
    OpenLink(String),
    /// Does the same for the project file that is the payload.
    OpenProject,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadTask {
    pub id: String,
    /// `None` leaves it to be detected.
    pub kind: Option<Kind>,
    /// The kinds to take first, if several fit the file.
    pub preferred: Vec<Kind>,
    pub settings: Settings,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkTask {
    pub workspace: Workspace,
    pub with_data: bool,
}

/// One worker's place in a pool, which decides its share of the replications.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub position: usize,
    pub pool_size: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Reply {
    /// Sent once, unasked. A worker loses the messages that reach it earlier.
    Ready,
    Done,
    /// The request has `count` replications, and they take long enough for a pool.
    NeedsPool {
        count: usize,
    },
    Outcome(Box<Outcome>),
    Reading(Box<Reading>),
    Text(String),
    /// `kinds` are those of the files whose blobs were sent just before, in their order.
    Opened {
        workspace: Workspace,
        kinds: Vec<Kind>,
    },
    Failed(Failure),
}

/// Appends one replication's output, of which `share` is done, as
/// `index, share, length, output...`.
pub fn pack(packed: &mut Vec<f64>, index: usize, share: f64, output: &[f64]) {
    packed.extend([index as f64, share, output.len() as f64]);
    packed.extend_from_slice(output);
}

/// What has come of the replications so far.
#[derive(Debug, Clone, Default)]
pub struct Replications {
    pub outputs: Vec<Vec<f64>>,
    /// How much of each is done, from 0 to 1.
    pub shares: Vec<f64>,
}

impl Replications {
    pub fn new(count: usize) -> Self {
        Self {
            outputs: vec![Vec::new(); count],
            shares: vec![0.0; count],
        }
    }

    /// Takes in what [`pack`] wrote. A later output of a replication replaces an earlier one.
    pub fn unpack(&mut self, mut packed: &[f64]) {
        while let [index, share, length, rest @ ..] = packed {
            let index = *index as usize;
            let (output, later) = rest.split_at(*length as usize);
            self.outputs[index] = output.to_vec();
            self.shares[index] = *share;
            packed = later;
        }
    }
}
