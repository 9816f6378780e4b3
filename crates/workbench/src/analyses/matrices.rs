use notch::matrices::{
    self, GeneratorOptions, HomogeneityOptions, MatrixOptions, Method, MomentumOptions,
};
use notch::summary::population;
use notch_input::read_matrix;
use notch_report::matrices as reports;

use super::kernel::timeline;
use crate::Result;
use crate::job::Job;

notch::options! {
    pub struct MatrixChoices {
        /// Set the three methods side by side, with analytic limits
        compare: bool = false,
    }
}

pub fn matrix(job: &mut Job<'_>) -> Result<()> {
    let (options, choices): (MatrixOptions, MatrixChoices) = (job.options()?, job.options()?);
    let history = &job.history()?.data;
    let result = matrices::matrix(history, &options, job.runner())?;
    let by_method = |&method: &Method| {
        let mut plain = options.clone();
        (plain.method, plain.bootstrap, plain.at) = (method, None, Vec::new());
        (method, matrices::matrix(history, &plain, &notch::Serial))
    };
    let comparison: Vec<_> = Method::ALL
        .iter()
        .filter(|_| choices.compare)
        .map(by_method)
        .collect();
    let population = job
        .wants_report()
        .then(|| job.reduce_history("population", &(), |history| Ok(population(history))))
        .transpose()?;
    job.finish(&result, &result.warnings, || {
        reports::matrix(
            &result,
            &options,
            &comparison,
            population.as_deref().map(|own| (own, history.window()[0])),
        )
    })?;
    if choices.compare {
        job.add_key("comparison", || {
            comparison
                .iter()
                .map(|(_, result)| result.as_ref().ok())
                .collect::<Vec<_>>()
        });
    }
    Ok(())
}

pub fn generator(job: &mut Job<'_>) -> Result<()> {
    let options: GeneratorOptions = job.options()?;
    let result = matrices::generator(
        &job.read_table("published matrix", "file", read_matrix)?
            .data,
        &options,
    )?;
    job.finish(&result, &result.warnings, || reports::generator(&result))
}

pub fn homogeneity(job: &mut Job<'_>) -> Result<()> {
    let options: HomogeneityOptions = job.options()?;
    let history = &job.history()?.data;
    let result = matrices::homogeneity(history, &options, job.runner())?;
    job.finish(&result, &[], || {
        reports::homogeneity(&result, timeline(history, options.clock))
    })
}

pub fn momentum(job: &mut Job<'_>) -> Result<()> {
    let options: MomentumOptions = job.options()?;
    let result = matrices::momentum(&job.history()?.data, &options)?;
    job.finish(&result, &[], || {
        reports::momentum(&result, options.direction)
    })
}
