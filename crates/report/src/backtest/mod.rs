//! Reports of backtests.

mod lights;
mod pictures;
mod pooled;
mod rows;

pub use lights::Lights;
use notch::backtest::Case;
use notch::words::{counted, grouped};
pub use pictures::Focus;
pub(crate) use pictures::power_plot;
pub use pooled::{loss, multi_period, portfolio, size_study};
pub use rows::{distribution, power, test};

use crate::format::percent;
use crate::{Cell, Table};

/// `BB in 1991`, or as much of that as there is.
fn name(case: &Case) -> String {
    let labels: Vec<&str> = [&case.grade, &case.period]
        .into_iter()
        .flatten()
        .map(String::as_str)
        .collect();
    if labels.is_empty() {
        "this grade".to_owned()
    } else {
        labels.join(" in ")
    }
}

fn observation(case: &Case) -> String {
    match case.defaults.zip(case.obligors) {
        Some((defaults, obligors)) => format!(
            "{} among {}",
            counted(defaults, "default"),
            grouped(obligors)
        ),
        None => format!("a default rate of {}", percent(case.rate)),
    }
}

/// A table that begins with each row's forecast and observation.
fn case_table<'a>(
    title: &str,
    headings: &[&str],
    rows: impl Iterator<Item = (&'a Case, Vec<Cell>)>,
) -> Table {
    let rows: Vec<_> = rows.collect();
    let skipped = if rows
        .iter()
        .all(|(case, _)| case.grade.is_none() && case.period.is_none())
    {
        2
    } else {
        0
    };
    let row = |(case, cells): (&Case, Vec<Cell>)| {
        let [grade, period] = [&case.grade, &case.period]
            .map(|label| Cell::from(label.as_deref().unwrap_or_default()));
        let facts = [
            grade,
            period,
            Cell::count(case.obligors),
            Cell::count(case.defaults),
            Cell::percent(case.pd),
            Cell::number(case.rho),
        ];
        facts
            .into_iter()
            .skip(skipped)
            .chain(cells)
            .collect::<Vec<_>>()
    };
    Table::new(
        title,
        ["Grade", "Period", "Obligors", "Defaults", "PD", "ρ"][skipped..]
            .iter()
            .chain(headings),
        rows.into_iter().map(row),
    )
}

fn marked(p_value: Option<f64>, alpha: f64) -> Cell {
    Cell::p_value(p_value).strong_if(p_value.is_some_and(|p| p <= alpha))
}
