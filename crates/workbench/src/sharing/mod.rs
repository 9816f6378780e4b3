//! Links and project files. Their formats are versioned; `docs/sharing.md` describes them.

mod bytes;
mod columns;
mod envelope;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use bytes::{Reader, Writer};
use notch::options::{FlagValue, Options};
use notch_input::{Kind, ReadOptions, extract};

use crate::job::Job;
use crate::{Command, Dataset, Failure, Request, Result, Session, Wanted, Workspace};

const VERSION: u8 = 1;
const LINK_PREFIX: &str = "#/link/";
const PROJECT_MAGIC: &[u8] = b"NOTCH\0";
/// The most that a link and a project file may unpack to, in bytes.
const LINK_LIMIT: usize = 100_000_000;
const PROJECT_LIMIT: usize = 1_500_000_000;

/// The contents of a link or a project file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Package {
    /// Its files have no ids yet.
    pub workspace: Workspace,
    pub files: Vec<(Kind, Vec<u8>)>,
}

fn check_version(version: Option<u64>, what: &str) -> Result<()> {
    match version {
        Some(version) if version == u64::from(VERSION) => Ok(()),
        Some(2..) => Err(Failure::new(format!(
            "This {what} was made by a newer version of Notch. Update Notch to open it."
        ))),
        _ => Err(envelope::damaged(what)),
    }
}

impl Package {
    /// Whether an address holds a packed link, as opposed to a plain route.
    pub fn is_link(address: &str) -> bool {
        address.contains(LINK_PREFIX)
    }

    pub fn is_project(bytes: &[u8]) -> bool {
        bytes.starts_with(PROJECT_MAGIC)
    }

    /// From a whole address or its fragment, packed or plain.
    pub fn from_link(address: &str) -> Result<Self> {
        let Some((_, packed)) = address.split_once(LINK_PREFIX) else {
            let workspace = Workspace::from_fragment(
                address
                    .split_once('#')
                    .map_or(address, |(_, fragment)| fragment)
                    .trim(),
            )
            .map_err(Failure::new)?;
            return Ok(Self {
                workspace,
                files: Vec::new(),
            });
        };
        // Mail programs wrap long lines.
        let packed: String = packed
            .replace("%20", "")
            .replace("%0A", "")
            .split_whitespace()
            .collect();
        let (version, text) = packed.split_once('/').unwrap_or_default();
        check_version(version.parse().ok(), "link")?;
        let sealed = URL_SAFE_NO_PAD
            .decode(text)
            .map_err(|_| envelope::damaged("link"))?;
        let mut room = LINK_LIMIT;
        Self::parse(
            &envelope::open(&sealed, LINK_LIMIT, "link")?,
            "link",
            |packed| columns::unpack(packed, &mut room),
        )
    }

    pub fn from_project(bytes: &[u8]) -> Result<Self> {
        let (version, sealed) = bytes
            .strip_prefix(PROJECT_MAGIC)
            .and_then(<[u8]>::split_first)
            .ok_or_else(|| envelope::damaged("project file"))?;
        check_version(Some(u64::from(*version)), "project file")?;
        Self::parse(
            &envelope::open(sealed, PROJECT_LIMIT, "project file")?,
            "project file",
            |whole| Ok(Some(whole.to_vec())),
        )
    }

    fn parse(
        contents: &[u8],
        what: &str,
        mut unpack: impl FnMut(&[u8]) -> Result<Option<Vec<u8>>>,
    ) -> Result<Self> {
        let (mut reader, damaged) = (Reader(contents), || envelope::damaged(what));
        let mut package = Self {
            workspace: Workspace::from_fragment(reader.text().ok_or_else(damaged)?)
                .map_err(Failure::new)?,
            files: Vec::new(),
        };
        while !reader.0.is_empty() {
            let kind = reader
                .text()
                .and_then(|name| Kind::parse(name).ok())
                .ok_or_else(damaged)?;
            package.files.push((
                kind,
                unpack(reader.chunk().ok_or_else(damaged)?)?.ok_or_else(damaged)?,
            ));
        }
        Ok(package)
    }
}

impl Session {
    /// Takes in a package's files, and returns its workspace, ready to run.
    pub fn open(
        &mut self,
        Package {
            mut workspace,
            files,
        }: Package,
    ) -> Workspace {
        for (kind, bytes) in files {
            let id = format!("opened:{}", kind.name());
            self.add_file(&id, bytes);
            workspace.attach(kind, id);
        }
        workspace
    }

    /// All settings, and all of the user's files, whole.
    pub fn project(&mut self, workspace: &Workspace) -> Result<Vec<u8>> {
        let mut writer = Writer::default();
        writer.chunk(workspace.fragment().as_bytes());
        for (kind, _, id) in workspace.own_files() {
            writer.chunk(kind.name().as_bytes());
            writer.chunk(self.source(id)?.bytes());
        }
        Ok([
            PROJECT_MAGIC,
            &[VERSION],
            &envelope::seal(&writer.0, PROJECT_LIMIT, "project file")?,
        ]
        .concat())
    }

    /// The fragment of a link. It has all settings, and if asked the used part of the files that the view reads.
    pub fn link(&mut self, workspace: &Workspace, with_data: bool) -> Result<String> {
        let (mut shared, mut files) = (workspace.clone(), Writer::default());
        let used = workspace.kinds_in_use();
        for (kind, name, id) in workspace.own_files() {
            if !used.contains(&kind) {
                shared.unload(kind);
            } else if with_data {
                let settings = workspace
                    .settings
                    .get(kind.name())
                    .cloned()
                    .unwrap_or_default();
                let request = Request {
                    settings,
                    ..Request::new(Command::Inspect)
                }
                .file("file", id);
                let account = crate::analyses::data::account(
                    &mut Job::new(self, &request, Wanted::Json, &notch::Serial),
                    kind,
                )?;
                let options = ReadOptions::from_flags(
                    request
                        .settings
                        .iter()
                        .map(|(flag, value)| (flag.as_str(), value.as_str())),
                )?;
                let extract = extract(
                    &*self.source(id)?,
                    &options,
                    &account,
                    &workspace.named_columns(),
                )?;
                extract
                    .flags
                    .iter()
                    .for_each(|(flag, value)| shared.set(kind.name(), flag, value));
                // Another name keeps an extract from ever being taken for the file itself.
                shared.data.insert(
                    kind,
                    Dataset::File {
                        name: format!("{} (extract)", name.trim_end_matches(" (extract)")),
                        id: None,
                    },
                );
                files.chunk(kind.name().as_bytes());
                files.chunk(&columns::pack(&extract.columns));
            }
        }
        let mut writer = Writer::default();
        writer.chunk(shared.fragment().as_bytes());
        Ok(format!(
            "{LINK_PREFIX}{VERSION}/{}",
            URL_SAFE_NO_PAD.encode(envelope::seal(
                &[writer.0, files.0].concat(),
                LINK_LIMIT,
                "link"
            )?)
        ))
    }
}
