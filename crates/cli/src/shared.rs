//! `notch run` and `notch report`, which start from a link, a project file or plain data.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, value_parser};
use notch_workbench::{Command, Failure, Package, Route, Session, Wanted, Workspace};

use crate::threads::Threads;
use crate::{Invocation, arguments, files};

/// Its files and reading flags are those of a report on plain data.
const TEMPLATE: Command = Command::BacktestZones;

pub fn commands() -> [clap::Command; 2] {
    let input = |name: &'static str, help: &'static str| {
        Arg::new("file")
            .value_name(name)
            .required(true)
            .value_parser(value_parser!(PathBuf))
            .help(help)
    };
    let run = clap::Command::new("run")
        .about("Repeat the analysis of a link or a project file")
        .after_help("Example:\n  notch run review.notch --json")
        .arg(input(
            "LINK_OR_FILE",
            "A link, a file that holds one, or a project file; - for standard input",
        ))
        .args(arguments::output_arguments(true));
    let views: Vec<&str> = Route::ALL
        .iter()
        .filter(|route| route.command != Command::Inspect)
        .map(|route| route.path)
        .collect();
    let report = clap::Command::new("report")
        .about("Write a self-contained HTML report")
        .after_help("Example:\n  notch report ratings.csv --analyses matrices,hazard --out report.html")
        .arg(input("FILE", "A data file, a project file or a link"))
        .arg(
            Arg::new("out")
                .long("out")
                .value_name("FILE.html")
                .value_parser(value_parser!(PathBuf))
                .help("Write to this file instead of standard output"),
        )
        .arg(
            Arg::new("analyses")
                .long("analyses")
                .value_name("LIST")
                .value_delimiter(',')
                .value_parser(views)
                .help("The views to include; by default a link's own, or the main ones that fit the data"),
        )
        .args(TEMPLATE.files()[1..].iter().chain(&Command::ScoreTest.files()[1..]).map(arguments::file_argument))
        .args(TEMPLATE.flags().iter().filter(|flag| Command::is_reading_flag(flag)).map(arguments::flag_argument));
    [run, report]
}

/// The package that an argument is or names, or else the bytes of the file that it names.
fn package(argument: &Path) -> Result<Result<Package, Vec<u8>>, Failure> {
    if let Some(link) = argument
        .to_str()
        .filter(|text| text.contains("#/") && !argument.exists())
    {
        return Package::from_link(link).map(Ok);
    }
    let bytes = files::read(argument)?;
    if Package::is_project(&bytes) {
        return Package::from_project(&bytes).map(Ok);
    }
    let first_line = bytes
        .split(|&byte| byte == b'\n')
        .next()
        .map(String::from_utf8_lossy)
        .unwrap_or_default();
    if first_line.contains("#/")
        && ["http", "#/"]
            .iter()
            .any(|start| first_line.starts_with(start))
    {
        Package::from_link(&String::from_utf8_lossy(&bytes)).map(Ok)
    } else {
        Ok(Err(bytes))
    }
}

fn argument(matches: &ArgMatches) -> &Path {
    arguments::path(matches, "file").map_or(Path::new("-"), PathBuf::as_path)
}

fn lacking(workspace: &Workspace, kind: notch_input::Kind) -> Failure {
    let name = workspace
        .data
        .get(&kind)
        .map(|dataset| format!(" {}", dataset.name()))
        .unwrap_or_default();
    Failure::new(format!(
        "this holds settings only, and lacks the {}{name}",
        kind.title()
    ))
}

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let package = package(argument(matches))?
        .map_err(|_| Failure::new("this is neither a link nor a project file"))?;
    let mut session = Session::default();
    let workspace = session.open(package);
    crate::perform(
        session,
        &workspace
            .request()
            .map_err(|kind| lacking(&workspace, kind))?,
        matches,
    )
}

pub fn report(matches: &ArgMatches) -> Result<(), Failure> {
    let (mut session, workspace, is_plain) = match package(argument(matches))? {
        Ok(package) => {
            let mut session = Session::default();
            let workspace = session.open(package);
            (session, workspace, false)
        }
        Err(bytes) => {
            let mut invocation = Invocation::new(arguments::request(TEMPLATE, matches));
            invocation.add("file", argument(matches), bytes);
            invocation.read_files(["master-scale", "macro"], matches)?;
            let files = invocation.kinds(&[])?;
            let workspace = Workspace::with_files(&invocation.request, &files);
            (invocation.session, workspace, true)
        }
    };
    let chosen: Option<Vec<&Route>> = matches
        .get_many::<String>("analyses")
        .map(|paths| paths.filter_map(|path| Route::find(path)).collect());
    let mut routes = chosen.clone().unwrap_or_else(|| {
        if is_plain {
            workspace.main_analyses()
        } else {
            vec![workspace.route]
        }
    });
    if let Some(route) = routes
        .iter()
        .find(|route| route.command != Command::Inspect && !workspace.reportable().contains(route))
    {
        return Err(Failure::new(format!(
            "the data for {} are missing",
            route.path
        )));
    }
    routes.extend(Route::find("data").filter(|_| is_plain));
    let mut sections = Vec::new();
    for chapter in workspace.chapters(&routes) {
        match session.run_with(&chapter.request, Wanted::Report, &Threads) {
            Err(failure) if chapter.request.command == Command::Inspect => return Err(failure),
            Err(failure) if chosen.is_none() && is_plain => files::tell(&format!(
                "warning: left out {}: {}",
                chapter.request.command.name(),
                failure.message
            )),
            outcome => sections.push(chapter.section(outcome.map(|outcome| outcome.report))),
        }
    }
    let html = notch_report::document(&sections);
    arguments::path(matches, "out").map_or_else(
        || files::print(&html),
        |path| files::write(path, html.as_bytes()),
    )
}
