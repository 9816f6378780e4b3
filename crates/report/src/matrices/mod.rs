//! Reports of migration matrices and their tests.

mod estimate;
mod generator;
mod homogeneity;
mod momentum;
mod term_structure;

pub use estimate::matrix;
pub use generator::generator;
pub use homogeneity::homogeneity;
pub use momentum::momentum;

use crate::chart::{Chart, HeatMap, Shading};
use crate::format::number;
use crate::{Cell, Report, Table};

/// The level of the tests. The headlines spell it out as 5 %.
const TEST_LEVEL: f64 = 0.05;

/// Adds a matrix of probabilities without default's row, as a chart and as a folded table.
pub(crate) fn add_matrix(
    report: &mut Report,
    title: String,
    scale: &[String],
    matrix: &[Vec<f64>],
) {
    let map = probability_map(scale, matrix);
    let table = map.table(&format!("{title}, as a table")).folded();
    report.chart(Chart::heat(title, map));
    report.table(table);
}

fn probability_map(scale: &[String], matrix: &[Vec<f64>]) -> HeatMap {
    HeatMap::new(grades_of(scale), scale, Shading::Probability, |from, to| {
        (Some(matrix[from][to]), Vec::new())
    })
}

fn generator_table(scale: &[String], rate: impl Fn(usize, usize) -> Option<f64>) -> Table {
    folded_matrix("Generator, per year", scale, |from, to| {
        Cell::shown_as(rate(from, to), number)
    })
}

/// A folded table with a row for each grade and a column for each state.
fn folded_matrix(title: &str, scale: &[String], cell: impl Fn(usize, usize) -> Cell) -> Table {
    Table::matrix(title, grades_of(scale), scale, cell).folded()
}

/// A scale without default.
pub(crate) fn grades_of(scale: &[String]) -> &[String] {
    &scale[..scale.len() - 1]
}
