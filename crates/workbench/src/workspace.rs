//! All that the user has chosen.

use std::collections::BTreeMap;

use notch_input::{Answer, Kind};

use serde::{Deserialize, Serialize};

use crate::address::Sent;
use crate::{Command, Request, Route, Sample, Settings};

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Dataset {
    Sample(Sample),
    /// A user's file. An address carries only its name, and then it has no id until it is dropped again.
    File {
        name: String,
        id: Option<String>,
    },
}

impl Dataset {
    pub fn id(&self) -> Option<&str> {
        match self {
            Self::Sample(sample) => Some(sample.id),
            Self::File { id, .. } => id.as_deref(),
        }
    }

    /// A sample's is the name under which it is downloaded.
    pub fn file_name(&self) -> String {
        if let Self::Sample(sample) = self {
            format!("simulated-{}.csv", sample.id)
        } else {
            self.name().to_owned()
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Sample(sample) => sample.title,
            Self::File { name, .. } => name,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "Sent", try_from = "Sent")]
#[non_exhaustive]
pub struct Workspace {
    pub route: &'static Route,
    /// At most one data set of each kind.
    pub data: BTreeMap<Kind, Dataset>,
    /// By scope: a view's flags under its name, and the flags for reading a kind of data under the kind's.
    pub settings: BTreeMap<String, Settings>,
}

impl Default for Workspace {
    fn default() -> Self {
        let samples = ["bank-1", "economy-1", "scale-1", "spreads-1"]
            .into_iter()
            .filter_map(Sample::from_id);
        Self {
            route: Route::home(),
            data: samples
                .map(|sample| (sample.kind, Dataset::Sample(sample)))
                .collect(),
            settings: BTreeMap::new(),
        }
    }
}

impl Workspace {
    /// The setting of a view that says which kind of data it works on.
    pub const SOURCE: &'static str = "source";

    /// As a flag's value, this takes a preset back, so that the command's own default holds.
    pub const UNSET: &'static str = "~";

    pub fn get(&self, scope: &str, flag: &str) -> Option<&str> {
        self.settings.get(scope)?.get(flag).map(String::as_str)
    }

    /// An empty value restores the default.
    pub fn set(&mut self, scope: &str, flag: &str, value: &str) {
        let settings = self.settings.entry(scope.to_owned()).or_default();
        if value.is_empty() {
            settings.remove(flag);
        } else {
            settings.insert(flag.to_owned(), value.to_owned());
        }
        self.settings.retain(|_, settings| !settings.is_empty());
    }

    /// The kind of data that the route works on, loaded or not.
    pub fn main_kind(&self) -> Option<Kind> {
        let kinds = || self.route.kinds.iter().copied();
        let chosen =
            kinds().find(|kind| self.get(self.route.scope(), Self::SOURCE) == Some(kind.name()));
        chosen
            .or_else(|| kinds().find(|kind| self.data.contains_key(kind)))
            .or(kinds().next())
    }

    /// Takes in a data set with the flags for reading it, and points every view that can use it to it.
    pub fn load(&mut self, kind: Kind, dataset: Dataset, reading: Settings) {
        let replaced = self.data.insert(kind, dataset.clone());
        let companions = dataset
            .id()
            .and_then(Sample::from_id)
            .map_or(&[][..], |sample| sample.companions);
        for sample in companions.iter().filter_map(|id| Sample::from_id(id)) {
            self.data
                .entry(sample.kind)
                .or_insert(Dataset::Sample(sample));
        }
        if kind == Kind::MasterScale {
            self.set("backtest", "pds", "");
        }
        let is_same_file = replaced.is_some_and(|old| old.name() == dataset.name());
        self.settings.remove(kind.name());
        reading
            .iter()
            .for_each(|(flag, value)| self.set(kind.name(), flag, value));
        for route in Route::ALL
            .iter()
            .filter(|route| route.kinds.contains(&kind))
        {
            for flag in DATA_BOUND.iter().filter(|_| !is_same_file) {
                self.set(route.scope(), flag, "");
            }
            self.set(
                route.scope(),
                Self::SOURCE,
                if route.kinds[0] == kind {
                    ""
                } else {
                    kind.name()
                },
            );
        }
    }

    /// Takes in a data set, and goes to an address whose settings replace those of its views.
    pub fn continue_at(&mut self, address: Self, kind: Kind, dataset: Dataset) {
        self.route = address.route;
        self.settings.remove(self.route.scope());
        self.load(kind, dataset, Settings::new());
        address
            .settings
            .into_iter()
            .for_each(|(scope, settings)| self.settings.entry(scope).or_default().extend(settings));
    }

    pub fn unload(&mut self, kind: Kind) {
        self.data.remove(&kind);
        self.settings.remove(kind.name());
        self.settings.values_mut().for_each(|settings| {
            settings.retain(|flag, value| flag != Self::SOURCE || value != kind.name())
        });
        self.settings.retain(|_, settings| !settings.is_empty());
    }

    /// Restores a view's defaults. It keeps working on the same data.
    pub fn reset(&mut self, view: &str) {
        let source = self
            .settings
            .remove(view)
            .and_then(|mut settings| settings.remove(Self::SOURCE));
        self.set(view, Self::SOURCE, &source.unwrap_or_default());
    }

    /// Answers a question about one of the route's files.
    pub fn answer(&mut self, answer: &Answer) {
        let extra = self.route.extras.iter().find_map(|kind| {
            Some((
                kind.name(),
                answer.flag.strip_prefix(kind.name())?.strip_prefix('-')?,
            ))
        });
        let (scope, flag) = extra.unwrap_or((
            self.main_kind().map_or(self.route.scope(), Kind::name),
            &answer.flag,
        ));
        self.set(scope, flag, &answer.value);
    }

    /// The user's loaded files: kind, name and id.
    pub fn own_files(&self) -> impl Iterator<Item = (Kind, &str, &str)> {
        self.data.iter().filter_map(|(&kind, dataset)| {
            if let Dataset::File { name, id } = dataset {
                Some((kind, name.as_str(), id.as_deref()?))
            } else {
                None
            }
        })
    }

    /// Whether a file is known by its name only.
    pub fn lacks_files(&self) -> bool {
        self.data.values().any(|dataset| dataset.id().is_none())
    }

    /// Gives a file that is known by name its contents.
    pub fn attach(&mut self, kind: Kind, loaded: String) {
        if let Some(Dataset::File { id, .. }) = self.data.get_mut(&kind) {
            *id = Some(loaded);
        }
    }

    /// Takes the files that it lacks from a workspace with files of the same names, and says whether it has all now.
    pub fn complete_from(&mut self, other: &Self) -> bool {
        for (kind, name, id) in other.own_files() {
            if self
                .data
                .get(&kind)
                .is_some_and(|own| own.id().is_none() && own.name() == name)
            {
                self.attach(kind, id.to_owned());
            }
        }
        !self.lacks_files()
    }

    /// The kinds of data that the route reads, its main one first.
    pub fn kinds_in_use(&self) -> Vec<Kind> {
        self.main_kind()
            .into_iter()
            .chain(
                self.route
                    .extras
                    .iter()
                    .copied()
                    .filter(|&kind| self.extra(kind).is_some()),
            )
            .collect()
    }

    /// The columns that some model names.
    pub(crate) fn named_columns(&self) -> Vec<&str> {
        let lists = self
            .settings
            .values()
            .flat_map(|settings| {
                ["covariates", "up", "down", "macro-by"].map(|flag| settings.get(flag))
            })
            .flatten();
        lists
            .flat_map(|list| list.split(','))
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .collect()
    }

    /// A side file of the route. A sample's companion goes with that sample only.
    pub fn extra(&self, kind: Kind) -> Option<&Dataset> {
        let main = self
            .main_kind()
            .and_then(|kind| Sample::from_id(self.data.get(&kind)?.id()?));
        self.data.get(&kind).filter(|dataset| match dataset {
            Dataset::Sample(extra) => main.is_some_and(|main| main.companions.contains(&extra.id)),
            Dataset::File { .. } => true,
        })
    }

    /// The flags that hold unless the user sets them: the route's, and then its sample's.
    pub fn presets(&self) -> Settings {
        let sample = self
            .main_kind()
            .and_then(|kind| Sample::from_id(self.data.get(&kind)?.id()?));
        let suited = sample
            .into_iter()
            .flat_map(|sample| sample.presets)
            .filter(|preset| preset.0 == self.route.scope());
        let all = self
            .route
            .presets
            .iter()
            .copied()
            .chain(suited.map(|preset| (preset.1, preset.2)));
        all.map(|(flag, value)| (flag.to_owned(), value.to_owned()))
            .collect()
    }

    /// What the route computes, or the kind of data that it lacks.
    pub fn request(&self) -> Result<Request, Kind> {
        let (route, flags) = (self.route, self.route.command.flags());
        let mut request = Request {
            settings: self.presets(),
            ..Request::new(route.command)
        };
        let mut scopes = Vec::new();
        for kind in self.kinds_in_use() {
            let has_own_role = route
                .command
                .files()
                .iter()
                .any(|role| role.name == kind.name());
            let role = if !has_own_role { "file" } else { kind.name() };
            request = request.file(
                role,
                self.data.get(&kind).and_then(Dataset::id).ok_or(kind)?,
            );
            scopes.push((
                kind.name(),
                if role == "file" {
                    String::new()
                } else {
                    format!("{role}-")
                },
            ));
            if route.command == Command::Inspect {
                request = request.flag("kind", kind.name());
            }
        }
        for (scope, prefix) in scopes.into_iter().chain([(route.scope(), String::new())]) {
            let own = self
                .settings
                .get(scope)
                .into_iter()
                .flatten()
                .map(|(flag, value)| (format!("{prefix}{flag}"), value.clone()));
            request.settings.extend(own);
        }
        request.settings.retain(|flag, value| {
            value != Self::UNSET
                && flags.iter().any(|known| known.name == *flag)
                && !route.ignores.contains(&flag.as_str())
        });
        Ok(request)
    }
}

/// Flags that name grades, columns or times of one data set, and so would fail or mislead on the next.
const DATA_BOUND: &[&str] = &[
    "grade",
    "move",
    "range",
    "at",
    "matrix",
    "breaks",
    "covariates",
    "up",
    "down",
    "factors",
    "reference",
    "profile",
    "macro-by",
    "scan",
    "pds",
    "period",
    "x",
    "y",
    "x-grid",
    "y-grid",
    "state",
    "exposure",
    "maturity",
    "now",
    "index",
    "names",
    "start",
    "end",
    "unit",
];
