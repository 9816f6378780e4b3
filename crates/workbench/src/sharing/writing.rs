//! Packs a workspace into a project file or a link.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use notch::options::Role;
use notch_input::{Extract, Kind, ReadOptions, extract};

use super::bytes::Writer;
use super::{
    LINK, LINK_LIMIT, LINK_PREFIX, PROJECT, PROJECT_LIMIT, PROJECT_MAGIC, columns, envelope,
};
use crate::catalogue::data::account;
use crate::format::Format;
use crate::job::Job;
use crate::{Checksum, Dataset, Request, Result, Session, Wanted, Workspace};

const VERSION: u8 = Format::NEWEST.version;

impl Session {
    /// A project file: all settings, and all of the user's files, whole.
    ///
    /// # Errors
    /// If a file is not loaded, or all of them are too large.
    pub fn project(&mut self, workspace: &Workspace) -> Result<Vec<u8>> {
        let mut saved = workspace.clone();
        let mut sources = Vec::new();
        for (kind, _, id) in workspace.own_files() {
            let source = self.source(id)?;
            saved.set_checksum(kind, Checksum::of(source.bytes()));
            sources.push((kind, source));
        }

        let mut contents = Writer::default();
        contents.chunk(saved.lasting_fragment().as_bytes());
        for (kind, source) in sources {
            contents.chunk(kind.name().as_bytes());
            contents.chunk(source.bytes());
        }
        let sealed = envelope::seal(&contents.into_bytes(), PROJECT_LIMIT, PROJECT)?;
        Ok([PROJECT_MAGIC, &[VERSION], &sealed].concat())
    }

    /// The fragment of a link. It has all settings, and if asked the used part of the files that
    /// the view reads. Otherwise it has their checksums.
    ///
    /// # Errors
    /// If such a file cannot be read, or is too large for a link.
    pub fn link(&mut self, workspace: &Workspace, with_data: bool) -> Result<String> {
        let used_kinds = workspace.kinds_in_use();
        let mut shared = workspace.clone();
        let mut packed_files = Vec::new();
        for (kind, name) in workspace.named_files() {
            if !used_kinds.contains(&kind) {
                shared.unload(kind);
                continue;
            }
            let Some(id) = workspace.data[&kind].id() else {
                continue;
            };
            if with_data {
                gather_reading_flags(&mut shared, kind);
                let extract = self.extract(&shared, kind, id)?;
                for (flag, value) in &extract.flags {
                    shared.set(kind.name(), flag, value);
                }
                shared.data.insert(kind, Dataset::extract_of(name));
                // The receiver takes the checksum of the extract.
                shared.checksums.remove(&kind);
                packed_files.push((kind, columns::pack(&extract.columns)));
            } else if workspace.checksum(kind).is_none()
                && let Ok(source) = self.source(id)
            {
                shared.set_checksum(kind, Checksum::of(source.bytes()));
            }
        }

        let mut contents = Writer::default();
        contents.chunk(shared.lasting_fragment().as_bytes());
        for (kind, packed) in packed_files {
            contents.chunk(kind.name().as_bytes());
            contents.chunk(&packed);
        }
        let sealed = envelope::seal(&contents.into_bytes(), LINK_LIMIT, LINK)?;
        let text = URL_SAFE_NO_PAD.encode(sealed);
        Ok(format!("{LINK_PREFIX}{VERSION}/{text}"))
    }

    /// The rows and columns of one file that the workspace uses.
    fn extract(&mut self, workspace: &Workspace, kind: Kind, id: &str) -> Result<Extract> {
        let settings = workspace.settings.get(kind.name()).cloned();
        let request = Request::inspection(id, settings.unwrap_or_default());
        let mut job = Job::new(self, &request, Wanted::Json, &notch::Serial);
        let account = account(&mut job, kind)?;
        let options: ReadOptions = job.options()?;
        let source = self.source(id)?;
        extract(&source, &options, &account, &workspace.named_columns())
    }
}

/// A typed address may have a file's reading flags among those of the view, as in
/// `#/hazard?where=sector=retail`. They shape the extract, and so move to the file's scope.
fn gather_reading_flags(workspace: &mut Workspace, kind: Kind) {
    let command = workspace.route.command;
    let view = workspace.route.scope();
    let (role, prefix) = if command.has_side_file(kind.name()) {
        (Role::SideFile, format!("{}-", kind.name()))
    } else {
        (Role::Reading, String::new())
    };
    for flag in command.flags() {
        if flag.role == role
            && let Some(plain_name) = flag.name.strip_prefix(&prefix)
            && let Some(value) = workspace.get(view, &flag.name).map(str::to_owned)
        {
            let is_taken_back = value == Workspace::UNSET;
            let value = if is_taken_back { "" } else { &value };
            workspace.set(kind.name(), plain_name, value);
            workspace.set(view, &flag.name, "");
        }
    }
}
