//! `notch run` and `notch report`, which start from a link, a project file or plain data.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, value_parser};
use notch_input::Kind;
use notch_report::Section;
use notch_workbench::{
    Chapter, Command, Failure, FileRole, Package, Route, Session, Wanted, Workspace,
};

use crate::delivery::deliver;
use crate::destination::Destinations;
use crate::invocation::Invocation;
use crate::threads::Threads;
use crate::{arguments, files, output, unused};

pub const RUN: &str = "run";
pub const REPORT: &str = "report";

/// A report on plain data takes this command's flags for reading.
const READING_AS: Command = Command::BacktestZones;

/// The files that a report on plain data takes besides the main one.
fn side_files() -> Vec<FileRole> {
    let commands = [READING_AS, Command::ScoreTest];
    let roles = commands.iter().flat_map(|command| command.files());
    roles.filter(|role| !role.is_main()).copied().collect()
}

pub fn run_parser() -> clap::Command {
    let help = "A link, a file that holds one, or a project file; - for standard input";
    clap::Command::new(RUN)
        .about("Repeat the analysis of a link or a project file")
        .after_help("Example:\n  notch run review.notch --json")
        .arg(input_argument("LINK_OR_FILE", help))
        .args(arguments::output_arguments(true))
}

pub fn report_parser() -> clap::Command {
    let out = arguments::path_argument(arguments::OUT, "FILE.html")
        .help("Write to this file instead of standard output");
    let routes = Route::ALL
        .iter()
        .filter(|route| route.command != Command::Inspect);
    let paths: Vec<&str> = routes.map(|route| route.path).collect();
    let analyses = Arg::new("analyses")
        .long("analyses")
        .value_name("LIST")
        .value_delimiter(',')
        .value_parser(paths)
        .help("The views to include; by default a link's own, or the main ones that fit the data");
    let mut reading_flags = READING_AS.flags();
    reading_flags.retain(Command::is_reading_flag);

    let example = "notch report ratings.csv --analyses matrices,hazard --out report.html";
    clap::Command::new(REPORT)
        .about("Write a self-contained HTML report")
        .after_help(format!("Example:\n  {example}"))
        .arg(input_argument(
            "FILE",
            "A data file, a project file or a link",
        ))
        .arg(out)
        .arg(analyses)
        .args(side_files().iter().map(arguments::file_argument))
        .args(reading_flags.iter().map(arguments::flag_argument))
}

fn input_argument(value_name: &'static str, help: &'static str) -> Arg {
    Arg::new(FileRole::MAIN)
        .value_name(value_name)
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help(help)
}

fn input_path(matches: &ArgMatches) -> &Path {
    arguments::path(matches, FileRole::MAIN).unwrap_or(Path::new("-"))
}

enum Input {
    /// A link or a project file.
    Stored(Package),
    /// The bytes of any other file.
    Data(Vec<u8>),
}

/// The argument is a link, or names a file.
fn read_input(argument: &Path) -> Result<Input, Failure> {
    if let Some(text) = argument.to_str()
        && text.contains("#/")
        && !argument.exists()
    {
        return Package::from_link(text).map(Input::Stored);
    }
    let bytes = files::read(argument)?;
    if Package::is_project(&bytes) {
        Package::from_project(&bytes).map(Input::Stored)
    } else if starts_with_link(&bytes) {
        Package::from_link(&String::from_utf8_lossy(&bytes)).map(Input::Stored)
    } else {
        Ok(Input::Data(bytes))
    }
}

fn starts_with_link(bytes: &[u8]) -> bool {
    let first_line = bytes
        .split(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    let first_line = String::from_utf8_lossy(first_line);
    let is_address = first_line.starts_with("http") && first_line.contains("#/");
    is_address || first_line.starts_with("#/")
}

pub fn run(matches: &ArgMatches, destinations: &Destinations) -> Result<(), Failure> {
    let Input::Stored(package) = read_input(input_path(matches))? else {
        return Err(Failure::new("this is neither a link nor a project file"));
    };
    let mut session = Session::default();
    let workspace = session.open(package);
    let request = workspace
        .request()
        .map_err(|kind| lacking(&workspace, kind))?;
    output::perform(session, &request, destinations, matches)
}

fn lacking(workspace: &Workspace, kind: Kind) -> Failure {
    let mut message = format!("this holds settings only, and lacks the {}", kind.title());
    if let Some(dataset) = workspace.data.get(&kind) {
        message = format!("{message} {}", dataset.name());
    }
    Failure::new(message)
}

pub fn report(matches: &ArgMatches, destinations: &Destinations) -> Result<(), Failure> {
    let input = read_input(input_path(matches))?;
    let is_plain_data = matches!(input, Input::Data(_));
    let (mut invocation, workspace) = open(input, matches)?;
    let chosen = chosen_routes(matches);
    // An analysis that nobody asked for may fail without spoiling the report.
    let leaves_out_refusals = is_plain_data && chosen.is_none();
    let mut routes = match chosen {
        Some(routes) => routes,
        None if is_plain_data => workspace.main_analyses(),
        None => vec![workspace.route],
    };
    check_data_of(&routes, &workspace)?;
    if is_plain_data && let Some(data_route) = Route::find("data") {
        routes.push(data_route);
    }

    let chapters = workspace.chapters(&routes);
    let given = &invocation.request;
    if is_plain_data {
        files::warn(&unused::in_report(given, &chapters));
    } else {
        files::warn(&unused::beside_stored(given, &side_files(), matches));
    }
    let sections = compute(chapters, &mut invocation.session, leaves_out_refusals)?;
    let html = notch_report::document(&sections);
    match &destinations.out {
        Some(destination) => deliver(&[(destination, html)], ""),
        None => files::print(&html),
    }
}

/// Each warning also goes to standard error, once, under the first command that gives it.
fn compute(
    chapters: Vec<Chapter>,
    session: &mut Session,
    leaves_out_refusals: bool,
) -> Result<Vec<Section>, Failure> {
    let mut sections = Vec::new();
    let mut told = HashSet::new();
    for chapter in chapters {
        let command = chapter.request.command;
        let name = command.name();
        match session.run_with(&chapter.request, Wanted::Report, &Threads) {
            Ok(outcome) => {
                for warning in &outcome.report.warnings {
                    if told.insert(warning.clone()) {
                        files::tell(&format!("warning: {name}: {warning}"));
                    }
                }
                sections.push(chapter.section(Ok(outcome.report)));
            }
            Err(failure) if command == Command::Inspect => return Err(failure),
            Err(failure) if leaves_out_refusals => {
                files::tell(&format!("warning: left out {name}: {failure}"));
            }
            Err(failure) => sections.push(chapter.section(Err(failure))),
        }
    }
    Ok(sections)
}

fn open(input: Input, matches: &ArgMatches) -> Result<(Invocation, Workspace), Failure> {
    let mut invocation = Invocation::new(arguments::request(READING_AS, matches));
    match input {
        Input::Stored(package) => {
            let workspace = invocation.session.open(package);
            Ok((invocation, workspace))
        }
        Input::Data(bytes) => {
            invocation.add(FileRole::MAIN, input_path(matches), bytes);
            invocation.read_files(&side_files(), matches)?;
            let given = invocation.kinds(&[])?;
            let workspace = Workspace::with_files(&invocation.request, &given);
            Ok((invocation, workspace))
        }
    }
}

/// `None` without `--analyses`.
fn chosen_routes(matches: &ArgMatches) -> Option<Vec<&'static Route>> {
    let paths = matches.get_many::<String>("analyses")?;
    Some(paths.filter_map(|path| Route::find(path)).collect())
}

fn check_data_of(routes: &[&'static Route], workspace: &Workspace) -> Result<(), Failure> {
    let reportable = workspace.reportable();
    for route in routes {
        if route.command != Command::Inspect && !reportable.contains(route) {
            let message = format!("the data for {} are missing", route.path);
            return Err(Failure::new(message));
        }
    }
    Ok(())
}
