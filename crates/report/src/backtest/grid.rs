//! The table of lights by grade and period, in which a cell can be chosen.

use std::collections::{HashMap, HashSet};

use notch::words::grouped;

use super::cases::{label, name, observation};
use super::lights::Light;
use crate::format::p_value;
use crate::{Cell, Table};

/// Of more periods than this, the grid shows the last.
const MAX_PERIODS: usize = 200;

/// `chosen` is the position of the light that is drawn.
pub(super) fn grid_table(lights: &[Light<'_>], chosen: usize) -> Table {
    let grades = distinct(lights.iter().map(|light| label(&light.case.grade)));
    let all_periods = distinct(lights.iter().map(|light| label(&light.case.period)));
    let periods = &all_periods[all_periods.len().saturating_sub(MAX_PERIODS)..];

    let mut rows = Vec::new();
    for grade in &grades {
        let mut row = vec![Cell::from(grade)];
        row.resize(1 + periods.len(), Cell::from(""));
        rows.push(row);
    }
    let row_of = positions(&grades);
    let column_of = positions(periods);
    for (position, &light) in lights.iter().enumerate() {
        if let Some(&row) = row_of.get(label(&light.case.grade))
            && let Some(&column) = column_of.get(label(&light.case.period))
        {
            rows[row][1 + column] = choosable_cell(light, position == chosen);
        }
    }
    let mut headings = vec!["Grade"];
    headings.extend(years_of(periods).unwrap_or_else(|| periods.to_vec()));
    let table = Table::new("Lights by grade and period", headings, rows);
    let mut caption = "Choose a cell to draw its zones and distribution.".to_owned();
    if periods.len() < all_periods.len() {
        caption += &format!(
            " These are the last {MAX_PERIODS} of {} periods; the table of zones has all.",
            grouped(all_periods.len())
        );
    }
    table.caption(caption)
}

/// In order of first appearance.
fn distinct<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    labels.filter(|label| seen.insert(*label)).collect()
}

fn positions<'a>(labels: &[&'a str]) -> HashMap<&'a str, usize> {
    labels.iter().copied().zip(0..).collect()
}

fn choosable_cell(light: Light<'_>, is_chosen: bool) -> Cell {
    let Light { case, test, .. } = light;
    let flags = [
        ("grade", label(&case.grade)),
        ("period", label(&case.period)),
    ];
    let detail = format!(
        "{}: {}; p-value {}, Jeffreys {}",
        name(case),
        observation(case),
        p_value(test.p_value),
        p_value(test.jeffreys_p_value)
    );
    light.cell().choosing(&flags, detail, is_chosen)
}

/// The years of several dates that differ in nothing else, as those of yearly cohorts do.
fn years_of<'a>(periods: &[&'a str]) -> Option<Vec<&'a str>> {
    let [first, _, ..] = periods else {
        return None;
    };
    let (_, month_and_day) = first.split_at_checked("YYYY".len())?;
    if month_and_day.len() != "-MM-DD".len() || !month_and_day.starts_with('-') {
        return None;
    }
    let year_of = |period: &&'a str| {
        let (year, rest) = period.split_at_checked("YYYY".len())?;
        (rest == month_and_day).then_some(year)
    };
    periods.iter().map(year_of).collect()
}
