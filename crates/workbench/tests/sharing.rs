mod common;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use common::{numbers, seeded, with_file};
use notch_input::Kind;
use notch_workbench::{Package, Sample, Session, Workspace};
use proptest::prelude::*;
use sha2::{Digest, Sha256};

fn bank() -> &'static str {
    Sample::from_id("bank-1").unwrap().csv()
}

fn opened(package: Package) -> serde_json::Value {
    let mut session = Session::default();
    let workspace = session.open(package);
    numbers(&mut session, &workspace)
}

fn small_link() -> String {
    let (mut session, workspace) = with_file(
        "#/hazard?kernel=uniform",
        Kind::History,
        Kind::History.template(),
    );
    session.link(&workspace, true).unwrap()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn links_and_projects_give_the_numbers_of_the_file(rows in prop::collection::vec((0..9_u8, 1..29_u8, 2001..2009_u16, 0..5_usize), 0..60)) {
        let line = |&(id, day, year, grade): &(u8, u8, u16, usize)| format!("\"K;{id}\";{day}.03.{year};{};secret\n", ["A", "BBB", "BB", "D", "NR"][grade]);
        let csv = "Kunde;Datum;Rating;Name\nx;31.01.2000;A;secret\nx;31.01.2010;BB;secret\n".to_owned() + &rows.iter().map(line).collect::<String>();
        let (mut session, workspace) = with_file("#/matrices?horizon=2", Kind::History, &csv);
        let expected = numbers(&mut session, &workspace);

        let link = Package::from_link(&session.link(&workspace, true).unwrap()).unwrap();
        let shared = String::from_utf8(link.files[0].1.clone()).unwrap();
        prop_assert!(!shared.contains("secret") && !shared.contains("K;"));
        prop_assert_eq!(&opened(link), &expected);

        let project = Package::from_project(&session.project(&workspace).unwrap()).unwrap();
        prop_assert_eq!(&project.files[0].1, csv.as_bytes());
        prop_assert_eq!(&opened(project), &expected);
    }

    #[test]
    fn a_cut_or_altered_link_is_refused(at in any::<prop::sample::Index>(), letter in "[A-Za-z0-9_-]") {
        let link = small_link();
        let at = "#/link/1/".len() + at.index(link.len() - "#/link/1/".len());
        let altered = format!("{}{letter}{}", &link[..at], &link[at + 1..]);
        for broken in [&link[..at], &altered].into_iter().filter(|broken| *broken != link) {
            prop_assert!(Package::from_link(broken).unwrap_err().message.contains("cut short or damaged"));
        }
    }
}

#[test]
fn every_kind_of_file_survives_a_link() {
    for (fragment, id) in [
        (
            "#/regression?covariates=leverage,sector,gdp@3&jumps=count&use.macro=none",
            "bank-1",
        ),
        ("#/matrices/generator", "matrix-1"),
        ("#/backtest?source=counts", "counts-1"),
        ("#/backtest/loss", "loans-1"),
        ("#/frailty/fit?source=periods", "periods-1"),
    ] {
        let sample = Sample::from_id(id).unwrap();
        let (mut session, mut workspace) = with_file(fragment, sample.kind, sample.csv());
        session.add_file(
            "economy",
            Sample::from_id("economy-1").unwrap().csv().into(),
        );
        workspace.data.extend(
            Workspace::from_fragment("#/data?use.macro=file:economy.csv")
                .unwrap()
                .data
                .remove_entry(&Kind::Macro),
        );
        workspace.attach(Kind::Macro, "economy".to_owned());
        let link = Package::from_link(&session.link(&workspace, true).unwrap()).unwrap();
        assert_eq!(
            opened(link),
            numbers(&mut session, &workspace),
            "{fragment}"
        );
    }
}

#[test]
fn two_thousand_actions_fit_in_8000_characters() {
    let csv: String = bank().split_inclusive('\n').take(2001).collect();
    let (mut session, workspace) = with_file("#/intensities", Kind::History, &csv);
    assert!(session.link(&workspace, true).unwrap().len() < 7900);
}

#[test]
fn a_link_with_settings_only_has_no_data() {
    let (mut session, workspace) = with_file("#/hazard?kernel=uniform", Kind::History, bank());
    let package = Package::from_link(&session.link(&workspace, false).unwrap()).unwrap();
    assert!(package.files.is_empty() && package.workspace.lacks_files());
    assert_eq!(package.workspace.get("hazard", "kernel"), Some("uniform"));
}

#[test]
fn a_newer_link_and_a_bomb_are_named() {
    let refusal = |link: &str| Package::from_link(link).unwrap_err().message;
    assert!(refusal(&small_link().replace("link/1/", "link/2/")).contains("newer version"));
    assert!(
        Package::from_project(b"NOTCH\0\x02")
            .unwrap_err()
            .message
            .contains("newer version")
    );

    let claiming = |size: u32| {
        let body = [
            &size.to_le_bytes()[..],
            &miniz_oxide::deflate::compress_to_vec(&[0; 100_000], 6),
        ]
        .concat();
        format!(
            "#/link/1/{}",
            URL_SAFE_NO_PAD.encode([&Sha256::digest(&body)[..6], &body].concat())
        )
    };
    assert!(refusal(&claiming(4_000_000_000)).contains("limit of 100 MB"));
    assert!(refusal(&claiming(10)).contains("damaged"));
}

/// Both hold the hazard that the manual works by hand.
#[test]
fn version_1_still_opens() {
    for package in [
        Package::from_link(include_str!("frozen/1.link")),
        Package::from_project(include_bytes!("frozen/1.notch")),
    ] {
        let hazard = opened(package.unwrap())["curve"][0]["estimate"]
            .as_f64()
            .unwrap();
        assert!((hazard - 0.3375).abs() < 1e-15);
    }
}

#[test]
fn released_samples_never_change() {
    for line in include_str!("frozen/samples.sha256").lines() {
        let (checksum, name) = line.split_once("  ").unwrap();
        let csv = Sample::from_id(name.trim_end_matches(".csv"))
            .unwrap()
            .csv();
        assert_eq!(
            Sha256::digest(csv)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>(),
            checksum,
            "{name}"
        );
    }
    assert_eq!(
        include_str!("frozen/samples.sha256").lines().count(),
        Sample::ALL.len()
    );
}
