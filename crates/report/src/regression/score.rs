use notch::regression::{ScoreTest, Verdict};
use notch::words::counted;

use super::DIRECTIONS;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot, histogram};
use crate::format::{level, number, p_phrase, p_value};
use crate::{Cell, Report, Table};

fn headline(verdict: &Verdict, alpha: f64) -> String {
    let (Some(statistic), Some(p)) = (verdict.statistic, verdict.p_value) else {
        return "The score's variance cannot be estimated by this method, so there is no verdict."
            .to_owned();
    };
    let meaning = match (p < alpha, [verdict.up.z, verdict.down.z].iter().flatten().any(|&z| z > 0.0)) {
        (true, true) => "The waiting times point to measurement error or other unexplained heterogeneity; the test cannot say which.".to_owned(),
        (true, false) => "The moves are more regular than the model says, which is no sign of measurement error.".to_owned(),
        (false, _) => format!("At the {} level there is no sign of measurement error or other unexplained heterogeneity, which does not prove that there is none.", level(alpha)),
    };
    format!(
        "χ² = {} on {} of freedom, {}. {meaning}",
        number(statistic),
        counted(verdict.df, "degree"),
        p_phrase(p)
    )
}

/// With one or two degrees of freedom.
fn density(x: f64, df: usize) -> f64 {
    (-x / 2.0).exp()
        / if df == 1 {
            (std::f64::consts::TAU * x).sqrt()
        } else {
            2.0
        }
}

fn density_chart(result: &ScoreTest, statistic: f64) -> Chart {
    const WIDEST: f64 = 30.0;
    let (df, end) = (result.verdict.df, (1.1 * statistic).clamp(12.0, WIDEST));
    let curve = |from: f64| {
        (0..=120)
            .map(move |step| from + (end - from) * f64::from(step) / 120.0)
            .map(move |x| (x, density(x, df)))
    };
    let start = if df == 1 { 0.1 } else { 0.0 };
    let draws = result
        .bootstrap
        .as_ref()
        .filter(|own| !own.statistics.is_empty())
        .map(|own| histogram(&own.statistics, [0.0, end]));
    let plot = Plot::new(
        Axis::new("Statistic").range([0.0, end]),
        Axis::new("Density").with_zero(),
    )
    .with(
        Mark::Bars,
        "Bootstrap",
        Ink::Muted,
        draws.unwrap_or_default(),
    )
    .with(
        Mark::Area,
        "p-value",
        ORANGE,
        curve(statistic.clamp(start, end))
            .filter(|_| statistic < end)
            .map(|(x, y)| Datum(x, None, Some(0.0), Some(y))),
    )
    .with(Mark::Line, format!("χ² with {df} df"), BLUE, curve(start))
    .marker(
        format!(
            "Observed: {}{}",
            number(statistic),
            if statistic > end {
                ", beyond the axis"
            } else {
                ""
            }
        ),
        ORANGE,
        statistic.min(end),
    );
    Chart::plot("The statistic and its distribution without error", plot).half()
}

pub(crate) fn residual_chart(result: &ScoreTest) -> Chart {
    let end = result
        .residuals
        .iter()
        .flatten()
        .map(|point| point[0])
        .fold(0.0, f64::max);
    let mut residuals = Plot::new(
        Axis::new("Expected events in a gap"),
        Axis::new("Observed cumulative hazard").with_zero(),
    )
    .with(
        Mark::Dashed,
        "The model",
        Ink::Muted,
        [(0.0, 0.0), (end, end)],
    );
    for (points, (name, ink)) in result.residuals.iter().zip(DIRECTIONS) {
        residuals = residuals.with(Mark::Steps, name, ink, points.iter().map(|&[x, y]| (x, y)));
    }

    Chart::plot("Residuals", residuals)
        .half()
        .caption("Unexplained heterogeneity bends the steps below the diagonal on the right.")
}

pub fn score_test(result: &ScoreTest, alpha: f64) -> Report {
    let verdict = &result.verdict;
    let mut report = Report::new(headline(verdict, alpha));
    report.figure("χ² statistic", number(verdict.statistic));
    report.figure("Degrees of freedom", verdict.df.to_string());
    report.figure("p-value", p_value(verdict.p_value));
    if let Some(bootstrap) = &result.bootstrap {
        report.figure(
            format!(
                "Bootstrap p-value ({})",
                counted(bootstrap.reps - bootstrap.failed, "draw")
            ),
            p_value(bootstrap.p_value),
        );
    }
    verdict
        .statistic
        .into_iter()
        .for_each(|statistic| report.chart(density_chart(result, statistic)));

    report.chart(residual_chart(result));

    let rows = [verdict.up, verdict.down]
        .into_iter()
        .zip(DIRECTIONS)
        .map(|(own, (name, _))| {
            let [score, variance, z] = [own.score, own.variance, own.z].map(Cell::number);
            [
                name.into(),
                Cell::count(own.events),
                score,
                variance,
                z,
                Cell::p_value(own.p_value),
                Cell::p_value(own.p_one_sided),
            ]
        });
    let headings = [
        "Moves",
        "Events",
        "Score",
        "Variance",
        "z",
        "p-value",
        "One-sided p-value",
    ];
    report.table(
        Table::new("By direction", headings, rows).caption("Only a positive z points to error."),
    );
    if !result.comparison.is_empty() {
        let row = |own: &Verdict| {
            let name = Cell::from(own.method.name()).strong_if(own.method == verdict.method);
            [
                name,
                Cell::number(own.statistic),
                Cell::p_value(own.p_value),
                Cell::number(own.up.z),
                Cell::number(own.down.z),
            ]
        };
        let table = Table::new(
            "The three variances",
            [
                "Method",
                "Statistic",
                "p-value",
                "z, upgrades",
                "z, downgrades",
            ],
            result.comparison.iter().map(row),
        );
        report.table(table.caption("The thesis's tables use outer-product, and its text prints hessian. Both reject too often in small portfolios."));
    }
    report
}
