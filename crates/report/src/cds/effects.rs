//! The effects of names and of days, which the likelihood fit and the Bayesian fit both show.

use notch::cds::{Outline, normal_scores};
use notch::words::grouped;

use super::calendar::Calendar;
use super::{numbered, shown_names};
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Mark, Plot};

/// A quantile plot holds about so many dots, evenly picked from the first to the last.
const MOST_DOTS: usize = 20_000;

pub(super) fn show_name_effects(report: &mut Report, outline: &Outline, effects: &[f64]) {
    report.chart(name_chart(outline, effects));
    report.chart(quantile_chart("Name effects against the normal", effects));
}

pub(super) fn show_time_effects(report: &mut Report, outline: &Outline, effects: &[f64]) {
    report.chart(time_chart(outline, effects));
    report.chart(quantile_chart("Time effects against the normal", effects));
}

fn name_chart(outline: &Outline, effects: &[f64]) -> Chart {
    let names = shown_names(outline);
    let plot = Plot::new(Axis::names("", names), Axis::new("Effect"))
        .with(Mark::Dots, "", BLUE, numbered(&effects[..names.len()]))
        .flipped();
    let chart = Chart::plot("Name effects", plot).half();
    if names.len() == effects.len() {
        return chart;
    }
    let [shown, all] = [names.len(), effects.len()].map(grouped);
    chart.omitting(format!(
        "The first {shown} of {all} names; the JSON has all."
    ))
}

fn time_chart(outline: &Outline, effects: &[f64]) -> Chart {
    let calendar = Calendar::new(outline);
    let points = calendar.dated(effects);
    let plot = calendar
        .plot(Axis::new("Effect"))
        .with(Mark::Thin, "", BLUE, points);
    calendar
        .chart("Time effects", plot)
        .half()
        .caption("The shock that all names share on each day.")
}

fn quantile_chart(title: &str, effects: &[f64]) -> Chart {
    let mut dots = normal_scores(effects);
    let stride = dots.len().div_ceil(MOST_DOTS);
    let mut omission = String::new();
    if stride > 1 {
        let last = dots.pop();
        dots = dots.into_iter().step_by(stride).chain(last).collect();
        omission = format!("One effect in {} has a dot.", grouped(stride));
    }
    let plot = Plot::new(Axis::new("Normal quantile"), Axis::new("Effect"));
    Chart::plot(title, plot.with(Mark::Dots, "", BLUE, dots))
        .half()
        .caption("Normal effects lie on a straight line.")
        .omitting(omission)
}
