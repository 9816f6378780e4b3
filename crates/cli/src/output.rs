//! Runs a request, and prints or writes what the output flags ask for.

use clap::ArgMatches;
use notch_report::{Block, Chart, Report};
use notch_workbench::{Failure, Outcome, Request, Session, Wanted};

use crate::delivery::deliver;
use crate::destination::Destinations;
use crate::threads::Threads;
use crate::{arguments, files};

/// In pixels.
const PLOT_WIDTH: f64 = 900.0;

pub fn perform(
    mut session: Session,
    request: &Request,
    destinations: &Destinations,
    matches: &ArgMatches,
) -> Result<(), Failure> {
    let prints_json = arguments::wants_json(matches);
    let wanted = if destinations.plot.is_some() || destinations.out.is_some() {
        Wanted::Both
    } else if prints_json {
        Wanted::Json
    } else {
        Wanted::Report
    };
    let mut outcome = session.run_with(request, wanted, &Threads)?;
    // Freeing a large data set piece by piece would only delay the exit.
    std::mem::forget(session);
    files::warn(&outcome.report.warnings);

    let mut outputs = Vec::new();
    if let Some(destination) = &destinations.plot {
        outputs.push((destination, svg(&outcome.report)?));
    }
    if let Some(destination) = &destinations.out {
        outputs.push((destination, take_csv(&mut outcome)?));
    }
    let usual = match outcome.csv {
        _ if prints_json => files::json_line(&outcome.json),
        Some(csv) if request.command.simulates() => csv,
        _ => outcome.report.to_string(),
    };
    deliver(&outputs, &usual)
}

fn svg(report: &Report) -> Result<String, Failure> {
    if report.charts().next().is_none() {
        return Err(Failure::new("--plot: this result has no chart"));
    }
    Ok(Chart::svg(report.charts(), PLOT_WIDTH))
}

fn take_csv(outcome: &mut Outcome) -> Result<String, Failure> {
    if let Some(csv) = outcome.csv.take() {
        return Ok(csv);
    }
    if let Some(omission) = omission_of_main_table(&outcome.report) {
        files::warn(&[format!(
            "--out holds a part of the result, and --json all of it. {omission}"
        )]);
    }
    match outcome.report.main_table() {
        Some(table) => Ok(table.to_csv()),
        None => Err(Failure::new("--out: this result has no table")),
    }
}

/// A chart of very many periods, dates or names has only some.
fn omission_of_main_table(report: &Report) -> Option<&str> {
    for block in &report.blocks {
        match block {
            Block::Chart(chart) if !chart.omission().is_empty() => return Some(chart.omission()),
            Block::Chart(_) | Block::Table(_) => return None,
            _ => {}
        }
    }
    None
}
