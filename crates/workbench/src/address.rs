//! A workspace's form in an address and in a message.

use std::collections::BTreeMap;

use notch::options::FlagValue;
use notch_input::Kind;
use serde::{Deserialize, Serialize};

use crate::format::{Format, UnknownVersion, made_by_newer};
use crate::spelling::nearest;
use crate::{Checksum, Dataset, Route, Sample, Workspace};

/// The key of the format's version.
const VERSION: &str = "v";
/// Before a kind of data, these give the keys of its origin and of its checksum.
const ORIGIN: &str = "use";
const CHECKSUM: &str = "sum";

/// The fragment, and the ids of the files that it names. Serde writes them as a pair.
#[derive(Serialize, Deserialize)]
pub struct Sent(String, BTreeMap<Kind, String>);

impl From<Workspace> for Sent {
    fn from(workspace: Workspace) -> Self {
        let ids = workspace
            .own_files()
            .map(|(kind, _, id)| (kind, id.to_owned()));
        Self(workspace.lasting_fragment(), ids.collect())
    }
}

impl TryFrom<Sent> for Workspace {
    type Error = String;

    fn try_from(Sent(fragment, ids): Sent) -> Result<Self, String> {
        let mut workspace = Self::from_lasting_fragment(&fragment)?;
        for (kind, id) in ids {
            workspace.attach(kind, id);
        }
        Ok(workspace)
    }
}

impl Workspace {
    /// For the address bar, as in `#/hazard?kernel=gaussian&history.end=2019-12-31&v=2`. The flags
    /// of other scopes than the route's carry theirs in front.
    pub fn fragment(&self) -> String {
        self.fragment_where_bare_is(Format::NEWEST)
    }

    /// For what is stored or handed on. Unlike [`Self::fragment`], it keeps its meaning in later
    /// releases even if it has no settings.
    pub fn lasting_fragment(&self) -> String {
        self.fragment_where_bare_is(Format::FIRST)
    }

    /// The inverse of [`Self::fragment`]. Its files are not loaded.
    ///
    /// # Errors
    /// A sentence for the user, if the address is of a newer version, or names an unknown view,
    /// kind of data or sample.
    pub fn from_fragment(fragment: &str) -> Result<Self, String> {
        Self::parse_where_bare_is(Format::NEWEST, fragment)
    }

    /// The inverse of [`Self::lasting_fragment`].
    ///
    /// # Errors
    /// As [`Self::from_fragment`].
    pub fn from_lasting_fragment(fragment: &str) -> Result<Self, String> {
        Self::parse_where_bare_is(Format::FIRST, fragment)
    }

    /// The key under which an address of this route has a flag.
    pub(crate) fn key_of(&self, scope: &str, flag: &str) -> String {
        if scope == self.route.scope() {
            flag.to_owned()
        } else {
            format!("{scope}.{flag}")
        }
    }

    /// `bare` is the format that the reader takes an address without a query for.
    fn fragment_where_bare_is(&self, bare: &'static Format) -> String {
        let mut pairs = self.pairs();
        if self.format != implied_format(bare, !pairs.is_empty()) {
            pairs.push((VERSION.to_owned(), self.format.version.to_string()));
        }
        let path = self.route.path;
        if pairs.is_empty() {
            return format!("#/{path}");
        }
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(pairs);
        // A fragment may hold commas and colons, and lists read better with them.
        let query = query.finish().replace("%2C", ",").replace("%3A", ":");
        format!("#/{path}?{query}")
    }

    /// The keys and values of all that differs from the format's start.
    fn pairs(&self) -> Vec<(String, String)> {
        let mut pairs = Vec::new();
        for (scope, settings) in &self.settings {
            for (flag, value) in settings {
                pairs.push((self.key_of(scope, flag), value.clone()));
            }
        }
        let first_data = self.format.data();
        for &kind in Kind::ALL {
            let dataset = self.data.get(&kind);
            if dataset != first_data.get(&kind) {
                pairs.push((format!("{ORIGIN}.{}", kind.name()), origin(dataset)));
            }
            if let Some(checksum) = self.checksum(kind) {
                pairs.push((format!("{CHECKSUM}.{}", kind.name()), checksum.to_string()));
            }
        }
        pairs
    }

    fn parse_where_bare_is(bare: &'static Format, fragment: &str) -> Result<Self, String> {
        let fragment = fragment.trim_start_matches('#');
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let pairs: Vec<_> = form_urlencoded::parse(query.as_bytes()).collect();
        // The version comes first, since a newer address may name a newer view.
        let format = match pairs.iter().rfind(|(key, _)| key == VERSION) {
            Some((_, version)) => Format::parse(version).map_err(version_refusal)?,
            None => implied_format(bare, !pairs.is_empty()),
        };
        let mut workspace = Self::start_of(format);
        if !path.trim_matches('/').is_empty() {
            workspace.route = Route::find(path).ok_or_else(|| unknown_view(path))?;
        }

        let mut checksums = Vec::new();
        for (key, value) in &pairs {
            match key.split_once('.') {
                Some((ORIGIN, kind)) => workspace.use_origin(kind, value)?,
                Some((CHECKSUM, kind)) => checksums.push(parse_checksum(kind, value)?),
                Some((scope, flag)) => workspace.set(scope, flag, value),
                None if key == VERSION => {}
                None => workspace.set(workspace.route.scope(), key, value),
            }
        }
        for (kind, checksum) in checksums {
            workspace.set_checksum(kind, checksum);
        }
        Ok(workspace)
    }

    fn use_origin(&mut self, kind: &str, origin: &str) -> Result<(), String> {
        let kind = parse_kind(kind)?;
        if origin == "none" {
            self.data.remove(&kind);
            return Ok(());
        }
        let dataset = match origin.split_once(':') {
            Some(("sample", id)) => Dataset::Sample(parse_sample(id)?),
            Some(("file", name)) => Dataset::File {
                name: name.to_owned(),
                id: None,
            },
            _ => return Err(unknown("the origin of data", origin, [])),
        };
        self.data.insert(kind, dataset);
        Ok(())
    }
}

/// The format of an address that names none. Version 1 wrote its settings without a version.
fn implied_format(bare: &'static Format, has_settings: bool) -> &'static Format {
    if has_settings { Format::FIRST } else { bare }
}

fn version_refusal(version: UnknownVersion) -> String {
    match version {
        UnknownVersion::Newer => made_by_newer("address"),
        UnknownVersion::Damaged => damaged(),
    }
}

fn parse_checksum(kind: &str, digits: &str) -> Result<(Kind, Checksum), String> {
    let kind = parse_kind(kind)?;
    Ok((kind, Checksum::parse(digits).ok_or_else(damaged)?))
}

fn damaged() -> String {
    "This address is cut short or damaged.".to_owned()
}

fn parse_kind(name: &str) -> Result<Kind, String> {
    let known = Kind::ALL.iter().map(|kind| kind.name());
    Kind::parse(name).map_err(|_| unknown("the kind of data", name, known))
}

fn parse_sample(id: &str) -> Result<Sample, String> {
    let known = Sample::ALL.iter().map(|sample| sample.id);
    Sample::from_id(id).ok_or_else(|| unknown("the sample", id, known))
}

fn unknown_view(path: &str) -> String {
    let known = Route::ALL.iter().map(|route| route.path);
    unknown("the view", path.trim_matches('/'), known)
}

fn unknown(what: &str, name: &str, known: impl IntoIterator<Item = &'static str>) -> String {
    let fault =
        format!("This address names {what} {name}, which this version of Notch does not have.");
    match nearest(name, known) {
        Some(meant) => format!("{fault} Did you mean {meant}?"),
        None => fault,
    }
}

/// The value of `use.KIND`.
fn origin(dataset: Option<&Dataset>) -> String {
    match dataset {
        Some(Dataset::Sample(sample)) => format!("sample:{}", sample.id),
        Some(Dataset::File { name, .. }) => format!("file:{name}"),
        None => "none".to_owned(),
    }
}
