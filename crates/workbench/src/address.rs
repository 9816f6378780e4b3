//! A workspace's form in an address and in a message.

use std::collections::BTreeMap;

use notch::options::FlagValue;
use notch_input::Kind;
use serde::{Deserialize, Serialize};

use crate::{Dataset, Route, Sample, Workspace};

/// The fragment, and the ids of the files that it names.
#[derive(Serialize, Deserialize)]
pub struct Sent(String, BTreeMap<Kind, String>);

impl From<Workspace> for Sent {
    fn from(workspace: Workspace) -> Self {
        Self(
            workspace.fragment(),
            workspace
                .own_files()
                .map(|(kind, _, id)| (kind, id.to_owned()))
                .collect(),
        )
    }
}

impl TryFrom<Sent> for Workspace {
    type Error = String;

    fn try_from(Sent(fragment, ids): Sent) -> Result<Self, String> {
        let mut workspace = Self::from_fragment(&fragment)?;
        ids.into_iter()
            .for_each(|(kind, id)| workspace.attach(kind, id));
        Ok(workspace)
    }
}

impl Workspace {
    /// As in `#/hazard?kernel=gaussian&history.end=2019-12-31`. Flags of other scopes than the view carry theirs in front.
    pub fn fragment(&self) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        for (scope, settings) in &self.settings {
            for (flag, value) in settings {
                query.append_pair(
                    &if scope == self.route.scope() {
                        flag.clone()
                    } else {
                        format!("{scope}.{flag}")
                    },
                    value,
                );
            }
        }
        let usual = Self::default().data;
        for kind in Kind::ALL
            .iter()
            .filter(|kind| self.data.get(kind) != usual.get(kind))
        {
            let origin = match self.data.get(kind) {
                Some(Dataset::Sample(sample)) => format!("sample:{}", sample.id),
                Some(Dataset::File { name, .. }) => format!("file:{name}"),
                None => "none".to_owned(),
            };
            query.append_pair(&format!("use.{}", kind.name()), &origin);
        }
        let query = query.finish().replace("%2C", ",").replace("%3A", ":");
        format!(
            "#/{}{}{query}",
            self.route.path,
            if query.is_empty() { "" } else { "?" }
        )
    }

    pub fn from_fragment(fragment: &str) -> Result<Self, String> {
        let fragment = fragment.trim_start_matches('#');
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let mut workspace = Self::default();
        if !path.trim_matches('/').is_empty() {
            workspace.route = Route::find(path)
                .ok_or("This address names a view that this version of Notch does not have.")?;
        }
        for (key, value) in form_urlencoded::parse(query.as_bytes()) {
            match key
                .split_once('.')
                .unwrap_or((workspace.route.scope(), &key))
            {
                ("use", kind) => workspace.use_origin(kind, &value)?,
                (scope, flag) => workspace.set(scope, flag, &value),
            }
        }
        Ok(workspace)
    }

    fn use_origin(&mut self, kind: &str, origin: &str) -> Result<(), String> {
        let unknown = || {
            format!(
                "This address uses data ({kind}, {origin}) that this version of Notch does not know."
            )
        };
        let kind = Kind::parse(kind).map_err(|_| unknown())?;
        match origin.split_once(':') {
            Some(("sample", id)) => self.data.insert(
                kind,
                Dataset::Sample(Sample::from_id(id).ok_or_else(unknown)?),
            ),
            Some(("file", name)) => self.data.insert(
                kind,
                Dataset::File {
                    name: name.to_owned(),
                    id: None,
                },
            ),
            None if origin == "none" => self.data.remove(&kind),
            _ => return Err(unknown()),
        };
        Ok(())
    }
}
