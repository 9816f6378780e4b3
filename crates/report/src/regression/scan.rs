//! The part of a regression's report that shows a scan of lags.

use notch::regression::{Regression, Scan};

use super::sides;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::{Cell, Table};

/// More scans than this get a small plot each.
const MOST_CHARTS: usize = 12;

/// One for each series and direction, or one grid of them all.
pub(super) fn scan_charts(result: &Regression) -> Vec<Chart> {
    let mut scans = Vec::new();
    for side in sides(&result.up, &result.down) {
        scans.extend(side.result.scan.iter().map(|scan| (side.name, scan)));
    }
    if scans.len() <= MOST_CHARTS {
        return scans.into_iter().map(own_chart).collect();
    }
    let plots = scans.into_iter().map(small_plot).collect();
    let title = "Log-likelihood, less its best, by the lag in months";
    vec![Chart::grid(title, plots, None)]
}

fn own_chart((moves, scan): (&str, &Scan)) -> Chart {
    let title = format!("{moves} by the lag of {}", scan.series);
    Chart::plot(title, scan_plot(scan)).half()
}

fn small_plot((moves, scan): (&str, &Scan)) -> Plot {
    let mut plot = scan_plot(scan);
    plot.y.label = format!("{moves}: {}", scan.series);
    plot
}

/// The log-likelihood by lag, with each point coloured by the sign of its estimate.
fn scan_plot(scan: &Scan) -> Plot {
    let logliks = scan.lags.iter().filter_map(|fit| fit.loglik);
    let best = logliks.reduce(f64::max).unwrap_or(0.0);
    let mut raw = Vec::new();
    let mut smoothed = Vec::new();
    let mut positive = Vec::new();
    let mut negative = Vec::new();
    for fit in &scan.lags {
        let lag = fit.lag as f64;
        raw.push((lag, fit.loglik.map(|loglik| loglik - best)));
        smoothed.push((lag, fit.smoothed.map(|loglik| loglik - best)));
        let Some(loglik) = fit.loglik else { continue };
        if fit.estimate.is_some_and(|estimate| estimate > 0.0) {
            positive.push((lag, loglik - best));
        } else {
            negative.push((lag, loglik - best));
        }
    }
    Plot::new(
        Axis::count("Lag, months"),
        Axis::new("Log-likelihood, less its best"),
    )
    .with(Mark::Line, "Fit", Ink::Muted, raw)
    .with(Mark::Line, "Smoothed", Ink::Text, smoothed)
    .with(Mark::Dots, "Positive effect", ORANGE, positive)
    .with(Mark::Dots, "Negative effect", BLUE, negative)
}

pub(super) fn scan_table(result: &Regression) -> Table {
    let mut rows = Vec::new();
    for side in sides(&result.up, &result.down) {
        for scan in &side.result.scan {
            rows.push([
                Cell::from(side.name),
                Cell::from(&scan.series),
                Cell::count(scan.best_lag),
                Cell::count(scan.sign_changes),
            ]);
        }
    }
    let headings = ["Moves", "Series", "Best lag, months", "Sign changes"];
    Table::new("Lag scan", headings, rows)
}
