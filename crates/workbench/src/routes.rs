//! The page's addresses. Each shows one command, whose entry in the catalogue declares it.

use notch_input::Kind;

use crate::catalogue::{RouteEntry, starts_with_word};
use crate::format::Format;
use crate::{Command, Family};

/// Each view's first path segment and its name in the navigation.
pub const VIEWS: &[(&str, &str)] = &[
    ("data", "Data"),
    ("matrices", "Matrices"),
    ("hazard", "Hazard"),
    ("intensities", "Intensities"),
    ("pricing", "Pricing"),
    ("regression", "Regression"),
    ("score-test", "Score test"),
    ("backtest", "Backtest"),
    ("frailty", "Frailty"),
    ("cds", "CDS"),
    ("learn", "Learn"),
];

/// One mode of a view: a command with the data and the settings that it starts from.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// A view, and perhaps a slash and one of its modes.
    pub path: &'static str,
    /// The mode's name on its tab. Empty if it has no tab.
    pub title: &'static str,
    /// What it computes.
    pub command: Command,
    /// The kinds of data that can be the main file, the usual one first.
    pub kinds: &'static [Kind],
    /// Further kinds that it reads if they are loaded, each in the role of its name.
    pub extras: &'static [Kind],
    /// Flags that hold unless the user sets them.
    pub presets: &'static [(&'static str, &'static str)],
    /// The view's flags that belong to its other modes.
    pub ignores: &'static [&'static str],
    /// The name of the method's explanation.
    pub note: &'static str,
    /// Flags for a quick first result, which is shown while the full one is computed.
    pub draft: &'static [(&'static str, &'static str)],
    /// See [`RouteEntry::chosen_by`].
    pub(crate) chosen_by: &'static [&'static str],
    separate_scope: Option<&'static str>,
    view_index: usize,
    place: u8,
}

impl Route {
    /// All routes, view by view and in the order of their tabs.
    pub const ALL: &'static [Self] = &all_routes();

    /// A view's name finds its first mode.
    pub fn find(path: &str) -> Option<&'static Self> {
        let path = path.trim_matches('/');
        Self::ALL
            .iter()
            .find(|route| route.path == path || route.view() == path)
    }

    /// The first screen.
    pub fn home() -> &'static Self {
        Format::NEWEST.home()
    }

    /// Whether it shows one of the lessons.
    pub fn is_lesson(&self) -> bool {
        self.command.family() == Some(Family::Lesson)
    }

    /// Whether it shows a Monte Carlo study.
    pub fn is_study(&self) -> bool {
        self.command.family() == Some(Family::Study)
    }

    /// A route without a title has no tab. It exists so that every command has a link.
    pub fn is_listed(&self) -> bool {
        !self.title.is_empty()
    }

    /// The names of its view and its mode.
    pub fn full_title(&self) -> String {
        let view = self.view_title();
        if !self.is_listed() {
            format!("{view}: {}", self.command.name())
        } else if self.title == view {
            view.to_owned()
        } else {
            format!("{view}: {}", self.title)
        }
    }

    /// The first segment of its path.
    pub fn view(&self) -> &'static str {
        let (view, _) = VIEWS[self.view_index];
        view
    }

    /// The name of its view in the navigation.
    pub fn view_title(&self) -> &'static str {
        let (_, title) = VIEWS[self.view_index];
        title
    }

    /// This route if it reads this kind of data, or else another mode of its view that does.
    pub fn using(&'static self, kind: Kind) -> Option<&'static Self> {
        if self.reads(kind) {
            return Some(self);
        }
        Self::ALL
            .iter()
            .find(|mode| mode.view() == self.view() && mode.reads(kind))
    }

    pub(crate) fn reads(&self, kind: Kind) -> bool {
        self.kinds.contains(&kind) || self.extras.contains(&kind)
    }

    /// Where the route's settings are kept. The modes of a view usually share them.
    pub fn scope(&self) -> &'static str {
        self.separate_scope.unwrap_or_else(|| self.view())
    }

    const fn new(command: Command, entry: &RouteEntry) -> Self {
        assert!(!entry.note.is_empty(), "a route needs a note");
        Self {
            path: entry.path,
            title: entry.title,
            command,
            kinds: entry.kinds,
            extras: entry.extras,
            presets: entry.presets,
            ignores: entry.ignores,
            note: entry.note,
            draft: entry.draft,
            chosen_by: entry.chosen_by,
            separate_scope: entry.scope,
            view_index: view_index(entry.path),
            place: match entry.place {
                Some(place) => place,
                None => u8::MAX,
            },
        }
    }

    const fn comes_before(&self, other: &Self) -> bool {
        if self.view_index == other.view_index {
            self.place < other.place
        } else {
            self.view_index < other.view_index
        }
    }
}

// The rest runs while compiling, where there is no `for`, no iterator and no `sort`.

const ROUTE_COUNT: usize = {
    let mut count = 0;
    let mut commands = Command::ALL;
    while let [command, rest @ ..] = commands {
        count += command.routes().len();
        commands = rest;
    }
    count
};

/// Gathers the catalogue's routes, by a stable insertion sort.
const fn all_routes() -> [Route; ROUTE_COUNT] {
    const FILLER: Route = Route::new(Command::Inspect, &Command::Inspect.routes()[0]);
    let mut routes = [FILLER; ROUTE_COUNT];
    let mut gathered = 0;
    let mut commands = Command::ALL;
    while let [command, other_commands @ ..] = commands {
        let mut entries = command.routes();
        while let [entry, other_entries @ ..] = entries {
            routes[gathered] = Route::new(*command, entry);
            let mut position = gathered;
            while position > 0 && routes[position].comes_before(&routes[position - 1]) {
                routes.swap(position, position - 1);
                position -= 1;
            }
            gathered += 1;
            entries = other_entries;
        }
        commands = other_commands;
    }
    routes
}

const fn view_index(path: &str) -> usize {
    let mut index = 0;
    while index < VIEWS.len() {
        let (view, _) = VIEWS[index];
        if starts_with_word(path, view, b'/') {
            return index;
        }
        index += 1;
    }
    panic!("a route's path must start with one of the VIEWS; add a new view there");
}
