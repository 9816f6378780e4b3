//! What a worker makes of a result: a bounded part for the screen, and files of the whole.

use js_sys::Array;
use notch_input::AllProblems;
use notch_report::excerpt::{Excerpt, clipped};
use notch_report::{Block, Report, Table};
use notch_workbench::{Checksum, Failure, Outcome, Reading, Wanted};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsCast;
use web_sys::Blob;

use crate::outbox::send_blob;
use crate::protocol::{ComputedChapter, Format, LeafTask, Product, Reply};
use crate::{csv_file, stored};

/// Excerpts beyond so many bytes go as blobs, which the page parses one at a time.
const MOST_BYTES_IN_REPLY: usize = 300_000;
/// The most bad rows on screen.
const MOST_PROBLEMS: usize = 200;
/// A file with the wrong separator has a whole line in one cell.
const MOST_LETTERS_IN_GLANCE: usize = 300;

/// What a session must compute for a product.
pub fn wanted_for(product: Product) -> Wanted {
    match product {
        Product::Json => Wanted::Json,
        Product::Screen | Product::Section => Wanted::Report,
        Product::Data => Wanted::Both,
    }
}

/// Sends the product's blobs, and gives its reply.
pub fn deliver(product: Product, outcome: Outcome) -> Result<Reply, Failure> {
    match product {
        Product::Screen => screen(outcome.report),
        Product::Json => send_file(&outcome.json),
        Product::Section => send_file(&to_json(&outcome.report)?),
        Product::Data => {
            let csv = outcome.csv.unwrap_or_default();
            send_blob(csv.as_bytes())?;
            Ok(Reply::Data {
                checksum: Checksum::of(csv.as_bytes()),
                hints: outcome.report.hints,
            })
        }
    }
}

fn screen(mut report: Report) -> Result<Reply, Failure> {
    let mut excerpts = Vec::new();
    let mut room = MOST_BYTES_IN_REPLY;
    for block in std::mem::take(&mut report.blocks) {
        let excerpt = block.excerpt(None);
        let json = to_json(&excerpt)?;
        if json.len() <= room {
            room -= json.len();
            excerpts.push(Some(json));
        } else {
            send_blob(json.as_bytes())?;
            excerpts.push(None);
        }
        // The page keeps it for exports, since this worker may be ended before those are asked for.
        if excerpt.part.is_some() {
            send_blob(to_json(&block)?.as_bytes())?;
        }
    }
    report.shorten_lists();
    Ok(Reply::Screen {
        report: Box::new(report),
        excerpts,
    })
}

/// Keeps the block that was last leafed through, since a large one takes seconds to build.
#[derive(Default)]
pub struct Leafer {
    open: Option<(LeafTask, Block)>,
}

impl Leafer {
    pub fn page(&mut self, task: LeafTask, whole: &Blob) -> Result<Excerpt, Failure> {
        let is_same =
            |open: &LeafTask| open.block_id == task.block_id && open.as_table == task.as_table;
        let block = match self.open.take().filter(|(open, _)| is_same(open)) {
            Some((_, block)) => block,
            None if task.as_table => Block::Table(table_of(from_json(whole)?)?),
            None => from_json(whole)?,
        };
        let excerpt = block.excerpt(Some(task.page));
        self.open = Some((task, block));
        Ok(excerpt)
    }
}

pub fn export(format: Format, whole: &Blob) -> Result<Reply, Failure> {
    let text = match (format, from_json(whole)?) {
        (Format::Csv, block) => csv_file::marked(table_of(block)?.to_csv()),
        (Format::Latex, block) => table_of(block)?.to_latex(),
        (Format::Tsv { decimal_mark }, block) => table_of(block)?.to_tsv(decimal_mark),
        (Format::Svg { width, page }, Block::Chart(chart)) => chart.svg_with_page(page, width),
        (Format::Svg { .. }, _) => return Err(Failure::new("Only a chart can be drawn.")),
    };
    send_file(&text)
}

fn table_of(block: Block) -> Result<Table, Failure> {
    match block {
        Block::Chart(chart) => Ok(chart.table()),
        Block::Table(table) => Ok(table),
        _ => Err(Failure::new("Only charts and tables have numbers.")),
    }
}

pub fn document(chapters: Vec<ComputedChapter>, reports: &Array) -> Result<Reply, Failure> {
    let mut sections = Vec::new();
    for ComputedChapter { chapter, refusal } in chapters {
        let outcome = match refusal {
            Some(failure) => Err(failure),
            None => Ok(from_json(reports.shift().unchecked_ref())?),
        };
        sections.push(chapter.section(outcome));
    }
    send_file(&notch_report::document(&sections))
}

/// Keeps the first bad rows, and sends a CSV file of all if there are more.
pub fn shorten_failure(failure: &mut Failure) {
    let count = failure.problems.len();
    if count <= MOST_PROBLEMS {
        return;
    }
    let csv = csv_file::marked(notch_report::data::problems(&failure.problems).to_csv());
    if send_blob(csv.as_bytes()).is_ok() {
        let key = Checksum::of(csv.as_bytes()).to_string();
        failure.all_problems = Some(Box::new(AllProblems { key, count }));
    }
    failure.problems.truncate(MOST_PROBLEMS);
}

/// Keeps what the Data view shows.
pub fn shorten_reading(reading: &mut Reading) {
    if let Err(failure) = &mut reading.verdict {
        shorten_failure(failure);
    }
    // A wide file has thousands of columns in one role.
    reading
        .columns
        .dedup_by(|(role, _), (first, _)| role == first);
    for (_, cells) in &mut reading.glance.rows {
        for cell in cells {
            *cell = clipped(cell, MOST_LETTERS_IN_GLANCE);
        }
    }
}

fn send_file(text: &str) -> Result<Reply, Failure> {
    send_blob(text.as_bytes())?;
    Ok(Reply::Done)
}

fn to_json(value: &impl Serialize) -> Result<String, Failure> {
    serde_json::to_string(value).map_err(|error| Failure::new(error.to_string()))
}

fn from_json<T: DeserializeOwned>(blob: &Blob) -> Result<T, Failure> {
    let Some(json) = stored::read(blob) else {
        return Err(Failure::new(
            "The browser had no room to keep the whole result. Compute it again.",
        ));
    };
    serde_json::from_slice(&json).map_err(|error| Failure::new(error.to_string()))
}
