//! Reports of migration matrices and their tests.

mod estimate;
mod generator;
mod markov_tests;

pub use estimate::matrix;
pub use generator::generator;
pub use markov_tests::{homogeneity, momentum};
use notch::matrices::Term;

use crate::chart::{Axis, Chart, Datum, HeatMap, Ink, Mark, Plot, Shading};
use crate::format::years;
use crate::{Cell, Report, Table};

/// A matrix of probabilities without default's row, as a chart and as a folded table.
pub(crate) fn add_matrix(
    report: &mut Report,
    title: String,
    scale: &[String],
    matrix: &[Vec<f64>],
) {
    let map = probabilities(scale, matrix);
    let table = map.table(&format!("{title}, as a table")).folded();
    report.chart(Chart::heat(title, map));
    report.table(table);
}

fn probabilities(scale: &[String], matrix: &[Vec<f64>]) -> HeatMap {
    HeatMap::new(
        &scale[..scale.len() - 1],
        scale,
        Shading::Probability,
        |from, to| (Some(matrix[from][to]), Vec::new()),
    )
}

fn term_chart(grades: &[String], terms: &[Term]) -> Chart {
    let mut plot = Plot::new(
        Axis::new("Horizon, years"),
        Axis::percent("Cumulative PD").log(),
    );
    for (position, grade) in grades.iter().enumerate() {
        let data = terms.iter().map(|term| {
            Datum(
                term.horizon,
                term.pd[position],
                term.lower[position],
                term.upper[position],
            )
        });
        plot = plot.with(
            Mark::Line,
            grade,
            Ink::grade(position, grades.len()),
            data.filter(|datum| datum.1.is_some_and(|pd| pd > 0.0)),
        );
    }
    Chart::plot("PD term structure", plot).half()
}

fn add_term_tables(report: &mut Report, grades: &[String], terms: &[Term]) {
    let horizons: Vec<String> = terms.iter().map(|term| years(term.horizon)).collect();
    report.table(Table::matrix(
        "Cumulative PD",
        grades,
        &horizons,
        |grade, term| Cell::percent(terms[term].pd[grade]),
    ));
    let forward = Table::matrix("Forward PD", grades, &horizons, |grade, term| {
        Cell::percent(terms[term].forward[grade])
    });
    report.table(
        forward
            .caption("Given survival to the horizon before.")
            .folded(),
    );
}
