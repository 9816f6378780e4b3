//! The form of each route: the few controls that matter, and all other flags folded away.
//!
//! A new form is one function that adds controls to a [`Form`], and one arm in [`form_of`].

mod backtest;
mod cds;
mod common;
mod declared;
mod form;
mod frailty;
mod kernel;
mod lessons;
mod matrices;
mod regression;
mod smoothing;

pub use declared::flag_control;
use form::Form;
use leptos::prelude::AnyView;
use notch_workbench::{Command, Route};

pub fn form_of(route: &'static Route) -> AnyView {
    let add_controls: fn(&mut Form) = match route.command {
        Command::Matrix => matrices::matrix,
        Command::Generator => matrices::generator,
        Command::Homogeneity => matrices::homogeneity,
        Command::Momentum => matrices::momentum,

        Command::Hazard | Command::Density => kernel::hazard,
        Command::Intensity => kernel::intensity,
        Command::Price => kernel::price,
        Command::StudyHazard => kernel::hazard_study,
        Command::StudyIntensity => kernel::intensity_study,

        Command::Regress => regression::regression,
        Command::ScoreTest => regression::score_test,
        Command::StudyScoreTest | Command::StudyMeasurementBias => regression::study,

        Command::BacktestZones => backtest::zones,
        Command::BacktestPortfolio => backtest::portfolio,
        Command::BacktestMultiPeriod => backtest::multi_period,
        Command::BacktestLoss => backtest::loss,
        Command::StudyBacktestSize => backtest::study,

        Command::FrailtySurface => frailty::surface,
        Command::FrailtyFit => frailty::fit,
        Command::FrailtyMatrix => frailty::matrix,
        Command::FrailtyForecast => frailty::forecast,
        Command::FrailtyLoglik => frailty::loglik,
        Command::FrailtyTable => frailty::table,
        Command::StudyFrailty => frailty::study,

        Command::CdsDescribe => cds::describe,
        Command::CdsPd => cds::pd,
        Command::CdsCompare => cds::compare,
        Command::CdsFit => cds::fit,
        Command::CdsBayes => cds::bayes,
        Command::CdsCorrelation => cds::correlation,
        Command::CdsPrice => cds::price,

        Command::Lesson1 => lessons::rare_defaults,
        Command::Lesson2 => lessons::at_risk,
        Command::Lesson3 => lessons::tradeoff,
        Command::Lesson4 => lessons::edges,
        Command::Lesson5 => lessons::clustering,
        Command::Lesson6 => lessons::lights,
        Command::Lesson7 => lessons::hidden_error,
        Command::Lesson8 => lessons::cycle,
        Command::Lesson9 => lessons::banks,

        // A form to which nothing is added has all of its command's flags in view.
        _ => |_| {},
    };
    let mut form = Form::new(route);
    add_controls(&mut form);
    form.finish()
}
