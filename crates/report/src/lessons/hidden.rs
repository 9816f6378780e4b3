//! The lessons on factors that nobody observes.

use notch::lessons::{Banks, BanksOptions, Cycle, CycleOptions, HiddenError};
use notch::words::{counted, short};

use super::{TRUTH, numbered};
use crate::Report;
use crate::backtest::by_position;
use crate::cds::spread_chart;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot, TEAL};
use crate::format::{MISSING, fixed, number, p_phrase, p_value, percent};
use crate::regression::residual_chart;

/// The score test raises the alarm below this p-value.
const ALARM_LEVEL: f64 = 0.05;
/// About the logarithm of 1e-300, below which a number soon underflows.
const LN_TINY: f64 = -690.0;
/// All states that the hidden cycle can take.
const STATE_RANGE: [f64; 2] = [-1.0, 1.0];
/// Room on the axis below the least correlation, so that its dot is whole.
const CORRELATION_MARGIN: f64 = 0.05;

/// The estimated coefficients beside the true ones, and the score test with its residuals.
pub fn hidden_error(result: &HiddenError) -> Report {
    let test_p_value = result.test.verdict.p_value;
    let retained = percent(result.retained);
    let mut report = Report::new(format!(
        "The estimated effects are {retained} of the true ones. {}",
        score_verdict(test_p_value)
    ));
    report.figure("Estimates over truth", retained);
    report.figure("p-value", p_value(test_p_value));
    report.chart(coefficient_chart(result));
    report.chart(residual_chart(&result.test));
    report
}

fn score_verdict(p_value: Option<f64>) -> String {
    let Some(p_value) = p_value else {
        return "The score test has no verdict on this sample.".to_owned();
    };
    if p_value < ALARM_LEVEL {
        format!("The score test raises the alarm ({}).", p_phrase(p_value))
    } else {
        format!("The score test sees nothing ({}).", p_phrase(p_value))
    }
}

fn coefficient_chart(result: &HiddenError) -> Chart {
    let per_direction = result.coefficients.len() / 2;
    let mut names = Vec::new();
    for (position, coefficient) in result.coefficients.iter().enumerate() {
        let direction = if position < per_direction {
            "Up"
        } else {
            "Down"
        };
        names.push(format!("{direction}, {}", coefficient.term));
    }
    let truth = by_position(result.truth.iter().copied());
    let estimates = by_position(&result.coefficients).map(|(x, coefficient)| {
        // The limits are those of the hazard ratio.
        let lower = coefficient.lower.map(f64::ln);
        let upper = coefficient.upper.map(f64::ln);
        Datum::new(x, coefficient.estimate).with_limits(lower, upper)
    });
    let estimates_name = "Estimate with its 95 % interval";
    let plot = Plot::new(Axis::names("", &names), Axis::new("Coefficient"))
        .level("", Ink::Muted, 0.0)
        .with(Mark::Dots, "Truth", TRUTH, truth)
        .with(Mark::Dots, estimates_name, BLUE, estimates);
    Chart::plot("Coefficients", plot.flipped()).half()
}

/// One period's integrand with its two approximations, and the cycle that is estimated.
pub fn cycle(result: &Cycle, options: &CycleOptions) -> Report {
    let period = &result.periods.periods()[result.shown];
    let [laplace, thesis] = result.integrand.log_errors.map(ratio_from_logarithm);
    let mut report = Report::new(format!(
        "Period {} has {} and {}. Laplace's method gives {laplace} times its exact likelihood, \
         and the thesis's version {thesis} times.",
        period.period,
        counted(period.up, "upgrade"),
        counted(period.down, "downgrade"),
    ));
    let [exact_swing, laplace_swing, thesis_swing] = result.swings.map(two_decimals);
    report.figure("True swing", short(options.swing));
    report.figure("Estimate, exact", exact_swing);
    report.figure("Estimate, Laplace", laplace_swing);
    report.figure("Estimate, thesis", thesis_swing);
    report.chart(integrand_chart(result, &period.period));
    report.chart(states_chart(result));
    report
}

fn ratio_from_logarithm(logarithm: f64) -> String {
    if logarithm > LN_TINY {
        number(logarithm.exp())
    } else {
        "less than 1e−300".to_owned()
    }
}

fn two_decimals(value: Option<f64>) -> String {
    match value {
        Some(value) => fixed(value, 2),
        None => MISSING.to_owned(),
    }
}

fn integrand_chart(result: &Cycle, period: &str) -> Chart {
    let mut exact_curve = Vec::new();
    let mut laplace_curve = Vec::new();
    let mut thesis_curve = Vec::new();
    for &[state, exact, laplace, thesis] in &result.integrand.points {
        // A band down to 0 shades the area under the exact curve.
        exact_curve.push(Datum::new(state, exact).with_limits(0.0, exact));
        laplace_curve.push((state, laplace));
        thesis_curve.push((state, thesis));
    }
    let x_axis = Axis::new("State, from bad to good").range(STATE_RANGE);
    let plot = Plot::new(x_axis, Axis::new("Scaled to area 1").with_zero())
        .with(Mark::Line, "Exact", BLUE, exact_curve)
        .with(Mark::Dashed, "Laplace", TEAL, laplace_curve)
        .with(Mark::Line, "Thesis", ORANGE, thesis_curve)
        .marker("True state", TRUTH, result.true_states[result.shown]);
    Chart::plot(format!("The integrand of period {period}"), plot).half()
}

fn states_chart(result: &Cycle) -> Chart {
    let [exact, thesis] = &result.states;
    let truth = &result.true_states;
    let plot = Plot::new(Axis::count("Period"), Axis::new("State").range(STATE_RANGE))
        .with(Mark::Line, "Exact", BLUE, numbered(exact.iter().copied()))
        .with(
            Mark::Line,
            "Thesis",
            ORANGE,
            numbered(thesis.iter().copied()),
        )
        .with(Mark::Dots, "Truth", TRUTH, numbered(truth.iter().copied()));
    Chart::plot("The estimated cycle", plot).half()
}

/// One way to estimate the correlation of two banks, and what it gives.
#[derive(Clone, Copy)]
struct Answer {
    name: &'static str,
    correlation: Option<f64>,
}

/// The simulated spreads, and five estimates of their correlation.
pub fn banks(result: &Banks, options: &BanksOptions) -> Report {
    let mut report = Report::new(format!(
        "The daily shocks have a true correlation of {}. \
         The spreads' levels show {}, and their daily changes {}.",
        short(options.correlation),
        two_decimals(result.levels),
        two_decimals(result.changes)
    ));
    let answer = |name, correlation| Answer { name, correlation };
    let main_answers = [
        answer("Levels", result.levels),
        answer("Daily changes", result.changes),
        answer("Lag, time effects", result.dynamic),
    ];
    let of_wrong_models = [
        answer("Time effects only", result.without_lag),
        answer("Lag, name effects", result.without_time),
    ];
    for answer in main_answers {
        report.figure(answer.name, two_decimals(answer.correlation));
    }
    let answers = [main_answers.as_slice(), &of_wrong_models].concat();
    report.chart(spread_chart(&result.description, false).half());
    report.chart(answers_chart(&answers, options.correlation));
    report
}

fn answers_chart(answers: &[Answer], truth: f64) -> Chart {
    let names: Vec<&str> = answers.iter().map(|answer| answer.name).collect();
    let correlations = answers.iter().map(|answer| answer.correlation);
    let least = correlations.clone().flatten().fold(0.0, f64::min);
    let y_axis = Axis::new("Correlation of two banks").range([least - CORRELATION_MARGIN, 1.0]);
    let plot = Plot::new(Axis::names("", &names), y_axis)
        .level("Truth", TRUTH, truth)
        .with(Mark::Dots, "Estimate", BLUE, by_position(correlations));
    Chart::plot("Five answers", plot.flipped())
        .half()
        .caption("The last three come from panel models.")
}
