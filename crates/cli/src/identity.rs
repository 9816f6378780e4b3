//! Tells whether two paths or streams lead to one file, however they are spelled.

pub use platform::FileId;

#[cfg(unix)]
mod platform {
    use std::fs::{self, File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    use std::path::Path;

    /// Equal for all names of a file, hard links included. Finding it opens nothing, since opening
    /// a named pipe waits for its other end.
    #[derive(Debug, Clone, PartialEq)]
    pub struct FileId {
        device: u64,
        inode: u64,
        file_type: fs::FileType,
    }

    impl FileId {
        /// `None` if there is no such file.
        pub fn of_path(path: &Path) -> Option<Self> {
            Some(Self::new(&fs::metadata(path).ok()?))
        }

        /// `None` if the stream is closed.
        pub fn of_stream(stream: impl AsFd) -> Option<Self> {
            let file = File::from(stream.as_fd().try_clone_to_owned().ok()?);
            Some(Self::new(&file.metadata().ok()?))
        }

        fn new(metadata: &Metadata) -> Self {
            Self {
                device: metadata.dev(),
                inode: metadata.ino(),
                file_type: metadata.file_type(),
            }
        }

        /// Whether it keeps what is written to it, as a terminal or a pipe does not.
        pub fn holds_data(&self) -> bool {
            self.file_type.is_file() || self.file_type.is_block_device()
        }

        /// Such as a terminal or `/dev/null`.
        pub fn is_device(&self) -> bool {
            self.file_type.is_char_device()
        }

        pub fn is_pipe(&self) -> bool {
            self.file_type.is_fifo()
        }
    }
}

#[cfg(not(unix))]
mod platform {
    use std::path::{Path, PathBuf};

    /// The canonical path. Two hard links differ in it, but replacing one leaves the other whole.
    #[derive(Debug, Clone, PartialEq)]
    pub struct FileId(PathBuf);

    impl FileId {
        pub fn of_path(path: &Path) -> Option<Self> {
            path.canonicalize().ok().map(Self)
        }

        /// A stream has no path.
        pub fn of_stream<S>(_stream: S) -> Option<Self> {
            None
        }

        pub fn holds_data(&self) -> bool {
            self.0.is_file()
        }

        pub fn is_device(&self) -> bool {
            false
        }

        pub fn is_pipe(&self) -> bool {
            false
        }
    }
}
