//! Frailty models against values worked by hand, plain integrals, and simulated data.

mod common;

use std::f64::consts::TAU;

use common::{close, history};
use notch::Serial;
use notch::frailty::*;

/// A year in which both directions have the same exposure.
fn year(up: usize, down: usize, exposure: f64) -> Period {
    let mut period = year_of_one_stream(down, exposure);
    period.up = up;
    period.up_exposure = exposure;
    period
}

fn year_of_one_stream(events: usize, exposure: f64) -> Period {
    let mut period = Period::default();
    period.width = 1.0;
    period.down = events;
    period.down_exposure = exposure;
    period
}

/// The years as consecutive periods. They are one stream if nobody is at risk of an upgrade.
fn table(years: impl IntoIterator<Item = Period>) -> Periods {
    let mut rows = Vec::new();
    for (line, mut period) in (1..).zip(years) {
        period.period = line.to_string();
        rows.push((line, period));
    }
    let is_one_stream = rows.iter().all(|(_, period)| period.up_exposure == 0.0);
    Periods::from_rows(rows, is_one_stream).unwrap()
}

fn model(model: Model) -> ModelOptions {
    ModelOptions::default().model(model)
}

fn loglik_at(periods: &Periods, model: ModelOptions) -> f64 {
    let options = FitOptions::default().model(model);
    loglik(periods, &options).unwrap().loglik.unwrap()
}

fn fitted(periods: &Periods, model: ModelOptions) -> Fit {
    fit(periods, &FitOptions::default().model(model), &Serial).unwrap()
}

const TRUE_Q_UP: f64 = 0.12;
const TRUE_Q_DOWN: f64 = 0.1;
const TRUE_SIGMA: f64 = 0.4;
const TRUE_RHO: f64 = 0.6;

/// 150 years of `log-ar1` with the true parameters above.
fn simulated_cycle() -> Periods {
    let truth = model(Model::LogAr1)
        .q_up(TRUE_Q_UP)
        .q_down(TRUE_Q_DOWN)
        .sigma(TRUE_SIGMA)
        .rho(TRUE_RHO);
    let options = SimulationOptions::default()
        .model(truth)
        .obligors(3000)
        .grades(30)
        .years(150.0)
        .period(Length::Year);
    simulate(&options).unwrap().periods
}

/// 80 events in 400 years at risk, spread more evenly than Poisson counts would be.
fn even_counts() -> Periods {
    table([20, 21, 19, 20].map(|events| year_of_one_stream(events, 100.0)))
}

#[test]
fn one_gamma_period_worked_by_hand() {
    // With alpha = 1 the count is geometric: P(2) = (1/4) (3/4)² at a mean of 3.
    let periods = table([year_of_one_stream(2, 30.0)]);
    let options = FitOptions::default().model(model(Model::Gamma).q(0.1).alpha(1.0));
    let result = loglik(&periods, &options).unwrap();
    let ln_probability = result.loglik.unwrap() + result.poisson_constant;
    close(ln_probability, (9.0_f64 / 64.0).ln(), 1e-13);
}

#[test]
fn one_beta_period_worked_by_hand() {
    // With alpha = 1 the state is uniform, and the mean of (1 + x)(1 - x) is 2/3.
    let periods = table([year(1, 1, 10.0)]);
    let actual = loglik_at(&periods, model(Model::Beta).q(0.1).alpha(1.0));
    close(actual, (0.01_f64 * 2.0 / 3.0).ln() - 2.0, 1e-13);
}

#[test]
fn the_filter_equals_a_plain_double_integral() {
    const BASELINE: f64 = 0.2;
    const SIGMA: f64 = 0.9;
    const RHO: f64 = 0.7;
    const STEP: f64 = 0.05;

    let likelihood_given = |state: f64, events: i32, exposure: f64| {
        let intensity = BASELINE * (-state).exp();
        intensity.powi(events) * (-intensity * exposure).exp()
    };
    // The two states come from two independent standard normal shocks.
    let shocks = || (-160..=160).map(|node| f64::from(node) * STEP);
    let mut integral = 0.0;
    for first_shock in shocks() {
        for second_shock in shocks() {
            let density = (-(first_shock.powi(2) + second_shock.powi(2)) / 2.0).exp() / TAU;
            let first_state = SIGMA * first_shock;
            let second_state = RHO * first_state + SIGMA * (1.0 - RHO * RHO).sqrt() * second_shock;
            let likelihood =
                likelihood_given(first_state, 1, 10.0) * likelihood_given(second_state, 4, 12.0);
            integral += likelihood * density * STEP * STEP;
        }
    }

    let periods = table([year_of_one_stream(1, 10.0), year_of_one_stream(4, 12.0)]);
    let given = model(Model::LogAr1).q(BASELINE).sigma(SIGMA).rho(RHO);
    let exact = loglik_at(&periods, given.clone().method(Method::Exact));
    let laplace = loglik_at(&periods, given.method(Method::Laplace));
    close(exact, integral.ln(), 1e-8);
    close(laplace, integral.ln(), 2e-3);
}

#[test]
fn every_model_tends_to_no_frailty() {
    let periods = table([
        year(3, 9, 40.0),
        year(5, 2, 50.0),
        year(0, 0, 0.0),
        year(7, 4, 45.0),
    ]);
    // 30 events where 27 are expected.
    let without_frailty = 30.0 * 0.1_f64.ln() - 27.0;
    let faint_frailties = [
        model(Model::LogAr1).sigma(0.0).rho(0.0),
        model(Model::LogAr1).sigma(1e-6).rho(0.5),
        model(Model::Ar1).sigma2(1e-12).rho(1.0),
        model(Model::Gamma).alpha(1e11),
        model(Model::Beta).alpha(1e11),
        model(Model::Beta).alpha(1e9).method(Method::Laplace),
    ];
    for frailty in faint_frailties {
        close(loglik_at(&periods, frailty.q(0.1)), without_frailty, 1e-8);
    }
}

#[test]
fn simulated_data_returns_its_parameters() {
    let result = fitted(&simulated_cycle(), model(Model::LogAr1));
    assert!(result.converged);
    assert!(result.test.unwrap().p_value < 1e-9);
    let truths = [
        (Parameter::QUp, TRUE_Q_UP),
        (Parameter::QDown, TRUE_Q_DOWN),
        (Parameter::Sigma, TRUE_SIGMA),
        (Parameter::Rho, TRUE_RHO),
    ];
    for (parameter, truth) in truths {
        let estimate = result.estimates[&parameter];
        let error = estimate.estimate.unwrap() - truth;
        assert!(error.abs() < 3.0 * estimate.se.unwrap(), "{estimate:?}");
    }
}

#[test]
fn even_counts_are_an_ordinary_answer_on_the_boundary() {
    let poisson_error = 0.2 / 80_f64.sqrt();
    for &law in Model::ALL {
        let result = fitted(&even_counts(), model(law));
        assert!(result.at_boundary, "{law:?}");
        assert_eq!(result.test.unwrap().p_value, 1.0, "{law:?}");
        close(result.estimates[&Parameter::Q].se, poisson_error, 1e-14);
    }
}

#[test]
fn a_forecast_on_the_boundary_is_poisson() {
    let periods = even_counts();
    let no_frailty = fitted(&periods, model(Model::LogAr1));
    let options = ForecastOptions::default().quantiles([0.95]);
    let quantile = forecast(&periods, &no_frailty, &options).unwrap().quantiles[0];
    assert_eq!(quantile.events, 28);
    assert_eq!(quantile.no_frailty, 28);
}

#[test]
fn a_profile_lies_between_the_slice_and_the_maximum() {
    let periods = simulated_cycle();
    let options = SurfaceOptions::default()
        .x(Parameter::QUp)
        .points(3)
        .y(Parameter::Rho)
        .y_grid([0.2, 1.0, 3.0]);
    let profile = surface(&periods, &options.clone().kind(Kind::Profile), &Serial).unwrap();
    let slice = surface(&periods, &options.kind(Kind::Slice), &Serial).unwrap();

    // The last row has rho = 1, which is out of range.
    assert_eq!(profile.loglik[2], [None; 3]);
    let profile_cells = profile.loglik[..2].concat();
    let slice_cells = slice.loglik[..2].concat();
    for (on_profile, on_slice) in profile_cells.into_iter().zip(slice_cells) {
        assert!(on_slice < on_profile, "{on_slice:?} {on_profile:?}");
        assert!(on_profile < profile.max_loglik, "{on_profile:?}");
    }
}

/// Three years of two obligors. The first falls by two grades at the very end of the first year.
/// The second is a newcomer, who rises and then falls at the very end of the second year.
fn periods_of_two_obligors(options: &PeriodOptions) -> Periods {
    let actions = "0:0:A 0:1:C 0:2.5:D 1:0.5:B 1:1.25:A 1:2:B";
    Periods::from_history(&history("A,B,C,D", actions, "end=3"), options).unwrap()
}

fn column<T>(periods: &Periods, field: fn(&Period) -> T) -> Vec<T> {
    periods.periods().iter().map(field).collect()
}

#[test]
fn periods_end_with_their_last_day() {
    let years = periods_of_two_obligors(&PeriodOptions::default());
    assert_eq!(column(&years, |year| year.up), [0, 1, 0]);
    assert_eq!(column(&years, |year| year.down), [1, 1, 1]);
    assert_eq!(column(&years, |year| year.up_exposure), [0.5, 1.25, 1.5]);
    assert_eq!(column(&years, |year| year.down_exposure), [1.5, 2.0, 1.5]);
    assert_eq!(column(&years, |year| year.obligors.unwrap()), [2, 2, 2]);
}

#[test]
fn newcomers_are_seasoned_and_larger_moves_can_be_ignored() {
    let options = PeriodOptions::default()
        .seasoning(1.0)
        .moves(Moves::Adjacent);
    let years = periods_of_two_obligors(&options);
    assert_eq!(column(&years, |year| year.up), [0, 0, 0]);
    assert_eq!(column(&years, |year| year.down), [0, 1, 1]);
    assert_eq!(column(&years, |year| year.up_exposure), [0.0, 1.0, 1.5]);
    assert_eq!(column(&years, |year| year.down_exposure), [1.0, 1.5, 1.5]);
    assert_eq!(column(&years, |year| year.obligors.unwrap()), [1, 2, 2]);
}

#[test]
fn the_thesis_likelihood_is_biased_as_its_table_shows() {
    let truth = model(Model::Beta).q(0.4).alpha(2.0).method(Method::Thesis);
    let options = StudyOptions::default()
        .simulation(SimulationOptions::default().model(truth).obligors(300))
        .estimate(["q"])
        .reps(60);
    let result = study(&options, &Serial).unwrap();
    // Tables 4.1 and 4.3 of the thesis.
    close(result.naive.mean, 0.384, 0.02);
    close(result.estimates[&Parameter::Q].mean, 0.350, 0.02);
}

/// A drawn table without upgrades once counted as a statistic of 0, and so lowered the p-value.
#[test]
fn draws_that_cannot_be_fitted_are_left_out_of_the_bootstrap() {
    const REPS: usize = 400;
    let downgrades = [20, 29, 14, 26, 17, 22, 13, 27, 21, 18];
    let mut years = downgrades.map(|down| year(0, down, 200.0));
    years[0].up = 1;
    let periods = table(years);
    let options = FitOptions::default().model(model(Model::Gamma));
    assert_eq!(
        fitted(&periods, model(Model::Gamma)).test.unwrap().failed,
        None
    );

    let result = fit(&periods, &options.bootstrap(REPS), &Serial).unwrap();
    let test = result.test.unwrap();
    let failed = test.failed.unwrap();
    // One upgrade is expected, so a table has none with the chance 1/e.
    close(failed as f64, REPS as f64 * f64::exp(-1.0), 0.25);
    let rank = test.p_bootstrap.unwrap() * (1 + REPS - failed) as f64;
    close(rank, rank.round(), 1e-12);
    assert!(
        result
            .warnings
            .concat()
            .contains(&format!("{failed} of its 400 draws"))
    );
}
