//! The commands that show how a file is read.

use std::rc::Rc;

use notch::options::Options;
use notch::summary::Summary;
use notch::words::counted;
use notch_input::{
    Account, DurationColumns, Kind, Layout, ReadOptions, Reader, Skipped, SpreadColumns,
    TableOptions, ValueColumn,
};
use notch_report::{Report, data as reports, notes};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::files::HISTORY;
use super::{Entry, FileRole, RouteEntry};
use crate::Result;
use crate::job::Job;
use crate::reading::likeliest_kind;

pub const SUMMARY: Entry = Entry {
    about: "Show what a rating history holds and how it was read",
    example: "ratings.csv --start 2010-01-01",
    family: None,
    options: &[ReadOptions::flags],
    files: &[HISTORY],
    // The page shows a summary as the inspection of a history.
    routes: &[],
    is_live: false,
    run: summary,
};

fn summary(job: &mut Job<'_>) -> Result<()> {
    let read = job.history()?;
    let summary = summary_of_history(job)?;
    let keys = AccountKeys::new(&read.account);
    job.finish_with(&*summary, &[], &keys, || {
        reports::summary(&summary, &read.account)
    })
}

fn summary_of_history(job: &mut Job<'_>) -> Result<Rc<Summary>> {
    job.reduce_history("summary", (), |history| {
        Ok(notch::summary::summary(history))
    })
}

/// What the JSON tells of an [`Account`].
#[derive(Serialize)]
struct AccountKeys<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    layout: Option<Layout>,
    columns: Vec<ColumnKeys<'a>>,
    rows: usize,
    filtered: usize,
    skipped: &'a [Skipped],
}

#[derive(Serialize)]
struct ColumnKeys<'a> {
    name: &'a str,
    role: &'a str,
}

impl<'a> AccountKeys<'a> {
    fn new(account: &'a Account) -> Self {
        let columns = account.columns.iter();
        Self {
            layout: account.layout,
            columns: columns
                .map(|(role, name)| ColumnKeys { name, role })
                .collect(),
            rows: account.rows,
            filtered: account.filtered,
            skipped: &account.skipped,
        }
    }
}

pub const INSPECT: Entry = Entry {
    about: "Show how any kind of file is read",
    example: "durations.csv",
    family: None,
    options: &[
        InspectOptions::flags,
        DurationColumns::flags,
        ReadOptions::flags,
        SpreadColumns::flags,
        ValueColumn::flags,
    ],
    files: &[FileRole::main(
        "Any file that Notch reads, or - for standard input",
    )],
    routes: &[RouteEntry {
        path: "data",
        title: "Data",
        kinds: Kind::ALL,
        note: notes::SUMMARY,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: inspect,
};

notch::options! {
    pub struct InspectOptions {
        /// What the file holds; by default detected
        kind: Option<Kind> = None,
        /// Also give the file's size and SHA-256
        checksum: bool = false,
    }
}

#[derive(Serialize)]
struct InspectionKeys<'a> {
    #[serde(flatten)]
    account: AccountKeys<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sha256: Option<&'a str>,
    kind: Kind,
}

fn inspect(job: &mut Job<'_>) -> Result<()> {
    let options: InspectOptions = job.options()?;
    let kind = match options.kind {
        Some(kind) => kind,
        None => likeliest_kind(&*job.source(FileRole::MAIN)?, &[]),
    };
    let account = account(job, kind)?;
    let summary = match kind {
        Kind::History => Some(summary_of_history(job)?),
        _ => None,
    };
    let checksum = if options.checksum {
        Some(Checksum::new(job.source(FileRole::MAIN)?.bytes()))
    } else {
        None
    };

    let keys = InspectionKeys {
        account: AccountKeys::new(&account),
        sha256: checksum.as_ref().map(|checksum| checksum.sha256.as_str()),
        kind,
    };
    job.finish_with(&summary.as_deref(), &[], &keys, || {
        let mut report = match &summary {
            Some(summary) => reports::summary(summary, &account),
            None => reports::inspection(kind, &account),
        };
        if let Some(checksum) = &checksum {
            checksum.add_to(&mut report);
        }
        report
    })
}

struct Checksum {
    bytes: usize,
    sha256: String,
}

impl Checksum {
    fn new(file: &[u8]) -> Self {
        Self {
            bytes: file.len(),
            sha256: format!("{:x}", Sha256::digest(file)),
        }
    }

    fn add_to(&self, report: &mut Report) {
        report.figures.extend([
            ("Size".to_owned(), counted(self.bytes, "byte")),
            ("SHA-256".to_owned(), self.sha256.clone()),
        ]);
    }
}

/// The account of reading the main file as one kind.
pub fn account(job: &mut Job<'_>, kind: Kind) -> Result<Account> {
    Ok(match kind.reader() {
        Reader::History => job.history()?.account.clone(),
        Reader::Durations => job.duration_table()?.account.clone(),
        Reader::Values => job.values()?.account.clone(),
        Reader::Spreads => job.quotes()?.account.clone(),
        Reader::Table(account_of) => {
            let table: TableOptions = job.options()?;
            let inputs = (kind, table.clone());
            let account = job.memo("account", inputs, |job| {
                account_of(&*job.source(FileRole::MAIN)?, &table)
            })?;
            job.note_main_file(kind, &account);
            Account::clone(&account)
        }
    })
}
