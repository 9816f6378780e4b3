use notch::kernel::{BandwidthGuide, Hazard, Point, Smoothing};
use notch::words::grouped;

use super::{Setting, Timeline, band, bandwidth_text, peak, table_points};
use crate::chart::{Axis, BLUE, Chart, Mark};
use crate::format::number;
use crate::{Cell, Report, Table};

pub fn density(
    result: &Hazard,
    smoothing: &Smoothing,
    timeline: Timeline,
    guide: Option<&BandwidthGuide>,
) -> Report {
    let (fit, setting, is_sample) = (
        &result.fit,
        Setting {
            range: result.range,
            smoothing,
            timeline,
        },
        timeline == Timeline::Values,
    );
    let subject = if is_sample {
        "The estimated density"
    } else {
        "The estimated density of the time to default"
    };
    let mut report = Report::new(match peak(fit) {
        Some((time, height)) => {
            format!(
                "{subject} is highest {}, where it is {}.",
                timeline.phrase(time),
                number(height)
            )
        }
        None => format!("{subject} is 0: nothing lies within reach of the chosen points."),
    });
    report.figure(
        if is_sample { "Values" } else { "Spells" },
        grouped(result.n),
    );
    report.figure(
        if is_sample { "In the range" } else { "Events" },
        grouped(fit.events),
    );
    report.figure(
        "Bandwidth",
        bandwidth_text(fit).trim_end_matches(if is_sample { " years" } else { "" }),
    );

    let curve = Setting::with_rug_and_rate(
        setting
            .plot(fit, Axis::new("Density"))
            .with(Mark::Line, "Density", BLUE, band(fit)),
        fit,
    );
    let plots = [curve]
        .into_iter()
        .chain((!is_sample).then(|| setting.at_risk(fit)))
        .collect();
    let area = if is_sample {
        ""
    } else {
        " The area is the probability of default within the range, not 1."
    };
    report.chart(Chart::stack("Density", plots).caption(setting.band_caption() + area));
    setting.explain_bandwidth(&mut report, fit, guide, "");
    let row = |point: &Point| {
        timeline
            .columns(point.time)
            .into_iter()
            .map(|column| column.1)
            .chain([point.estimate, point.lower, point.upper].map(Cell::number))
            .collect::<Vec<_>>()
    };
    let headings = timeline
        .columns(0.0)
        .into_iter()
        .map(|column| column.0)
        .chain(["Density", "Lower", "Upper"].map(String::from));
    report.table(Table::new("Density", headings, table_points(fit).map(row)));
    report
}
