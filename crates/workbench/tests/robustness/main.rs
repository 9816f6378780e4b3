//! Every command on small, odd data with extreme settings. `PROPTEST_CASES` sets how many of each
//! are tried.
//!
//! The feature `check-results`, which all tests of this crate have, checks each result's own
//! numbers and each message's remedies. This file checks what is shown of them, and follows the
//! remedies.

#[path = "../common/mod.rs"]
mod common;
mod inputs;

use std::cell::Cell;

use notch::advice::{Action, Message};
use notch_input::Kind;
use notch_report::{Chart, Report};
use notch_workbench::{
    Command, Failure, FileRole, Outcome, Request, Route, Session, Wanted, Workspace,
};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, TestRunner};

const USUAL_CASES: u32 = 40;
/// A command that refuses everything has not been tested.
const LEAST_SHARE_OF_RESULTS: f64 = 0.05;

/// A command, and the route whose data and presets it starts from.
#[derive(Clone, Copy)]
struct Subject {
    command: Command,
    /// `None` for a simulation.
    route: Option<&'static Route>,
}

impl Subject {
    fn all() -> Vec<Self> {
        let mut subjects = Vec::new();
        for route in Route::ALL {
            subjects.push(Self {
                command: route.command,
                route: Some(route),
            });
        }
        for &command in Command::ALL.iter().filter(|command| command.simulates()) {
            subjects.push(Self {
                command,
                route: None,
            });
        }
        subjects
    }

    fn name(self) -> &'static str {
        self.route.map_or(self.command.name(), |route| route.path)
    }

    fn reads_a_file(self) -> bool {
        self.route.is_some_and(|route| !route.kinds.is_empty())
    }

    /// A request that works and has little work in it, so that most changes reach the engine.
    fn modest_request(self) -> Request {
        let mut request = Request::new(self.command);
        if let Some(route) = self.route {
            let mut workspace = Workspace::default();
            workspace.route = route;
            workspace.data.clear();
            request.settings = workspace.presets();
        }
        let example: Vec<&str> = self.command.example().split(' ').collect();
        let example_reads_a_file = !example[0].starts_with("--");
        let is_ready = self.route.is_some_and(Route::is_listed) || !request.settings.is_empty();
        if !is_ready && example_reads_a_file == self.reads_a_file() {
            for pair in example.windows(2) {
                if let Some(flag) = pair[0].strip_prefix("--") {
                    request = request.flag(flag, pair[1]);
                }
            }
        }
        if !self.reads_a_file() {
            request = request.flag("obligors", "60");
        }
        request
            .flag("reps", "2")
            .flag("draws", "8")
            .flag("burn", "2")
            .flag("points", "4")
            .flag("n-dates", "9")
    }

    /// Up to three flags with extreme values.
    fn changes(self) -> impl Strategy<Value = Vec<(String, String)>> {
        let mut flags = self.command.flags();
        flags.retain(|flag| {
            let shapes_the_history = ["start", "end", "collapse"].contains(&flag.name.as_str());
            shapes_the_history || !Command::is_reading_flag(flag)
        });
        let change =
            select(flags).prop_flat_map(|flag| (Just(flag.name.clone()), inputs::value(&flag)));
        prop::collection::vec(change, 0..4)
    }

    /// A main file of one of the route's kinds, and its first side file.
    fn files(self) -> BoxedStrategy<Vec<(Kind, String)>> {
        let Some(route) = self.route.filter(|_| self.reads_a_file()) else {
            return Just(Vec::new()).boxed();
        };
        let files_beside = move |main_kind: Kind| {
            let mut files = vec![(Just(main_kind), inputs::file(main_kind))];
            if let Some(&side_kind) = route.extras.first() {
                files.push((Just(side_kind), inputs::file(side_kind)));
            }
            files
        };
        select(route.kinds).prop_flat_map(files_beside).boxed()
    }

    fn prepare(self, changes: &[(String, String)], files: &[(Kind, String)]) -> (Session, Request) {
        let mut session = Session::default();
        let mut request = self.modest_request();
        request.settings.extend(changes.iter().cloned());
        for (kind, csv) in files {
            let id = kind.name();
            session.add_file(id, csv.clone().into());
            let is_side_file = self.command.files().iter().any(|role| role.name == id);
            request = request.file(if is_side_file { id } else { FileRole::MAIN }, id);
        }
        (session, request)
    }

    fn search_for_fault(self, cases: u32) -> Result<(), String> {
        let config = Config {
            max_shrink_iters: 0,
            ..common::seeded(cases)
        };
        let results = Cell::new(0_u32);
        let check = |(changes, files): (Vec<_>, Vec<_>)| {
            let (mut session, request) = self.prepare(&changes, &files);
            let ending = session.run(&request, Wanted::Both);
            for message in messages_of(&ending) {
                check_remedies(&mut session, &request, &message)?;
            }
            match ending {
                Ok(outcome) => {
                    results.set(results.get() + 1);
                    check_text(&all_that_is_shown(outcome)?)
                }
                Err(failure) => check_text(&failure.message),
            }
        };
        let search = TestRunner::new(config).run(&(self.changes(), self.files()), check);
        search.map_err(|fault| fault.to_string())?;
        let results = results.get();
        if f64::from(results) < LEAST_SHARE_OF_RESULTS * f64::from(cases) {
            return Err(format!("only {results} of {cases} cases gave a result"));
        }
        Ok(())
    }
}

fn messages_of(ending: &Result<Outcome, Failure>) -> Vec<Message> {
    match ending {
        Ok(outcome) => outcome.report.messages.clone(),
        Err(failure) => vec![failure.to_message()],
    }
}

/// A remedy that changes flags must make its message go away. It may uncover another.
fn check_remedies(
    session: &mut Session,
    request: &Request,
    message: &Message,
) -> Result<(), TestCaseError> {
    for remedy in message.remedies() {
        let Action::Change(changes) = &remedy.action else {
            continue;
        };
        let mut mended = request.clone();
        for change in changes {
            match &change.value {
                Some(value) => mended.settings.insert(change.flag.clone(), value.clone()),
                None => mended.settings.remove(&change.flag),
            };
        }
        // The page offers no remedy that changes nothing.
        if mended != *request {
            let stays = messages_of(&session.run(&mended, Wanted::Json)).contains(message);
            prop_assert!(!stays, "{} leaves: {}", remedy.label, message.sentence());
        }
    }
    Ok(())
}

fn all_that_is_shown(outcome: Outcome) -> serde_json::Result<String> {
    // The page gets its report as JSON, in which a NaN would not survive.
    let report: Report = serde_json::from_str(&serde_json::to_string(&outcome.report)?)?;
    let svg = Chart::svg(report.charts(), 400.0);
    let csv = outcome.csv.unwrap_or_default();
    Ok(format!("{report} {:?} {svg} {csv}", report.warnings))
}

fn check_text(text: &str) -> Result<(), TestCaseError> {
    let mut words = text.split(|letter: char| !letter.is_alphanumeric());
    let shows_no_number = words.any(|word| word == "NaN" || word == "inf");
    prop_assert!(text.len() > 10 && !shows_no_number, "{:.600}", text);
    Ok(())
}

#[test]
fn every_command_gives_finite_results_and_clear_refusals() {
    let cases = std::env::var("PROPTEST_CASES").map_or(USUAL_CASES, |cases| cases.parse().unwrap());
    let mut faults = Vec::new();
    for subject in Subject::all() {
        if let Err(fault) = subject.search_for_fault(cases) {
            faults.push(format!("{}: {fault}", subject.name()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
