//! The power of the test, and the probabilities of the lights.

use notch::backtest::{Backtest, Case, Power, PowerPoint, Row};

use super::cases::{case_table, name};
use super::span;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, Plot};
use crate::format::percent;
use crate::{Cell, Report, Table};

/// Only the first rows get a chart. The table has them all.
const MAX_CHARTS: usize = 12;
/// The length of a curve for which no true PDs were given. That is too long for a table.
const DEFAULT_CURVE_POINTS: usize = 61;
/// The table shows one in so many points of such a curve.
const TABLE_STRIDE: usize = 5;

/// The power curves as charts and as a table. The headline is about the first.
pub fn power(result: &Backtest<Power>) -> Report {
    let mut report = Report::new(headline(&result.rows[0]));
    for row in result.rows.iter().take(MAX_CHARTS) {
        report.chart(power_chart(&row.case, &row.outcome.curve));
    }
    if result.rows.len() > MAX_CHARTS {
        report.remark(format!("Only the first {MAX_CHARTS} rows have a chart."));
    }
    report.table(power_table(&result.rows));
    report
}

fn headline(row: &Row<Power>) -> String {
    let name = name(&row.case);
    let forecast = row.case.pd;
    let is_detected = |point: &&PowerPoint| point.power >= 0.5 && point.pd > forecast;
    match row.outcome.curve.iter().find(is_detected) {
        Some(point) => format!(
            "For {name}, the power first reaches one half at a true PD of {}, \
             against a forecast of {}.",
            percent(point.pd),
            percent(forecast)
        ),
        None => format!("For {name}, the power stays below one half at all the higher PDs tried."),
    }
}

pub(super) fn power_chart(case: &Case, curve: &[PowerPoint]) -> Chart {
    let title = format!("Power and lights for {}", name(case));
    Chart::plot(title, power_plot(case, curve)).half()
}

/// The probabilities of the lights, stacked with red at the bottom, and the power over them.
pub(crate) fn power_plot(case: &Case, curve: &[PowerPoint]) -> Plot {
    let green = curve
        .iter()
        .map(|point| span(point.pd, 1.0 - point.green, 1.0));
    let yellow = curve
        .iter()
        .map(|point| span(point.pd, point.red, 1.0 - point.green));
    let red = curve.iter().map(|point| span(point.pd, 0.0, point.red));
    let power = curve.iter().map(|point| (point.pd, point.power));
    let x_axis = Axis::percent("True PD").log();
    let y_axis = Axis::percent("Probability").range([0.0, 1.0]);
    Plot::new(x_axis, y_axis)
        .with(Mark::Area, "Green", Ink::Green, green)
        .with(Mark::Area, "Yellow", Ink::Yellow, yellow)
        .with(Mark::Area, "Red", Ink::Red, red)
        .with(Mark::Line, "Power", BLUE, power)
        .marker("Forecast", Ink::Text, case.pd)
}

fn power_table(rows: &[Row<Power>]) -> Table {
    let mut table_rows = Vec::new();
    for row in rows {
        let curve = &row.outcome.curve;
        let stride = if curve.len() == DEFAULT_CURVE_POINTS {
            TABLE_STRIDE
        } else {
            1
        };
        for point in curve.iter().step_by(stride) {
            let values = [point.pd, point.power, point.green, point.yellow, point.red];
            table_rows.push((&row.case, values.map(Cell::percent).to_vec()));
        }
    }
    let headings = ["True PD", "Power", "Green", "Yellow", "Red"];
    case_table("Power", &headings, table_rows)
}
