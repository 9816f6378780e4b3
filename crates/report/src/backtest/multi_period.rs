//! The tests of each grade over all periods.

use notch::backtest::{GradeVerdict, MultiPeriod};
use notch::words::listed;

use super::cases::label;
use super::{by_position, marked, rejects};
use crate::chart::{Axis, BLUE, Chart, Mark, ORANGE, Plot};
use crate::format::level;
use crate::{Cell, Report, Table};

/// The observed and the expected defaults of each grade. P-values up to `alpha` are marked.
pub fn multi_period(result: &MultiPeriod, alpha: f64) -> Report {
    let mut report = Report::new(headline(&result.grades, alpha));
    report.chart(defaults_chart(&result.grades));
    report.table(test_table(&result.grades, alpha));
    report
}

/// The normal test decides only where the exact one is missing.
fn headline(grades: &[GradeVerdict], alpha: f64) -> String {
    let rejected: Vec<&str> = grades
        .iter()
        .filter(|verdict| rejects(verdict.exact_p_value.or(verdict.normal_test.p_value), alpha))
        .map(|verdict| label(&verdict.grade))
        .collect();
    let size = level(alpha);
    if rejected.is_empty() {
        return format!(
            "Over all periods, no grade has more defaults than its PD allows at the {size} level."
        );
    }
    format!(
        "Over all periods, there are more defaults than the PD allows at the {size} level in {}.",
        listed(&rejected)
    )
}

fn defaults_chart(grades: &[GradeVerdict]) -> Chart {
    let names: Vec<&str> = grades.iter().map(|verdict| label(&verdict.grade)).collect();
    let expected = by_position(grades.iter().map(|verdict| verdict.expected_defaults));
    let observed = by_position(grades.iter().map(|verdict| verdict.defaults as f64));
    let x_axis = Axis::names("Grade", &names);
    let plot = Plot::new(x_axis, Axis::new("Defaults").with_zero())
        .with(Mark::Bars, "Expected", BLUE, expected)
        .with(Mark::Dots, "Observed", ORANGE, observed);
    Chart::plot("Defaults over all periods", plot)
}

fn test_table(grades: &[GradeVerdict], alpha: f64) -> Table {
    let headings = [
        "Grade",
        "Periods",
        "Obligors",
        "Defaults",
        "Expected",
        "Exact p-value",
        "Normal test",
    ];
    let rows = grades.iter().map(|verdict| {
        [
            Cell::from(label(&verdict.grade)),
            Cell::count(verdict.periods),
            Cell::count(verdict.obligors as usize),
            Cell::count(verdict.defaults as usize),
            Cell::number(verdict.expected_defaults),
            marked(verdict.exact_p_value, alpha),
            marked(verdict.normal_test.p_value, alpha),
        ]
    });
    Table::new("Multi-period tests", headings, rows)
        .caption("Both tests are one-sided, and take the periods as independent.")
}
