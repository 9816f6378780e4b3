//! Warnings about flags that `--link` and `report` take, but have no use for. They are no
//! refusals, since scripts have such flags.

use clap::ArgMatches;
use notch_workbench::{Chapter, Command, FileRole, Request, Workspace};

use crate::arguments;

/// For the files that `--link` does not write.
pub fn beside_link(matches: &ArgMatches) -> Vec<String> {
    let mut warnings = Vec::new();
    for flag in arguments::OUTPUT_FILES {
        if arguments::path(matches, flag).is_some() {
            warnings.push(no_effect(flag, "with --link, which writes no file"));
        }
    }
    warnings
}

/// For the flags of a request that its workspace does not hold, such as an empty list.
pub fn lost_in_link(request: &Request, workspace: &Workspace) -> Vec<String> {
    let Ok(linked) = workspace.request() else {
        return Vec::new();
    };
    let mut warnings = Vec::new();
    for flag in request.command.flags() {
        let linked_value = linked.settings.get(&flag.name).unwrap_or(&flag.default);
        if let Some(value) = request.settings.get(&flag.name)
            && value != linked_value
        {
            warnings.push(format!("The link does not carry --{}.", flag.name));
        }
    }
    warnings
}

/// For the side files and reading flags of a report on a link or a project file.
pub fn beside_stored(
    given: &Request,
    side_files: &[FileRole],
    matches: &ArgMatches,
) -> Vec<String> {
    let circumstance = "on a link or a project file, which has its own data and settings";
    let mut warnings = Vec::new();
    for role in side_files {
        if arguments::path(matches, role.name).is_some() {
            warnings.push(no_effect(role.name, circumstance));
        }
    }
    for flag in given.settings.keys() {
        warnings.push(no_effect(flag, circumstance));
    }
    warnings
}

/// For the files and reading flags that reach no chapter of a report on plain data.
pub fn in_report(given: &Request, chapters: &[Chapter]) -> Vec<String> {
    let circumstance = "on the analyses of this report";
    let requests = || chapters.iter().map(|chapter| &chapter.request);
    // The account of a file may stand in a report whose analyses do not read it.
    let analyses = || requests().filter(|request| request.command != Command::Inspect);
    let mut warnings = Vec::new();
    for (role, id) in &given.files {
        if analyses().any(|request| request.files.values().any(|read| read == id)) {
            continue;
        }
        if role == FileRole::MAIN {
            warnings.push("No analysis of this report reads the FILE.".to_owned());
        } else {
            warnings.push(no_effect(role, circumstance));
        }
    }
    for flag in given.settings.keys() {
        if !requests().any(|request| request.settings.contains_key(flag)) {
            warnings.push(no_effect(flag, circumstance));
        }
    }
    warnings
}

fn no_effect(flag: &str, circumstance: &str) -> String {
    format!("--{flag} has no effect {circumstance}.")
}
