use notch::Serial;
use notch::matrices::{MatrixOptions, matrix};
use notch::options::Options;
use notch::summary::{Summary, summary};
use notch_input::{ReadError, ReadOptions, Source, read_history};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const CLEAN: &str = "id,date,rating\n1,2010-01-13,A\n1,2012-03-01,BBB-\n1,2013-06-30,NR\n2,2010-01-13,BBB-\n2,2014-01-01,D\n";

fn read(bytes: impl Into<Vec<u8>>, flags: &[(&str, &str)]) -> Result<Summary, ReadError> {
    read_history(
        &Source::new(bytes.into()),
        &ReadOptions::from_flags(flags.iter().copied())?,
    )
    .map(|read| summary(&read.data))
}

/// Answers the file's question with its `answer`-th choice.
fn answered(file: &str, answer: usize) -> Summary {
    let question = read(file, &[]).unwrap_err().question.unwrap();
    read(
        file,
        &[(
            &question.answers[answer].flag,
            &question.answers[answer].value,
        )],
    )
    .unwrap()
}

#[test]
fn other_layouts_and_spellings_give_the_clean_result() {
    let files = [
        "Bericht;;\r\n\r\nKunden-Nr.;Stichtag;Bonität\r\n\"a;\nb\";13.01.2010;a\r\n\"a;\nb\";1. März 2012; BBB− \r\n\"a;\nb\";30.6.13;withdrawn\r\nc;13.1.2010;BBB (low)\r\nc;1.1.2014;Ausfall\r\nQuelle: wir;;\r\n",
        "01,13-Jan-2010,(P)A\r01,01-Mar-2012,BBB-u\r01,30-Jun-2013,WR\r1,13-Jan-2010,BBB- *-\r1,01-Jan-2014,SD",
        "id|issuer|date|rating\n1|x|1/13/2010|A2\n2|x|3/1/2012|BBB-\n3|x|6/30/2013|WD\n4|y|1/13/2010|Baa3\n5|y|1/1/2014|D\n6|y||N/A\n",
        "id,start,stop,rating,to\n1,2012-03-01,2013-06-30,BBB-,cens\n1,2010-01-13,2012-02-29,A,\n2,2010-01-13,2014-01-01,BBB-,D\n",
        "id\tdate\tfrom\tto\n1\t40191\tA\tA\n1\t40969\tA\tBBB-\n1\t41455\tBBB-\tNR\n2\t40191\t\tBBB-\n2\t41640\tBBB-\tD\n",
        "firm,2010-01-13,2012-03-01,2013-06-30,2014-01-01\n1,A,BBB-,,\n2,BBB-,BBB-,BBB-,D\n",
    ];
    for file in files {
        assert_eq!(read(file, &[]), read(CLEAN, &[]), "{file}");
    }
    assert_eq!(read(include_bytes!("history.xlsx"), &[]), read(CLEAN, &[]));
    assert_eq!(read(CLEAN, &[]).unwrap().transitions, 2);
}

#[test]
fn what_is_ambiguous_is_asked_and_each_answer_works() {
    let dates = "id,date,rating\n1,01/02/2010,A\n1,01/03/2010,D\n";
    assert_eq!(
        [0, 1].map(|answer| (answered(dates, answer).window.years * 365.25).round()),
        [28.0, 1.0]
    );
    let agencies =
        "id,agency,date,rating\n1,Fitch,2010,A\n1,Fitch,2012,B\n1,S&P,2011,BB\n1,S&P,2012,BB\n";
    assert_eq!(
        [0, 1, 2].map(|answer| answered(agencies, answer).exposure_years),
        [2.0, 1.0, 3.0]
    );
    let moves = "id,date,from,to\n1,2010,A,A\n2,2011,A,B\n1,2012,A,B\n";
    assert_eq!(
        [0, 1].map(|answer| answered(moves, answer).transitions),
        [2, 1]
    );
    assert_eq!(
        answered("id,date,rating\n1,0,3\n1,1,2\n2,0,3\n2,2,1\n", 0).scale,
        ["3", "2", "1"]
    );
    let own_scale = read("id,date,rating\n1,0,good\n1,1,mau\n", &[]).unwrap_err();
    assert!(
        own_scale.message.contains("row 2: good, mau")
            && own_scale.question.unwrap().labels.len() == 2
    );
}

#[test]
fn every_bad_row_is_listed_by_its_line() {
    let file = "Title\n\nid,date,rating\n\"a\nb\",2010-01-01,A\n,2010-01-01,A\n2,2010-13-01,A\n3,2010-01-01,Z\nSmith, J,2010-01-01,A\n";
    let problems = read(file, &[("scale", "A,D")]).unwrap_err().problems;
    assert_eq!(
        problems
            .iter()
            .map(|problem| problem.row)
            .collect::<Vec<_>>(),
        [6, 7, 8, 9]
    );
}

#[test]
fn refusals_name_their_cause() {
    let files: [(&[u8], &str); 8] = [
        (b"id,date,rating\n1,0,A\n\"2,0,A\n3,0,A\n", "row 3: a quote"),
        (
            b"id,start,stop,rating\nacme,0,2,A\nacme,1,3,B\n",
            "\"acme\" and the one in row 2 overlap",
        ),
        (b"id,start,stop,rating\nacme,2,1,A\n", "backwards"),
        (b"id,date,rating,rating\n1,0,A,B\n1,1,A,B\n", "two columns"),
        (
            b"id,date,rating\n1,2010-01-01,A\n1,2011-01-01,A\n1,40000,A\n",
            "row 4",
        ),
        (b"id,date,rating\n", "no rows"),
        (b"\xD0\xCF\x11\xE0", "save it as CSV"),
        (b"<?xml version=\"1.0\"?><xbrl/>", "save it as CSV"),
    ];
    for (file, cause) in files {
        let message = read(file, &[]).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

/// Rows with one action per obligor and date, in any order.
fn rows() -> impl Strategy<Value = Vec<((u8, u8), &'static str)>> {
    let ratings = prop::sample::select(vec!["AA", "A-", "BB+", "CCC", "D", "NR"]);
    prop::collection::btree_map((0..9_u8, 0..12_u8), ratings, 30..60)
        .prop_map(Vec::from_iter)
        .prop_shuffle()
}

fn save(
    rows: &[((u8, u8), &str)],
    [separator, ending, quote, date, encoding]: [usize; 5],
) -> Vec<u8> {
    let line = |cells: [String; 3]| {
        cells
            .map(|cell| {
                if quote % 2 == 1 {
                    format!("\"{cell}\"")
                } else {
                    cell
                }
            })
            .join([",", ";", "\t", "|"][separator])
            + ["\n", "\r\n", "\r"][ending % 3]
    };
    let row = |&((obligor, time), rating): &((u8, u8), &str)| {
        let (year, month) = (2010 + u16::from(time), time + 1);
        let dates = [
            format!("{year}-{month:02}-20"),
            format!("20.{month}.{year}"),
            format!("{month}/20/{year}"),
            format!("{year}{month:02}20"),
        ];
        line([
            format!("Müller {obligor}"),
            dates[date].clone(),
            rating.to_owned(),
        ])
    };
    let text = line(["id", "date", "rating"].map(String::from))
        + &rows.iter().map(row).collect::<String>();
    match encoding {
        0 => text.into_bytes(),
        1 => format!("\u{FEFF}{text}").into_bytes(),
        2 => text.chars().map(|letter| letter as u8).collect(),
        _ => format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
    }
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn neither_row_order_nor_the_way_of_saving_changes_a_result(rows in rows(), style in prop::array::uniform5(0..4_usize), method in 0..3_usize) {
        let options = MatrixOptions::from_flags([("method", ["duration", "cohort", "aalen-johansen"][method]), ("bootstrap", "5")]).unwrap();
        let result = |bytes| matrix(&read_history(&Source::new(bytes), &ReadOptions::default()).unwrap().data, &options, &Serial);
        let mut sorted = rows.clone();
        sorted.sort_unstable();
        prop_assert_eq!(result(save(&rows, style)), result(save(&sorted, [0; 5])));
    }
}
