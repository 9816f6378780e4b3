//! All that the user has chosen, and its form in an address.

use std::collections::BTreeMap;

use notch::options::FlagValue;
use notch_input::{Answer, Kind};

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

    pub fn name(&self) -> &str {
        match self {
            Self::Sample(sample) => sample.title,
            Self::File { name, .. } => name,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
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
        let samples = ["bank-1", "economy-1", "scale-1"].into_iter().filter_map(Sample::from_id);
        Self {
            route: Route::home(),
            data: samples.map(|sample| (sample.kind, Dataset::Sample(sample))).collect(),
            settings: BTreeMap::new(),
        }
    }
}

impl Workspace {
    /// The setting of a view that says which kind of data it works on.
    pub const SOURCE: &'static str = "source";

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
        let chosen = kinds().find(|kind| self.get(self.route.scope(), Self::SOURCE) == Some(kind.name()));
        chosen.or_else(|| kinds().find(|kind| self.data.contains_key(kind))).or(kinds().next())
    }

    /// Takes in a data set with the flags for reading it, and points every view that can use it to it.
    pub fn load(&mut self, kind: Kind, dataset: Dataset, reading: Settings) {
        let replaced = self.data.insert(kind, dataset.clone());
        let companions = dataset.id().and_then(Sample::from_id).map_or(&[][..], |sample| sample.companions);
        for sample in companions.iter().filter_map(|id| Sample::from_id(id)) {
            self.data.entry(sample.kind).or_insert(Dataset::Sample(sample));
        }
        if kind == Kind::MasterScale {
            self.set("backtest", "pds", "");
        }
        let is_same_file = replaced.is_some_and(|old| old.name() == dataset.name());
        self.settings.remove(kind.name());
        reading.iter().for_each(|(flag, value)| self.set(kind.name(), flag, value));
        for route in Route::ALL.iter().filter(|route| route.kinds.contains(&kind)) {
            for flag in DATA_BOUND.iter().filter(|_| !is_same_file) {
                self.set(route.scope(), flag, "");
            }
            self.set(route.scope(), Self::SOURCE, if route.kinds[0] == kind { "" } else { kind.name() });
        }
    }

    pub fn unload(&mut self, kind: Kind) {
        self.data.remove(&kind);
        self.settings.remove(kind.name());
        self.settings
            .values_mut()
            .for_each(|settings| settings.retain(|flag, value| flag != Self::SOURCE || value != kind.name()));
        self.settings.retain(|_, settings| !settings.is_empty());
    }

    /// Restores a view's defaults. It keeps working on the same data.
    pub fn reset(&mut self, view: &str) {
        let source = self.settings.remove(view).and_then(|mut settings| settings.remove(Self::SOURCE));
        self.set(view, Self::SOURCE, &source.unwrap_or_default());
    }

    /// Answers a question about one of the route's files.
    pub fn answer(&mut self, answer: &Answer) {
        let extra = self
            .route
            .extras
            .iter()
            .find_map(|kind| Some((kind.name(), answer.flag.strip_prefix(kind.name())?.strip_prefix('-')?)));
        let (scope, flag) = extra.unwrap_or((self.main_kind().map_or(self.route.scope(), Kind::name), &answer.flag));
        self.set(scope, flag, &answer.value);
    }

    /// A side file of the route. A sample's companion goes with that sample only.
    pub fn extra(&self, kind: Kind) -> Option<&Dataset> {
        let main = self.main_kind().and_then(|kind| Sample::from_id(self.data.get(&kind)?.id()?));
        self.data.get(&kind).filter(|dataset| match dataset {
            Dataset::Sample(extra) => main.is_some_and(|main| main.companions.contains(&extra.id)),
            Dataset::File { .. } => true,
        })
    }

    /// The flags that hold unless the user sets them: the route's, and then its sample's.
    pub fn presets(&self) -> Settings {
        let sample = self.main_kind().and_then(|kind| Sample::from_id(self.data.get(&kind)?.id()?));
        let suited =
            sample.into_iter().flat_map(|sample| sample.presets).filter(|preset| preset.0 == self.route.scope());
        let all = self.route.presets.iter().copied().chain(suited.map(|preset| (preset.1, preset.2)));
        all.map(|(flag, value)| (flag.to_owned(), value.to_owned())).collect()
    }

    /// What the route computes, or the kind of data that it lacks.
    pub fn request(&self) -> Result<Request, Kind> {
        let (route, flags) = (self.route, self.route.command.flags());
        let mut request = Request { settings: self.presets(), ..Request::new(route.command) };
        let mut scopes = Vec::new();
        let extras = route.extras.iter().copied().filter(|&kind| self.extra(kind).is_some());
        for (kind, is_main) in
            self.main_kind().map(|kind| (kind, true)).into_iter().chain(extras.map(|kind| (kind, false)))
        {
            let has_own_role = route.command.files().iter().any(|role| role.name == kind.name());
            let role = if is_main && !has_own_role { "file" } else { kind.name() };
            request = request.file(role, self.data.get(&kind).and_then(Dataset::id).ok_or(kind)?);
            scopes.push((kind.name(), if role == "file" { String::new() } else { format!("{role}-") }));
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
        request
            .settings
            .retain(|flag, _| flags.iter().any(|known| known.name == *flag) && !route.ignores.contains(&flag.as_str()));
        Ok(request)
    }

    /// As in `#/hazard?kernel=gaussian&history.end=2019-12-31`. Flags of other scopes than the view carry theirs in front.
    pub fn fragment(&self) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        for (scope, settings) in &self.settings {
            for (flag, value) in settings {
                query.append_pair(
                    &if scope == self.route.scope() { flag.clone() } else { format!("{scope}.{flag}") },
                    value,
                );
            }
        }
        let usual = Self::default().data;
        for kind in Kind::ALL.iter().filter(|kind| self.data.get(kind) != usual.get(kind)) {
            let origin = match self.data.get(kind) {
                Some(Dataset::Sample(sample)) => format!("sample:{}", sample.id),
                Some(Dataset::File { name, .. }) => format!("file:{name}"),
                None => "none".to_owned(),
            };
            query.append_pair(&format!("use.{}", kind.name()), &origin);
        }
        let query = query.finish().replace("%2C", ",").replace("%3A", ":");
        format!("#/{}{}{query}", self.route.path, if query.is_empty() { "" } else { "?" })
    }

    pub fn from_fragment(fragment: &str) -> Result<Self, String> {
        let fragment = fragment.trim_start_matches('#');
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let mut workspace = Self::default();
        if !path.trim_matches('/').is_empty() {
            workspace.route =
                Route::find(path).ok_or("This address names a view that this version of Notch does not have.")?;
        }
        for (key, value) in form_urlencoded::parse(query.as_bytes()) {
            match key.split_once('.').unwrap_or((workspace.route.scope(), &key)) {
                ("use", kind) => workspace.use_origin(kind, &value)?,
                (scope, flag) => workspace.set(scope, flag, &value),
            }
        }
        Ok(workspace)
    }

    fn use_origin(&mut self, kind: &str, origin: &str) -> Result<(), String> {
        let unknown = || format!("This address uses data ({kind}, {origin}) that this version of Notch does not know.");
        let kind = Kind::parse(kind).map_err(|_| unknown())?;
        match origin.split_once(':') {
            Some(("sample", id)) => self.data.insert(kind, Dataset::Sample(Sample::from_id(id).ok_or_else(unknown)?)),
            Some(("file", name)) => self.data.insert(kind, Dataset::File { name: name.to_owned(), id: None }),
            None if origin == "none" => self.data.remove(&kind),
            _ => return Err(unknown()),
        };
        Ok(())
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
];
