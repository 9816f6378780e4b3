//! Frailty models: the hidden factor that all obligors share.

use std::rc::Rc;

use notch::Serial;
use notch::advice::{flag, message};
use notch::frailty::{
    self, Fit, FitOptions, ForecastOptions, Method, Model, ModelOptions, Parameter, PeriodOptions,
    Periods, PointInTimeOptions, Surface, SurfaceOptions,
};
use notch::options::Options;
use notch_input::{Kind, ReadOptions, TableOptions, read_periods};
use notch_report::{frailty as reports, notes};

use super::files::HISTORY;
use super::{Entry, Family, FileRole, RouteEntry};
use crate::job::Job;
use crate::{Failure, Result};

const PERIODS: FileRole =
    FileRole::main("Rating history or table of periods, or - for standard input");

const FRAILTY_ROUTE: RouteEntry = RouteEntry {
    kinds: &[Kind::History, Kind::Periods, Kind::Counts],
    note: notes::FRAILTY,
    ..RouteEntry::PLAIN
};

/// The periods of a table, or those into which a history is cut.
pub fn periods(job: &mut Job<'_>) -> Result<Rc<Periods>> {
    let source = job.source(FileRole::MAIN)?;
    let table: TableOptions = job.options()?;
    if Kind::Periods.fits(&source, &table) {
        if let Some(flag_name) = job.first_flag_of(&["start", "end"]) {
            return Err(Failure::from(message!(
                "{} needs a rating history, but this is a table of periods",
                flag(flag_name).take_back()
            )));
        }
        let read = job.main_table(Kind::Periods, read_periods)?;
        return Ok(Rc::new(read.data.clone()));
    }
    let options: PeriodOptions = job.options()?;
    job.reduce_history("periods of a history", options.clone(), |history| {
        Periods::from_history(history, &options)
    })
}

/// Remembered, since a slider on the state or the exposure leaves the fit as it is.
fn fitted(job: &mut Job<'_>, periods: &Rc<Periods>, options: FitOptions) -> Result<Rc<Fit>> {
    job.memo("frailty fit", (options.clone(), periods.clone()), |job| {
        Ok(frailty::fit(periods, &options, job.runner())?)
    })
}

pub const TABLE: Entry = Entry {
    about: "Count moves and time at risk by period",
    example: "ratings.csv --period quarter --out periods.csv",
    family: Some(Family::Frailty),
    options: &[PeriodOptions::flags, ReadOptions::flags],
    files: &[PERIODS],
    routes: &[RouteEntry {
        path: "frailty/table",
        title: "Periods",
        place: Some(6),
        ..FRAILTY_ROUTE
    }],
    is_live: false,
    run: table,
};

fn table(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    job.write_periods(&periods)?;
    job.finish(&*periods, periods.messages(), || reports::table(&periods))
}

pub const LOGLIK: Entry = Entry {
    about: "Give the log-likelihood at given parameters",
    example: "periods.csv --q 0.1 --sigma 0.3 --rho 0.5 --check",
    family: Some(Family::Frailty),
    options: &[FitOptions::flags, PeriodOptions::flags, ReadOptions::flags],
    files: &[PERIODS],
    routes: &[RouteEntry {
        path: "frailty/loglik",
        place: Some(5),
        ..FRAILTY_ROUTE
    }],
    is_live: false,
    run: loglik,
};

fn loglik(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    let options: FitOptions = job.options()?;
    let result = frailty::loglik(&periods, &options)?;
    job.finish(&result, &result.messages, || reports::loglik(&result))
}

pub const FIT: Entry = Entry {
    about: "Estimate the hidden credit cycle",
    example: "ratings.csv --period quarter --bootstrap 999",
    family: Some(Family::Frailty),
    options: &[FitOptions::flags, PeriodOptions::flags, ReadOptions::flags],
    files: &[PERIODS],
    routes: &[RouteEntry {
        path: "frailty/fit",
        title: "Cycle and test",
        place: Some(2),
        ..FRAILTY_ROUTE
    }],
    is_live: false,
    run: fit,
};

fn fit(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    let options: FitOptions = job.options()?;
    let fit = fitted(job, &periods, options)?;
    job.finish(&*fit, &fit.messages, || reports::fit(&fit, &periods))
}

pub const SURFACE: Entry = Entry {
    about: "Give the likelihood over a grid of one or two parameters",
    example: "ratings.csv --x sigma --y rho --plot surface.svg",
    family: Some(Family::Frailty),
    options: &[
        SurfaceOptions::flags,
        ProfileChoices::flags,
        PeriodOptions::flags,
        ReadOptions::flags,
    ],
    files: &[PERIODS],
    routes: &[RouteEntry {
        path: "frailty",
        title: "Surface",
        place: Some(1),
        draft: &[("points", "11")],
        ..FRAILTY_ROUTE
    }],
    is_live: false,
    run: surface,
};

notch::options! {
    pub struct ProfileChoices {
        /// Draw the exact log-ar1 profiles too, which takes a few seconds
        exact_profiles: bool = false,
    }
}

fn surface(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    let options: SurfaceOptions = job.options()?;
    let choices: ProfileChoices = job.options()?;
    let result = frailty::surface(&periods, &options, job.runner())?;
    let profiles = if job.wants_report() {
        let inputs = (options.model.clone(), choices.clone(), periods.clone());
        job.memo("profiles", inputs, |_| {
            Ok(profiles(&periods, &options.model, &choices))
        })?
    } else {
        Rc::default()
    };
    job.finish(&result, &result.messages, || {
        reports::surface(&result, &periods, &profiles)
    })?;

    let parameters = options.model.parameters(periods.is_one_stream());
    let names: Vec<&str> = parameters.into_iter().map(Parameter::name).collect();
    job.hint_list("parameters", &names);
    Ok(())
}

const PROFILE_POINTS: usize = 21;

/// Each method's profile in each of the frailty's parameters. One that does not exist is left out.
fn profiles(
    periods: &Periods,
    model_options: &ModelOptions,
    choices: &ProfileChoices,
) -> Vec<(Method, Surface)> {
    let model = model_options.model;
    let mut profiles = Vec::new();
    for parameter in [model.dispersion(), Parameter::Rho] {
        let mut options = SurfaceOptions::default()
            .model(model_options.clone())
            .x(parameter)
            .points(PROFILE_POINTS);
        for method in model.methods().into_iter().flatten() {
            let is_slow = model == Model::LogAr1 && method == Method::Exact;
            if is_slow && !choices.exact_profiles {
                continue;
            }
            options.model.method = Some(method);
            let Ok(profile) = frailty::surface(periods, &options, &Serial) else {
                continue;
            };
            if model == Model::Ar1 {
                hold_other_parameter(&mut options, &profile);
            }
            profiles.push((method, profile));
        }
    }
    profiles
}

/// The thesis's ar1 likelihood cannot be maximised over the other parameter. So it takes the
/// estimate and the grid of the profile before it, which is Laplace's.
fn hold_other_parameter(options: &mut SurfaceOptions, profile: &Surface) {
    let Some(estimates) = &profile.estimates else {
        return;
    };
    let estimate_of = |parameter: Parameter| estimates[&parameter].estimate.unwrap_or(0.0);
    if options.x == Some(Parameter::Rho) {
        options.model.sigma2 = Some(estimate_of(Parameter::Sigma2));
    } else {
        options.model.rho = Some(estimate_of(Parameter::Rho));
    }
    let grid = &profile.x.values;
    options.x_grid = vec![grid[0], grid[PROFILE_POINTS - 1], PROFILE_POINTS as f64];
}

pub const MATRIX: Entry = Entry {
    about: "Give the migration matrix in one state of the cycle",
    example: "ratings.csv --state -0.7",
    family: Some(Family::Frailty),
    options: &[
        PointInTimeOptions::flags,
        ModelOptions::flags,
        PeriodOptions::flags,
        ReadOptions::flags,
    ],
    files: &[HISTORY],
    routes: &[RouteEntry {
        path: "frailty/matrix",
        title: "Matrix",
        place: Some(3),
        kinds: &[Kind::History],
        ..FRAILTY_ROUTE
    }],
    is_live: false,
    run: matrix,
};

fn matrix(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    let model: ModelOptions = job.options()?;
    let fit = fitted(job, &periods, FitOptions::default().model(model))?;
    let options: PointInTimeOptions = job.options()?;
    let result = frailty::point_in_time(&periods, &fit, &options)?;
    job.finish(&result, &fit.messages, || {
        reports::matrix(&result, &options, &fit)
    })
}

pub const FORECAST: Entry = Entry {
    about: "Forecast next period's downgrades or defaults",
    example: "ratings.csv --moves default",
    family: Some(Family::Frailty),
    options: &[
        ForecastOptions::flags,
        ModelOptions::flags,
        PeriodOptions::flags,
        ReadOptions::flags,
    ],
    files: &[PERIODS],
    routes: &[RouteEntry {
        path: "frailty/forecast",
        title: "Forecast",
        place: Some(4),
        ..FRAILTY_ROUTE
    }],
    is_live: false,
    run: forecast,
};

fn forecast(job: &mut Job<'_>) -> Result<()> {
    let periods = periods(job)?;
    let model: ModelOptions = job.options()?;
    let fit = fitted(job, &periods, FitOptions::default().model(model))?;
    let options: ForecastOptions = job.options()?;
    let result = frailty::forecast(&periods, &fit, &options)?;
    let warnings = [fit.messages.as_slice(), &result.messages].concat();
    job.finish(&result, &warnings, || {
        reports::forecast(&result, periods.is_one_stream())
    })
}
