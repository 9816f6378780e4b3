//! The idle flags of the regression and the score test.

use notch::advice::{Message, flag, message};
use notch::regression::{
    BiasStudyOptions, Covariate, Likelihood, MeasurementOptions, RegressOptions, Scenario,
    ScoreOptions, ScoreStudyOptions, Series, Terms, Variance,
};
use notch::words::same_name;
use notch_input::{Kind, ReadOptions, read_coefficients, read_path};

use super::Review;
use super::circumstance::{with_value, without, without_file};
use super::flag::Unknown;
use crate::Result;
use crate::catalogue::regression::{ModelFiles, RegressChoices};

pub fn regress(review: &mut Review<'_, '_>) -> Result<()> {
    let scale = if review.file(Kind::Coefficients.name()).is_some() {
        given_model(review)?;
        review.options::<ReadOptions>()?.scale
    } else {
        fitted_model(review)?;
        review.job.history()?.data.scale().to_vec()
    };
    profile_under_path(review)?;

    let choices: RegressChoices = review.options()?;
    // The last state is default, whose row is not drawn.
    let grades: Vec<&str> = scale[..scale.len() - 1]
        .iter()
        .map(String::as_str)
        .collect();
    review.must_be_among("grade", choices.grade.as_deref(), &grades);
    Ok(())
}

/// `--average` has no rule here. It fills in what `--profile` leaves open, and the page gives it
/// always.
fn fitted_model(review: &mut Review<'_, '_>) -> Result<()> {
    let options: RegressOptions = review.options()?;
    terms(review, &options.terms, &options.scan)?;
    if options.scan.is_empty() {
        review.idle(&["lags"], without("scan"));
    }
    if options.likelihood == Likelihood::Full {
        review.idle(&["ties"], with_value("likelihood", "full"));
    }
    if term_names(&options.terms).is_empty() {
        review.idle(&["robust", "level"], "on a model without terms");
    }
    Ok(())
}

fn given_model(review: &mut Review<'_, '_>) -> Result<()> {
    let circumstance = "on a given model";
    review.all_idle::<RegressOptions>(circumstance);
    review.idle(&["macro", "average"], circumstance);
    // It is the model's scale, although no history is read.
    review.close("scale");
    misspelt_levels(review)
}

/// A given model does not name its reference levels, so it takes any unknown level for one. Only a
/// level that is near a known one is likely to be a slip.
fn misspelt_levels(review: &mut Review<'_, '_>) -> Result<()> {
    let scenario: Scenario = review.options()?;
    let coefficients = review
        .job
        .side_table(Kind::Coefficients, (), read_coefficients)?;
    for setting in &scenario.profile {
        let mut levels = Vec::new();
        for (term, _) in &coefficients.data {
            if let Some((factor, level)) = term.split_once('=')
                && same_name(factor, &setting.name)
            {
                levels.push(level);
            }
        }
        let unknown = Unknown {
            noun: "level among the coefficients",
            owner: Some(&setting.name),
            name: &setting.value,
            known: &levels,
        };
        let has_shares = setting.value.contains('|');
        if !has_shares && !levels.contains(&unknown.name) && unknown.nearest().is_some() {
            review.unknown("profile", &unknown);
        }
    }
    Ok(())
}

fn profile_under_path(review: &mut Review<'_, '_>) -> Result<()> {
    let scenario: Scenario = review.options()?;
    let Some(path) = review.job.optional_table(Kind::Path, (), read_path)? else {
        return Ok(());
    };
    for setting in &scenario.profile {
        let is_overridden = path.data.iter().all(|stage| {
            let mut of_stage = stage.settings.iter();
            of_stage.any(|other| same_name(&other.name, &setting.name))
        });
        if is_overridden {
            let item = format!("{}={}", setting.name, setting.value);
            review.idle_item("profile", &item, "because the path sets that covariate");
        }
    }
    Ok(())
}

pub fn score_test(review: &mut Review<'_, '_>) -> Result<()> {
    let options: ScoreOptions = review.options()?;
    terms(review, &options.terms, &[])?;
    review.need(&["seed"], "bootstrap");
    if options.method == Variance::Efficient && !options.compare {
        let circumstance = message!(
            "{}, which uses the full likelihood",
            with_value("method", "efficient")
        );
        review.idle(&["ties", "clock"], circumstance);
    }
    Ok(())
}

fn terms(review: &mut Review<'_, '_>, terms: &Terms, scanned: &[String]) -> Result<()> {
    if terms.up.is_some() && terms.down.is_some() {
        review.idle(
            &["covariates"],
            "where both directions have their own terms",
        );
    }

    let files = ModelFiles::read(review.job, terms)?;
    let data = files.data();
    if terms.factors.is_empty() && !data.covariates.iter().any(Covariate::has_text) {
        review.idle(
            &["min-level"],
            "without a column of categories among the terms",
        );
    }

    let of_series = ["macro", "macro-by", "standardize"];
    let is_series = |term: &&str| names_series(term, data.series);
    if data.series.is_empty() {
        review.idle(&of_series, without_file(Kind::Macro.name()));
    } else if scanned.is_empty() && !term_names(terms).iter().any(is_series) {
        let circumstance = Message::plain("while no term is a macro series");
        let choice = flag("covariates").button("Choose the terms");
        review.idle(&of_series, circumstance.with(choice));
    }
    Ok(())
}

/// The terms of both directions.
fn term_names(terms: &Terms) -> Vec<&str> {
    let up = terms.up.as_ref().unwrap_or(&terms.covariates);
    let down = terms.down.as_ref().unwrap_or(&terms.covariates);
    up.iter().chain(down).map(String::as_str).collect()
}

fn names_series(term: &str, all_series: &[Series]) -> bool {
    let without_lag = term.rsplit_once('@').map_or(term, |(name, _)| name);
    let mut names = all_series.iter().map(Series::name);
    names.any(|name| same_name(name, without_lag))
}

pub fn simulation(review: &mut Review<'_, '_>) -> Result<()> {
    let options: MeasurementOptions = review.options()?;
    error_timing(review, &[options.variance]);
    Ok(())
}

pub fn bias_study(review: &mut Review<'_, '_>) -> Result<()> {
    let options: BiasStudyOptions = review.options()?;
    error_timing(review, &options.variance);
    Ok(())
}

pub fn score_study(review: &mut Review<'_, '_>) -> Result<()> {
    let options: ScoreStudyOptions = review.options()?;
    error_timing(review, &options.variance);
    Ok(())
}

fn error_timing(review: &mut Review<'_, '_>, variances: &[f64]) {
    if variances.iter().all(|&variance| variance == 0.0) {
        review.idle(&["error"], with_value("variance", "0"));
    }
}
