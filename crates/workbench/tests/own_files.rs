//! Files are known by their contents, and called by names that the receiver of a link can use.

mod common;

use common::{numbers, with_file};
use notch_input::Kind;
use notch_workbench::{Checksum, Dataset, Package, Sample, Session, Settings, Workspace};

const MINE: &str = "time,event\n1,1\n2,1\n4,0\n";
/// Of the same length.
const THEIRS: &str = "time,event\n1,1\n3,1\n4,1\n";

fn load(workspace: &mut Workspace, kind: Kind, name: &str, csv: &str) {
    let checksum = Checksum::of(csv.as_bytes());
    let file = Dataset::File {
        name: name.to_owned(),
        id: Some(checksum.to_string()),
    };
    workspace.load_file(kind, file, checksum, Settings::new());
}

fn holding(name: &str, csv: &str) -> Workspace {
    let mut workspace = Workspace::from_fragment("#/hazard").unwrap();
    load(&mut workspace, Kind::Durations, name, csv);
    workspace
}

fn reloaded(workspace: &Workspace) -> Workspace {
    Workspace::from_fragment(&workspace.fragment()).unwrap()
}

/// The values are those of Python's `xxhash.xxh3_64_hexdigest`.
#[test]
fn a_checksum_is_xxh3() {
    let bank = Sample::from_id("bank-1").unwrap().csv();
    assert_eq!(
        Checksum::of(bank.as_bytes()).to_string(),
        "e8ee438260a5c709"
    );
    let fragment = holding("a.csv", MINE).fragment();
    assert!(fragment.ends_with("&use.durations=file:a.csv&sum.durations=42b29e02aeca67de&v=2"));
}

#[test]
fn an_address_takes_only_the_contents_that_it_names() {
    let mine = holding("ratings.csv", MINE);
    let mut address = reloaded(&mine);
    assert!(!address.complete_from(&holding("ratings.csv", THEIRS)));
    assert_eq!(address.request(), Err(Kind::Durations));

    assert!(address.complete_from(&holding("renamed.csv", MINE)));
    assert_eq!(address, mine);
}

#[test]
fn an_address_of_version_1_goes_by_the_name_and_learns_the_checksum() {
    let fragment = "#/hazard?source=durations&use.durations=file:a.csv";
    let mut address = Workspace::from_fragment(fragment).unwrap();
    assert!(!address.complete_from(&holding("b.csv", MINE)));
    assert!(address.complete_from(&holding("a.csv", MINE)));
    let expected = format!("{fragment}&sum.durations=42b29e02aeca67de");
    assert_eq!(address.fragment(), expected);
}

#[test]
fn a_checksum_leaves_with_its_file() {
    let mut workspace = holding("a.csv", MINE);
    let other = Dataset::File {
        name: "a.csv".to_owned(),
        id: Some("other".to_owned()),
    };
    workspace.load(Kind::Durations, other, Settings::new());
    assert_eq!(workspace.checksum(Kind::Durations), None);

    let mut workspace = holding("a.csv", MINE);
    workspace.unload(Kind::Durations);
    assert!(!workspace.fragment().contains("sum."));
}

#[test]
fn the_same_contents_under_another_name_keep_their_settings() {
    let mut workspace = holding("a.csv", MINE);
    workspace.set("hazard", "range", "0,3");
    load(&mut workspace, Kind::Durations, "a (1).csv", MINE);
    assert_eq!(workspace.get("hazard", "range"), Some("0,3"));
    load(&mut workspace, Kind::Durations, "b.csv", THEIRS);
    assert_eq!(workspace.get("hazard", "range"), None);
}

#[test]
fn projects_and_links_say_which_contents_they_mean() {
    let (mut session, workspace) = with_file("#/hazard?source=durations", Kind::Durations, MINE);
    let of_mine = Some(Checksum::of(MINE.as_bytes()));

    let project = Package::from_project(&session.project(&workspace).unwrap()).unwrap();
    assert_eq!(project.workspace.checksum(Kind::Durations), of_mine);

    let settings_only = Package::from_link(&session.link(&workspace, false).unwrap()).unwrap();
    assert_eq!(settings_only.workspace.checksum(Kind::Durations), of_mine);

    let link = Package::from_link(&session.link(&workspace, true).unwrap()).unwrap();
    let of_extract = Some(Checksum::of(&link.files[0].1));
    assert_eq!(link.workspace.checksum(Kind::Durations), of_extract);
}

#[test]
fn two_projects_in_one_session_keep_their_own_data() {
    let mut session = Session::default();
    let mut opened = Vec::new();
    for csv in [MINE, THEIRS] {
        let (mut author, workspace) = with_file("#/hazard?source=durations", Kind::Durations, csv);
        let project = Package::from_project(&author.project(&workspace).unwrap()).unwrap();
        opened.push(session.open(project));
    }
    assert_eq!(numbers(&mut session, &opened[0])["events"], 2);
    assert_eq!(numbers(&mut session, &opened[1])["events"], 3);
}

#[test]
fn the_command_calls_data_by_a_name_that_a_file_can_have() {
    for (name, file_name) in [
        ("a.csv", "a.csv"),
        ("a.csv (extract)", "a-extract.csv"),
        ("Q4 2025.xlsx (extract)", "Q4-2025-extract.csv"),
        ("../.b: c?.csv (extract)", "b-c-extract.csv"),
        (".csv (extract)", "data-extract.csv"),
        ("Pasted matrix", "pasted-matrix.csv"),
        ("Pasted cells", "pasted-cells.csv"),
        ("Pasted cells (extract)", "pasted-cells-extract.csv"),
    ] {
        let workspace = holding(name, MINE);
        assert_eq!(workspace.file_name(Kind::Durations).unwrap(), file_name);
        let command = format!("notch hazard {file_name}");
        assert_eq!(workspace.command_line().unwrap(), command);
    }
}

#[test]
fn two_pasted_tables_get_two_file_names() {
    let mut workspace = Workspace::from_fragment("#/backtest").unwrap();
    for kind in [Kind::History, Kind::MasterScale] {
        load(&mut workspace, kind, Dataset::PASTED_CELLS, kind.template());
    }
    let command = workspace.command_line().unwrap();
    let files = "pasted-cells.csv --master-scale master-scale-pasted-cells.csv";
    assert!(command.contains(files), "{command}");
}

#[test]
fn a_filter_among_the_flags_of_the_view_keeps_its_rows_out_of_a_link() {
    let csv = "id,date,rating,book\n1,0,A,open\n1,1,B,open\n2,0,B,open\n2,2,D,open\n\
               3,0,CCC,closed\n3,1,D,closed\n";
    let (mut session, workspace) = with_file("#/matrices?where=book=open", Kind::History, csv);
    let package = Package::from_link(&session.link(&workspace, true).unwrap()).unwrap();
    assert!(!String::from_utf8_lossy(&package.files[0].1).contains("CCC"));

    let mut receiver = Session::default();
    let received = receiver.open(package);
    let expected = numbers(&mut session, &workspace);
    assert_eq!(numbers(&mut receiver, &received), expected);
}
