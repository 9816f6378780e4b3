//! Each lesson writes its data as CSV, and says at which address the workbench continues with them.

use notch::lessons::{
    self, BanksOptions, ClusteringOptions, CycleOptions, EdgesOptions, LightsOptions,
    TradeoffOptions,
};
use notch_input::Kind;
use notch_report::{Report, lessons as reports};
use serde::Serialize;

use super::kernel::write_durations;
use crate::Result;
use crate::job::Job;

fn finish(
    job: &mut Job<'_>,
    result: &impl Serialize,
    report: impl FnOnce() -> Report,
    kind: Kind,
    address: &str,
) -> Result<()> {
    job.finish(result, &[], report)?;
    job.hint_list("continuation", &[kind.name(), address]);
    Ok(())
}

fn write_counts(job: &mut Job<'_>, obligors: usize, pd: f64, defaults: &[usize]) -> Result<()> {
    job.write_table(
        &["grade", "period", "obligors", "defaults", "pd"],
        (1_u32..)
            .zip(defaults)
            .map(|(year, defaults)| ("G", year, obligors, defaults, pd)),
    )
}

pub fn rare_defaults(job: &mut Job<'_>) -> Result<()> {
    let result = lessons::rare_defaults(&job.options()?)?;
    job.write_history(&result.rows)?;
    finish(
        job,
        &result,
        || reports::rare_defaults(&result),
        Kind::History,
        "#/matrices",
    )
}

pub fn at_risk(job: &mut Job<'_>) -> Result<()> {
    let result = lessons::at_risk(&job.options()?)?;
    write_durations(job, &result.rows)?;
    finish(
        job,
        &result,
        || reports::at_risk(&result),
        Kind::Durations,
        "#/hazard?range=0,6",
    )
}

pub fn tradeoff(job: &mut Job<'_>) -> Result<()> {
    let options: TradeoffOptions = job.options()?;
    let result = lessons::tradeoff(&options)?;
    write_durations(job, &result.rows)?;
    let address = format!(
        "#/hazard?range=0,6&kernel={}&bandwidth={}",
        options.kernel.name(),
        result.fit.bandwidth_range[0]
    );
    finish(
        job,
        &result,
        || reports::tradeoff(&result, &options),
        Kind::Durations,
        &address,
    )
}

pub fn edges(job: &mut Job<'_>) -> Result<()> {
    let options: EdgesOptions = job.options()?;
    let result = lessons::edges(&options)?;
    write_durations(job, &result.rows)?;
    finish(
        job,
        &result,
        || reports::edges(&result),
        Kind::Durations,
        &format!("#/hazard?range=0,6&neighbours={}", options.neighbours),
    )
}

pub fn clustering(job: &mut Job<'_>) -> Result<()> {
    let options: ClusteringOptions = job.options()?;
    let result = lessons::clustering(&options)?;
    write_counts(job, options.obligors, result.pd, &result.defaults)?;
    finish(
        job,
        &result,
        || reports::clustering(&result, &options),
        Kind::Counts,
        &format!("#/backtest?rho={}&yellow-alpha=0.05", options.rho),
    )
}

pub fn lights(job: &mut Job<'_>) -> Result<()> {
    let options: LightsOptions = job.options()?;
    let result = lessons::lights(&options)?;
    write_counts(job, options.obligors, result.forecast.pd, &result.defaults)?;
    let address = format!(
        "#/backtest?rho={}&margin={}&alpha={}",
        result.forecast.rho.unwrap_or_default(),
        result.margin,
        options.alpha
    );
    finish(
        job,
        &result,
        || reports::lights(&result, &options),
        Kind::Counts,
        &address,
    )
}

pub fn hidden_error(job: &mut Job<'_>) -> Result<()> {
    let result = lessons::hidden_error(&job.options()?)?;
    job.write_csv(&result.sample.rows)?;
    finish(
        job,
        &result,
        || reports::hidden_error(&result),
        Kind::History,
        "#/score-test?covariates=x1,x2,x3&regression.covariates=x1,x2,x3",
    )
}

pub fn cycle(job: &mut Job<'_>) -> Result<()> {
    let options: CycleOptions = job.options()?;
    let result = lessons::cycle(&options)?;
    super::frailty::write_periods(job, &result.periods)?;
    finish(
        job,
        &result,
        || reports::cycle(&result, &options),
        Kind::Periods,
        "#/frailty?model=beta&baseline=common",
    )
}

pub fn banks(job: &mut Job<'_>) -> Result<()> {
    let options: BanksOptions = job.options()?;
    let result = lessons::banks(&options)?;
    super::cds::write_panel(job, &result.sample)?;
    finish(
        job,
        &result,
        || reports::banks(&result, &options),
        Kind::Spreads,
        "#/cds",
    )
}
