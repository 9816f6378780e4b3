//! The commands that write simulated data.

use notch::backtest::{self, DefaultsOptions};
use notch::kernel::{self, MarkovOptions, SurvivalOptions};
use notch::options::Options;
use notch::portfolio::{self, PortfolioOptions};
use notch::regression::{self, MeasurementOptions};
use notch::words::counted;
use notch::{cds, frailty};
use notch_report::Report;
use serde::Serialize;

use super::{Entry, Family};
use crate::Result;
use crate::job::Job;

fn simulated(what: String) -> Report {
    Report::new(format!("Simulated {what}."))
}

fn simulated_moves(moves: usize, obligors: usize) -> Report {
    let moves = counted(moves, "move");
    let obligors = counted(obligors, "obligor");
    simulated(format!("{moves} of {obligors}"))
}

pub const SURVIVAL: Entry = Entry {
    about: "Simulate lifetimes with late entry and censoring",
    example: "--obligors 5000 --out durations.csv",
    family: Some(Family::Simulation),
    options: &[SurvivalOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: survival,
};

fn survival(job: &mut Job<'_>) -> Result<()> {
    let options: SurvivalOptions = job.options()?;
    let result = kernel::simulate_survival(&options)?;
    job.write_durations(&result.rows)?;
    job.finish(&result, &[], || {
        simulated(counted(result.obligors, "lifetime"))
    })
}

pub const MARKOV: Entry = Entry {
    about: "Simulate a history with known, rising intensities",
    example: "--obligors 5000 --out markov.csv",
    family: Some(Family::Simulation),
    options: &[MarkovOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: markov,
};

fn markov(job: &mut Job<'_>) -> Result<()> {
    let options: MarkovOptions = job.options()?;
    let result = kernel::simulate_markov(&options)?;
    job.write_history(&result.rows)?;
    job.finish(&result, &[], || {
        simulated_moves(result.migrations + result.defaults, result.obligors)
    })
}

pub const MEASUREMENT_ERROR: Entry = Entry {
    about: "Simulate a portfolio whose intensities have a hidden factor",
    example: "--variance 1 --out noisy.csv",
    family: Some(Family::Simulation),
    options: &[MeasurementOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: measurement_error,
};

fn measurement_error(job: &mut Job<'_>) -> Result<()> {
    let options: MeasurementOptions = job.options()?;
    let result = regression::simulate_measurement_error(&options)?;
    job.write_csv(&result.rows)?;
    job.finish(&result, &[], || {
        simulated_moves(result.up + result.down, result.obligors)
    })
}

pub const DEFAULTS: Entry = Entry {
    about: "Simulate a table of correlated defaults",
    example: "--pd 0.01,0.05 --obligors 500,200 --periods 12",
    family: Some(Family::Simulation),
    options: &[DefaultsOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: defaults,
};

fn defaults(job: &mut Job<'_>) -> Result<()> {
    let options: DefaultsOptions = job.options()?;
    let result = backtest::simulate_defaults(&options)?;
    job.write_defaults(&result.grades)?;
    job.finish(&result, &[], || {
        let grades = counted(result.grades.len(), "grade");
        let periods = counted(options.periods, "period");
        simulated(format!("{grades} over {periods}"))
    })
}

pub const FRAILTY: Entry = Entry {
    about: "Simulate a history with a hidden common factor",
    example: "--q 0.15 --sigma 0.4 --rho 0.6 --period year --years 20",
    family: Some(Family::Simulation),
    options: &[frailty::SimulationOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: frailty,
};

fn frailty(job: &mut Job<'_>) -> Result<()> {
    let options: frailty::SimulationOptions = job.options()?;
    let result = frailty::simulate(&options)?;
    job.write_history(&result.rows)?;
    job.finish(&result, &result.messages, || {
        simulated_moves(result.up + result.down, result.obligors)
    })
}

pub const CDS: Entry = Entry {
    about: "Simulate a panel of spreads",
    example: "--n-names 10 --mu 3 --out spreads.csv",
    family: Some(Family::Simulation),
    options: &[cds::SimulationOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: cds,
};

fn cds(job: &mut Job<'_>) -> Result<()> {
    let options: cds::SimulationOptions = job.options()?;
    let result = cds::simulate(&options)?;
    job.write_spreads(&result)?;
    job.finish(&result, &result.messages, || {
        let names = counted(result.n_names, "name");
        let dates = counted(result.n_dates, "date");
        simulated(format!("{names} on {dates}"))
    })
}

pub const PORTFOLIO: Entry = Entry {
    about: "Simulate a bank's rating history with a recession",
    example: "--obligors 3000 --out ratings.csv",
    family: Some(Family::Simulation),
    options: &[PortfolioOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: portfolio,
};

#[derive(Serialize)]
struct PortfolioSize {
    obligors: usize,
    rows: usize,
}

fn portfolio(job: &mut Job<'_>) -> Result<()> {
    let options: PortfolioOptions = job.options()?;
    let rows = portfolio::simulate_portfolio(&options)?;
    job.write_csv(&rows)?;
    let size = PortfolioSize {
        obligors: options.obligors,
        rows: rows.len(),
    };
    job.finish(&size, &[], || {
        let actions = counted(size.rows, "rating action");
        let obligors = counted(size.obligors, "obligor");
        simulated(format!("{actions} of {obligors}"))
    })
}

pub const ECONOMY: Entry = Entry {
    about: "Simulate the macro series behind the portfolio of the same seed",
    example: "--out macro.csv",
    family: Some(Family::Simulation),
    options: &[EconomyOptions::flags],
    files: &[],
    routes: &[],
    is_live: false,
    run: economy,
};

notch::options! {
    pub struct EconomyOptions {
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Serialize)]
struct EconomySize {
    rows: usize,
}

fn economy(job: &mut Job<'_>) -> Result<()> {
    let options: EconomyOptions = job.options()?;
    let rows = portfolio::simulate_economy(options.seed);
    job.write_csv(&rows)?;
    let size = EconomySize { rows: rows.len() };
    job.finish(&size, &[], || simulated(counted(size.rows, "quarter")))
}
