//! How actions become stays, as the summary shows it. An action is written `obligor:year:label`.

mod common;

use common::history;
use notch::summary::summary;

#[test]
fn the_window_takes_in_its_end_but_not_its_start() {
    // Obligor 0 moves at the window's start and defaults at its end. Obligor 1 moves after it.
    let actions = "0:0:A 0:1:B 0:3:D  1:0:A 1:2:A 1:4:B";
    let result = summary(&history("A,B,D", actions, "start=1 end=3"));
    assert_eq!(result.obligors, 2);
    assert_eq!(result.transitions, 1);
    assert_eq!(result.defaults, 1);
    assert_eq!(result.exposure, [2.0, 2.0, 0.0]);
}

#[test]
fn on_one_date_a_default_stands_and_otherwise_the_latest_row() {
    let oldest_first = history("A,B,C,D", "0:0:A 0:1:D 0:1:B  1:0:A 1:1:C 1:1:B", "");
    let newest_first = history("A,B,C,D", "1:1:B 1:1:C 1:0:A  0:1:B 0:1:D 0:0:A", "");
    assert_eq!(summary(&oldest_first).counts[0], [0, 1, 0, 1]);
    assert_eq!(summary(&newest_first), summary(&oldest_first));
    assert!(newest_first.warnings()[0].contains("newest first"));
}

#[test]
fn a_default_without_a_spell_is_counted_apart() {
    let after_withdrawal = "0:0:A 0:1:NR 0:2:D";
    let in_first_row = "1:1:D";
    let repeated_and_cured = "2:0:A 2:1:D 2:2:NR 2:3:D 2:4:A 2:5:A";
    let actions = [after_withdrawal, in_first_row, repeated_and_cured].join(" ");

    let result = summary(&history("A,D", &actions, ""));
    assert_eq!(result.ignored_defaults, 2);
    assert_eq!(result.defaults, 1);
    assert_eq!(result.withdrawals, 1);
    assert_eq!(result.spells, 3);
}

#[test]
fn a_move_inside_a_merged_group_is_an_affirmation() {
    let scale = "A+,A-,BBB,CCC+,CC,D";
    let actions = "0:0:A+ 0:1:A- 0:2:BBB 0:3:CCC+ 0:4:CC 0:5:D";

    let by_letters = summary(&history(scale, actions, "collapse=letters"));
    assert_eq!(by_letters.scale, ["A", "BBB", "CCC", "D"]);
    assert_eq!(by_letters.transitions, 3);

    let by_groups = summary(&history(scale, actions, "collapse=IG=A+..BBB"));
    assert_eq!(by_groups.scale, ["IG", "CCC+", "CC", "D"]);
    assert_eq!(by_groups.exposure[0], 3.0);
}
