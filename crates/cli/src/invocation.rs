//! A request together with the files that were read for it.

use std::path::Path;

use clap::ArgMatches;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_workbench::{Failure, FileRole, Request, Session};

use crate::{arguments, files};

pub struct Invocation {
    pub session: Session,
    pub request: Request,
    given: Vec<GivenFile>,
}

struct GivenFile {
    role: &'static str,
    /// Without its folders.
    name: String,
}

impl Invocation {
    pub fn new(request: Request) -> Self {
        Self {
            session: Session::default(),
            request,
            given: Vec::new(),
        }
    }

    pub fn add(&mut self, role: &'static str, path: &Path, bytes: Vec<u8>) {
        // The prefix keeps a role apart from the ids of samples.
        let id = format!("file:{role}");
        if !files::is_standard_stream(path) && path.is_file() {
            let path = path.to_owned();
            self.session
                .add_stored_file(&id, bytes, move || files::read(&path));
        } else {
            self.session.add_file(&id, bytes);
        }
        self.request.files.insert(role.to_owned(), id);
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        self.given.push(GivenFile { role, name });
    }

    /// Reads the files that were given for these roles.
    pub fn read_files(&mut self, roles: &[FileRole], matches: &ArgMatches) -> Result<(), Failure> {
        for role in roles {
            if let Some(path) = arguments::path(matches, role.name) {
                self.add(role.name, path, files::read(path)?);
            }
        }
        Ok(())
    }

    /// Each role with the kind and the name of its file. The main file is one of `allowed`, unless
    /// that is empty.
    pub fn kinds(
        &mut self,
        allowed: &[Kind],
    ) -> Result<Vec<(&'static str, Kind, String)>, Failure> {
        let mut kinds = Vec::new();
        for file in &self.given {
            let kind_of_role = Kind::parse(file.role).ok();
            let kind = match kind_of_role.or(self.kind_by_flags()) {
                Some(kind) => kind,
                None => {
                    let source = self.session.source(&self.request.files[file.role])?;
                    first_allowed(&Kind::detect(&source), allowed)
                }
            };
            kinds.push((file.role, kind, file.name.clone()));
        }
        Ok(kinds)
    }

    /// Some flags say what the main file is.
    fn kind_by_flags(&self) -> Option<Kind> {
        let settings = &self.request.settings;
        if let Some(kind) = settings.get("kind") {
            Kind::parse(kind).ok()
        } else if settings.contains_key("value") {
            Some(Kind::Values)
        } else if settings.contains_key("time") {
            Some(Kind::Durations)
        } else {
            None
        }
    }
}

fn first_allowed(fitting: &[Kind], allowed: &[Kind]) -> Kind {
    let is_allowed = |kind: &&Kind| allowed.is_empty() || allowed.contains(kind);
    let kind = fitting.iter().find(is_allowed).or(allowed.first());
    kind.copied().unwrap_or(Kind::History)
}
