//! What was read from a file.

use notch::summary::Summary;
use notch::words::{counted, grouped, listed};
use notch_input::{Account, Glance, Kind, Problem};

use crate::chart::{Axis, BLUE, Chart, Mark, Plot};
use crate::format::{self, capitalised};
use crate::{Cell, Report, Table};

/// The most skipped rows that a report lists one by one.
const LISTED_ROWS: usize = 2000;

pub fn summary(summary: &Summary, account: &Account) -> Report {
    let mut report = Report::new(format!(
        "{} with {} from {} to {}.",
        counted(summary.obligors, "obligor"),
        counted(summary.transitions, "transition"),
        summary.window.start,
        summary.window.end,
    ));
    let counts = [
        ("Obligors", summary.obligors),
        ("Spells", summary.spells),
        ("Upgrades", summary.upgrades),
        ("Downgrades", summary.downgrades),
        ("Defaults", summary.defaults),
        ("Withdrawals", summary.withdrawals),
    ];
    counts
        .into_iter()
        .for_each(|(name, count)| report.figure(name, grouped(count)));
    report.figure("Years at risk", format::number(summary.exposure_years));

    let grades = &summary.scale[..summary.scale.len() - 1];
    let exposure = (0..)
        .map(f64::from)
        .zip(summary.exposure[..grades.len()].iter().copied());
    let plot = Plot::new(
        Axis::names("Grade", grades),
        Axis::new("Years at risk").with_zero(),
    )
    .with(Mark::Bars, "", BLUE, exposure);
    report.chart(Chart::plot("Time spent in each grade", plot));
    let window = format!(
        "{} to {} ({} years)",
        summary.window.start,
        summary.window.end,
        format::number(summary.window.years)
    );
    add_account(
        &mut report,
        account,
        &[("Scale", summary.scale.join(", ")), ("Window", window)],
    );
    let headings = [&summary.scale[..], &["Years at risk".to_owned()]].concat();
    let cell = |from: usize, to: usize| match summary.counts[from].get(to) {
        None => Cell::number(summary.exposure[from]),
        Some(_) if from == to => Cell::from(""),
        Some(&count) => Cell::count(count),
    };
    report.table(Table::matrix("Transitions", grades, &headings, cell));
    report
}

/// For any kind of file but a history.
pub fn inspection(kind: Kind, account: &Account) -> Report {
    let used = account.rows
        - account.filtered
        - account.skipped.len().min(account.rows - account.filtered);
    let mut report = Report::new(format!("A {} with {}.", kind.title(), counted(used, "row")));
    add_account(&mut report, account, &[]);
    report
}

fn add_account(report: &mut Report, account: &Account, further: &[(&str, String)]) {
    let mut facts: Vec<(String, String)> = account
        .layout
        .map(|layout| ("Layout".to_owned(), layout.name().to_owned()))
        .into_iter()
        .collect();
    facts.extend(
        account
            .form
            .iter()
            .map(|(name, value)| ((*name).to_owned(), value.clone())),
    );
    for same_role in account.columns.chunk_by(|a, b| a.0 == b.0) {
        let names: Vec<&String> = same_role.iter().map(|(_, name)| name).collect();
        facts.push((
            format!("{} column", capitalised(same_role[0].0)),
            listed(&names),
        ));
    }
    facts.extend(
        further
            .iter()
            .map(|(name, value)| ((*name).to_owned(), value.clone())),
    );
    let filtered = if account.filtered > 0 {
        format!(", {} filtered out", grouped(account.filtered))
    } else {
        String::new()
    };
    facts.push((
        "Rows".to_owned(),
        format!(
            "{} read{filtered}, {} skipped",
            grouped(account.rows),
            grouped(account.skipped.len())
        ),
    ));
    report.table(Table::new(
        "How the file was read",
        ["Item", "As read"],
        facts
            .iter()
            .map(|(name, value)| [name.into(), value.into()]),
    ));

    if let Some((headings, rows)) = account.preview.split_first() {
        report.table(Table::new(
            "The first rows, as understood",
            headings,
            rows.iter()
                .map(|row| row.iter().map(Cell::from).collect::<Vec<_>>()),
        ));
    }
    if !account.skipped.is_empty() {
        let rows = account
            .skipped
            .iter()
            .take(LISTED_ROWS)
            .map(|skipped| [row_number(skipped.row), skipped.reason.into()]);
        let table = Table::new(
            format!("Skipped rows ({})", grouped(account.skipped.len())),
            ["Row", "Reason"],
            rows,
        );
        let more = if account.skipped.len() > LISTED_ROWS {
            "These are the first 2,000; the JSON result lists all."
        } else {
            ""
        };
        report.table(table.caption(more));
    }
}

fn row_number(row: u32) -> Cell {
    Cell::shown_as(f64::from(row), |row| row.to_string())
}

/// The rows for which a file was refused.
pub fn problems(problems: &[Problem]) -> Table {
    Table::new(
        "Bad rows",
        ["Row", "Problem"],
        problems
            .iter()
            .map(|problem| [row_number(problem.row), Cell::from(&problem.cause)]),
    )
}

/// The top of a file that could not be read.
pub fn glance(glance: &Glance) -> Table {
    let width = glance
        .rows
        .iter()
        .map(|(_, cells)| cells.len())
        .max()
        .unwrap_or(0);
    let headings = ["Row".to_owned()]
        .into_iter()
        .chain((1..=width).map(|column| format!("Column {column}")));
    let row = |(line, cells): &(u32, Vec<String>)| {
        let cut = cells
            .iter()
            .map(|cell| Cell::from(cell.chars().take(60).collect::<String>()));
        [row_number(*line)]
            .into_iter()
            .chain(cut)
            .collect::<Vec<_>>()
    };
    Table::new("The top of the file", headings, glance.rows.iter().map(row))
}
