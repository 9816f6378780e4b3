//! Migration matrices against examples worked by hand, and against identities. An action is written
//! `obligor:year:label`.

mod common;

use common::{close, history, random_actions, random_history};
use notch::Serial;
use notch::history::History;
use notch::matrices::{
    Embedding, GeneratorOptions, Grid, HomogeneityOptions, MatrixOptions, Method, Migration,
    MomentumOptions, Published, Reason, Repair, generator, homogeneity, matrix, momentum,
};
use proptest::prelude::*;

fn options(method: Method) -> MatrixOptions {
    MatrixOptions::default().method(method)
}

fn estimate(history: &History, options: MatrixOptions) -> Migration {
    matrix(history, &options, &Serial).unwrap()
}

/// The cells of a grid in which all are known.
fn known(grid: &Grid) -> Vec<Vec<f64>> {
    grid.iter()
        .map(|row| row.iter().map(|cell| cell.unwrap()).collect())
        .collect()
}

/// Lando and Skødeberg's example: ten firms in A and ten in B, of which three move within the year.
///
/// That makes 119/12 years at risk in A, and 115/12 in B.
fn twenty_firms() -> History {
    let mut actions = Vec::new();
    for firm in 0..20 {
        let grade = if firm < 10 { "A" } else { "B" };
        actions.push(format!("{firm}:0:{grade}"));
    }
    for (firm, month, label) in [(0, 1.0, "B"), (10, 2.0, "A"), (11, 6.0, "D")] {
        actions.push(format!("{firm}:{}:{label}", month / 12.0));
    }
    history("A,B,D", &actions.join(" "), "end=1")
}

#[test]
fn the_duration_method_worked_by_hand() {
    let result = estimate(&twenty_firms(), options(Method::Duration));
    let rates = result.rates.unwrap();
    close(rates.generator[0][1], 12.0 / 119.0, 1e-14);
    close(rates.generator[1][2], 12.0 / 115.0, 1e-14);

    // No default from A is seen. The upper limit is the rate that gives this a chance of 2.5 %.
    let upper_limit = -f64::ln(0.025) * 12.0 / 119.0;
    close(rates.generator_upper[0][2], upper_limit, 1e-12);

    // Cell (A, D) of exp(Q) with q_AB = 12/119 and q_BA = q_BD = 12/115. Python's mpmath.expm at
    // 40 digits gives 0.0047538407813089347, as does the power series in exact fractions.
    close(result.matrix[0][2], 0.004_753_840_78, 1e-9);
}

#[test]
fn the_cohort_method_worked_by_hand() {
    let result = estimate(&twenty_firms(), options(Method::Cohort));
    assert_eq!(result.matrix[0][2], Some(0.0));
    assert_eq!(result.matrix[1][2], Some(0.1));

    // None of the ten in A defaults, so the upper limit p solves (1 - p)^10 = 0.025.
    close(result.upper[0][2], 1.0 - f64::powf(0.025, 0.1), 1e-12);
}

#[test]
fn aalen_johansen_worked_by_hand() {
    let result = estimate(&twenty_firms(), options(Method::AalenJohansen));
    // A tenth goes to B, ten elevenths of that stay there, and a tenth of those default.
    close(result.matrix[0][2], 0.1 * 10.0 / 11.0 * 0.1, 1e-14);
}

#[test]
fn with_one_grade_the_errors_have_closed_forms() {
    let actions = "0:0:A 0:1:D  1:0:A 1:2:D  2:0:A 2:1.5:NR  3:0:A 3:3.5:A";
    let history = history("A,D", actions, "");

    // Two defaults in eight years give q = 1/4 with se = sqrt(2) / 8, and PD = 1 - exp(-3q).
    let duration = estimate(&history, options(Method::Duration).horizon(3.0));
    let slope_of_pd = 3.0 * f64::exp(-0.75);
    close(duration.se[0][1], slope_of_pd * f64::sqrt(2.0) / 8.0, 1e-13);

    // One of four defaults, and then one of two: Kaplan-Meier with Greenwood's formula.
    let aalen_johansen = estimate(&history, options(Method::AalenJohansen).horizon(3.0));
    let survival = 0.75 * 0.5;
    let greenwood = survival * f64::sqrt(1.0 / (4.0 * 3.0) + 1.0 / (2.0 * 1.0));
    close(aalen_johansen.se[0][1], greenwood, 1e-14);
}

#[test]
fn an_empty_grade_is_unknown_and_not_zero() {
    let nobody_in_b = history("A,B,C,D", "0:0:A 0:1:C  1:0:C 1:2:D", "");
    for &method in Method::ALL {
        let result = estimate(&nobody_in_b, options(method));
        assert_eq!(result.matrix[1], [None; 4]);
        assert_eq!(result.term_structure[0].pd[1], None);
        assert!(result.warnings[0].contains("in B"));
    }
}

#[test]
fn a_cohort_member_keeps_the_outcome_of_its_first_spell() {
    let withdrawn_and_back = "0:0:A 0:0.3:NR 0:0.6:B";
    let defaulted_and_back = "1:0:A 1:0.5:D 1:0.7:A";
    let downgraded = "2:0:A 2:1:B";
    let actions = [withdrawn_and_back, defaulted_and_back, downgraded].join(" ");

    let result = estimate(&history("A,B,D", &actions, ""), options(Method::Cohort));
    assert_eq!(result.counts[0], [0, 1, 1]);
    assert_eq!(result.cohorts.unwrap().withdrawn[0], 1);
}

#[test]
fn the_bootstrap_agrees_with_the_analytic_errors() {
    let history = random_history(1, 600);
    for &method in Method::ALL {
        let analytic = estimate(&history, options(method).at([1.0]));
        let resampled = estimate(&history, options(method).at([1.0]).bootstrap(300));
        assert_eq!(analytic.matrix, resampled.matrix);
        close(resampled.se[1][2], analytic.se[1][2].unwrap(), 0.2);
    }
}

/// A matrix on the scale A, B, C, D. Missing entries are 0.
fn published(rows: &[Vec<f64>]) -> Published {
    let labels = ["A", "B", "C", "D"];
    let mut published = Published::new(labels.map(String::from).to_vec());
    for (line, (row, label)) in (2..).zip(rows.iter().zip(labels)) {
        published.push(line, label, row.clone());
    }
    published
}

/// Israel, Rosenthal and Wei's example, whose logarithm has a negative rate from A to D.
fn repaired(method: Repair) -> Embedding {
    let rows = [
        vec![0.9, 0.08, 0.0199, 0.0001],
        vec![0.05, 0.85, 0.09, 0.01],
        vec![0.01, 0.09, 0.8, 0.1],
    ];
    let options = GeneratorOptions::default().method(method);
    generator(&published(&rows), &options).unwrap()
}

#[test]
fn negative_rates_are_repaired_as_israel_rosenthal_and_wei_show() {
    for &method in Repair::ALL {
        let result = repaired(method);
        assert_eq!(result.negative_rates, Some(1));
        assert_eq!(result.reasons, [Reason::Logarithm]);
        assert!(result.generator[0][1..].iter().all(|&rate| rate >= 0.0));
    }
    let nearest = repaired(Repair::QuasiOptimisation);
    let one_move = repaired(Repair::Jlt);
    assert!(nearest.distance < one_move.distance / 5.0);
    close(one_move.generator[0][0], f64::ln(0.9), 1e-14);
}

fn refusal(rows: &[Vec<f64>]) -> String {
    let outcome = generator(&published(rows), &GeneratorOptions::default());
    outcome.unwrap_err().to_string()
}

#[test]
fn a_matrix_with_a_negative_eigenvalue_is_refused() {
    let rows = [vec![0.2, 0.8], vec![0.8, 0.2], vec![0.0, 0.0, 1.0]];
    assert!(refusal(&rows).contains("logarithm"));
}

#[test]
fn a_row_with_a_wrong_sum_is_refused() {
    let rows = [vec![0.9, 0.1], vec![0.1, 0.08]];
    assert!(refusal(&rows).contains("(B) has the sum 0.18"));
}

#[test]
fn the_homogeneity_test_worked_by_hand() {
    // Both defaults fall into the first period, which has three of the four years at risk.
    let history = history("A,D", "0:0:A 0:1:D  1:0:A 1:1:D  2:0:A 2:2:A", "");
    let result = homogeneity(&history, &HomogeneityOptions::default(), &Serial).unwrap();
    close(result.statistic, 4.0 * f64::ln(4.0 / 3.0), 1e-14);

    // A table is as extreme if both fall into one period, which has the chance 9/16 + 1/16.
    close(result.p_value_simulated, 10.0 / 16.0, 0.03);
}

#[test]
fn the_momentum_test_worked_by_hand() {
    // At time 2, one of one downgraded and one of two others default. So l(β) = β - 2 ln(2 + e^β),
    // which is largest at e^β = 2.
    let history = history("A,B,D", "0:0:A 0:1:B 0:2:D  1:0:B 1:2:D  2:0:B 2:3:B", "");
    let result = momentum(&history, &MomentumOptions::default()).unwrap();
    close(result.fit.hazard_ratio, 2.0, 1e-10);
    close(result.fit.statistic, 2.0 * f64::ln(9.0 / 8.0), 1e-10);
}

#[test]
fn the_bootstrap_warns_of_resamples_without_a_grade() {
    const WARNING: &str = "of 200 resamples, a grade has nobody at risk";
    let warnings = |history: &History| {
        let options = options(Method::Duration).bootstrap(200);
        estimate(history, options).warnings.concat()
    };
    let one_in_b = history("A,B,D", "0:0:A 0:1:D  1:0:A 1:2:A  2:0:B 2:1:D", "");
    assert!(warnings(&one_in_b).contains(WARNING));
    // A grade that the whole history lacks has a warning of its own.
    let none_in_b = history("A,B,D", "0:0:A 0:1:D  1:0:A 1:2:A", "");
    assert!(!warnings(&none_in_b).contains(WARNING));
}

/// Asserts that `first` times `second` is `product`.
#[track_caller]
fn assert_product(first: &Migration, second: &Migration, product: &Migration) {
    let first = known(&first.matrix);
    let second = known(&second.matrix);
    for (from, row) in known(&product.matrix).iter().enumerate() {
        for (to, &expected) in row.iter().enumerate() {
            let by_way_of = |via: usize| first[from][via] * second[via][to];
            close((0..row.len()).map(by_way_of).sum::<f64>(), expected, 1e-11);
        }
    }
}

proptest! {
    #![proptest_config(common::seeded(24))]

    #[test]
    fn rows_sum_to_one_and_limits_hold_the_estimate(
        seed: u64,
        obligors in 9..80_u32,
        method in prop::sample::select(Method::ALL),
    ) {
        let result = estimate(&random_history(seed, obligors), options(method).horizon(2.0));
        for (from, row) in result.matrix.iter().enumerate() {
            let is_unknown = row[0].is_none();
            if is_unknown {
                continue;
            }
            close(row.iter().flatten().sum::<f64>(), 1.0, 1e-12);
            for (to, &cell) in row.iter().enumerate() {
                prop_assert!(result.lower[from][to] <= cell);
                prop_assert!(cell <= result.upper[from][to]);
            }
        }
    }

    /// P(1) P(2) = P(3).
    #[test]
    fn duration_matrices_compose(seed: u64) {
        let history = history("A,B,C,D", &random_actions(seed, 60).join(" "), "start=0");
        let over = |years: f64| estimate(&history, options(Method::Duration).horizon(years));
        assert_product(&over(1.0), &over(2.0), &over(3.0));
    }

    /// P(0, 1) P(1, 3) = P(0, 3).
    #[test]
    fn aalen_johansen_matrices_compose(seed: u64) {
        let actions = random_actions(seed, 60).join(" ");
        let between = |start: f64, end: f64| {
            let history = history("A,B,C,D", &actions, &format!("start={start}"));
            estimate(&history, options(Method::AalenJohansen).horizon(end - start))
        };
        assert_product(&between(0.0, 1.0), &between(1.0, 3.0), &between(0.0, 3.0));
    }

    #[test]
    fn a_generator_comes_back_from_its_matrix(seed: u64) {
        let estimated = estimate(&random_history(seed, 60), options(Method::Duration).horizon(2.0));
        let published = published(&known(&estimated.matrix));
        let recovered = generator(&published, &GeneratorOptions::default().period(2.0)).unwrap();

        let estimated_rates = known(&estimated.rates.unwrap().generator).concat();
        for (recovered, estimated) in recovered.generator.concat().iter().zip(estimated_rates) {
            prop_assert!((recovered - estimated).abs() < 1e-11);
        }
    }
}
