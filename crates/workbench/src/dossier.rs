//! What goes into a report.

use std::collections::BTreeSet;

use notch_input::Kind;
use notch_report::{Report, Section};
use serde::{Deserialize, Serialize};

use crate::{Command, Failure, Request, Route, Workspace};

/// One part of a report, before it is computed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chapter {
    /// What to compute.
    pub request: Request,
    title: String,
    command_line: String,
    /// That of a route, or empty.
    note: String,
}

impl Chapter {
    /// A refusal is reported too: a validator must see what could not be done.
    pub fn section(self, outcome: Result<Report, Failure>) -> Section {
        let outcome = outcome.map_err(|failure| failure.message);
        let mut notes = Route::ALL.iter().map(|route| route.note);
        let note = notes.find(|&note| note == self.note).unwrap_or_default();
        Section::new(self.title, self.command_line, note, outcome)
    }
}

impl Workspace {
    fn at(&self, route: &'static Route) -> Self {
        Self {
            route,
            ..self.clone()
        }
    }

    /// The analyses whose data are loaded. A lesson, a study or a route without a tab is among them
    /// only while it is shown.
    pub fn reportable(&self) -> Vec<&'static Route> {
        let mut routes = Vec::new();
        for route in Route::ALL {
            let is_offered = route.is_listed() && !route.is_lesson() && !route.is_study();
            if route.command != Command::Inspect
                && (is_offered || route == self.route)
                && self.at(route).request().is_ok()
            {
                routes.push(route);
            }
        }
        routes
    }

    /// For each view that fits the data, its first mode that does.
    pub fn main_analyses(&self) -> Vec<&'static Route> {
        let mut routes = self.reportable();
        routes.retain(|route| !route.kinds.is_empty());
        routes.dedup_by_key(|route| route.view());
        routes
    }

    /// The account of each data set that these routes read, and then their analyses.
    pub fn chapters(&self, routes: &[&'static Route]) -> Vec<Chapter> {
        let kinds: BTreeSet<Kind> = routes
            .iter()
            .flat_map(|route| self.at(route).kinds_in_use())
            .collect();
        let accounts = kinds
            .into_iter()
            .filter_map(|kind| self.account_chapter(kind));
        let analyses = routes
            .iter()
            .filter(|route| route.command != Command::Inspect)
            .filter_map(|route| self.at(route).chapter(route.full_title(), route.note));
        accounts.chain(analyses).collect()
    }

    fn account_chapter(&self, kind: Kind) -> Option<Chapter> {
        let route = Route::find("data")?;
        let mut inspection = self.at(route);
        inspection.set(route.scope(), Self::SOURCE, kind.name());
        inspection.set(route.scope(), "checksum", "true");
        // They would be called idle here, as `--start` on spreads, although an analysis uses them.
        for analysis in Route::ALL
            .iter()
            .filter(|other| other.kinds.contains(&kind))
        {
            for flag in analysis.command.flags() {
                if !Command::is_reading_flag(&flag) {
                    inspection.set(kind.name(), &flag.name, "");
                }
            }
        }
        let title = format!("Data: {}", self.data.get(&kind)?.name());
        // The note explains how histories are counted.
        let note = if kind == Kind::History {
            route.note
        } else {
            ""
        };
        inspection.chapter(title, note)
    }

    /// `None` if the route lacks its data.
    fn chapter(&self, title: String, note: &'static str) -> Option<Chapter> {
        Some(Chapter {
            request: self.request().ok()?,
            title,
            command_line: self.command_line()?,
            note: note.to_owned(),
        })
    }
}
