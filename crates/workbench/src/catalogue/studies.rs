//! Monte Carlo studies, which the page shows in its laboratory.

use notch::backtest::{self, SizeStudyOptions};
use notch::frailty;
use notch::kernel::{self, IntensityStudyOptions};
use notch::options::Options;
use notch::regression::{self, BiasStudyOptions, ScoreStudyOptions};
use notch_report::{self as reports, notes};

use super::{Entry, Family, RouteEntry};
use crate::Result;
use crate::job::Job;

const KERNEL_PRESETS: &[(&str, &str)] = &[("obligors", "1000,3000,10000,30000"), ("reps", "20")];

pub const HAZARD: Entry = Entry {
    about: "Study how the hazard's error falls with the sample size",
    example: "--obligors 1000,10000 --neighbours 100 --reps 20",
    family: Some(Family::Study),
    options: &[kernel::StudyOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/lab",
        title: "Laboratory",
        presets: KERNEL_PRESETS,
        note: notes::HAZARD,
        scope: Some("learn/lab"),
        ..RouteEntry::PLAIN
    }],
    is_live: true,
    run: hazard,
};

fn hazard(job: &mut Job<'_>) -> Result<()> {
    let options: kernel::StudyOptions = job.options()?;
    let study = kernel::study_hazard(&options, job.runner())?;
    job.finish(&study, &[], || reports::kernel::study(&study, "Hazard"))
}

pub const INTENSITY: Entry = Entry {
    about: "Study how an intensity's error falls with the sample size",
    example: "--obligors 1000,10000 --estimator ratio --reps 20",
    family: Some(Family::Study),
    options: &[IntensityStudyOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/lab/intensity",
        presets: KERNEL_PRESETS,
        note: notes::INTENSITY,
        scope: Some("learn/lab/intensity"),
        ..RouteEntry::PLAIN
    }],
    is_live: true,
    run: intensity,
};

fn intensity(job: &mut Job<'_>) -> Result<()> {
    let options: IntensityStudyOptions = job.options()?;
    let study = kernel::study_intensity(&options, job.runner())?;
    job.finish(&study, &[], || reports::kernel::study(&study, "Intensity"))
}

pub const MEASUREMENT_BIAS: Entry = Entry {
    about: "Study what neglected measurement error does to estimates",
    example: "--variance 0,1,2 --reps 200",
    family: Some(Family::Study),
    options: &[BiasStudyOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/lab/bias",
        presets: &[("reps", "100")],
        note: notes::SCORE_TEST,
        scope: Some("learn/lab/bias"),
        ..RouteEntry::PLAIN
    }],
    is_live: true,
    run: measurement_bias,
};

fn measurement_bias(job: &mut Job<'_>) -> Result<()> {
    let options: BiasStudyOptions = job.options()?;
    let study = regression::study_bias(&options, job.runner())?;
    job.finish(&study, &[], || reports::regression::bias_study(&study))
}

pub const SCORE_TEST: Entry = Entry {
    about: "Study the size and power of the score test",
    example: "--obligors 50,100 --reps 500",
    family: Some(Family::Study),
    options: &[ScoreStudyOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/lab/score-test",
        presets: &[("reps", "200")],
        note: notes::SCORE_TEST,
        scope: Some("learn/lab/score-test"),
        ..RouteEntry::PLAIN
    }],
    is_live: true,
    run: score_test,
};

fn score_test(job: &mut Job<'_>) -> Result<()> {
    let options: ScoreStudyOptions = job.options()?;
    let study = regression::study_score_test(&options, job.runner())?;
    job.finish(&study, &[], || {
        reports::regression::score_study(&study, &options)
    })
}

pub const BACKTEST_SIZE: Entry = Entry {
    about: "Study the true size of the asymptotic backtest",
    example: "--pd 0.01 --rho 0.1",
    family: Some(Family::Study),
    options: &[SizeStudyOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/lab/backtest",
        presets: &[("pd", "0.01"), ("rho", "0.1")],
        note: notes::BACKTEST,
        scope: Some("learn/lab/backtest"),
        ..RouteEntry::PLAIN
    }],
    is_live: true,
    run: backtest_size,
};

fn backtest_size(job: &mut Job<'_>) -> Result<()> {
    let options: SizeStudyOptions = job.options()?;
    let study = backtest::study_size(&options, job.runner())?;
    job.finish(&study, &[], || {
        reports::backtest::size_study(&study, &options)
    })
}

pub const FRAILTY: Entry = Entry {
    about: "Study the frailty estimators",
    example: "--model beta --q 0.4 --alpha 2 --obligors 300 --method thesis --estimate q",
    family: Some(Family::Study),
    options: &[frailty::StudyOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/lab/frailty",
        presets: &[
            ("model", "beta"),
            ("method", "thesis"),
            ("q", "0.4"),
            ("alpha", "2"),
            ("obligors", "300"),
            ("estimate", "q"),
            ("reps", "300"),
        ],
        note: notes::FRAILTY,
        scope: Some("learn/lab/frailty"),
        ..RouteEntry::PLAIN
    }],
    is_live: true,
    run: frailty,
};

fn frailty(job: &mut Job<'_>) -> Result<()> {
    let options: frailty::StudyOptions = job.options()?;
    let study = frailty::study(&options, job.runner())?;
    job.finish(&study, &[], || reports::frailty::study(&study, &options))
}
