//! Reports on CDS spreads.

mod bayes;
mod models;
mod pricing;
mod series;

pub use bayes::bayes;
pub use models::{compare, correlation, fit};
use notch::cds::{Outline, Parameter, normal_scores};
use notch::history::{DAYS_PER_YEAR, Moment};
pub use pricing::price;
pub(crate) use series::spread_chart;
pub use series::{describe, implied_pds};

use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, Plot};

/// More names than this make a picture unreadable.
const MOST_NAMES: usize = 30;

/// The dates of a panel as an axis.
struct Calendar {
    axis: Axis,
    times: Vec<f64>,
}

impl Calendar {
    fn new(outline: &Outline) -> Self {
        let since_first = |date: &Moment| match (*date, outline.dates[0]) {
            (Moment::Day(day), Moment::Day(first)) => f64::from(day - first) / DAYS_PER_YEAR,
            (Moment::Year(year), Moment::Year(first)) => year - first,
            _ => 0.0,
        };
        Self {
            axis: Axis::since(outline.dates[0]),
            times: outline.dates.iter().map(since_first).collect(),
        }
    }

    fn plot(&self, y: Axis) -> Plot {
        Plot::new(self.axis.clone(), y)
    }

    /// Values that run up to the last date. Of a very long series only some are drawn.
    fn dated<T: Copy>(&self, values: &[T]) -> Vec<(f64, T)> {
        let times = &self.times[self.times.len() - values.len()..];
        times
            .iter()
            .copied()
            .zip(values.iter().copied())
            .step_by(values.len().div_ceil(3000).max(1))
            .collect()
    }

    fn lines<'a, T: Copy + 'a>(
        &self,
        plot: Plot,
        series: impl Iterator<Item = (&'a String, &'a [T])>,
    ) -> Plot
    where
        (f64, T): Into<crate::chart::Datum>,
    {
        let series: Vec<_> = series.take(MOST_NAMES).collect();
        let ink = |position: usize| {
            if series.len() <= 7 {
                Ink::Series(position)
            } else {
                Ink::grade(position, series.len())
            }
        };
        series
            .iter()
            .enumerate()
            .fold(plot, |plot, (position, (name, values))| {
                plot.with(Mark::Thin, *name, ink(position), self.dated(values))
            })
    }
}

fn label(parameter: Parameter) -> &'static str {
    match parameter {
        Parameter::Mu => "mu, the intercept",
        Parameter::Eta => "eta, the day before",
        Parameter::Beta => "beta, the index",
        Parameter::VarName => "Variance of names",
        Parameter::VarTime => "Variance of days",
        Parameter::VarError => "Variance of errors",
        Parameter::Phi => "phi, AR(1) of errors",
        Parameter::Concentration => "Concentration",
        Parameter::SameName => "Same name, next day",
        _ => "Two names, same day",
    }
}

/// The effects of names and of days, each with its normal quantile plot.
fn show_effects(report: &mut Report, outline: &Outline, [by_name, by_day]: [Option<&Vec<f64>>; 2]) {
    let quantiles = |title: &str, effects: &[f64]| {
        let points = normal_scores(effects);
        let plot = Plot::new(Axis::new("Normal quantile"), Axis::new("Effect")).with(
            Mark::Dots,
            "",
            BLUE,
            points.into_iter().step_by(effects.len().div_ceil(1000)),
        );
        Chart::plot(title, plot)
            .half()
            .caption("Normal effects lie on a straight line.")
    };
    if let Some(effects) = by_name {
        let names = &outline.names[..outline.n_names.min(MOST_NAMES)];
        let dots = (0..)
            .map(f64::from)
            .zip(effects[..names.len()].iter().copied());
        report.chart(
            Chart::plot(
                "Name effects",
                Plot::new(Axis::names("", names), Axis::new("Effect"))
                    .with(Mark::Dots, "", BLUE, dots)
                    .flipped(),
            )
            .half(),
        );
        report.chart(quantiles("Name effects against the normal", effects));
    }
    if let Some(effects) = by_day {
        let calendar = Calendar::new(outline);
        report.chart(
            Chart::plot(
                "Time effects",
                calendar.plot(Axis::new("Effect")).with(
                    Mark::Thin,
                    "",
                    BLUE,
                    calendar.dated(effects),
                ),
            )
            .half()
            .caption("The shock that all names share on each day."),
        );
        report.chart(quantiles("Time effects against the normal", effects));
    }
}
