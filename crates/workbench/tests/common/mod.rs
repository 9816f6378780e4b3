// Each test file uses its own share of these helpers.
#![allow(dead_code)]

use notch_input::Kind;
use notch_workbench::{Dataset, Session, Wanted, Workspace};

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// The workspace of an address, with one file of the user's.
pub fn with_file(fragment: &str, kind: Kind, csv: &str) -> (Session, Workspace) {
    let mut session = Session::default();
    session.add_file("mine", csv.into());
    let file = Dataset::File {
        name: "mine.csv".to_owned(),
        id: Some("mine".to_owned()),
    };
    let mut workspace = Workspace::from_fragment(fragment).unwrap();
    workspace.data.insert(kind, file);
    (session, workspace)
}

/// The result without its warnings, whose row numbers belong to one file.
pub fn numbers(session: &mut Session, workspace: &Workspace) -> serde_json::Value {
    let json = session
        .run(&workspace.request().unwrap(), Wanted::Json)
        .unwrap()
        .json;
    let mut result: serde_json::Value = serde_json::from_str(&json).unwrap();
    result.as_object_mut().unwrap().remove("warnings");
    result
}
