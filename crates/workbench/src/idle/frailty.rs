//! The idle flags of frailty models.

use notch::advice::message;
use notch::frailty::{
    Baseline, Method, Model, ModelOptions, Moves, Parameter, PeriodOptions, StudyOptions,
    SurfaceOptions,
};
use notch_input::Kind;

use super::Review;
use super::circumstance::{with, with_value, without, without_value};
use crate::catalogue::frailty::periods;
use crate::{FileRole, Result};

pub fn table(review: &mut Review<'_, '_>) -> Result<()> {
    if review.main_kind() != Some(Kind::History) {
        review.all_idle::<PeriodOptions>(review.on_these_data());
        spare_unit_of_counts(review)?;
    } else if review.options::<PeriodOptions>()?.moves == Moves::Default {
        review.idle(&["merge-top"], with_value("moves", "default"));
    }
    Ok(())
}

/// A table of counts keeps its `--pd-unit` in the page and in a report, for the backtests.
fn spare_unit_of_counts(review: &mut Review<'_, '_>) -> Result<()> {
    if review.is_open("pd-unit") {
        let source = review.job.source(FileRole::MAIN)?;
        if Kind::Counts.fits(&source, &review.options()?) {
            review.close("pd-unit");
        }
    }
    Ok(())
}

pub fn loglik(review: &mut Review<'_, '_>) -> Result<()> {
    table(review)?;
    let model = model_of_periods(review)?;
    check(review, &model);
    let circumstance = "on the log-likelihood, only on frailty fit";
    review.idle(&["level", "bootstrap", "seed"], circumstance);
    Ok(())
}

pub fn fit(review: &mut Review<'_, '_>) -> Result<()> {
    table(review)?;
    let model = model_of_periods(review)?;
    check(review, &model);
    review.need(&["seed"], "bootstrap");
    let dispersion = model.model.dispersion();
    if model.method == Some(Method::Thesis) {
        let circumstance = message!("{}, which has no test", with_value("method", "thesis"));
        review.idle(&["bootstrap", "seed"], circumstance);
    } else if is_held(review, dispersion) {
        let circumstance = message!(
            "{}, which leaves nothing to test",
            with(&flag_of(dispersion))
        );
        review.idle(&["bootstrap", "seed"], circumstance);
    }
    if free_parameters(review, &model)?.is_empty() {
        review.idle(&["level"], "where every parameter is given");
    }
    Ok(())
}

pub fn surface(review: &mut Review<'_, '_>) -> Result<()> {
    table(review)?;
    let model = model_of_periods(review)?;
    let options: SurfaceOptions = review.options()?;
    let free = free_parameters(review, &model)?;

    let has_y_axis = options.y.is_some() || (options.x.is_none() && free.len() > 1);
    if !has_y_axis {
        review.idle(&["y-grid"], without("y"));
    }
    let lacks_grid = options.x_grid.is_empty() || (has_y_axis && options.y_grid.is_empty());
    if !lacks_grid {
        review.idle(&["points"], "where each axis has its grid");
    }
    if model.model == Model::Ar1 && model.method == Some(Method::Thesis) {
        let circumstance = "with the thesis's ar1 likelihood, which gives no estimates";
        review.idle(&["level"], circumstance);
    }
    if model.model != Model::LogAr1 {
        review.idle(&["exact-profiles"], without_value("model", "log-ar1"));
    } else if !free.contains(&Parameter::Sigma) && !free.contains(&Parameter::Rho) {
        review.idle(&["exact-profiles"], "where sigma and rho are given");
    }
    Ok(())
}

/// The flags of the periods all count here, since the matrix is on the merged scale.
pub fn matrix(review: &mut Review<'_, '_>) -> Result<()> {
    model_of_periods(review)?;
    Ok(())
}

pub fn forecast(review: &mut Review<'_, '_>) -> Result<()> {
    table(review)?;
    model_of_periods(review)?;
    Ok(())
}

pub fn simulation(review: &mut Review<'_, '_>) -> Result<()> {
    baseline(review, &review.options()?, false);
    review.idle(&["method"], "on a simulation, which fits nothing");
    Ok(())
}

pub fn study(review: &mut Review<'_, '_>) -> Result<()> {
    let options: StudyOptions = review.options()?;
    baseline(review, &options.simulation.model, false);
    Ok(())
}

/// Reviews the flags of the model, and returns them.
fn model_of_periods(review: &mut Review<'_, '_>) -> Result<ModelOptions> {
    let model: ModelOptions = review.options()?;
    let is_one_stream = periods(review.job)?.is_one_stream();
    baseline(review, &model, is_one_stream);
    Ok(model)
}

/// `--baseline common` gets what it asks for in these cases too.
fn baseline(review: &mut Review<'_, '_>, model: &ModelOptions, is_one_stream: bool) {
    if model.baseline == Baseline::Common {
        return;
    }
    if is_one_stream {
        review.idle(&["baseline"], "on one stream of events");
    } else if model.q.is_some() {
        review.idle(
            &["baseline"],
            message!("{}, which holds for both directions", with("q")),
        );
    }
}

fn check(review: &mut Review<'_, '_>, options: &ModelOptions) {
    let model = options.model;
    if !model.methods().contains(&Some(Method::Exact)) {
        let circumstance = message!(
            "{}, which has no exact likelihood",
            with_value("model", model.name())
        );
        review.idle(&["check"], circumstance);
    }
}

fn free_parameters(review: &mut Review<'_, '_>, model: &ModelOptions) -> Result<Vec<Parameter>> {
    let mut parameters = model.parameters(periods(review.job)?.is_one_stream());
    parameters.retain(|&parameter| !is_held(review, parameter));
    Ok(parameters)
}

fn is_held(review: &Review<'_, '_>, parameter: Parameter) -> bool {
    review.job.has_flag(&flag_of(parameter))
}

fn flag_of(parameter: Parameter) -> String {
    parameter.name().replace('_', "-")
}
