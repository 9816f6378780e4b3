//! Every flag and side file of every command, in each of its situations. Another value must change
//! the outcome, be refused, or draw the warning. With the warning, it must change nothing else.

use std::collections::BTreeSet;

use notch::options::{Flag, Role};
use notch_workbench::{Command, Family, Outcome, Request, Session, Wanted};
use serde_json::{Value, json};

use crate::bench::{self, NO_EFFECT, idle_warnings};
use crate::situations::{EXCEPTIONS, SITUATIONS};
use crate::values::other_values;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Response {
    Silence,
    Refusal,
    Change,
    Warning,
    FalseWarning,
}

/// All that a user sees, but for the warnings of idle flags.
fn visible(outcome: Outcome) -> Value {
    let mut result: Value = serde_json::from_str(&outcome.json).unwrap();
    let warnings = result["warnings"].as_array_mut().unwrap();
    warnings.retain(|warning| !warning.as_str().unwrap().contains(NO_EFFECT));
    let report = outcome.report;
    let csv = outcome.csv.unwrap_or_default();
    let as_number = |cell: &str| {
        cell.parse()
            .map_or(json!(cell), |number: f64| json!(number))
    };
    let cells: Vec<Value> = csv.split([',', '\n']).map(as_number).collect();
    json!([
        result,
        report.headline,
        report.figures,
        report.blocks,
        cells
    ])
}

/// Equal but for rounding, which another order of the same sums changes.
fn is_alike(first: &Value, second: &Value) -> bool {
    const TOLERANCE: f64 = 1e-7;
    match (first, second) {
        (Value::Number(first), Value::Number(second)) => {
            let first = first.as_f64().unwrap();
            (first - second.as_f64().unwrap()).abs() <= TOLERANCE * first.abs()
        }
        (Value::Array(first), Value::Array(second)) => {
            first.len() == second.len() && first.iter().zip(second).all(|(a, b)| is_alike(a, b))
        }
        (Value::Object(first), Value::Object(second)) => {
            first.keys().eq(second.keys())
                && first
                    .values()
                    .zip(second.values())
                    .all(|(a, b)| is_alike(a, b))
        }
        _ => first == second,
    }
}

/// A command line whose flags all have an effect.
struct Situation<'a> {
    session: &'a mut Session,
    request: Request,
    visible: Value,
}

impl Situation<'_> {
    fn response(&mut self, name: &str, changed: &Request) -> Response {
        let Ok(outcome) = self.session.run(changed, Wanted::Both) else {
            return Response::Refusal;
        };
        let subject = format!("--{name} ");
        let warnings = idle_warnings(&outcome);
        let is_warned = warnings.iter().any(|warning| warning.starts_with(&subject));
        match (!is_alike(&visible(outcome), &self.visible), is_warned) {
            (false, false) => Response::Silence,
            (true, false) => Response::Change,
            (false, true) => Response::Warning,
            (true, true) => Response::FalseWarning,
        }
    }

    /// The last in the order of [`Response`] that any of its other values gets.
    fn response_to_flag(&mut self, flag: &Flag) -> Response {
        let mut strongest = Response::Silence;
        for value in other_values(&self.request, flag) {
            let changed = self.request.clone().flag(&flag.name, &value);
            strongest = strongest.max(self.response(&flag.name, &changed));
        }
        strongest
    }

    /// The file is added, or else taken away.
    fn response_to_file(&mut self, role: &str) -> Response {
        let mut changed = self.request.clone();
        if changed.files.remove(role).is_none() {
            changed = changed.file(role, role);
        }
        self.response(role, &changed)
    }
}

fn is_excepted(line: &str, name: &str) -> bool {
    EXCEPTIONS
        .iter()
        .any(|exception| line.starts_with(exception.line_start) && exception.flags.contains(&name))
}

fn faults_of(session: &mut Session, command: Command) -> Vec<String> {
    let mut faults = Vec::new();
    let mut files_seen = BTreeSet::new();
    // A flag that is always refused has not been tested.
    let mut never_accepted = command.flags();
    never_accepted.retain(|flag| flag.role == Role::Analysis);
    never_accepted.retain(|flag| !is_excepted(command.name(), &flag.name));

    let lines = SITUATIONS
        .iter()
        .filter(|line| bench::request(line).command == command);
    for line in lines {
        let request = bench::request(line);
        let outcome = bench::run(session, line);
        for warning in idle_warnings(&outcome) {
            faults.push(format!("{line}: {warning}"));
        }
        // The flags for reading depend on the files alone.
        let has_new_files = files_seen.insert(request.files.clone());
        let mut situation = Situation {
            session,
            request,
            visible: visible(outcome),
        };

        let mut responses = Vec::new();
        for flag in command.flags() {
            if has_new_files || flag.role == Role::Analysis {
                responses.push((situation.response_to_flag(&flag), flag.name));
            }
        }
        for role in command.files().iter().filter(|role| !role.is_main()) {
            responses.push((situation.response_to_file(role.name), role.name.to_owned()));
        }
        for (response, name) in responses {
            if response != Response::Refusal {
                never_accepted.retain(|flag| flag.name != name);
            }
            if response == Response::FalseWarning {
                faults.push(format!(
                    "{line}: --{name} has an effect, and is called idle"
                ));
            } else if response == Response::Silence && !is_excepted(line, &name) {
                faults.push(format!(
                    "{line}: --{name} vanishes; it needs a rule in src/idle"
                ));
            }
        }
    }

    if files_seen.is_empty() {
        return vec![format!("{} needs a line in SITUATIONS", command.name())];
    }
    for flag in never_accepted {
        let subject = format!("{} --{}", command.name(), flag.name);
        faults.push(format!(
            "{subject} is always refused; give it a value or a situation"
        ));
    }
    faults
}

fn check(is_chosen: impl Fn(Option<Family>) -> bool) {
    let mut session = bench::session();
    let mut faults = Vec::new();
    for &command in Command::ALL {
        if is_chosen(command.family()) {
            faults.extend(faults_of(&mut session, command));
        }
    }
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

// Three tests, so that they run side by side.

#[test]
fn no_flag_of_a_command_of_one_word_vanishes() {
    check(|family| family.is_none());
}

#[test]
fn no_flag_of_a_frailty_model_vanishes() {
    check(|family| family == Some(Family::Frailty));
}

#[test]
fn no_flag_of_another_family_vanishes() {
    check(|family| family.is_some_and(|family| family != Family::Frailty));
}
