//! The law of the default rate.

use notch::backtest::{Backtest, BacktestOptions, Distribution, Row, portrait};

use super::cases::{case_table, name};
use super::{portrait_bins, portrait_plot};
use crate::chart::{BLUE, Chart, Mark};
use crate::format::{level, percent};
use crate::{Cell, Report, Table};

/// The first row's law as a chart, and the moments and quantiles of all as a table.
pub fn distribution(result: &Backtest<Distribution>, options: &BacktestOptions) -> Report {
    let first = &result.rows[0];
    let mut report = Report::new(format!(
        "The default rate of {} has mean {} and standard deviation {}.",
        name(&first.case),
        percent(first.outcome.mean),
        percent(first.outcome.variance.sqrt())
    ));
    report.chart(distribution_chart(first));
    report.table(distribution_table(&result.rows, options));
    report
}

fn distribution_chart(row: &Row<Distribution>) -> Chart {
    let highest_quantile = row.outcome.quantiles.iter().copied().fold(0.0, f64::max);
    let portrait = portrait(&row.case, 0.0, highest_quantile);
    let bins = portrait_bins(&portrait, &portrait.forecast);
    let plot = portrait_plot().with(Mark::Bars, "", BLUE, bins);
    Chart::plot(format!("Distribution of {}", name(&row.case)), plot)
}

fn distribution_table(rows: &[Row<Distribution>], options: &BacktestOptions) -> Table {
    let mut headings = vec!["s.d.".to_owned(), "Default correlation".to_owned()];
    for &probability in &options.quantiles {
        headings.push(format!("{} quantile", level(probability)));
    }
    for &rate in &options.at {
        headings.push(format!("P(rate ≤ {})", level(rate)));
    }
    let rows = rows.iter().map(|row| (&row.case, cells(&row.outcome)));
    case_table("Distribution", &headings, rows)
}

fn cells(law: &Distribution) -> Vec<Cell> {
    let mut values = vec![law.variance.sqrt(), law.default_correlation];
    values.extend(&law.quantiles);
    values.extend(&law.cdf);
    values.into_iter().map(Cell::percent).collect()
}
