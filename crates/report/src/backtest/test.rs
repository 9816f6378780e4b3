//! The test of each grade's PD.

use notch::backtest::{Backtest, BacktestOptions, Row, Test};
use notch::words::counted;

use super::cases::{case_table, name, observation};
use super::{by_position, marked};
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, Plot};
use crate::format::{level, p_phrase, percent};
use crate::{Cell, Report, Table};

/// The verdicts, with the accepted default rates as a chart and a table.
pub fn test(result: &Backtest<Test>, options: &BacktestOptions) -> Report {
    let mut report = Report::new(match &result.rows[..] {
        [row] => verdict(row, options.alpha),
        rows => tally(rows, options.alpha),
    });
    report.chart(acceptance_chart(&result.rows));
    report.table(test_table(&result.rows, options.alpha));
    report
}

fn verdict(row: &Row<Test>, alpha: f64) -> String {
    let Row { case, outcome, .. } = row;
    let size = level(alpha);
    let pd = percent(case.pd);
    let Some(p_value) = outcome.p_value else {
        return format!(
            "At the {size} level, a PD of {pd} stands at default rates from {} to {}.",
            percent(outcome.accept_from),
            percent(outcome.accept_to)
        );
    };
    let verdict = if outcome.reject == Some(true) {
        "rejected"
    } else {
        "not rejected"
    };
    format!(
        "With {}, a PD of {pd} is {verdict} at the {size} level ({}).",
        observation(case),
        p_phrase(p_value)
    )
}

fn tally(rows: &[Row<Test>], alpha: f64) -> String {
    let rejected = rows
        .iter()
        .filter(|row| row.outcome.reject == Some(true))
        .count();
    format!(
        "At the {} level, the test rejects {rejected} of {}.",
        level(alpha),
        counted(rows.len(), "PD")
    )
}

fn acceptance_chart(rows: &[Row<Test>]) -> Chart {
    let names: Vec<String> = rows.iter().map(|row| name(&row.case)).collect();
    let accepted = by_position(rows).map(|(x, row)| {
        let Test {
            accept_from,
            accept_to,
            ..
        } = row.outcome;
        Datum::new(x, row.case.pd).with_limits(accept_from, accept_to)
    });
    let observed = by_position(rows.iter().map(|row| row.case.rate));
    let x_axis = Axis::names("", &names);
    let plot = Plot::new(x_axis, Axis::percent("Default rate").with_zero())
        .with(Mark::Boxes, "Accepted", Ink::Muted, accepted)
        .with(Mark::Dots, "Observed", BLUE, observed);
    Chart::plot("Observed and accepted default rates", plot)
}

fn test_table(rows: &[Row<Test>], alpha: f64) -> Table {
    let headings = ["Accepted from", "to", "True size", "p-value", "Jeffreys"];
    let cells = |test: &Test| {
        vec![
            Cell::percent(test.accept_from),
            Cell::percent(test.accept_to),
            Cell::percent(test.size),
            marked(test.p_value, alpha),
            marked(test.jeffreys_p_value, alpha),
        ]
    };
    let rows = rows.iter().map(|row| (&row.case, cells(&row.outcome)));
    case_table("Tests", &headings, rows)
        .caption("The Jeffreys test is one-sided and assumes independent defaults.")
}
