//! `--link` once ignored `--out` without a word.

use std::fmt::Write;

use notch_workbench::Package;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::Folder;

#[test]
fn a_link_writes_no_file_and_says_so() {
    let folder = Folder::new();
    let before = folder.contents();
    let run = folder.succeed("notch matrix r.csv --link= --out r.csv --plot new --json");
    assert!(folder.contents() == before);
    let result: Value = serde_json::from_str(&run.printed).unwrap();
    for warning in ["--out has no effect", "--plot has no effect"] {
        assert!(run.complaint.contains(warning));
        assert!(result["warnings"].to_string().contains(warning));
    }
}

#[test]
fn a_link_names_a_flag_that_it_cannot_carry() {
    let folder = Folder::new();
    let lost = folder.succeed("notch matrix r.csv --link= --at ''");
    assert!(lost.complaint.contains("The link does not carry --at."));
    let whole = "notch matrix r.csv --link= --at 1,2 --horizon 1 --compare --scale A,BBB,D";
    assert!(!folder.succeed(whole).complaint.contains("carry"));
}

#[test]
fn a_link_too_long_for_browsers_draws_a_warning_and_still_runs() {
    const WARNING: &str = "share a project file";
    let folder = Folder::new();
    assert!(
        !folder
            .succeed("notch matrix r.csv --link=")
            .complaint
            .contains(WARNING)
    );

    // Labels that no packing can shorten.
    let mut counts = "grade,obligors,defaults,pd\n".to_owned();
    for grade in 0..200 {
        for part in 0..125 {
            write!(counts, "{:x}", Sha256::digest([grade, part])).unwrap();
        }
        counts += ",100,1,0.01\n";
    }
    folder.write("c.csv", counts);
    let run = folder.succeed("notch backtest test c.csv --link= > link");
    assert!(folder.read("link").len() > Package::LONGEST_LINK);
    assert!(run.complaint.contains(WARNING), "{}", run.complaint);
    folder.succeed("notch run link --json");
}

#[test]
fn a_report_names_what_it_does_not_use() {
    let folder = Folder::new();
    folder.write("scale.csv", "grade,pd\nA,0.01\nBBB,0.02\n");
    folder.succeed("notch matrix r.csv --link= > link");
    let flags = "--master-scale scale.csv --master-scale-decimal point --scale A,BBB,D";
    let unused_in = |arguments: &str| {
        let run = folder.succeed(&format!("notch report {arguments} {flags}"));
        ["--master-scale", "--master-scale-decimal", "--scale"]
            .map(|flag| run.complaint.contains(&format!("{flag} has no effect")))
    };
    assert_eq!(unused_in("link"), [true, true, true]);
    assert_eq!(unused_in("r.csv --analyses matrices"), [true, true, false]);
    assert_eq!(
        unused_in("r.csv --analyses backtest"),
        [false, false, false]
    );

    let run = folder.succeed("notch report r.csv --analyses backtest/calculator");
    assert!(run.complaint.contains("No analysis of this report reads"));
}

#[test]
fn a_report_tells_each_of_its_warnings_once() {
    let folder = Folder::new();
    folder.write("r.csv", format!("{}2,2013-01-01,A\n", crate::HISTORY));
    let summary = folder.succeed("notch summary r.csv").complaint;
    let warning = summary
        .lines()
        .next()
        .unwrap()
        .trim_start_matches("warning: ");
    let run = folder.succeed("notch report r.csv --analyses matrices,hazard");
    assert_eq!(run.complaint.matches(warning).count(), 1);
}

#[test]
fn an_output_that_holds_a_part_of_the_result_says_so() {
    let folder = Folder::new();
    let complaint_with = |names: usize| {
        folder.succeed(&format!(
            "notch simulate cds --n-names {names} --n-dates 30 --out s.csv"
        ));
        folder
            .succeed("notch cds describe s.csv --out o.csv")
            .complaint
    };
    assert!(!complaint_with(30).contains("--out holds a part"));
    let complaint = complaint_with(31);
    assert!(complaint.contains("--out holds a part of the result"));
    assert!(complaint.contains("the first 30 of 31 names"));
}
