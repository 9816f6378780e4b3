//! The lessons on kernel curves.
//!
//! Their axes of hazards and PDs are fixed, so that only the estimate moves with a slider.

use notch::kernel::{Fit, Point};
use notch::lessons::{AtRisk, Curve, Edges, Tradeoff, TradeoffOptions};

use super::TRUTH;
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, PURPLE, Plot};
use crate::format::{fixed, number, percent};
use crate::kernel::band;

/// The name and colour of each of the [`AtRisk::estimates`].
const RISK_SETS: [(&str, Ink); 3] = [
    ("Right risk set", BLUE),
    ("Entry ignored", ORANGE),
    ("Withdrawals ignored", PURPLE),
];
/// The end of the axis of cumulative PDs, whose truth reaches 0.59.
const TOP_PD: f64 = 0.8;
/// The end of the axis for the hazard with a peak of 0.3.
const TOP_PEAKED_HAZARD: f64 = 0.45;
/// The end of the axis for the hazard that falls from 0.6.
const TOP_FALLING_HAZARD: f64 = 0.8;
/// Below this multiple of the best bandwidth, the noise is plain to see.
const TOO_NARROW: f64 = 0.6;
/// From this multiple on, the bias is.
const TOO_WIDE: f64 = 1.6;

/// The cumulative PD and the number at risk, under the right risk set and two careless ones.
pub fn at_risk(result: &AtRisk) -> Report {
    let mut report = Report::new(format!(
        "In truth {} default within six years. With the right risk set the estimate is {}.",
        percent(result.truth),
        percent(result.estimates[0])
    ));
    for ((name, _), &estimate) in RISK_SETS.into_iter().zip(&result.estimates) {
        report.figure(name, percent(estimate));
    }
    report.chart(kaplan_meier_chart(result));
    report.chart(risk_set_chart(result));
    report
}

fn kaplan_meier_chart(result: &AtRisk) -> Chart {
    let y_axis = Axis::percent("Cumulative PD").range([0.0, TOP_PD]);
    let pd = |point: &Point| Some((1.0 - point.survival?.survival?).min(TOP_PD));
    let truth = result.true_curve.iter().copied();
    let plot = by_risk_set(&result.fits, y_axis, pd).with(Mark::Dashed, "Truth", TRUTH, truth);
    Chart::plot("Kaplan-Meier estimates", plot).half()
}

fn risk_set_chart(result: &AtRisk) -> Chart {
    let at_risk = |point: &Point| point.cumulative?.at_risk.map(f64::from);
    let plot = by_risk_set(&result.fits, Axis::count("Obligors").with_zero(), at_risk);
    Chart::plot("Who is counted as at risk", plot).half()
}

/// A line of some value by age for each risk set.
fn by_risk_set(fits: &[Fit], y_axis: Axis, value: fn(&Point) -> Option<f64>) -> Plot {
    let mut plot = Plot::new(Axis::new("Age, years"), y_axis);
    // The right curve comes last, so that it stays visible where the others agree with it.
    for ((name, ink), fit) in RISK_SETS.into_iter().zip(fits).rev() {
        let points = fit.curve.iter().map(|point| (point.time, value(point)));
        plot = plot.with(Mark::Line, name, ink, points);
    }
    plot
}

/// The estimate at the chosen bandwidth, and the bias and the noise at all.
pub fn tradeoff(result: &Tradeoff, options: &TradeoffOptions) -> Report {
    let verdict = match options.bandwidth / result.best_bandwidth {
        ..TOO_NARROW => "This bandwidth is too narrow: the curve follows the noise.",
        TOO_WIDE.. => "This bandwidth is too wide: the curve flattens the peak.",
        _ => "This bandwidth balances bias and noise well.",
    };
    let mut report = Report::new(format!(
        "{verdict} The expected error is least near {} years.",
        fixed(result.best_bandwidth, 1)
    ));
    report.figure("Bias", percent(result.bias));
    report.figure("Noise", percent(result.noise));
    report.figure("Error of this curve", percent(result.error));
    report.chart(peaked_hazard_chart(result));
    report.chart(errors_chart(result, options.bandwidth));
    report
}

fn peaked_hazard_chart(result: &Tradeoff) -> Chart {
    let plot = hazard_plot(&result.fit, &result.true_curve, TOP_PEAKED_HAZARD);
    Chart::plot("Hazard", plot)
        .half()
        .caption("The band is a pointwise 95 % interval. It shows the noise, but not the bias.")
}

fn errors_chart(result: &Tradeoff, bandwidth_in_use: f64) -> Chart {
    let mut biases = Vec::new();
    let mut noises = Vec::new();
    let mut totals = Vec::new();
    for &[bandwidth, bias, noise] in &result.by_bandwidth {
        biases.push((bandwidth, bias));
        noises.push((bandwidth, noise));
        totals.push((bandwidth, bias.hypot(noise)));
    }
    let x_axis = Axis::new("Bandwidth, years").log();
    let plot = Plot::new(x_axis, Axis::percent("Root mean square").with_zero())
        .with(Mark::Line, "Bias", ORANGE, biases)
        .with(Mark::Line, "Noise", PURPLE, noises)
        .with(Mark::Line, "Both", BLUE, totals)
        .marker("In use", Ink::Muted, bandwidth_in_use);
    Chart::plot("The two errors", plot).half()
}

/// The estimates with a fixed bandwidth and with nearest neighbours.
pub fn edges(result: &Edges) -> Report {
    let [fixed_fit, neighbours_fit] = &result.fits;
    let [narrowest, widest] = neighbours_fit.bandwidth_range.map(number);
    let share_at_start = percent(result.share_at_start);
    let mut report = Report::new(format!(
        "At the start the fixed bandwidth gives {share_at_start} of the true hazard. Nearest \
         neighbours widen the kernel from {narrowest} to {widest} years as the data thin out."
    ));
    let [fixed_noise, neighbours_noise] = result.late_noise.map(percent);
    report.figure("Start, share of the truth", share_at_start);
    report.figure("Last year's noise, fixed", fixed_noise);
    report.figure("Last year's noise, neighbours", neighbours_noise);
    let chart = |title, fit| falling_hazard_chart(title, fit, &result.true_curve);
    report.chart(chart("Fixed bandwidth of half a year", fixed_fit));
    report.chart(chart("Nearest neighbours, reflected", neighbours_fit));
    report
}

fn falling_hazard_chart(title: &str, fit: &Fit, truth: &Curve) -> Chart {
    let defaults = fit.steps.iter().map(|step| (step.time, None));
    let plot = hazard_plot(fit, truth, TOP_FALLING_HAZARD);
    Chart::plot(
        title,
        plot.with(Mark::Rug, "Defaults", Ink::Muted, defaults),
    )
    .half()
}

/// An estimated hazard with its band, against the truth. The estimate is held below the `top`.
fn hazard_plot(fit: &Fit, truth: &Curve, top: f64) -> Plot {
    let estimates = band(fit).into_iter().map(|datum| Datum {
        y: datum.y.map(|hazard| hazard.min(top)),
        ..datum
    });
    let y_axis = Axis::percent("Hazard per year").range([0.0, top]);
    Plot::new(Axis::new("Years"), y_axis)
        .with(Mark::Line, "Estimate", BLUE, estimates)
        .with(Mark::Dashed, "Truth", TRUTH, truth.iter().copied())
}
