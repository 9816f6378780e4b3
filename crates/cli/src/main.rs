//! The `notch` command.

mod arguments;
mod delivery;
mod destination;
mod files;
mod identity;
mod inputs;
mod invocation;
mod link;
mod output;
mod stored;
mod threads;
mod unused;

use std::io;
use std::process::ExitCode;

use clap::ArgMatches;
use notch_workbench::{Command, Failure};

use crate::destination::{Destinations, wrong_flag};
use crate::identity::FileId;
use crate::inputs::Inputs;
use crate::invocation::Invocation;

/// It asks for huge pages, without which a large file spends a third of its time in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The most bad rows that a refusal lists.
const LISTED_PROBLEMS: usize = 20;

const STATUS_BAD_DATA: u8 = 1;
const STATUS_WRONG_FLAG: u8 = 2;

fn main() -> ExitCode {
    let matches = arguments::parse(may_be_named);
    let (words, matches) = arguments::innermost(&matches);
    let inputs = Inputs::of(matches);
    if inputs.find(FileId::of_stream(io::stderr())).is_some() {
        // Even the refusal would change the input.
        return ExitCode::from(STATUS_WRONG_FLAG);
    }
    match dispatch(&words, matches, &inputs) {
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

fn dispatch(words: &str, matches: &ArgMatches, inputs: &Inputs) -> Result<(), Failure> {
    if let Some(input) = inputs.find(FileId::of_stream(io::stdout())) {
        return Err(wrong_flag(format!(
            "standard output leads to {input}; send it to another file"
        )));
    }
    if let Some(&command) = Command::ALL.iter().find(|command| command.name() == words) {
        return analyse(command, matches, inputs);
    }
    match words {
        arguments::COMPLETIONS => arguments::completions(matches),
        stored::RUN => stored::run(matches, &Destinations::check(matches, inputs)?),
        stored::REPORT => stored::report(matches, &Destinations::check(matches, inputs)?),
        _ => Err(Failure::new(format!("there is no command {words}"))),
    }
}

fn analyse(command: Command, matches: &ArgMatches, inputs: &Inputs) -> Result<(), Failure> {
    let mut invocation = Invocation::new(arguments::request(command, matches));
    if let Some(base_url) = arguments::value::<String>(matches, "link") {
        invocation.read_files(command.files(), matches)?;
        return link::print(invocation, base_url, matches);
    }
    let destinations = Destinations::check(matches, inputs)?;
    invocation.read_files(command.files(), matches)?;
    output::perform(
        invocation.session,
        &invocation.request,
        &destinations,
        matches,
    )
}

fn refuse(failure: &Failure) -> ExitCode {
    files::tell(&format!("error: {}", failure.message));
    // The message names the first.
    for problem in failure.problems.iter().take(LISTED_PROBLEMS).skip(1) {
        files::tell(&format!("       row {}: {}", problem.row, problem.cause));
    }
    if failure.wrong_flag {
        ExitCode::from(STATUS_WRONG_FLAG)
    } else {
        ExitCode::from(STATUS_BAD_DATA)
    }
}
