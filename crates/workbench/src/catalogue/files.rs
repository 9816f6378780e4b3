//! The files that commands read.

/// A file that a command reads.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FileRole {
    /// [`Self::MAIN`] is the positional argument. Any other name is a flag, and the name of the
    /// file's [`Kind`](notch_input::Kind).
    pub name: &'static str,
    /// One line for people.
    pub help: &'static str,
    /// Whether the command cannot run without it.
    pub required: bool,
}

impl FileRole {
    /// The name of the main file's role.
    pub const MAIN: &'static str = "file";

    /// Whether it is the positional argument.
    pub fn is_main(&self) -> bool {
        self.name == Self::MAIN
    }

    pub(super) const fn main(help: &'static str) -> Self {
        Self {
            name: Self::MAIN,
            help,
            required: true,
        }
    }

    pub(super) const fn side(name: &'static str, help: &'static str) -> Self {
        Self {
            name,
            help,
            required: false,
        }
    }

    /// For a command that can take flags or another file in its place.
    pub(super) const fn optional(self) -> Self {
        Self {
            required: false,
            ..self
        }
    }
}

pub(super) const HISTORY: FileRole =
    FileRole::main("Rating history (CSV or xlsx), or - for standard input");
