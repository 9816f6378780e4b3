//! Requests, and the files and derived data that outlive them.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use notch_input::Source;
use notch_report::Report;
use serde::{Deserialize, Serialize};

use crate::job::Job;
use crate::{Command, Failure, Result, Sample};

/// Flags and their values, as text.
pub type Settings = BTreeMap<String, String>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    pub command: Command,
    pub settings: Settings,
    /// For each of the command's file roles, the id of a session's file or of a sample.
    pub files: BTreeMap<String, String>,
}

impl Request {
    pub fn new(command: Command) -> Self {
        Self {
            command,
            settings: Settings::new(),
            files: BTreeMap::new(),
        }
    }

    pub fn flag(mut self, name: &str, value: &str) -> Self {
        self.settings.insert(name.to_owned(), value.to_owned());
        self
    }

    pub fn file(mut self, role: &str, id: &str) -> Self {
        self.files.insert(role.to_owned(), id.to_owned());
        self
    }
}

/// Which forms of a result to make. Pictures can cost more than the result itself.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Wanted {
    Json,
    Report,
    /// The JSON and the report, and any CSV.
    Both,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// One JSON object. Empty unless wanted.
    pub json: String,
    /// Only its warnings are filled in unless it is wanted.
    pub report: Report,
    /// What `--out` writes.
    pub csv: Option<String>,
}

/// Smaller files are not worth reading twice.
const RELEASED_BYTES: usize = 20_000_000;

type Reload = Box<dyn Fn() -> Result<Vec<u8>>>;

#[derive(Default)]
pub struct Session {
    /// For the files that can be read again, with their sizes.
    reloads: HashMap<String, (usize, Reload)>,
    files: HashMap<String, Rc<Source>>,
    /// The latest value of each purpose, with what it was made from. Keeping one each bounds the memory.
    memos: HashMap<&'static str, (String, Rc<dyn Any>)>,
}

impl Session {
    pub fn add_file(&mut self, id: &str, bytes: Vec<u8>) {
        self.remove_file(id);
        self.files
            .insert(id.to_owned(), Rc::new(Source::new(bytes)));
    }

    /// As [`Self::add_file`], for a file that `reload` can read again. The session may then drop its bytes to make room.
    pub fn add_stored_file(
        &mut self,
        id: &str,
        bytes: Vec<u8>,
        reload: impl Fn() -> Result<Vec<u8>> + 'static,
    ) {
        let size = bytes.len();
        self.add_file(id, bytes);
        self.reloads.insert(id.to_owned(), (size, Box::new(reload)));
    }

    pub(crate) fn release(&mut self, id: &str) {
        if self
            .reloads
            .get(id)
            .is_some_and(|(size, _)| *size > RELEASED_BYTES)
        {
            self.files.remove(id);
        }
    }

    pub fn remove_file(&mut self, id: &str) {
        if self.files.remove(id).is_some() | self.reloads.remove(id).is_some() {
            self.memos.clear();
        }
    }

    pub fn run(&mut self, request: &Request, wanted: Wanted) -> Result<Outcome> {
        self.run_with(request, wanted, &notch::Serial)
    }

    /// Leaves replications to `runner`. The result is the same with any.
    pub fn run_with(
        &mut self,
        request: &Request,
        wanted: Wanted,
        runner: &dyn notch::Runner,
    ) -> Result<Outcome> {
        let mut job = Job::new(self, request, wanted, runner);
        request.command.run(&mut job)?;
        Ok(job.into_outcome())
    }

    /// A file that was added, or a sample.
    pub fn source(&mut self, id: &str) -> Result<Rc<Source>> {
        if let Some(sample) = Sample::from_id(id).filter(|_| !self.files.contains_key(id)) {
            self.add_file(id, sample.csv().into());
        }
        if let Some((size, reload)) = self
            .reloads
            .get(id)
            .filter(|_| !self.files.contains_key(id))
        {
            let bytes = Some(reload()?)
                .filter(|bytes| bytes.len() == *size)
                .ok_or_else(|| Failure::new("the file has changed since it was first read"))?;
            self.files
                .insert(id.to_owned(), Rc::new(Source::new(bytes)));
        }
        self.files.get(id).cloned().ok_or_else(|| {
            Failure::new(format!(
                "the file {id} is not loaded, or could not be read again; load it once more"
            ))
        })
    }

    /// The value last made for this purpose, if it was made from the same inputs.
    pub(crate) fn recall<T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: &str,
    ) -> Option<Rc<T>> {
        self.memos
            .retain(|own, (made_from, _)| *own != purpose || made_from == inputs);
        self.memos.get(purpose)?.1.clone().downcast().ok()
    }

    pub(crate) fn remember<T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: String,
        value: T,
    ) -> Rc<T> {
        let value = Rc::new(value);
        self.memos.insert(purpose, (inputs, value.clone()));
        value
    }
}
