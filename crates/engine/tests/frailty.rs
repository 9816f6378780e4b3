mod common;

use common::{close, history, options};
use notch::Serial;
use notch::frailty::*;

/// Rows of upgrades, downgrades and the exposure of both.
fn table(rows: &[(usize, usize, f64)], is_one_stream: bool) -> Periods {
    let period = |(line, &(up, down, exposure)): (u32, &(usize, usize, f64))| {
        let mut own = Period::default();
        (own.period, own.width, own.up, own.down, own.down_exposure) =
            (line.to_string(), 1.0, up, down, exposure);
        own.up_exposure = if is_one_stream { 0.0 } else { exposure };
        (line, own)
    };
    Periods::from_rows((2..).zip(rows).map(period).collect(), is_one_stream).unwrap()
}

fn value(periods: &Periods, flags: &str) -> f64 {
    loglik(periods, &options(flags)).unwrap().loglik.unwrap()
}

fn cycle() -> Periods {
    simulate(&options(
        "q-up=0.12 q-down=0.1 sigma=0.4 rho=0.6 obligors=3000 grades=30 years=150 period=year",
    ))
    .unwrap()
    .periods
}

#[test]
fn one_period_worked_by_hand() {
    // With alpha = 1 a gamma factor makes the count geometric: P(2) = (1/4) (3/4)² at a mean of 3.
    let result = loglik(
        &table(&[(0, 2, 30.0)], true),
        &options("model=gamma q=0.1 alpha=1"),
    )
    .unwrap();
    close(
        result.loglik.unwrap() + result.poisson_constant,
        (9.0_f64 / 64.0).ln(),
        1e-13,
    );
    // A beta factor is then uniform, and the mean of (1 + x)(1 - x) is 2/3.
    close(
        value(&table(&[(1, 1, 10.0)], false), "model=beta q=0.1 alpha=1"),
        (0.01_f64 * 2.0 / 3.0).ln() - 2.0,
        1e-13,
    );
}

#[test]
fn the_filter_equals_a_plain_double_integral() {
    let (periods, sigma, rho) = (table(&[(0, 1, 10.0), (0, 4, 12.0)], true), 0.9_f64, 0.7_f64);
    let nodes = || (-160..=160).map(|node| f64::from(node) / 20.0);
    let part = |x: f64, events: i32, exposure: f64| {
        (0.2 * (-x).exp()).powi(events) * (-0.2 * exposure * (-x).exp()).exp()
    };
    let integrand = |a: f64, b: f64| {
        (-(a * a + b * b) / 2.0).exp()
            * part(sigma * a, 1, 10.0)
            * part(sigma * (rho * a + (1.0 - rho * rho).sqrt() * b), 4, 12.0)
    };
    let integral = nodes()
        .flat_map(|a| nodes().map(move |b| integrand(a, b)))
        .sum::<f64>()
        / 400.0
        / std::f64::consts::TAU;
    close(
        value(&periods, "method=exact q=0.2 sigma=0.9 rho=0.7"),
        integral.ln(),
        1e-8,
    );
    close(
        value(&periods, "method=laplace q=0.2 sigma=0.9 rho=0.7"),
        integral.ln(),
        2e-3,
    );
}

#[test]
fn every_model_tends_to_no_frailty() {
    let periods = table(
        &[(3, 9, 40.0), (5, 2, 50.0), (0, 0, 0.0), (7, 4, 45.0)],
        false,
    );
    let calm = 30.0 * 0.1_f64.ln() - 27.0;
    for flags in [
        "sigma=0 rho=0",
        "sigma=1e-6 rho=0.5",
        "model=ar1 sigma2=1e-12 rho=1",
        "model=gamma alpha=1e11",
        "model=beta alpha=1e11",
        "model=beta alpha=1e9 method=laplace",
    ] {
        close(value(&periods, &format!("q=0.1 {flags}")), calm, 1e-8);
    }
}

#[test]
fn simulated_data_returns_its_parameters() {
    let result = fit(&cycle(), &options(""), &Serial).unwrap();
    assert!(result.converged && result.test.unwrap().p_value < 1e-9);
    for (own, truth) in result.estimates.values().zip([0.12, 0.1, 0.4, 0.6]) {
        assert!(
            (own.estimate.unwrap() - truth).abs() < 3.0 * own.se.unwrap(),
            "{own:?}"
        );
    }
}

#[test]
fn even_counts_are_an_ordinary_answer_on_the_boundary() {
    let periods = table(
        &[
            (0, 20, 100.0),
            (0, 21, 100.0),
            (0, 19, 100.0),
            (0, 20, 100.0),
        ],
        true,
    );
    for model in ["log-ar1", "ar1", "beta", "gamma"] {
        let result = fit(&periods, &options(&format!("model={model}")), &Serial).unwrap();
        assert!(
            result.at_boundary && result.test.unwrap().p_value == 1.0,
            "{model}"
        );
        close(
            result.estimates[&Parameter::Q].se,
            0.2 / 80_f64.sqrt(),
            1e-14,
        );
    }
    let calm = fit(&periods, &options(""), &Serial).unwrap();
    let quantile = forecast(&periods, &calm, &options("quantiles=0.95"))
        .unwrap()
        .quantiles[0];
    assert_eq!((quantile.events, quantile.no_frailty), (28, 28));
}

#[test]
fn a_profile_lies_between_the_slice_and_the_maximum() {
    let periods = cycle();
    let [profile, slice] = ["profile", "slice"].map(|kind| {
        surface(
            &periods,
            &options(&format!("x=q_up y=rho points=3 y-grid=0.2,1,3 kind={kind}")),
            &Serial,
        )
        .unwrap()
    });
    assert_eq!(profile.loglik[2], [None; 3]);
    for (high, low) in profile.loglik[..2]
        .concat()
        .into_iter()
        .zip(slice.loglik[..2].concat())
    {
        assert!(low < high && high < profile.max_loglik, "{low:?} {high:?}");
    }
}

#[test]
fn periods_end_with_their_last_day_and_newcomers_are_seasoned() {
    let history = history(
        "A,B,C,D",
        "0:0:A 0:1:C 0:2.5:D 1:0.5:B 1:1.25:A 1:2:B",
        "end=3",
    );
    let row = |own: &Period| {
        (
            own.up,
            own.down,
            own.up_exposure,
            own.down_exposure,
            own.obligors.unwrap(),
        )
    };
    let rows = |flags| {
        Periods::from_history(&history, &options(flags))
            .unwrap()
            .periods()
            .iter()
            .map(row)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        rows(""),
        [
            (0, 1, 0.5, 1.5, 2),
            (1, 1, 1.25, 2.0, 2),
            (0, 1, 1.5, 1.5, 2)
        ]
    );
    assert_eq!(
        rows("seasoning=1 moves=adjacent"),
        [
            (0, 0, 0.0, 1.0, 1),
            (0, 1, 1.0, 1.5, 2),
            (0, 1, 1.5, 1.5, 2)
        ]
    );
}

#[test]
fn the_thesis_likelihood_is_biased_as_its_table_shows() {
    let result = study(
        &options("model=beta q=0.4 alpha=2 obligors=300 method=thesis estimate=q reps=60"),
        &Serial,
    )
    .unwrap();
    close(result.naive.mean, 0.384, 0.02);
    close(result.estimates[&Parameter::Q].mean, 0.350, 0.02);
}
