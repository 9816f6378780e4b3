//! The files that a command line reads, and that it therefore must not write to.

use std::io;
use std::path::PathBuf;

use clap::ArgMatches;

use crate::identity::FileId;
use crate::{arguments, files};

pub struct Inputs {
    files: Vec<InputFile>,
}

struct InputFile {
    id: FileId,
    /// What a message calls it.
    description: String,
}

impl Inputs {
    /// Every path counts that is not an output's, so a new side file is safe without a line here.
    pub fn of(matches: &ArgMatches) -> Self {
        let mut inputs = Vec::new();
        for name in matches.ids().map(clap::Id::as_str) {
            if !arguments::OUTPUT_FILES.contains(&name)
                && let Some(path) = arguments::value::<PathBuf>(matches, name)
            {
                let id;
                let description;
                if files::is_standard_stream(path) {
                    id = FileId::of_stream(io::stdin());
                    description = "the file on standard input".to_owned();
                } else {
                    id = FileId::of_path(path);
                    description = format!("the input {}", path.display());
                }
                if let Some(id) = id.filter(FileId::holds_data) {
                    inputs.push(InputFile { id, description });
                }
            }
        }
        Self { files: inputs }
    }

    /// The description of the input that this file is, if it is one.
    pub fn find(&self, id: Option<FileId>) -> Option<&str> {
        let id = id?;
        let input = self.files.iter().find(|input| input.id == id)?;
        Some(&input.description)
    }
}
