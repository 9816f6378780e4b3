//! The report of a hazard.

use notch::kernel::{BandwidthGuide, Fit, Hazard, Smoothing};
use notch::words::grouped;

use super::Timeline;
use super::bandwidth::{bandwidth_in_years, explain_bandwidth};
use super::curve::{at_risk_cell, band, cumulative_cell, peak, table_caption, table_points};
use super::setting::{Setting, with_rate_and_rug};
use super::timeline::TimedRow;
use crate::chart::{Axis, BLUE, Chart, Mark, Plot};
use crate::format::percent;
use crate::{Cell, Report, Table};

/// The hazard, and the step estimates behind it. With a `guide` the report also shows the
/// cross-validation scores.
pub fn hazard(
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
    let final_survival = fit.steps.last().map_or(1.0, |step| step.survival);

    let mut report = Report::new(headline(fit, timeline));
    report.figure("Spells", grouped(result.n));
    report.figure("Events", grouped(fit.events));
    report.figure("Bandwidth", bandwidth_in_years(fit));
    report.figure("Surviving the range", percent(final_survival));
    report.chart(hazard_chart(&setting, fit));
    report.chart(nelson_aalen_chart(&setting, fit));
    report.chart(kaplan_meier_chart(&setting, fit));
    explain_bandwidth(&mut report, &setting, fit, guide, "");
    report.table(hazard_table(fit, timeline));
    report
}

fn headline(fit: &Fit, timeline: Timeline) -> String {
    match peak(fit) {
        Some(peak) => format!(
            "The estimated hazard is highest {}, at {} a year, against {} on average.",
            timeline.phrase(peak.time),
            percent(peak.height),
            percent(fit.constant_rate),
        ),
        None if fit.events == 0 => {
            "There is no event in the range, so the estimated hazard is 0.".to_owned()
        }
        None => "No event lies within reach of the chosen times.".to_owned(),
    }
}

fn hazard_chart(setting: &Setting<'_>, fit: &Fit) -> Chart {
    let curve = setting
        .plot_with_boundary_zones(fit, Axis::percent("Hazard per year"))
        .with(Mark::Line, "Hazard", BLUE, band(fit));
    let plots = vec![with_rate_and_rug(curve, fit), setting.at_risk_plot(fit)];
    Chart::stack("Hazard", plots).caption(setting.band_caption())
}

fn nelson_aalen_chart(setting: &Setting<'_>, fit: &Fit) -> Chart {
    let steps = setting.cumulative_steps(fit);
    let y_axis = Axis::new("Cumulative hazard").with_zero();
    let plot = Plot::new(setting.range_axis(), y_axis).with(Mark::Steps, "", BLUE, steps);
    Chart::plot("Nelson-Aalen", plot)
        .third()
        .caption("The hazard is the smoothed slope of these steps.")
}

fn kaplan_meier_chart(setting: &Setting<'_>, fit: &Fit) -> Chart {
    let steps = setting.survival_steps(fit);
    let y_axis = Axis::percent("Survival");
    let plot = Plot::new(setting.range_axis(), y_axis).with(Mark::Steps, "", BLUE, steps);
    Chart::plot("Kaplan-Meier", plot)
        .third()
        .caption("Given survival to the start of the range.")
}

fn hazard_table(fit: &Fit, timeline: Timeline) -> Table {
    let headings = [
        "Hazard",
        "Lower",
        "Upper",
        "At risk",
        "Cumulative",
        "Survival",
    ];
    let rows = table_points(fit).into_iter().map(|point| TimedRow {
        time: point.time,
        cells: [
            Cell::percent(point.estimate),
            Cell::percent(point.lower),
            Cell::percent(point.upper),
            at_risk_cell(point),
            cumulative_cell(point),
            Cell::percent(point.survival.unwrap_or_default().survival),
        ],
    });
    timeline
        .table("Hazard per year", headings, rows)
        .caption(table_caption(fit))
}
