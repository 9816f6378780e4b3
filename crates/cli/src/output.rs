//! Runs a request, and prints or writes what the output flags ask for.

use clap::ArgMatches;
use notch_report::{Chart, Report};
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
    match outcome.report.main_table() {
        Some(table) => Ok(table.to_csv()),
        None => Err(Failure::new("--out: this result has no table")),
    }
}
