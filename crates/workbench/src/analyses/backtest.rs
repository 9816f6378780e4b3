use notch::backtest::{
    self, Backtest, BacktestOptions, Counts, Driver, Forecast, GradeOptions, LossOptions,
    PortfolioOptions,
};
use notch::options::FlagValue;
use notch::regression::Setting;
use notch::words::{counted, listed};
use notch_input::{Kind, TableOptions, read_counts, read_loans, read_master_scale};
use notch_report::Report;
use notch_report::backtest::{self as reports, Focus, Lights};
use serde::Serialize;

use crate::job::Job;
use crate::{Failure, Result};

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

notch::options! {
    pub struct PictureChoices {
        /// The grade to draw; by default that with the least p-value
        #[refers_to(Data)]
        grade: Option<String> = None,
        /// The period to draw
        #[refers_to(Data)]
        period: Option<String> = None,
        /// Also draw the zones' limits against this setting
        vary: Option<Driver> = None,
    }
}

fn typed_scale(choices: &TableChoices) -> Result<Vec<Forecast>> {
    let forecast = |Setting { name, value, .. }: &Setting| {
        let mut forecast = Forecast::default();
        forecast.grade.clone_from(name);
        forecast.pd = Some(f64::parse(value).map_err(|_| {
            notch::Error::Flag(format!(
                "--pds: the PD of {name} must be a number, not \"{value}\""
            ))
        })?);
        Ok(forecast)
    };
    choices.pds.iter().map(forecast).collect()
}

/// The counts of the flags, of a table or of a history, with their PDs.
fn counts(job: &mut Job<'_>) -> Result<Counts> {
    let (flags, choices): (GradeOptions, TableChoices) = (job.options()?, job.options()?);
    if job.file_id("file").is_none() {
        return Ok(Counts::from_flags(&flags)?);
    }
    if flags != GradeOptions::default() {
        return Err(notch::Error::Flag(
            "--pd, --obligors, --defaults and --rate take the place of a FILE; for PDs by grade use --pds".to_owned(),
        )
        .into());
    }
    let scale = job
        .optional_table("master-scale", read_master_scale)?
        .map(|read| read.data.clone())
        .unwrap_or_default();
    let mut counts = if Kind::Counts.fits(&*job.source("file")?, &job.options::<TableOptions>()?) {
        job.read_table("counts", "file", read_counts)?.data.clone()
    } else {
        let keeps = choices.withdrawals == Withdrawn::Keep;
        Counts::clone(
            &*job.reduce_history("cohorts", &(&scale, keeps), |history| {
                Counts::from_history(history, &scale, keeps)
            })?,
        )
    };
    let typed = typed_scale(&choices)?;
    if let Some(stray) = typed.iter().find(|own| {
        !counts
            .grades()
            .iter()
            .any(|grade| grade.eq_ignore_ascii_case(&own.grade))
    }) {
        return Err(Failure::new(format!(
            "--pds names the grade {}, but the grades are {}",
            stray.grade,
            listed(&counts.grades())
        )));
    }
    counts.fill(&typed, true)?;
    counts.fill(&scale, false)?;
    let lacking = Counts::new(
        counts
            .rows
            .iter()
            .filter(|row| row.pd.is_none() && row.obligors != Some(0))
            .cloned()
            .collect(),
    );
    if let Some(first) = lacking.rows.first().filter(|row| row.grade.is_some()) {
        let (grades, row) = (
            listed(&lacking.grades()),
            first
                .line
                .map(|line| format!(" (first in row {line})"))
                .unwrap_or_default(),
        );
        let message = format!(
            "there is no PD for {grades}{row}; give a column pd, --master-scale FILE or --pds"
        );
        return Err(Failure::ask_about_labels(
            message,
            format!(
                "There is no PD yet for {grades}. Type the forecasts into the table, or drop or paste a master scale."
            ),
            &counts.grades(),
        ));
    }
    Ok(counts)
}

fn hint_grades(job: &mut Job<'_>, counts: &Counts) {
    job.hint_list("grades", &counts.grades());
    let pd = |grade: &String| {
        counts
            .rows
            .iter()
            .find(|row| row.grade.as_ref() == Some(grade))
            .and_then(|row| row.pd)
            .show()
    };
    job.hint_list(
        "pds",
        &counts.grades().into_iter().map(pd).collect::<Vec<_>>(),
    );
}

/// Without a file, the one row's keys stand at the top level.
fn by_row<T: Serialize>(
    job: &mut Job<'_>,
    analyse: fn(&Counts, &BacktestOptions) -> notch::Result<Backtest<T>>,
    report: fn(&Backtest<T>, &Counts, &BacktestOptions, &PictureChoices) -> Report,
) -> Result<()> {
    let (counts, options, pictures) = (counts(job)?, job.options()?, job.options()?);
    let result = analyse(&counts, &options)?;
    let report = || report(&result, &counts, &options, &pictures);
    if job.file_id("file").is_some() {
        job.finish(&result, &result.warnings, report)?
    } else {
        job.finish(&result.rows[0], &result.warnings, report)?
    }
    hint_grades(job, &counts);
    Ok(())
}

pub fn test(job: &mut Job<'_>) -> Result<()> {
    by_row(job, backtest::test, |result, _, options, _| {
        reports::test(result, options)
    })
}

pub fn power(job: &mut Job<'_>) -> Result<()> {
    by_row(job, backtest::power, |result, _, _, _| {
        reports::power(result)
    })
}

pub fn distribution(job: &mut Job<'_>) -> Result<()> {
    by_row(job, backtest::distribution, |result, _, options, _| {
        reports::distribution(result, options)
    })
}

pub fn zones(job: &mut Job<'_>) -> Result<()> {
    by_row(job, backtest::zones, |zones, counts, options, pictures| {
        // These cannot fail where the zones did not.
        let Ok(tests) = backtest::test(counts, options) else {
            return Report::default();
        };
        let lights = Lights::new(zones, &tests, options);
        let position = lights.focus(pictures.grade.as_deref(), pictures.period.as_deref());
        let (case, mut plain) = (&zones.rows[position].case, options.clone());
        // From a tenth of the PD to twenty times it, at half the points of the command, for the sake of the sliders.
        plain.at = (0..=30)
            .map(|step| (case.pd / 10.0 * 200_f64.powf(f64::from(step) / 30.0)).min(0.99))
            .collect();
        let own = Counts::new(
            counts
                .rows
                .iter()
                .filter(|row| (&row.grade, &row.period) == (&case.grade, &case.period))
                .cloned()
                .collect(),
        );
        let power = backtest::power(&own, &plain)
            .ok()
            .and_then(|mut power| power.rows.pop())
            .map(|row| row.outcome.curve)
            .unwrap_or_default();
        let portrait =
            backtest::portrait(case, options.margin, zones.rows[position].outcome.red_above);
        lights.report(&Focus::new(
            position,
            portrait,
            power,
            pictures
                .vary
                .map(|driver| (driver, backtest::zone_limits(case, options, driver))),
        ))
    })
}

pub fn portfolio(job: &mut Job<'_>) -> Result<()> {
    let (counts, options, pictures): (_, PortfolioOptions, PictureChoices) =
        (counts(job)?, job.options()?, job.options()?);
    let result = backtest::portfolio(&counts, &options)?;
    job.finish(&result, &result.warnings, || {
        reports::portfolio(&result, &options, pictures.period.as_deref())
    })?;
    hint_grades(job, &counts);
    Ok(())
}

pub fn multi_period(job: &mut Job<'_>) -> Result<()> {
    let (counts, options): (_, MultiPeriodOptions) = (counts(job)?, job.options()?);
    if !(options.alpha > 0.0 && options.alpha < 1.0) {
        return Err(notch::Error::Flag(format!(
            "--alpha must lie strictly between 0 and 1, not {}",
            options.alpha
        ))
        .into());
    }
    let result = backtest::multi_period(&counts, &options.model)?;
    job.finish(&result, &result.warnings, || {
        reports::multi_period(&result, options.alpha)
    })?;
    hint_grades(job, &counts);
    Ok(())
}

notch::options! {
    pub struct MultiPeriodOptions {
        use model: backtest::ModelOptions;
        /// P-values up to this are marked
        alpha: f64 = 0.01,
    }
}

pub fn loss(job: &mut Job<'_>) -> Result<()> {
    let options: LossOptions = job.options()?;
    let result = backtest::loss(&job.read_table("loans", "file", read_loans)?.data, &options)?;
    job.finish(&result, &[], || reports::loss(&result, &options))
}

pub fn simulate(job: &mut Job<'_>) -> Result<()> {
    let result = backtest::simulate_defaults(&job.options()?)?;
    let (periods, columns) = (
        result.grades[0].defaults.len(),
        if result.grades[0].case.rho.is_some() {
            6
        } else {
            5
        },
    );
    let rows = (0..periods).flat_map(|period| {
        let row = move |own: &backtest::GradeSample| {
            [
                own.grade.clone(),
                (period + 1).show(),
                own.case.obligors.show(),
                own.defaults[period].show(),
                own.case.pd.show(),
                own.case.rho.show(),
            ]
        };
        result.grades.iter().map(row)
    });
    let header = ["grade", "period", "obligors", "defaults", "pd", "rho"].map(String::from);
    job.write_csv(
        [header]
            .into_iter()
            .chain(rows)
            .map(|row| row[..columns].to_vec()),
    )?;
    job.finish(&result, &[], || {
        Report::new(format!(
            "Simulated {} over {}.",
            counted(result.grades.len(), "grade"),
            counted(periods, "period")
        ))
    })
}

pub fn study(job: &mut Job<'_>) -> Result<()> {
    let options = job.options()?;
    let result = backtest::study_size(&options, job.runner())?;
    job.finish(&result, &[], || reports::size_study(&result, &options))
}
