//! The test, its power and the distribution, row by row.

use notch::backtest::{Backtest, BacktestOptions, Distribution, Power, Row, Test, portrait};
use notch::words::counted;

use super::pictures::power_chart;
use super::{case_table, marked, name, observation};
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, Plot};
use crate::format::{level, p_phrase, percent};
use crate::{Cell, Report};

pub fn test(result: &Backtest<Test>, options: &BacktestOptions) -> Report {
    let (rows, size) = (&result.rows, level(options.alpha));
    let mut report = Report::new(match &rows[..] {
        [
            Row {
                case,
                outcome:
                    Test {
                        p_value: Some(p),
                        reject,
                        ..
                    },
                ..
            },
        ] => {
            let verdict = if *reject == Some(true) {
                "rejected"
            } else {
                "not rejected"
            };
            format!(
                "With {}, a PD of {} is {verdict} at the {size} level ({}).",
                observation(case),
                percent(case.pd),
                p_phrase(*p)
            )
        }
        [Row { case, outcome, .. }] => format!(
            "At the {size} level, a PD of {} stands at default rates from {} to {}.",
            percent(case.pd),
            percent(outcome.accept_from),
            percent(outcome.accept_to)
        ),
        _ => format!(
            "At the {size} level, the test rejects {} of {}.",
            rows.iter()
                .filter(|row| row.outcome.reject == Some(true))
                .count(),
            counted(rows.len(), "PD")
        ),
    });
    let names: Vec<String> = rows.iter().map(|row| name(&row.case)).collect();
    let plot = Plot::new(
        Axis::names("", &names),
        Axis::percent("Default rate").with_zero(),
    )
    .with(
        Mark::Boxes,
        "Accepted",
        Ink::Muted,
        rows.iter().zip(0..).map(|(row, x)| {
            Datum(
                f64::from(x),
                Some(row.case.pd),
                Some(row.outcome.accept_from),
                Some(row.outcome.accept_to),
            )
        }),
    )
    .with(
        Mark::Dots,
        "Observed",
        BLUE,
        rows.iter()
            .zip(0..)
            .map(|(row, x)| (f64::from(x), row.case.rate)),
    );
    report.chart(Chart::plot("Observed and accepted default rates", plot));
    let cells = |test: &Test| {
        let [from, to, size] = [test.accept_from, test.accept_to, test.size].map(Cell::percent);
        vec![
            from,
            to,
            size,
            marked(test.p_value, options.alpha),
            marked(test.jeffreys_p_value, options.alpha),
        ]
    };
    let table = case_table(
        "Tests",
        &["Accepted from", "to", "True size", "p-value", "Jeffreys"],
        rows.iter().map(|row| (&row.case, cells(&row.outcome))),
    );
    report.table(table.caption("The Jeffreys test is one-sided and assumes independent defaults."));
    report
}

pub fn power(result: &Backtest<Power>) -> Report {
    let first = &result.rows[0];
    let mut report = Report::new(
        match first
            .outcome
            .curve
            .iter()
            .find(|point| point.power >= 0.5 && point.pd > first.case.pd)
        {
            Some(point) => format!(
                "For {}, the power first reaches one half at a true PD of {}, against a forecast of {}.",
                name(&first.case),
                percent(point.pd),
                percent(first.case.pd)
            ),
            None => format!(
                "For {}, the power stays below one half at all the higher PDs tried.",
                name(&first.case)
            ),
        },
    );
    result
        .rows
        .iter()
        .take(12)
        .for_each(|row| report.chart(power_chart(&row.case, &row.outcome.curve)));
    let points = result.rows.iter().flat_map(|row| {
        let shown = row
            .outcome
            .curve
            .iter()
            .step_by(if row.outcome.curve.len() == 61 { 5 } else { 1 });
        shown.map(|point| {
            (
                &row.case,
                [point.pd, point.power, point.green, point.yellow, point.red]
                    .map(Cell::percent)
                    .to_vec(),
            )
        })
    });
    report.table(case_table(
        "Power",
        &["True PD", "Power", "Green", "Yellow", "Red"],
        points,
    ));
    report
}

pub fn distribution(result: &Backtest<Distribution>, options: &BacktestOptions) -> Report {
    let Row { case, outcome, .. } = &result.rows[0];
    let mut report = Report::new(format!(
        "The default rate of {} has mean {} and standard deviation {}.",
        name(case),
        percent(outcome.mean),
        percent(outcome.variance.sqrt())
    ));
    let picture = portrait(
        case,
        0.0,
        outcome.quantiles.iter().copied().fold(0.0, f64::max),
    );
    let plot = Plot::new(
        Axis::percent("Default rate"),
        Axis::percent("Probability of each bin").with_zero(),
    );
    report.chart(Chart::plot(
        format!("Distribution of {}", name(case)),
        plot.with(
            Mark::Bars,
            "",
            BLUE,
            picture.rates.into_iter().zip(picture.forecast),
        ),
    ));
    let quantiles = options
        .quantiles
        .iter()
        .map(|&own| format!("{} quantile", level(own)));
    let headings: Vec<String> = ["s.d.".to_owned(), "Default correlation".to_owned()]
        .into_iter()
        .chain(quantiles)
        .chain(
            options
                .at
                .iter()
                .map(|&rate| format!("P(rate ≤ {})", level(rate))),
        )
        .collect();
    let cells = |own: &Distribution| {
        [own.variance.sqrt(), own.default_correlation]
            .iter()
            .chain(&own.quantiles)
            .chain(&own.cdf)
            .map(|&value| Cell::percent(value))
            .collect()
    };
    report.table(case_table(
        "Distribution",
        &headings.iter().map(String::as_str).collect::<Vec<_>>(),
        result
            .rows
            .iter()
            .map(|row| (&row.case, cells(&row.outcome))),
    ));
    report
}
