//! What the page and its workers say to each other, as JSON. A file travels beside it, as a blob.

use notch_input::Kind;
use notch_workbench::{Failure, Outcome, Reading, Request, Settings, Wanted, Workspace};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// Keeps the blob that comes with the message.
    Store(String),
    Forget(String),
    Run(Request, Wanted),
    Read {
        id: String,
        kind: Option<Kind>,
        preferred: Vec<Kind>,
        settings: Settings,
    },
    SampleText(String),
    /// A link's fragment, with the data or without.
    Link(Workspace, bool),
    /// Is answered with one blob.
    Project(Workspace),
    /// Opens this link, or else the project file that comes with the message. Is answered with a blob for each file.
    Open(Option<String>),
    /// Computes one of several shares of a request's replications.
    Replicate {
        request: Request,
        shard: usize,
        shards: usize,
    },
    /// Runs a request with the packed outputs of this many replications, which come with the message.
    Assemble(Request, Wanted, usize),
}

/// Each task gets one reply, in order. Before it, a pool worker sends packed outputs as plain arrays of numbers.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Reply {
    /// Sent once, unasked. A worker loses the messages that reach it earlier.
    Ready,
    Done,
    /// The request has this many replications, and they take long enough for a pool.
    NeedsPool(usize),
    Outcome(Box<Outcome>),
    Reading(Box<Reading>),
    Text(String),
    /// With the kinds of the files, whose blobs were sent just before.
    Opened(Workspace, Vec<Kind>),
    Failed(Failure),
}

/// Appends one replication's output, whole or in part.
pub fn pack(packed: &mut Vec<f64>, index: usize, share: f64, output: &[f64]) {
    packed.extend([index as f64, share, output.len() as f64]);
    packed.extend_from_slice(output);
}

/// The replications' outputs so far.
#[derive(Debug, Clone)]
pub struct Outputs {
    pub outputs: Vec<Vec<f64>>,
    /// How much of each is done.
    pub shares: Vec<f64>,
}

impl Outputs {
    pub fn new(count: usize) -> Self {
        Self {
            outputs: vec![Vec::new(); count],
            shares: vec![0.0; count],
        }
    }

    pub fn unpack(&mut self, mut packed: &[f64]) {
        while let [index, share, length, rest @ ..] = packed {
            let output;
            (output, packed) = rest.split_at(*length as usize);
            (self.outputs[*index as usize], self.shares[*index as usize]) =
                (output.to_vec(), *share);
        }
    }
}
