mod common;

use common::{close, history, options};
use notch::backtest::*;

fn grade(flags: &str) -> Counts {
    Counts::from_flags(&options(flags)).unwrap()
}

fn table(rows: &[(&str, &str, usize, usize, f64)]) -> Counts {
    let count = |(line, &(grade, period, obligors, defaults, pd)): (
        u32,
        &(&str, &str, usize, usize, f64),
    )| {
        let mut count = Count::default();
        (count.line, count.grade, count.period) =
            (Some(line), Some(grade.to_owned()), Some(period.to_owned()));
        (count.obligors, count.defaults, count.pd) = (Some(obligors), Some(defaults), Some(pd));
        count
    };
    Counts::new((2..).zip(rows).map(count).collect())
}

/// Cormann's tables 4.2 to 4.10 in percent, with their misprints corrected: PD, rho, margin, beta, green, red.
#[rustfmt::skip]
const PRINTED_ZONES: [[f64; 6]; 24] = [
    [1., 0.3, 5., 1., 0.0361, 10.4274], [1., 0.3, 4., 1., 0.0242, 10.4274], [1., 0.3, 3., 1., 0.0150, 10.4274],
    [1., 0.3, 1., 5., 0.0207, 10.4274], [1., 0.3, 2., 5., 0.0442, 10.4274], [1., 0.3, 3., 5., 0.0764, 10.4274],
    [1., 0.3, 4., 5., 0.1172, 10.4274], [1., 0.3, 5., 5., 0.1667, 10.4274], [1., 0.3, 5., 10., 0.3495, 10.4274],
    [1., 0.1, 5., 5., 1.4365, 4.6797], [1., 0.2, 5., 5., 0.5223, 7.5251],
    [2., 0.3, 5., 5., 0.2251, 17.5734], [5., 0.3, 5., 5., 0.4546, 32.8874], [7., 0.3, 5., 5., 0.6547, 40.4795], [10., 0.3, 5., 5., 1.0290, 49.6491],
    [0.1, 0.2, 1., 5., 0.0358, 1.0958], [1., 0.2, 1., 5., 0.0909, 7.5251], [10., 0.2, 1., 5., 1.4128, 39.3717],
    [0.1, 0.1, 1., 5., 0.1526, 0.6533], [1., 0.1, 1., 5., 0.3333, 4.6797], [10., 0.1, 1., 5., 3.2799, 28.2502],
    [0.1, 0.01, 1., 5., 0.2039, 0.2039], [1., 0.01, 1., 5., 1.2893, 1.7678], [10., 0.01, 1., 5., 8.1053, 14.5895],
];

#[test]
fn the_zone_tables_of_the_thesis() {
    for [pd, rho, margin, beta, green, red] in PRINTED_ZONES {
        let result = zones(
            &grade(&format!("pd={pd}%")),
            &options(&format!("rho={rho} margin={margin}% beta={beta}%")),
        )
        .unwrap();
        let own = &result.rows[0].outcome;
        assert!(
            (100.0 * own.green_below - green).abs() < 6e-5
                && (100.0 * own.red_above - red).abs() < 6e-5,
            "{own:?}"
        );
        assert_eq!(own.overlap, green == red);
    }
}

#[test]
fn count_models_have_their_closed_forms() {
    let p_value = |grade_flags, flags| {
        test(&grade(grade_flags), &options(flags)).unwrap().rows[0]
            .outcome
            .p_value
    };
    close(
        p_value("pd=0.01 obligors=1000 defaults=18", "model=binomial"),
        0.01383258173,
        1e-9,
    );
    // With shape 1 the law is geometric.
    close(
        p_value(
            "pd=0.01 obligors=1000 defaults=18",
            "model=creditrisk-plus shape=1",
        ),
        (10.0_f64 / 11.0).powi(18),
        1e-12,
    );
    // With a PD and a correlation of one half, the conditional PD is uniform, and so is the count.
    close(
        p_value("pd=0.5 obligors=999999 defaults=900000", "rho=0.5"),
        0.1,
        1e-8,
    );
    assert_eq!(p_value("pd=0.001 obligors=50 defaults=0", ""), Some(1.0));
}

#[test]
fn the_test_holds_its_level_and_the_lights_their_meaning() {
    for model in ["exact", "asymptotic", "binomial", "creditrisk-plus"] {
        let (counts, flags) = (
            grade("pd=0.02 obligors=3000"),
            options(&format!("model={model} margin=0.03 at=0.02,0.05")),
        );
        let curve = &power(&counts, &flags).unwrap().rows[0].outcome.curve;
        close(
            curve[0].power,
            test(&counts, &flags).unwrap().rows[0].outcome.size,
            1e-9,
        );
        assert!(
            curve[0].red <= 0.01 + 1e-12 && curve[0].red > 0.005 && curve[1].green <= 0.05 + 1e-12,
            "{model}"
        );
    }
}

#[test]
fn pooled_tests_worked_by_hand() {
    let counts = table(&[
        ("A", "1", 10, 1, 0.1),
        ("B", "1", 10, 3, 0.2),
        ("A", "2", 15, 4, 0.1),
    ]);
    let first = &portfolio(&counts, &options("")).unwrap().periods[0];
    close(first.auc.estimate, (3.0 * 12.5 + 4.5) / 64.0, 1e-14);
    close(first.hosmer_lemeshow.statistic, 1.0 / 1.6, 1e-14);
    // A single grade's max test is its exact test, and binomial periods add up to one binomial.
    let alone = test(&grade("pd=0.1 obligors=15 defaults=4"), &options(""))
        .unwrap()
        .rows[0]
        .outcome
        .p_value
        .unwrap();
    close(
        portfolio(&counts, &options("")).unwrap().periods[1]
            .max_test
            .exact_p_value,
        alone,
        1e-9,
    );
    let pooled = test(
        &grade("pd=0.1 obligors=25 defaults=5"),
        &options("model=binomial"),
    )
    .unwrap()
    .rows[0]
        .outcome
        .p_value
        .unwrap();
    close(
        multi_period(&counts, &options("model=binomial"))
            .unwrap()
            .grades[0]
            .exact_p_value,
        pooled,
        1e-12,
    );
}

#[test]
fn a_loss_in_one_band_is_negative_binomial_even_where_its_first_term_underflows() {
    let mut loan = Loan::new(2, 0.1, 50.0);
    loan.obligors = 100_000.0;
    let result = loss(&[loan], &options("shape=5000 unit=50 at=505000")).unwrap();
    let law = distribution(
        &grade("pd=0.1 obligors=100000"),
        &options("model=creditrisk-plus shape=5000 at=0.101"),
    )
    .unwrap();
    close(result.cdf[0], law.rows[0].outcome.cdf[0], 1e-9);
    close(
        result.quantiles[2],
        5e6 * law.rows[0].outcome.quantiles[2],
        1e-12,
    );
}

#[test]
fn a_history_keeps_the_withdrawn_as_survivors() {
    let history = history("A,D", "0:0:A 0:0.5:NR 1:0:A 1:1:D 2:0:A 2:2.5:A", "");
    let sizes = |keeps| {
        Counts::from_history(&history, &[], keeps)
            .unwrap()
            .rows
            .iter()
            .map(|row| (row.obligors.unwrap(), row.defaults.unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (sizes(true), sizes(false)),
        (vec![(3, 1), (1, 0)], vec![(2, 1), (1, 0)])
    );
}

#[test]
fn refusals_name_the_row_and_the_grade() {
    for bad in [
        ("B", "1", 5, 6, 0.1),
        ("B", "1", 5, 1, 1.0),
        ("B", "2", 5, 1, 0.1),
    ] {
        let message = test(&table(&[("B", "2", 5, 1, 0.1), bad]), &options(""))
            .unwrap_err()
            .to_string();
        assert!(message.starts_with("row 3, grade B"), "{message}");
    }
}

#[test]
fn simulation_agrees_with_the_exact_law() {
    let simulated =
        simulate_defaults(&options("pd=0.05 obligors=200 rho=0.2 periods=20000")).unwrap();
    let law = distribution(&grade("pd=0.05 obligors=200"), &options("rho=0.2")).unwrap();
    close(
        simulated.grades[0].rate_variance,
        law.rows[0].outcome.variance,
        0.06,
    );
    let row = &study_size(
        &options("pd=0.01 rho=0.1 obligors=100 reps=50000"),
        &notch::Serial,
    )
    .unwrap()
    .rows[0];
    close(row.exact_distance, 0.10609, 1e-4);
    close(row.size[1], row.exact_size[1], 0.05);
}
