use std::rc::Rc;

use notch::history::{Clock, History};
use notch::kernel::{self, Durations, HazardOptions, IntensityOptions, SpellOptions, Transitions};
use notch_input::{DurationColumns, Read, TableOptions, read_durations};
use notch_report::kernel::{self as reports, Timeline};

use crate::job::Job;
use crate::{Failure, Result};

notch::options! {
    pub struct IntensityChoices {
        /// Count time from the window's start, or from each obligor's first row (age)
        clock: Clock = Clock::Calendar,
        /// Fit every pair of grades between which somebody moves, instead of --move
        pairs: bool = false,
        /// As --matrix, for the last year of the range, unless that is given
        latest_matrix: bool = false,
    }
}

pub fn timeline(history: &History, clock: Clock) -> Timeline {
    if clock == Clock::Age { Timeline::Age } else { Timeline::Since(history.window()[0]) }
}

pub fn duration_table(job: &mut Job<'_>) -> Result<Rc<Read<Durations>>> {
    let (table, columns): (TableOptions, DurationColumns) = (job.options()?, job.options()?);
    job.read("duration table", "file", &(&table, &columns), |source| read_durations(source, &table, &columns))
}

/// Hands the durations of a table or of a history's spells to `analyse`.
fn with_durations(
    job: &mut Job<'_>,
    analyse: impl FnOnce(&mut Job<'_>, &Durations, Timeline) -> Result<()>,
) -> Result<()> {
    let (table, columns): (TableOptions, DurationColumns) = (job.options()?, job.options()?);
    if columns.apply_to(&*job.source("file")?, &table) {
        if let Some(flag) = ["grade", "start", "end"].into_iter().find(|flag| job.has_flag(flag)) {
            return Err(Failure::new(format!(
                "--{flag} needs a rating history, but this is a duration table; use --where or --range"
            )));
        }
        let read = duration_table(job)?;
        return analyse(job, &read.data, Timeline::Plain);
    }
    let spells: SpellOptions = job.options()?;
    let durations = job.reduce_history("spells", &spells, |history| Durations::from_history(history, &spells))?;
    let history = &job.history()?.data;
    analyse(job, &durations, timeline(history, spells.clock))?;
    job.hint_list("grades", history.grades());
    Ok(())
}

pub fn hazard(job: &mut Job<'_>) -> Result<()> {
    let options: HazardOptions = job.options()?;
    with_durations(job, |job, durations, timeline| {
        let result = kernel::hazard(durations, &options)?;
        let guide = || durations.guide(result.range, &options.smoothing);
        job.finish(&result, &result.warnings, || {
            reports::hazard(&result, &options.smoothing, timeline, guide().as_ref())
        })
    })
}

pub fn intensity(job: &mut Job<'_>) -> Result<()> {
    let (mut options, choices): (IntensityOptions, IntensityChoices) = (job.options()?, job.options()?);
    let transitions =
        job.reduce_history("transitions", &choices.clock, |history| Ok(Transitions::new(history, choices.clock)))?;
    if choices.pairs && !transitions.observed_moves().is_empty() {
        options.moves = transitions.observed_moves();
    }
    if choices.latest_matrix && options.matrix.is_none() {
        let [from, to] = options.points.range.map_or_else(|| transitions.default_range(), Ok)?;
        options.matrix = Some([from.max(to - 1.0), to]);
    }
    let result = kernel::intensity(&transitions, &options)?;
    let history = &job.history()?.data;
    job.finish(&result, &result.warnings, || {
        let guide = result.busiest().and_then(|curve| transitions.guide(&options.moves[curve], result.range, &options));
        reports::intensity(&result, &options, history.scale(), timeline(history, choices.clock), guide.as_ref())
    })?;
    job.hint_list("grades", history.grades());
    Ok(())
}
