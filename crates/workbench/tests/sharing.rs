//! Links and project files: what they keep, what they leave out, and what they refuse.

mod common;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use common::{numbers, seeded, with_file};
use miniz_oxide::deflate::compress_to_vec;
use notch_input::Kind;
use notch_workbench::{Package, Sample, Session, Workspace};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use sha2::{Digest, Sha256};

const LINK_PREFIX: &str = "#/link/2/";

/// Two rows make sure that there is a move. No analysis reads the column `Name`.
const HISTORY_START: &str = "Kunde;Datum;Rating;Name\n\
                             x;31.01.2000;A;secret\n\
                             x;31.01.2010;BB;secret\n";

fn sample_csv(id: &str) -> &'static str {
    Sample::from_id(id).unwrap().csv()
}

/// The result of a package's view, in a session that has nothing else.
fn numbers_of(package: Package) -> serde_json::Value {
    let mut session = Session::default();
    let workspace = session.open(package);
    numbers(&mut session, &workspace)
}

/// What the receiver of a link with data gets.
fn sent_as_link(session: &mut Session, workspace: &Workspace) -> Package {
    let link = session.link(workspace, true).unwrap();
    Package::from_link(&link).unwrap()
}

fn first_file(package: &Package) -> &str {
    let (_, bytes) = &package.files[0];
    std::str::from_utf8(bytes).unwrap()
}

fn refusal(link: &str) -> String {
    Package::from_link(link).unwrap_err().message
}

fn small_link() -> String {
    let csv = Kind::History.template();
    let (mut session, workspace) = with_file("#/hazard?kernel=uniform", Kind::History, csv);
    session.link(&workspace, true).unwrap()
}

/// A link with a valid check and 100,000 bytes of contents, which declares another size.
fn link_declaring(size: u32) -> String {
    let compressed = compress_to_vec(&[0; 100_000], 6);
    let body = [size.to_le_bytes().as_slice(), &compressed].concat();
    let sealed = [&Sha256::digest(&body)[..6], &body].concat();
    format!("{LINK_PREFIX}{}", URL_SAFE_NO_PAD.encode(sealed))
}

/// Loads the sample of macroeconomic series as if it were the user's file.
fn add_economy(session: &mut Session, workspace: &mut Workspace) {
    let naming_the_file = Workspace::from_fragment("#/data?use.macro=file:economy.csv").unwrap();
    let dataset = naming_the_file.data[&Kind::Macro].clone();
    session.add_file("economy", sample_csv("economy-1").into());
    workspace.data.insert(Kind::Macro, dataset);
    workspace.attach(Kind::Macro, "economy".to_owned());
}

/// A row to follow [`HISTORY_START`]. Its id holds the delimiter, and so needs quotes.
fn history_row() -> impl Strategy<Value = String> {
    let ids = 0..9_u8;
    let days = 1..29_u8;
    let years = 2001..2009_u16;
    let ratings = select(vec!["A", "BBB", "BB", "D", "NR"]);
    (ids, days, years, ratings)
        .prop_map(|(id, day, year, rating)| format!("\"K;{id}\";{day}.03.{year};{rating};secret\n"))
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn links_and_projects_give_the_numbers_of_the_file(
        rows in prop::collection::vec(history_row(), 0..60),
    ) {
        let csv = format!("{HISTORY_START}{}", rows.concat());
        let (mut session, workspace) = with_file("#/matrices?horizon=2", Kind::History, &csv);
        let expected = numbers(&mut session, &workspace);

        let link = sent_as_link(&mut session, &workspace);
        prop_assert!(!first_file(&link).contains("secret"), "an unused column is shared");
        prop_assert!(!first_file(&link).contains("K;"), "an id is shared");
        prop_assert_eq!(&numbers_of(link), &expected);

        let project_file = session.project(&workspace).unwrap();
        let project = Package::from_project(&project_file).unwrap();
        prop_assert_eq!(first_file(&project), &csv);
        prop_assert_eq!(&numbers_of(project), &expected);
    }

    #[test]
    fn a_cut_or_altered_link_is_refused(place in any::<Index>(), letter in "[A-Za-z0-9_-]") {
        let link = small_link();
        let position = LINK_PREFIX.len() + place.index(link.len() - LINK_PREFIX.len());

        let cut = &link[..position];
        prop_assert!(refusal(cut).contains("cut short or damaged"));

        let altered = format!("{cut}{letter}{}", &link[position + 1..]);
        if altered != link {
            prop_assert!(refusal(&altered).contains("cut short or damaged"));
        }
    }
}

#[test]
fn every_kind_of_file_survives_a_link() {
    let regression = "#/regression?covariates=leverage,sector,gdp@3&jumps=count&use.macro=none";
    for (fragment, sample_id) in [
        (regression, "bank-1"),
        ("#/matrices/generator", "matrix-1"),
        ("#/backtest?source=counts", "counts-1"),
        ("#/backtest/loss", "loans-1"),
        ("#/frailty/fit?source=periods", "periods-1"),
    ] {
        let sample = Sample::from_id(sample_id).unwrap();
        let (mut session, mut workspace) = with_file(fragment, sample.kind, sample.csv());
        add_economy(&mut session, &mut workspace);

        let link = sent_as_link(&mut session, &workspace);
        let expected = numbers(&mut session, &workspace);
        assert_eq!(numbers_of(link), expected, "{fragment}");
    }
}

#[test]
fn two_thousand_actions_fit_in_8000_characters() {
    let lines = sample_csv("bank-1").split_inclusive('\n');
    let heading_and_actions: String = lines.take(1 + 2000).collect();
    let (mut session, workspace) = with_file("#/intensities", Kind::History, &heading_and_actions);
    let link = session.link(&workspace, true).unwrap();
    // That leaves 100 characters for the page's address.
    assert!(link.len() < 7900);
}

#[test]
fn a_link_with_settings_only_has_no_data() {
    let csv = sample_csv("bank-1");
    let (mut session, workspace) = with_file("#/hazard?kernel=uniform", Kind::History, csv);
    let link = session.link(&workspace, false).unwrap();

    let package = Package::from_link(&link).unwrap();
    assert!(package.files.is_empty());
    assert!(package.workspace.lacks_files());
    assert_eq!(package.workspace.get("hazard", "kernel"), Some("uniform"));
}

#[test]
fn a_newer_version_is_named() {
    let newer_link = small_link().replace("link/2/", "link/3/");
    assert!(refusal(&newer_link).contains("newer version"));

    let failure = Package::from_project(b"NOTCH\0\x03").unwrap_err();
    assert!(failure.message.contains("newer version"));
}

#[test]
fn a_bomb_is_refused_whatever_size_it_declares() {
    assert!(refusal(&link_declaring(4_000_000_000)).contains("limit of 100 MB"));
    assert!(refusal(&link_declaring(10)).contains("damaged"));
}

/// Both hold the hazard that the manual works by hand.
#[test]
fn version_1_still_opens() {
    let link = Package::from_link(include_str!("frozen/1.link")).unwrap();
    let project = Package::from_project(include_bytes!("frozen/1.notch")).unwrap();
    for package in [link, project] {
        let result = numbers_of(package);
        let hazard = result["curve"][0]["estimate"].as_f64().unwrap();
        assert!((hazard - 0.3375).abs() < 1e-15);
    }
}

#[test]
fn released_samples_never_change() {
    let frozen = include_str!("frozen/samples.sha256");
    for line in frozen.lines() {
        let (expected, file_name) = line.split_once("  ").unwrap();
        let digest = Sha256::digest(sample_csv(file_name.trim_end_matches(".csv")));
        let checksum: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(checksum, expected, "{file_name}");
    }
    assert_eq!(frozen.lines().count(), Sample::ALL.len());
}
