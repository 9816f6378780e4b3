mod common;

use std::cell::RefCell;

use common::{close, history};
use notch::backtest::*;
use notch::runner::Work;
use notch::{Runner, Serial};

/// A forecast for so many obligors, without an observation.
fn forecast(pd: f64, obligors: usize) -> Counts {
    Counts::from_flags(&GradeOptions::default().pd(pd).obligors(obligors)).unwrap()
}

fn count(grade: &str, period: &str, obligors: usize, defaults: usize, pd: f64) -> Count {
    let mut count = Count::default();
    count.grade = Some(grade.to_owned());
    count.period = Some(period.to_owned());
    count.obligors = Some(obligors);
    count.defaults = Some(defaults);
    count.pd = Some(pd);
    count
}

/// The rows are numbered as in a file with a header.
fn table(mut rows: Vec<Count>) -> Counts {
    for (line, row) in (2..).zip(&mut rows) {
        row.line = Some(line);
    }
    Counts::new(rows)
}

fn correlation(rho: f64) -> CorrelationOptions {
    CorrelationOptions::default().rho(Correlation::Given(rho))
}

fn one_factor(rho: f64) -> ModelOptions {
    ModelOptions::default().correlation(correlation(rho))
}

fn binomial() -> ModelOptions {
    ModelOptions::default().model(Model::Binomial)
}

fn creditrisk_plus(shape: f64) -> ModelOptions {
    ModelOptions::default()
        .model(Model::CreditRiskPlus)
        .shape(shape)
}

/// Of an analysis of one grade.
fn outcome<T>(result: notch::Result<Backtest<T>>) -> T {
    result.unwrap().rows.remove(0).outcome
}

/// Of the one-sided test.
fn p_value(pd: f64, obligors: usize, defaults: usize, model: ModelOptions) -> f64 {
    let grade = GradeOptions::default()
        .pd(pd)
        .obligors(obligors)
        .defaults(defaults);
    let counts = Counts::from_flags(&grade).unwrap();
    let options = BacktestOptions::default().model(model);
    outcome(test(&counts, &options)).p_value.unwrap()
}

/// Cormann's tables 4.2 to 4.10, with their misprints corrected. The columns are the PD, rho, the
/// margin, beta, and the limits of green and red. All but rho are in percent.
const PRINTED_ZONES: [[f64; 6]; 24] = [
    [1.0, 0.3, 5.0, 1.0, 0.0361, 10.4274],
    [1.0, 0.3, 4.0, 1.0, 0.0242, 10.4274],
    [1.0, 0.3, 3.0, 1.0, 0.0150, 10.4274],
    [1.0, 0.3, 1.0, 5.0, 0.0207, 10.4274],
    [1.0, 0.3, 2.0, 5.0, 0.0442, 10.4274],
    [1.0, 0.3, 3.0, 5.0, 0.0764, 10.4274],
    [1.0, 0.3, 4.0, 5.0, 0.1172, 10.4274],
    [1.0, 0.3, 5.0, 5.0, 0.1667, 10.4274],
    [1.0, 0.3, 5.0, 10.0, 0.3495, 10.4274],
    [1.0, 0.1, 5.0, 5.0, 1.4365, 4.6797],
    [1.0, 0.2, 5.0, 5.0, 0.5223, 7.5251],
    [2.0, 0.3, 5.0, 5.0, 0.2251, 17.5734],
    [5.0, 0.3, 5.0, 5.0, 0.4546, 32.8874],
    [7.0, 0.3, 5.0, 5.0, 0.6547, 40.4795],
    [10.0, 0.3, 5.0, 5.0, 1.0290, 49.6491],
    [0.1, 0.2, 1.0, 5.0, 0.0358, 1.0958],
    [1.0, 0.2, 1.0, 5.0, 0.0909, 7.5251],
    [10.0, 0.2, 1.0, 5.0, 1.4128, 39.3717],
    [0.1, 0.1, 1.0, 5.0, 0.1526, 0.6533],
    [1.0, 0.1, 1.0, 5.0, 0.3333, 4.6797],
    [10.0, 0.1, 1.0, 5.0, 3.2799, 28.2502],
    [0.1, 0.01, 1.0, 5.0, 0.2039, 0.2039],
    [1.0, 0.01, 1.0, 5.0, 1.2893, 1.7678],
    [10.0, 0.01, 1.0, 5.0, 8.1053, 14.5895],
];

#[test]
fn the_zone_tables_of_the_thesis() {
    // The tables print four decimals.
    let agrees = |limit: f64, printed: f64| (100.0 * limit - printed).abs() < 6e-5;
    for [pd, rho, margin, beta, green, red] in PRINTED_ZONES {
        let counts = Counts::from_flags(&GradeOptions::default().pd(pd / 100.0)).unwrap();
        let options = BacktestOptions::default()
            .model(one_factor(rho))
            .margin(margin / 100.0)
            .beta(beta / 100.0);
        let limits = outcome(zones(&counts, &options));
        assert!(agrees(limits.green_below, green), "{limits:?}");
        assert!(agrees(limits.red_above, red), "{limits:?}");
        assert_eq!(limits.overlap, green == red);
    }
}

#[test]
fn count_models_have_their_closed_forms() {
    close(p_value(0.01, 1000, 18, binomial()), 0.01383258173, 1e-9);

    // With shape 1 the law is geometric.
    let geometric_tail = (10.0_f64 / 11.0).powi(18);
    close(
        p_value(0.01, 1000, 18, creditrisk_plus(1.0)),
        geometric_tail,
        1e-12,
    );

    // With a PD and a correlation of one half, the conditional PD is uniform, and so is the count.
    close(p_value(0.5, 999_999, 900_000, one_factor(0.5)), 0.1, 1e-8);

    assert_eq!(p_value(0.001, 50, 0, ModelOptions::default()), 1.0);
}

#[test]
fn the_test_holds_its_level_and_the_lights_their_meaning() {
    let counts = forecast(0.02, 3000);
    for &model in Model::ALL {
        let options = BacktestOptions::default()
            .model(ModelOptions::default().model(model))
            .margin(0.03)
            .at([0.02, 0.05]);
        let curve = outcome(power(&counts, &options)).curve;
        let if_right = curve[0];
        let if_too_low = curve[1];
        close(if_right.power, outcome(test(&counts, &options)).size, 1e-9);
        assert!(if_right.red <= 0.01 + 1e-12, "{model:?}");
        assert!(if_right.red > 0.005, "{model:?}");
        assert!(if_too_low.green <= 0.05 + 1e-12, "{model:?}");
    }
}

#[test]
fn pooled_tests_worked_by_hand() {
    let counts = table(vec![
        count("A", "1", 10, 1, 0.1),
        count("B", "1", 10, 3, 0.2),
        count("A", "2", 15, 4, 0.1),
    ]);
    let periods = portfolio(&counts, &PortfolioOptions::default())
        .unwrap()
        .periods;
    close(periods[0].auc.estimate, (3.0 * 12.5 + 4.5) / 64.0, 1e-14);
    close(periods[0].hosmer_lemeshow.statistic, 1.0 / 1.6, 1e-14);

    // A single grade's max test is its exact test.
    let alone = p_value(0.1, 15, 4, ModelOptions::default());
    close(periods[1].max_test.exact_p_value, alone, 1e-9);

    // Binomial periods add up to one binomial.
    let grades = multi_period(&counts, &binomial()).unwrap().grades;
    let pooled = p_value(0.1, 25, 5, binomial());
    close(grades[0].exact_p_value, pooled, 1e-12);
}

#[test]
fn a_loss_in_one_band_is_negative_binomial_even_where_its_first_term_underflows() {
    let mut loan = Loan::new(2, 0.1, 50.0);
    loan.obligors = 100_000.0;
    let loss_options = LossOptions::default()
        .shape(5000.0)
        .unit(50.0)
        .at([505_000.0]);
    let of_loss = loss(&[loan], &loss_options).unwrap();

    let rate_options = BacktestOptions::default()
        .model(creditrisk_plus(5000.0))
        .at([0.101]);
    let of_rate = outcome(distribution(&forecast(0.1, 100_000), &rate_options));

    let total_exposure = loan.obligors * loan.exposure;
    close(of_loss.cdf[0], of_rate.cdf[0], 1e-9);
    close(
        of_loss.quantiles[2],
        total_exposure * of_rate.quantiles[2],
        1e-12,
    );
}

#[test]
fn a_history_keeps_the_withdrawn_as_survivors() {
    let history = history("A,D", "0:0:A 0:0.5:NR 1:0:A 1:1:D 2:0:A 2:2.5:A", "");
    let obligors_and_defaults = |keeps_withdrawn| -> Vec<(usize, usize)> {
        let counts = Counts::from_history(&history, &[], keeps_withdrawn).unwrap();
        counts
            .rows
            .iter()
            .map(|row| (row.obligors.unwrap(), row.defaults.unwrap()))
            .collect()
    };
    assert_eq!(obligors_and_defaults(true), [(3, 1), (1, 0)]);
    assert_eq!(obligors_and_defaults(false), [(2, 1), (1, 0)]);
}

#[test]
fn refusals_name_the_row_and_the_grade() {
    let sound = count("B", "2", 5, 1, 0.1);
    let too_many_defaults = count("B", "1", 5, 6, 0.1);
    let certain_default = count("B", "1", 5, 1, 1.0);
    let repeated = sound.clone();
    for unsound in [too_many_defaults, certain_default, repeated] {
        let counts = table(vec![sound.clone(), unsound]);
        let error = test(&counts, &BacktestOptions::default()).unwrap_err();
        assert!(error.to_string().starts_with("row 3, grade B"), "{error}");
    }
}

#[test]
fn simulation_agrees_with_the_exact_law() {
    let simulation = DefaultsOptions::default()
        .model(one_factor(0.2))
        .pd([0.05])
        .obligors([200])
        .periods(20_000);
    let simulated = simulate_defaults(&simulation).unwrap();
    let options = BacktestOptions::default().model(one_factor(0.2));
    let exact = outcome(distribution(&forecast(0.05, 200), &options));
    close(simulated.grades[0].rate_variance, exact.variance, 0.06);
}

#[test]
fn the_simulated_size_agrees_with_the_exact_one() {
    let options = SizeStudyOptions::default()
        .correlation(correlation(0.1))
        .pd(0.01)
        .obligors([100])
        .reps(50_000);
    let row = &study_size(&options, &Serial).unwrap().rows[0];
    close(row.exact_distance, 0.10609, 1e-4);
    close(row.size[1], row.exact_size[1], 0.05);
}

/// Notes the number of replications of each run.
#[derive(Default)]
struct Counting(RefCell<Vec<usize>>);

impl Runner for Counting {
    fn run(&self, work: &Work<'_>) -> notch::Result<Vec<Vec<f64>>> {
        self.0.borrow_mut().push(work.count());
        Serial.run(work)
    }
}

#[test]
fn rows_of_one_law_are_one_replication_and_keep_their_own_outcomes() {
    let mut other_rho = count("D", "1", 500, 30, 0.01);
    other_rho.rho = Some(Correlation::Given(0.05));
    let counts = table(vec![
        count("A", "1", 500, 0, 0.01),
        count("B", "1", 500, 30, 0.02),
        count("A", "2", 500, 60, 0.01),
        count("C", "1", 501, 30, 0.01),
        other_rho,
        count("A", "3", 500, 12, 0.01),
    ]);
    for &model in Model::ALL {
        let model_options = ModelOptions::default().model(model);
        let options = BacktestOptions::default()
            .model(model_options)
            .sided(Sided::Two)
            .at([0.03]);
        let runner = Counting::default();
        let (all_zones, tests) = lights(&counts, &options, &runner).unwrap();
        let powers = power_with(&counts, &options, &runner).unwrap();
        let distributions = distribution_with(&counts, &options, &runner).unwrap();
        assert_eq!(test_with(&counts, &options, &runner).unwrap(), tests);
        let laws = if model == Model::Binomial { 3 } else { 4 };
        assert_eq!(runner.0.take(), [laws; 4]);

        for (row, count) in counts.rows.iter().enumerate() {
            let alone = Counts::new(vec![count.clone()]);
            assert_eq!(
                all_zones.rows[row].outcome,
                outcome(zones(&alone, &options))
            );
            assert_eq!(tests.rows[row].outcome, outcome(test(&alone, &options)));
            assert_eq!(powers.rows[row].outcome, outcome(power(&alone, &options)));
            assert_eq!(
                distributions.rows[row].outcome,
                outcome(distribution(&alone, &options))
            );
        }
    }
}
