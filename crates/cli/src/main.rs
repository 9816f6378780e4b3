//! The `notch` command.

mod arguments;
mod files;
mod invocation;
mod output;
mod stored;
mod threads;

use std::process::ExitCode;

use clap::ArgMatches;
use notch_report::format::printable;
use notch_workbench::{Command, Failure};

use crate::invocation::Invocation;

/// It asks for huge pages, without which a large file spends a third of its time in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The most bad rows that a refusal lists.
const LISTED_PROBLEMS: usize = 20;

const STATUS_BAD_DATA: u8 = 1;
const STATUS_WRONG_FLAG: u8 = 2;

fn main() -> ExitCode {
    let matches = arguments::parser(may_be_named).get_matches();
    let (words, matches) = arguments::innermost(&matches);
    match dispatch(&words, matches) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => refuse(&failure),
    }
}

fn may_be_named(command: Command) -> bool {
    /// As in `notch help cds fit`.
    const LEADING_ARGUMENTS: usize = 4;
    let is_given = |word: &str| {
        let mut leading = std::env::args_os().take(LEADING_ARGUMENTS);
        leading.any(|argument| argument == word)
    };
    command.name().split(' ').all(is_given)
}

fn dispatch(words: &str, matches: &ArgMatches) -> Result<(), Failure> {
    if let Some(&command) = Command::ALL.iter().find(|command| command.name() == words) {
        return analyse(command, matches);
    }
    match words {
        arguments::COMPLETIONS => arguments::completions(matches),
        stored::RUN => stored::run(matches),
        stored::REPORT => stored::report(matches),
        _ => Err(Failure::new(format!("there is no command {words}"))),
    }
}

fn analyse(command: Command, matches: &ArgMatches) -> Result<(), Failure> {
    let mut invocation = Invocation::new(arguments::request(command, matches));
    invocation.read_files(command.files(), matches)?;
    match arguments::value::<String>(matches, "link") {
        Some(base_url) => output::print_link(invocation, base_url, matches),
        None => output::perform(invocation.session, &invocation.request, matches),
    }
}

fn refuse(failure: &Failure) -> ExitCode {
    files::tell(&format!("error: {}", printable(&failure.message)));
    // The message names the first.
    for problem in failure.problems.iter().take(LISTED_PROBLEMS).skip(1) {
        let cause = printable(&problem.cause);
        files::tell(&format!("       row {}: {cause}", problem.row));
    }
    if failure.wrong_flag {
        ExitCode::from(STATUS_WRONG_FLAG)
    } else {
        ExitCode::from(STATUS_BAD_DATA)
    }
}
