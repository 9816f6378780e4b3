//! The command loses no file, lets no text steer the terminal, and drops no flag in silence.
//!
//! The tests are lines of a shell, since redirections and links are what they are about.

#![cfg(unix)]

mod outputs;
mod terminal;
mod unused;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

const HISTORY: &str =
    "id,date,rating\n1,2010-01-01,A\n1,2011-01-01,BBB\n2,2010-01-01,BBB\n2,2012-01-01,D\n";

/// A folder to work in, with a history in `r.csv`.
struct Folder(TempDir);

struct Run {
    status: Option<i32>,
    printed: String,
    complaint: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("r.csv", HISTORY);
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Each entry, with its bytes if it is a file.
    fn contents(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let mut contents = BTreeMap::new();
        for entry in self.0.path().read_dir().unwrap() {
            let path = entry.unwrap().path();
            let bytes = path.is_file().then(|| fs::read(&path).unwrap());
            contents.insert(path, bytes);
        }
        contents
    }

    fn run(&self, line: &str) -> Run {
        let script = format!(r#"notch() {{ "$NOTCH" "$@"; }}; {line}"#);
        let output = Command::new("sh")
            .args(["-c", &script])
            .env("NOTCH", env!("CARGO_BIN_EXE_notch"))
            // Clap would otherwise strip escape codes, as it does not for a terminal.
            .env("CLICOLOR_FORCE", "1")
            .current_dir(self.0.path())
            .output()
            .unwrap();
        Run {
            status: output.status.code(),
            printed: String::from_utf8(output.stdout).unwrap(),
            complaint: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    fn succeed(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, Some(0), "{line}: {}", run.complaint);
        run
    }

    /// Asserts that the line ends with this status and these words, and changes no file.
    #[track_caller]
    fn refuse(&self, line: &str, status: i32, words: &str) {
        let before = self.contents();
        let run = self.run(line);
        assert!(self.contents() == before, "{line} has changed a file");
        assert_eq!(run.status, Some(status), "{line}: {}", run.complaint);
        assert!(run.complaint.contains(words), "{line}: {}", run.complaint);
    }
}
