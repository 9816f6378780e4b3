//! The report of a study of the error by sample size.

use notch::kernel::{Study, StudyRow};
use notch::words::{counted, grouped};

use super::bandwidth::hint_slider;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::{number, percent};
use crate::{Cell, Report, Table};

/// The years over which the engine's studies fit their curves.
const STUDY_RANGE: [f64; 2] = [0.0, 5.0];

/// Where the slider starts if the study has no fixed bandwidth, in years.
const SLIDER_START: f64 = 0.5;

/// The curves and their errors by sample size. `rate` names what is estimated, such as "Hazard".
pub fn study(result: &Study, rate: &str) -> Report {
    let rows = &result.rows;
    let mut report = Report::new(headline(rows));
    report.chart(curves_chart(rows, rate));
    report.chart(errors_chart(rows));
    report.table(errors_table(rows));
    for row in rows.iter().filter(|row| row.failed > 0) {
        report.remark(format!(
            "The errors with {} obligors leave out {} in which nobody is at risk.",
            grouped(row.obligors),
            counted(row.failed, "sample")
        ));
    }

    let largest = &rows[rows.len() - 1];
    let bandwidth = largest.bandwidth.unwrap_or(SLIDER_START);
    hint_slider(&mut report, STUDY_RANGE, None);
    report.hints.set_number("bandwidth", bandwidth);
    report
}

fn headline(rows: &[StudyRow]) -> String {
    let smallest = &rows[0];
    let largest = &rows[rows.len() - 1];
    let errors = if rows.len() > 1 {
        format!("{} and {}", error_phrase(smallest), error_phrase(largest))
    } else {
        error_phrase(smallest)
    };
    format!(
        "The root mean squared error is {errors}. \
         There the bands hold the truth at {} of the times.",
        percent(largest.coverage)
    )
}

fn error_phrase(row: &StudyRow) -> String {
    let error = number(row.rmse);
    format!("{error} with {} obligors", grouped(row.obligors))
}

fn curves_chart(rows: &[StudyRow], rate: &str) -> Chart {
    let y_axis = Axis::new(format!("{rate} per year")).with_zero();
    let mut plot = Plot::new(Axis::new("Years"), y_axis);
    for (position, row) in rows.iter().enumerate() {
        let estimates = row.curve.iter().map(|point| (point.time, point.estimate));
        let ink = Ink::grade(position, rows.len());
        plot = plot.with(Mark::Thin, grouped(row.obligors), ink, estimates);
    }
    // Every row has the same truth.
    let truth = rows[0].curve.iter().map(|point| (point.time, point.truth));
    plot = plot.with(Mark::Dashed, "Truth", Ink::Text, truth);
    Chart::plot("Truth and estimate by sample size", plot).caption(
        "With several replications, each curve is their mean. \
         The thesis shows these as figures 4.1 to 4.4, and prints no table.",
    )
}

fn errors_chart(rows: &[StudyRow]) -> Chart {
    let root_mean_squares = rows.iter().map(|row| (row.obligors as f64, row.rmse));
    let greatest = rows.iter().map(|row| (row.obligors as f64, row.max_error));
    let x_axis = Axis::count("Obligors").log();
    let plot = Plot::new(x_axis, Axis::new("Error").with_zero())
        .with(Mark::Line, "Root mean square", BLUE, root_mean_squares)
        .with(Mark::Line, "Greatest", ORANGE, greatest);
    Chart::plot("Error by sample size", plot)
}

fn errors_table(rows: &[StudyRow]) -> Table {
    let headings = [
        "Obligors",
        "Root mean square",
        "Greatest",
        "Coverage",
        "Bandwidth",
    ];
    let cells = rows.iter().map(|row| {
        [
            Cell::count(row.obligors),
            Cell::number(row.rmse),
            Cell::number(row.max_error),
            Cell::percent(row.coverage),
            Cell::number(row.bandwidth),
        ]
    });
    Table::new("Errors", headings, cells)
}
