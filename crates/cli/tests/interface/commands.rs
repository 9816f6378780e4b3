//! The promises of the command line.

use std::collections::BTreeSet;
use std::path::Path;

use notch_workbench::Command;
use serde_json::Value;

/// The commands that the binary has besides the catalogue's.
const OTHER_COMMANDS: [&str; 3] = ["run", "report", "completions"];

/// The standard output of a command line without quotes, run in the folder `crates`.
fn notch(line: &str) -> String {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_notch"))
        .args(line.split(' '))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))
        .output()
        .unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "notch {line}: {complaint}");
    String::from_utf8(output.stdout).unwrap()
}

pub fn add_flags(promises: &mut BTreeSet<String>) {
    for name in OTHER_COMMANDS {
        add_arguments(promises, name);
        add_values_in_help(promises, name);
    }
    for command in Command::ALL {
        let name = command.name();
        add_arguments(promises, name);
        for file in command.files().iter().filter(|file| !file.required) {
            promises.insert(format!("{name}: {} is optional", file.name));
        }
        for flag in command.flags() {
            let subject = format!("{name}: --{}", flag.name);
            promises.insert(format!("{subject} defaults to {:?}", flag.default));
            for choice in flag.choices {
                promises.insert(format!("{subject} accepts {choice}"));
            }
            if flag.repeats {
                promises.insert(format!("{subject} repeats"));
            }
        }
    }
}

/// Asks the binary, since the catalogue does not know of `--json`, `--out` and their like.
fn add_arguments(promises: &mut BTreeSet<String>, name: &str) {
    promises.insert(format!("{name}: is a command"));
    for line in notch(&format!("{name} --help")).lines() {
        let mut words = line.split_whitespace();
        let argument = words.next().unwrap_or_default();
        // A wrapped help text stands further in, and may start with a flag too.
        if line.starts_with("      --") {
            let takes_value = words.next().is_some_and(|word| word.starts_with('<'));
            let form = if takes_value {
                "takes a value"
            } else {
                "is a switch"
            };
            promises.insert(format!("{name}: {argument} {form}"));
        } else if line.starts_with("  <") || line.starts_with("  [") {
            promises.insert(format!("{name}: takes an argument"));
        }
    }
}

/// The defaults and choices of a command that the catalogue does not hold.
fn add_values_in_help(promises: &mut BTreeSet<String>, name: &str) {
    let help = notch(&format!("{name} --help"));
    for paragraph in help.split("\n      --").skip(1) {
        let words: Vec<&str> = paragraph.split_whitespace().collect();
        let subject = format!("{name}: --{}", words[0]);
        let text = words.join(" ");
        if let Some(default) = bracketed(&text, "default") {
            promises.insert(format!("{subject} defaults to {default:?}"));
        }
        if let Some(choices) = bracketed(&text, "possible values") {
            for choice in choices.split(", ") {
                promises.insert(format!("{subject} accepts {choice}"));
            }
        }
    }
}

/// What stands in `[label: ...]`.
fn bracketed<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    let (_, rest) = text.split_once(&format!("[{label}: "))?;
    rest.split(']').next()
}

pub fn add_json_keys(promises: &mut BTreeSet<String>) {
    for command in Command::ALL {
        let name = command.name();
        let probes: Vec<&str> = include_str!("probes.txt")
            .lines()
            .filter(|line| format!("{line} ").starts_with(&format!("{name} ")))
            .collect();
        assert!(!probes.is_empty(), "add a line for {name} to probes.txt");
        for probe in probes {
            let result: Value = serde_json::from_str(&notch(&format!("{probe} --json"))).unwrap();
            add_key_paths(promises, &format!("{name}: key "), &result);
        }
    }
}

/// A path is keys joined by dots, with `*` for the items of a list.
fn add_key_paths(promises: &mut BTreeSet<String>, prefix: &str, value: &Value) {
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                promises.insert(format!("{prefix}{key}"));
                add_key_paths(promises, &format!("{prefix}{key}."), member);
            }
        }
        Value::Array(items) => {
            for item in items {
                add_key_paths(promises, &format!("{prefix}*."), item);
            }
        }
        _ => {}
    }
}
