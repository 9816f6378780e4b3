//! The report of a density.

use notch::kernel::{BandwidthGuide, Fit, Hazard, Smoothing};
use notch::words::grouped;

use super::Timeline;
use super::bandwidth::{bandwidth_in_years, bandwidth_without_unit, explain_bandwidth};
use super::curve::{band, peak, table_caption, table_points};
use super::setting::{Setting, with_rate_and_rug};
use super::timeline::TimedRow;
use crate::chart::{Axis, BLUE, Chart, Mark};
use crate::format::number;
use crate::{Cell, Report, Table};

/// The density of a plain sample if the timeline is [`Timeline::Values`], and otherwise that of the
/// time to default. With a `guide` the report also shows the cross-validation scores.
pub fn density(
    result: &Hazard,
    smoothing: &Smoothing,
    timeline: Timeline,
    guide: Option<&BandwidthGuide>,
) -> Report {
    let fit = &result.fit;
    let setting = Setting {
        range: result.range,
        smoothing,
        timeline,
    };
    let mut report = Report::new(headline(fit, timeline));
    if timeline == Timeline::Values {
        report.figure("Values", grouped(result.n));
        report.figure("In the range", grouped(fit.events));
        report.figure("Bandwidth", bandwidth_without_unit(fit));
    } else {
        report.figure("Spells", grouped(result.n));
        report.figure("Events", grouped(fit.events));
        report.figure("Bandwidth", bandwidth_in_years(fit));
    }
    report.chart(density_chart(&setting, fit));
    explain_bandwidth(&mut report, &setting, fit, guide, "");
    report.table(density_table(fit, timeline));
    report
}

fn headline(fit: &Fit, timeline: Timeline) -> String {
    let subject = if timeline == Timeline::Values {
        "The estimated density"
    } else {
        "The estimated density of the time to default"
    };
    match peak(fit) {
        Some(peak) => format!(
            "{subject} is highest {}, where it is {}.",
            timeline.phrase(peak.time),
            number(peak.height)
        ),
        None => format!("{subject} is 0: nothing lies within reach of the chosen points."),
    }
}

fn density_chart(setting: &Setting<'_>, fit: &Fit) -> Chart {
    let curve = setting
        .plot_with_boundary_zones(fit, Axis::new("Density"))
        .with(Mark::Line, "Density", BLUE, band(fit));
    let mut plots = vec![with_rate_and_rug(curve, fit)];
    let mut caption = setting.band_caption();
    if setting.timeline != Timeline::Values {
        plots.push(setting.at_risk_plot(fit));
        caption += " The area is the probability of default within the range, not 1.";
    }
    Chart::stack("Density", plots).caption(caption)
}

fn density_table(fit: &Fit, timeline: Timeline) -> Table {
    let rows = table_points(fit).into_iter().map(|point| TimedRow {
        time: point.time,
        cells: [point.estimate, point.lower, point.upper].map(Cell::number),
    });
    timeline
        .table("Density", ["Density", "Lower", "Upper"], rows)
        .caption(table_caption(fit))
}
