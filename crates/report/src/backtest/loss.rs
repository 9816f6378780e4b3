//! The CreditRisk+ loss distribution.

use notch::backtest::{Loss, LossOptions};

use crate::chart::{Axis, BLUE, Chart, Ink, Mark, Plot};
use crate::format::{level, number};
use crate::{Cell, Report, Table};

/// A loss, and the probability of at most that.
struct Quantile {
    loss: f64,
    probability: f64,
}

/// The distribution as a chart, and its quantiles as markers and as a table.
pub fn loss(result: &Loss, options: &LossOptions) -> Report {
    let quantiles = paired(&result.quantiles, &options.quantiles);
    let at_given_losses = paired(&options.at, &result.cdf);
    let mut report = Report::new(headline(result.mean, quantiles.last()));
    report.figure("Expected defaults", number(result.expected_defaults));
    report.figure("Standard deviation", number(result.variance.sqrt()));
    report.chart(loss_chart(result, &quantiles));
    report.table(quantile_table(quantiles.iter().chain(&at_given_losses)));
    report
}

fn paired(losses: &[f64], probabilities: &[f64]) -> Vec<Quantile> {
    let pairs = losses.iter().zip(probabilities);
    pairs
        .map(|(&loss, &probability)| Quantile { loss, probability })
        .collect()
}

fn headline(mean: f64, quantile: Option<&Quantile>) -> String {
    let expectation = format!("The expected loss is {}.", number(mean));
    let Some(quantile) = quantile else {
        return expectation;
    };
    format!(
        "{expectation} With probability {} it is at most {}.",
        level(quantile.probability),
        number(quantile.loss)
    )
}

fn loss_chart(result: &Loss, quantiles: &[Quantile]) -> Chart {
    let y_axis = Axis::percent("Probability of each bin").with_zero();
    let bins = result.bins.iter().copied();
    let mut plot = Plot::new(Axis::new("Loss"), y_axis).with(Mark::Bars, "", BLUE, bins);
    for (position, quantile) in quantiles.iter().enumerate() {
        let name = format!("{} quantile", level(quantile.probability));
        // The bars have the first colour.
        plot = plot.marker(name, Ink::Series(position + 1), quantile.loss);
    }
    Chart::plot("Loss distribution", plot)
}

fn quantile_table<'a>(quantiles: impl Iterator<Item = &'a Quantile>) -> Table {
    let rows = quantiles.map(|quantile| {
        [
            Cell::number(quantile.loss),
            Cell::shown_as(quantile.probability, level),
        ]
    });
    Table::new("Quantiles", ["Loss", "Probability of at most that"], rows)
}
