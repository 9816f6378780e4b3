//! What is asked of a session, and what it answers.

use std::collections::BTreeMap;

use notch_report::Report;
use serde::{Deserialize, Serialize};

use crate::Command;
use crate::unknown::UnknownSetting;

/// Flags and their values, as text.
pub type Settings = BTreeMap<String, String>;

/// A command with its flags and files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// What to compute.
    pub command: Command,
    /// The flags that are given. The others have their defaults.
    pub settings: Settings,
    /// For each of the command's file roles, the id of a session's file or of a sample.
    pub files: BTreeMap<String, String>,
    /// The settings of its address that nothing reads. Each draws a warning.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unknown: Vec<UnknownSetting>,
}

impl Request {
    /// Without flags or files.
    pub fn new(command: Command) -> Self {
        Self {
            command,
            settings: Settings::new(),
            files: BTreeMap::new(),
            unknown: Vec::new(),
        }
    }

    /// Sets a flag, named without its dashes.
    pub fn flag(mut self, name: &str, value: &str) -> Self {
        self.settings.insert(name.to_owned(), value.to_owned());
        self
    }

    /// Gives a [`FileRole`](crate::FileRole) its file.
    pub fn file(mut self, role: &str, id: &str) -> Self {
        self.files.insert(role.to_owned(), id.to_owned());
        self
    }

    /// The inspection of one file with these flags for reading it.
    pub(crate) fn inspection(id: &str, settings: Settings) -> Self {
        let request = Self {
            settings,
            ..Self::new(Command::Inspect)
        };
        request.file(crate::FileRole::MAIN, id)
    }
}

/// Which forms of a result to make. Pictures can cost more than the result itself.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Wanted {
    /// The JSON, and the CSV of a simulation.
    Json,
    /// The report, and the CSV of a simulation.
    Report,
    /// The JSON and the report, and any CSV.
    Both,
}

/// A result in the forms that were [`Wanted`].
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// One JSON object. Empty unless wanted.
    pub json: String,
    /// Only its warnings and hints are filled in unless it is wanted.
    pub report: Report,
    /// What `--out` writes. `None` where that is the report's main table.
    pub csv: Option<String>,
}
