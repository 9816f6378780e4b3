//! The idle flags of backtests.

use std::collections::HashSet;

use notch::backtest::{
    self, BacktestOptions, Correlation, CorrelationOptions, Count, Counts, Model, ModelOptions,
};
use notch_input::{Kind, read_counts, read_master_scale};
use notch_report::backtest::Lights;

use super::Review;
use super::circumstance::{with, with_value};
use crate::Result;
use crate::catalogue::backtest::PictureChoices;
use crate::catalogue::counts::{self, TableChoices};

const OF_THESIS_LIGHTS: [&str; 2] = ["beta", "margin"];

pub fn test(review: &mut Review<'_, '_>) -> Result<()> {
    let circumstance = "on a test, only on the lights";
    review.idle(&OF_THESIS_LIGHTS, circumstance);
    review.idle(&["yellow-alpha"], circumstance);
    points_and_quantiles(review);
    counts_and_model(review)
}

pub fn zones(review: &mut Review<'_, '_>) -> Result<()> {
    // The chart still shows the distribution at the PD plus the margin.
    if review.job.has_flag("yellow-alpha") {
        review.idle(&["beta"], with("yellow-alpha"));
    }
    points_and_quantiles(review);
    counts_and_model(review)?;
    row_to_draw(review)
}

pub fn power(review: &mut Review<'_, '_>) -> Result<()> {
    if review.job.has_flag("yellow-alpha") {
        review.idle(&OF_THESIS_LIGHTS, with("yellow-alpha"));
    }
    review.close("at");
    points_and_quantiles(review);
    counts_and_model(review)
}

pub fn distribution(review: &mut Review<'_, '_>) -> Result<()> {
    let circumstance = "on the distribution, only on tests and lights";
    review.idle(&["alpha", "sided", "yellow-alpha"], circumstance);
    review.idle(&OF_THESIS_LIGHTS, circumstance);
    counts_and_model(review)
}

pub fn portfolio(review: &mut Review<'_, '_>) -> Result<()> {
    let circumstance = "on the portfolio tests, only on backtest zones";
    review.idle(&["grade", "vary"], circumstance);
    source_of_counts(review)?;
    sales_of_rows(review)?;
    period_to_draw(review)
}

pub fn multi_period(review: &mut Review<'_, '_>) -> Result<()> {
    counts_and_model(review)
}

pub fn simulation(review: &mut Review<'_, '_>) -> Result<()> {
    model(review)?;
    sales(review, &[None])
}

pub fn study(review: &mut Review<'_, '_>) -> Result<()> {
    sales(review, &[None])
}

fn points_and_quantiles(review: &mut Review<'_, '_>) {
    review.idle(&["at"], "here, only on backtest power and distribution");
    review.idle(&["quantiles"], "here, only on backtest distribution");
}

fn counts_and_model(review: &mut Review<'_, '_>) -> Result<()> {
    source_of_counts(review)?;
    model(review)?;
    sales_of_rows(review)
}

/// The counts that the job has tested. Rows without obligors are dropped.
fn tested_counts(review: &mut Review<'_, '_>) -> Result<Counts> {
    let mut counts = if review.main_kind().is_some() {
        let choices: TableChoices = review.options()?;
        counts::from_file(review.job, &choices)?
    } else {
        counts::from_flags_or_file(review.job)?
    };
    counts.rows.retain(|row| row.obligors != Some(0));
    Ok(counts)
}

fn source_of_counts(review: &mut Review<'_, '_>) -> Result<()> {
    let circumstance = review.on_these_data();
    match review.main_kind() {
        None => review.idle(&["pds", "withdrawals", "grade", "period"], circumstance),
        Some(Kind::Counts) => {
            review.idle(&["withdrawals"], circumstance);
            master_scale(review)?;
        }
        Some(_) => {}
    }
    Ok(())
}

/// A table's own PDs and correlations come first, which a user may not expect.
fn master_scale(review: &mut Review<'_, '_>) -> Result<()> {
    let role = Kind::MasterScale.name();
    if !review.is_open(role) {
        return Ok(());
    }
    let choices: TableChoices = review.options()?;
    let scale = review
        .job
        .side_table(Kind::MasterScale, (), read_master_scale)?;
    let mut without_scale = review
        .job
        .main_table(Kind::Counts, read_counts)?
        .data
        .clone();
    without_scale.fill(&counts::typed_forecasts(&choices.pds)?, true)?;
    let mut with_scale = without_scale.clone();
    with_scale.fill(&scale.data, false)?;
    if with_scale == without_scale {
        let circumstance = "because every row has its PD already";
        review.idle(&[role], circumstance);
    }
    Ok(())
}

fn model(review: &mut Review<'_, '_>) -> Result<()> {
    let options: ModelOptions = review.options()?;
    if options.model == Some(Model::Binomial) {
        review.all_idle::<CorrelationOptions>(with_value("model", "binomial"));
    } else if options.shape.is_some() {
        review.all_idle::<CorrelationOptions>(with("shape"));
    }
    Ok(())
}

fn sales_of_rows(review: &mut Review<'_, '_>) -> Result<()> {
    if !review.is_open("sales") {
        return Ok(());
    }
    let counts = tested_counts(review)?;
    let of_rows: Vec<_> = counts.rows.iter().map(|row| row.rho).collect();
    sales(review, &of_rows)
}

/// `of_rows` are the correlations that the data state.
fn sales(review: &mut Review<'_, '_>, of_rows: &[Option<Correlation>]) -> Result<()> {
    let options: CorrelationOptions = review.options()?;
    let depends_on_sales = |&of_row: &Option<Correlation>| {
        let correlation = options.rho.or(of_row).unwrap_or(Correlation::Corporate);
        [Correlation::Corporate, Correlation::Financial].contains(&correlation)
    };
    if !options.loadings.is_empty() {
        review.idle(&["sales"], with("loadings"));
    } else if !of_rows.iter().any(depends_on_sales) {
        let circumstance = "unless the correlation is that of the class corporate or financial";
        review.idle(&["sales"], circumstance);
    }
    Ok(())
}

/// The report's label of data without grades, or without periods.
fn label(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or("all")
}

/// Once each, in the order of the rows.
fn labels(counts: &Counts, of_row: fn(&Count) -> &Option<String>) -> Vec<&str> {
    let mut seen = HashSet::new();
    let all = counts.rows.iter().map(|row| label(of_row(row)));
    all.filter(|&label| seen.insert(label)).collect()
}

fn row_to_draw(review: &mut Review<'_, '_>) -> Result<()> {
    if !review.is_open("grade") && !review.is_open("period") {
        return Ok(());
    }
    let pictures: PictureChoices = review.options()?;
    let grade = pictures.grade.as_deref();
    let period = pictures.period.as_deref();
    let counts = tested_counts(review)?;
    let has_grade = review.must_be_among("grade", grade, &labels(&counts, |row| &row.grade));
    let has_period = review.must_be_among("period", period, &labels(&counts, |row| &row.period));
    let is_wanted =
        |row: &Count| Some(label(&row.grade)) == grade && Some(label(&row.period)) == period;
    if !has_grade || !has_period || counts.rows.iter().any(is_wanted) {
        return Ok(());
    }

    // No row has both, so the report follows one of the two.
    let options: BacktestOptions = review.options()?;
    let zones = backtest::zones(&counts, &options)?;
    let tests = backtest::test(&counts, &options)?;
    let drawn = &counts.rows[Lights::new(&zones, &tests, &options).focus(grade, period)];
    let is_grade_followed = Some(label(&drawn.grade)) == grade;
    let passed_over = if is_grade_followed { "period" } else { "grade" };
    review.idle(
        &[passed_over],
        "because that grade has no obligors in that period",
    );
    Ok(())
}

fn period_to_draw(review: &mut Review<'_, '_>) -> Result<()> {
    if !review.is_open("period") {
        return Ok(());
    }
    let pictures: PictureChoices = review.options()?;
    let period = pictures.period.as_deref();
    let counts = tested_counts(review)?;
    if !review.must_be_among("period", period, &labels(&counts, |row| &row.period)) {
        return Ok(());
    }
    let mut rows = counts.rows;
    rows.retain(|row| Some(label(&row.period)) == period);
    let has_defaults = rows.iter().any(|row| row.defaults > Some(0));
    let has_survivors = rows.iter().any(|row| row.defaults < row.obligors);
    if !has_defaults || !has_survivors {
        let circumstance = "because a ROC curve needs both defaults and survivors in that period";
        review.idle(&["period"], circumstance);
    }
    Ok(())
}
