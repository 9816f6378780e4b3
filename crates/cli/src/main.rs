//! The `notch` command.

mod arguments;
mod files;
mod threads;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use notch_report::Chart;
use notch_report::format::printable;
use notch_workbench::{Command, Failure, Outcome, Session, Wanted};

/// The most bad rows that a refusal lists.
const LISTED_PROBLEMS: usize = 20;

fn main() -> ExitCode {
    let is_named =
        |command: Command| command.name().split(' ').all(|word| std::env::args_os().take(4).any(|given| given == word));
    let matches = arguments::parser(is_named).get_matches();
    let (words, matches) = arguments::innermost(&matches);
    let result = match Command::ALL.iter().find(|command| command.name() == words) {
        Some(&command) => analyse(command, matches),
        None => Err(Failure::new(format!("there is no command {words}"))),
    };
    let Err(failure) = result else { return ExitCode::SUCCESS };
    files::tell(&format!("error: {}", printable(&failure.message)));
    for problem in failure.problems.iter().take(LISTED_PROBLEMS).skip(1) {
        files::tell(&format!("       row {}: {}", problem.row, printable(&problem.cause)));
    }
    ExitCode::from(if failure.wrong_flag { 2 } else { 1 })
}

fn analyse(command: Command, matches: &ArgMatches) -> Result<(), Failure> {
    let mut request = arguments::request(command, matches);
    let mut session = Session::default();
    for role in command.files() {
        if let Some(path) = matches.get_one::<PathBuf>(role.name) {
            // The prefix keeps a path apart from the ids of samples.
            let id = format!("file:{}", role.name);
            session.add_file(&id, files::read(path)?);
            request = request.file(role.name, &id);
        }
    }
    let wanted = match (matches.get_flag("json"), arguments::path(matches, "plot").or(arguments::path(matches, "out")))
    {
        (true, None) => Wanted::Json,
        (true, Some(_)) => Wanted::Both,
        (false, _) => Wanted::Report,
    };
    let outcome = session.run_with(&request, wanted, &threads::Threads)?;
    // Freeing a large data set piece by piece would only delay the exit.
    std::mem::forget(session);
    deliver(command, &outcome, matches)
}

fn deliver(command: Command, outcome: &Outcome, matches: &ArgMatches) -> Result<(), Failure> {
    let report = &outcome.report;
    report.warnings.iter().for_each(|warning| files::tell(&format!("warning: {}", printable(warning))));
    if let Some(path) = arguments::path(matches, "plot") {
        if report.charts().next().is_none() {
            return Err(Failure::new("--plot: this result has no chart"));
        }
        files::write(path, Chart::svg(report.charts(), 900.0).as_bytes())?;
    }
    let out = arguments::path(matches, "out");
    if let Some(path) = out {
        let csv = outcome.csv.clone().or_else(|| report.main_table().map(|table| table.to_csv()));
        files::write(path, csv.ok_or_else(|| Failure::new("--out: this result has no table"))?.as_bytes())?;
    }
    match &outcome.csv {
        _ if matches.get_flag("json") => files::print(&format!("{}\n", outcome.json)),
        Some(csv) if command.simulates() && out.is_none() => files::print(csv),
        _ => files::print(&report.to_string()),
    }
}
