use std::rc::Rc;

use notch::Serial;
use notch::frailty::{
    self, Fit, FitOptions, Method, Model, Parameter, PeriodOptions, Periods, Surface,
    SurfaceOptions,
};
use notch::options::FlagValue;
use notch::words::counted;
use notch_input::{Kind, TableOptions, read_periods};
use notch_report::{Report, frailty as reports};

use crate::job::Job;
use crate::{Failure, Result};

notch::options! {
    pub struct ProfileChoices {
        /// Draw the exact log-ar1 profiles too, which takes a few seconds
        exact_profiles: bool = false,
    }
}

fn periods(job: &mut Job<'_>) -> Result<Rc<Periods>> {
    if Kind::Periods.fits(&*job.source("file")?, &job.options::<TableOptions>()?) {
        if let Some(flag) = ["start", "end"].into_iter().find(|flag| job.has_flag(flag)) {
            return Err(Failure::new(format!(
                "--{flag} needs a rating history, but this is a table of periods"
            )));
        }
        return Ok(Rc::new(
            job.read_table("periods", "file", read_periods)?
                .data
                .clone(),
        ));
    }
    let options: PeriodOptions = job.options()?;
    job.reduce_history("periods of a history", &options, |history| {
        Periods::from_history(history, &options)
    })
}

/// A slider on the state or the exposure leaves the fit as it is.
fn fitted(job: &mut Job<'_>) -> Result<(Rc<Periods>, Rc<Fit>)> {
    let (periods, options): (_, FitOptions) = (periods(job)?, job.options()?);
    let fit = job.memo("frailty fit", "file", &(&options, &periods), |job| {
        Ok(frailty::fit(&periods, &options, job.runner())?)
    })?;
    Ok((periods, fit))
}

pub fn write_periods(job: &mut Job<'_>, periods: &Periods) -> Result<()> {
    let row = |own: &frailty::Period| match periods.is_one_stream() {
        true => vec![
            own.period.clone(),
            own.down.show(),
            own.down_exposure.show(),
            own.width.show(),
        ],
        false => vec![
            own.period.clone(),
            own.up.show(),
            own.down.show(),
            own.up_exposure.show(),
            own.down_exposure.show(),
            own.width.show(),
        ],
    };
    let header = if periods.is_one_stream() {
        "period,events,exposure,width"
    } else {
        "period,up,down,up_exposure,down_exposure,width"
    };
    let inert = |mut row: Vec<String>| {
        row[0] = notch_report::format::inert(&row[0]);
        row
    };
    job.write_csv(
        [header.split(',').map(String::from).collect()]
            .into_iter()
            .chain(periods.periods().iter().map(row).map(inert)),
    )
}

pub fn table(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    write_periods(job, &periods)?;
    job.finish(&*periods, periods.warnings(), || reports::table(&periods))
}

pub fn loglik(job: &mut Job<'_>) -> Result<()> {
    let result = frailty::loglik(&*periods(job)?, &job.options()?)?;
    job.finish(&result, &result.warnings, || reports::loglik(&result))
}

pub fn fit(job: &mut Job<'_>) -> Result<()> {
    let (periods, fit) = fitted(job)?;
    job.finish(&*fit, &fit.warnings, || reports::fit(&fit, &periods))
}

/// Each method's profile in each of the frailty's free parameters. One that does not exist is left out.
fn profiles(
    periods: &Periods,
    options: &SurfaceOptions,
    with_exact: bool,
) -> Vec<(Method, Surface)> {
    let model = options.model.model;
    let mut profiles: Vec<(Method, Surface)> = Vec::new();
    for parameter in [model.dispersion(), Parameter::Rho] {
        let mut own = SurfaceOptions::default();
        (own.model, own.x, own.points) = (options.model.clone(), Some(parameter), 21);
        for method in model
            .methods()
            .into_iter()
            .flatten()
            .filter(|&method| with_exact || (model, method) != (Model::LogAr1, Method::Exact))
        {
            own.model.method = Some(method);
            let Ok(profile) = frailty::surface(periods, &own, &Serial) else {
                continue;
            };
            // The thesis's ar1 likelihood cannot maximise over the other parameter, so it takes Laplace's estimate.
            if let (Model::Ar1, Some(estimates)) = (model, &profile.estimates) {
                let (other, slot) = if parameter == Parameter::Rho {
                    (Parameter::Sigma2, &mut own.model.sigma2)
                } else {
                    (Parameter::Rho, &mut own.model.rho)
                };
                own.x_grid = vec![profile.x.values[0], profile.x.values[20], 21.0];
                *slot = Some(estimates[&other].estimate.unwrap_or(0.0));
            }
            profiles.push((method, profile));
        }
    }
    profiles
}

pub fn surface(job: &mut Job<'_>) -> Result<()> {
    let (periods, options, choices): (_, SurfaceOptions, ProfileChoices) =
        (periods(job)?, job.options()?, job.options()?);
    let result = frailty::surface(&periods, &options, job.runner())?;
    let overlay = |job: &mut Job<'_>| {
        job.memo(
            "profiles",
            "file",
            &(&options.model, &choices, &periods),
            |_| Ok(profiles(&periods, &options, choices.exact_profiles)),
        )
    };
    let overlay = job
        .wants_report()
        .then(|| overlay(job))
        .transpose()?
        .unwrap_or_default();
    job.finish(&result, &result.warnings, || {
        reports::surface(&result, &periods, &overlay)
    })?;
    job.hint_list(
        "parameters",
        &options
            .model
            .parameters(periods.is_one_stream())
            .into_iter()
            .map(Parameter::name)
            .collect::<Vec<_>>(),
    );
    Ok(())
}

pub fn matrix(job: &mut Job<'_>) -> Result<()> {
    let ((periods, fit), options) = (fitted(job)?, job.options()?);
    let result = frailty::point_in_time(&periods, &fit, &options)?;
    job.finish(&result, &fit.warnings, || {
        reports::matrix(&result, &options, &fit)
    })
}

pub fn forecast(job: &mut Job<'_>) -> Result<()> {
    let (periods, fit) = fitted(job)?;
    let result = frailty::forecast(&periods, &fit, &job.options()?)?;
    job.finish(&result, &fit.warnings, || {
        reports::forecast(&result, periods.is_one_stream())
    })
}

pub fn simulate(job: &mut Job<'_>) -> Result<()> {
    let result = frailty::simulate(&job.options()?)?;
    job.write_history(&result.rows)?;
    job.finish(&result, &result.warnings, || {
        Report::new(format!(
            "Simulated {} of {}.",
            counted(result.up + result.down, "move"),
            counted(result.obligors, "obligor")
        ))
    })
}

pub fn study(job: &mut Job<'_>) -> Result<()> {
    let options = job.options()?;
    let result = frailty::study(&options, job.runner())?;
    job.finish(&result, &[], || reports::study(&result, &options))
}
