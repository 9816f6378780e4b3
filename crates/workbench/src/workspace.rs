//! All that the user has chosen, and the request that follows from it.

use std::collections::{BTreeMap, BTreeSet};

use notch::advice::Change;
use notch::options::RefersTo;
use notch_input::{Answer, Kind};
use serde::{Deserialize, Serialize};

use crate::address::Sent;
use crate::format::Format;
use crate::{Checksum, Command, Dataset, FileRole, Request, Route, Sample, Settings};

/// The page's whole state.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "Sent", try_from = "Sent")]
#[non_exhaustive]
pub struct Workspace {
    /// What is shown.
    pub route: &'static Route,
    /// At most one data set of each kind.
    pub data: BTreeMap<Kind, Dataset>,
    /// By scope: a view's flags under its name, and the flags for reading a kind of data under the
    /// kind's.
    pub settings: BTreeMap<String, Settings>,
    /// Says what holds where there is no setting.
    pub(crate) format: &'static Format,
    /// Of the user's files.
    pub(crate) checksums: BTreeMap<Kind, Checksum>,
}

/// The start of version 1, which never changes. [`Workspace::fresh`] gives the newest.
impl Default for Workspace {
    fn default() -> Self {
        Self::start_of(Format::FIRST)
    }
}

impl Workspace {
    /// The setting of a view that says which kind of data it works on.
    pub const SOURCE: &'static str = "source";

    /// As a flag's value, this takes a preset back, so that the command's own default holds.
    pub const UNSET: &'static str = "~";

    /// The scope of the one setting that no command reads: [`Self::DISPLAY`].
    pub const LESSONS: &'static str = "learn";

    /// The setting that says how the page shows lessons.
    pub const DISPLAY: &'static str = "mode";

    /// What a first visit finds, with the settings that this release recommends.
    pub fn fresh() -> Self {
        Self::start_of(Format::NEWEST)
    }

    pub(crate) fn start_of(format: &'static Format) -> Self {
        Self {
            route: format.home(),
            data: format.data(),
            settings: BTreeMap::new(),
            format,
            checksums: BTreeMap::new(),
        }
    }

    /// The value of a flag that the user has set.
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
        self.drop_empty_scopes();
    }

    /// So that workspaces with the same settings are equal.
    fn drop_empty_scopes(&mut self) {
        self.settings.retain(|_, settings| !settings.is_empty());
    }

    /// Restores a view's defaults. It keeps working on the same data.
    pub fn reset(&mut self, view: &str) {
        let Some(settings) = self.settings.remove(view) else {
            return;
        };
        if let Some(source) = settings.get(Self::SOURCE) {
            self.set(view, Self::SOURCE, source);
        }
    }

    /// Answers a question about one of the route's files.
    pub fn answer(&mut self, answer: &Answer) {
        self.apply(&[Change::set(&answer.flag, &answer.value)]);
    }

    /// Takes in a data set with the flags for reading it, and points every view that can use it to
    /// it.
    pub fn load(&mut self, kind: Kind, dataset: Dataset, reading: Settings) {
        let replaced = self.data.insert(kind, dataset.clone());
        self.checksums.remove(&kind);
        // This month's export of a file has the grades and columns of last month's.
        let is_same_file = replaced.is_some_and(|old| old.name() == dataset.name());
        if let Some(sample) = dataset.sample() {
            self.add_companions(sample);
        }
        if kind == Kind::MasterScale {
            // Typed PDs would override those of the new scale.
            self.set("backtest", "pds", "");
        }
        self.settings.remove(kind.name());
        for (flag, value) in &reading {
            self.set(kind.name(), flag, value);
        }
        for route in Route::ALL
            .iter()
            .filter(|route| route.kinds.contains(&kind))
        {
            if !is_same_file {
                self.forget_what_names_data(route.scope());
            }
            let is_usual_kind = route.kinds[0] == kind;
            let source = if is_usual_kind { "" } else { kind.name() };
            self.set(route.scope(), Self::SOURCE, source);
        }
    }

    fn add_companions(&mut self, sample: Sample) {
        for companion in sample
            .companions
            .iter()
            .filter_map(|id| Sample::from_id(id))
        {
            let place = self.data.entry(companion.kind);
            place.or_insert(Dataset::Sample(companion));
        }
    }

    /// The grades, columns and times of one data set would fail or mislead on the next.
    fn forget_what_names_data(&mut self, scope: &str) {
        if !self.settings.contains_key(scope) {
            return;
        }
        for route in Route::ALL.iter().filter(|route| route.scope() == scope) {
            for flag in route.command.flags() {
                if flag.refers_to != RefersTo::Nothing {
                    self.set(scope, &flag.name, "");
                }
            }
        }
    }

    /// Takes in a data set, and goes to an address whose settings replace those of its views.
    pub fn continue_at(&mut self, address: Self, kind: Kind, dataset: Dataset) {
        self.route = address.route;
        self.settings.remove(self.route.scope());
        self.load(kind, dataset, Settings::new());
        for (scope, settings) in address.settings {
            self.settings.entry(scope).or_default().extend(settings);
        }
    }

    /// Removes a data set with the flags for reading it.
    pub fn unload(&mut self, kind: Kind) {
        self.data.remove(&kind);
        self.checksums.remove(&kind);
        self.settings.remove(kind.name());
        for settings in self.settings.values_mut() {
            if settings
                .get(Self::SOURCE)
                .is_some_and(|source| source == kind.name())
            {
                settings.remove(Self::SOURCE);
            }
        }
        self.drop_empty_scopes();
    }

    /// The kind of data that the route works on, loaded or not. `None` if it needs none.
    pub fn main_kind(&self) -> Option<Kind> {
        let kinds = self.route.kinds;
        let source = self.get(self.route.scope(), Self::SOURCE);
        let chosen = kinds.iter().find(|kind| source == Some(kind.name()));
        let loaded = kinds.iter().find(|kind| self.data.contains_key(kind));
        chosen.or(loaded).or(kinds.first()).copied()
    }

    fn main_sample(&self) -> Option<Sample> {
        self.data.get(&self.main_kind()?)?.sample()
    }

    /// A side file of the route. A sample's companion goes with that sample only.
    pub fn extra(&self, kind: Kind) -> Option<&Dataset> {
        let dataset = self.data.get(&kind)?;
        if let Dataset::Sample(sample) = dataset
            && !self.main_sample()?.companions.contains(&sample.id)
        {
            return None;
        }
        Some(dataset)
    }

    /// The kinds of data that the route reads, its main one first.
    pub fn kinds_in_use(&self) -> Vec<Kind> {
        let mut kinds = Vec::new();
        if let Some(kind) = self.main_kind() {
            kinds.push(kind);
        }
        for &kind in self.route.extras {
            if self.extra(kind).is_some() {
                kinds.push(kind);
            }
        }
        kinds
    }

    /// The columns that the settings of any view name.
    pub(crate) fn named_columns(&self) -> Vec<&str> {
        let mut column_flags = BTreeSet::new();
        for flag in Command::ALL.iter().flat_map(|command| command.flags()) {
            if flag.refers_to == RefersTo::Columns {
                column_flags.insert(flag.name);
            }
        }
        let mut columns = Vec::new();
        for (flag, list) in self.settings.values().flatten() {
            if column_flags.contains(flag) {
                let names = list.split(',').map(str::trim);
                columns.extend(names.filter(|name| !name.is_empty()));
            }
        }
        columns
    }

    /// The flags that hold unless the user sets them: the format's, then the route's, and then its
    /// sample's.
    pub fn presets(&self) -> Settings {
        let mut presets = Settings::new();
        for recommended in self.format.recommended {
            if recommended.scope == self.route.scope() {
                presets.insert(recommended.flag.to_owned(), recommended.value.to_owned());
            }
        }
        for &(flag, value) in self.route.presets {
            presets.insert(flag.to_owned(), value.to_owned());
        }
        if let Some(sample) = self.main_sample() {
            for &(scope, flag, value) in sample.presets {
                if scope == self.route.scope() {
                    presets.insert(flag.to_owned(), value.to_owned());
                }
            }
        }
        presets
    }

    /// What the route computes, or the kind of data that it lacks.
    pub fn request(&self) -> Result<Request, Kind> {
        let route = self.route;
        let mut request = Request::new(route.command);
        request.settings = self.presets();
        for kind in self.kinds_in_use() {
            let id = self.data.get(&kind).and_then(Dataset::id).ok_or(kind)?;
            let name = kind.name();
            if route.command.has_side_file(name) {
                request = request.file(name, id);
                self.copy_settings(name, &format!("{name}-"), &mut request.settings);
            } else {
                request = request.file(FileRole::MAIN, id);
                if route.command == Command::Inspect {
                    request = request.flag("kind", name);
                }
                self.copy_settings(name, "", &mut request.settings);
            }
        }
        self.copy_settings(route.scope(), "", &mut request.settings);

        // The modes of a view share their settings, and each takes those that it knows.
        let flags = route.command.flags();
        request.settings.retain(|name, value| {
            let is_known = flags.iter().any(|flag| flag.name == *name);
            is_known && value != Self::UNSET && !route.ignores.contains(&name.as_str())
        });
        request.unknown = self.unknown_settings();
        Ok(request)
    }

    fn copy_settings(&self, scope: &str, prefix: &str, target: &mut Settings) {
        let Some(settings) = self.settings.get(scope) else {
            return;
        };
        for (flag, value) in settings {
            target.insert(format!("{prefix}{flag}"), value.clone());
        }
    }
}
