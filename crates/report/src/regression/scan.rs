//! The part of a regression's report that shows a scan of lags.

use notch::regression::{Regression, Scan};

use super::sides;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::{Cell, Table};

/// The log-likelihood by lag, with each point coloured by the sign of its estimate.
pub(super) fn scan_chart(scan: &Scan, moves: &str) -> Chart {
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
    let plot = Plot::new(
        Axis::count("Lag, months"),
        Axis::new("Log-likelihood, less its best"),
    )
    .with(Mark::Line, "Fit", Ink::Muted, raw)
    .with(Mark::Line, "Smoothed", Ink::Text, smoothed)
    .with(Mark::Dots, "Positive effect", ORANGE, positive)
    .with(Mark::Dots, "Negative effect", BLUE, negative);
    Chart::plot(format!("{moves} by the lag of {}", scan.series), plot).half()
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
