mod common;

use common::{close, options};
use nalgebra::{DMatrix, DVector};
use notch::Serial;
use notch::cds::{self, Panel, Parameter, Quote, Quotes, Simulated};
use notch::history::TimeUnit;

fn panel_of(series: &[Vec<f64>], flags: &str) -> notch::Result<Panel> {
    let quotes = |values: &Vec<f64>| {
        (0..)
            .zip(values)
            .filter(|own| !own.1.is_nan())
            .map(|(date, &value)| Quote::new(date.into(), value, date + 2))
            .collect()
    };
    let named = series
        .iter()
        .enumerate()
        .map(|(name, values)| (format!("N{name}"), quotes(values)))
        .collect();
    Panel::new(&Quotes::new(TimeUnit::Years, named)?, &options(flags))
}

fn simulated(flags: &str) -> (Simulated, Panel) {
    let drawn = cds::simulate(&options(flags)).unwrap();
    let panel = Panel::new(&drawn.quotes().unwrap(), &options("")).unwrap();
    (drawn, panel)
}

#[test]
fn gaps_filled_by_hand() {
    let gap = f64::NAN;
    let series = [
        vec![gap, 10.0, gap, gap, 40.0, 50.0, 70.0, gap],
        vec![1.0, 1.0, 2.0, 5.0, 4.0, 5.0, 7.0, 9.0],
    ];
    let filled = |flags: &str| {
        cds::describe(&panel_of(&series, flags).unwrap(), &options(""))
            .unwrap()
            .series
            .remove(0)
            .series
    };
    assert_eq!(
        filled("").values,
        [10.0, 10.0, 20.0, 30.0, 40.0, 50.0, 70.0, 70.0]
    );
    assert_eq!(
        filled("fill=previous").values,
        [10.0, 10.0, 10.0, 10.0, 40.0, 50.0, 70.0, 70.0]
    );
    // Where it is quoted, the first series is ten times the second.
    close(filled("fill=regress").values[3], 50.0, 1e-12);
    assert_eq!(filled("").filled, [0, 2, 3, 7]);
    assert!(
        cds::describe(&panel_of(&series, "fill=drop").unwrap(), &options(""))
            .unwrap_err()
            .to_string()
            .contains("8 dates")
    );
}

#[test]
fn a_constant_series_has_no_correlation_and_zero_is_named() {
    let series = [
        vec![0.1; 9],
        vec![1.0, 3.0, 2.0, 5.0, 4.0, 8.0, 7.0, 9.0, 0.0],
        vec![2.0, 6.0, 4.0, 10.0, 8.0, 16.0, 14.0, 18.0, 0.0],
    ];
    let result = cds::describe(&panel_of(&series, "").unwrap(), &options("window=4")).unwrap();
    assert_eq!(
        (
            result.level_correlation.matrix[0][1],
            result.level_correlation.first_share,
            result.series[0].dw
        ),
        (None, None, None)
    );
    close(result.change_correlation.mean, 1.0, 1e-14);
    close(result.rolling_correlation[4], 1.0, 1e-14);
    assert!(
        panel_of(&series, "log=true")
            .unwrap_err()
            .to_string()
            .starts_with("row 10: N1 is 0")
    );
}

/// The slow, obvious version: it forms the covariance of all observations.
#[test]
fn the_fit_agrees_with_the_dense_likelihood() {
    let (drawn, panel) =
        simulated("n-names=4 n-dates=21 mu=20 eta=0.3 beta=0.2 var-name=90 phi=0.5 seed=3");
    let fit = cds::fit(&panel, &options("effects=both terms=lag,index ar1=true")).unwrap();
    let value = |parameter| fit.parameters[&parameter].unwrap().estimate;
    let [name, time, error, phi] = [
        Parameter::VarName,
        Parameter::VarTime,
        Parameter::VarError,
        Parameter::Phi,
    ]
    .map(value);
    assert!(name > 0.0 && time > 0.0);

    let covariance = DMatrix::from_fn(80, 80, |a, b| {
        let lag = (a % 20).abs_diff(b % 20) as i32;
        f64::from(a / 20 == b / 20) * (name + error * phi.powi(lag)) + f64::from(lag == 0) * time
    });
    let spread = |row: usize, ahead: usize| drawn.series[row / 20].1[row % 20 + ahead];
    let x = DMatrix::from_fn(80, 3, |row, column| {
        [1.0, spread(row, 0), drawn.series[4].1[row % 20 + 1]][column]
    });
    let (y, inverse) = (
        DVector::from_fn(80, |row, _| spread(row, 1)),
        covariance.clone().try_inverse().unwrap(),
    );
    let information = x.transpose() * &inverse * &x;
    let coefficients = information.clone().try_inverse().unwrap() * x.transpose() * &inverse * &y;
    let residuals = y - &x * &coefficients;
    let weighted = &inverse * &residuals;
    let deviance = 77.0 * std::f64::consts::TAU.ln()
        + covariance.determinant().ln()
        + information.determinant().ln()
        + residuals.dot(&weighted);
    close(fit.loglik, -deviance / 2.0, 1e-10);
    close(value(Parameter::Mu), coefficients[0], 1e-8);
    close(
        fit.parameters[&Parameter::Mu].unwrap().se,
        information.try_inverse().unwrap()[(0, 0)].sqrt(),
        1e-8,
    );
    close(
        fit.name_effects.unwrap()[1],
        name * weighted.rows(20, 20).sum(),
        1e-7,
    );
    for day in [0, 7, 19] {
        close(
            fit.time_effects.as_ref().unwrap()[day],
            time * weighted.iter().skip(day).step_by(20).sum::<f64>(),
            1e-7,
        );
    }
}

#[test]
fn the_search_finds_the_higher_of_two_maxima() {
    let panel = simulated("mu=50 eta=0 beta=0.5 phi=0.97 var-time=0 var-error=600").1;
    let fit = cds::fit(&panel, &options("effects=name terms=lag,index ar1=true")).unwrap();
    assert!(fit.parameters[&Parameter::Phi].unwrap().estimate > 0.9);
    assert!(
        fit.warnings
            .iter()
            .any(|warning| warning.contains("second maximum, with eta 0.9"))
    );
    let ranking = cds::compare(&panel, &options("")).unwrap();
    assert!(ranking.models.len() == 21 && ranking.models[ranking.best.unwrap()].ar1);
}

#[test]
fn correlations_by_hand() {
    let result = cds::correlation(&options("eta=0.75 var-time=1 var-error=3 lags=1")).unwrap();
    close(result.same_name[1], 0.75 / 1.25, 1e-15);
    close(result.cross_name[0], 0.25, 1e-15);
    close(result.stationary_same_name.unwrap()[1], 0.75, 1e-15);
    let late = cds::correlation(&options(
        "eta=0.8 phi=-0.4 var-name=1 var-time=2 var-error=3 day=400",
    ))
    .unwrap();
    close(
        late.same_name[3],
        late.stationary_same_name.unwrap()[3].unwrap(),
        1e-12,
    );
}

#[test]
fn a_curve_prices_its_quotes_back() {
    let result = cds::price(&options("maturities=1,3,10 spread-bp=60,110,170 rate=0.03")).unwrap();
    result
        .curve
        .iter()
        .zip([60.0, 110.0, 170.0])
        .for_each(|(own, quote)| close(own.par_spread_bp, quote, 1e-12));
    // Without interest and day count, the hazard is the spread over the loss given default.
    close(
        cds::price(&options("spread-bp=120 basis=365.25"))
            .unwrap()
            .curve[0]
            .hazard,
        0.02,
        1e-12,
    );
    assert!(
        cds::price(&options("maturities=1,3 spread-bp=900,100"))
            .unwrap_err()
            .to_string()
            .contains("negative hazard")
    );
    assert!(
        cds::price(&options("maturities=5,6 spread-bp=100,90000"))
            .unwrap_err()
            .to_string()
            .contains("no hazard reaches")
    );
}

#[test]
fn posterior_effects_are_near_the_best_predictors() {
    let panel = simulated("n-names=20 n-dates=60 mu=50 eta=0 beta=0.3 var-name=40").1;
    let best = cds::fit(&panel, &options("effects=both terms=index")).unwrap();
    let posterior = cds::bayes(
        &panel,
        &options("effects=both terms=index draws=2000"),
        &Serial,
    )
    .unwrap();
    assert!(posterior.converged);
    let effects =
        |names: Option<Vec<f64>>, days: Option<Vec<f64>>| [names.unwrap(), days.unwrap()].concat();
    for (mean, best) in effects(posterior.name_effects, posterior.time_effects)
        .iter()
        .zip(effects(best.name_effects, best.time_effects))
    {
        assert!((mean - best).abs() < 0.1, "{mean} is not {best}");
    }
}

#[test]
fn thinning_keeps_every_third_draw_of_the_same_chain() {
    let panel = simulated("n-names=4 n-dates=30").1;
    let draws = |flags: &str| {
        cds::bayes(&panel, &options(flags), &Serial).unwrap().draws[&Parameter::Eta][1].clone()
    };
    assert_eq!(
        draws("burn=10 draws=20 thin=3"),
        draws("burn=10 draws=60")
            .into_iter()
            .skip(2)
            .step_by(3)
            .collect::<Vec<_>>()
    );
}

#[test]
fn a_polya_tree_recovers_two_humps() {
    let noise = simulated("n-names=64 n-dates=20 mu=0 eta=0 var-time=0 var-name=1 var-error=4").0;
    let hump = |name: usize| if name.is_multiple_of(2) { 90.0 } else { 110.0 };
    let series: Vec<Vec<f64>> = (0..64)
        .map(|name| {
            noise.series[name]
                .1
                .iter()
                .map(|value| value + hump(name))
                .collect()
        })
        .collect();
    let result = cds::bayes(
        &panel_of(&series, "").unwrap(),
        &options("effects=name terms=none prior=polya-tree chains=2 burn=300 draws=1000"),
        &Serial,
    )
    .unwrap();

    let density = result.effect_density.unwrap();
    let mass = |centre: f64, reach: f64| {
        density
            .x
            .iter()
            .zip(&density.density)
            .filter(|own| (own.0 - centre).abs() < reach)
            .map(|own| own.1)
            .sum::<f64>()
            * (density.x[1] - density.x[0])
    };
    close(mass(100.0, 1e9), 1.0, 1e-3);
    assert!(mass(90.0, 3.0).min(mass(110.0, 3.0)) > 3.0 * mass(100.0, 3.0));
    for (name, effect) in result.name_effects.unwrap().into_iter().enumerate() {
        assert!((effect + 100.0 - hump(name)).abs() < 4.0);
    }
}
