//! The lessons. Each writes its data as CSV, and says where the workbench continues with them.

use notch::lessons::{
    self, AtRiskOptions, BanksOptions, ClusteringOptions, CycleOptions, EdgesOptions,
    HiddenErrorOptions, LightsOptions, RareDefaultsOptions, TradeoffOptions,
};
use notch::options::Options;
use notch_input::Kind;
use notch_report::{lessons as reports, notes};

use super::{Entry, Family, RouteEntry};
use crate::Result;
use crate::job::Job;

/// Tells the page what kind of data the CSV holds, and which address analyses it.
fn continue_at(job: &mut Job<'_>, kind: Kind, address: &str) {
    job.hint_list("continuation", &[kind.name(), address]);
}

pub const RARE_DEFAULTS: Entry = Entry {
    about: "Does AAA never default?",
    example: "--obligors 50",
    family: Some(Family::Lesson),
    options: &[RareDefaultsOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/1",
        title: "1 AAA",
        place: Some(1),
        note: notes::LESSON_1,
        scope: Some("lesson-1"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: rare_defaults,
};

fn rare_defaults(job: &mut Job<'_>) -> Result<()> {
    let options: RareDefaultsOptions = job.options()?;
    let result = lessons::rare_defaults(&options)?;
    job.write_history(&result.rows)?;
    job.finish(&result, &[], || reports::rare_defaults(&result))?;
    continue_at(job, Kind::History, "#/matrices");
    Ok(())
}

pub const AT_RISK: Entry = Entry {
    about: "Who is at risk?",
    example: "--late-entry 4 --withdrawals 0",
    family: Some(Family::Lesson),
    options: &[AtRiskOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/2",
        title: "2 At risk",
        place: Some(2),
        note: notes::LESSON_2,
        scope: Some("lesson-2"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: at_risk,
};

fn at_risk(job: &mut Job<'_>) -> Result<()> {
    let options: AtRiskOptions = job.options()?;
    let result = lessons::at_risk(&options)?;
    job.write_durations(&result.rows)?;
    job.finish(&result, &[], || reports::at_risk(&result))?;
    continue_at(job, Kind::Durations, "#/hazard?range=0,6");
    Ok(())
}

pub const TRADEOFF: Entry = Entry {
    about: "How wide should the kernel be?",
    example: "--bandwidth 2 --plot lesson.svg",
    family: Some(Family::Lesson),
    options: &[TradeoffOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/3",
        title: "3 Bandwidth",
        place: Some(3),
        note: notes::LESSON_3,
        scope: Some("lesson-3"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: tradeoff,
};

fn tradeoff(job: &mut Job<'_>) -> Result<()> {
    let options: TradeoffOptions = job.options()?;
    let result = lessons::tradeoff(&options)?;
    job.write_durations(&result.rows)?;
    job.finish(&result, &[], || reports::tradeoff(&result, &options))?;
    let kernel = options.kernel.name();
    let [bandwidth, _] = result.fit.bandwidth_range;
    let address = format!("#/hazard?range=0,6&kernel={kernel}&bandwidth={bandwidth}");
    continue_at(job, Kind::Durations, &address);
    Ok(())
}

pub const EDGES: Entry = Entry {
    about: "What happens at the edges, and where data are thin?",
    example: "--boundary linear",
    family: Some(Family::Lesson),
    options: &[EdgesOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/4",
        title: "4 Edges",
        place: Some(4),
        note: notes::LESSON_4,
        scope: Some("lesson-4"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: edges,
};

fn edges(job: &mut Job<'_>) -> Result<()> {
    let options: EdgesOptions = job.options()?;
    let result = lessons::edges(&options)?;
    job.write_durations(&result.rows)?;
    job.finish(&result, &[], || reports::edges(&result))?;
    let address = format!("#/hazard?range=0,6&neighbours={}", options.neighbours);
    continue_at(job, Kind::Durations, &address);
    Ok(())
}

pub const CLUSTERING: Entry = Entry {
    about: "Why do correlated defaults break the binomial test?",
    example: "--rho 0.2",
    family: Some(Family::Lesson),
    options: &[ClusteringOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/5",
        title: "5 Correlation",
        place: Some(5),
        note: notes::LESSON_5,
        scope: Some("lesson-5"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: clustering,
};

fn clustering(job: &mut Job<'_>) -> Result<()> {
    let options: ClusteringOptions = job.options()?;
    let result = lessons::clustering(&options)?;
    job.write_one_grade(options.obligors, result.pd, &result.defaults)?;
    job.finish(&result, &[], || reports::clustering(&result, &options))?;
    let address = format!("#/backtest?rho={}&yellow-alpha=0.05", options.rho);
    continue_at(job, Kind::Counts, &address);
    Ok(())
}

pub const LIGHTS: Entry = Entry {
    about: "What do green, yellow and red prove?",
    example: "--true-pd 0.03",
    family: Some(Family::Lesson),
    options: &[LightsOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/6",
        title: "6 Lights",
        place: Some(6),
        note: notes::LESSON_6,
        scope: Some("lesson-6"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: lights,
};

fn lights(job: &mut Job<'_>) -> Result<()> {
    let options: LightsOptions = job.options()?;
    let result = lessons::lights(&options)?;
    job.write_one_grade(options.obligors, result.forecast.pd, &result.defaults)?;
    job.finish(&result, &[], || reports::lights(&result, &options))?;
    let address = format!(
        "#/backtest?rho={}&margin={}&alpha={}",
        result.forecast.rho.unwrap_or_default(),
        result.margin,
        options.alpha
    );
    continue_at(job, Kind::Counts, &address);
    Ok(())
}

pub const HIDDEN_ERROR: Entry = Entry {
    about: "What does measurement error do, and can a test find it?",
    example: "--variance 2",
    family: Some(Family::Lesson),
    options: &[HiddenErrorOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/7",
        title: "7 Error",
        place: Some(7),
        note: notes::LESSON_7,
        scope: Some("lesson-7"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: hidden_error,
};

fn hidden_error(job: &mut Job<'_>) -> Result<()> {
    let options: HiddenErrorOptions = job.options()?;
    let result = lessons::hidden_error(&options)?;
    job.write_csv(&result.sample.rows)?;
    job.finish(&result, &[], || reports::hidden_error(&result))?;
    let address = "#/score-test?covariates=x1,x2,x3&regression.covariates=x1,x2,x3";
    continue_at(job, Kind::History, address);
    Ok(())
}

pub const CYCLE: Entry = Entry {
    about: "Can the hidden credit cycle be estimated?",
    example: "--events 100",
    family: Some(Family::Lesson),
    options: &[CycleOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/8",
        title: "8 Cycle",
        place: Some(8),
        note: notes::LESSON_8,
        scope: Some("lesson-8"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: cycle,
};

fn cycle(job: &mut Job<'_>) -> Result<()> {
    let options: CycleOptions = job.options()?;
    let result = lessons::cycle(&options)?;
    job.write_periods(&result.periods)?;
    job.finish(&result, &[], || reports::cycle(&result, &options))?;
    continue_at(job, Kind::Periods, "#/frailty?model=beta&baseline=common");
    Ok(())
}

pub const BANKS: Entry = Entry {
    about: "How correlated are banks?",
    example: "--crisis 0",
    family: Some(Family::Lesson),
    options: &[BanksOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "learn/9",
        title: "9 Banks",
        place: Some(9),
        note: notes::LESSON_9,
        scope: Some("lesson-9"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: banks,
};

fn banks(job: &mut Job<'_>) -> Result<()> {
    let options: BanksOptions = job.options()?;
    let result = lessons::banks(&options)?;
    job.write_spreads(&result.sample)?;
    job.finish(&result, &[], || reports::banks(&result, &options))?;
    continue_at(job, Kind::Spreads, "#/cds");
    Ok(())
}
