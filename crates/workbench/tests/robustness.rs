//! Every command on small, odd data with extreme settings. `PROPTEST_CASES` sets how many of each are tried.

mod common;

use notch::options::Flag;
use notch_input::Kind;
use notch_report::{Chart, Report};
use notch_workbench::{Command, Request, Route, Session, Wanted, Workspace};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

const NUMBERS: [&str; 14] = [
    "0",
    "-0",
    "-1",
    "1e-300",
    "1e-12",
    "1e-9",
    "0.01",
    "0.5",
    "0.999999999999",
    "1",
    "2",
    "30",
    "1e12",
    "1e308",
];
const COUNTS: [&str; 8] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "60",
    "4294967295",
    "18446744073709551615",
];
const WORDS: [&str; 16] = [
    "", "A", "B", "D", "x", "rating", "gdp@1", "A:B", "all:any", "A=0.1", "x=1e300", "cv",
    "widest", "letters", "N1", "q",
];

fn value(flag: &Flag) -> BoxedStrategy<String> {
    let any_of = |values: &[&'static str]| select(values.to_vec()).prop_map(String::from).boxed();
    let list = |items: BoxedStrategy<String>, lengths: std::ops::Range<usize>| {
        prop::collection::vec(items, lengths)
            .prop_map(|items| items.join(","))
            .boxed()
    };
    let anything = || prop_oneof![any_of(&NUMBERS), any_of(&COUNTS), any_of(&WORDS)].boxed();
    match flag.placeholder {
        "" => any_of(&["true"]),
        "CHOICE" => any_of(flag.choices),
        "NUMBER" | "DATE" => any_of(&NUMBERS),
        "N" => any_of(&COUNTS),
        "A,B" => list(any_of(&NUMBERS), 2..3),
        "LIST" => list(anything(), 1..3),
        _ => anything(),
    }
}

/// A header, and rows whose cells are picked from a list for each column. `#` is the row's number.
fn table(
    header: &'static str,
    columns: &[&'static str],
    rows: std::ops::Range<usize>,
) -> BoxedStrategy<String> {
    let cells: Vec<_> = columns
        .iter()
        .map(|column| select(column.split(' ').collect::<Vec<_>>()))
        .collect();
    let line = |(number, cells): (usize, Vec<&str>)| {
        format!("\n{}", cells.join(",").replace('#', &number.to_string()))
    };
    prop::collection::vec(cells, rows)
        .prop_map(move |rows| {
            header.to_owned() + &rows.into_iter().enumerate().map(line).collect::<String>()
        })
        .boxed()
}

fn file(kind: Kind) -> BoxedStrategy<String> {
    const PDS: &str = "1e-12 0.01 0.5 0.999999";
    const SPREADS: &str = "100 100 100 101 # 1e-9 1e14 0 NA";
    match kind {
        Kind::History => table(
            "id,date,rating,x",
            &[
                "1 2 3 4",
                "0 0 1e-9 0.5 1 2 3 3 40",
                "A A B B C D NR",
                "0 1 1 -1e12 1e-200",
            ],
            1..24,
        ),
        Kind::Durations => table(
            "entry,time,event",
            &["0 0 -1 1", "1 1.000000001 2 1e9", "0 1"],
            1..8,
        ),
        Kind::Counts => table(
            "grade,period,obligors,defaults,pd",
            &["A B G#", "#", "3 3 100 20000", "0 0 1 3", PDS],
            1..6,
        ),
        Kind::Loans => table("pd,exposure", &[PDS, "0 1 1e4 1e9"], 1..4),
        Kind::Periods => table(
            "period,up,down,up_exposure,down_exposure",
            &["#", "0 1 900", "0 0 2 5000", "1e-9 1 1e9", "1e-9 10 1e9"],
            1..7,
        ),
        Kind::Spreads => prop_oneof![
            table("date,N1,N2,index", &["#", SPREADS, SPREADS, SPREADS], 7..12),
            table("date,N1,N2", &["#", "5 5 5 6", "7 #"], 8..10)
        ]
        .boxed(),
        Kind::Values => table("value", &["0 0 1e-300 1 -1e12"], 1..5),
        Kind::Matrix => prop::collection::vec(
            select(vec![
                "1,0,0",
                "0,1,0",
                "0,0,1",
                "0.5,0.5,0",
                "1e-300,0.1,0.9",
            ]),
            2,
        )
        .prop_map(|rows| format!("from,A,B,D\nA,{}\nB,{}", rows[0], rows[1]))
        .boxed(),
        Kind::MasterScale => select(PDS.split(' ').collect::<Vec<_>>())
            .prop_map(|pd| format!("grade,pd\nA,{pd}\nB,0.1\nC,0.2"))
            .boxed(),
        Kind::Macro => table("date,gdp", &["#", "0 1 -1e15"], 1..4),
        kind => Just(kind.template().to_owned()).boxed(),
    }
}

/// The route's own request with little work in it, so that most changes still reach the engine.
fn modest_request(route: &'static Route, command: Command) -> Request {
    let mut workspace = Workspace::default();
    workspace.route = route;
    let mut request = Request::new(command);
    workspace.data.clear();
    request.settings.extend(
        workspace
            .presets()
            .into_iter()
            .filter(|_| route.command == command),
    );
    let words: Vec<&str> = command.example().split(' ').collect();
    let examples = words
        .windows(2)
        .filter_map(|pair| Some((pair[0].strip_prefix("--")?, pair[1])))
        .filter(|_| {
            route.command != command || (route.kinds.is_empty() && route.presets.is_empty())
        });
    let small = [
        ("reps", "2"),
        ("draws", "8"),
        ("burn", "2"),
        ("points", "4"),
        ("n-dates", "9"),
        ("obligors", "60"),
    ];
    examples
        .chain(small.into_iter().filter(|flag| {
            flag.0 != "obligors" || route.kinds.is_empty() || route.command != command
        }))
        .fold(request, |request, (flag, value)| request.flag(flag, value))
}

fn check(request: &Request, files: &[(Kind, String)]) -> Result<(), TestCaseError> {
    let (mut session, mut request) = (Session::default(), request.clone());
    for (kind, csv) in files {
        session.add_file(kind.name(), csv.clone().into());
        let has_own_role = request
            .command
            .files()
            .iter()
            .any(|role| role.name == kind.name());
        request = request.file(if has_own_role { kind.name() } else { "file" }, kind.name());
    }
    let shown = match session.run(&request, Wanted::Both) {
        Err(failure) => failure.message,
        Ok(outcome) => {
            // The page gets its report as JSON, in which a NaN would not survive.
            let report: Report = serde_json::from_str(&serde_json::to_string(&outcome.report)?)?;
            let svg = Chart::svg(report.charts(), 400.0);
            format!(
                "{report} {:?} {svg} {}",
                report.warnings,
                outcome.csv.unwrap_or_default()
            )
        }
    };
    let odd = shown
        .split(|letter: char| !letter.is_alphanumeric())
        .find(|word| ["NaN", "inf"].contains(word));
    prop_assert!(shown.len() > 10 && odd.is_none(), "{:.600}", shown);
    Ok(())
}

#[test]
fn every_command_gives_a_result_without_nan_or_a_clear_error() {
    let cases = std::env::var("PROPTEST_CASES").map_or(25, |cases| cases.parse().unwrap());
    let simulations = Command::ALL
        .iter()
        .filter(|command| command.simulates())
        .map(|&command| (Route::home(), command));
    let mut faults = Vec::new();
    for (route, command) in Route::ALL
        .iter()
        .map(|route| (route, route.command))
        .chain(simulations)
    {
        let flags = command.flags().into_iter().filter(|flag| {
            !Command::is_reading_flag(flag) || ["start", "end", "collapse"].contains(&&*flag.name)
        });
        let change = select(flags.collect::<Vec<Flag>>())
            .prop_flat_map(|flag| (Just(flag.name.clone()), value(&flag)));
        let named = |&kind: &Kind| (Just(kind), file(kind));
        let files = if route.kinds.is_empty() || command.simulates() {
            Just(Vec::new()).boxed()
        } else {
            select(route.kinds)
                .prop_flat_map(move |main| {
                    [main]
                        .iter()
                        .chain(route.extras.first())
                        .map(named)
                        .collect::<Vec<_>>()
                })
                .boxed()
        };
        let config = proptest::test_runner::Config {
            max_shrink_iters: 0,
            ..common::seeded(cases)
        };
        let outcome = TestRunner::new(config).run(
            &(prop::collection::vec(change, 0..4), files),
            |(changes, files)| {
                check(
                    &changes
                        .iter()
                        .fold(modest_request(route, command), |request, (flag, value)| {
                            request.flag(flag, value)
                        }),
                    &files,
                )
            },
        );
        faults.extend(
            outcome
                .err()
                .map(|fault| format!("{}: {fault}", command.name())),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
