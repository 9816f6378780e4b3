//! The bandwidth in words, in a chart, and as hints for the page's slider.

use notch::kernel::{BandwidthGuide, Fit};

use super::Timeline;
use super::setting::Setting;
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot, TEAL};
use crate::format::number;

/// `0.500`, or `0.200 to 1.40` if it varies.
pub(super) fn bandwidth_without_unit(fit: &Fit) -> String {
    let [narrowest, widest] = fit.bandwidth_range.map(number);
    if fit.bandwidth.is_some() {
        narrowest
    } else {
        format!("{narrowest} to {widest}")
    }
}

pub(super) fn bandwidth_in_years(fit: &Fit) -> String {
    format!("{} years", bandwidth_without_unit(fit))
}

/// Gives the slider the range, from which its ends follow, and its marks.
pub(super) fn hint_slider(
    report: &mut Report,
    [from, to]: [f64; 2],
    guide: Option<&BandwidthGuide>,
) {
    report.hints.set_number("from", from);
    report.hints.set_number("to", to);
    if let Some(guide) = guide {
        report.hints.set_number("rule", guide.rule);
        report.hints.set_number("cv", guide.cv);
    }
}

/// Adds the chart that explains a fit's bandwidth, and the hints for its slider.
///
/// `title_suffix` tells which curve is meant, if the report has several.
pub(super) fn explain_bandwidth(
    report: &mut Report,
    setting: &Setting<'_>,
    fit: &Fit,
    guide: Option<&BandwidthGuide>,
    title_suffix: &str,
) {
    hint_slider(report, setting.range, guide);
    report.hints.set_number("events", fit.events as f64);
    report.hints.set_number("bandwidth", typical_bandwidth(fit));
    let Some(bandwidth) = fit.bandwidth else {
        report.chart(variable_bandwidth_chart(setting, fit, title_suffix));
        return;
    };
    if let Some(guide) = guide {
        report.chart(scores_chart(setting, guide, bandwidth, title_suffix));
    }
}

/// The slider is logarithmic, so the middle of a variable bandwidth's extremes is geometric.
fn typical_bandwidth(fit: &Fit) -> f64 {
    let [narrowest, widest] = fit.bandwidth_range;
    fit.bandwidth.unwrap_or((narrowest * widest).sqrt())
}

fn bandwidth_axis(timeline: Timeline) -> Axis {
    if timeline == Timeline::Values {
        Axis::new("Bandwidth")
    } else {
        Axis::new("Bandwidth, years")
    }
}

fn variable_bandwidth_chart(setting: &Setting<'_>, fit: &Fit, title_suffix: &str) -> Chart {
    let widths = fit.steps.iter().map(|step| (step.time, step.bandwidth));
    let y_axis = bandwidth_axis(setting.timeline).with_zero();
    let plot = Plot::new(setting.range_axis(), y_axis).with(Mark::Line, "", BLUE, widths);
    Chart::plot(format!("Bandwidth at each event{title_suffix}"), plot)
        .third()
        .caption("The kernel widens where events are scarce.")
}

fn scores_chart(
    setting: &Setting<'_>,
    guide: &BandwidthGuide,
    bandwidth_in_use: f64,
    title_suffix: &str,
) -> Chart {
    let narrowest_first = guide.scores.iter().rev();
    let scores = narrowest_first.map(|candidate| (candidate.bandwidth, candidate.score));
    let plot = Plot::new(bandwidth_axis(setting.timeline).log(), Axis::new("Score"))
        .with(Mark::Line, "", BLUE, scores)
        .marker("Least score", TEAL, guide.cv)
        .marker("Rule", Ink::Muted, guide.rule)
        .marker("In use", ORANGE, bandwidth_in_use);
    Chart::plot(format!("Cross-validation{title_suffix}"), plot)
        .third()
        .caption("A lower score means a smaller estimated error.")
}
