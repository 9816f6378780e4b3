use notch::kernel::{
    BandwidthGuide, ImpliedMatrix, Intensities, IntensityOptions, Move, MoveFit, Point,
};
use notch::words::grouped;

use super::{Setting, Timeline, band, bandwidth_text, peak, table_points};
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, PURPLE, Plot};
use crate::format::{capitalised, chance, percent};
use crate::{Cell, Report, Table};

/// More curves than this are drawn apart.
const MOST_TOGETHER: usize = 6;

fn title(wanted: &Move) -> String {
    let kind = match wanted.to.as_str() {
        "up" => "upgrades",
        "down" => "downgrades",
        "default" => "defaults",
        "any" => "all moves",
        to => return format!("{} → {to}", wanted.from),
    };
    if wanted.from == "all" {
        capitalised(kind)
    } else {
        format!("{} from {}", capitalised(kind), wanted.from)
    }
}

/// `guide` belongs to the curve with the most events.
pub fn intensity(
    result: &Intensities,
    options: &IntensityOptions,
    scale: &[String],
    timeline: Timeline,
    guide: Option<&BandwidthGuide>,
) -> Report {
    let setting = Setting {
        range: result.range,
        smoothing: &options.smoothing,
        timeline,
    };
    let curves: Vec<(String, &MoveFit)> = options
        .moves
        .iter()
        .map(title)
        .zip(&result.curves)
        .collect();
    let Some((busiest_name, busiest)) = result.busiest().and_then(|position| curves.get(position))
    else {
        return Report::default();
    };
    let mut report = Report::new(match peak(&busiest.fit) {
        Some((time, rate)) => format!(
            "{busiest_name}, the most frequent of these moves, peak {} at an estimated {} a year, against {} on average.",
            timeline.phrase(time),
            percent(rate),
            percent(busiest.fit.constant_rate),
        ),
        None => "None of these moves lies within reach of the chosen times.".to_owned(),
    });
    if curves.len() == 1 {
        report.headline = report
            .headline
            .replace(", the most frequent of these moves,", "");
    }
    if let (Some(migration), Some(span)) = (&result.migration, options.matrix) {
        add_matrix(&mut report, migration, span, timeline);
    }
    if curves.len() <= MOST_TOGETHER {
        add_curves(&mut report, &curves, &setting);
    } else {
        report.chart(small_curves(&curves, &options.moves, scale, &setting));
    }
    setting.explain_bandwidth(
        &mut report,
        &busiest.fit,
        guide,
        &format!(" ({busiest_name})"),
    );

    let overview = curves.iter().map(|(name, MoveFit { fit, .. })| {
        [
            name.into(),
            Cell::count(fit.events),
            Cell::percent(fit.constant_rate),
            Cell::percent(peak(fit).map(|peak| peak.1)),
            fit.bandwidth
                .map_or_else(|| bandwidth_text(fit).into(), Cell::number),
        ]
    });
    report.table(Table::new(
        "Moves",
        [
            "Move",
            "Events",
            "Average per year",
            "Peak",
            "Bandwidth, years",
        ],
        overview,
    ));
    for (name, MoveFit { fit, .. }) in curves.iter().filter(|_| curves.len() <= MOST_TOGETHER) {
        let row = |point: &Point| {
            let totals = point.cumulative.unwrap_or_default();
            let when = timeline
                .columns(point.time)
                .into_iter()
                .map(|column| column.1);
            let rates = [point.estimate, point.lower, point.upper].map(Cell::percent);
            when.chain(rates)
                .chain([
                    Cell::count(totals.at_risk.map(|count| count as usize)),
                    Cell::number(totals.cumulative),
                ])
                .collect::<Vec<_>>()
        };
        let headings = ["Intensity", "Lower", "Upper", "At risk", "Cumulative"].map(String::from);
        let headings = timeline
            .columns(0.0)
            .into_iter()
            .map(|column| column.0)
            .chain(headings);
        report.table(
            Table::new(
                format!("{name} per year"),
                headings,
                table_points(fit).map(row),
            )
            .folded(),
        );
    }
    report
}

fn add_curves(report: &mut Report, curves: &[(String, &MoveFit)], setting: &Setting<'_>) {
    let first = &curves[0].1.fit;
    let ink = |position: usize| {
        if curves.len() == 3 {
            [BLUE, ORANGE, PURPLE][position]
        } else {
            Ink::Series(position)
        }
    };
    let widest = curves
        .iter()
        .map(|curve| &curve.1.fit)
        .max_by(|a, b| a.bandwidth_range[1].total_cmp(&b.bandwidth_range[1]));
    let mut rates = setting.plot(widest.unwrap_or(first), Axis::percent("Intensity per year"));
    let mut totals = Plot::new(
        setting.timeline.axis().range(setting.range),
        Axis::new("Cumulative intensity").with_zero(),
    );
    for (position, (name, MoveFit { fit, .. })) in curves.iter().enumerate() {
        report.figure(name, grouped(fit.events));
        rates = rates.with(Mark::Line, name, ink(position), band(fit));
        if curves.len() > 1 {
            rates = rates.level("", ink(position), fit.constant_rate);
        }
        totals = totals.with(
            Mark::Steps,
            name,
            ink(position),
            setting.steps(fit, 0.0, |step| step.cumulative),
        );
    }
    let (mut at_risk, mut caption) = (setting.at_risk(first), setting.band_caption());
    if curves.len() == 1 {
        rates = Setting::with_rug_and_rate(rates, first);
    } else {
        caption += " Dashed lines are the constant rates.";
    }
    if curves
        .iter()
        .any(|(_, curve)| setting.at_risk(&curve.fit) != at_risk)
    {
        at_risk.y.label = format!("At risk ({})", curves[0].0);
    }
    report.chart(Chart::stack("Migration intensities", vec![rates, at_risk]).caption(caption));
    report.chart(
        Chart::plot("Nelson-Aalen", totals)
            .third()
            .caption("An intensity is the smoothed slope of its steps."),
    );
}

/// By origin and destination where the moves are pairs of grades.
fn small_curves(
    curves: &[(String, &MoveFit)],
    moves: &[Move],
    scale: &[String],
    setting: &Setting<'_>,
) -> Chart {
    let state = |label: &String| scale.iter().position(|own| own == label);
    let pairs: Option<Vec<(usize, usize)>> = moves
        .iter()
        .map(|own| state(&own.from).zip(state(&own.to)))
        .collect();
    let small = |(name, curve): &(String, &MoveFit), ink: Ink| {
        Plot::new(setting.axis(&curve.fit), Axis::percent(name).with_zero()).with(
            Mark::Line,
            "",
            ink,
            band(&curve.fit),
        )
    };
    let Some(pairs) = pairs else {
        return Chart::grid(
            "Migration intensities",
            curves.iter().map(|curve| small(curve, BLUE)).collect(),
            None,
        );
    };
    let mut plots =
        vec![Plot::new(Axis::default(), Axis::default()); scale.len() * (scale.len() - 1)];
    for (curve, (from, to)) in curves.iter().zip(pairs) {
        plots[from * scale.len() + to] = small(curve, if to < from { BLUE } else { ORANGE });
    }
    Chart::grid(
        "Intensities per year, from grade to grade",
        plots,
        Some(scale.len()),
    )
    .caption("Upgrades are blue, downgrades orange. Each curve has its own vertical scale.")
}

fn add_matrix(
    report: &mut Report,
    migration: &ImpliedMatrix,
    [from, to]: [f64; 2],
    timeline: Timeline,
) {
    let ImpliedMatrix { scale, matrix, .. } = migration;
    let [start, end] = [from, to].map(|time| timeline.axis().cell(Some(time)).text);
    let span = format!(
        "from {start} to {end}{}",
        if matches!(timeline, Timeline::Since(_)) {
            ""
        } else {
            " years"
        }
    );
    let (default, worst) = (scale.len() - 1, scale.len() - 2);
    report.headline = format!(
        "The curves imply that {span} the PD in {} is {}, and in {} it is {}.",
        scale[0],
        chance(matrix[0][default]),
        scale[worst],
        chance(matrix[worst][default]),
    );
    crate::matrices::add_matrix(
        report,
        format!("Implied migration matrix {span}"),
        scale,
        matrix,
    );
}
