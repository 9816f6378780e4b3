//! `report` once printed a grade's escape codes and line ends as they were.

use serde_json::Value;

use crate::Folder;

/// Sets the window's title, clears the screen in two ways, reverses the line and forges another.
const STEERING: &str = "x\u{1B}]0;t\u{9C}\u{1B}[2J\u{9B}2J\u{7F}\u{202E}\r\nforged";
/// What only that text can bring. Clap's own colours have escape codes too.
const TRACES: [&str; 8] = [
    "\u{1B}]",
    "\u{1B}[2J",
    "\u{9C}",
    "\u{9B}",
    "\u{7F}",
    "\u{202E}",
    "\r",
    "\nforged",
];

/// With the text as a grade in `h.csv` and `c.csv`, and by itself in `text`.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("text", STEERING);
    let history = crate::HISTORY.replace(",A", &format!(",\"{STEERING}\""));
    folder.write("h.csv", history);
    let counts = format!("grade,obligors,defaults,pd\n\"{STEERING}\",100,1,0.01\nB,100,1,0.02\n");
    folder.write("c.csv", counts);
    folder
}

#[test]
fn no_name_steers_the_terminal() {
    let folder = folder();
    for line in [
        r#"notch report h.csv --scale "$text,BBB,D""#,
        r#"notch matrix h.csv --scale "$text,BBB,D""#,
        "notch summary h.csv",
        r#"notch inspect h.csv --scale "$text,BBB,D" --json"#,
        "notch backtest zones c.csv",
        "notch backtest zones c.csv --json",
        "notch backtest zones c.csv --plot -",
        r#"notch matrix "$text""#,
        r#"notch matrix r.csv --out "$text/new""#,
        r#"notch matrix r.csv --link "$text""#,
        r#"notch matrix r.csv --method "$text""#,
        r#"notch matrix r.csv --horizon "$text""#,
        r#"notch matrix r.csv "--$text""#,
        r#"notch "$text""#,
    ] {
        let run = folder.run(&format!("text=$(cat text); {line}"));
        let shown = run.printed + &run.complaint;
        assert!(
            shown.contains("2J"),
            "{line} does not show the text: {shown}"
        );
        for trace in TRACES {
            assert!(!shown.contains(trace), "{line} prints {trace:?}");
        }
    }
}

#[test]
fn a_printed_csv_keeps_only_the_line_ends() {
    let folder = folder();
    for output in ["-", "/dev/fd/3 3>&1 > /dev/null"] {
        let run = folder.succeed(&format!("notch backtest test c.csv --out {output}"));
        assert!(
            run.printed.contains("\"x ]0;t  [2J 2J   \nforged\""),
            "{}",
            run.printed
        );
    }
}

#[test]
fn json_keeps_the_name_whole() {
    let run = folder().succeed("notch backtest zones c.csv --json");
    let result: Value = serde_json::from_str(&run.printed).unwrap();
    assert_eq!(result["rows"][0]["grade"], STEERING);
}

#[test]
fn a_table_of_periods_begins_no_formula() {
    let folder = Folder::new();
    folder.write("p.csv", "period,events,exposure\n\"x;=1+1\",1,10\ny,2,10\n");
    let run = folder.succeed("notch frailty table p.csv --out -");
    assert!(run.printed.contains("\n\"x;'=1+1\",1,"), "{}", run.printed);
}
