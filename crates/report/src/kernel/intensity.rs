//! The report of migration intensities.

use notch::kernel::{BandwidthGuide, Fit, ImpliedMatrix, Intensities, IntensityOptions, Move};
use notch::words::grouped;

use super::Timeline;
use super::bandwidth::{bandwidth_in_years, explain_bandwidth};
use super::curve::{at_risk_cell, band, cumulative_cell, peak, table_caption, table_points};
use super::setting::{Setting, with_rate_and_rug};
use super::timeline::TimedRow;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, PURPLE, Plot};
use crate::format::{capitalised, chance, percent};
use crate::matrices::add_matrix;
use crate::{Cell, Report, Table};

/// More curves than this would be a tangle, so they get a small plot each and no tables.
const MOST_TOGETHER: usize = 6;

/// For three curves, which are mostly the upgrades, the downgrades and the defaults.
const TRIO_INKS: [Ink; 3] = [BLUE, ORANGE, PURPLE];

/// The intensity of one move.
struct Curve<'a> {
    /// The move in words.
    name: String,
    migration: &'a Move,
    fit: &'a Fit,
}

/// The curves of the options' moves, and the implied matrix if there is one. `guide` belongs to the
/// curve with the most events.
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
    let curves = named_curves(result, &options.moves);
    let Some(busiest) = result.busiest().and_then(|position| curves.get(position)) else {
        return Report::default();
    };
    let are_together = curves.len() <= MOST_TOGETHER;

    let mut report = match (&result.migration, options.matrix) {
        (Some(implied), Some(span)) => matrix_report(implied, span, timeline),
        _ => Report::new(peak_headline(busiest, curves.len(), timeline)),
    };
    if are_together {
        for curve in &curves {
            report.figure(&curve.name, grouped(curve.fit.events));
        }
        report.chart(joint_chart(&setting, &curves));
        report.chart(nelson_aalen_chart(&setting, &curves));
    } else {
        report.chart(small_plots_chart(&setting, &curves, scale));
    }
    let title_suffix = format!(" ({})", busiest.name);
    explain_bandwidth(&mut report, &setting, busiest.fit, guide, &title_suffix);
    report.table(overview_table(&curves));
    if are_together {
        for curve in &curves {
            report.table(curve_table(curve, timeline));
        }
    }
    report
}

fn named_curves<'a>(result: &'a Intensities, moves: &'a [Move]) -> Vec<Curve<'a>> {
    let pairs = moves.iter().zip(&result.curves);
    pairs
        .map(|(migration, curve)| Curve {
            name: move_name(migration),
            migration,
            fit: &curve.fit,
        })
        .collect()
}

/// `Upgrades`, `Defaults from BB` or `A → BBB`.
fn move_name(migration: &Move) -> String {
    let Move { from, to, .. } = migration;
    let kind = match to.as_str() {
        "up" => "upgrades",
        "down" => "downgrades",
        "default" => "defaults",
        "any" => "all moves",
        _ => return format!("{from} → {to}"),
    };
    if from == "all" {
        capitalised(kind)
    } else {
        format!("{} from {from}", capitalised(kind))
    }
}

fn peak_headline(busiest: &Curve<'_>, curve_count: usize, timeline: Timeline) -> String {
    let Some(peak) = peak(busiest.fit) else {
        return "None of these moves lies within reach of the chosen times.".to_owned();
    };
    let subject = if curve_count == 1 {
        busiest.name.clone()
    } else {
        format!("{}, the most frequent of these moves,", busiest.name)
    };
    format!(
        "{subject} peak {} at an estimated {} a year, against {} on average.",
        timeline.phrase(peak.time),
        percent(peak.height),
        percent(busiest.fit.constant_rate),
    )
}

/// A report that opens with the implied matrix, and has its PDs as the headline.
fn matrix_report(implied: &ImpliedMatrix, span: [f64; 2], timeline: Timeline) -> Report {
    let ImpliedMatrix { scale, matrix, .. } = implied;
    let [start, end] = span.map(|time| timeline.cell(time).text);
    let unit = if timeline.is_calendar() { "" } else { " years" };
    let period = format!("from {start} to {end}{unit}");
    let best = 0;
    let default = scale.len() - 1;
    let worst = default - 1;
    let mut report = Report::new(format!(
        "The curves imply that {period} the PD in {} is {}, and in {} it is {}.",
        scale[best],
        chance(matrix[best][default]),
        scale[worst],
        chance(matrix[worst][default]),
    ));
    let title = format!("Implied migration matrix {period}");
    add_matrix(&mut report, title, scale, matrix);
    report
}

fn ink(position: usize, curve_count: usize) -> Ink {
    if curve_count == TRIO_INKS.len() {
        TRIO_INKS[position]
    } else {
        Ink::Series(position)
    }
}

/// All curves in one plot, above the number at risk. There is at least one.
fn joint_chart(setting: &Setting<'_>, curves: &[Curve<'_>]) -> Chart {
    let are_several = curves.len() > 1;
    let y_axis = Axis::percent("Intensity per year");
    let mut rates = setting.plot_with_boundary_zones(widest_fit(curves), y_axis);
    for (position, curve) in curves.iter().enumerate() {
        let ink = ink(position, curves.len());
        rates = rates.with(Mark::Line, &curve.name, ink, band(curve.fit));
        if are_several {
            rates = rates.level("", ink, curve.fit.constant_rate);
        } else {
            rates = with_rate_and_rug(rates, curve.fit);
        }
    }
    let mut caption = setting.band_caption();
    if are_several {
        caption += " Dashed lines are the constant rates.";
    }
    let plots = vec![rates, first_at_risk_plot(setting, curves)];
    Chart::stack("Migration intensities", plots).caption(caption)
}

/// The fit with the widest bandwidth; the last on a tie.
fn widest_fit<'a>(curves: &[Curve<'a>]) -> &'a Fit {
    let widest_bandwidth = |fit: &Fit| {
        let [_, widest] = fit.bandwidth_range;
        widest
    };
    let fits = curves.iter().map(|curve| curve.fit);
    fits.max_by(|a, b| widest_bandwidth(a).total_cmp(&widest_bandwidth(b)))
        .unwrap_or(curves[0].fit)
}

/// The number at risk of the first move. Its label names the move if another's number differs.
fn first_at_risk_plot(setting: &Setting<'_>, curves: &[Curve<'_>]) -> Plot {
    let first = &curves[0];
    let mut plot = setting.at_risk_plot(first.fit);
    let is_shared = curves
        .iter()
        .all(|curve| setting.at_risk_plot(curve.fit) == plot);
    if !is_shared {
        plot.y.label = format!("At risk ({})", first.name);
    }
    plot
}

fn nelson_aalen_chart(setting: &Setting<'_>, curves: &[Curve<'_>]) -> Chart {
    let y_axis = Axis::new("Cumulative intensity").with_zero();
    let mut plot = Plot::new(setting.range_axis(), y_axis);
    for (position, curve) in curves.iter().enumerate() {
        let steps = setting.cumulative_steps(curve.fit);
        plot = plot.with(Mark::Steps, &curve.name, ink(position, curves.len()), steps);
    }
    Chart::plot("Nelson-Aalen", plot)
        .third()
        .caption("An intensity is the smoothed slope of its steps.")
}

/// A small plot for each curve: laid out as a matrix if it can be, and otherwise in a row.
fn small_plots_chart(setting: &Setting<'_>, curves: &[Curve<'_>], scale: &[String]) -> Chart {
    if let Some(chart) = grade_to_grade_chart(setting, curves, scale) {
        return chart;
    }
    let plots = curves.iter().map(|curve| small_plot(setting, curve, BLUE));
    Chart::grid("Migration intensities", plots.collect(), None)
}

/// A row for each origin and a column for each destination. `None` unless every move is between
/// two states of the scale.
fn grade_to_grade_chart(
    setting: &Setting<'_>,
    curves: &[Curve<'_>],
    scale: &[String],
) -> Option<Chart> {
    let position_of = |name: &String| scale.iter().position(|label| label == name);
    let columns = scale.len();
    // Nobody moves out of default.
    let rows = columns.saturating_sub(1);
    let empty_plot = Plot::new(Axis::default(), Axis::default());
    let mut plots = vec![empty_plot; rows * columns];
    for curve in curves {
        let from = position_of(&curve.migration.from)?;
        let to = position_of(&curve.migration.to)?;
        let ink = if to < from { BLUE } else { ORANGE };
        plots[from * columns + to] = small_plot(setting, curve, ink);
    }
    let title = "Intensities per year, from grade to grade";
    let caption = "Upgrades are blue, downgrades orange. Each curve has its own vertical scale.";
    Some(Chart::grid(title, plots, Some(columns)).caption(caption))
}

fn small_plot(setting: &Setting<'_>, curve: &Curve<'_>, ink: Ink) -> Plot {
    let y_axis = Axis::percent(&curve.name).with_zero();
    Plot::new(setting.curve_axis(curve.fit), y_axis).with(Mark::Line, "", ink, band(curve.fit))
}

fn overview_table(curves: &[Curve<'_>]) -> Table {
    let headings = [
        "Move",
        "Events",
        "Average per year",
        "Peak",
        "Bandwidth, years",
    ];
    Table::new("Moves", headings, curves.iter().map(overview_row))
}

fn overview_row(curve: &Curve<'_>) -> [Cell; 5] {
    let fit = curve.fit;
    let bandwidth = match fit.bandwidth {
        Some(fixed) => Cell::number(fixed),
        None => Cell::from(bandwidth_in_years(fit)),
    };
    [
        Cell::from(&curve.name),
        Cell::count(fit.events),
        Cell::percent(fit.constant_rate),
        Cell::percent(peak(fit).map(|peak| peak.height)),
        bandwidth,
    ]
}

fn curve_table(curve: &Curve<'_>, timeline: Timeline) -> Table {
    let headings = ["Intensity", "Lower", "Upper", "At risk", "Cumulative"];
    let rows = table_points(curve.fit).into_iter().map(|point| TimedRow {
        time: point.time,
        cells: [
            Cell::percent(point.estimate),
            Cell::percent(point.lower),
            Cell::percent(point.upper),
            at_risk_cell(point),
            cumulative_cell(point),
        ],
    });
    let title = format!("{} per year", curve.name);
    timeline
        .table(title, headings, rows)
        .caption(table_caption(curve.fit))
        .folded()
}
