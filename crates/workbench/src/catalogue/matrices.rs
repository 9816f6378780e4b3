//! Migration matrices, generators and the tests of their assumptions.

use notch::history::History;
use notch::matrices::{
    self, GeneratorOptions, HomogeneityOptions, MatrixOptions, Method, Migration, MomentumOptions,
};
use notch::options::Options;
use notch::summary::population;
use notch_input::{Kind, ReadOptions, TableOptions, read_matrix};
use notch_report::{matrices as reports, notes};
use serde::Serialize;

use super::files::HISTORY;
use super::hazard::timeline;
use super::{Entry, Family, FileRole, RouteEntry};
use crate::Result;
use crate::job::Job;

pub const MATRIX: Entry = Entry {
    about: "Estimate a migration matrix and PD term structures",
    example: "ratings.csv --method cohort --horizon 2 --bootstrap 1000",
    family: None,
    options: &[
        MatrixOptions::flags,
        MatrixChoices::flags,
        ReadOptions::flags,
    ],
    files: &[HISTORY],
    routes: &[RouteEntry {
        path: "matrices",
        title: "Estimate",
        kinds: &[Kind::History],
        presets: &[("compare", "true")],
        note: notes::MATRIX,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: matrix,
};

notch::options! {
    pub struct MatrixChoices {
        /// Set the three methods side by side, with analytic limits
        compare: bool = false,
    }
}

#[derive(Serialize)]
struct ComparisonKeys<'a> {
    /// `None` for a method that the data do not allow.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    comparison: Vec<Option<&'a Migration>>,
}

fn matrix(job: &mut Job<'_>) -> Result<()> {
    let options: MatrixOptions = job.options()?;
    let choices: MatrixChoices = job.options()?;
    let history = &job.history()?.data;
    let result = matrices::matrix(history, &options, job.runner())?;
    let comparison = if choices.compare {
        by_each_method(history, &options)
    } else {
        Vec::new()
    };
    let population = if job.wants_report() {
        Some(job.reduce_history("population", (), |history| Ok(population(history)))?)
    } else {
        None
    };

    let estimates = comparison.iter().map(|(_, matrix)| matrix.as_ref().ok());
    let keys = ComparisonKeys {
        comparison: estimates.collect(),
    };
    job.finish_with(&result, &result.messages, &keys, || {
        let [start, _] = history.window();
        let population = population.as_deref().map(|population| (population, start));
        reports::matrix(&result, &options, &comparison, population)
    })
}

fn by_each_method(
    history: &History,
    options: &MatrixOptions,
) -> Vec<(Method, notch::Result<Migration>)> {
    let mut estimates = Vec::new();
    for &method in Method::ALL {
        let plain = options.clone().method(method).bootstrap(None).at([]);
        estimates.push((method, matrices::matrix(history, &plain, &notch::Serial)));
    }
    estimates
}

pub const GENERATOR: Entry = Entry {
    about: "Turn a published matrix into a generator, and so into any horizon",
    example: "matrix.csv --horizon 0.25",
    family: None,
    options: &[GeneratorOptions::flags, TableOptions::flags],
    files: &[FileRole::main(
        "Matrix with origins in rows and destinations in columns, or - for standard input",
    )],
    routes: &[RouteEntry {
        path: "matrices/generator",
        title: "Published matrix",
        kinds: &[Kind::Matrix],
        note: notes::GENERATOR,
        scope: Some("generator"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: generator,
};

fn generator(job: &mut Job<'_>) -> Result<()> {
    let options: GeneratorOptions = job.options()?;
    let published = job.main_table(Kind::Matrix, read_matrix)?;
    let result = matrices::generator(&published.data, &options)?;
    job.finish(&result, &result.messages, || reports::generator(&result))
}

pub const HOMOGENEITY: Entry = Entry {
    about: "Test whether the intensities are the same in all periods",
    example: "ratings.csv --breaks 2008-01-01,2011-01-01",
    family: Some(Family::MarkovTest),
    options: &[HomogeneityOptions::flags, ReadOptions::flags],
    files: &[HISTORY],
    routes: &[RouteEntry {
        path: "matrices/homogeneity",
        title: "Homogeneity",
        kinds: &[Kind::History],
        note: notes::HOMOGENEITY,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: homogeneity,
};

fn homogeneity(job: &mut Job<'_>) -> Result<()> {
    let options: HomogeneityOptions = job.options()?;
    let history = &job.history()?.data;
    let result = matrices::homogeneity(history, &options, job.runner())?;
    job.finish(&result, &[], || {
        reports::homogeneity(&result, timeline(history, options.clock))
    })
}

pub const MOMENTUM: Entry = Entry {
    about: "Test whether a downgrade makes the next one likelier",
    example: "ratings.csv --memory 1",
    family: Some(Family::MarkovTest),
    options: &[MomentumOptions::flags, ReadOptions::flags],
    files: &[HISTORY],
    routes: &[RouteEntry {
        path: "matrices/momentum",
        title: "Momentum",
        kinds: &[Kind::History],
        note: notes::MOMENTUM,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: momentum,
};

fn momentum(job: &mut Job<'_>) -> Result<()> {
    let options: MomentumOptions = job.options()?;
    let history = &job.history()?.data;
    let result = matrices::momentum(history, &options)?;
    job.finish(&result, &[], || {
        reports::momentum(&result, options.direction)
    })
}
