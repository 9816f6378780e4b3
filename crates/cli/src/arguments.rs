//! The command line, built from the catalogue of commands.

use std::path::PathBuf;

use clap::builder::ValueHint;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use clap_complete::Shell;
use notch::options::{Flag, Role};
use notch_workbench::{Command, Failure, FileRole, Request};

/// The first words that have subcommands.
const GROUPS: &[(&str, &str)] = &[
    (
        "markov-test",
        "Test the assumptions behind a migration matrix",
    ),
    ("backtest", "Check forecast PDs against observed defaults"),
    ("frailty", "Estimate a hidden factor common to all obligors"),
    ("cds", "Analyse CDS spreads and their correlation"),
    ("simulate", "Write simulated data as CSV"),
    ("study", "Run a Monte Carlo study"),
    (
        "lesson",
        "Run the experiment of a lesson; --out writes its simulated data",
    ),
];

/// Only the commands for which `is_wanted` holds get their flags, since building them all takes longer than a small fit.
pub fn parser(is_wanted: impl Fn(Command) -> bool) -> clap::Command {
    let mut root = clap::Command::new("notch")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Credit-rating analysis: migration matrices, kernel curves, tests and backtests")
        .after_help(
            "Example:\n  notch simulate portfolio --out ratings.csv\n  notch intensity ratings.csv --plot curves.svg",
        )
        .subcommand_required(true)
        .arg_required_else_help(true);
    for &command in Command::ALL {
        let leaf = |word| leaf(word, command, is_wanted(command));
        root = match command.name().split_once(' ') {
            None => root.subcommand(leaf(command.name())),
            Some((group, word)) => {
                if root.find_subcommand(group).is_none() {
                    let about = GROUPS
                        .iter()
                        .find(|(name, _)| *name == group)
                        .map_or("", |(_, about)| about);
                    let parent = clap::Command::new(group)
                        .about(about)
                        .after_help(example(command));
                    root = root.subcommand(
                        parent
                            .subcommand_required(true)
                            .arg_required_else_help(true),
                    );
                }
                root.mut_subcommand(group, |parent| parent.subcommand(leaf(word)))
            }
        };
    }
    let completions = clap::Command::new("completions")
        .about("Print the completions for a shell")
        .after_help(
            "Example:\n  notch completions bash > ~/.local/share/bash-completion/completions/notch",
        )
        .arg(
            Arg::new("shell")
                .value_name("SHELL")
                .required(true)
                .value_parser(value_parser!(Shell)),
        );
    root.subcommands(crate::shared::commands())
        .subcommand(completions)
}

pub fn completions(matches: &ArgMatches) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(
        matches.get_one("shell").copied().unwrap_or(Shell::Bash),
        &mut parser(|_| true),
        "notch",
        &mut script,
    );
    crate::files::print(&String::from_utf8_lossy(&script))
}

fn example(command: Command) -> String {
    format!("Example:\n  notch {} {}", command.name(), command.example())
}

fn leaf(word: &'static str, command: Command, with_flags: bool) -> clap::Command {
    let parser = clap::Command::new(word)
        .about(command.about())
        .after_help(example(command));
    if !with_flags {
        return parser;
    }
    parser
        .args(command.files().iter().map(file_argument))
        .args(command.flags().iter().map(flag_argument))
        .args(output_arguments(!command.simulates()))
        .args((!command.simulates()).then(|| {
            Arg::new("link")
                .long("link")
                .value_name("BASE_URL")
                .help("Print a link to this analysis, with its data, instead of the result")
                .help_heading("Output")
        }))
}

pub fn output_arguments(has_charts: bool) -> Vec<Arg> {
    let file = |name: &'static str, value: &'static str| {
        Arg::new(name)
            .long(name)
            .value_name(value)
            .value_parser(value_parser!(PathBuf))
    };
    let json = Arg::new("json")
        .long("json")
        .action(ArgAction::SetTrue)
        .help("Print one JSON object instead of tables");
    let out = file("out", "FILE.csv").help(if has_charts {
        "Write the result's main numbers as CSV"
    } else {
        "Write the CSV to this file"
    });
    let plot = has_charts.then(|| file("plot", "FILE.svg").help("Write the charts as SVG"));
    [json, out]
        .into_iter()
        .chain(plot)
        .map(|argument| argument.help_heading("Output"))
        .collect()
}

pub fn file_argument(role: &FileRole) -> Arg {
    let argument = Arg::new(role.name)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath);
    argument
        .long((role.name != "file").then_some(role.name))
        .required(role.required)
        .help(role.help)
}

pub fn flag_argument(flag: &Flag) -> Arg {
    let default = if flag.default.is_empty() {
        String::new()
    } else {
        format!(" [default: {}]", flag.default)
    };
    let heading = if Command::is_reading_flag(flag) {
        "Reading the file"
    } else {
        "Options"
    };
    let argument = Arg::new(flag.name.clone())
        .long(flag.name.clone())
        .help(format!("{}{default}", flag.help))
        .help_heading(heading)
        .hide_short_help(flag.role == Role::SideFile);
    if flag.is_switch {
        return argument
            .action(ArgAction::Set)
            .num_args(0)
            .default_missing_value("true");
    }
    let argument = argument
        .value_name(flag.placeholder)
        .allow_hyphen_values(true)
        .action(if flag.repeats {
            ArgAction::Append
        } else {
            ArgAction::Set
        });
    if flag.choices.is_empty() {
        argument
    } else {
        argument
            .value_parser(flag.choices.to_vec())
            .ignore_case(true)
    }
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
    command
        .flags()
        .iter()
        .fold(Request::new(command), |request, flag| {
            match matches.try_get_many::<String>(&flag.name).ok().flatten() {
                Some(values) => {
                    request.flag(&flag.name, &values.cloned().collect::<Vec<_>>().join("\n"))
                }
                None => request,
            }
        })
}

/// A path that was given, to a command that may not have this flag.
pub fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a PathBuf> {
    matches.try_get_one(name).ok().flatten()
}
