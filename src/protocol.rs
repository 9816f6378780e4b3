//! What the page and its workers say to each other, as JSON. A file travels beside it, as a blob.

use notch_input::Kind;
use notch_workbench::{Failure, Outcome, Reading, Request, Settings, Wanted};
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
}

/// Each task gets one reply, in order.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Reply {
    /// Sent once, unasked. A worker loses the messages that reach it earlier.
    Ready,
    Done,
    Outcome(Box<Outcome>),
    Reading(Box<Reading>),
    Text(String),
    Failed(Failure),
}
