//! The table of periods, and the axis on which periods are drawn.

use notch::frailty::{Period, Periods};
use notch::words::{counted, grouped};

use crate::chart::{Axis, BLUE, Chart, Mark, ORANGE, PURPLE, Plot};
use crate::{Cell, Report, Table};

/// The most periods that are drawn or listed one by one.
const MAX_SHOWN: usize = 600;

/// The events and the years at risk of each period.
pub fn table(periods: &Periods) -> Report {
    let all = periods.periods();
    let events = all.iter().map(|period| period.up + period.down).sum();
    let mut report = Report::new(format!(
        "{} in {}.",
        counted(events, "event"),
        counted(all.len(), "period")
    ));
    report.chart(rates_chart(periods));
    report.table(period_table(all));
    report
}

fn rates_chart(periods: &Periods) -> Chart {
    let mut plot = observed_rates(periods);
    if !periods.is_one_stream() {
        let defaults = placed(periods.periods()).filter_map(|(place, period)| {
            Some((place, rate(period.defaults?, period.down_exposure)))
        });
        plot = plot.with(Mark::Dots, "Defaults", PURPLE, defaults);
    }
    Chart::plot("Moves per obligor and year", plot).omitting(omission(periods.periods()))
}

fn period_table(periods: &[Period]) -> Table {
    let headings = [
        "Period",
        "Years",
        "Up",
        "Down",
        "At risk of up",
        "At risk of down",
        "Defaults",
        "Obligors",
    ];
    let rows = periods.iter().take(MAX_SHOWN).map(|period| {
        [
            Cell::from(&period.period),
            Cell::number(period.width),
            Cell::count(period.up),
            Cell::count(period.down),
            Cell::number(period.up_exposure),
            Cell::number(period.down_exposure),
            Cell::count(period.defaults),
            Cell::count(period.obligors),
        ]
    });
    let table = Table::new("Periods", headings, rows);
    if periods.len() > MAX_SHOWN {
        table.caption(format!(
            "These are the first {MAX_SHOWN}; the JSON has all."
        ))
    } else {
        table
    }
}

/// Each period's events over their exposure, as dots.
pub(super) fn observed_rates(periods: &Periods) -> Plot {
    let all = periods.periods();
    let up_rates = placed(all).map(|(place, period)| (place, rate(period.up, period.up_exposure)));
    let down_rates =
        placed(all).map(|(place, period)| (place, rate(period.down, period.down_exposure)));
    let plot = Plot::new(
        period_axis(all, |period| &period.period),
        Axis::percent("Rate per year").with_zero(),
    );
    if periods.is_one_stream() {
        plot.with(Mark::Dots, "Events", ORANGE, down_rates)
    } else {
        plot.with(Mark::Dots, "Upgrades", BLUE, up_rates).with(
            Mark::Dots,
            "Downgrades",
            ORANGE,
            down_rates,
        )
    }
}

fn rate(events: usize, exposure: f64) -> Option<f64> {
    (exposure > 0.0).then(|| events as f64 / exposure)
}

/// Every period, or evenly spaced ones if there are too many.
pub(super) fn shown<T>(periods: &[T]) -> impl Iterator<Item = &T> {
    periods.iter().step_by(stride(periods))
}

fn stride<T>(periods: &[T]) -> usize {
    periods.len().div_ceil(MAX_SHOWN).max(1)
}

/// Says which periods are [`shown`]. Empty if all are.
pub(super) fn omission<T>(periods: &[T]) -> String {
    match stride(periods) {
        1 => String::new(),
        stride => format!(
            "One period in {} is shown; the JSON has all.",
            grouped(stride)
        ),
    }
}

/// The periods that are [`shown`], each with its place on the [`period_axis`].
pub(super) fn placed<T>(periods: &[T]) -> impl Iterator<Item = (f64, &T)> {
    (0..).map(f64::from).zip(shown(periods))
}

/// An axis with the labels of the periods that are [`shown`].
pub(super) fn period_axis<T>(periods: &[T], label: impl Fn(&T) -> &String) -> Axis {
    let labels: Vec<&String> = shown(periods).map(label).collect();
    Axis::names("Period", &labels)
}
