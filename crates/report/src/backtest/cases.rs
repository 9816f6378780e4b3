//! How a grade in a period appears in sentences and tables.

use notch::backtest::Case;
use notch::words::{counted, grouped};

use crate::format::percent;
use crate::{Cell, Table};

/// A grade's or period's label. Data without such labels are all of one.
pub(super) fn label(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or("all")
}

/// `BB in 1991`, or as much of that as there is.
pub(super) fn name(case: &Case) -> String {
    match (&case.grade, &case.period) {
        (Some(grade), Some(period)) => format!("{grade} in {period}"),
        (Some(label), None) | (None, Some(label)) => label.clone(),
        (None, None) => "this grade".to_owned(),
    }
}

/// `3 defaults among 1,200`, or the rate if the defaults were not counted.
pub(super) fn observation(case: &Case) -> String {
    match (case.defaults, case.obligors) {
        (Some(defaults), Some(obligors)) => {
            format!(
                "{} among {}",
                counted(defaults, "default"),
                grouped(obligors)
            )
        }
        _ => format!("a default rate of {}", percent(case.rate)),
    }
}

/// A table whose rows begin with a case's forecast and observation, and go on with their cells.
pub(super) fn case_table<'a>(
    title: &str,
    headings: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = (&'a Case, Vec<Cell>)>,
) -> Table {
    let rows: Vec<_> = rows.into_iter().collect();
    let has_labels = rows
        .iter()
        .any(|(case, _)| case.grade.is_some() || case.period.is_some());
    let mut all_headings = Vec::new();
    if has_labels {
        all_headings.extend(["Grade", "Period"]);
    }
    all_headings.extend(["Obligors", "Defaults", "PD", "ρ"]);
    all_headings.extend(headings.iter().map(AsRef::as_ref));

    let mut full_rows = Vec::new();
    for (case, cells) in rows {
        let mut row = Vec::new();
        if has_labels {
            row.push(Cell::from(case.grade.as_deref().unwrap_or_default()));
            row.push(Cell::from(case.period.as_deref().unwrap_or_default()));
        }
        row.extend([
            Cell::count(case.obligors),
            Cell::count(case.defaults),
            Cell::percent(case.pd),
            Cell::number(case.rho),
        ]);
        row.extend(cells);
        full_rows.push(row);
    }
    Table::new(title, all_headings, full_rows)
}
