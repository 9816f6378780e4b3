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
    let output = notch(&["summary", "-"], HISTORY);
    assert!(
        text(&output.stdout)
            .starts_with("2 obligors with 2 transitions from 2010-01-01 to 2012-01-01.")
    );
    assert!(text(&output.stdout).contains("Rating column"));
}

#[test]
fn bad_data_exits_with_1_and_a_bad_flag_with_2() {
    let bad_data = notch(
        &["summary", "-"],
        &HISTORY.replace("2011-01-01", "2011-02-30"),
    );
    assert_eq!(bad_data.status.code(), Some(1));
    assert!(text(&bad_data.stderr).contains("row 3: \"2011-02-30\""));
    for flags in [
        ["--bandwidth", "wide"],
        ["--kernel", "square"],
        ["--level", "2"],
        ["--nonsense", "1"],
    ] {
        assert_eq!(
            notch(&["hazard", "-", flags[0], flags[1]], HISTORY)
                .status
                .code(),
            Some(2),
            "{flags:?}"
        );
    }
}

#[test]
fn every_command_has_help_with_an_example() {
    for command in notch_workbench::Command::ALL {
        let words: Vec<&str> = command.name().split(' ').chain(["--help"]).collect();
        assert!(
            text(&notch(&words, "").stdout)
                .contains(&format!("Example:\n  notch {}", command.name())),
            "{words:?}"
        );
    }
}

#[test]
fn a_plot_is_an_svg_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hazard.svg");
    assert!(
        notch(&["hazard", "-", "--plot", path.to_str().unwrap()], HISTORY)
            .status
            .success()
    );
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(
        svg.starts_with("<svg width=\"900\"")
            && svg.contains("Kaplan-Meier")
            && svg.contains("<polyline")
    );
}

#[test]
fn run_repeats_the_analysis_of_a_link() {
    let arguments = [
        "matrix",
        "-",
        "--method",
        "cohort",
        "--bootstrap",
        "50",
        "--seed",
        "7",
    ];
    let link = notch(
        &[&arguments[..], &["--link", "https://example.org/notch/"]].concat(),
        HISTORY,
    )
    .stdout;
    assert!(text(&link).starts_with("https://example.org/notch/#/link/1/"));
    let direct = notch(&[&arguments[..], &["--json"]].concat(), HISTORY).stdout;
    assert_eq!(
        text(&notch(&["run", text(&link).trim(), "--json"], "").stdout),
        text(&direct)
    );
    assert!(text(&notch(&["run", &text(&link)[..60]], "").stderr).contains("cut short"));
}

#[test]
fn a_report_has_the_checksum_and_keeps_markup_as_text() {
    let output = notch(
        &["report", "-", "--scale", "<b>,BBB,D"],
        &HISTORY.replace(",A", ",<b>"),
    );
    let html = text(&output.stdout);
    assert!(
        html.contains("SHA-256: fc018812eabb808eb973a40e779c0093becb1d629754b479fa57de073dd9aef6")
    );
    assert!(html.contains("<td>&lt;b&gt;</td>") && !html.contains("<td><b>"));
    assert!(
        html.contains("<svg") && html.contains("Methods and sources") && !html.contains("<script")
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_notch"));
    let mut child = command
        .args(["simulate", "portfolio"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), ""));
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ratings.csv");
    std::fs::write(&path, "old").unwrap();
    // A limit on the size of files stands in for a full disk.
    let script = r#"trap '' XFSZ; ulimit -f 8; exec "$0" simulate portfolio --out "$1""#;
    let output = Command::new("sh")
        .args([
            "-c",
            script,
            env!("CARGO_BIN_EXE_notch"),
            path.to_str().unwrap(),
        ])
        .output()
        .unwrap();
    assert!(text(&output.stderr).contains("cannot write"));
    assert_eq!(std::fs::read_to_string(path).unwrap(), "old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_file_past_a_limit_is_refused_by_name() {
    let refusal = |body: String| {
        text(&notch(&["summary", "-"], &(HISTORY.to_owned() + &body)).stderr).to_owned()
    };
    assert!(refusal("\n".repeat(50_000_000)).contains("limit of 50,000,000 rows"));
    assert!(
        refusal(",".repeat(20_001)).contains("row 6: it has more cells than the limit of 20,000")
    );
    assert!(
        refusal("7".repeat(10_001) + ",2010-01-01,A")
            .contains("row 6: a cell is longer than the limit")
    );
}

#[test]
fn completions_know_the_flags() {
    assert!(text(&notch(&["completions", "bash"], "").stdout).contains("--market-spread"));
}

/// Each of these once put an infinity into a sentence.
#[test]
fn absurd_settings_are_refused_by_name() {
    let counts = "grade,obligors,defaults,pd\nA,100,1,0.01\n";
    for (command, flag) in [("multi-period", "--alpha"), ("zones", "--loadings")] {
        assert!(
            text(&notch(&["backtest", command, "-", flag, "1e308"], counts).stderr).contains(flag)
        );
    }
}

/// Such a link once lost its scale.
#[test]
fn a_link_carries_a_given_model() {
    let (arguments, model) = (
        ["regress", "--coefficients", "-", "--scale", "A,B,D"],
        "term,up,down\nbaseline,0.1,0.2\n",
    );
    let link = notch(&[&arguments[..], &["--link", ""]].concat(), model).stdout;
    assert_eq!(
        notch(&["run", text(&link).trim()], "").stdout,
        notch(&arguments, model).stdout
    );
}
