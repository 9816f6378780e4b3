//! Links and project files. Their formats are versioned; `docs/sharing.md` describes them.

mod bytes;
mod columns;
mod envelope;
mod writing;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use bytes::Reader;
use notch::options::FlagValue;
use notch_input::Kind;

use crate::format::{Format, UnknownVersion, made_by_newer};
use crate::{Checksum, Failure, Result, Session, Workspace};

const LINK_PREFIX: &str = "#/link/";
const PROJECT_MAGIC: &[u8] = b"NOTCH\0";

/// What messages call the two.
const LINK: &str = "link";
const PROJECT: &str = "project file";

/// The most that each may unpack to, in bytes.
const LINK_LIMIT: usize = 100_000_000;
const PROJECT_LIMIT: usize = 1_500_000_000;

/// The contents of a link or a project file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Package {
    /// The files that it carries have their checksums, but no ids yet.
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
        Format::parse(version).map_err(|unknown| version_refusal(unknown, LINK))?;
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
        Ok(Self {
            workspace: Workspace::from_fragment(fragment.trim()).map_err(Failure::new)?,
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
        Format::numbered(u64::from(*version))
            .map_err(|unknown| version_refusal(unknown, PROJECT))?;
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
        let mut workspace = Workspace::from_lasting_fragment(fragment).map_err(Failure::new)?;
        let mut files = Vec::new();
        while !reader.is_empty() {
            let kind = reader.text().ok_or_else(damaged)?;
            let kind = Kind::parse(kind).map_err(|_| damaged())?;
            let stored = reader.chunk().ok_or_else(damaged)?;
            let bytes = unpack(stored)?.ok_or_else(damaged)?;
            workspace.set_checksum(kind, Checksum::of(&bytes));
            files.push((kind, bytes));
        }
        Ok(Self { workspace, files })
    }
}

fn version_refusal(version: UnknownVersion, what: &str) -> Failure {
    match version {
        UnknownVersion::Newer => Failure::new(made_by_newer(what)),
        UnknownVersion::Damaged => envelope::damaged(what),
    }
}

impl Session {
    /// Takes in a package's files, and returns its workspace, ready to run.
    pub fn open(&mut self, package: Package) -> Workspace {
        let mut workspace = package.workspace;
        for (kind, bytes) in package.files {
            // The workspace of a package that was opened earlier must keep its own data.
            let id = format!("opened:{}", Checksum::of(&bytes));
            self.add_file(&id, bytes);
            workspace.attach(kind, id);
        }
        workspace
    }
}
