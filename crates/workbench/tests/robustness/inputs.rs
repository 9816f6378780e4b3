//! Extreme values of flags, and small files.

use std::ops::Range;

use notch::options::Flag;
use notch_input::Kind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

// Each lists its choices with spaces between them.
const NUMBERS: &str = "0 -0 -1 1e-300 1e-12 1e-9 0.01 0.5 0.999999999999 1 2 30 1e12 1e308";
const COUNTS: &str = "0 1 2 3 7 60 4294967295 18446744073709551615";
/// The first word is empty.
const WORDS: &str = " A B D x rating gdp@1 A:B all:any A=0.1 x=1e300 cv widest letters N1 q";
const PDS: &str = "1e-12 0.01 0.5 0.999999";
const SPREADS: &str = "100 100 100 101 # 1e-9 1e14 0 NA";

type Text = BoxedStrategy<String>;

fn one_of(choices: &str) -> Text {
    let choices: Vec<String> = choices.split(' ').map(String::from).collect();
    select(choices).boxed()
}

fn list(item: Text, lengths: Range<usize>) -> Text {
    vec(item, lengths).prop_map(|items| items.join(",")).boxed()
}

pub fn value(flag: &Flag) -> Text {
    if flag.is_switch {
        return one_of("true");
    }
    if !flag.choices.is_empty() {
        return one_of(&flag.choices.join(" "));
    }
    let anything = prop_oneof![one_of(NUMBERS), one_of(COUNTS), one_of(WORDS)].boxed();
    match flag.placeholder {
        "NUMBER" | "DATE" => one_of(NUMBERS),
        "N" => one_of(COUNTS),
        "A,B" => list(one_of(NUMBERS), 2..3),
        "LIST" => list(anything, 1..3),
        _ => anything,
    }
}

/// Most odd files are refused. The ordinary ones let extreme settings reach the engine.
pub fn file(kind: Kind) -> Text {
    prop_oneof![2 => odd_file(kind), 1 => Just(ordinary_file(kind))].boxed()
}

/// A header, and rows whose cells are picked from each column's choices. `#` is the row's number.
fn table(header: &'static str, columns: &[&str], row_counts: Range<usize>) -> Text {
    let row: Vec<Text> = columns.iter().map(|choices| one_of(choices)).collect();
    let to_csv = move |rows: Vec<Vec<String>>| {
        let mut csv = header.to_owned();
        for (number, cells) in rows.iter().enumerate() {
            csv += "\n";
            csv += &cells.join(",").replace('#', &number.to_string());
        }
        csv
    };
    vec(row, row_counts).prop_map(to_csv).boxed()
}

fn odd_file(kind: Kind) -> Text {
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
            table("date,N1,N2", &["#", "5 5 5 6", "7 #"], 8..10),
        ]
        .boxed(),
        Kind::Values => table("value", &["0 0 1e-300 1 -1e12"], 1..5),
        Kind::Matrix => vec(one_of("1,0,0 0,1,0 0,0,1 0.5,0.5,0 1e-300,0.1,0.9"), 2)
            .prop_map(|rows| format!("from,A,B,D\nA,{}\nB,{}", rows[0], rows[1]))
            .boxed(),
        Kind::MasterScale => one_of(PDS)
            .prop_map(|pd| format!("grade,pd\nA,{pd}\nB,0.1\nC,0.2"))
            .boxed(),
        Kind::Macro => table("date,gdp", &["#", "0 1 -1e15"], 1..4),
        _ => Just(ordinary_file(kind)).boxed(),
    }
}

fn ordinary_file(kind: Kind) -> String {
    match kind {
        Kind::History => ordinary_history(),
        Kind::MasterScale => "grade,pd\nA,0.01\nB,0.05\nC,0.2".to_owned(),
        _ => kind.template().to_owned(),
    }
}

/// Thirty obligors over six years, with moves in both directions, defaults and withdrawals.
fn ordinary_history() -> String {
    const PATHS: [&str; 6] = [
        "A B A B C",
        "B C D",
        "C B A NR",
        "B A B C D",
        "A B C B",
        "C C B C",
    ];
    let mut csv = "id,date,rating,x\n".to_owned();
    for obligor in 0..30_u8 {
        let path = PATHS[usize::from(obligor) % PATHS.len()];
        let years_between_actions = 0.6 + f64::from(obligor) / 32.0;
        let covariate = obligor % 7;
        for (action, rating) in path.split(' ').enumerate() {
            let date = action as f64 * years_between_actions;
            csv += &format!("{obligor},{date},{rating},{covariate}\n");
        }
    }
    csv
}
