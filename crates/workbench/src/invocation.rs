//! Between a workspace and the command line that does the same.

use notch::options::{Flag, FlagValue};
use notch_input::Kind;

use crate::{Command, Dataset, Failure, FileRole, Request, Result, Route, Settings, Workspace};

/// A file of a command line: its role, its kind and its name.
type GivenFile<'a> = (&'a str, Kind, String);

impl Workspace {
    /// The command that repeats the current analysis, or `None` if that lacks its data. It calls
    /// each data set by its [`Self::file_name`].
    pub fn command_line(&self) -> Option<String> {
        let request = self.request().ok()?;
        let mut words = vec![format!("notch {}", request.command.name())];
        for role in request.command.files() {
            if request.files.contains_key(role.name) {
                let kind = Kind::parse(role.name).ok().or(self.main_kind())?;
                words.push(file_argument(role, self.file_name(kind)?));
            }
        }
        for flag in request.command.flags() {
            let Some(values) = request.settings.get(&flag.name) else {
                continue;
            };
            for value in values.lines() {
                if !flag.is_switch {
                    words.push(format!("--{} {}", flag.name, quoted(value)));
                } else if value == "true" {
                    words.push(format!("--{}", flag.name));
                }
            }
        }
        Some(words.join(" "))
    }

    /// The workspace whose request is this one. `files` gives each role's kind and file name.
    ///
    /// # Errors
    /// If no route shows this command with these files and flags.
    pub fn from_request(request: &Request, files: &[(&str, Kind, String)]) -> Result<Self> {
        let command = match request.command {
            Command::Summary => Command::Inspect,
            command => command,
        };
        let route = Route::ALL
            .iter()
            .find(|route| route.command == command && can_show(route, request, files))
            .ok_or_else(|| {
                Failure::new("no view of the page shows this command with these flags")
            })?;

        let mut workspace = Self::with_files(request, files);
        workspace.route = route;
        workspace.take_flags_of(request);
        Ok(workspace)
    }

    /// Gives the route exactly the request's flags for the analysis, whatever it would start with.
    pub(crate) fn take_flags_of(&mut self, request: &Request) {
        let scope = self.route.scope();
        let presets = self.presets();
        for flag in presets.keys() {
            self.set(scope, flag, Self::UNSET);
        }
        let flags = self.route.command.flags();
        for (name, value) in &request.settings {
            // A given model has no history, so its scale is the view's preset and no reading flag.
            let is_preset = presets.contains_key(name);
            let steers_analysis =
                find_flag(&flags, name).is_some_and(|flag| !Command::is_reading_flag(flag));
            if is_preset || steers_analysis {
                self.set(scope, name, value);
            }
        }
    }

    /// A workspace with a request's files and the flags for reading them, and no other data.
    pub fn with_files(request: &Request, files: &[(&str, Kind, String)]) -> Self {
        let mut workspace = Self::fresh();
        workspace.data.clear();
        for (role, kind, name) in files {
            let dataset = Dataset::File {
                name: name.clone(),
                id: request.files.get(*role).cloned(),
            };
            workspace.load(*kind, dataset, reading_settings(request, files, role));
        }
        workspace
    }
}

fn find_flag<'a>(flags: &'a [Flag], name: &str) -> Option<&'a Flag> {
    flags.iter().find(|flag| flag.name == name)
}

fn can_show(route: &Route, request: &Request, files: &[GivenFile<'_>]) -> bool {
    let is_given = |flag: &&str| request.settings.contains_key(*flag);
    let reads_all_files = files.iter().all(|&(_, kind, _)| route.reads(kind));
    let has_main_file =
        route.kinds.is_empty() || files.iter().any(|(_, kind, _)| route.kinds.contains(kind));
    let is_chosen = route.chosen_by.is_empty() || route.chosen_by.iter().any(is_given);
    let would_ignore_a_flag = route.ignores.iter().any(is_given);
    reads_all_files && has_main_file && is_chosen && !would_ignore_a_flag
}

/// The request's flags for reading the file in `role`, without their prefix.
fn reading_settings(request: &Request, files: &[GivenFile<'_>], role: &str) -> Settings {
    let flags = request.command.flags();
    let mut settings = Settings::new();
    for (name, value) in &request.settings {
        let (flag_role, plain_name) = split_role(name, files);
        if flag_role == role && find_flag(&flags, name).is_some_and(Command::is_reading_flag) {
            settings.insert(plain_name.to_owned(), value.clone());
        }
    }
    settings
}

/// `macro-sheet` as `macro` and `sheet`. A flag without a side file's prefix is the main file's.
fn split_role<'a>(flag: &'a str, files: &[GivenFile<'a>]) -> (&'a str, &'a str) {
    for &(role, ..) in files {
        if role != FileRole::MAIN
            && let Some(plain_flag) = flag.strip_prefix(&format!("{role}-"))
        {
            return (role, plain_flag);
        }
    }
    (FileRole::MAIN, flag)
}

fn file_argument(role: &FileRole, mut name: String) -> String {
    // It would be taken for a flag.
    if name.starts_with('-') {
        name.insert_str(0, "./");
    }
    if role.is_main() {
        quoted(&name)
    } else {
        format!("--{} {}", role.name, quoted(&name))
    }
}

/// For a POSIX shell.
fn quoted(word: &str) -> String {
    let is_harmless =
        |letter: char| letter.is_ascii_alphanumeric() || "-_.,:=@+/%".contains(letter);
    if !word.is_empty() && word.chars().all(is_harmless) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
