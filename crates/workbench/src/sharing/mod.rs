//! Links and project files. Their formats are versioned; `docs/sharing.md` describes them.

mod bytes;
mod columns;
mod envelope;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use bytes::{Reader, Writer};
use notch::options::FlagValue;
use notch_input::{Extract, Kind, ReadOptions, extract};

use crate::catalogue::data::account;
use crate::job::Job;
use crate::{Dataset, Failure, Request, Result, Session, Wanted, Workspace};

const VERSION: u8 = 1;
const LINK_PREFIX: &str = "#/link/";
const PROJECT_MAGIC: &[u8] = b"NOTCH\0";

/// What messages call the two.
const LINK: &str = "link";
const PROJECT: &str = "project file";

/// The most that each may unpack to, in bytes.
const LINK_LIMIT: usize = 100_000_000;
const PROJECT_LIMIT: usize = 1_500_000_000;

/// Ends the name of a file in a link, so that it is never taken for the file itself.
const EXTRACT_SUFFIX: &str = " (extract)";

/// The contents of a link or a project file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Package {
    /// Its files have no ids yet.
    pub workspace: Workspace,
    /// The bytes of each file that it carries.
    pub files: Vec<(Kind, Vec<u8>)>,
}

impl Package {
    /// The most characters of a link that browsers open. Firefox stops at 1 MiB, and Chromium at 2.
    pub const LONGEST_LINK: usize = 1_000_000;

    /// Whether an address holds a packed link, as opposed to a plain route.
    pub fn is_link(address: &str) -> bool {
        address.contains(LINK_PREFIX)
    }

    /// Whether a file begins as a project file does.
    pub fn is_project(bytes: &[u8]) -> bool {
        bytes.starts_with(PROJECT_MAGIC)
    }

    /// From a whole address or its fragment, packed or plain.
    ///
    /// # Errors
    /// If it is damaged, too large, or of a newer version.
    pub fn from_link(address: &str) -> Result<Self> {
        let Some((_, packed)) = address.split_once(LINK_PREFIX) else {
            return Self::from_plain_address(address);
        };
        // Mail programs wrap long lines.
        let packed = packed.replace("%20", "").replace("%0A", "");
        let packed: String = packed.split_whitespace().collect();
        let (version, text) = packed.split_once('/').unwrap_or_default();
        check_version(version.parse().ok(), LINK)?;
        let sealed = URL_SAFE_NO_PAD
            .decode(text)
            .map_err(|_| envelope::damaged(LINK))?;
        let contents = envelope::open(&sealed, LINK_LIMIT, LINK)?;
        let mut room = LINK_LIMIT;
        Self::parse(&contents, LINK, |file| columns::unpack(file, &mut room))
    }

    fn from_plain_address(address: &str) -> Result<Self> {
        let fragment = address
            .split_once('#')
            .map_or(address, |(_, fragment)| fragment);
        Self::without_files(fragment.trim())
    }

    fn without_files(fragment: &str) -> Result<Self> {
        Ok(Self {
            workspace: Workspace::from_fragment(fragment).map_err(Failure::new)?,
            files: Vec::new(),
        })
    }

    /// From the bytes of a project file.
    ///
    /// # Errors
    /// If it is damaged, too large, or of a newer version.
    pub fn from_project(bytes: &[u8]) -> Result<Self> {
        let Some([version, sealed @ ..]) = bytes.strip_prefix(PROJECT_MAGIC) else {
            return Err(envelope::damaged(PROJECT));
        };
        check_version(Some(u64::from(*version)), PROJECT)?;
        let contents = envelope::open(sealed, PROJECT_LIMIT, PROJECT)?;
        Self::parse(&contents, PROJECT, |file| Ok(Some(file.to_vec())))
    }

    /// `unpack` turns a stored file into its bytes, or into `None` if it is damaged.
    fn parse(
        contents: &[u8],
        what: &str,
        mut unpack: impl FnMut(&[u8]) -> Result<Option<Vec<u8>>>,
    ) -> Result<Self> {
        let damaged = || envelope::damaged(what);
        let mut reader = Reader(contents);
        let fragment = reader.text().ok_or_else(damaged)?;
        let mut package = Self::without_files(fragment)?;
        while !reader.is_empty() {
            let kind = reader.text().ok_or_else(damaged)?;
            let kind = Kind::parse(kind).map_err(|_| damaged())?;
            let stored = reader.chunk().ok_or_else(damaged)?;
            let bytes = unpack(stored)?.ok_or_else(damaged)?;
            package.files.push((kind, bytes));
        }
        Ok(package)
    }
}

fn check_version(version: Option<u64>, what: &str) -> Result<()> {
    let known = u64::from(VERSION);
    match version {
        Some(version) if version == known => Ok(()),
        Some(version) if version > known => Err(Failure::new(format!(
            "This {what} was made by a newer version of Notch. Update Notch to open it."
        ))),
        _ => Err(envelope::damaged(what)),
    }
}

impl Session {
    /// Takes in a package's files, and returns its workspace, ready to run.
    pub fn open(&mut self, package: Package) -> Workspace {
        let mut workspace = package.workspace;
        for (kind, bytes) in package.files {
            let id = format!("opened:{}", kind.name());
            self.add_file(&id, bytes);
            workspace.attach(kind, id);
        }
        workspace
    }

    /// A project file: all settings, and all of the user's files, whole.
    ///
    /// # Errors
    /// If a file is not loaded, or all of them are too large.
    pub fn project(&mut self, workspace: &Workspace) -> Result<Vec<u8>> {
        let mut contents = Writer::default();
        contents.chunk(workspace.fragment().as_bytes());
        for (kind, _, id) in workspace.own_files() {
            contents.chunk(kind.name().as_bytes());
            contents.chunk(self.source(id)?.bytes());
        }
        let sealed = envelope::seal(&contents.into_bytes(), PROJECT_LIMIT, PROJECT)?;
        Ok([PROJECT_MAGIC, &[VERSION], &sealed].concat())
    }

    /// The fragment of a link. It has all settings, and if asked the used part of the files that
    /// the view reads.
    ///
    /// # Errors
    /// If such a file cannot be read, or is too large for a link.
    pub fn link(&mut self, workspace: &Workspace, with_data: bool) -> Result<String> {
        let used_kinds = workspace.kinds_in_use();
        let mut shared = workspace.clone();
        let mut packed_files = Vec::new();
        for (kind, name, id) in workspace.own_files() {
            if !used_kinds.contains(&kind) {
                shared.unload(kind);
            } else if with_data {
                let extract = self.extract(workspace, kind, id)?;
                for (flag, value) in &extract.flags {
                    shared.set(kind.name(), flag, value);
                }
                let name = name.trim_end_matches(EXTRACT_SUFFIX).to_owned() + EXTRACT_SUFFIX;
                shared.data.insert(kind, Dataset::File { name, id: None });
                packed_files.push((kind, columns::pack(&extract.columns)));
            }
        }

        let mut contents = Writer::default();
        contents.chunk(shared.fragment().as_bytes());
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
