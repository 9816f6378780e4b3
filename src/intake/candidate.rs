//! A file on its way into the workspace.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Command, Dataset, Failure, Reading, Route, Settings, Workspace};
use web_sys::Blob;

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
    let workspace = app.workspace.get_untracked();
    let awaited_kind = awaited_as(&workspace, &name);
    let settings = awaited_kind.and_then(|kind| workspace.settings.get(kind.name()));
    app.notice.set(None);
    let candidate = Candidate {
        name,
        id: client::add_file(blob),
        kind: kind.or(awaited_kind),
        settings: settings.cloned().unwrap_or_default(),
        reading: None,
        origin: workspace.route,
    };
    examine(app, candidate).await
}

/// An address knows its files by name only, and its settings wait for them.
fn awaited_as(workspace: &Workspace, name: &str) -> Option<Kind> {
    workspace
        .data
        .iter()
        .find(|(_, dataset)| dataset.id().is_none() && dataset.name() == name)
        .map(|(&kind, _)| kind)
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

/// Has the worker read the file. Then loads it, or leaves it waiting with the reason.
async fn examine(app: App, mut candidate: Candidate) -> Result<(), Failure> {
    let reading = client::read(candidate.task()).await?;
    // Meanwhile the user may have discarded the file, or amended it once more.
    let has_waited = candidate.reading.is_some();
    if has_waited && !candidate.is_still_waiting(app) {
        return Ok(());
    }
    match &reading.verdict {
        Ok(summary) => load(app, candidate, reading.kind, summary),
        Err(failure) => {
            if failure.question.is_some() {
                address::go_to(app, address::data_route());
            }
            candidate.reading = Some(reading);
            app.candidate.set(Some(candidate));
        }
    }
    Ok(())
}

/// Puts the file into the workspace, and shows a route that reads it.
fn load(app: App, candidate: Candidate, kind: Kind, summary: &str) {
    let notice = format!("{}: {summary}", candidate.name);
    let dataset = Dataset::File {
        name: candidate.name,
        id: Some(candidate.id),
    };
    app.notice.set(Some(Notice::Done(notice)));
    app.candidate.set(None);
    app.workspace
        .update(|workspace| workspace.load(kind, dataset, candidate.settings));
    let route = candidate.origin.using(kind);
    address::go_to(app, route.unwrap_or_else(address::data_route));
}
