//! CDS spreads: gaps, fits, correlations, prices and posteriors.

mod common;

use std::f64::consts::TAU;

use common::close;
use nalgebra::{DMatrix, DVector};
use notch::Serial;
use notch::cds::{
    self, BayesOptions, CompareOptions, CorrelationOptions, DescribeOptions, EffectDensity,
    Effects, Fill, Fit, FitOptions, Horizon, Panel, PanelOptions, Parameter, PriceOptions, Prior,
    Quote, Quotes, Simulated, SimulationOptions, Specification, Terms,
};
use notch::history::TimeUnit;

const GAP: f64 = f64::NAN;

/// Series named N0, N1 and so on, in the rows of a file with a heading.
fn quotes_of(all_series: &[Vec<f64>]) -> Quotes {
    let mut named = Vec::new();
    for (number, values) in all_series.iter().enumerate() {
        let quotes = (0..)
            .zip(values)
            .filter(|(_, value)| !value.is_nan())
            .map(|(date, &value)| Quote::new(date.into(), value, date + 2))
            .collect();
        named.push((format!("N{number}"), quotes));
    }
    Quotes::new(TimeUnit::Years, named).unwrap()
}

fn panel_of(quotes: &Quotes) -> Panel {
    Panel::new(quotes, &PanelOptions::default()).unwrap()
}

fn simulated_panel(options: &SimulationOptions) -> Panel {
    panel_of(&cds::simulate(options).unwrap().quotes().unwrap())
}

fn model(effects: Effects, terms: Terms) -> Specification {
    Specification::default().effects(effects).terms(terms)
}

fn estimate(fit: &Fit, parameter: Parameter) -> f64 {
    fit.parameters[&parameter].unwrap().estimate
}

#[test]
fn gaps_filled_by_hand() {
    let quotes = quotes_of(&[
        vec![GAP, 10.0, GAP, GAP, 40.0, 50.0, 70.0, GAP],
        vec![1.0, 1.0, 2.0, 5.0, 4.0, 5.0, 7.0, 9.0],
    ]);
    let describe = |fill: Fill| {
        let panel = Panel::new(&quotes, &PanelOptions::default().fill(fill)).unwrap();
        cds::describe(&panel, &DescribeOptions::default())
    };
    let first_series = |fill: Fill| describe(fill).unwrap().series.remove(0).series;

    assert_eq!(PanelOptions::default().fill, Fill::Linear);
    let linear = first_series(Fill::Linear);
    assert_eq!(linear.values, [10., 10., 20., 30., 40., 50., 70., 70.]);
    assert_eq!(linear.filled, [0, 2, 3, 7]);
    let previous = first_series(Fill::Previous);
    assert_eq!(previous.values, [10., 10., 10., 10., 40., 50., 70., 70.]);
    // Where it is quoted, the first series is ten times the second.
    close(first_series(Fill::Regress).values[3], 50.0, 1e-12);
    let refusal = describe(Fill::Drop).unwrap_err();
    assert!(refusal.to_string().contains("8 dates"));
}

#[test]
fn a_constant_series_has_no_correlation_and_zero_is_named() {
    let quotes = quotes_of(&[
        vec![0.1; 9],
        vec![1.0, 3.0, 2.0, 5.0, 4.0, 8.0, 7.0, 9.0, 0.0],
        vec![2.0, 6.0, 4.0, 10.0, 8.0, 16.0, 14.0, 18.0, 0.0],
    ]);
    let options = DescribeOptions::default().window(4);
    let result = cds::describe(&panel_of(&quotes), &options).unwrap();
    assert_eq!(result.level_correlation.matrix[0][1], None);
    assert_eq!(result.level_correlation.first_share, None);
    assert_eq!(result.series[0].dw, None);
    close(result.change_correlation.mean, 1.0, 1e-14);
    close(result.rolling_correlation[4], 1.0, 1e-14);

    let refusal = Panel::new(&quotes, &PanelOptions::default().log(true)).unwrap_err();
    assert!(refusal.to_string().starts_with("row 10: N1 is 0"));
}

/// REML the slow, obvious way, with the covariance `Σ` of all observations. They are ordered by
/// name, and within a name by day.
struct DenseFit {
    loglik: f64,
    mu: f64,
    mu_se: f64,
    /// `Σ^-1 r`.
    weighted_residuals: DVector<f64>,
}

impl DenseFit {
    /// With the lag and the index, at the variances and the `phi` of a fit.
    fn new(drawn: &Simulated, fit: &Fit) -> Self {
        let n_days = drawn.n_dates - 1;
        let (_, index) = &drawn.series[drawn.n_names];
        let mut regressors = Vec::new();
        let mut responses = Vec::new();
        for (_, spreads) in &drawn.series[..drawn.n_names] {
            for day in 1..=n_days {
                regressors.extend([1.0, spreads[day - 1], index[day]]);
                responses.push(spreads[day]);
            }
        }
        let n_obs = responses.len();
        let regressors = DMatrix::from_row_slice(n_obs, 3, &regressors);
        let responses = DVector::from_vec(responses);

        let covariance = dense_covariance(fit, n_obs, n_days);
        let precision = covariance.clone().try_inverse().unwrap();
        let information = regressors.transpose() * &precision * &regressors;
        let coefficient_covariance = information.clone().try_inverse().unwrap();
        let coefficients =
            &coefficient_covariance * regressors.transpose() * &precision * &responses;
        let residuals = responses - &regressors * &coefficients;
        let weighted_residuals = &precision * &residuals;
        let deviance = (n_obs - 3) as f64 * TAU.ln()
            + covariance.determinant().ln()
            + information.determinant().ln()
            + residuals.dot(&weighted_residuals);
        Self {
            loglik: -deviance / 2.0,
            mu: coefficients[0],
            mu_se: coefficient_covariance[(0, 0)].sqrt(),
            weighted_residuals,
        }
    }
}

fn dense_covariance(fit: &Fit, n_obs: usize, n_days: usize) -> DMatrix<f64> {
    let phi = estimate(fit, Parameter::Phi);
    DMatrix::from_fn(n_obs, n_obs, |row, column| {
        let is_same_name = row / n_days == column / n_days;
        let lag = (row % n_days).abs_diff(column % n_days);
        let mut covariance = 0.0;
        if is_same_name {
            covariance += estimate(fit, Parameter::VarName);
            covariance += estimate(fit, Parameter::VarError) * phi.powi(lag as i32);
        }
        if lag == 0 {
            covariance += estimate(fit, Parameter::VarTime);
        }
        covariance
    })
}

#[test]
fn the_fit_agrees_with_the_dense_likelihood() {
    const N_DAYS: usize = 20;
    let truth = SimulationOptions::default()
        .n_names(4)
        .n_dates(N_DAYS + 1)
        .mu(20.0)
        .eta(0.3)
        .beta(0.2)
        .var_name(90.0)
        .phi(0.5)
        .seed(3);
    let drawn = cds::simulate(&truth).unwrap();
    let options = FitOptions::default()
        .specification(model(Effects::Both, Terms::LagAndIndex))
        .ar1(true);
    let fit = cds::fit(&panel_of(&drawn.quotes().unwrap()), &options).unwrap();
    let var_name = estimate(&fit, Parameter::VarName);
    let var_time = estimate(&fit, Parameter::VarTime);
    assert!(var_name > 0.0 && var_time > 0.0);

    let dense = DenseFit::new(&drawn, &fit);
    let mu = fit.parameters[&Parameter::Mu].unwrap();
    close(fit.loglik, dense.loglik, 1e-10);
    close(mu.estimate, dense.mu, 1e-8);
    close(mu.se, dense.mu_se, 1e-8);

    let second_name_sum = dense.weighted_residuals.rows(N_DAYS, N_DAYS).sum();
    let name_effects = fit.name_effects.unwrap();
    close(name_effects[1], var_name * second_name_sum, 1e-7);
    let time_effects = fit.time_effects.unwrap();
    for day in [0, 7, 19] {
        let on_day = dense.weighted_residuals.iter().skip(day).step_by(N_DAYS);
        close(time_effects[day], var_time * on_day.sum::<f64>(), 1e-7);
    }
}

#[test]
fn the_search_finds_the_higher_of_two_maxima() {
    let truth = SimulationOptions::default()
        .mu(50.0)
        .eta(0.0)
        .beta(0.5)
        .phi(0.97)
        .var_time(0.0)
        .var_error(600.0);
    let panel = simulated_panel(&truth);
    let options = FitOptions::default()
        .specification(model(Effects::Name, Terms::LagAndIndex))
        .ar1(true);
    let fit = cds::fit(&panel, &options).unwrap();
    assert!(estimate(&fit, Parameter::Phi) > 0.9);
    let tells_of_second = |warning: &String| warning.contains("second maximum, with eta 0.9");
    assert!(fit.warnings.iter().any(tells_of_second));

    let comparison = cds::compare(&panel, &CompareOptions::default()).unwrap();
    assert_eq!(comparison.models.len(), 21);
    assert!(comparison.models[comparison.best.unwrap()].ar1);
}

#[test]
fn correlations_by_hand() {
    let options = CorrelationOptions::default()
        .eta(0.75)
        .var_time(1.0)
        .var_error(3.0)
        .horizon(Horizon::default().lags(1));
    let result = cds::correlation(&options).unwrap();
    close(result.same_name[1], 0.75 / 1.25, 1e-15);
    close(result.cross_name[0], 0.25, 1e-15);
    close(result.stationary_same_name.unwrap()[1], 0.75, 1e-15);
}

#[test]
fn correlations_from_a_late_day_are_the_stationary_ones() {
    let options = CorrelationOptions::default()
        .eta(0.8)
        .phi(-0.4)
        .var_name(1.0)
        .var_time(2.0)
        .var_error(3.0)
        .horizon(Horizon::default().day(400));
    let result = cds::correlation(&options).unwrap();
    let stationary = result.stationary_same_name.unwrap();
    close(result.same_name[3], stationary[3].unwrap(), 1e-12);
}

#[test]
fn a_curve_prices_its_quotes_back() {
    let spreads = [60.0, 110.0, 170.0];
    let options = PriceOptions::default()
        .maturities([1.0, 3.0, 10.0])
        .spread_bp(spreads)
        .rate(0.03);
    let result = cds::price(&options).unwrap();
    for (contract, spread) in result.curve.iter().zip(spreads) {
        close(contract.par_spread_bp, spread, 1e-12);
    }
}

#[test]
fn without_interest_and_day_count_the_hazard_is_the_spread_over_the_lgd() {
    let options = PriceOptions::default().spread_bp([120.0]).basis(365.25);
    close(cds::price(&options).unwrap().curve[0].hazard, 0.02, 1e-12);
}

#[test]
fn quotes_that_no_curve_gives_are_refused() {
    let refusal = |maturities: [f64; 2], spreads: [f64; 2]| {
        let options = PriceOptions::default()
            .maturities(maturities)
            .spread_bp(spreads);
        cds::price(&options).unwrap_err().to_string()
    };
    assert!(refusal([1.0, 3.0], [900.0, 100.0]).contains("negative hazard"));
    assert!(refusal([5.0, 6.0], [100.0, 90_000.0]).contains("no hazard reaches"));
}

#[test]
fn posterior_effects_are_near_the_best_predictors() {
    let truth = SimulationOptions::default()
        .n_names(20)
        .n_dates(60)
        .mu(50.0)
        .eta(0.0)
        .beta(0.3)
        .var_name(40.0);
    let panel = simulated_panel(&truth);
    let specification = model(Effects::Both, Terms::Index);
    let fit_options = FitOptions::default().specification(specification.clone());
    let fit = cds::fit(&panel, &fit_options).unwrap();
    let bayes_options = BayesOptions::default()
        .specification(specification)
        .draws(2000);
    let bayes = cds::bayes(&panel, &bayes_options, &Serial).unwrap();
    assert!(bayes.converged);

    let means = [bayes.name_effects.unwrap(), bayes.time_effects.unwrap()].concat();
    let predictors = [fit.name_effects.unwrap(), fit.time_effects.unwrap()].concat();
    for (mean, predictor) in means.into_iter().zip(predictors) {
        assert!((mean - predictor).abs() < 0.1, "{mean} is not {predictor}");
    }
}

#[test]
fn thinning_keeps_every_third_draw_of_the_same_chain() {
    let panel = simulated_panel(&SimulationOptions::default().n_names(4).n_dates(30));
    let second_chain = |options: BayesOptions| {
        let result = cds::bayes(&panel, &options.burn(10), &Serial).unwrap();
        result.draws[&Parameter::Eta][1].clone()
    };
    let thinned = second_chain(BayesOptions::default().draws(20).thin(3));
    let whole = second_chain(BayesOptions::default().draws(60));
    let every_third: Vec<f64> = whole.into_iter().skip(2).step_by(3).collect();
    assert_eq!(thinned, every_third);
}

/// The probability of the cells whose middles are closer to `centre` than `reach`.
fn mass_near(density: &EffectDensity, centre: f64, reach: f64) -> f64 {
    let cell_width = density.x[1] - density.x[0];
    let cells = density.x.iter().zip(&density.density);
    let near = cells.filter(|&(middle, _)| (middle - centre).abs() < reach);
    near.map(|(_, height)| height).sum::<f64>() * cell_width
}

#[test]
fn a_polya_tree_recovers_two_humps() {
    const N_NAMES: usize = 64;
    let noise_options = SimulationOptions::default()
        .n_names(N_NAMES)
        .n_dates(20)
        .mu(0.0)
        .eta(0.0)
        .var_time(0.0)
        .var_name(1.0)
        .var_error(4.0);
    let noise = cds::simulate(&noise_options).unwrap();
    let hump = |name: usize| if name.is_multiple_of(2) { 90.0 } else { 110.0 };
    let mut all_series = Vec::new();
    for (name, (_, values)) in noise.series[..N_NAMES].iter().enumerate() {
        all_series.push(values.iter().map(|value| value + hump(name)).collect());
    }
    let options = BayesOptions::default()
        .specification(model(Effects::Name, Terms::None))
        .prior(Prior::PolyaTree)
        .chains(2)
        .burn(300)
        .draws(1000);
    let result = cds::bayes(&panel_of(&quotes_of(&all_series)), &options, &Serial).unwrap();

    let density = result.effect_density.unwrap();
    close(mass_near(&density, 100.0, f64::INFINITY), 1.0, 1e-3);
    let in_the_valley = mass_near(&density, 100.0, 3.0);
    assert!(mass_near(&density, 90.0, 3.0) > 3.0 * in_the_valley);
    assert!(mass_near(&density, 110.0, 3.0) > 3.0 * in_the_valley);
    for (name, effect) in result.name_effects.unwrap().into_iter().enumerate() {
        assert!((effect + 100.0 - hump(name)).abs() < 4.0);
    }
}
