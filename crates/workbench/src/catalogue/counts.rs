//! What a backtest works on: counts from flags, a table or a history, each with its forecast PD.

use std::collections::HashMap;

use notch::advice::{Change, Remedy, flag, message, side_file};
use notch::backtest::{Counts, Forecast, GradeOptions};
use notch::options::FlagValue;
use notch::regression::Setting;
use notch::words::listed;
use notch_input::{Kind, TableOptions, read_counts, read_master_scale};

use super::FileRole;
use crate::job::Job;
use crate::{Failure, Result};

pub const COUNTS: FileRole =
    FileRole::main("Table of default counts or rating history, or - for standard input");
pub const MASTER_SCALE: FileRole =
    FileRole::side("master-scale", "The columns grade, pd and perhaps rho");

/// The flags of [`GradeOptions`].
const GRADE_FLAGS: [&str; 4] = ["pd", "obligors", "defaults", "rate"];

notch::choice! {
    pub enum Withdrawn {
        Keep = "keep",
        Drop = "drop",
    }
}

notch::options! {
    pub struct TableChoices {
        /// PDs by grade, as in A=0.1%,B=2%; they override the files'
        #[refers_to(Data)]
        pds: Vec<Setting> = Vec::new(),
        /// For a history: keep the withdrawn as survivors, or drop them from their cohort
        withdrawals: Withdrawn = Withdrawn::Keep,
    }
}

/// For a command that can take one grade's numbers as flags, in place of a file.
pub fn from_flags_or_file(job: &mut Job<'_>) -> Result<Counts> {
    let grade: GradeOptions = job.options()?;
    let choices: TableChoices = job.options()?;
    if !job.has_file(FileRole::MAIN) {
        return Ok(Counts::from_flags(&grade)?);
    }
    if grade != GradeOptions::default() {
        return Err(numbers_beside_file());
    }
    from_file(job, &choices)
}

fn numbers_beside_file() -> Failure {
    let [pd, obligors, defaults, rate] = GRADE_FLAGS.map(|name| flag(name).in_passing());
    let refusal = message!(
        "{}, {}, {} and {} take the place of a FILE; for PDs by grade use {}",
        pd,
        obligors,
        defaults,
        rate,
        flag("pds")
    );
    let removal = Remedy::changing("Use the file", GRADE_FLAGS.map(Change::take_back));
    let words = "the numbers of one grade take the place of a file, and cannot go with it";
    Failure::of_flag(refusal.with(removal).reworded(words))
}

/// A grade's PD comes from `--pds`, or else from the table, or else from the master scale.
pub fn from_file(job: &mut Job<'_>, choices: &TableChoices) -> Result<Counts> {
    let scale = match job.optional_table(Kind::MasterScale, (), read_master_scale)? {
        Some(read) => read.data.clone(),
        None => Vec::new(),
    };
    let source = job.source(FileRole::MAIN)?;
    let table: TableOptions = job.options()?;
    let mut counts = if Kind::Counts.fits(&source, &table) {
        job.main_table(Kind::Counts, read_counts)?.data.clone()
    } else {
        let keeps_withdrawn = choices.withdrawals == Withdrawn::Keep;
        let cohorts =
            job.reduce_history("cohorts", (scale.clone(), keeps_withdrawn), |history| {
                Counts::from_history(history, &scale, keeps_withdrawn)
            })?;
        Counts::clone(&cohorts)
    };

    let typed = typed_forecasts(&choices.pds)?;
    check_grades(&typed, &counts)?;
    counts.fill(&typed, true)?;
    counts.fill(&scale, false)?;
    ask_for_missing_pds(&counts)?;
    Ok(counts)
}

pub fn typed_forecasts(pds: &[Setting]) -> Result<Vec<Forecast>> {
    let mut forecasts = Vec::new();
    for Setting { name, value, .. } in pds {
        let Ok(pd) = f64::parse(value) else {
            let cause = format!("the PD of {name} must be a number, not \"{value}\"");
            return Err(Failure::of_flag(
                message!("{}: {cause}", flag("pds")).reworded(cause),
            ));
        };
        let mut forecast = Forecast::default();
        forecast.grade.clone_from(name);
        forecast.pd = Some(pd);
        forecasts.push(forecast);
    }
    Ok(forecasts)
}

fn check_grades(typed: &[Forecast], counts: &Counts) -> Result<()> {
    let grades = counts.grades();
    for Forecast { grade, .. } in typed {
        if !grades.iter().any(|known| known.eq_ignore_ascii_case(grade)) {
            return Err(Failure::from(message!(
                "{} names the grade {grade}, but the grades are {}",
                flag("pds")
                    .called("a typed PD")
                    .take_back()
                    .button("Forget the typed PDs"),
                listed(&grades)
            )));
        }
    }
    Ok(())
}

fn ask_for_missing_pds(counts: &Counts) -> Result<()> {
    let rows = counts.rows.iter();
    let without_pd = rows.filter(|row| row.pd.is_none() && row.obligors != Some(0));
    let lacking = Counts::new(without_pd.cloned().collect());
    let Some(first) = lacking.rows.first() else {
        return Ok(());
    };
    // Without grades there is nothing to ask for, and the engine refuses.
    if first.grade.is_none() {
        return Ok(());
    }

    let grades = listed(&lacking.grades());
    let row = match first.line {
        Some(line) => format!(" (first in row {line})"),
        None => String::new(),
    };
    let message = message!(
        "there is no PD for {grades}{row}; give a column pd, {} or {}",
        side_file(MASTER_SCALE.name, Kind::MasterScale.title()).showing("FILE"),
        flag("pds").called("PDs by grade").button("Type the PDs")
    );
    let prompt = format!(
        "There is no PD yet for {grades}. \
         Type the forecasts into the table, or drop or paste a master scale."
    );
    let question = Failure::ask_about_labels(message.sentence(), prompt, &counts.grades());
    Err(question.saying(message))
}

/// Tells the form the grades, and the PD of each in its first row.
pub fn hint_at_grades(job: &mut Job<'_>, counts: &Counts) {
    let grades = counts.grades();
    let mut first_pds = HashMap::new();
    for row in &counts.rows {
        first_pds.entry(row.grade.as_ref()).or_insert(row.pd);
    }
    let pd_of = |&grade| first_pds[&Some(grade)].show();
    let pds: Vec<String> = grades.iter().map(pd_of).collect();
    job.hint_list("grades", &grades);
    job.hint_list("pds", &pds);
}
