use std::io::Write;
use std::process::{Command, Output, Stdio};

const HISTORY: &str =
    "id,date,rating\n1,2010-01-01,A\n1,2011-01-01,BBB\n2,2010-01-01,BBB\n2,2012-01-01,D\n";

fn notch(arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_notch"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its flags never reads its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// What a command line without quotes prints.
fn printed(line: &str, input: &str) -> String {
    let arguments: Vec<&str> = line.split(' ').collect();
    text(&notch(&arguments, input).stdout).to_owned()
}

/// What it says on standard error.
fn complaint(line: &str, input: &str) -> String {
    let arguments: Vec<&str> = line.split(' ').collect();
    text(&notch(&arguments, input).stderr).to_owned()
}

#[test]
fn json_is_one_object_and_warnings_also_go_to_standard_error() {
    let output = notch(&["intensity", "-", "--json", "--at", "-1,1"], HISTORY);
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(result["curves"][0]["curve"][0]["at_risk"].is_null());
    assert_eq!(result["curves"][0]["curve"][1]["at_risk"], 2);
    assert!(text(&output.stderr).contains(result["warnings"][0].as_str().unwrap()));
}

#[test]
fn the_summary_names_its_columns_and_counts() {
    let summary = printed("summary -", HISTORY);
    assert!(summary.starts_with("2 obligors with 2 transitions from 2010-01-01 to 2012-01-01."));
    assert!(summary.contains("Rating column"));
}

#[test]
fn bad_data_exits_with_1_and_a_bad_flag_with_2() {
    let with_bad_date = HISTORY.replace("2011-01-01", "2011-02-30");
    let output = notch(&["summary", "-"], &with_bad_date);
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stderr).contains("row 3: \"2011-02-30\""));
    for [flag, value] in [
        ["--bandwidth", "wide"],
        ["--kernel", "square"],
        ["--level", "2"],
        ["--nonsense", "1"],
    ] {
        let output = notch(&["hazard", "-", flag, value], HISTORY);
        assert_eq!(output.status.code(), Some(2), "{flag} {value}");
    }
}

#[test]
fn every_command_has_help_with_an_example() {
    for command in notch_workbench::Command::ALL {
        let name = command.name();
        let help = printed(&format!("{name} --help"), "");
        assert!(
            help.contains(&format!("Example:\n  notch {name}")),
            "{name}"
        );
    }
}

#[test]
fn a_plot_is_an_svg_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hazard.svg");
    let output = notch(&["hazard", "-", "--plot", path.to_str().unwrap()], HISTORY);
    assert!(output.status.success());
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(svg.starts_with("<svg width=\"900\""));
    assert!(svg.contains("Kaplan-Meier"));
    assert!(svg.contains("<polyline"));
}

#[test]
fn run_repeats_the_analysis_of_a_link() {
    let analysis = "matrix - --method cohort --bootstrap 50 --seed 7";
    let link = printed(
        &format!("{analysis} --link https://example.org/notch/"),
        HISTORY,
    );
    assert!(link.starts_with("https://example.org/notch/#/link/2/"));
    let direct = printed(&format!("{analysis} --json"), HISTORY);
    let repeated = printed(&format!("run {} --json", link.trim()), "");
    assert_eq!(repeated, direct);
    assert!(complaint(&format!("run {}", &link[..60]), "").contains("cut short"));
}

#[test]
fn a_report_has_the_checksum_and_keeps_markup_as_text() {
    let html = printed("report - --scale <b>,BBB,D", &HISTORY.replace(",A", ",<b>"));
    let checksum = "fc018812eabb808eb973a40e779c0093becb1d629754b479fa57de073dd9aef6";
    assert!(html.contains(&format!("SHA-256: {checksum}")));
    assert!(html.contains("<td>&lt;b&gt;</td>"));
    assert!(!html.contains("<td><b>"));
    assert!(html.contains("<svg"));
    assert!(html.contains("Methods and sources"));
    assert!(!html.contains("<script"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_notch"))
        .args(["simulate", "portfolio"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(text(&output.stderr), "");
}

#[test]
fn a_file_past_a_limit_is_refused_by_name() {
    let refusal = |more_rows: String| complaint("summary -", &format!("{HISTORY}{more_rows}"));
    let too_long = refusal("\n".repeat(50_000_000));
    assert!(too_long.contains("limit of 50,000,000 rows"));
    let too_wide = refusal(",".repeat(20_001));
    assert!(too_wide.contains("row 6: it has more cells than the limit of 20,000"));
    let huge_cell = refusal("7".repeat(10_001) + ",2010-01-01,A");
    assert!(huge_cell.contains("row 6: a cell is longer than the limit"));
}

#[test]
fn completions_know_the_flags() {
    assert!(printed("completions bash", "").contains("--market-spread"));
}

/// Each of these once put an infinity into a sentence.
#[test]
fn absurd_settings_are_refused_by_name() {
    let counts = "grade,obligors,defaults,pd\nA,100,1,0.01\n";
    for (command, flag) in [("multi-period", "--alpha"), ("zones", "--loadings")] {
        let refusal = complaint(&format!("backtest {command} - {flag} 1e308"), counts);
        assert!(refusal.contains(flag));
    }
}

/// Such a link once lost its scale.
#[test]
fn a_link_carries_a_given_model() {
    let analysis = "regress --coefficients - --scale A,B,D";
    let model = "term,up,down\nbaseline,0.1,0.2\n";
    let link = printed(&format!("{analysis} --link="), model);
    let repeated = printed(&format!("run {}", link.trim()), "");
    assert!(!repeated.is_empty());
    assert_eq!(repeated, printed(analysis, model));
}
