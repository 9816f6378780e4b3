use notch::history::Moment;
use notch::matrices::{MatrixOptions, Method, Migration};
use notch::summary::Population;
use notch::words::{counted, grouped};

use super::{add_term_tables, term_chart};
use crate::chart::{Axis, Chart, Datum, HeatMap, Ink, Mark, Plot, Shading};
use crate::format::{chance, level, number, percent, years};
use crate::{Cell, Report, Table};

fn name(method: Method) -> &'static str {
    match method {
        Method::Cohort => "Cohort",
        Method::AalenJohansen => "Aalen-Johansen",
        _ => "Duration",
    }
}

/// What lies behind a cell, in words.
fn evidence(result: &Migration, from: usize, to: usize) -> String {
    let (row, grade) = (&result.counts[from], &result.scale[from]);
    if let Some(cohorts) = &result.cohorts {
        return format!(
            "{} of {}; {} withdrawn",
            grouped(row[to]),
            counted(cohorts.at_risk[from], "member"),
            grouped(cohorts.withdrawn[from])
        );
    }
    let moves = if from == to {
        counted(row.iter().sum(), "move") + " out"
    } else {
        counted(row[to], "direct move")
    };
    format!(
        "{moves} during {} years in {grade}",
        number(result.exposure.as_ref().map(|exposure| exposure[from]))
    )
}

fn heat_map(result: &Migration, confidence: f64) -> HeatMap {
    HeatMap::new(
        &result.scale[..result.scale.len() - 1],
        &result.scale,
        Shading::Probability,
        |from, to| {
            let Some(value) = result.matrix[from][to] else {
                return (None, vec!["Nobody was at risk in this grade".to_owned()]);
            };
            let limits = format!(
                "{} limits: {} to {}",
                level(confidence),
                percent(result.lower[from][to]),
                percent(result.upper[from][to])
            );
            (Some(value), vec![limits, evidence(result, from, to)])
        },
    )
}

fn headline(result: &Migration) -> String {
    let default = result.scale.len() - 1;
    let pds: Vec<(&String, f64)> = (0..default)
        .filter_map(|grade| Some((&result.scale[grade], result.matrix[grade][default]?)))
        .collect();
    let within = years(result.horizon);
    match pds[..] {
        _ if pds.iter().all(|pd| pd.1 == 0.0) => {
            format!("No default enters this estimate, so every PD within {within} comes out as 0.")
        }
        [(best, least), .., (worst, most)] => {
            format!(
                "Within {within}, the estimated PD is {} in {best} and {} in {worst}.",
                chance(least),
                chance(most)
            )
        }
        _ => format!(
            "Within {within}, the estimated PD is {} in {}.",
            percent(pds[0].1),
            pds[0].0
        ),
    }
}

/// `comparison` holds the other methods' results or refusals, and `population` comes with the window's start.
pub fn matrix(
    result: &Migration,
    options: &MatrixOptions,
    comparison: &[(Method, notch::Result<Migration>)],
    population: Option<(&Population, Moment)>,
) -> Report {
    let (scale, default) = (&result.scale, result.scale.len() - 1);
    let grades = &scale[..default];
    let mut report = Report::new(headline(result));
    match &result.cohorts {
        Some(cohorts) => report.figure("Cohorts", grouped(cohorts.cohorts)),
        None => report.figure(
            "Transitions used",
            grouped(result.counts.iter().flatten().sum()),
        ),
    }
    report.figure("Mobility (SVD)", number(result.mobility.svd));
    report.figure(
        "Limits",
        options
            .bootstrap
            .map_or("analytic".to_owned(), |resamples| {
                counted(resamples, "resample")
            }),
    );

    let map = heat_map(result, options.level);
    let matrix_table = map.table("Migration matrix").folded();
    let title = format!(
        "Migration matrix over {} ({})",
        years(result.horizon),
        name(result.method)
    );
    report.chart(Chart::heat(title, map).caption("Rows are origins. A cell's readout gives its limits and the counts behind it. All limits assume independent obligors."));

    let mut by_grade = Plot::new(
        Axis::names("Grade", grades),
        Axis::percent(format!("PD within {}", years(result.horizon))).log(),
    );
    let others = comparison
        .iter()
        .filter(|own| own.0 != result.method)
        .filter_map(|own| own.1.as_ref().ok());
    for own in [result].into_iter().chain(others) {
        let datum = |grade: usize| {
            Datum(
                grade as f64,
                own.matrix[grade][default],
                own.lower[grade][default],
                own.upper[grade][default],
            )
        };
        by_grade = by_grade.with(
            Mark::Dots,
            name(own.method),
            Ink::Series(own.method as usize),
            (0..default).map(datum),
        );
    }
    report.chart(
        Chart::plot("PD by grade", by_grade)
            .half()
            .caption("A PD of 0 has no dot on this log axis."),
    );
    report.chart(term_chart(grades, &result.term_structure));
    for (method, own) in comparison {
        if let Ok(own) = own {
            let caption = if *method == Method::AalenJohansen {
                format!("The first {} on the clock only.", years(own.horizon))
            } else {
                "The whole window.".to_owned()
            };
            report.chart(
                Chart::heat(name(*method), heat_map(own, options.level))
                    .third()
                    .caption(caption),
            );
        }
    }
    for (method, refusal) in comparison
        .iter()
        .filter_map(|(method, own)| Some((method, own.as_ref().err()?)))
    {
        report.remark(format!(
            "{} is left out of the comparison: {refusal}.",
            name(*method)
        ));
    }
    if let Some((population, start)) = population {
        let mut plot = Plot::new(Axis::since(start), Axis::count("Obligors").with_zero());
        for (position, (grade, counts)) in grades.iter().zip(&population.at_risk).enumerate() {
            plot = plot.with(
                Mark::Line,
                grade,
                Ink::grade(position, default),
                population
                    .times
                    .iter()
                    .zip(counts)
                    .map(|(&time, &count)| (time, f64::from(count))),
            );
        }
        report.chart(Chart::plot("At risk in each grade", plot));
    }

    report.table(matrix_table);
    let pd_row = |grade: usize| {
        let [pd, lower, upper] = [&result.matrix, &result.lower, &result.upper]
            .map(|grid| Cell::percent(grid[grade][default]));
        [
            Cell::from(&grades[grade]),
            pd,
            lower,
            upper,
            evidence(result, grade, default).into(),
        ]
    };
    report.table(Table::new(
        format!("PD within {}", years(result.horizon)),
        ["Grade", "PD", "Lower", "Upper", "Evidence"],
        (0..default).map(pd_row),
    ));
    add_term_tables(&mut report, grades, &result.term_structure);
    report.table(
        Table::matrix("Counts", grades, scale, |from, to| {
            Cell::count(result.counts[from][to])
        })
        .folded(),
    );
    report.table(
        Table::matrix("Standard errors", grades, scale, |from, to| {
            Cell::shown_as(result.se[from][to], percent)
        })
        .folded(),
    );
    if let Some(rates) = &result.rates {
        report.table(
            Table::matrix("Generator, per year", grades, scale, |from, to| {
                Cell::shown_as(rates.generator[from][to], number)
            })
            .folded(),
        );
    }
    report
}
