//! The regression and the score test, against examples worked on paper and against simulations.

mod common;

use common::{close, history};
use notch::history::{History, Moment};
use notch::regression::*;
use notch::runner::Work;
use notch::{Runner, Serial};

/// The default options, with these terms in both directions.
fn with_terms<const COUNT: usize>(names: [&str; COUNT]) -> RegressOptions {
    RegressOptions::default().terms(Terms::default().covariates(names))
}

fn fit(
    history: &History,
    covariates: &[Covariate],
    options: &RegressOptions,
) -> notch::Result<Regression> {
    let data = RegressionData::new(history, covariates, &[]);
    regress(&data, options, &Serial)
}

/// From one cell for each action, with commas between them.
fn column(name: &str, cells: &str) -> Covariate {
    let values = cells.split(',').map(|cell| (cell, cell.parse().ok()));
    let codes = (0..values.clone().count() as u32).collect();
    Covariate::new(name, values, codes, Default::default())
}

#[track_caller]
fn assert_refused(result: notch::Result<Regression>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} lacks {cause:?}");
}

/// Gaps of 1, 3 and 2 years end in a downgrade, and gaps of 1, 1 and 5 years do not.
#[test]
fn the_score_worked_by_hand() {
    let actions = "0:0:A 0:1:B 0:4:C 0:5:NR 1:0:B 1:2:C 1:3:NR 2:0:A 2:5:A";
    let history = history("A,B,C,D", actions, "");
    let data = RegressionData::new(&history, &[], &[]);
    let test = score_test(&data, &ScoreOptions::default(), &Serial).unwrap();

    let events = 3.0;
    let rate = events / 13.0_f64;
    // Each z is the rate times the gap's years.
    let sum_of_squares = rate * rate * 41.0;
    let sum_of_cubes = rate.powi(3) * 163.0;
    let sum_at_events = rate * 6.0;
    let score = sum_of_squares - 2.0 * sum_at_events;
    let variance = 4.0 / 3.0 * sum_of_cubes - sum_of_squares.powi(2) / events;
    close(test.verdict.down.score, score, 1e-12);
    close(test.verdict.down.variance, variance, 1e-12);
}

/// This once panicked. Nobody spends time in E, so the fit must be that on a scale without it.
#[test]
fn a_worst_grade_that_nobody_holds_is_no_level() {
    let actions = "0:0:A 0:1:B 0:3:C 0:4:B 0:6:A 1:0:B 1:2:A 1:3:B 1:5:C 1:6:C \
                   2:0:C 2:2:B 2:4:C 2:6:C 3:0:A 3:6:A";
    let estimates_on = |scale| {
        let history = history(scale, actions, "");
        let rating = [Covariate::grade("rating")];
        let result = fit(&history, &rating, &with_terms(["rating"])).unwrap();
        [result.up.coefficients, result.down.coefficients]
    };
    assert_eq!(estimates_on("A,B,C,E,D"), estimates_on("A,B,C,D"));
}

/// Test data 1 of the validation vignette of R's survival package, which solves both treatments of
/// ties on paper.
#[test]
fn tied_times_match_the_closed_forms() {
    let actions = "0:0:A 0:1:D 1:0:A 1:1:NR 2:0:A 2:6:D 3:0:A 3:6:D 4:0:A 4:8:NR 5:0:A 5:9:D";
    let history = history("A,D", actions, "");
    let covariates = [column("x", "1,,1,,1,,0,,0,,0,")];
    let downgrades = |options| fit(&history, &covariates, &options).unwrap().down;

    let breslow_terms = Terms::default().covariates(["x"]).ties(Ties::Breslow);
    let breslow = downgrades(RegressOptions::default().terms(breslow_terms));
    let hazard_ratio = (3.0 + 33_f64.sqrt()) / 2.0;
    close(breslow.coefficients[0].hazard_ratio, hazard_ratio, 1e-12);
    close(breslow.loglik, -3.824750, 1e-6);

    let efron = downgrades(with_terms(["x"]));
    close(efron.coefficients[0].estimate, 1.676857, 1e-6);

    // Two defaults in 8 years against two in 23.
    let full = downgrades(with_terms(["x"]).likelihood(Likelihood::Full));
    close(full.coefficients[0].hazard_ratio, 23.0 / 8.0, 1e-12);
    close(full.baseline_se, 2_f64.sqrt() / 23.0, 1e-9);
}

#[test]
fn simulated_data_returns_its_parameters_at_any_scale() {
    let sample = simulate_measurement_error(&MeasurementOptions::default().obligors(1500)).unwrap();
    let (history, mut covariates) = sample.data().unwrap();
    let options = with_terms(["x1", "x2", "x3"]);
    let plain = fit(&history, &covariates, &options).unwrap();
    for (coefficient, truth) in plain.down.coefficients.iter().zip([1.0, 1.5, -1.0]) {
        let se = coefficient.se.unwrap();
        assert!((coefficient.estimate.unwrap() - truth).abs() < 3.0 * se);
        close(coefficient.robust_se, se, 0.15);
    }

    covariates[0] = Covariate::numeric("x1", sample.rows.iter().map(|row| 1e6 * row.x1 + 3e7));
    let rescaled = fit(&history, &covariates, &options).unwrap();
    for (after, before) in rescaled.up.coefficients.iter().zip(&plain.up.coefficients) {
        close(after.p_value, before.p_value.unwrap(), 1e-7);
    }
}

/// Three obligors default after 1, 2 and 3 years, and a fourth survives 4.
fn three_defaults() -> History {
    history("A,D", "0:0:A 0:1:D 1:0:A 1:2:D 2:0:A 2:3:D 3:0:A 3:4:A", "")
}

#[test]
fn degenerate_terms_are_named() {
    let covariates = [
        column("x", "1,,3,,2,,2,"),
        column("twice", "2,,6,,4,,4,"),
        column("sector", "a,,a,,a,,b,"),
    ];
    let options = with_terms(["x", "twice", "sector"]);
    let result = fit(&three_defaults(), &covariates, &options).unwrap();
    assert_eq!(result.down.coefficients[1].estimate, None);
    assert_eq!(result.down.coefficients[2].hazard_ratio, Some(0.0));
    let warnings = result.warnings.concat();
    assert!(warnings.contains("twice is constant or aliased"));
    assert!(warnings.contains("sector=b has no downgrades"));
    assert!(warnings.contains("no upgrades"));
}

#[test]
fn unusable_terms_are_refused_by_name() {
    let covariates = [
        column("apart", "4,,3,,2,,1,"),
        column("gap", "1,,,,2,,2,"),
        column("typo", "1,,x,,2,,2,"),
    ];
    let fit_term = |term| fit(&three_defaults(), &covariates, &with_terms([term]));
    assert_refused(fit_term("apart"), "apart has no finite estimate");
    assert_refused(fit_term("gap"), "row 3: the covariate gap");
    assert_refused(fit_term("typo"), "row 3: \"x\" in typo");
    assert_refused(fit_term("none"), "none");
}

#[test]
fn a_lagged_series_is_in_force_only_after_its_date() {
    let history = history("A,D", "0:0:A 0:2:D 1:0:A 1:3:D 2:0:A 2:4:D", "");
    let mut slump = Series::new("slump");
    slump.push("", Moment::Year(-1.0), 0.0, 2);
    slump.push("", Moment::Year(1.0), 1.0, 3);
    let series = [slump];
    let data = RegressionData::new(&history, &[], &series);

    // The default at 2 still sees 0: one event in six years, then two in three.
    let options = with_terms(["slump@12"]).likelihood(Likelihood::Full);
    let result = regress(&data, &options, &Serial).unwrap();
    close(result.down.coefficients[0].hazard_ratio, 4.0, 1e-10);

    // Half a year at the rate 1/6, and half a year at 2/3.
    let path = [
        Stage::new(0.0, Vec::new()),
        Stage::new(0.5, vec![Setting::new("slump", "1")]),
    ];
    let migration = result.model.migration(&Scenario::default(), &path).unwrap();
    let survival = (-0.5_f64 / 6.0 - 1.0 / 3.0).exp();
    close(migration.matrix[0][0], survival, 1e-10);

    let lagged_too_far = regress(&data, &with_terms(["slump@13"]), &Serial);
    assert_refused(lagged_too_far, "slump@13 starts too late");
}

/// Computes the last replication first.
struct Backwards;

impl Runner for Backwards {
    fn run(&self, work: &Work<'_>) -> notch::Result<Vec<Vec<f64>>> {
        let mut outputs = vec![Vec::new(); work.count()];
        for index in (0..work.count()).rev() {
            outputs[index] = work.replicate(index, &|_, _| ());
        }
        Ok(outputs)
    }
}

#[test]
fn the_study_finds_error_whatever_the_order_of_its_replications() {
    let options = ScoreStudyOptions::default()
        .obligors([80])
        .variance([0.0, 1.0])
        .replications(Replications::default().reps(30));
    let study = study_score_test(&options, &Serial).unwrap();
    assert_eq!(study, study_score_test(&options, &Backwards).unwrap());
    let size = study.cells[0].outcome.efficient.rate.unwrap();
    let power = study.cells[1].outcome.efficient.rate.unwrap();
    assert!(size < 0.25, "{size}");
    assert!(power > 0.7, "{power}");
}

#[test]
fn the_score_test_warns_of_failed_draws() {
    // Two defaults are expected, so about one draw in e² has none.
    let history = history("A,D", "0:0:A 0:1:D  1:0:A 1:3:D", "");
    let data = RegressionData::new(&history, &[], &[]);
    let result = score_test(&data, &ScoreOptions::default().bootstrap(200), &Serial).unwrap();
    let failed = result.bootstrap.unwrap().failed;
    assert!((10..100).contains(&failed), "{failed}");
    assert!(
        result
            .warnings
            .concat()
            .contains(&format!("{failed} of its 200 draws"))
    );
}
