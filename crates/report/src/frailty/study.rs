//! The study of the estimators on simulated portfolios.

use notch::frailty::{Parameter, Study, StudyOptions, Tally};
use notch::words::{counted, grouped};

use crate::chart::{Axis, BLUE, Chart, Ink, Mark, Plot, histogram};
use crate::format::{number, percent};
use crate::printed::frailty_mean;
use crate::{Cell, Report, Table};

// A histogram runs between these percentiles, since a few fits near the boundary would stretch its
// axis beyond all use.
const LOWEST_PERCENTILE: usize = 1;
const HIGHEST_PERCENTILE: usize = 96;

/// One estimator and its values.
struct Estimator<'a> {
    /// `None` for the naive one.
    parameter: Option<Parameter>,
    tally: &'a Tally,
}

impl Estimator<'_> {
    fn name(&self) -> &'static str {
        match self.parameter {
            Some(parameter) => parameter.name(),
            None => "events over exposure",
        }
    }
}

/// Each estimator's histogram, and its mean beside the truth and the mean that the thesis prints.
pub fn study(result: &Study, options: &StudyOptions) -> Report {
    let mut report = Report::new(headline(result));
    report.figure("No frailty found", percent(result.boundary_share));
    report.figure("Test rejects at 5 %", percent(result.rejection_rate));
    report.figure("Failed fits", grouped(result.failed));
    for estimator in estimators(result) {
        if let Some(chart) = histogram_chart(&estimator) {
            report.chart(chart);
        }
    }
    report.table(estimator_table(result, options));
    report
}

/// Those of the estimated parameters, and then the naive one.
fn estimators(result: &Study) -> Vec<Estimator<'_>> {
    let mut estimators = Vec::new();
    for (&parameter, tally) in &result.estimates {
        estimators.push(Estimator {
            parameter: Some(parameter),
            tally,
        });
    }
    estimators.push(Estimator {
        parameter: None,
        tally: &result.naive,
    });
    estimators
}

fn headline(result: &Study) -> String {
    let portfolios = counted(result.naive.values.len(), "simulated portfolio");
    if result.estimates.is_empty() {
        let mean = number(result.naive.mean);
        return format!("Over {portfolios}, events over exposure average {mean}.");
    }
    let mut medians = Vec::new();
    for (parameter, tally) in &result.estimates {
        let median = number(tally.median);
        let truth = number(tally.truth);
        medians.push(format!("{median} for {} (truth {truth})", parameter.name()));
    }
    let medians = medians.join(", ");
    format!("Over {portfolios}, the median estimate is {medians}.")
}

/// `None` without values.
fn histogram_chart(estimator: &Estimator<'_>) -> Option<Chart> {
    let Tally { values, truth, .. } = estimator.tally;
    if values.is_empty() {
        return None;
    }
    let lowest = values[values.len() * LOWEST_PERCENTILE / 100];
    let highest = values[(values.len() - 1) * HIGHEST_PERCENTILE / 100];
    let name = estimator.name();
    let plot = Plot::new(Axis::new(name), Axis::new("Density").with_zero())
        .with(Mark::Bars, "", BLUE, histogram(values, [lowest, highest]))
        .marker("Truth", Ink::Text, *truth);
    Some(Chart::plot(format!("Estimates of {name}"), plot).half())
}

fn estimator_table(result: &Study, options: &StudyOptions) -> Table {
    let headings = [
        "Estimate of",
        "Truth",
        "Mean",
        "Thesis's mean",
        "s.d.",
        "Median",
    ];
    let rows = estimators(result).into_iter().map(|estimator| {
        let tally = estimator.tally;
        let printed_mean = frailty_mean(options, estimator.parameter, result.estimates.len());
        [
            Cell::from(estimator.name()),
            Cell::number(tally.truth),
            Cell::number(tally.mean),
            Cell::number(printed_mean),
            Cell::number(tally.sd),
            Cell::number(tally.median),
        ]
    });
    Table::new("Estimates", headings, rows).caption(
        "The thesis prints means for 100, 200 and 300 obligors with alpha 2, 4 or 8. Its values \
         of alpha are no maxima, because of errors in a derivative.",
    )
}
