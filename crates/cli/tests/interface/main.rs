//! What programs and stored links may rely on: commands, flags, defaults, JSON keys, routes and
//! their starting settings. `snapshot.txt` has one such promise on each line.
//!
//! `ADD_PROMISES=1 cargo test -p notch-cli --test interface` appends what is new. Nothing takes a
//! line away.

mod commands;
mod routes;

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use sha2::{Digest, Sha256};

/// Ends the part of the snapshot that was released. A release moves it to the end of the file.
const END_OF_RELEASED: &str = "# Not released yet\n";
const RELEASED_SHA256: &str = "7ae04eee8631a6a5901da8ea98bb5785322a9f454b0c6d132768c897cb8ed39e";

fn promises_of_today() -> BTreeSet<String> {
    let mut promises = BTreeSet::new();
    commands::add_flags(&mut promises);
    commands::add_json_keys(&mut promises);
    routes::add_starting_settings(&mut promises);
    promises
}

#[test]
fn every_promise_is_kept_and_recorded() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/interface/snapshot.txt");
    let snapshot = fs::read_to_string(&path).unwrap();
    let recorded: BTreeSet<String> = snapshot
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(String::from)
        .collect();
    let today = promises_of_today();

    let broken: Vec<_> = recorded.difference(&today).collect();
    assert!(broken.is_empty(), "removed or changed: {broken:#?}");

    let new: Vec<&str> = today.difference(&recorded).map(String::as_str).collect();
    if new.is_empty() {
        return;
    }
    assert!(
        env::var_os("ADD_PROMISES").is_some(),
        "not in the snapshot; run again with ADD_PROMISES=1 to add them: {new:#?}"
    );
    fs::write(&path, snapshot + &new.join("\n") + "\n").unwrap();
}

#[test]
fn the_released_promises_are_not_edited() {
    let snapshot = include_str!("snapshot.txt");
    let (released, _) = snapshot.split_once(END_OF_RELEASED).unwrap();
    assert_eq!(format!("{:x}", Sha256::digest(released)), RELEASED_SHA256);
}
