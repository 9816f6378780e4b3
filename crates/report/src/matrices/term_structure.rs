//! The PD term structure, of an estimated matrix or of a published one.

use notch::matrices::Term;

use crate::chart::{Axis, Chart, Datum, Ink, Mark, Plot};
use crate::format::years;
use crate::{Cell, Table};

/// A line for each grade, with a band where there are limits.
pub(super) fn term_chart(grades: &[String], terms: &[Term]) -> Chart {
    let mut plot = Plot::new(
        Axis::new("Horizon, years"),
        Axis::percent("Cumulative PD").log(),
    );
    for (grade, label) in grades.iter().enumerate() {
        // A PD of 0 has no place on a log axis.
        let points = terms
            .iter()
            .filter(|term| term.pd[grade].is_some_and(|pd| pd > 0.0))
            .map(|term| {
                Datum::new(term.horizon, term.pd[grade])
                    .with_limits(term.lower[grade], term.upper[grade])
            });
        plot = plot.with(Mark::Line, label, Ink::grade(grade, grades.len()), points);
    }
    Chart::plot("PD term structure", plot).half()
}

pub(super) fn cumulative_pd_table(grades: &[String], terms: &[Term]) -> Table {
    let cell = |grade: usize, term: usize| Cell::percent(terms[term].pd[grade]);
    Table::matrix("Cumulative PD", grades, &headings(terms), cell)
}

pub(super) fn forward_pd_table(grades: &[String], terms: &[Term]) -> Table {
    let cell = |grade: usize, term: usize| Cell::percent(terms[term].forward[grade]);
    Table::matrix("Forward PD", grades, &headings(terms), cell)
        .caption("Given survival to the horizon before.")
        .folded()
}

fn headings(terms: &[Term]) -> Vec<String> {
    terms.iter().map(|term| years(term.horizon)).collect()
}
