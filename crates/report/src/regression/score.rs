//! The report of the score test for measurement error.

use std::f64::consts::TAU;

use notch::regression::{DirectionScore, ScoreTest, Verdict};
use notch::words::counted;

use super::sides;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot, histogram};
use crate::format::{level, number, p_phrase, p_value};
use crate::{Cell, Report, Table};

/// The axis of the statistic ends at this multiple of the observed value, within the two limits.
const AXIS_HEADROOM: f64 = 1.1;
/// The usual critical values are always in view.
const SHORTEST_AXIS: f64 = 12.0;
/// A longer axis would squeeze the density into a corner.
const LONGEST_AXIS: f64 = 30.0;
/// With one degree of freedom the density is infinite at 0, so its curve starts here.
const CLEAR_OF_POLE: f64 = 0.1;
/// Enough for a smooth curve.
const CURVE_STEPS: u32 = 120;

/// The report of a score test of the size `alpha`.
pub fn score_test(result: &ScoreTest, alpha: f64) -> Report {
    let verdict = &result.verdict;
    let mut report = Report::new(headline(verdict, alpha));
    report.figure("χ² statistic", number(verdict.statistic));
    report.figure("Degrees of freedom", verdict.df.to_string());
    report.figure("p-value", p_value(verdict.p_value));
    if let Some(bootstrap) = &result.bootstrap {
        let draws = counted(bootstrap.reps - bootstrap.failed, "draw");
        let name = format!("Bootstrap p-value ({draws})");
        report.figure(name, p_value(bootstrap.p_value));
    }
    if let Some(statistic) = verdict.statistic {
        report.chart(density_chart(result, statistic));
    }
    report.chart(residual_chart(result));
    report.table(direction_table(verdict));
    if !result.comparison.is_empty() {
        report.table(comparison_table(result));
    }
    report
}

fn headline(verdict: &Verdict, alpha: f64) -> String {
    let (Some(statistic), Some(p_value)) = (verdict.statistic, verdict.p_value) else {
        return "The score's variance cannot be estimated by this method, so there is no verdict."
            .to_owned();
    };
    let points_to_error = |part: &DirectionScore| part.z.is_some_and(|z| z > 0.0);
    let is_rejected = p_value < alpha;
    let meaning = if !is_rejected {
        &format!(
            "At the {} level there is no sign of measurement error or other unexplained \
             heterogeneity, which does not prove that there is none.",
            level(alpha)
        )
    } else if points_to_error(&verdict.up) || points_to_error(&verdict.down) {
        "The waiting times point to measurement error or other unexplained heterogeneity; \
         the test cannot say which."
    } else {
        "The moves are more regular than the model says, which is no sign of measurement error."
    };
    format!(
        "χ² = {} on {} of freedom, {}. {meaning}",
        number(statistic),
        counted(verdict.df, "degree"),
        p_phrase(p_value)
    )
}

/// The observed statistic against the chi-square density, and against the bootstrap's draws.
fn density_chart(result: &ScoreTest, statistic: f64) -> Chart {
    let df = result.verdict.df;
    let start = if df == 1 { CLEAR_OF_POLE } else { 0.0 };
    let end = (AXIS_HEADROOM * statistic).clamp(SHORTEST_AXIS, LONGEST_AXIS);
    let mut plot = Plot::new(
        Axis::new("Statistic").range([0.0, end]),
        Axis::new("Density").with_zero(),
    );
    if let Some(bootstrap) = &result.bootstrap
        && !bootstrap.statistics.is_empty()
    {
        let bars = histogram(&bootstrap.statistics, [0.0, end]);
        plot = plot.with(Mark::Bars, "Bootstrap", Ink::Muted, bars);
    }
    if statistic < end {
        let tail = density_curve(statistic.max(start), end, df)
            .map(|(value, density)| Datum::new(value, None).with_limits(0.0, density));
        plot = plot.with(Mark::Area, "p-value", ORANGE, tail);
    }
    let mut observed = format!("Observed: {}", number(statistic));
    if statistic > end {
        observed += ", beyond the axis";
    }
    let curve = density_curve(start, end, df);
    plot = plot
        .with(Mark::Line, format!("χ² with {df} df"), BLUE, curve)
        .marker(observed, ORANGE, statistic.min(end));
    Chart::plot("The statistic and its distribution without error", plot).half()
}

fn density_curve(from: f64, to: f64, df: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..=CURVE_STEPS).map(move |step| {
        let value = from + (to - from) * f64::from(step) / f64::from(CURVE_STEPS);
        (value, chi_square_density(value, df))
    })
}

/// `exp(-x / 2) / sqrt(2 π x)` for one degree of freedom, and `exp(-x / 2) / 2` for two.
fn chi_square_density(x: f64, df: usize) -> f64 {
    let divisor = if df == 1 { (TAU * x).sqrt() } else { 2.0 };
    (-x / 2.0).exp() / divisor
}

/// The gaps' Nelson-Aalen estimates against the diagonal that the model expects.
pub(crate) fn residual_chart(result: &ScoreTest) -> Chart {
    let [up, down] = &result.residuals;
    let lengths = up.iter().chain(down).map(|&[length, _]| length);
    let longest = lengths.reduce(f64::max).unwrap_or(0.0);
    let diagonal = [(0.0, 0.0), (longest, longest)];
    let mut plot = Plot::new(
        Axis::new("Expected events in a gap"),
        Axis::new("Observed cumulative hazard").with_zero(),
    )
    .with(Mark::Dashed, "The model", Ink::Muted, diagonal);
    for side in sides(up, down) {
        let steps = side.result.iter().map(|&[length, hazard]| (length, hazard));
        plot = plot.with(Mark::Steps, side.name, side.ink, steps);
    }
    Chart::plot("Residuals", plot)
        .half()
        .caption("Unexplained heterogeneity bends the steps below the diagonal on the right.")
}

fn direction_table(verdict: &Verdict) -> Table {
    let headings = [
        "Moves",
        "Events",
        "Score",
        "Variance",
        "z",
        "p-value",
        "One-sided p-value",
    ];
    let rows = sides(&verdict.up, &verdict.down).map(|side| {
        let part = side.result;
        [
            Cell::from(side.name),
            Cell::count(part.events),
            Cell::number(part.score),
            Cell::number(part.variance),
            Cell::number(part.z),
            Cell::p_value(part.p_value),
            Cell::p_value(part.p_one_sided),
        ]
    });
    Table::new("By direction", headings, rows).caption("Only a positive z points to error.")
}

fn comparison_table(result: &ScoreTest) -> Table {
    let headings = [
        "Method",
        "Statistic",
        "p-value",
        "z, upgrades",
        "z, downgrades",
    ];
    let rows = result.comparison.iter().map(|verdict| {
        let is_chosen = verdict.method == result.verdict.method;
        [
            Cell::from(verdict.method.name()).strong_if(is_chosen),
            Cell::number(verdict.statistic),
            Cell::p_value(verdict.p_value),
            Cell::number(verdict.up.z),
            Cell::number(verdict.down.z),
        ]
    });
    Table::new("The three variances", headings, rows).caption(
        "The thesis's tables use outer-product, and its text prints hessian. \
         Both reject too often in small portfolios.",
    )
}
