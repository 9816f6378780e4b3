//! The words of the warnings.

use notch::advice::{Action, Change};

use crate::bench::{self, idle_warnings};

fn warnings_of(line: &str) -> Vec<String> {
    idle_warnings(&bench::run(&mut bench::session(), line))
}

#[test]
fn a_table_of_periods_is_not_cut_again() {
    assert_eq!(
        warnings_of("frailty table periods --period quarter --moves default"),
        [
            "--period has no effect on a table of periods.",
            "--moves has no effect on a table of periods.",
        ]
    );
}

#[test]
fn a_flag_warns_at_its_default_too_but_a_switch_that_is_off_does_not() {
    assert_eq!(
        warnings_of("frailty fit periods --model ar1 --period year --check false"),
        ["--period has no effect on a table of periods."]
    );
}

#[test]
fn only_a_history_takes_the_flags_of_a_history() {
    assert_eq!(
        warnings_of("backtest test counts --start 2023-01-01"),
        ["--start has no effect on a table of default counts."]
    );
    assert_eq!(
        warnings_of("hazard durations --clock calendar --scale A,D"),
        [
            "--clock has no effect on a duration table.",
            "--scale has no effect on a duration table.",
        ]
    );
    assert_eq!(
        warnings_of("backtest test --pd 0.01 --master-scale master-scale --where grade=A"),
        [
            "--where has no effect without a FILE.",
            "--master-scale has no effect without a FILE.",
        ]
    );
}

#[test]
fn a_flag_names_the_method_or_the_flag_that_it_needs() {
    assert_eq!(
        warnings_of("matrix history --step 0.5 --seed 2"),
        [
            "--seed has no effect without --bootstrap.",
            "--step has no effect without --method cohort.",
        ]
    );
}

#[test]
fn a_side_file_that_adds_nothing_is_named() {
    assert_eq!(
        warnings_of("backtest test counts --master-scale master-scale"),
        ["--master-scale has no effect because every row has its PD already."]
    );
    assert_eq!(
        warnings_of("regress history --macro macro --covariates leverage"),
        ["--macro has no effect while no term is a macro series."]
    );
}

#[test]
fn a_workbook_has_sheets_and_no_separator() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../input/tests/history.xlsx");
    let mut session = bench::session();
    session.add_file("workbook", std::fs::read(path).unwrap());
    let outcome = bench::run(
        &mut session,
        "summary workbook --sheet Ratings --separator tab",
    );
    assert_eq!(
        idle_warnings(&outcome),
        ["--separator has no effect on a workbook."]
    );
}

#[test]
fn an_unknown_name_is_told_with_the_nearest_or_else_the_known_ones() {
    let cases = [
        (
            "backtest zones counts --grade ZZZ",
            "--grade ZZZ has no effect because there is no such grade, only A, B, C.",
        ),
        (
            "backtest zones counts --grade b",
            "--grade b has no effect because there is no such grade. The nearest is B.",
        ),
        (
            "backtest portfolio history --master-scale master-scale --start 2016-01-01 \
             --period 2017",
            "--period 2017 has no effect because there is no such period. \
             The nearest is 2017-01-01.",
        ),
        (
            "regress history --grade BBBB",
            "--grade BBBB has no effect because there is no such grade. The nearest is BBB.",
        ),
        (
            "summary history --where sector=construction --where sector=retial",
            "--where sector=retial has no effect because there is no such value in that column. \
             The nearest is retail.",
        ),
        (
            "summary history --default-labels CCCC,SD --withdrawn NR,WR",
            "--default-labels CCCC has no effect because there is no such label in the rows that \
             are read. The nearest is CCC.",
        ),
        (
            "generator matrix --withdrawn NR,WR,NRR",
            "--withdrawn NRR has no effect because there is no such column. The nearest is NR.",
        ),
        (
            "regress --coefficients coefficients --scale A,B,D --profile sector=retial",
            "--profile sector=retial has no effect because there is no such level among the \
             coefficients. The nearest is retail.",
        ),
    ];
    for (line, warning) in cases {
        assert_eq!(warnings_of(line), [warning], "{line}");
    }
}

#[test]
fn a_name_that_may_be_meant_draws_no_warning() {
    for line in [
        // The reference level of a given model has no name.
        "regress --coefficients coefficients --scale A,B,D --profile sector=steel",
        // There is a grade C, though not in 2023.
        "backtest test counts --where grade=A --where grade=c --where period=2023",
    ] {
        assert_eq!(warnings_of(line), [""; 0], "{line}");
    }
}

#[test]
fn of_a_grade_and_a_period_without_a_common_row_the_one_passed_over_is_named() {
    let mut session = bench::session();
    // C has one row, with 3 defaults where 4 are expected. A in 2023 has 3 where 0.7 are, and
    // nobody defaults in 2021.
    for (period, followed, passed_over) in [
        ("2023", "--period 2023", "--grade "),
        ("2021", "--grade C", "--period "),
    ] {
        let both = format!("backtest zones counts --grade C --period {period}");
        let both = bench::run(&mut session, &both);
        let one = bench::run(&mut session, &format!("backtest zones counts {followed}"));
        assert_eq!(both.report.headline, one.report.headline);
        let warnings = idle_warnings(&both);
        assert!(
            warnings.len() == 1 && warnings[0].starts_with(passed_over),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_period_without_defaults_is_not_drawn() {
    assert_eq!(
        warnings_of("backtest portfolio counts --period 2021"),
        [
            "--period has no effect because a ROC curve needs both defaults and survivors in that \
          period."
        ]
    );
}

#[test]
fn a_path_overrides_a_profile() {
    let line = "regress --coefficients coefficients --scale A,B,D --path path \
                --profile gdp=1,leverage=0.5";
    assert_eq!(
        warnings_of(line),
        ["--profile gdp=1 has no effect because the path sets that covariate."]
    );
}

#[test]
fn the_first_remedy_mends_the_value_and_keeps_its_other_items() {
    let mut session = bench::session();
    for (line, change) in [
        (
            "frailty table periods --period quarter",
            Change::take_back("period"),
        ),
        (
            "backtest zones counts --grade ZZZ",
            Change::take_back("grade"),
        ),
        ("backtest zones counts --grade b", Change::set("grade", "B")),
        (
            "generator matrix --withdrawn NR, gone,WR",
            Change::set("withdrawn", "NR,WR"),
        ),
        (
            "summary history --where Sector = retial --where sector=services",
            Change::set("where", "Sector=retail\nsector=services"),
        ),
        (
            "backtest test bare-counts --master-scale master-scale --master-scale-where grade=A \
             --master-scale-where grade=BB --master-scale-where grade=Z",
            Change::set("master-scale-where", "grade=A\ngrade=BB"),
        ),
    ] {
        let outcome = bench::run(&mut session, line);
        let warning = outcome.report.messages.last().unwrap();
        assert_eq!(
            warning.remedies()[0].action,
            Action::Change(vec![change]),
            "{line}"
        );
    }
}
