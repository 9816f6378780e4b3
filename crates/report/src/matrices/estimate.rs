//! The report of a matrix that is estimated from a history.

use notch::advice::message;
use notch::history::Moment;
use notch::matrices::{MatrixOptions, Method, Migration};
use notch::summary::Population;
use notch::words::{counted, grouped};

use super::term_structure::{cumulative_pd_table, forward_pd_table, term_chart};
use super::{folded_matrix, generator_table, grades_of};
use crate::chart::{Axis, Chart, Datum, HeatMap, Ink, Mark, Plot, Shading};
use crate::format::{chance, level, number, percent, years};
use crate::{Cell, Report, Table};

/// The matrix, its PDs and their term structure, and the counts behind them.
///
/// `comparison` holds the result or the refusal of each method that is to be shown beside it, and
/// may be empty. `population` comes with the window's start, from which its times count.
pub fn matrix(
    result: &Migration,
    options: &MatrixOptions,
    comparison: &[(Method, notch::Result<Migration>)],
    population: Option<(&Population, Moment)>,
) -> Report {
    let grades = grades_of(&result.scale);
    let mut report = Report::new(headline(result));
    add_figures(&mut report, result, options);

    let map = heat_map(result, options.level);
    let matrix_table = map.table("Migration matrix").folded();
    report.chart(matrix_chart(result, map));
    report.chart(pd_chart(result, comparison));
    report.chart(term_chart(grades, &result.term_structure));
    add_comparison(&mut report, comparison, options.level);
    if let Some((population, window_start)) = population {
        report.chart(population_chart(grades, population, window_start));
    }

    report.table(matrix_table);
    report.table(pd_table(result));
    report.table(cumulative_pd_table(grades, &result.term_structure));
    report.table(forward_pd_table(grades, &result.term_structure));
    report.table(count_table(result));
    report.table(standard_error_table(result));
    if let Some(rates) = &result.rates {
        report.table(generator_table(&result.scale, |from, to| {
            rates.generator[from][to]
        }));
    }
    report
}

/// Names the PDs of the best and the worst grade that have one.
fn headline(result: &Migration) -> String {
    let default = result.scale.len() - 1;
    let known_pds: Vec<(&String, f64)> = grades_of(&result.scale)
        .iter()
        .zip(&result.matrix)
        .filter_map(|(grade, row)| Some((grade, row[default]?)))
        .collect();
    let all_are_zero = known_pds.iter().all(|&(_, pd)| pd == 0.0);
    let horizon = years(result.horizon);
    match known_pds[..] {
        [(grade, pd)] if !all_are_zero => {
            format!(
                "Within {horizon}, the estimated PD is {} in {grade}.",
                percent(pd)
            )
        }
        [(best, best_pd), .., (worst, worst_pd)] if !all_are_zero => format!(
            "Within {horizon}, the estimated PD is {} in {best} and {} in {worst}.",
            chance(best_pd),
            chance(worst_pd)
        ),
        _ => {
            format!("No default enters this estimate, so every PD within {horizon} comes out as 0.")
        }
    }
}

fn add_figures(report: &mut Report, result: &Migration, options: &MatrixOptions) {
    if let Some(counts) = &result.cohorts {
        report.figure("Cohorts", grouped(counts.cohorts));
    } else {
        let transitions = result.counts.iter().flatten().sum();
        report.figure("Transitions used", grouped(transitions));
    }
    report.figure("Mobility (SVD)", number(result.mobility.svd));
    let source_of_limits = match options.bootstrap {
        Some(resamples) => counted(resamples, "resample"),
        None => "analytic".to_owned(),
    };
    report.figure("Limits", source_of_limits);
}

/// The matrix without default's row. A cell's readout gives its limits and its evidence.
fn heat_map(result: &Migration, confidence: f64) -> HeatMap {
    let grades = grades_of(&result.scale);
    HeatMap::new(grades, &result.scale, Shading::Probability, |from, to| {
        (
            result.matrix[from][to],
            readout(result, confidence, from, to),
        )
    })
}

fn readout(result: &Migration, confidence: f64, from: usize, to: usize) -> Vec<String> {
    if result.matrix[from][to].is_none() {
        return vec!["Nobody was at risk in this grade".to_owned()];
    }
    let limits = format!(
        "{} limits: {} to {}",
        level(confidence),
        percent(result.lower[from][to]),
        percent(result.upper[from][to])
    );
    vec![limits, evidence(result, from, to)]
}

/// What lies behind a cell, in words.
fn evidence(result: &Migration, from: usize, to: usize) -> String {
    let counts = &result.counts[from];
    if let Some(cohorts) = &result.cohorts {
        return format!(
            "{} of {}; {} withdrawn",
            grouped(counts[to]),
            counted(cohorts.at_risk[from], "member"),
            grouped(cohorts.withdrawn[from])
        );
    }
    let moves = if from == to {
        counted(counts.iter().sum(), "move") + " out"
    } else {
        counted(counts[to], "direct move")
    };
    let years_at_risk = number(result.exposure.as_ref().map(|exposure| exposure[from]));
    let grade = &result.scale[from];
    format!("{moves} during {years_at_risk} years in {grade}")
}

fn matrix_chart(result: &Migration, map: HeatMap) -> Chart {
    let horizon = years(result.horizon);
    let method = result.method.title();
    Chart::heat(format!("Migration matrix over {horizon} ({method})"), map).caption(
        "Rows are origins. A cell's readout gives its limits and the counts behind it. \
         All limits assume independent obligors.",
    )
}

/// Each grade's PD with its limits: first the result's, and then those of the other methods.
fn pd_chart(result: &Migration, comparison: &[(Method, notch::Result<Migration>)]) -> Chart {
    let mut plot = Plot::new(
        Axis::names("Grade", grades_of(&result.scale)),
        Axis::percent(pd_title(result)).log(),
    );
    plot = with_pds(plot, result);
    for (method, outcome) in comparison {
        if let Ok(other) = outcome
            && *method != result.method
        {
            plot = with_pds(plot, other);
        }
    }
    Chart::plot("PD by grade", plot)
        .half()
        .caption("A PD of 0 has no dot on this log axis.")
}

fn with_pds(plot: Plot, result: &Migration) -> Plot {
    let default = result.scale.len() - 1;
    let points = (0..default).map(|grade| {
        let pd = result.matrix[grade][default];
        let lower = result.lower[grade][default];
        let upper = result.upper[grade][default];
        Datum::new(grade as f64, pd).with_limits(lower, upper)
    });
    plot.with(
        Mark::Dots,
        result.method.title(),
        ink(result.method),
        points,
    )
}

/// A method keeps its colour, whichever others are shown.
fn ink(method: Method) -> Ink {
    let position = Method::ALL.iter().position(|&other| other == method);
    Ink::Series(position.unwrap_or_default())
}

fn pd_title(result: &Migration) -> String {
    format!("PD within {}", years(result.horizon))
}

/// The methods' matrices side by side, and below them why any is missing.
fn add_comparison(
    report: &mut Report,
    comparison: &[(Method, notch::Result<Migration>)],
    confidence: f64,
) {
    for (method, outcome) in comparison {
        if let Ok(result) = outcome {
            report.chart(compared_matrix_chart(*method, result, confidence));
        }
    }
    for (method, outcome) in comparison {
        if let Err(refusal) = outcome {
            let method = method.title();
            report.advice(message!(
                "{method} is left out of the comparison: {}.",
                refusal.message()
            ));
        }
    }
}

fn compared_matrix_chart(method: Method, result: &Migration, confidence: f64) -> Chart {
    let time_used = if method == Method::AalenJohansen {
        format!("The first {} on the clock only.", years(result.horizon))
    } else {
        "The whole window.".to_owned()
    };
    Chart::heat(method.title(), heat_map(result, confidence))
        .third()
        .caption(time_used)
}

fn population_chart(grades: &[String], population: &Population, window_start: Moment) -> Chart {
    let mut plot = Plot::new(
        Axis::since(window_start),
        Axis::count("Obligors").with_zero(),
    );
    for (grade, (label, counts)) in grades.iter().zip(&population.at_risk).enumerate() {
        let points = population
            .times
            .iter()
            .zip(counts)
            .map(|(&time, &count)| (time, f64::from(count)));
        plot = plot.with(Mark::Line, label, Ink::grade(grade, grades.len()), points);
    }
    Chart::plot("At risk in each grade", plot)
}

fn pd_table(result: &Migration) -> Table {
    let default = result.scale.len() - 1;
    let rows = (0..default).map(|grade| {
        [
            Cell::from(&result.scale[grade]),
            Cell::percent(result.matrix[grade][default]),
            Cell::percent(result.lower[grade][default]),
            Cell::percent(result.upper[grade][default]),
            Cell::from(evidence(result, grade, default)),
        ]
    });
    let headings = ["Grade", "PD", "Lower", "Upper", "Evidence"];
    Table::new(pd_title(result), headings, rows)
}

fn count_table(result: &Migration) -> Table {
    folded_matrix("Counts", &result.scale, |from, to| {
        Cell::count(result.counts[from][to])
    })
}

fn standard_error_table(result: &Migration) -> Table {
    folded_matrix("Standard errors", &result.scale, |from, to| {
        Cell::shown_as(result.se[from][to], percent)
    })
}
