mod common;

use common::{close, history, options, random_actions, random_history};
use notch::Serial;
use notch::history::History;
use notch::matrices::{Migration, Published, Reason, generator, homogeneity, matrix, momentum};
use proptest::prelude::*;

const METHODS: [&str; 3] = ["duration", "cohort", "aalen-johansen"];

fn estimate(history: &History, flags: &str) -> Migration {
    matrix(history, &options(flags), &Serial).unwrap()
}

/// Lando and Skødeberg's example: ten firms in A and ten in B, of which three move within the year.
fn toy() -> History {
    let starts = (0..20).map(|firm| format!("{firm}:0:{}", if firm < 10 { "A" } else { "B" }));
    let moves = format!("0:{}:B 10:{}:A 11:0.5:D", 1.0 / 12.0, 2.0 / 12.0);
    history(
        "A,B,D",
        &starts.chain([moves]).collect::<Vec<_>>().join(" "),
        "end=1",
    )
}

#[test]
fn the_three_methods_worked_by_hand() {
    let duration = estimate(&toy(), "");
    let rates = duration.rates.unwrap();
    close(rates.generator[0][1], 12.0 / 119.0, 1e-14);
    close(rates.generator[1][2], 12.0 / 115.0, 1e-14);
    close(
        rates.generator_upper[0][2],
        -0.025_f64.ln() * 12.0 / 119.0,
        1e-12,
    );
    // Cell (A, D) of exp(Q) with q_AB = 12/119 and q_BA = q_BD = 12/115. Python's mpmath.expm at
    // 40 digits gives 0.0047538407813089347, as does the power series in exact fractions.
    close(duration.matrix[0][2], 0.004_753_840_78, 1e-9);

    let cohort = estimate(&toy(), "method=cohort");
    assert_eq!(
        (cohort.matrix[0][2], cohort.matrix[1][2]),
        (Some(0.0), Some(0.1))
    );
    close(cohort.upper[0][2], 1.0 - 0.025_f64.powf(0.1), 1e-12);

    // A tenth goes to B, ten elevenths of that stay there, and a tenth of those default.
    close(
        estimate(&toy(), "method=aalen-johansen").matrix[0][2],
        0.1 * 10.0 / 11.0 * 0.1,
        1e-14,
    );
}

#[test]
fn with_one_grade_the_errors_have_closed_forms() {
    let history = history(
        "A,D",
        "0:0:A 0:1:D 1:0:A 1:2:D 2:0:A 2:1.5:NR 3:0:A 3:3.5:A",
        "",
    );
    // Two defaults in eight years, and PD = 1 - exp(-3q).
    close(
        estimate(&history, "horizon=3").se[0][1],
        3.0 * (-0.75_f64).exp() * 2_f64.sqrt() / 8.0,
        1e-13,
    );
    // Kaplan-Meier with Greenwood's formula.
    close(
        estimate(&history, "horizon=3 method=aalen-johansen").se[0][1],
        0.375 * (1.0_f64 / 12.0 + 0.5).sqrt(),
        1e-14,
    );
}

#[test]
fn an_empty_grade_is_unknown_and_not_zero() {
    for method in METHODS {
        let result = estimate(
            &history("A,B,C,D", "0:0:A 0:1:C 1:0:C 1:2:D", ""),
            &format!("method={method}"),
        );
        assert_eq!(
            (result.matrix[1].clone(), result.term_structure[0].pd[1]),
            (vec![None; 4], None)
        );
        assert!(result.warnings[0].contains("in B"));
    }
}

#[test]
fn a_cohort_member_keeps_the_outcome_of_its_own_spell() {
    let result = estimate(
        &history(
            "A,B,D",
            "0:0:A 0:0.3:NR 0:0.6:B 1:0:A 1:0.5:D 1:0.7:A 2:0:A 2:1:B",
            "",
        ),
        "method=cohort",
    );
    assert_eq!(
        (
            result.counts[0].clone(),
            result.cohorts.unwrap().withdrawn[0]
        ),
        (vec![0, 1, 1], 1)
    );
}

#[test]
fn the_bootstrap_agrees_with_the_analytic_errors() {
    let history = random_history(1, 600);
    for method in METHODS {
        let [analytic, resampled] = ["", "bootstrap=300"]
            .map(|flag| estimate(&history, &format!("method={method} at=1 {flag}")));
        assert_eq!(analytic.matrix, resampled.matrix);
        close(resampled.se[1][2], analytic.se[1][2].unwrap(), 0.2);
    }
}

fn published(rows: &[Vec<f64>]) -> Published {
    let labels = ["A", "B", "C", "D"];
    let mut published = Published::new(labels.map(String::from).to_vec());
    rows.iter()
        .zip(labels)
        .for_each(|(row, label)| published.push(2, label, row.clone()));
    published
}

#[test]
fn negative_rates_are_repaired_as_israel_rosenthal_and_wei_show() {
    let rows = [
        vec![0.9, 0.08, 0.0199, 0.0001],
        vec![0.05, 0.85, 0.09, 0.01],
        vec![0.01, 0.09, 0.8, 0.1],
    ];
    let results = ["qo", "diagonal", "weighted", "jlt"]
        .map(|method| generator(&published(&rows), &options(&format!("method={method}"))).unwrap());
    for result in &results {
        assert_eq!(
            (result.negative_rates, &result.reasons[..]),
            (Some(1), &[Reason::Logarithm][..])
        );
        assert!(result.generator[0][1..].iter().all(|&rate| rate >= 0.0));
    }
    assert!(results[0].distance < results[3].distance / 5.0);
    close(results[3].generator[0][0], 0.9_f64.ln(), 1e-14);
    let refusal = |rows: &[Vec<f64>]| {
        generator(&published(rows), &options(""))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&[vec![0.2, 0.8], vec![0.8, 0.2], vec![0.0, 0.0, 1.0]]).contains("logarithm"));
    assert!(refusal(&[vec![0.9, 0.1], vec![0.1, 0.08]]).contains("(B) has the sum 0.18"));
}

#[test]
fn the_markov_tests_worked_by_hand() {
    // Both defaults fall into the first period, which has three of the four years at risk.
    let result = homogeneity(
        &history("A,D", "0:0:A 0:1:D 1:0:A 1:1:D 2:0:A 2:2:A", ""),
        &options(""),
        &Serial,
    )
    .unwrap();
    close(result.statistic, 4.0 * (4.0_f64 / 3.0).ln(), 1e-14);
    close(result.p_value_simulated, 10.0 / 16.0, 0.03);

    // At time 2, one of one downgraded and one of two others default: l = b - 2 ln(2 + e^b), so e^b = 2.
    let result = momentum(
        &history("A,B,D", "0:0:A 0:1:B 0:2:D 1:0:B 1:2:D 2:0:B 2:3:B", ""),
        &options(""),
    )
    .unwrap();
    close(result.fit.hazard_ratio, 2.0, 1e-10);
    close(result.fit.statistic, 2.0 * (9.0_f64 / 8.0).ln(), 1e-10);
}

proptest! {
    #![proptest_config(common::seeded(24))]

    #[test]
    fn rows_sum_to_one_and_limits_hold_the_estimate(seed: u64, obligors in 9..80_u32, method in 0..3_usize) {
        let result = estimate(&random_history(seed, obligors), &format!("method={} horizon=2", METHODS[method]));
        for (from, row) in result.matrix.iter().enumerate().filter(|(_, row)| row[0].is_some()) {
            close(row.iter().flatten().sum::<f64>(), 1.0, 1e-12);
            prop_assert!((0..4).all(|to| result.lower[from][to] <= row[to] && row[to] <= result.upper[from][to]));
        }
    }

    #[test]
    fn horizons_compose(seed: u64) {
        let actions = random_actions(seed, 60).join(" ");
        for method in ["duration", "aalen-johansen"] {
            let start = if method == "duration" { 0 } else { 1 };
            let [first, second, both] = [(0, 1), (start, 2), (0, 3)].map(|(start, horizon)| {
                estimate(&history("A,B,C,D", &actions, &format!("start={start}")), &format!("method={method} horizon={horizon}")).matrix
            });
            for (from, to) in (0..16).map(|cell| (cell / 4, cell % 4)) {
                close((0..4).map(|via| first[from][via].unwrap() * second[via][to].unwrap()).sum::<f64>(), both[from][to].unwrap(), 1e-11);
            }
        }
    }

    #[test]
    fn a_generator_comes_back_from_its_matrix(seed: u64) {
        let result = estimate(&random_history(seed, 60), "horizon=2");
        let rows: Vec<Vec<f64>> = result.matrix.iter().map(|row| row.iter().flatten().copied().collect()).collect();
        let back = generator(&published(&rows), &options("period=2")).unwrap();
        let rates = result.rates.unwrap().generator;
        prop_assert!(back.generator.concat().iter().zip(rates.concat()).all(|(back, rate)| (back - rate.unwrap()).abs() < 1e-11));
    }
}
