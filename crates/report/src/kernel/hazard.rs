use notch::kernel::{BandwidthGuide, Hazard, Point, Smoothing};
use notch::words::grouped;

use super::{Setting, Timeline, band, bandwidth_text, peak, table_points};
use crate::chart::{Axis, BLUE, Chart, Mark, Plot};
use crate::format::percent;
use crate::{Cell, Report, Table};

pub fn hazard(
    result: &Hazard,
    smoothing: &Smoothing,
    timeline: Timeline,
    guide: Option<&BandwidthGuide>,
) -> Report {
    let (fit, setting) = (
        &result.fit,
        Setting {
            range: result.range,
            smoothing,
            timeline,
        },
    );
    let mut report = Report::new(match peak(fit) {
        Some((time, rate)) => format!(
            "The estimated hazard is highest {}, at {} a year, against {} on average.",
            timeline.phrase(time),
            percent(rate),
            percent(fit.constant_rate),
        ),
        None if fit.events == 0 => {
            "There is no event in the range, so the estimated hazard is 0.".to_owned()
        }
        None => "No event lies within reach of the chosen times.".to_owned(),
    });
    report.figure("Spells", grouped(result.n));
    report.figure("Events", grouped(fit.events));
    report.figure("Bandwidth", bandwidth_text(fit));
    report.figure(
        "Surviving the range",
        percent(fit.steps.last().map_or(1.0, |step| step.survival)),
    );

    let curve = setting.plot(fit, Axis::percent("Hazard per year")).with(
        Mark::Line,
        "Hazard",
        BLUE,
        band(fit),
    );
    report.chart(
        Chart::stack(
            "Hazard",
            vec![Setting::with_rug_and_rate(curve, fit), setting.at_risk(fit)],
        )
        .caption(setting.band_caption()),
    );
    let steps = |y: Axis, data| {
        Plot::new(timeline.axis().range(result.range), y).with(Mark::Steps, "", BLUE, data)
    };
    let cumulative = steps(
        Axis::new("Cumulative hazard").with_zero(),
        setting.steps(fit, 0.0, |step| step.cumulative),
    );
    report.chart(
        Chart::plot("Nelson-Aalen", cumulative)
            .third()
            .caption("The hazard is the smoothed slope of these steps."),
    );
    let survival = steps(
        Axis::percent("Survival"),
        setting.steps(fit, 1.0, |step| step.survival),
    );
    report.chart(
        Chart::plot("Kaplan-Meier", survival)
            .third()
            .caption("Given survival to the start of the range."),
    );
    setting.explain_bandwidth(&mut report, fit, guide, "");

    let row = |point: &Point| {
        let (cumulative, survival) = (
            point.cumulative.unwrap_or_default(),
            point.survival.unwrap_or_default(),
        );
        let when = timeline
            .columns(point.time)
            .into_iter()
            .map(|column| column.1);
        let rates = [point.estimate, point.lower, point.upper].map(Cell::percent);
        let totals = [
            Cell::count(cumulative.at_risk.map(|count| count as usize)),
            Cell::number(cumulative.cumulative),
            Cell::percent(survival.survival),
        ];
        when.chain(rates).chain(totals).collect::<Vec<_>>()
    };
    let headings = [
        "Hazard",
        "Lower",
        "Upper",
        "At risk",
        "Cumulative",
        "Survival",
    ]
    .map(String::from);
    let headings = timeline
        .columns(0.0)
        .into_iter()
        .map(|column| column.0)
        .chain(headings);
    report.table(Table::new(
        "Hazard per year",
        headings,
        table_points(fit).map(row),
    ));
    report
}
