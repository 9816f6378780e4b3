//! Flags that a request has, but that change nothing with its data and its other flags.
//!
//! They draw a warning and no refusal, since stored links carry such flags.
//!
//! A flag is idle if the analysis never consults it, whatever its value. Even its default warns,
//! since `--period year` makes no years of a table of quarters. A flag that is consulted is not
//! idle where the data give it nothing to do, as with `--fill` on a panel without gaps.
//!
//! The flags for reading need no rules: [`reading`] compares them with the files that were read.
//! Each family has a module for the others. `tests/idle` tries every flag of every command, and
//! fails on a rule that is missing or wrong.

mod backtest;
mod cds;
mod circumstance;
mod flag;
mod frailty;
mod kernel;
mod matrices;
mod reading;
mod regression;
mod review;

pub(crate) use flag::IdleFlag;
pub(crate) use reading::FileRead;

use crate::job::Job;
use crate::{Command, Result};
use review::Review;

/// Asked once the job has its result, so whatever it has read is at hand.
pub(crate) fn idle_flags(job: &mut Job<'_>) -> Vec<IdleFlag> {
    let rules = rules_of(job.request().command);
    let mut review = Review::new(job);
    // The rules ask only for what the job has had, so they do not fail. If one did, the result
    // would still stand.
    let outcome = rules(&mut review);
    debug_assert!(outcome.is_ok(), "{outcome:?}");
    reading::review(&mut review);
    review.into_idle_flags()
}

fn rules_of(command: Command) -> fn(&mut Review<'_, '_>) -> Result<()> {
    match command {
        Command::Matrix => matrices::matrix,
        Command::Generator => matrices::generator,
        Command::Homogeneity => matrices::homogeneity,
        Command::Hazard | Command::Density => kernel::hazard,
        Command::Intensity => kernel::intensity,
        Command::Price => kernel::price,
        Command::StudyHazard | Command::StudyIntensity => kernel::study,
        Command::Regress => regression::regress,
        Command::ScoreTest => regression::score_test,
        Command::SimulateMeasurementError => regression::simulation,
        Command::StudyMeasurementBias => regression::bias_study,
        Command::StudyScoreTest => regression::score_study,
        Command::BacktestTest => backtest::test,
        Command::BacktestZones => backtest::zones,
        Command::BacktestPower => backtest::power,
        Command::BacktestDistribution => backtest::distribution,
        Command::BacktestPortfolio => backtest::portfolio,
        Command::BacktestMultiPeriod => backtest::multi_period,
        Command::SimulateDefaults => backtest::simulation,
        Command::StudyBacktestSize => backtest::study,
        Command::FrailtyTable => frailty::table,
        Command::FrailtyLoglik => frailty::loglik,
        Command::FrailtyFit => frailty::fit,
        Command::FrailtySurface => frailty::surface,
        Command::FrailtyMatrix => frailty::matrix,
        Command::FrailtyForecast => frailty::forecast,
        Command::SimulateFrailty => frailty::simulation,
        Command::StudyFrailty => frailty::study,
        Command::CdsPd => cds::pd,
        Command::CdsBayes => cds::bayes,
        // These consult all their flags.
        Command::Summary
        | Command::Inspect
        | Command::Momentum
        | Command::BacktestLoss
        | Command::CdsDescribe
        | Command::CdsFit
        | Command::CdsCompare
        | Command::CdsCorrelation
        | Command::CdsPrice
        | Command::SimulateSurvival
        | Command::SimulateMarkov
        | Command::SimulateCds
        | Command::SimulatePortfolio
        | Command::SimulateEconomy
        | Command::Lesson1
        | Command::Lesson2
        | Command::Lesson3
        | Command::Lesson4
        | Command::Lesson5
        | Command::Lesson6
        | Command::Lesson7
        | Command::Lesson8
        | Command::Lesson9 => |_| Ok(()),
    }
}
