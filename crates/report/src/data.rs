//! What was read from a file.

use notch::summary::Summary;
use notch::words::{counted, grouped, listed};
use notch_input::{Account, Glance, Kind, Problem, Skipped};

use crate::chart::{Axis, BLUE, Chart, Mark, Plot};
use crate::format::{capitalised, number};
use crate::matrices::grades_of;
use crate::{Cell, Report, Table};

/// The most skipped rows that a report lists one by one.
const MAX_LISTED_ROWS: usize = 2000;
/// A file with the wrong separator has a whole line in one cell, so a glance cuts cells to this.
const MAX_GLANCE_CHARACTERS: usize = 60;

/// What a history holds, and how its file was read.
pub fn summary(summary: &Summary, account: &Account) -> Report {
    let window = &summary.window;
    let mut report = Report::new(format!(
        "{} with {} from {} to {}.",
        counted(summary.obligors, "obligor"),
        counted(summary.transitions, "transition"),
        window.start,
        window.end,
    ));
    report.figure("Obligors", grouped(summary.obligors));
    report.figure("Spells", grouped(summary.spells));
    report.figure("Upgrades", grouped(summary.upgrades));
    report.figure("Downgrades", grouped(summary.downgrades));
    report.figure("Defaults", grouped(summary.defaults));
    report.figure("Withdrawals", grouped(summary.withdrawals));
    report.figure("Years at risk", number(summary.exposure_years));

    report.chart(exposure_chart(summary));
    let years = number(window.years);
    let history_facts = vec![
        fact("Scale", summary.scale.join(", ")),
        fact(
            "Window",
            format!("{} to {} ({years} years)", window.start, window.end),
        ),
    ];
    add_account(&mut report, account, history_facts);
    report.table(transition_table(summary));
    report
}

fn exposure_chart(summary: &Summary) -> Chart {
    let grades = grades_of(&summary.scale);
    let bars = (0..grades.len()).map(|grade| (grade as f64, summary.exposure[grade]));
    let years_axis = Axis::new("Years at risk").with_zero();
    let plot = Plot::new(Axis::names("Grade", grades), years_axis).with(Mark::Bars, "", BLUE, bars);
    Chart::plot("Time spent in each grade", plot)
}

/// The moves by origin and destination, with each origin's years at risk in a last column.
fn transition_table(summary: &Summary) -> Table {
    let exposure_column = summary.scale.len();
    let mut headings = summary.scale.clone();
    headings.push("Years at risk".to_owned());
    let grades = grades_of(&summary.scale);
    Table::matrix("Transitions", grades, &headings, |from, column| {
        if column == exposure_column {
            Cell::number(summary.exposure[from])
        } else if column == from {
            Cell::from("")
        } else {
            Cell::count(summary.counts[from][column])
        }
    })
}

/// How a file was read, for any kind but a history, which has its [`summary`].
pub fn inspection(kind: Kind, account: &Account) -> Report {
    let rows_used = (account.rows - account.filtered).saturating_sub(account.skipped.len());
    let headline = format!("A {} with {}.", kind.title(), counted(rows_used, "row"));
    let mut report = Report::new(headline);
    add_account(&mut report, account, Vec::new());
    report
}

/// Adds the tables that say how a file was read. `further_facts` join those of the account.
fn add_account(report: &mut Report, account: &Account, further_facts: Vec<Vec<Cell>>) {
    report.table(reading_table(account, further_facts));
    if let Some((headings, rows)) = account.preview.split_first() {
        report.table(preview_table(headings, rows));
    }
    if !account.skipped.is_empty() {
        report.table(skipped_table(&account.skipped));
    }
}

fn reading_table(account: &Account, further_facts: Vec<Vec<Cell>>) -> Table {
    let mut facts = Vec::new();
    if let Some(layout) = account.layout {
        facts.push(fact("Layout", layout.name()));
    }
    for (name, value) in &account.form {
        facts.push(fact(name, value));
    }
    for same_role in account.columns.chunk_by(|(a, _), (b, _)| a == b) {
        let (role, _) = same_role[0];
        let names: Vec<&String> = same_role.iter().map(|(_, name)| name).collect();
        let item = format!("{} column", capitalised(role));
        facts.push(fact(&item, listed(&names)));
    }
    facts.extend(further_facts);
    facts.push(fact("Rows", row_counts(account)));
    Table::new("How the file was read", ["Item", "As read"], facts)
}

/// A row of the [`reading_table`].
fn fact(item: &str, value: impl AsRef<str>) -> Vec<Cell> {
    vec![Cell::from(item), Cell::from(value)]
}

fn row_counts(account: &Account) -> String {
    let read = grouped(account.rows);
    let skipped = grouped(account.skipped.len());
    if account.filtered == 0 {
        return format!("{read} read, {skipped} skipped");
    }
    let filtered = grouped(account.filtered);
    format!("{read} read, {filtered} filtered out, {skipped} skipped")
}

fn preview_table(headings: &[String], rows: &[Vec<String>]) -> Table {
    let rows = rows
        .iter()
        .map(|row| row.iter().map(Cell::from).collect::<Vec<_>>());
    Table::new("The first rows, as understood", headings, rows)
}

fn skipped_table(skipped: &[Skipped]) -> Table {
    let title = format!("Skipped rows ({})", grouped(skipped.len()));
    let rows = skipped
        .iter()
        .take(MAX_LISTED_ROWS)
        .map(|skipped| [row_number(skipped.row), Cell::from(skipped.reason)]);
    let table = Table::new(title, ["Row", "Reason"], rows);
    if skipped.len() <= MAX_LISTED_ROWS {
        return table;
    }
    let shown = grouped(MAX_LISTED_ROWS);
    table.caption(format!(
        "These are the first {shown}; the JSON result lists all."
    ))
}

/// Without grouped thousands, as an editor or a spreadsheet shows it.
fn row_number(row: u32) -> Cell {
    Cell::shown_as(f64::from(row), |row| row.to_string())
}

/// The rows for which a file was refused.
pub fn problems(problems: &[Problem]) -> Table {
    let rows = problems
        .iter()
        .map(|problem| [row_number(problem.row), Cell::from(problem.in_words())]);
    Table::new("Bad rows", ["Row", "Problem"], rows)
}

/// The top of a file that could not be read.
pub fn glance(glance: &Glance) -> Table {
    let widths = glance.rows.iter().map(|(_, cells)| cells.len());
    let mut headings = vec!["Row".to_owned()];
    for column in 1..=widths.max().unwrap_or(0) {
        headings.push(format!("Column {column}"));
    }
    let rows = glance
        .rows
        .iter()
        .map(|(line, cells)| glance_row(*line, cells));
    Table::new("The top of the file", headings, rows)
}

fn glance_row(line: u32, cells: &[String]) -> Vec<Cell> {
    let mut row = vec![row_number(line)];
    for text in cells {
        let start: String = text.chars().take(MAX_GLANCE_CHARACTERS).collect();
        row.push(Cell::from(start));
    }
    row
}
