//! A report as the page holds it: a part of bounded size, and the rest as blobs for a worker.

use notch_report::excerpt::{Excerpt, Part};
use notch_report::{Block, Report};
use notch_workbench::Failure;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::{Answer, ask, free_worker, unexpected_reply};
use crate::browser::{self, fresh_id};
use crate::protocol::{Format, LeafTask, Reply, Task};

#[derive(Debug)]
pub struct Screen {
    /// Its blocks are excerpts.
    pub report: Report,
    /// For each block, unless it is whole.
    pub cuts: Vec<Option<Cut>>,
}

/// Which part of a block a screen has, and the whole.
#[derive(Debug, Clone, PartialEq)]
pub struct Cut {
    pub part: Part,
    pub whole: PackedBlock,
}

impl Screen {
    /// Each blob is read in a task of its own, so the page answers the user in between.
    pub(super) async fn unpack(answer: Answer) -> Result<Self, Failure> {
        let Reply::Screen { report, excerpts } = answer.reply else {
            return Err(unexpected_reply());
        };
        let mut blobs = answer.blobs.into_iter();
        let mut next_blob = || blobs.next().ok_or_else(unexpected_reply);
        let mut screen = Self {
            report: *report,
            cuts: Vec::new(),
        };
        for json in excerpts {
            let json = match json {
                Some(json) => json,
                None => text_of(&next_blob()?).await?,
            };
            let excerpt: Excerpt =
                serde_json::from_str(&json).map_err(|error| Failure::new(error.to_string()))?;
            let cut = match excerpt.part {
                Some(part) => {
                    let whole = PackedBlock::new(next_blob()?);
                    Some(Cut { part, whole })
                }
                None => None,
            };
            screen.report.blocks.push(excerpt.block);
            screen.cuts.push(cut);
        }
        Ok(screen)
    }
}

async fn text_of(blob: &Blob) -> Result<String, Failure> {
    let text = JsFuture::from(blob.text()).await.ok();
    text.and_then(|text| text.as_string())
        .ok_or_else(|| Failure::new("The browser has no room for this result."))
}

/// A block of any size, which only workers read. Any worker will do, so what is exported is the
/// block that is shown, even after Cancel.
#[derive(Debug, Clone, PartialEq)]
pub struct PackedBlock {
    id: String,
    /// `None` if the browser refused to make it.
    json: Option<Blob>,
}

impl PackedBlock {
    fn new(json: impl Into<Option<Blob>>) -> Self {
        Self {
            id: fresh_id(),
            json: json.into(),
        }
    }

    /// For a block that the page holds.
    pub fn of(block: &Block) -> Self {
        let json = serde_json::to_string(block).unwrap_or_default();
        Self::new(browser::blob(&json.into(), ""))
    }

    /// `as_table` lists a chart's numbers.
    pub async fn page(&self, page: usize, as_table: bool) -> Result<Excerpt, Failure> {
        let task = Task::Leaf(LeafTask {
            block_id: self.id.clone(),
            as_table,
            page,
        });
        match self.send_with(&task).await?.reply {
            Reply::Excerpt(excerpt) => Ok(*excerpt),
            _ => Err(unexpected_reply()),
        }
    }

    pub async fn export(&self, format: Format) -> Result<Blob, Failure> {
        self.send_with(&Task::Export(format)).await?.into_blob()
    }

    async fn send_with(&self, task: &Task) -> Result<Answer, Failure> {
        let json = self.json.as_ref().ok_or_else(unexpected_reply)?;
        ask(&free_worker().await?, task, Some(json)).await
    }
}
