//! What goes into a report.

use notch_input::Kind;
use notch_report::{Report, Section};

use crate::{Command, Failure, Request, Route, Workspace};

/// One part of a report, before it is computed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Chapter {
    pub request: Request,
    title: String,
    command_line: String,
    note: &'static str,
}

impl Chapter {
    /// A refusal is reported too: a validator must see what could not be done.
    pub fn section(self, outcome: Result<Report, Failure>) -> Section {
        Section::new(
            self.title,
            self.command_line,
            self.note,
            outcome.map_err(|failure| failure.message),
        )
    }
}

impl Workspace {
    fn at(&self, route: &'static Route) -> Self {
        Self {
            route,
            ..self.clone()
        }
    }

    /// The analyses whose data are loaded.
    pub fn reportable(&self) -> Vec<&'static Route> {
        Route::ALL
            .iter()
            .filter(|route| {
                route.command != Command::Inspect
                    && ((route.is_listed() && route.view() != "learn") || *route == self.route)
                    && self.at(route).request().is_ok()
            })
            .collect()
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
        let mut kinds: Vec<Kind> = routes
            .iter()
            .flat_map(|route| self.at(route).kinds_in_use())
            .collect();
        kinds.sort();
        kinds.dedup();
        let account = |kind: Kind| {
            let mut own = self.at(Route::find("data")?);
            own.set("data", Self::SOURCE, kind.name());
            own.set("data", "checksum", "true");
            Some((format!("Data: {}", own.data.get(&kind)?.name()), own))
        };
        let analyses = routes
            .iter()
            .filter(|route| route.command != Command::Inspect)
            .map(|&route| (route.full_title(), self.at(route)));
        let chapter = |(title, own): (String, Self)| {
            let note = if own.route.command == Command::Inspect
                && own.main_kind() != Some(Kind::History)
            {
                ""
            } else {
                own.route.note
            };
            Some(Chapter {
                request: own.request().ok()?,
                title,
                command_line: own.command_line()?,
                note,
            })
        };
        kinds
            .into_iter()
            .filter_map(account)
            .chain(analyses)
            .filter_map(chapter)
            .collect()
    }
}
