//! The lessons on kernel curves.

use notch::kernel::{Fit, Point};
use notch::lessons::{AtRisk, Curve, Edges, Tradeoff, TradeoffOptions};

use super::TRUTH;
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, PURPLE, Plot};
use crate::format::{number, percent};
use crate::kernel::band;

/// The axis is fixed, so that only the estimate moves.
fn against_truth(truth: &Curve, fit: &Fit, top: f64) -> Plot {
    let held = band(fit).into_iter().map(|mut datum| {
        datum.1 = datum.1.map(|estimate| estimate.min(top));
        datum
    });
    Plot::new(
        Axis::new("Years"),
        Axis::percent("Hazard per year").range([0.0, top]),
    )
    .with(Mark::Line, "Estimate", BLUE, held)
    .with(Mark::Dashed, "Truth", TRUTH, truth.iter().copied())
}

pub fn at_risk(result: &AtRisk) -> Report {
    const WAYS: [(&str, Ink); 3] = [
        ("Right risk set", BLUE),
        ("Entry ignored", ORANGE),
        ("Withdrawals ignored", PURPLE),
    ];
    let mut report = Report::new(format!(
        "In truth {} default within six years. With the right risk set the estimate is {}.",
        percent(result.truth),
        percent(result.estimates[0])
    ));
    WAYS.iter()
        .zip(&result.estimates)
        .for_each(|(way, &estimate)| report.figure(way.0, percent(estimate)));
    // The right curve comes last, so that it stays visible where the others agree with it.
    let plot = |y: Axis, value: fn(&Point) -> Option<f64>| {
        WAYS.iter().zip(&result.fits).rev().fold(
            Plot::new(Axis::new("Age, years"), y),
            |plot, (&(name, ink), fit)| {
                plot.with(
                    Mark::Line,
                    name,
                    ink,
                    fit.curve.iter().map(|point| (point.time, value(point))),
                )
            },
        )
    };
    let pds = plot(Axis::percent("Cumulative PD").range([0.0, 0.8]), |point| {
        Some((1.0 - point.survival?.survival?).min(0.8))
    });
    report.chart(
        Chart::plot(
            "Kaplan-Meier estimates",
            pds.with(
                Mark::Dashed,
                "Truth",
                TRUTH,
                result.true_curve.iter().copied(),
            ),
        )
        .half(),
    );
    report.chart(
        Chart::plot(
            "Who is counted as at risk",
            plot(Axis::count("Obligors").with_zero(), |point| {
                point.cumulative?.at_risk.map(f64::from)
            }),
        )
        .half(),
    );
    report
}

pub fn tradeoff(result: &Tradeoff, options: &TradeoffOptions) -> Report {
    let verdict = match options.bandwidth / result.best_bandwidth {
        ..0.6 => "This bandwidth is too narrow: the curve follows the noise.",
        1.6.. => "This bandwidth is too wide: the curve flattens the peak.",
        _ => "This bandwidth balances bias and noise well.",
    };
    let mut report = Report::new(format!(
        "{verdict} The expected error is least near {} years.",
        crate::format::fixed(result.best_bandwidth, 1)
    ));
    [
        ("Bias", result.bias),
        ("Noise", result.noise),
        ("Error of this curve", result.error),
    ]
    .into_iter()
    .for_each(|(name, value)| report.figure(name, percent(value)));
    report.chart(
        Chart::plot(
            "Hazard",
            against_truth(&result.true_curve, &result.fit, 0.45),
        )
        .half()
        .caption("The band is a pointwise 95 % interval. It shows the noise, but not the bias."),
    );
    let part = |value: fn(&[f64; 3]) -> f64| {
        result
            .by_bandwidth
            .iter()
            .map(move |own| (own[0], value(own)))
    };
    let plot = Plot::new(
        Axis::new("Bandwidth, years").log(),
        Axis::percent("Root mean square").with_zero(),
    )
    .with(Mark::Line, "Bias", ORANGE, part(|own| own[1]))
    .with(Mark::Line, "Noise", PURPLE, part(|own| own[2]))
    .with(Mark::Line, "Both", BLUE, part(|own| own[1].hypot(own[2])))
    .marker("In use", Ink::Muted, options.bandwidth);
    report.chart(Chart::plot("The two errors", plot).half());
    report
}

pub fn edges(result: &Edges) -> Report {
    let [least, most] = result.fits[1].bandwidth_range.map(number);
    let mut report = Report::new(format!(
        "At the start the fixed bandwidth gives {} of the true hazard. Nearest neighbours widen the kernel from {least} to {most} years as the data thin out.",
        percent(result.share_at_start)
    ));
    report.figure("Start, share of the truth", percent(result.share_at_start));
    report.figure("Last year's noise, fixed", percent(result.late_noise[0]));
    report.figure(
        "Last year's noise, neighbours",
        percent(result.late_noise[1]),
    );
    for (fit, title) in result.fits.iter().zip([
        "Fixed bandwidth of half a year",
        "Nearest neighbours, reflected",
    ]) {
        let rug = fit.steps.iter().map(|step| (step.time, None));
        report.chart(
            Chart::plot(
                title,
                against_truth(&result.true_curve, fit, 0.8).with(
                    Mark::Rug,
                    "Defaults",
                    Ink::Muted,
                    rug,
                ),
            )
            .half(),
        );
    }
    report
}
