//! A workspace's form in an address and in a message.

use std::collections::BTreeMap;

use notch::options::FlagValue;
use notch_input::Kind;
use serde::{Deserialize, Serialize};

use crate::{Dataset, Route, Sample, Workspace};

/// The fragment, and the ids of the files that it names. Serde writes them as a pair.
#[derive(Serialize, Deserialize)]
pub struct Sent(String, BTreeMap<Kind, String>);

impl From<Workspace> for Sent {
    fn from(workspace: Workspace) -> Self {
        let ids = workspace
            .own_files()
            .map(|(kind, _, id)| (kind, id.to_owned()));
        Self(workspace.fragment(), ids.collect())
    }
}

impl TryFrom<Sent> for Workspace {
    type Error = String;

    fn try_from(Sent(fragment, ids): Sent) -> Result<Self, String> {
        let mut workspace = Self::from_fragment(&fragment)?;
        for (kind, id) in ids {
            workspace.attach(kind, id);
        }
        Ok(workspace)
    }
}

impl Workspace {
    /// As in `#/hazard?kernel=gaussian&history.end=2019-12-31`. The flags of other scopes than the
    /// route's carry theirs in front.
    pub fn fragment(&self) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        for (scope, settings) in &self.settings {
            for (flag, value) in settings {
                if scope == self.route.scope() {
                    query.append_pair(flag, value);
                } else {
                    query.append_pair(&format!("{scope}.{flag}"), value);
                }
            }
        }
        let usual_data = Self::default().data;
        for kind in Kind::ALL {
            let dataset = self.data.get(kind);
            if dataset != usual_data.get(kind) {
                query.append_pair(&format!("use.{}", kind.name()), &origin(dataset));
            }
        }

        // A fragment may hold commas and colons, and lists read better with them.
        let query = query.finish().replace("%2C", ",").replace("%3A", ":");
        let path = self.route.path;
        if query.is_empty() {
            format!("#/{path}")
        } else {
            format!("#/{path}?{query}")
        }
    }

    /// The inverse of [`Self::fragment`]. Files are known by their names only.
    ///
    /// # Errors
    /// A sentence for the user, if the address names an unknown view, kind of data or sample.
    pub fn from_fragment(fragment: &str) -> Result<Self, String> {
        let fragment = fragment.trim_start_matches('#');
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let mut workspace = Self::default();
        if !path.trim_matches('/').is_empty() {
            workspace.route = Route::find(path)
                .ok_or("This address names a view that this version of Notch does not have.")?;
        }
        for (key, value) in form_urlencoded::parse(query.as_bytes()) {
            match key.split_once('.') {
                Some(("use", kind)) => workspace.use_origin(kind, &value)?,
                Some((scope, flag)) => workspace.set(scope, flag, &value),
                None => workspace.set(workspace.route.scope(), &key, &value),
            }
        }
        Ok(workspace)
    }

    fn use_origin(&mut self, kind: &str, origin: &str) -> Result<(), String> {
        let unknown = || {
            format!(
                "This address uses data ({kind}, {origin}) \
                 that this version of Notch does not know."
            )
        };
        let kind = Kind::parse(kind).map_err(|_| unknown())?;
        if origin == "none" {
            self.data.remove(&kind);
            return Ok(());
        }
        let dataset = match origin.split_once(':') {
            Some(("sample", id)) => Dataset::Sample(Sample::from_id(id).ok_or_else(unknown)?),
            Some(("file", name)) => Dataset::File {
                name: name.to_owned(),
                id: None,
            },
            _ => return Err(unknown()),
        };
        self.data.insert(kind, dataset);
        Ok(())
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
