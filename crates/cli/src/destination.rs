//! Where `--out` and `--plot` lead. All that can be known is checked before the work starts.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf, is_separator};

use clap::ArgMatches;
use notch::advice::Message;
use notch_workbench::Failure;
use tempfile::NamedTempFile;

use crate::identity::FileId;
use crate::inputs::Inputs;
use crate::{arguments, files};

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// The outputs of a command line. None is an input or another output, and each can be written.
pub struct Destinations {
    pub out: Option<Destination>,
    pub plot: Option<Destination>,
}

pub struct Destination {
    /// The flag with its value, as in `--out a.csv`.
    argument: String,
    pub target: Target,
    /// `None` where any number of outputs may go, such as `/dev/null`.
    place: Option<Place>,
}

pub enum Target {
    StandardOutput,
    /// A device, a pipe, or a file that the shell has opened. It is appended to.
    Stream(PathBuf),
    /// It is replaced whole. The path does not end in a symbolic link.
    File(PathBuf),
}

/// Equal for two outputs that would spoil each other.
#[derive(PartialEq)]
enum Place {
    StandardOutput,
    Existing(FileId),
    New { folder: FileId, name: OsString },
}

impl Destinations {
    pub fn check(matches: &ArgMatches, inputs: &Inputs) -> Result<Self, Failure> {
        let out = Destination::of_flag(arguments::OUT, matches, inputs)?;
        let plot = Destination::of_flag(arguments::PLOT, matches, inputs)?;
        if let (Some(out), Some(plot)) = (&out, &plot)
            && out.place.is_some()
            && out.place == plot.place
        {
            return Err(wrong_flag(format!(
                "{} and {} are the same file, so one would be lost",
                out.argument, plot.argument
            )));
        }
        for destination in out.iter().chain(&plot) {
            if arguments::wants_json(matches) && destination.is_standard_output() {
                return Err(wrong_flag(format!(
                    "{} is standard output, where --json prints its object and nothing else",
                    destination.argument
                )));
            }
        }
        Ok(Self { out, plot })
    }
}

impl Destination {
    /// `None` if the flag is not given.
    fn of_flag(flag: &str, matches: &ArgMatches, inputs: &Inputs) -> Result<Option<Self>, Failure> {
        let Some(path) = arguments::path(matches, flag) else {
            return Ok(None);
        };
        let argument = format!("--{flag} {}", path.display());
        if is_standard_output(path) {
            return Ok(Some(Self {
                argument,
                target: Target::StandardOutput,
                place: Some(Place::StandardOutput),
            }));
        }
        if let Some(input) = inputs.find(FileId::of_path(path)) {
            return Err(wrong_flag(format!(
                "{argument} would overwrite {input}; name another file"
            )));
        }
        match writable_target(path) {
            Ok(target) => Ok(Some(Self {
                argument,
                place: Place::of(&target),
                target,
            })),
            Err(cause) => Err(wrong_flag(cannot_write(&argument, &cause))),
        }
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self.target, Target::StandardOutput)
    }

    /// For what only the writing itself can show, such as a full disk.
    pub fn failure(&self, cause: &io::Error) -> Failure {
        Failure::new(cannot_write(&self.argument, cause))
    }
}

impl Place {
    fn of(target: &Target) -> Option<Self> {
        let (Target::Stream(path) | Target::File(path)) = target else {
            return Some(Self::StandardOutput);
        };
        match FileId::of_path(path) {
            Some(id) if id.is_device() => None,
            Some(id) => Some(Self::Existing(id)),
            None => Some(Self::New {
                folder: FileId::of_path(folder_of(path))?,
                name: path.file_name()?.to_owned(),
            }),
        }
    }
}

pub fn wrong_flag(message: String) -> Failure {
    Failure::of_flag(Message::plain(message))
}

fn cannot_write(argument: &str, cause: &io::Error) -> String {
    format!("cannot write {argument}: {cause}")
}

/// True for `-`, for `/dev/stdout`, and for the file to which the shell has led standard output.
fn is_standard_output(path: &Path) -> bool {
    if files::is_standard_stream(path) {
        return true;
    }
    let Some(id) = FileId::of_path(path) else {
        return false;
    };
    // `--out /dev/null > /dev/null` discards two outputs, and mixes none.
    let is_discarded = id.is_device() && !io::stdout().is_terminal();
    !is_discarded && FileId::of_stream(io::stdout()) == Some(id)
}

fn writable_target(path: &Path) -> io::Result<Target> {
    let metadata = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    if let Some(metadata) = metadata {
        check_existing(path, &metadata)?;
        if !metadata.is_file() || is_descriptor(&target) {
            return Ok(Target::Stream(path.to_owned()));
        }
    }
    if !ends_in_file_name(&target) {
        return Err(io::Error::other("it names a folder"));
    }
    check_folder_of(&target)?;
    Ok(Target::File(target))
}

fn check_existing(path: &Path, metadata: &fs::Metadata) -> io::Result<()> {
    if metadata.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    // Neither root nor a rename heeds the permissions, but whoever set them wants the file kept.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // Closing a pipe would tell its reader that all has been sent.
    if !FileId::of_path(path).is_some_and(|id| id.is_pipe()) {
        File::options().append(true).open(path)?;
    }
    Ok(())
}

/// Even an existing file needs a writable folder, for the draft that will replace it.
fn check_folder_of(path: &Path) -> io::Result<()> {
    let folder = folder_of(path);
    let fault = |fault: &str| io::Error::other(format!("the folder {} {fault}", folder.display()));
    let Ok(metadata) = fs::metadata(folder) else {
        return Err(fault("does not exist"));
    };
    // On Windows, a folder's read-only mark means something else.
    if cfg!(unix) && metadata.permissions().readonly() {
        return Err(fault("is read-only"));
    }
    match draft_beside(path) {
        Ok(_) => Ok(()),
        Err(cause) => Err(fault(&format!("takes no new file: {cause}"))),
    }
}

/// An empty file in the folder of `path`. It deletes itself unless it is persisted.
pub fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    // tempfile's own files are private, whereas an output gets the usual permissions.
    tempfile::Builder::new().make_in(folder_of(path), |draft| File::create_new(draft))
}

/// Where symbolic links lead, even if no file is there yet. It stops at a descriptor.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            _ => break,
        }
    }
    path
}

/// Whether the path is like `/dev/fd/3`: a file as the shell has opened it, perhaps with `>>`.
fn is_descriptor(path: &Path) -> bool {
    let descriptors = fs::canonicalize("/dev/fd").ok();
    descriptors.is_some() && fs::canonicalize(folder_of(path)).ok() == descriptors
}

/// False for `new/`, `new/.` and `new/..`. `Path` itself overlooks the first two endings.
fn ends_in_file_name(path: &Path) -> bool {
    let text = path.to_string_lossy();
    let last_part = text.rsplit(is_separator).next().unwrap_or_default();
    !matches!(last_part, "" | "." | "..")
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
