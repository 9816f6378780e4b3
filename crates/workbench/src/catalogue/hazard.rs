//! Kernel estimates of the time to default: its hazard and its density.

use std::rc::Rc;

use notch::advice::{flag, message};
use notch::history::{Clock, History};
use notch::kernel::{self, Durations, HazardOptions, SpellOptions, Values};
use notch::options::Options;
use notch_input::{DurationColumns, Kind, ReadOptions, TableOptions, ValueColumn};
use notch_report::kernel::{self as reports, Timeline};
use notch_report::notes;

use super::{Entry, FileRole, RouteEntry};
use crate::job::Job;
use crate::{Failure, Result};

pub const HAZARD: Entry = Entry {
    about: "Estimate the default rate over time with a kernel",
    example: "ratings.csv --grade BB --bandwidth cv --plot hazard.svg",
    family: None,
    options: &[
        HazardOptions::flags,
        SpellOptions::flags,
        DurationColumns::flags,
        ReadOptions::flags,
    ],
    files: &[FileRole::main(
        "Rating history or duration table, or - for standard input",
    )],
    routes: &[RouteEntry {
        path: "hazard",
        title: "Hazard",
        kinds: &[Kind::History, Kind::Durations],
        note: notes::HAZARD,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: hazard,
};

fn hazard(job: &mut Job<'_>) -> Result<()> {
    let options: HazardOptions = job.options()?;
    with_durations(job, |job, durations, timeline| {
        let result = kernel::hazard(durations, &options)?;
        job.finish(&result, &result.messages, || {
            let guide = durations.guide(result.range, &options.smoothing);
            reports::hazard(&result, &options.smoothing, timeline, guide.as_ref())
        })
    })
}

pub const DENSITY: Entry = Entry {
    about: "Estimate the density of the time to default, or of a plain sample",
    example: "recoveries.csv --value recovery --range 0,1 --boundary reflect",
    family: None,
    options: &[
        HazardOptions::flags,
        SpellOptions::flags,
        ValueColumn::flags,
        DurationColumns::flags,
        ReadOptions::flags,
    ],
    files: &[FileRole::main(
        "Rating history, duration table or plain sample, or - for standard input",
    )],
    routes: &[RouteEntry {
        path: "hazard/density",
        title: "Density",
        kinds: DENSITY_KINDS,
        note: notes::DENSITY,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: density,
};

const DENSITY_KINDS: &[Kind] = &[Kind::History, Kind::Durations, Kind::Values];

fn density(job: &mut Job<'_>) -> Result<()> {
    let options: HazardOptions = job.options()?;
    if is_plain_sample(job)? {
        let values = &job.values()?.data;
        let result = kernel::density(values, &options)?;
        return job.finish(&result, &result.messages, || {
            let smoothing = Values::smoothing(&options.smoothing);
            let guide = values.guide(result.range, &smoothing);
            reports::density(&result, &smoothing, Timeline::Values, guide.as_ref())
        });
    }
    with_durations(job, |job, durations, timeline| {
        let result = kernel::lifetime_density(durations, &options)?;
        job.finish(&result, &result.messages, || {
            let guide = durations.density_guide(result.range, &options.smoothing);
            reports::density(&result, &options.smoothing, timeline, guide.as_ref())
        })
    })
}

/// A flag that names a column settles what the file is. Otherwise its header does.
fn is_plain_sample(job: &mut Job<'_>) -> Result<bool> {
    if job.has_flag("value") {
        return Ok(true);
    }
    if job
        .first_flag_of(&["time", "id", "date", "rating"])
        .is_some()
    {
        return Ok(false);
    }
    let fitting = Kind::detect(&*job.source(FileRole::MAIN)?);
    let likeliest = fitting.iter().find(|kind| DENSITY_KINDS.contains(kind));
    Ok(likeliest == Some(&Kind::Values))
}

/// Hands the durations of a table or of a history's spells to `analyse`.
fn with_durations(
    job: &mut Job<'_>,
    analyse: impl FnOnce(&mut Job<'_>, &Durations, Timeline) -> Result<()>,
) -> Result<()> {
    let table: TableOptions = job.options()?;
    let columns: DurationColumns = job.options()?;
    if columns.apply_to(&*job.source(FileRole::MAIN)?, &table) {
        if let Some(flag_name) = job.first_flag_of(&["grade", "start", "end"]) {
            return Err(Failure::from(message!(
                "{} needs a rating history, but this is a duration table; use {} or {}",
                flag(flag_name).take_back(),
                flag("where").called("a filter").button("Filter the rows"),
                flag("range").called("a range")
            )));
        }
        let read = job.duration_table()?;
        return analyse(job, &read.data, Timeline::Plain);
    }

    let spells: SpellOptions = job.options()?;
    let durations: Rc<Durations> = job.reduce_history("spells", spells.clone(), |history| {
        Durations::from_history(history, &spells)
    })?;
    let history = &job.history()?.data;
    analyse(job, &durations, timeline(history, spells.clock))?;
    job.hint_list("grades", history.grades());
    Ok(())
}

/// How a chart labels the times of this clock.
pub fn timeline(history: &History, clock: Clock) -> Timeline {
    let [start, _] = history.window();
    if clock == Clock::Age {
        Timeline::Age
    } else {
        Timeline::Since(start)
    }
}
