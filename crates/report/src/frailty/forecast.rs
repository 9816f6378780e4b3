//! The forecast of next period's downgrades.

use notch::frailty::Forecast;
use notch::words::grouped;

use crate::chart::{Axis, BLUE, Chart, Mark, ORANGE, Plot};
use crate::format::{level, number};
use crate::{Cell, Report, Table};

/// Next period's distribution with the cycle and without. One stream has events, not downgrades.
pub fn forecast(result: &Forecast, is_one_stream: bool) -> Report {
    let moves = if is_one_stream {
        "events"
    } else {
        "downgrades"
    };
    let mut report = Report::new(headline(result, moves));
    report.chart(distribution_chart(result, moves));
    report.table(quantile_table(result));
    report
}

fn headline(result: &Forecast, moves: &str) -> String {
    let mut headline = format!(
        "Next period's {} years at risk should bring about {} {moves}.",
        number(result.exposure),
        number(result.mean)
    );
    if let Some(quantile) = result.quantiles.last() {
        headline += &format!(
            " With probability {} there are at most {}, against {} if the cycle is ignored.",
            level(quantile.level),
            grouped(quantile.events),
            grouped(quantile.no_frailty)
        );
    }
    headline
}

fn distribution_chart(result: &Forecast, moves: &str) -> Chart {
    let bins = &result.bins;
    let with_cycle = bins.iter().map(|&[count, with, _]| (count, with));
    let without_cycle = bins.iter().map(|&[count, _, without]| (count, without));
    let x_axis = Axis::count(format!("Number of {moves}"));
    let y_axis = Axis::percent("Probability of each bin").with_zero();
    let plot = Plot::new(x_axis, y_axis)
        .with(Mark::Bars, "With the cycle", BLUE, with_cycle)
        .with(Mark::Line, "Ignoring it", ORANGE, without_cycle);
    Chart::plot("Next period's forecast", plot)
        .caption("Both ignore the uncertainty of the parameters.")
}

fn quantile_table(result: &Forecast) -> Table {
    let headings = ["Level", "With the cycle", "Ignoring it"];
    let rows = result.quantiles.iter().map(|quantile| {
        [
            Cell::shown_as(quantile.level, level),
            Cell::count(quantile.events),
            Cell::count(quantile.no_frailty),
        ]
    });
    Table::new("Quantiles", headings, rows)
}
