//! The report of a regression: its coefficients and its baselines.

use notch::regression::{Coefficient, DirectionFit, RegressOptions, Regression};
use notch::words::grouped;

use super::scan::{scan_charts, scan_table};
use super::{Outlook, Side, sides};
use crate::chart::{Axis, Chart, Datum, Ink, Mark, Plot};
use crate::format::{level, number, p_phrase, p_value, percent};
use crate::{Cell, Report, Table};

/// The report of a regression, with the migration matrix of an `outlook` if there is one.
pub fn regression(
    result: &Regression,
    options: &RegressOptions,
    outlook: Option<&Outlook>,
) -> Report {
    let sides = sides(&result.up, &result.down);
    let mut report = Report::new(headline(result, options));
    report.figure("Obligors", grouped(result.obligors));
    for side in &sides {
        report.figure(side.name, grouped(side.result.events));
    }

    if let Some(chart) = hazard_ratio_chart(result, options) {
        report.chart(chart);
    }
    report.chart(baseline_chart(result));
    if let Some(outlook) = outlook {
        outlook.add_to(&mut report);
    }
    for chart in scan_charts(result) {
        report.chart(chart);
    }

    for side in &sides {
        report.table(coefficient_table(side, options));
        if !side.result.cumulative_baseline.is_empty() {
            report.table(baseline_table(side));
        }
    }
    if !options.scan.is_empty() {
        report.table(scan_table(result));
    }
    report
}

fn headline(result: &Regression, options: &RegressOptions) -> String {
    let Some(Effect {
        moves, coefficient, ..
    }) = clearest_effect(result, options)
    else {
        return format!(
            "With no covariate estimated, upgrades come at a rate of {} a year \
             and downgrades at {}.",
            percent(result.up.baseline),
            percent(result.down.baseline)
        );
    };
    let Some(p_value) = significant_p_value(coefficient, options) else {
        return format!(
            "No covariate has a clear effect: each {} interval of a hazard ratio includes 1.",
            level(options.level)
        );
    };
    // The level of a factor is named `term=level`, and has no units to count.
    let subject = if coefficient.term.contains('=') {
        coefficient.term.clone()
    } else {
        format!("one more unit of {}", coefficient.term)
    };
    format!(
        "The clearest effect: {subject} goes with {} times the rate of {} ({}).",
        number(coefficient.hazard_ratio),
        moves.to_lowercase(),
        p_phrase(p_value)
    )
}

/// A coefficient that has an estimate.
struct Effect<'a> {
    /// The name of its direction.
    moves: &'static str,
    coefficient: &'a Coefficient,
    /// How many standard errors it lies from 0. Unlike p-values, this never underflows to a tie.
    clarity: f64,
}

fn clearest_effect<'a>(result: &'a Regression, options: &RegressOptions) -> Option<Effect<'a>> {
    let mut effects = Vec::new();
    for side in sides(&result.up, &result.down) {
        for coefficient in &side.result.coefficients {
            let se = if options.robust {
                coefficient.robust_se
            } else {
                coefficient.se
            };
            if let (Some(estimate), Some(se)) = (coefficient.estimate, se) {
                effects.push(Effect {
                    moves: side.name,
                    coefficient,
                    clarity: (estimate / se).abs(),
                });
            }
        }
    }
    effects
        .into_iter()
        .max_by(|a, b| a.clarity.total_cmp(&b.clarity))
}

/// The p-value, if it is so small that the limits of the hazard ratio exclude 1.
fn significant_p_value(coefficient: &Coefficient, options: &RegressOptions) -> Option<f64> {
    let p_value = coefficient.p_value?;
    (p_value < 1.0 - options.level).then_some(p_value)
}

/// A forest plot. `None` for a model without terms.
fn hazard_ratio_chart(result: &Regression, options: &RegressOptions) -> Option<Chart> {
    let terms = distinct_terms(result);
    if terms.is_empty() {
        return None;
    }
    let mut plot = Plot::new(Axis::names("", &terms), Axis::new("Hazard ratio").log())
        .flipped()
        .level("", Ink::Muted, 1.0);
    for side in sides(&result.up, &result.down) {
        let coefficients = side.result.coefficients.iter();
        let dots = coefficients.filter_map(|coefficient| hazard_ratio_dot(coefficient, &terms));
        plot = plot.with(Mark::Dots, side.name, side.ink, dots);
    }
    let mut caption = format!("With {} limits.", level(options.level));
    for (factor, reference) in &result.references {
        caption += &format!(" Levels of {factor} are set against {reference}.");
    }
    Some(Chart::plot("Hazard ratios", plot).half().caption(caption))
}

/// The terms of upgrades, and then those that only downgrades have.
fn distinct_terms(result: &Regression) -> Vec<&str> {
    let mut terms = Vec::new();
    for coefficient in result
        .up
        .coefficients
        .iter()
        .chain(&result.down.coefficients)
    {
        let term = coefficient.term.as_str();
        if !terms.contains(&term) {
            terms.push(term);
        }
    }
    terms
}

fn hazard_ratio_dot(coefficient: &Coefficient, terms: &[&str]) -> Option<Datum> {
    let position = terms.iter().position(|&term| term == coefficient.term)?;
    Some(
        Datum::new(position as f64, coefficient.hazard_ratio)
            .with_limits(coefficient.lower, coefficient.upper),
    )
}

/// Each cumulative baseline beside the straight line that a constant one would give.
fn baseline_chart(result: &Regression) -> Chart {
    let mut plot = Plot::new(
        Axis::new("Years on the clock"),
        Axis::new("Cumulative intensity at x = 0").with_zero(),
    );
    for side in sides(&result.up, &result.down) {
        let fit = side.result;
        let points = fit.baseline_curve.iter();
        let estimated = points.clone().map(|point| (point.time, point.estimate));
        let straight = points.map(|point| (point.time, fit.baseline.map(|rate| rate * point.time)));
        plot = plot.with(Mark::Line, side.name, side.ink, estimated).with(
            Mark::Dashed,
            "",
            side.ink,
            straight,
        );
    }
    Chart::plot("Cumulative baseline", plot)
        .half()
        .caption("A bend away from its dashed line says that a baseline is not constant.")
}

fn coefficient_table(side: &Side<'_, DirectionFit>, options: &RegressOptions) -> Table {
    let headings = [
        "Term",
        "Estimate",
        "s.e.",
        "Robust s.e.",
        "Hazard ratio",
        "Lower",
        "Upper",
        "p-value",
    ];
    let rows = side.result.coefficients.iter().map(|coefficient| {
        let is_significant = significant_p_value(coefficient, options).is_some();
        [
            Cell::from(&coefficient.term),
            Cell::number(coefficient.estimate),
            Cell::number(coefficient.se),
            Cell::number(coefficient.robust_se),
            Cell::number(coefficient.hazard_ratio),
            Cell::number(coefficient.lower),
            Cell::number(coefficient.upper),
            Cell::p_value(coefficient.p_value).strong_if(is_significant),
        ]
    });
    let title = format!("{}: coefficients", side.name);
    Table::new(title, headings, rows).caption(fit_caption(side.result))
}

fn fit_caption(fit: &DirectionFit) -> String {
    let mut caption = format!(
        "Baseline {} a year (s.e. {}) from {} years at risk. AIC {}.",
        number(fit.baseline),
        number(fit.baseline_se),
        number(fit.exposure),
        number(fit.aic),
    );
    if let Some(test) = fit.lr_test {
        caption += &format!(
            " Likelihood ratio {} on {} df, p-value {}.",
            number(test.statistic),
            test.df,
            p_value(test.p_value)
        );
    }
    caption
}

fn baseline_table(side: &Side<'_, DirectionFit>) -> Table {
    let points = side.result.cumulative_baseline.iter();
    let rows = points.map(|point| [Cell::number(point.time), Cell::number(point.estimate)]);
    let title = format!("{}: cumulative baseline", side.name);
    Table::new(title, ["Years", "Estimate"], rows)
}
