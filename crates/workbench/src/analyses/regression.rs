use std::rc::Rc;

use notch::history::History;
use notch::regression::{
    self, Covariate, Model, RegressOptions, RegressionData, Scenario, ScoreOptions, Series, Terms,
};
use notch::words::{counted, listed, same_name};
use notch_input::{Read, ReadOptions, read_coefficients, read_covariates, read_macro, read_path};
use notch_report::{Report, regression as reports};
use serde_json::json;

use crate::job::Job;
use crate::{Failure, Result};

notch::options! {
    pub struct RegressChoices {
        /// The grade whose row of the matrix is drawn; by default the middle one
        #[refers_to(Data)]
        grade: Option<String> = None,
    }
}

/// The files of a model.
struct Inputs {
    history: Rc<Read<History>>,
    covariates: Rc<Vec<Covariate>>,
    series: Option<Rc<Read<Vec<Series>>>>,
}

impl Inputs {
    fn read(job: &mut Job<'_>, terms: &Terms) -> Result<Self> {
        let (history, options, names): (_, ReadOptions, _) =
            (job.history()?, job.options()?, terms.columns());
        let covariates = job.memo("covariates", "file", &(&options, &names), |job| {
            read_covariates(&*job.source("file")?, &options, &history.account, &names)
        })?;
        job.release_file();
        let series = job.optional_table("macro", |source, table| {
            read_macro(source, table, terms.macro_by.as_deref())
        })?;
        let inputs = Self {
            history,
            covariates,
            series,
        };
        let known: Vec<&str> = inputs
            .history
            .account
            .columns
            .iter()
            .map(|column| column.1.as_str())
            .chain(inputs.offered().concat())
            .collect();
        if let Some(name) = names
            .iter()
            .find(|name| !name.contains('@') && !known.iter().any(|own| same_name(own, name)))
        {
            return Err(Failure::new(format!(
                "there is no column or macro series {name}; the covariates on offer are {}",
                listed(&inputs.offered().concat())
            )));
        }
        Ok(inputs)
    }

    fn data(&self) -> RegressionData<'_> {
        RegressionData::new(
            &self.history.data,
            &self.covariates,
            self.series.as_ref().map_or(&[], |read| &read.data),
        )
    }

    /// The columns and the series that can be terms.
    fn offered(&self) -> [Vec<&str>; 2] {
        let account = &self.history.account;
        let rating = account
            .columns
            .iter()
            .filter(|column| ["rating", "to"].contains(&column.0))
            .take(1)
            .map(|column| &column.1);
        [
            rating
                .chain(&account.other_columns)
                .map(String::as_str)
                .collect(),
            self.data().series.iter().map(Series::name).collect(),
        ]
    }

    fn hint(&self, job: &mut Job<'_>) {
        for (name, items) in ["columns", "series"].into_iter().zip(self.offered()) {
            job.hint_list(name, &items);
        }
    }
}

/// The scenario's matrix, and that of an average obligor in an average economy.
fn matrices(job: &mut Job<'_>, model: &Model) -> Result<reports::Outlook> {
    let scenario: Scenario = job.options()?;
    let path = job.optional_table("path", read_path)?;
    let mut average = Scenario::default();
    (average.horizon, average.average) = (scenario.horizon, true);
    let chosen = model.migration(&scenario, path.as_ref().map_or(&[], |read| &read.data))?;
    Ok(reports::Outlook::new(
        model,
        chosen,
        model.migration(&average, &[]).ok(),
        job.options::<RegressChoices>()?.grade.as_deref(),
    ))
}

fn given(job: &mut Job<'_>) -> Result<()> {
    let scale = job.options::<ReadOptions>()?.scale;
    if scale.is_empty() || job.file_id("file").is_some() {
        return Err(notch::Error::Flag(
            "--coefficients needs --scale, and takes the place of a FILE".to_owned(),
        )
        .into());
    }
    let model = Model::given(
        scale,
        &job.read_table("coefficients", "coefficients", read_coefficients)?
            .data,
    )?;
    let outlook = matrices(job, &model)?;
    job.finish(&json!({}), &[], || reports::given(&outlook))?;
    job.add_key("migration", || &outlook.chosen);
    Ok(())
}

pub fn regress(job: &mut Job<'_>) -> Result<()> {
    if job.file_id("coefficients").is_some() {
        return given(job);
    }
    let (options, reading): (RegressOptions, ReadOptions) = (job.options()?, job.options()?);
    let inputs = Inputs::read(job, &options.terms)?;
    let key = (&options, reading, inputs.data().series);
    let result = job.memo("regression", "file", &key, |job| {
        Ok(regression::regress(&inputs.data(), &options, job.runner())?)
    })?;
    let mut warnings = result.warnings.clone();
    // Covariates far from 0 can make the matrix at x = 0 absurd, which must not cost a fit that nobody asked it of.
    let outlook = match matrices(job, &result.model) {
        Err(failure)
            if !failure.wrong_flag && !job.has_flag("profile") && job.file_id("path").is_none() =>
        {
            warnings.push(format!(
                "There is no migration matrix: {}.",
                failure.message
            ));
            None
        }
        other => Some(other?),
    };
    job.finish(&*result, &warnings, || {
        reports::regression(&result, &options, outlook.as_ref())
    })?;
    job.add_key("migration", || {
        outlook.as_ref().map(|outlook| &outlook.chosen)
    });
    inputs.hint(job);
    Ok(())
}

pub fn score_test(job: &mut Job<'_>) -> Result<()> {
    let options: ScoreOptions = job.options()?;
    let inputs = Inputs::read(job, &options.terms)?;
    let result = regression::score_test(&inputs.data(), &options, job.runner())?;
    job.finish(&result, &result.warnings, || {
        reports::score_test(&result, options.alpha)
    })?;
    inputs.hint(job);
    Ok(())
}

pub fn simulate(job: &mut Job<'_>) -> Result<()> {
    let sample = regression::simulate_measurement_error(&job.options()?)?;
    job.write_csv(&sample.rows)?;
    job.finish(&sample, &[], || {
        Report::new(format!(
            "Simulated {} of {}.",
            counted(sample.up + sample.down, "move"),
            counted(sample.obligors, "obligor")
        ))
    })
}

pub fn study_bias(job: &mut Job<'_>) -> Result<()> {
    let study = regression::study_bias(&job.options()?, job.runner())?;
    job.finish(&study, &[], || reports::bias_study(&study))
}

pub fn study_score_test(job: &mut Job<'_>) -> Result<()> {
    let options = job.options()?;
    let study = regression::study_score_test(&options, job.runner())?;
    job.finish(&study, &[], || reports::score_study(&study, &options))
}
