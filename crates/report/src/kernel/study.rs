use notch::kernel::{Study, StudyRow};
use notch::words::grouped;

use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::{number, percent};
use crate::{Cell, Report, Table};

/// `rate` names what is estimated.
pub fn study(result: &Study, rate: &str) -> Report {
    let (first, last) = (&result.rows[0], &result.rows[result.rows.len() - 1]);
    let size = |row: &StudyRow| {
        format!(
            "{} with {} obligors",
            number(row.rmse),
            grouped(row.obligors)
        )
    };
    let errors = if result.rows.len() > 1 {
        format!("{} and {}", size(first), size(last))
    } else {
        size(first)
    };
    let mut report = Report::new(format!(
        "The root mean squared error is {errors}. There the bands hold the truth at {} of the times.",
        percent(last.coverage)
    ));
    let mut plot = Plot::new(
        Axis::new("Years"),
        Axis::new(format!("{rate} per year")).with_zero(),
    );
    for (position, row) in result.rows.iter().enumerate() {
        plot = plot.with(
            Mark::Thin,
            grouped(row.obligors),
            Ink::grade(position, result.rows.len()),
            row.curve.iter().map(|point| (point.time, point.estimate)),
        );
    }
    let plot = plot.with(
        Mark::Dashed,
        "Truth",
        Ink::Text,
        first.curve.iter().map(|point| (point.time, point.truth)),
    );
    report.chart(Chart::plot("Truth and estimate by sample size", plot).caption("With several replications, each curve is their mean. The thesis shows these as figures 4.1 to 4.4, and prints no table."));
    let by_size = |value: fn(&StudyRow) -> Option<f64>| {
        result
            .rows
            .iter()
            .map(move |row| (row.obligors as f64, value(row)))
    };
    let errors = Plot::new(
        Axis::count("Obligors").log(),
        Axis::new("Error").with_zero(),
    )
    .with(
        Mark::Line,
        "Root mean square",
        BLUE,
        by_size(|row| row.rmse),
    )
    .with(Mark::Line, "Greatest", ORANGE, by_size(|row| row.max_error));
    report.chart(Chart::plot("Error by sample size", errors));
    let row = |row: &StudyRow| {
        [
            Cell::count(row.obligors),
            Cell::number(row.rmse),
            Cell::number(row.max_error),
            Cell::percent(row.coverage),
            Cell::number(row.bandwidth),
        ]
    };
    report.table(Table::new(
        "Errors",
        [
            "Obligors",
            "Root mean square",
            "Greatest",
            "Coverage",
            "Bandwidth",
        ],
        result.rows.iter().map(row),
    ));
    super::hint_slider(&mut report, [0.0, 5.0], None);
    report
        .hints
        .set_number("bandwidth", last.bandwidth.unwrap_or(0.5));
    report
}
