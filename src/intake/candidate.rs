//! A file on its way into the workspace.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Command, Dataset, Failure, Reading, Route, Sample, Settings};
use web_sys::Blob;

use super::remarks;
use crate::app::{App, Notice};
use crate::protocol::ReadTask;
use crate::{address, client};

/// A file that has not been read without fault yet.
#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    pub name: String,
    pub id: String,
    /// As the user chose it. `None` leaves it to be detected.
    pub kind: Option<Kind>,
    /// The flags for reading it.
    pub settings: Settings,
    /// How the last attempt went. `None` before the first.
    pub reading: Option<Reading>,
    /// Where the file was dropped.
    origin: &'static Route,
}

impl Candidate {
    fn task(&self) -> ReadTask {
        // The Data view reads every kind, and so says nothing about this file's.
        let preferred = if self.origin.command == Command::Inspect {
            Vec::new()
        } else {
            [self.origin.kinds, self.origin.extras].concat()
        };
        ReadTask {
            id: self.id.clone(),
            kind: self.kind,
            preferred,
            settings: self.settings.clone(),
        }
    }

    /// This file, to be read as the workspace's file of that kind is. `None` if the user has chosen
    /// another kind.
    fn read_as(&self, app: App, kind: Kind) -> Option<Self> {
        if self.kind.is_some_and(|chosen| chosen != kind) {
            return None;
        }
        let workspace = app.workspace.read_untracked();
        let settings = workspace.settings.get(kind.name());
        Some(Self {
            kind: Some(kind),
            settings: settings.cloned().unwrap_or_default(),
            ..self.clone()
        })
    }

    /// Whether the file that waits now is this one, with the same kind and settings.
    fn is_still_waiting(&self, app: App) -> bool {
        let waiting = app.candidate.read_untracked();
        waiting
            .as_ref()
            .is_some_and(|waiting| waiting.task() == self.task())
    }
}

/// Tries a new file for the first time.
pub async fn propose(
    app: App,
    name: String,
    blob: Blob,
    kind: Option<Kind>,
) -> Result<(), Failure> {
    app.notice.set(None);
    let unread = Candidate {
        name,
        id: client::add_file(blob),
        kind,
        settings: Settings::new(),
        reading: None,
        origin: app.route.get_untracked(),
    };
    let by_name = awaited_by_name(app, &unread.name).and_then(|kind| unread.read_as(app, kind));
    let mut candidate = by_name.unwrap_or_else(|| unread.clone());
    let mut reading = client::read(candidate.task()).await?;

    // Only now is its checksum known.
    if let Some(kind) = known_by_contents(app, &reading)
        && let Some(recognised) = unread.read_as(app, kind)
        && recognised != candidate
    {
        candidate = recognised;
        reading = client::read(candidate.task()).await?;
    }
    decide(app, candidate, reading);
    Ok(())
}

/// The settings of an address serve for other contents too, such as this month's export.
fn awaited_by_name(app: App, name: &str) -> Option<Kind> {
    let workspace = app.workspace.read_untracked();
    let (kind, _) = workspace
        .awaited_files()
        .find(|(_, awaited)| *awaited == name)?;
    Some(kind)
}

/// The kind as which the workspace awaits these contents, or has them already.
fn known_by_contents(app: App, reading: &Reading) -> Option<Kind> {
    let workspace = app.workspace.read_untracked();
    let awaited = workspace.awaited_files().map(|(kind, _)| kind);
    // A loaded workbook may be dropped again for a sheet of another kind.
    let mut kinds = awaited.chain([reading.kind]);
    kinds.find(|&kind| workspace.checksum(kind) == Some(reading.checksum))
}

/// Changes the waiting file's settings and tries it again.
pub fn amend(app: App, change: impl FnOnce(&mut Candidate)) {
    let Some(mut candidate) = app.candidate.get_untracked() else {
        return;
    };
    change(&mut candidate);
    app.candidate.set(Some(candidate.clone()));
    app.chore(examine(app, candidate));
}

async fn examine(app: App, candidate: Candidate) -> Result<(), Failure> {
    let reading = client::read(candidate.task()).await?;
    // Meanwhile the user may have discarded the file, or amended it once more.
    if candidate.is_still_waiting(app) {
        decide(app, candidate, reading);
    }
    Ok(())
}

/// Loads the file, or leaves it waiting with the reason.
fn decide(app: App, mut candidate: Candidate, reading: Reading) {
    match &reading.verdict {
        Ok(summary) => load(app, candidate, &reading, summary),
        Err(failure) => {
            if failure.question.is_some() {
                address::go_to(app, address::data_route());
            }
            candidate.reading = Some(reading);
            app.candidate.set(Some(candidate));
        }
    }
}

/// Puts the file into the workspace, and shows a route that reads it.
fn load(app: App, candidate: Candidate, reading: &Reading, summary: &str) {
    let kind = reading.kind;
    let mut sentences = vec![format!("{}: {summary}", candidate.name)];
    let route = candidate.origin.using(kind);
    let file = Dataset::File {
        name: candidate.name,
        id: Some(candidate.id),
    };
    let before = app.workspace.get_untracked();
    app.candidate.set(None);
    address::change(app, |workspace| {
        workspace.load_file(kind, file, reading.checksum, candidate.settings);
        workspace.route = route.unwrap_or_else(address::data_route);
    });

    let after = app.workspace.get_untracked();
    let namesake = remarks::on_namesake(&before, &after, kind);
    let notice = match namesake {
        Some(_) => Notice::Caution,
        None => Notice::Done,
    };
    sentences.extend(namesake);
    sentences.extend(remarks::on_lost_settings(&before, &after));
    app.notice.set(Some(notice(sentences.join(" "))));
}

/// Puts a sample into the workspace, in place of any data of its kind.
pub fn load_sample(app: App, sample: Sample) {
    let before = app.workspace.get_untracked();
    address::change(app, |workspace| {
        workspace.load(sample.kind, Dataset::Sample(sample), Settings::new());
    });
    let remark = remarks::on_lost_settings(&before, &app.workspace.read_untracked());
    app.notice.set(remark.map(Notice::Done));
}
