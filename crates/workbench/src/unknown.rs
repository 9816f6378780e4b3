//! Settings of an address that nothing reads, such as a misspelt flag.
//!
//! They draw a warning and no refusal, since stored links may carry them.

use std::collections::BTreeSet;

use notch::advice::{Change, Message, Remedy};
use notch::options::FlagValue;
use notch_input::Kind;
use serde::{Deserialize, Serialize};

use crate::spelling::nearest;
use crate::{Command, Route, Workspace};

/// A setting with its place in the workspace.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlacedSetting {
    pub scope: String,
    pub flag: String,
    pub value: String,
    /// As an address has it, such as `history.end=2019`.
    pub written: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct UnknownSetting {
    pub given: PlacedSetting,
    /// What it may have meant.
    pub nearest: Option<PlacedSetting>,
}

impl UnknownSetting {
    pub fn message(&self) -> Message {
        let given = &self.given;
        let fault = format!(
            "The setting {} is unknown here, and has no effect.",
            given.written
        );
        let removal = Change::take_back(&given.flag).in_scope(&given.scope);
        let mut message = Message::plain(&fault);
        if let Some(meant) = &self.nearest {
            let correction = Change::set(&meant.flag, &meant.value).in_scope(&meant.scope);
            let label = format!("Use {}", meant.written);
            message = Message::plain(format!("{fault} Did you mean {}?", meant.written))
                .with(Remedy::changing(label, [removal.clone(), correction]));
        }
        message.with(Remedy::changing("Remove it", [removal]))
    }
}

impl Workspace {
    /// Those of the route's scope, of the data that it reads, and of scopes that do not exist. The
    /// others are told where they belong.
    pub(crate) fn unknown_settings(&self) -> Vec<UnknownSetting> {
        let kinds = self.kinds_in_use();
        let mut unknown = Vec::new();
        for (scope, settings) in &self.settings {
            let is_in_use =
                scope == self.route.scope() || kinds.iter().any(|kind| kind.name() == scope);
            if !is_in_use && scopes().any(|known| known == scope) {
                continue;
            }
            for (flag, value) in settings {
                if !self.is_known(scope, flag, value) {
                    unknown.push(UnknownSetting {
                        given: self.placed(scope, flag, value),
                        nearest: self.nearest_setting(scope, flag, value),
                    });
                }
            }
        }
        unknown
    }

    fn is_known(&self, scope: &str, flag: &str, value: &str) -> bool {
        if flag == Self::SOURCE {
            return sources_of(scope).any(|source| source == value);
        }
        // Asking the route first spares listing the flags of all others at each move of a slider.
        let mut routes = [self.route].into_iter().chain(Route::ALL);
        routes.any(|route| self.flags_read(route, scope).contains(flag))
    }

    fn nearest_setting(&self, scope: &str, flag: &str, value: &str) -> Option<PlacedSetting> {
        let scope = nearest(scope, scopes())?;
        if flag == Self::SOURCE {
            let source = nearest(value, sources_of(scope))?;
            return Some(self.placed(scope, flag, source));
        }
        let mut flags = BTreeSet::new();
        for route in Route::ALL {
            flags.extend(self.flags_read(route, scope));
        }
        if sources_of(scope).any(|source| source == value) {
            flags.insert(Self::SOURCE.to_owned());
        }
        let flag = nearest(flag, flags.iter().map(String::as_str))?;
        Some(self.placed(scope, flag, value))
    }

    /// The flags that a route takes from a scope.
    fn flags_read(&self, route: &Route, scope: &str) -> BTreeSet<String> {
        if scope == Self::LESSONS {
            return BTreeSet::from([Self::DISPLAY.to_owned()]);
        }
        let is_of_data = Kind::parse(scope).is_ok_and(|kind| route.reads(kind));
        if !is_of_data && scope != route.scope() {
            return BTreeSet::new();
        }
        let mut flags = route.command.flags();
        flags.retain(|flag| !route.ignores.contains(&flag.name.as_str()));
        // A flag of an analysis is out of place among those of the data, and passes only where it
        // takes effect.
        if is_of_data && route != self.route {
            flags.retain(Command::is_reading_flag);
        }
        let names = flags.into_iter().map(|flag| flag.name);
        if is_of_data && route.command.has_side_file(scope) {
            let prefix = format!("{scope}-");
            let own_names = names.filter_map(|name| Some(name.strip_prefix(&prefix)?.to_owned()));
            return own_names.collect();
        }
        names.collect()
    }

    fn placed(&self, scope: &str, flag: &str, value: &str) -> PlacedSetting {
        PlacedSetting {
            scope: scope.to_owned(),
            flag: flag.to_owned(),
            value: value.to_owned(),
            written: format!("{}={value}", self.key_of(scope, flag)),
        }
    }
}

fn scopes() -> impl Iterator<Item = &'static str> {
    let of_views = Route::ALL.iter().map(Route::scope);
    let of_data = Kind::ALL.iter().map(|kind| kind.name());
    of_views.chain(of_data).chain([Workspace::LESSONS])
}

/// The names of the kinds of data that the routes of a scope can work on.
fn sources_of(scope: &str) -> impl Iterator<Item = &str> {
    let routes = Route::ALL
        .iter()
        .filter(move |route| route.scope() == scope);
    routes.flat_map(|route| route.kinds.iter().map(|kind| kind.name()))
}
