//! `--link`, which prints a link to the analysis, with its data, in place of the result.

use clap::ArgMatches;
use notch::words::grouped;
use notch_input::Kind;
use notch_report::format::printable;
use notch_workbench::{Command, Failure, Package, Route, Wanted, Workspace};

use crate::invocation::Invocation;
use crate::threads::Threads;
use crate::{arguments, files, unused};

pub fn print(
    mut invocation: Invocation,
    base_url: &str,
    matches: &ArgMatches,
) -> Result<(), Failure> {
    // A link to a refusal would help nobody.
    let outcome = invocation
        .session
        .run_with(&invocation.request, Wanted::Json, &Threads)?;
    let given = invocation.kinds(&main_kinds(invocation.request.command))?;
    let workspace = Workspace::from_request(&invocation.request, &given)?;
    let page = printable(base_url.split('#').next().unwrap_or_default());
    let fragment = invocation.session.link(&workspace, true)?;
    let link = format!("{page}{fragment}");

    let mut warnings = outcome.report.warnings;
    warnings.extend(unused::beside_link(matches));
    warnings.extend(unused::lost_in_link(&invocation.request, &workspace));
    if link.len() > Package::LONGEST_LINK {
        warnings.push(too_long(link.len()));
    }
    files::warn(&warnings);
    if !given.is_empty() {
        files::tell("note: the link contains the data, so anyone who has it can read them");
    }
    if arguments::wants_json(matches) {
        let json = serde_json::json!({"link": link, "warnings": warnings});
        files::print(&files::json_line(&json.to_string()))
    } else {
        files::print(&format!("{link}\n"))
    }
}

fn too_long(length: usize) -> String {
    format!(
        "The link has {} characters, and browsers cannot be relied on to open more than {}. \
         Send the data file with this command, or load it in the page and share a project file. \
         Saved in a file, the link still works with notch run.",
        grouped(length),
        grouped(Package::LONGEST_LINK)
    )
}

/// What the main file of a command can be.
fn main_kinds(command: Command) -> Vec<Kind> {
    // It has no route of its own.
    if command == Command::Summary {
        return vec![Kind::History];
    }
    let routes = Route::ALL.iter().filter(|route| route.command == command);
    routes.flat_map(|route| route.kinds).copied().collect()
}
