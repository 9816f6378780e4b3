//! Runs the reference cases, one test for each. `cases/README.md` describes their format.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output};

use libtest_mimic::{Arguments, Failed, Trial};
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    about: String,
    source: String,
    args: Vec<String>,
    #[serde(default)]
    expect: Vec<Rule>,
    #[serde(default)]
    warns: Vec<String>,
    #[serde(default)]
    error: Vec<String>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum Rule {
    Near {
        path: String,
        value: Value,
        #[serde(default)]
        rel: f64,
        #[serde(default)]
        abs: f64,
    },
    Within {
        path: String,
        min: Option<f64>,
        max: Option<f64>,
    },
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut trials = Vec::new();
    for folder in entries(&root).iter().filter(|entry| entry.is_dir()) {
        for file in entries(folder) {
            if file.extension().is_some_and(|ending| ending == "json") {
                let name = file.strip_prefix(&root).unwrap().with_extension("");
                trials.push(Trial::test(name.display().to_string(), move || run(&file)));
            }
        }
    }
    assert!(!trials.is_empty(), "no cases in {}", root.display());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn run(file: &Path) -> Result<(), Failed> {
    let case: Case = serde_json::from_slice(&fs::read(file)?)?;
    if case.source.is_empty() || case.expect.is_empty() == case.error.is_empty() {
        return Err("a case needs a source, and either `expect` or `error`".into());
    }
    let output = Command::new(env!("CARGO_BIN_EXE_notch"))
        .args(&case.args)
        .arg("--json")
        .current_dir(file.parent().unwrap())
        .output()?;
    let checked = if case.error.is_empty() {
        check_result(&case, &output)
    } else {
        check_refusal(&case, &output)
    };
    checked.map_err(|fault| format!("{fault}\n{}\nSource: {}", case.about, case.source).into())
}

fn check_refusal(case: &Case, output: &Output) -> Result<(), String> {
    if !matches!(output.status.code(), Some(1 | 2)) {
        return Err(format!("expected a refusal, got {}", output.status));
    }
    check_words(&String::from_utf8_lossy(&output.stderr), &case.error)
}

fn check_result(case: &Case, output: &Output) -> Result<(), String> {
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    check_words(&result["warnings"].to_string(), &case.warns)?;
    for rule in &case.expect {
        let (Rule::Near { path, .. } | Rule::Within { path, .. }) = rule;
        let steps: Vec<&str> = path.split('.').collect();
        let found = look_up(&result, &steps).ok_or_else(|| format!("{path} is missing"))?;
        let checked = match rule {
            Rule::Near {
                value, rel, abs, ..
            } => check_near(&found, value, *rel, *abs),
            Rule::Within { min, max, .. } => check_within(&found, *min, *max),
        };
        checked.map_err(|fault| format!("{path}: {fault}"))?;
    }
    Ok(())
}

fn check_words(text: &str, words: &[String]) -> Result<(), String> {
    for word in words {
        if !text.to_lowercase().contains(&word.to_lowercase()) {
            return Err(format!("{word:?} is missing from {text}"));
        }
    }
    Ok(())
}

fn look_up(value: &Value, steps: &[&str]) -> Option<Value> {
    let Some((&step, rest)) = steps.split_first() else {
        return Some(value.clone());
    };
    match value {
        Value::Array(items) if step == "*" => {
            items.iter().map(|item| look_up(item, rest)).collect()
        }
        Value::Array(items) => look_up(items.get(step.parse::<usize>().ok()?)?, rest),
        _ => look_up(value.get(step)?, rest),
    }
}

fn check_near(found: &Value, expected: &Value, rel: f64, abs: f64) -> Result<(), String> {
    if let (Value::Array(found), Value::Array(expected)) = (found, expected)
        && found.len() == expected.len()
    {
        for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
            check_near(found, expected, rel, abs).map_err(|fault| format!("[{index}] {fault}"))?;
        }
        return Ok(());
    }
    let agrees = match (found.as_f64(), expected.as_f64()) {
        (Some(found), Some(expected)) => (found - expected).abs() <= abs + rel * expected.abs(),
        _ => found == expected,
    };
    if !agrees {
        return Err(format!("expected {expected}, got {found}"));
    }
    Ok(())
}

fn check_within(found: &Value, min: Option<f64>, max: Option<f64>) -> Result<(), String> {
    if min.is_none() && max.is_none() {
        return Err("the rule needs `value`, `min` or `max`".to_owned());
    }
    let range = min.unwrap_or(f64::NEG_INFINITY)..=max.unwrap_or(f64::INFINITY);
    let is_inside = |value: &Value| value.as_f64().is_some_and(|number| range.contains(&number));
    let passes = match found {
        Value::Array(items) => !items.is_empty() && items.iter().all(is_inside),
        single => is_inside(single),
    };
    if !passes {
        return Err(format!("expected a value in {range:?}, got {found}"));
    }
    Ok(())
}
