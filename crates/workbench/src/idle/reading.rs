//! The flags for reading, and the side files. What the job has read tells which are idle.

use notch::options::{Flag, Options, Role};
use notch_input::{
    Account, DurationColumns, Kind, Layout, ReadOptions, Reader, SpreadColumns, TableOptions,
    Unmatched, ValueColumn,
};

use super::Review;
use super::circumstance::{with, without_file};
use super::flag::Unknown;
use crate::FileRole;

/// What a job has learnt of a file by reading it.
#[derive(Clone)]
pub(crate) struct FileRead {
    pub role: &'static str,
    pub kind: Kind,
    layout: Option<Layout>,
    is_workbook: bool,
    has_dates: bool,
    /// Each role and the column that fills it.
    columns: Vec<(&'static str, String)>,
    unmatched: Vec<Unmatched>,
}

impl FileRead {
    pub fn new(role: &'static str, kind: Kind, account: &Account) -> Self {
        Self {
            role,
            kind,
            layout: account.layout,
            is_workbook: account.sheet.is_some(),
            has_dates: account.has_dates(),
            columns: account.columns.clone(),
            unmatched: account.unmatched.clone(),
        }
    }

    fn column(&self, wanted_role: &str) -> Option<&str> {
        let (_, name) = self.columns.iter().find(|(role, _)| *role == wanted_role)?;
        Some(name)
    }

    /// The name under which this file takes a flag, such as `macro-sheet`.
    fn flag(&self, plain_name: &str) -> String {
        if self.role == FileRole::MAIN {
            plain_name.to_owned()
        } else {
            format!("{}-{plain_name}", self.role)
        }
    }
}

pub(super) fn review(review: &mut Review<'_, '_>) {
    flags_of_other_kinds(review);
    for role in review.job.request().command.files() {
        match review.file(role.name).cloned() {
            Some(file) => {
                table(review, &file);
                layout(review, &file);
                unmatched_values(review, &file);
            }
            None if role.is_main() => {}
            None => unread_side_file(review, role.name),
        }
    }
}

fn flags_of_other_kinds(review: &mut Review<'_, '_>) {
    let consulted = review.main_kind().map_or_else(Vec::new, flags_of_reader);
    for flag in review.open_flags() {
        if flag.role == Role::Reading && consulted.iter().all(|other| other.name != flag.name) {
            review.idle(&[&flag.name], review.on_these_data());
        }
    }
}

fn flags_of_reader(kind: Kind) -> Vec<Flag> {
    let own_flags = match kind.reader() {
        Reader::History => ReadOptions::flags(),
        Reader::Durations => DurationColumns::flags(),
        Reader::Spreads => SpreadColumns::flags(),
        Reader::Values => ValueColumn::flags(),
        Reader::Table(_) => Vec::new(),
    };
    [own_flags, TableOptions::flags()].concat()
}

fn unread_side_file(review: &mut Review<'_, '_>, role: &str) {
    if review.job.has_file(role) {
        // That says all about its flags too.
        review.idle(&[role], review.on_these_data());
        return;
    }
    for flag in TableOptions::flags() {
        let name = format!("{role}-{}", flag.name);
        review.idle(&[&name], without_file(role));
    }
}

/// `--decimal` is never idle here: any file has a decimal mark, and a link states it for each.
fn table(review: &mut Review<'_, '_>, file: &FileRead) {
    if file.is_workbook {
        review.idle(&[&file.flag("separator")], "on a workbook");
    } else {
        review.idle(&[&file.flag("sheet")], "on a file that is no workbook");
    }
    let title = file.kind.title();
    if !file.has_dates {
        let circumstance = format!("on a {title}, of which no column is read as dates");
        review.idle(&[&file.flag("date-order")], circumstance);
    }
    if file.column("pd").is_none() {
        let circumstance = format!("on this {title}, of which no column is read as PDs");
        review.idle(&[&file.flag("pd-unit")], circumstance);
    }
}

/// The reader refuses a column that the layout has no use for, except these two of spells.
fn layout(review: &mut Review<'_, '_>, file: &FileRead) {
    let Some(layout) = file.layout else {
        return;
    };
    let circumstance = format!("on a history in the layout {}", layout.name());
    if layout != Layout::FromTo {
        review.idle(&["assume-entry"], circumstance);
    }
    if layout != Layout::Spells {
        return;
    }
    let settings = &review.job.request().settings;
    if settings.contains_key("valid-from") {
        review.idle(&["date"], with("valid-from"));
    }
    if let Some(from) = settings.get("from")
        && let Some(rating) = file.column("rating")
        && !notch::words::same_name(from, rating)
    {
        review.idle(&["from"], format!("on spells with the ratings in {rating}"));
    }
}

fn unmatched_values(review: &mut Review<'_, '_>, file: &FileRead) {
    for unmatched in &file.unmatched {
        let known: Vec<&str> = unmatched.known.iter().map(String::as_str).collect();
        let owner = unmatched.column.as_deref();
        let noun = match owner {
            Some(_) => "value in that column",
            None => "label in the rows that are read",
        };
        let unknown = Unknown {
            noun,
            owner,
            name: &unmatched.value,
            known: &known,
        };
        review.unknown(&file.flag(unmatched.flag), &unknown);
    }
}
