//! Backtests of forecast PDs, and the loss distribution.

use notch::backtest::{
    self, Backtest, BacktestOptions, Case, Counts, Driver, GradeOptions, LossOptions, ModelOptions,
    PortfolioOptions, PowerPoint, Test, Zones,
};
use notch::options::{Flag, Options, check_probability};
use notch_input::{Kind, ReadOptions, TableOptions, read_loans};
use notch_report::backtest::{self as reports, Focus, Lights};
use notch_report::{Report, notes};
use serde::Serialize;

use super::counts::{self, COUNTS, MASTER_SCALE, TableChoices};
use super::{Entry, Family, FileRole, RouteEntry};
use crate::Result;
use crate::job::Job;

/// Of the commands that judge each row by itself.
const ROW_OPTIONS: &[fn() -> Vec<Flag>] = &[
    BacktestOptions::flags,
    GradeOptions::flags,
    TableChoices::flags,
    ReadOptions::flags,
];

const ROUTE_WITH_DATA: RouteEntry = RouteEntry {
    kinds: &[Kind::History, Kind::Counts],
    extras: &[Kind::MasterScale],
    note: notes::BACKTEST,
    ..RouteEntry::PLAIN
};

const CALCULATOR_ROUTE: RouteEntry = RouteEntry {
    note: notes::BACKTEST,
    scope: Some("calculator"),
    ..RouteEntry::PLAIN
};

pub const TEST: Entry = Entry {
    about: "Test a forecast PD against the observed defaults",
    example: "--pd 0.01 --obligors 1000 --defaults 18",
    family: Some(Family::Backtest),
    options: ROW_OPTIONS,
    files: &[COUNTS.optional(), MASTER_SCALE],
    routes: &[
        RouteEntry {
            path: "backtest/test",
            place: Some(3),
            ..ROUTE_WITH_DATA
        },
        RouteEntry {
            path: "backtest/calculator/test",
            place: Some(6),
            ..CALCULATOR_ROUTE
        },
    ],
    is_live: false,
    run: test,
};

fn test(job: &mut Job<'_>) -> Result<()> {
    let counts = counts::from_flags_or_file(job)?;
    let options: BacktestOptions = job.options()?;
    let result = backtest::test_with(&counts, &options, job.runner())?;
    finish_rows(job, &counts, &result, || reports::test(&result, &options))
}

/// Without a file, the one row's keys stand at the top level.
fn finish_rows<T: Serialize>(
    job: &mut Job<'_>,
    counts: &Counts,
    result: &Backtest<T>,
    report: impl FnOnce() -> Report,
) -> Result<()> {
    if job.has_file(FileRole::MAIN) {
        job.finish(result, &result.messages, report)?;
    } else {
        job.finish(&result.rows[0], &result.messages, report)?;
    }
    counts::hint_at_grades(job, counts);
    Ok(())
}

pub const ZONES: Entry = Entry {
    about: "Give green, yellow and red lights",
    example: "counts.csv --master-scale scale.csv --yellow-alpha 0.05",
    family: Some(Family::Backtest),
    options: &[
        BacktestOptions::flags,
        GradeOptions::flags,
        TableChoices::flags,
        PictureChoices::flags,
        ReadOptions::flags,
    ],
    files: &[COUNTS.optional(), MASTER_SCALE],
    routes: &[
        RouteEntry {
            path: "backtest",
            title: "Lights",
            place: Some(1),
            ignores: &["pd", "obligors", "defaults", "rate", "at", "quantiles"],
            ..ROUTE_WITH_DATA
        },
        RouteEntry {
            path: "backtest/calculator",
            title: "Calculator",
            place: Some(10),
            presets: &[
                ("pd", "0.01"),
                ("obligors", "1000"),
                ("defaults", "18"),
                ("margin", "0.04"),
            ],
            ignores: &["pds", "withdrawals", "grade", "period", "at", "quantiles"],
            ..CALCULATOR_ROUTE
        },
    ],
    is_live: false,
    run: zones,
};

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

fn zones(job: &mut Job<'_>) -> Result<()> {
    let counts = counts::from_flags_or_file(job)?;
    let options: BacktestOptions = job.options()?;
    let pictures: PictureChoices = job.options()?;
    // The tests serve the report alone, but a pool's workers must do the same work without one.
    let (result, tests) = backtest::lights(&counts, &options, job.runner())?;
    finish_rows(job, &counts, &result, || {
        lights_report(&result, &tests, &counts, &options, &pictures)
    })
}

/// All lights, and the pictures of one row.
fn lights_report(
    zones: &Backtest<Zones>,
    tests: &Backtest<Test>,
    counts: &Counts,
    options: &BacktestOptions,
    pictures: &PictureChoices,
) -> Report {
    let lights = Lights::new(zones, tests, options);
    let position = lights.focus(pictures.grade.as_deref(), pictures.period.as_deref());
    let row = &zones.rows[position];
    let portrait = backtest::portrait(&row.case, options.margin, row.outcome.red_above);
    let power = power_curve(&row.case, counts, options);
    let limits = pictures
        .vary
        .map(|driver| (driver, backtest::zone_limits(&row.case, options, driver)));
    lights.report(&Focus::new(position, portrait, power, limits))
}

/// From a tenth of the PD to twenty times it, in equal steps of its logarithm.
fn power_curve(case: &Case, counts: &Counts, options: &BacktestOptions) -> Vec<PowerPoint> {
    /// Half as many as `backtest power` takes, so that the sliders stay quick.
    const STEPS: u8 = 30;
    const LAST_OVER_FIRST: f64 = 200.0;
    const HIGHEST_PD: f64 = 0.99;

    let first_pd = case.pd / 10.0;
    let mut true_pds = Vec::new();
    for step in 0..=STEPS {
        let growth = LAST_OVER_FIRST.powf(f64::from(step) / f64::from(STEPS));
        true_pds.push((first_pd * growth).min(HIGHEST_PD));
    }
    let rows = counts.rows.iter();
    let rows_of_case = rows.filter(|row| row.grade == case.grade && row.period == case.period);
    let counts_of_case = Counts::new(rows_of_case.cloned().collect());
    let Ok(mut power) = backtest::power(&counts_of_case, &options.clone().at(true_pds)) else {
        return Vec::new();
    };
    power
        .rows
        .pop()
        .map_or_else(Vec::new, |row| row.outcome.curve)
}

pub const POWER: Entry = Entry {
    about: "Give the test's power and the lights' probabilities by true PD",
    example: "--pd 0.01 --obligors 1000 --at 0.02,0.05",
    family: Some(Family::Backtest),
    options: ROW_OPTIONS,
    files: &[COUNTS.optional(), MASTER_SCALE],
    routes: &[
        RouteEntry {
            path: "backtest/power",
            place: Some(4),
            ..ROUTE_WITH_DATA
        },
        RouteEntry {
            path: "backtest/calculator/power",
            place: Some(7),
            ..CALCULATOR_ROUTE
        },
    ],
    is_live: false,
    run: power,
};

fn power(job: &mut Job<'_>) -> Result<()> {
    let counts = counts::from_flags_or_file(job)?;
    let options: BacktestOptions = job.options()?;
    let result = backtest::power_with(&counts, &options, job.runner())?;
    finish_rows(job, &counts, &result, || reports::power(&result))
}

pub const DISTRIBUTION: Entry = Entry {
    about: "Give the distribution of the default rate",
    example: "--pd 0.01 --rho 0.2 --obligors 500",
    family: Some(Family::Backtest),
    options: ROW_OPTIONS,
    files: &[COUNTS.optional(), MASTER_SCALE],
    routes: &[
        RouteEntry {
            path: "backtest/distribution",
            place: Some(5),
            ..ROUTE_WITH_DATA
        },
        RouteEntry {
            path: "backtest/calculator/distribution",
            place: Some(8),
            ..CALCULATOR_ROUTE
        },
    ],
    is_live: false,
    run: distribution,
};

fn distribution(job: &mut Job<'_>) -> Result<()> {
    let counts = counts::from_flags_or_file(job)?;
    let options: BacktestOptions = job.options()?;
    let result = backtest::distribution_with(&counts, &options, job.runner())?;
    finish_rows(job, &counts, &result, || {
        reports::distribution(&result, &options)
    })
}

pub const PORTFOLIO: Entry = Entry {
    about: "Test all grades of each period together",
    example: "counts.csv --master-scale scale.csv --initial-auc 0.85",
    family: Some(Family::Backtest),
    options: &[
        PortfolioOptions::flags,
        TableChoices::flags,
        PictureChoices::flags,
        ReadOptions::flags,
    ],
    files: &[COUNTS, MASTER_SCALE],
    routes: &[RouteEntry {
        path: "backtest/portfolio",
        title: "Portfolio",
        place: Some(2),
        ignores: &["grade", "vary"],
        ..ROUTE_WITH_DATA
    }],
    is_live: false,
    run: portfolio,
};

fn portfolio(job: &mut Job<'_>) -> Result<()> {
    let choices: TableChoices = job.options()?;
    let counts = counts::from_file(job, &choices)?;
    let options: PortfolioOptions = job.options()?;
    let pictures: PictureChoices = job.options()?;
    let result = backtest::portfolio(&counts, &options)?;
    job.finish(&result, &result.messages, || {
        reports::portfolio(&result, &options, pictures.period.as_deref())
    })?;
    counts::hint_at_grades(job, &counts);
    Ok(())
}

pub const MULTI_PERIOD: Entry = Entry {
    about: "Test all periods of each grade together",
    example: "counts.csv --master-scale scale.csv",
    family: Some(Family::Backtest),
    options: &[
        MultiPeriodOptions::flags,
        TableChoices::flags,
        ReadOptions::flags,
    ],
    files: &[COUNTS, MASTER_SCALE],
    routes: &[RouteEntry {
        path: "backtest/periods",
        title: "All periods",
        place: Some(9),
        ..ROUTE_WITH_DATA
    }],
    is_live: false,
    run: multi_period,
};

notch::options! {
    pub struct MultiPeriodOptions {
        use model: ModelOptions;
        /// P-values up to this are marked
        alpha: f64 = 0.01,
    }
}

fn multi_period(job: &mut Job<'_>) -> Result<()> {
    let choices: TableChoices = job.options()?;
    let counts = counts::from_file(job, &choices)?;
    let options: MultiPeriodOptions = job.options()?;
    check_probability("alpha", options.alpha)?;
    let result = backtest::multi_period(&counts, &options.model)?;
    job.finish(&result, &result.messages, || {
        reports::multi_period(&result, options.alpha)
    })?;
    counts::hint_at_grades(job, &counts);
    Ok(())
}

pub const LOSS: Entry = Entry {
    about: "Give the CreditRisk+ loss distribution",
    example: "loans.csv --shape 2 --unit 10000",
    family: Some(Family::Backtest),
    options: &[LossOptions::flags, TableOptions::flags],
    files: &[FileRole::main(
        "The columns pd, exposure and perhaps lgd and obligors, or - for standard input",
    )],
    routes: &[RouteEntry {
        path: "backtest/loss",
        title: "Loss distribution",
        place: Some(11),
        kinds: &[Kind::Loans],
        presets: &[("shape", "2"), ("unit", "10000")],
        note: notes::LOSS,
        scope: Some("loss"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: loss,
};

fn loss(job: &mut Job<'_>) -> Result<()> {
    let options: LossOptions = job.options()?;
    let loans = job.main_table(Kind::Loans, read_loans)?;
    let result = backtest::loss(&loans.data, &options)?;
    job.finish(&result, &result.messages, || {
        reports::loss(&result, &options)
    })
}
