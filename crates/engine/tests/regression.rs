mod common;

use common::{close, history, options};
use notch::history::{History, Moment};
use notch::regression::*;
use notch::runner::Work;
use notch::{Runner, Serial};

fn fit(history: &History, covariates: &[Covariate], flags: &str) -> notch::Result<Regression> {
    regress(
        &RegressionData::new(history, covariates, &[]),
        &options(flags),
        &Serial,
    )
}

/// One cell for each action.
fn column(name: &str, cells: &str) -> Covariate {
    let values: Vec<_> = cells
        .split(',')
        .map(|cell| (cell, cell.parse().ok()))
        .collect();
    Covariate::new(
        name,
        values.clone(),
        (0..values.len() as u32).collect(),
        Default::default(),
    )
}

#[test]
fn the_score_worked_by_hand() {
    let history = history(
        "A,B,C,D",
        "0:0:A 0:1:B 0:4:C 0:5:NR 1:0:B 1:2:C 1:3:NR 2:0:A 2:5:A",
        "",
    );
    let down = score_test(
        &RegressionData::new(&history, &[], &[]),
        &options(""),
        &Serial,
    )
    .unwrap()
    .verdict
    .down;
    let rate = 3.0_f64 / 13.0;
    close(down.score, rate * rate * 41.0 - 12.0 * rate, 1e-12);
    close(
        down.variance,
        4.0 / 3.0 * rate.powi(3) * 163.0 - (rate * rate * 41.0).powi(2) / 3.0,
        1e-12,
    );
}

/// Test data 1 of the validation vignette of R's survival package, which solves both treatments of ties on paper.
#[test]
fn tied_times_match_the_closed_forms() {
    let history = history(
        "A,D",
        "0:0:A 0:1:D 1:0:A 1:1:NR 2:0:A 2:6:D 3:0:A 3:6:D 4:0:A 4:8:NR 5:0:A 5:9:D",
        "",
    );
    let x = [column("x", "1,,1,,1,,0,,0,,0,")];
    let breslow = fit(&history, &x, "covariates=x ties=breslow").unwrap().down;
    close(
        breslow.coefficients[0].hazard_ratio,
        (3.0 + 33_f64.sqrt()) / 2.0,
        1e-12,
    );
    close(breslow.loglik, -3.824750, 1e-6);
    let efron = fit(&history, &x, "covariates=x").unwrap().down;
    close(efron.coefficients[0].estimate, 1.676857, 1e-6);
    // Two defaults in 8 years against two in 23.
    let full = fit(&history, &x, "covariates=x likelihood=full")
        .unwrap()
        .down;
    close(full.coefficients[0].hazard_ratio, 23.0 / 8.0, 1e-12);
    close(full.baseline_se, 2_f64.sqrt() / 23.0, 1e-9);
}

#[test]
fn simulated_data_returns_its_parameters_at_any_scale() {
    let sample = simulate_measurement_error(&options("obligors=1500")).unwrap();
    let (history, mut covariates) = sample.data().unwrap();
    let plain = fit(&history, &covariates, "covariates=x1,x2,x3").unwrap();
    for (own, truth) in plain.down.coefficients.iter().zip([1.0, 1.5, -1.0]) {
        assert!((own.estimate.unwrap() - truth).abs() < 3.0 * own.se.unwrap());
        close(own.robust_se, own.se.unwrap(), 0.15);
    }
    covariates[0] = Covariate::numeric("x1", sample.rows.iter().map(|row| 1e6 * row.x1 + 3e7));
    let rescaled = fit(&history, &covariates, "covariates=x1,x2,x3").unwrap();
    for (own, before) in rescaled.up.coefficients.iter().zip(&plain.up.coefficients) {
        close(own.p_value, before.p_value.unwrap(), 1e-7);
    }
}

#[test]
fn degenerate_terms_are_named() {
    let history = history("A,D", "0:0:A 0:1:D 1:0:A 1:2:D 2:0:A 2:3:D 3:0:A 3:4:A", "");
    let columns = [
        ("x", "1,,3,,2,,2,"),
        ("twice", "2,,6,,4,,4,"),
        ("sector", "a,,a,,a,,b,"),
        ("apart", "4,,3,,2,,1,"),
        ("gap", "1,,,,2,,2,"),
        ("typo", "1,,x,,2,,2,"),
    ];
    let columns = columns.map(|(name, cells)| column(name, cells));
    let result = fit(&history, &columns, "covariates=x,twice,sector").unwrap();
    assert_eq!(
        (
            result.down.coefficients[1].estimate,
            result.down.coefficients[2].hazard_ratio
        ),
        (None, Some(0.0))
    );
    assert!(
        [
            "twice is constant or aliased",
            "sector=b has no downgrades",
            "no upgrades"
        ]
        .iter()
        .all(|part| result.warnings.concat().contains(part))
    );
    for (term, cause) in [
        ("apart", "apart has no finite estimate"),
        ("gap", "row 3: the covariate gap"),
        ("typo", "row 3: \"x\" in typo"),
        ("none", "none"),
    ] {
        assert!(
            fit(&history, &columns, &format!("covariates={term}"))
                .unwrap_err()
                .to_string()
                .contains(cause),
            "{term}"
        );
    }
}

#[test]
fn a_lagged_series_is_in_force_only_after_its_date() {
    let history = history("A,D", "0:0:A 0:2:D 1:0:A 1:3:D 2:0:A 2:4:D", "");
    let mut series = [Series::new("slump")];
    [(-1.0, 0.0), (1.0, 1.0)]
        .into_iter()
        .for_each(|(year, value)| series[0].push("", Moment::Year(year), value, 2));
    let run = |flags| {
        regress(
            &RegressionData::new(&history, &[], &series),
            &options(flags),
            &Serial,
        )
    };
    // The default at 2 still sees 0: one event in six years, then two in three.
    let result = run("covariates=slump@12 likelihood=full").unwrap();
    close(result.down.coefficients[0].hazard_ratio, 4.0, 1e-10);
    let path = [
        Stage::new(0.0, Vec::new()),
        Stage::new(0.5, vec![Setting::new("slump", "1")]),
    ];
    close(
        result.model.migration(&options(""), &path).unwrap().matrix[0][0],
        (-0.5_f64 / 6.0 - 1.0 / 3.0).exp(),
        1e-10,
    );
    assert!(
        run("covariates=slump@13")
            .unwrap_err()
            .to_string()
            .contains("slump@13 starts too late")
    );
}

struct Backwards;

impl Runner for Backwards {
    fn run(&self, work: &Work<'_>) -> notch::Result<Vec<Vec<f64>>> {
        let mut outputs: Vec<_> = (0..work.count())
            .rev()
            .map(|index| work.replicate(index, &|_, _| ()))
            .collect();
        outputs.reverse();
        Ok(outputs)
    }
}

#[test]
fn the_study_finds_error_whatever_the_order_of_its_replications() {
    let flags = options("obligors=80 variance=0,1 reps=30");
    let study = study_score_test(&flags, &Serial).unwrap();
    assert_eq!(study, study_score_test(&flags, &Backwards).unwrap());
    let [size, power] = [0, 1].map(|cell| study.cells[cell].outcome.efficient.rate.unwrap());
    assert!(size < 0.25 && power > 0.7, "{size} {power}");
}
