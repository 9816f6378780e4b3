//! Runs a request, and prints or writes what the output flags ask for.

use std::path::Path;

use clap::ArgMatches;
use notch_input::Kind;
use notch_report::format::printable;
use notch_report::{Chart, Report};
use notch_workbench::{Command, Failure, Outcome, Request, Route, Session, Wanted, Workspace};

use crate::invocation::Invocation;
use crate::threads::Threads;
use crate::{arguments, files};

/// In pixels.
const PLOT_WIDTH: f64 = 900.0;

pub fn perform(
    mut session: Session,
    request: &Request,
    matches: &ArgMatches,
) -> Result<(), Failure> {
    let prints_json = matches.get_flag("json");
    let plot_path = arguments::path(matches, "plot");
    let csv_path = arguments::path(matches, "out");
    let wanted = if plot_path.is_some() || csv_path.is_some() {
        Wanted::Both
    } else if prints_json {
        Wanted::Json
    } else {
        Wanted::Report
    };
    let outcome = session.run_with(request, wanted, &Threads)?;
    // Freeing a large data set piece by piece would only delay the exit.
    std::mem::forget(session);

    for warning in &outcome.report.warnings {
        files::tell(&format!("warning: {}", printable(warning)));
    }
    if let Some(path) = plot_path {
        write_plot(path, &outcome.report)?;
    }
    if let Some(path) = csv_path {
        write_csv(path, &outcome)?;
    }
    if prints_json {
        return files::print(&format!("{}\n", outcome.json));
    }
    match &outcome.csv {
        Some(csv) if request.command.simulates() && csv_path.is_none() => files::print(csv),
        _ => files::print(&outcome.report.to_string()),
    }
}

fn write_plot(path: &Path, report: &Report) -> Result<(), Failure> {
    if report.charts().next().is_none() {
        return Err(Failure::new("--plot: this result has no chart"));
    }
    files::write(path, Chart::svg(report.charts(), PLOT_WIDTH).as_bytes())
}

fn write_csv(path: &Path, outcome: &Outcome) -> Result<(), Failure> {
    if let Some(csv) = &outcome.csv {
        return files::write(path, csv.as_bytes());
    }
    match outcome.report.main_table() {
        Some(table) => files::write(path, table.to_csv().as_bytes()),
        None => Err(Failure::new("--out: this result has no table")),
    }
}

/// Prints a link to the analysis, with its data, in place of the result.
pub fn print_link(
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
    let page = base_url.split('#').next().unwrap_or_default();
    let fragment = invocation.session.link(&workspace, true)?;
    let link = format!("{page}{fragment}");

    if !given.is_empty() {
        files::tell("note: the link contains the data, so anyone who has it can read them");
    }
    if matches.get_flag("json") {
        let json = serde_json::json!({"link": link, "warnings": outcome.report.warnings});
        files::print(&format!("{json}\n"))
    } else {
        files::print(&format!("{link}\n"))
    }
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
