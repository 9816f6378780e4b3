mod common;

use common::history;
use notch::summary::summary;

#[test]
fn the_window_takes_in_its_end_but_not_its_start() {
    let result = summary(&history(
        "A,B,D",
        "0:0:A 0:1:B 0:3:D 1:0:A 1:2:A 1:4:B",
        "start=1 end=3",
    ));
    assert_eq!(
        (result.obligors, result.transitions, result.defaults),
        (2, 1, 1)
    );
    assert_eq!(result.exposure, [2.0, 2.0, 0.0]);
}

#[test]
fn on_one_date_a_default_stands_and_otherwise_the_latest_row() {
    let oldest_first = history("A,B,C,D", "0:0:A 0:1:D 0:1:B 1:0:A 1:1:C 1:1:B", "");
    let newest_first = history("A,B,C,D", "1:1:B 1:1:C 1:0:A 0:1:B 0:1:D 0:0:A", "");
    assert_eq!(summary(&oldest_first).counts[0], [0, 1, 0, 1]);
    assert_eq!(summary(&newest_first), summary(&oldest_first));
    assert!(newest_first.warnings()[0].contains("newest first"));
}

#[test]
fn a_default_without_a_spell_is_counted_apart() {
    let result = summary(&history(
        "A,D",
        "0:0:A 0:1:NR 0:2:D 1:1:D 2:0:A 2:1:D 2:2:NR 2:3:D 2:4:A 2:5:A",
        "",
    ));
    assert_eq!(
        (
            result.ignored_defaults,
            result.defaults,
            result.withdrawals,
            result.spells
        ),
        (2, 1, 1, 3)
    );
}

#[test]
fn a_move_inside_a_merged_group_is_an_affirmation() {
    let (scale, actions) = (
        "A+,A-,BBB,CCC+,CC,D",
        "0:0:A+ 0:1:A- 0:2:BBB 0:3:CCC+ 0:4:CC 0:5:D",
    );
    let letters = summary(&history(scale, actions, "collapse=letters"));
    assert_eq!(
        (letters.scale.join(","), letters.transitions),
        ("A,BBB,CCC,D".to_owned(), 3)
    );
    let groups = summary(&history(scale, actions, "collapse=IG=A+..BBB"));
    assert_eq!(
        (groups.scale.join(","), groups.exposure[0]),
        ("IG,CCC+,CC,D".to_owned(), 3.0)
    );
}
