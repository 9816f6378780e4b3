//! Between a workspace and the command line that does the same.

use notch_input::Kind;

use crate::{Command, Dataset, Failure, Request, Result, Route, Workspace};

/// For a POSIX shell.
fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || "-_.,:=@+/%".contains(letter));
    if is_plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

impl Workspace {
    /// The command that repeats the current analysis. A sample has the name under which the page offers it.
    pub fn command_line(&self) -> Option<String> {
        let request = self.request().ok()?;
        let mut words = vec![format!("notch {}", request.command.name())];
        for role in request.command.files() {
            let Some(dataset) = request
                .files
                .get(role.name)
                .and_then(|id| self.data.values().find(|own| own.id() == Some(id)))
            else {
                continue;
            };
            let name = dataset.file_name();
            words.extend((role.name != "file").then(|| format!("--{}", role.name)));
            words.push(quoted(&if name.starts_with('-') {
                format!("./{name}")
            } else {
                name
            }));
        }
        for flag in request.command.flags() {
            for value in request
                .settings
                .get(&flag.name)
                .into_iter()
                .flat_map(|value| value.lines())
            {
                match (flag.placeholder, value) {
                    ("", "true") => words.push(format!("--{}", flag.name)),
                    ("", _) => {}
                    _ => words.push(format!("--{} {}", flag.name, quoted(value))),
                }
            }
        }
        Some(words.join(" "))
    }

    /// The workspace whose request is this one. `files` gives each role's kind and file name.
    pub fn from_request(request: &Request, files: &[(&str, Kind, String)]) -> Result<Self> {
        let command = if request.command == Command::Summary {
            Command::Inspect
        } else {
            request.command
        };
        let fits = |route: &&Route| {
            let reads_all = files
                .iter()
                .all(|(_, kind, _)| route.kinds.contains(kind) || route.extras.contains(kind));
            let has_main =
                route.kinds.is_empty() || files.iter().any(|file| route.kinds.contains(&file.1));
            let adds_analysis = |preset: &(&str, &str)| {
                ["pairs", "latest-matrix"].contains(&preset.0)
                    && !request.settings.contains_key(preset.0)
                    && !request.settings.contains_key("matrix")
            };
            route.command == command
                && reads_all
                && has_main
                && !route.presets.iter().any(adds_analysis)
                && !route
                    .ignores
                    .iter()
                    .any(|flag| request.settings.contains_key(*flag))
        };
        let route = Route::ALL.iter().find(fits).ok_or_else(|| {
            Failure::new("no view of the page shows this command with these flags")
        })?;
        let mut workspace = Self::with_files(request, files);
        workspace.route = route;
        let flags = command.flags();
        for (flag, _) in route.presets {
            workspace.set(route.scope(), flag, Self::UNSET);
        }
        // A given model has no history, so its scale is a preset of the view and no reading flag.
        let belongs_to_view = |name: &str| {
            route.presets.iter().any(|preset| preset.0 == name)
                || flags
                    .iter()
                    .any(|flag| flag.name == name && !Command::is_reading_flag(flag))
        };
        for (name, value) in request
            .settings
            .iter()
            .filter(|(name, _)| belongs_to_view(name))
        {
            workspace.set(route.scope(), name, value);
        }
        Ok(workspace)
    }

    /// A workspace with a request's files and the flags for reading them, and no other data.
    pub fn with_files(request: &Request, files: &[(&str, Kind, String)]) -> Self {
        let (mut workspace, flags) = (
            Self {
                data: Default::default(),
                ..Self::default()
            },
            request.command.flags(),
        );
        for (role, kind, name) in files {
            let own = |(flag, value): (&String, &String)| {
                let side_role = files
                    .iter()
                    .map(|file| file.0)
                    .find(|own| *own != "file" && flag.starts_with(&format!("{own}-")));
                let is_reading = flags
                    .iter()
                    .any(|known| known.name == *flag && Command::is_reading_flag(known));
                (is_reading && side_role.unwrap_or("file") == *role).then(|| {
                    (
                        flag[side_role.map_or(0, |own| own.len() + 1)..].to_owned(),
                        value.clone(),
                    )
                })
            };
            let reading: crate::Settings = request.settings.iter().filter_map(own).collect();
            workspace.load(
                *kind,
                Dataset::File {
                    name: name.clone(),
                    id: request.files.get(*role).cloned(),
                },
                reading,
            );
        }
        workspace
    }
}
