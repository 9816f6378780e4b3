//! Writes a run's outputs, so that a failure leaves every file as it was.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use notch_workbench::Failure;
use tempfile::NamedTempFile;

use crate::destination::{Destination, Target, draft_beside};
use crate::files;

/// Writes each text to its destination, and prints `usual` unless one of them takes its place.
///
/// Files are drafted first and put in place last, when little can still go wrong.
pub fn deliver(outputs: &[(&Destination, String)], usual: &str) -> Result<(), Failure> {
    let mut drafts = Vec::new();
    for (destination, text) in outputs {
        if let Target::File(path) = &destination.target {
            let draft = draft(path, text).map_err(|cause| destination.failure(&cause))?;
            drafts.push((destination, draft, path));
        }
    }

    let mut printed = usual;
    for (destination, text) in outputs {
        match &destination.target {
            Target::StandardOutput => printed = text,
            Target::Stream(path) => {
                append(path, text).map_err(|cause| destination.failure(&cause))?;
            }
            Target::File(_) => {}
        }
    }
    files::print(printed)?;

    for (destination, draft, path) in drafts {
        draft
            .persist(path)
            .map_err(|refusal| destination.failure(&refusal.error))?;
    }
    Ok(())
}

fn draft(path: &Path, text: &str) -> io::Result<NamedTempFile> {
    let mut draft = draft_beside(path)?;
    let replaced = fs::metadata(path).ok();
    if let Some(replaced) = &replaced {
        draft.as_file().set_permissions(replaced.permissions())?;
    }
    draft.as_file_mut().write_all(text.as_bytes())?;
    if replaced.is_some() {
        // Otherwise a crash could leave neither the old contents nor the new.
        draft.as_file().sync_all()?;
    }
    Ok(draft)
}

fn append(path: &Path, text: &str) -> io::Result<()> {
    files::send(File::options().append(true).open(path)?, text)
}
