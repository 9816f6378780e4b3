//! The study of the asymptotic test's true size.

use notch::backtest::{SizeRow, SizeStudy, SizeStudyOptions};
use notch::words::grouped;

use crate::chart::{Axis, Chart, Ink, Mark, Plot};
use crate::format::{level, number, percent};
use crate::{Cell, Report, Table, printed};

/// The simulated and the exact sizes, beside those that the thesis prints.
pub fn size_study(result: &SizeStudy, options: &SizeStudyOptions) -> Report {
    let mut report = Report::new(headline(&result.rows[0], &options.alpha));
    report.figure("Correlation", number(result.rho));
    report.chart(size_chart(&result.rows, &options.alpha));
    report.table(size_table(result, options));
    report
}

fn headline(row: &SizeRow, alphas: &[f64]) -> String {
    let Some(&alpha) = alphas.first() else {
        return "No test size was given.".to_owned();
    };
    format!(
        "With {} obligors, the asymptotic test at {} rejects a true PD with probability {}.",
        grouped(row.obligors),
        level(alpha),
        percent(row.exact_size[0])
    )
}

fn size_chart(rows: &[SizeRow], alphas: &[f64]) -> Chart {
    let x_axis = Axis::count("Obligors").log();
    let mut plot = Plot::new(x_axis, Axis::percent("True size").with_zero());
    for (position, &alpha) in alphas.iter().enumerate() {
        let ink = Ink::Series(position);
        let size = level(alpha);
        let exact = rows
            .iter()
            .map(|row| (row.obligors as f64, row.exact_size[position]));
        let simulated = rows
            .iter()
            .map(|row| (row.obligors as f64, row.size[position]));
        plot = plot
            .level("", ink, alpha)
            .with(Mark::Line, format!("Exact at {size}"), ink, exact)
            .with(Mark::Dots, format!("Simulated at {size}"), ink, simulated);
    }
    Chart::plot("True size of the asymptotic test", plot)
        .caption("The dashed lines are the nominal sizes.")
}

fn size_table(result: &SizeStudy, options: &SizeStudyOptions) -> Table {
    let mut headings = vec!["Obligors".to_owned()];
    for &alpha in &options.alpha {
        headings.push(format!("Size at {}", level(alpha)));
        headings.extend(["exact", "thesis"].map(String::from));
    }
    headings.extend(["Distance", "exact", "thesis", "Kolmogorov"].map(String::from));
    let rows = result
        .rows
        .iter()
        .map(|row| cells(row, result.rho, options));
    Table::new("Sizes and distances", headings, rows).caption(
        "The thesis prints tables for a PD of 0.01 with correlations of 0.1, 0.2 and 0.3, \
         and for 0.05 with 0.1 and 0.2.",
    )
}

fn cells(row: &SizeRow, rho: f64, options: &SizeStudyOptions) -> Vec<Cell> {
    // The printed size at an alpha, or without one the printed distance.
    let in_thesis = |alpha| printed::backtest_size(rho, options.pd?, row.obligors, alpha);
    let mut cells = vec![Cell::count(row.obligors)];
    for (position, &alpha) in options.alpha.iter().enumerate() {
        cells.extend([
            Cell::percent(row.size[position]),
            Cell::percent(row.exact_size[position]),
            Cell::percent(in_thesis(Some(alpha))),
        ]);
    }
    cells.extend([
        Cell::percent(row.distance),
        Cell::percent(row.exact_distance),
        Cell::percent(in_thesis(None)),
        Cell::percent(row.exact_kolmogorov),
    ]);
    cells
}
