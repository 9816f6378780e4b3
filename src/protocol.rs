//! What the page and its workers say to each other.
//!
//! A message to a worker is an array of two: a [`Task`] as JSON, and a payload, which is a blob,
//! an array of blobs, packed outputs, or null. The worker answers each task with one [`Reply`] as
//! JSON, in order. Blobs and packed outputs that belong to a reply are sent before it, each by itself.
//!
//! The page's thread parses each reply in one go, so no reply may grow with a result. What does
//! travels as a blob or as packed outputs, which the page hands on unread.

use notch_input::Kind;
use notch_report::excerpt::Excerpt;
use notch_report::{Hints, Report};
use notch_workbench::{Chapter, Checksum, Failure, Reading, Request, Settings, Workspace};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// Keeps the payload as the file of this id. If a worker has read it before, its bytes must
    /// still have the checksum that they had then.
    Store {
        id: String,
        checksum: Option<Checksum>,
    },
    /// Drops the file of this id.
    Forget { id: String },
    /// Runs a request, unless its replications need a pool.
    Run { request: Request, product: Product },
    /// Computes one share of a request's replications, and sends their outputs packed. The first
    /// number of each pack is the work done since the one before, counted in replications.
    Replicate { request: Request, shard: Shard },
    /// Adds the payload's packed outputs to a batch of `count` replications.
    Collect { batch: String, count: usize },
    /// Runs a request with the outputs that a batch has so far.
    Assemble {
        request: Request,
        product: Product,
        batch: String,
    },
    /// Drops a batch.
    Discard { batch: String },
    /// Gives a page of the block that is the payload.
    Leaf(LeafTask),
    /// Sends the block that is the payload as a file.
    Export(Format),
    /// Sends the HTML report, whose chapters' reports are the payload.
    Document(Vec<ComputedChapter>),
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

impl Task {
    /// The ids of the data sets that a worker must have for it.
    pub fn file_ids(&self) -> Vec<&str> {
        match self {
            Self::Run { request, .. }
            | Self::Replicate { request, .. }
            | Self::Assemble { request, .. } => {
                request.files.values().map(String::as_str).collect()
            }
            Self::Read(task) => vec![&task.id],
            Self::Link(LinkTask { workspace, .. }) | Self::Project(workspace) => {
                workspace.own_files().map(|(_, _, id)| id).collect()
            }
            Self::Store { .. }
            | Self::Forget { .. }
            | Self::Collect { .. }
            | Self::Discard { .. }
            | Self::Leaf(_)
            | Self::Export(_)
            | Self::Document(_)
            | Self::SampleText { .. }
            | Self::OpenLink(_)
            | Self::OpenProject => Vec::new(),
        }
    }
}

/// What a worker makes of a result.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Product {
    /// [`Reply::Screen`].
    Screen,
    /// A blob with its JSON.
    Json,
    /// A blob with its whole report, for [`Task::Document`].
    Section,
    /// A blob with the CSV of its simulated data, and [`Reply::Data`].
    Data,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LeafTask {
    /// Stays the same as long as the block does, so that a worker need not parse that again.
    pub block_id: String,
    /// Whether a chart is to be listed as a table.
    pub as_table: bool,
    pub page: usize,
}

/// A kind of file that a block can become. Only a chart has an SVG.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Format {
    Csv,
    Latex,
    Tsv {
        decimal_mark: char,
    },
    /// Of a grid of plots, the part with this page of the screen.
    Svg {
        width: f64,
        page: usize,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ComputedChapter {
    pub chapter: Chapter,
    /// `None` if the payload's next blob is its report.
    pub refusal: Option<Failure>,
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
    Stored {
        id: String,
        checksum: Checksum,
    },
    /// The request has `count` replications, and they take long enough for a pool.
    NeedsPool {
        count: usize,
    },
    /// A report for the screen. Block by block, the blobs before it are the [`Excerpt`] if that is
    /// not here, and then the whole block if the excerpt is a part. All of these are JSON.
    Screen {
        /// Without its blocks.
        report: Box<Report>,
        excerpts: Vec<Option<String>>,
    },
    Excerpt(Box<Excerpt>),
    Data {
        checksum: Checksum,
        hints: Hints,
    },
    /// A refusal in it is shortened like that of [`Self::Failed`].
    Reading(Box<Reading>),
    Text(String),
    /// `kinds` are those of the files whose blobs were sent just before, in their order.
    Opened {
        workspace: Workspace,
        kinds: Vec<Kind>,
    },
    /// If it lists only the first bad rows, the last blob before it is a CSV file of all.
    Failed(Failure),
}
