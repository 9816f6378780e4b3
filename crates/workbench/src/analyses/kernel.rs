use std::rc::Rc;

use notch::history::{Clock, History};
use notch::kernel::{
    self, Durations, HazardOptions, IntensityOptions, PriceOptions, SpellOptions, Transitions,
    Values,
};
use notch::words::counted;
use notch_input::{
    DurationColumns, Kind, Read, TableOptions, ValueColumn, read_durations, read_values,
};
use notch_report::Report;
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

notch::options! {
    pub struct PriceChoices {
        /// Without --grade take the middle one, and without --maturity five years or as many as there are
        typical: bool = false,
    }
}

pub fn timeline(history: &History, clock: Clock) -> Timeline {
    if clock == Clock::Age {
        Timeline::Age
    } else {
        Timeline::Since(history.window()[0])
    }
}

pub fn duration_table(job: &mut Job<'_>) -> Result<Rc<Read<Durations>>> {
    let (table, columns): (TableOptions, DurationColumns) = (job.options()?, job.options()?);
    job.read("duration table", "file", &(&table, &columns), |source| {
        read_durations(source, &table, &columns)
    })
}

/// Hands the durations of a table or of a history's spells to `analyse`.
fn with_durations(
    job: &mut Job<'_>,
    analyse: impl FnOnce(&mut Job<'_>, &Durations, Timeline) -> Result<()>,
) -> Result<()> {
    let (table, columns): (TableOptions, DurationColumns) = (job.options()?, job.options()?);
    if columns.apply_to(&*job.source("file")?, &table) {
        if let Some(flag) = ["grade", "start", "end"]
            .into_iter()
            .find(|flag| job.has_flag(flag))
        {
            return Err(Failure::new(format!(
                "--{flag} needs a rating history, but this is a duration table; use --where or --range"
            )));
        }
        let read = duration_table(job)?;
        return analyse(job, &read.data, Timeline::Plain);
    }
    let spells: SpellOptions = job.options()?;
    let durations = job.reduce_history("spells", &spells, |history| {
        Durations::from_history(history, &spells)
    })?;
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
    let (mut options, choices): (IntensityOptions, IntensityChoices) =
        (job.options()?, job.options()?);
    let transitions = transitions(job, choices.clock)?;
    if choices.pairs && !transitions.observed_moves().is_empty() {
        options.moves = transitions.observed_moves();
    }
    if choices.latest_matrix && options.matrix.is_none() {
        let [from, to] = options
            .points
            .range
            .map_or_else(|| transitions.default_range(), Ok)?;
        options.matrix = Some([from.max(to - 1.0), to]);
    }
    let result = kernel::intensity(&transitions, &options)?;
    let history = &job.history()?.data;
    job.finish(&result, &result.warnings, || {
        let guide = result
            .busiest()
            .and_then(|curve| transitions.guide(&options.moves[curve], result.range, &options));
        reports::intensity(
            &result,
            &options,
            history.scale(),
            timeline(history, choices.clock),
            guide.as_ref(),
        )
    })?;
    job.hint_list("grades", history.grades());
    Ok(())
}

fn transitions(job: &mut Job<'_>, clock: Clock) -> Result<Rc<Transitions>> {
    job.reduce_history("transitions", &clock, |history| {
        Ok(Transitions::new(history, clock))
    })
}

pub fn values(job: &mut Job<'_>) -> Result<Rc<Read<Values>>> {
    let (table, column): (TableOptions, ValueColumn) = (job.options()?, job.options()?);
    job.read("values", "file", &(&table, &column), |source| {
        read_values(source, &table, &column)
    })
}

pub fn density(job: &mut Job<'_>) -> Result<()> {
    let (options, source): (HazardOptions, _) = (job.options()?, job.source("file")?);
    let names_columns = ["time", "id", "date", "rating"]
        .iter()
        .any(|flag| job.has_flag(flag));
    let fitting = Kind::detect(&source)
        .into_iter()
        .find(|kind| [Kind::Durations, Kind::History, Kind::Values].contains(kind));
    if job.has_flag("value") || (!names_columns && fitting == Some(Kind::Values)) {
        let (read, smoothing) = (values(job)?, Values::smoothing(&options.smoothing));
        let result = kernel::density(&read.data, &options)?;
        return job.finish(&result, &result.warnings, || {
            reports::density(
                &result,
                &smoothing,
                Timeline::Values,
                read.data.guide(result.range, &smoothing).as_ref(),
            )
        });
    }
    with_durations(job, |job, durations, timeline| {
        let result = kernel::lifetime_density(durations, &options)?;
        job.finish(&result, &result.warnings, || {
            reports::density(
                &result,
                &options.smoothing,
                timeline,
                durations
                    .density_guide(result.range, &options.smoothing)
                    .as_ref(),
            )
        })
    })
}

pub fn price(job: &mut Job<'_>) -> Result<()> {
    let mut options: PriceOptions = job.options()?;
    let (transitions, read) = (transitions(job, options.clock)?, job.history()?);
    let history = &read.data;
    if job.options::<PriceChoices>()?.typical {
        let [from, to] = options
            .range
            .map_or_else(|| transitions.default_range(), Ok)?;
        options.now = if job.has_flag("now") {
            options.now
        } else {
            from
        };
        options
            .grade
            .get_or_insert_with(|| history.grades()[history.grades().len() / 2].clone());
        options.maturity.get_or_insert(to.min(options.now + 5.0));
    }
    let result = kernel::price(history, &transitions, &options)?;
    job.finish(&result, &result.warnings, || {
        reports::price(
            &result,
            &options,
            timeline(history, options.clock),
            options.guide(&transitions, result.range).as_ref(),
        )
    })?;
    job.hint_list("grades", history.grades());
    Ok(())
}

pub fn write_durations(job: &mut Job<'_>, rows: &[(f64, f64, bool)]) -> Result<()> {
    job.write_table(
        &["entry", "time", "event"],
        rows.iter()
            .map(|&(entry, time, event)| (entry, time, u8::from(event))),
    )
}

pub fn simulate_survival(job: &mut Job<'_>) -> Result<()> {
    let result = kernel::simulate_survival(&job.options()?)?;
    write_durations(job, &result.rows)?;
    job.finish(&result, &[], || {
        Report::new(format!(
            "Simulated {}.",
            counted(result.obligors, "lifetime")
        ))
    })
}

pub fn simulate_markov(job: &mut Job<'_>) -> Result<()> {
    let result = kernel::simulate_markov(&job.options()?)?;
    job.write_table(&["id", "date", "rating"], &result.rows)?;
    job.finish(&result, &[], || {
        Report::new(format!(
            "Simulated {} of {}.",
            counted(result.migrations + result.defaults, "move"),
            counted(result.obligors, "obligor")
        ))
    })
}

pub fn study_hazard(job: &mut Job<'_>) -> Result<()> {
    let result = kernel::study_hazard(&job.options()?, job.runner())?;
    job.finish(&result, &[], || reports::study(&result, "Hazard"))
}

pub fn study_intensity(job: &mut Job<'_>) -> Result<()> {
    let result = kernel::study_intensity(&job.options()?, job.runner())?;
    job.finish(&result, &[], || reports::study(&result, "Intensity"))
}
