//! The lessons on factors that nobody observes.

use notch::lessons::{Banks, BanksOptions, Cycle, CycleOptions, HiddenError};
use notch::words::{counted, short};

use super::{TRUTH, by_position};
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Datum, Mark, ORANGE, Plot, TEAL};
use crate::format::{fixed, number, p_phrase, p_value, percent};

pub fn hidden_error(result: &HiddenError) -> Report {
    let p = result.test.verdict.p_value;
    let verdict = match p {
        Some(p) if p < 0.05 => format!("The score test raises the alarm ({}).", p_phrase(p)),
        Some(p) => format!("The score test sees nothing ({}).", p_phrase(p)),
        None => "The score test has no verdict on this sample.".to_owned(),
    };
    let mut report = Report::new(format!(
        "The estimated effects are {} of the true ones. {verdict}",
        percent(result.retained)
    ));
    report.figure("Estimates over truth", percent(result.retained));
    report.figure("p-value", p_value(p));
    let half = result.coefficients.len() / 2;
    let names: Vec<String> = result
        .coefficients
        .iter()
        .enumerate()
        .map(|(position, own)| {
            format!(
                "{} {}",
                if position < half { "Up," } else { "Down," },
                own.term
            )
        })
        .collect();
    let estimates = by_position(&result.coefficients).map(|(x, own)| {
        Datum(
            x,
            own.estimate,
            own.lower.map(f64::ln),
            own.upper.map(f64::ln),
        )
    });
    let plot = Plot::new(Axis::names("", &names), Axis::new("Coefficient"))
        .level("", crate::chart::Ink::Muted, 0.0)
        .with(
            Mark::Dots,
            "Truth",
            TRUTH,
            by_position(result.truth.iter().copied()),
        )
        .with(
            Mark::Dots,
            "Estimate with its 95 % interval",
            BLUE,
            estimates,
        );
    report.chart(Chart::plot("Coefficients", plot.flipped()).half());
    report.chart(crate::regression::residual_chart(&result.test));
    report
}

pub fn cycle(result: &Cycle, options: &CycleOptions) -> Report {
    let (period, integrand) = (&result.periods.periods()[result.shown], &result.integrand);
    let [laplace, thesis] = integrand.log_errors.map(|error| {
        if error > -690.0 {
            number(error.exp())
        } else {
            "less than 1e−300".to_owned()
        }
    });
    let mut report = Report::new(format!(
        "Period {} has {} and {}. Laplace's method gives {laplace} times its exact likelihood, and the thesis's version {thesis} times.",
        period.period,
        counted(period.up, "upgrade"),
        counted(period.down, "downgrade"),
    ));
    report.figure("True swing", short(options.swing));
    ["Estimate, exact", "Estimate, Laplace", "Estimate, thesis"]
        .into_iter()
        .zip(result.swings)
        .for_each(|(name, swing)| report.figure(name, fixed(swing.unwrap_or(f64::NAN), 2)));
    let curve = |which: usize| {
        integrand
            .points
            .iter()
            .map(move |point| (point[0], point[which]))
    };
    let bells = Plot::new(
        Axis::new("State, from bad to good").range([-1.0, 1.0]),
        Axis::new("Scaled to area 1").with_zero(),
    )
    .with(
        Mark::Line,
        "Exact",
        BLUE,
        curve(1).map(|(x, y)| Datum(x, Some(y), Some(0.0), Some(y))),
    )
    .with(Mark::Dashed, "Laplace", TEAL, curve(2))
    .with(Mark::Line, "Thesis", ORANGE, curve(3))
    .marker("True state", TRUTH, result.true_states[result.shown]);
    report.chart(Chart::plot(format!("The integrand of period {}", period.period), bells).half());
    let path = |states: &[f64]| (1..).map(f64::from).zip(states.to_vec());
    let states = Plot::new(Axis::count("Period"), Axis::new("State").range([-1.0, 1.0]))
        .with(Mark::Line, "Exact", BLUE, path(&result.states[0]))
        .with(Mark::Line, "Thesis", ORANGE, path(&result.states[1]))
        .with(Mark::Dots, "Truth", TRUTH, path(&result.true_states));
    report.chart(Chart::plot("The estimated cycle", states).half());
    report
}

pub fn banks(result: &Banks, options: &BanksOptions) -> Report {
    let show = |value: Option<f64>| fixed(value.unwrap_or(f64::NAN), 2);
    let mut report = Report::new(format!(
        "The daily shocks have a true correlation of {}. The spreads' levels show {}, and their daily changes {}.",
        short(options.correlation),
        show(result.levels),
        show(result.changes)
    ));
    let answers = [
        ("Levels", result.levels),
        ("Daily changes", result.changes),
        ("Lag, time effects", result.dynamic),
        ("Time effects only", result.without_lag),
        ("Lag, name effects", result.without_time),
    ];
    answers[..3]
        .iter()
        .for_each(|&(name, value)| report.figure(name, show(value)));
    report.chart(crate::cds::spread_chart(&result.description, false).half());
    let least = answers.iter().filter_map(|own| own.1).fold(0.0, f64::min) - 0.05;
    let plot = Plot::new(
        Axis::names("", &answers.map(|own| own.0)),
        Axis::new("Correlation of two banks").range([least, 1.0]),
    )
    .level("Truth", TRUTH, options.correlation)
    .with(
        Mark::Dots,
        "Estimate",
        BLUE,
        by_position(answers.map(|own| own.1)),
    );
    report.chart(
        Chart::plot("Five answers", plot.flipped())
            .half()
            .caption("The last three come from panel models."),
    );
    report
}
