//! What users stored with a release must open with the same numbers in every later one.
//!
//! `frozen/VERSION/` holds examples made by the release that brought this version of the formats:
//! `NAME.link`, `NAME.notch`, and in `NAME.json` what that release computed from both. They show
//! that nothing has changed, not that it is right. Never make them again.

use std::fs;
use std::path::{Path, PathBuf};

use notch_workbench::{Package, Session, Wanted};
use serde_json::Value;

/// Leaves room for the last digits of `exp` and `ln`, which differ between platforms.
const RELATIVE_TOLERANCE: f64 = 1e-9;
const ABSOLUTE_TOLERANCE: f64 = 1e-13;

#[test]
fn version_1_opens_with_its_numbers() {
    let examples = examples_of_version(1);
    assert_eq!(examples.len(), 31);
    for example in examples {
        let name = example.file_stem().unwrap().display();
        let frozen: Value = serde_json::from_slice(&fs::read(&example).unwrap()).unwrap();

        let link = fs::read_to_string(example.with_extension("link")).unwrap();
        let from_link = result_of(Package::from_link(&link).unwrap());
        assert_keeps(&frozen, &from_link, &format!("{name}.link: "));

        let project = fs::read(example.with_extension("notch")).unwrap();
        let from_project = result_of(Package::from_project(&project).unwrap());
        assert_keeps(&frozen, &from_project, &format!("{name}.notch: "));
    }
}

/// The JSON file of each example.
fn examples_of_version(version: u8) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/frozen/{version}"));
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().unwrap() == "json")
        .collect()
}

fn result_of(package: Package) -> Value {
    let mut session = Session::default();
    let request = session.open(package).request().unwrap();
    serde_json::from_str(&session.run(&request, Wanted::Json).unwrap().json).unwrap()
}

/// Today's result may have further keys, and other warnings.
fn assert_keeps(frozen: &Value, today: &Value, path: &str) {
    match (frozen, today) {
        (Value::Object(frozen), Value::Object(today)) => {
            for (key, member) in frozen.iter().filter(|(key, _)| *key != "warnings") {
                assert!(today.contains_key(key), "{path}{key} is missing");
                assert_keeps(member, &today[key], &format!("{path}{key}."));
            }
        }
        (Value::Array(frozen), Value::Array(today)) => {
            assert_eq!(frozen.len(), today.len(), "the length of {path}");
            for (index, item) in frozen.iter().enumerate() {
                assert_keeps(item, &today[index], &format!("{path}{index}."));
            }
        }
        (Value::Number(frozen), Value::Number(today)) => {
            let frozen = frozen.as_f64().unwrap();
            let today = today.as_f64().unwrap();
            let tolerance = ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * frozen.abs();
            assert!(
                (today - frozen).abs() <= tolerance,
                "{path} was {frozen}, and is {today}"
            );
        }
        _ => assert_eq!(frozen, today, "{path}"),
    }
}
