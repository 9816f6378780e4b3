//! The command line, built from the catalogue of commands.

use std::path::{Path, PathBuf};

use clap::builder::ValueHint;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use clap_complete::Shell;
use notch::options::{Flag, Role};
use notch_report::format::printable;
use notch_workbench::{Command, Failure, Family, FileRole, Request};

use crate::{files, stored};

pub const COMPLETIONS: &str = "completions";

pub const OUT: &str = "out";
pub const PLOT: &str = "plot";
/// The flags that name a file to write.
pub const OUTPUT_FILES: [&str; 2] = [OUT, PLOT];

const JSON: &str = "json";
const OUTPUT_HEADING: &str = "Output";

/// Exits after a wrong argument, or a request for help.
pub fn parse(is_wanted: impl Fn(Command) -> bool + Copy) -> ArgMatches {
    let error = match parser(is_wanted).try_get_matches() {
        Ok(matches) => return matches,
        Err(error) => error,
    };
    // Clap quotes arguments as they are, so it is asked again with harmless ones.
    let harmless = std::env::args_os().map(|argument| printable(&argument.to_string_lossy()));
    match parser(is_wanted).try_get_matches_from(harmless) {
        Err(harmless_error) => harmless_error.exit(),
        Ok(_) => error.exit(),
    }
}

/// Only the commands for which `is_wanted` holds get their flags, since building them all takes
/// longer than a small fit.
fn parser(is_wanted: impl Fn(Command) -> bool) -> clap::Command {
    let examples = "Example:\n  \
                    notch simulate portfolio --out ratings.csv\n  \
                    notch intensity ratings.csv --plot curves.svg";
    let mut root = clap::Command::new("notch")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Credit-rating analysis: migration matrices, kernel curves, tests and backtests")
        .after_help(examples)
        .subcommand_required(true)
        .arg_required_else_help(true);
    for &command in Command::ALL {
        let mut leaf = command_parser(command);
        if is_wanted(command) {
            leaf = leaf.args(arguments_of(command));
        }
        let Some(family) = command.family() else {
            root = root.subcommand(leaf);
            continue;
        };
        if root.find_subcommand(family.word()).is_none() {
            root = root.subcommand(family_parser(family, command));
        }
        root = root.mut_subcommand(family.word(), |parent| parent.subcommand(leaf));
    }
    root.subcommand(stored::run_parser())
        .subcommand(stored::report_parser())
        .subcommand(completions_parser())
}

fn family_parser(family: Family, first_command: Command) -> clap::Command {
    clap::Command::new(family.word())
        .about(family.about())
        .after_help(example(first_command))
        .subcommand_required(true)
        .arg_required_else_help(true)
}

fn command_parser(command: Command) -> clap::Command {
    let last_word = command.name().rsplit(' ').next().unwrap_or_default();
    clap::Command::new(last_word)
        .about(command.about())
        .after_help(example(command))
}

fn example(command: Command) -> String {
    format!("Example:\n  notch {} {}", command.name(), command.example())
}

fn completions_parser() -> clap::Command {
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(Shell));
    let example = "notch completions bash > ~/.local/share/bash-completion/completions/notch";
    clap::Command::new(COMPLETIONS)
        .about("Print the completions for a shell")
        .after_help(format!("Example:\n  {example}"))
        .arg(shell)
}

pub fn completions(matches: &ArgMatches) -> Result<(), Failure> {
    let shell = matches.get_one("shell").copied().unwrap_or(Shell::Bash);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut parser(|_| true), "notch", &mut script);
    files::print(&String::from_utf8_lossy(&script))
}

fn arguments_of(command: Command) -> Vec<Arg> {
    let mut arguments: Vec<Arg> = command.files().iter().map(file_argument).collect();
    arguments.extend(command.flags().iter().map(flag_argument));
    arguments.extend(output_arguments(!command.simulates()));
    if !command.simulates() {
        let link = Arg::new("link")
            .long("link")
            .value_name("BASE_URL")
            .help("Print a link to this analysis, with its data, instead of the result")
            .help_heading(OUTPUT_HEADING);
        arguments.push(link);
    }
    arguments
}

pub fn output_arguments(has_charts: bool) -> Vec<Arg> {
    let json = Arg::new(JSON)
        .long(JSON)
        .action(ArgAction::SetTrue)
        .help("Print one JSON object instead of tables")
        .help_heading(OUTPUT_HEADING);
    let out = path_argument(OUT, "FILE.csv").help_heading(OUTPUT_HEADING);
    if !has_charts {
        return vec![
            json,
            out.help("Write the CSV to this file; - for standard output"),
        ];
    }
    let out = out.help("Write the result's main numbers as CSV; - for standard output");
    let plot = path_argument(PLOT, "FILE.svg")
        .help("Write the charts as SVG; - for standard output")
        .help_heading(OUTPUT_HEADING);
    vec![json, out, plot]
}

pub fn path_argument(name: &'static str, value_name: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name(value_name)
        .value_parser(value_parser!(PathBuf))
}

pub fn file_argument(role: &FileRole) -> Arg {
    let argument = Arg::new(role.name)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath)
        .required(role.required)
        .help(role.help);
    if role.is_main() {
        argument
    } else {
        argument.long(role.name)
    }
}

/// Clap keeps the value as text: the engine parses it, as it does for the page.
pub fn flag_argument(flag: &Flag) -> Arg {
    let help = if flag.default.is_empty() {
        flag.help.to_owned()
    } else {
        format!("{} [default: {}]", flag.help, flag.default)
    };
    let heading = if Command::is_reading_flag(flag) {
        "Reading the file"
    } else {
        "Options"
    };
    let mut argument = Arg::new(flag.name.clone())
        .long(flag.name.clone())
        .action(ArgAction::Set)
        .help(help)
        .help_heading(heading)
        .hide_short_help(flag.role == Role::SideFile);
    if flag.is_switch {
        return argument.num_args(0).default_missing_value("true");
    }
    argument = argument
        .value_name(flag.placeholder)
        .allow_hyphen_values(true);
    if flag.repeats {
        argument = argument.action(ArgAction::Append);
    }
    if !flag.choices.is_empty() {
        argument = argument
            .value_parser(flag.choices.to_vec())
            .ignore_case(true);
    }
    argument
}

/// The command's words, and the arguments after them.
pub fn innermost(mut matches: &ArgMatches) -> (String, &ArgMatches) {
    let mut words = Vec::new();
    while let Some((word, inner)) = matches.subcommand() {
        words.push(word);
        matches = inner;
    }
    (words.join(" "), matches)
}

/// With the flags that were given, and without files.
pub fn request(command: Command, matches: &ArgMatches) -> Request {
    let mut request = Request::new(command);
    for flag in command.flags() {
        if let Ok(Some(values)) = matches.try_get_many::<String>(&flag.name) {
            let values: Vec<&str> = values.map(String::as_str).collect();
            request = request.flag(&flag.name, &values.join("\n"));
        }
    }
    request
}

/// What was given for an argument that this command may not have at all.
pub fn value<'a, T: Clone + Send + Sync + 'static>(
    matches: &'a ArgMatches,
    name: &str,
) -> Option<&'a T> {
    matches.try_get_one(name).ok().flatten()
}

/// As [`value`], for a path.
pub fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a Path> {
    value(matches, name).map(PathBuf::as_path)
}

pub fn wants_json(matches: &ArgMatches) -> bool {
    value(matches, JSON) == Some(&true)
}
