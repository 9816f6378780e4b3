//! The regression of upgrades and downgrades on covariates, and its score test.

use std::rc::Rc;

use notch::advice::{flag, message};
use notch::history::History;
use notch::options::Options;
use notch::regression::{
    self, Covariate, Model, RegressOptions, RegressionData, Scenario, ScenarioMatrix, ScoreOptions,
    Series, Terms,
};
use notch::words::{listed, same_name};
use notch_input::{
    Kind, Read, ReadOptions, read_coefficients, read_covariates, read_macro, read_path,
};
use notch_report::notes;
use notch_report::regression::{self as reports, Outlook};
use serde::Serialize;

use super::files::HISTORY;
use super::{Entry, FileRole, RouteEntry};
use crate::job::Job;
use crate::memos::Same;
use crate::{Failure, Result};

const MACRO: FileRole = FileRole::side(
    "macro",
    "Macro series: a date column and one column for each series",
);
const PATH: FileRole = FileRole::side(
    "path",
    "Covariates over time for the matrix: a column time, in years from now, and one for each",
);
const COEFFICIENTS: FileRole = FileRole::side(
    "coefficients",
    "A given model with the columns term, up and down, instead of a history",
);

pub const REGRESS: Entry = Entry {
    about: "Regress upgrades and downgrades on covariates",
    example: "ratings.csv --macro macro.csv --covariates leverage,sector,gdp@3 --profile gdp=-2",
    family: None,
    options: &[
        RegressOptions::flags,
        Scenario::flags,
        RegressChoices::flags,
        ReadOptions::flags,
    ],
    files: &[HISTORY.optional(), MACRO, PATH, COEFFICIENTS],
    routes: &[
        RouteEntry {
            path: "regression",
            title: "Fit",
            kinds: &[Kind::History],
            extras: &[Kind::Macro, Kind::Path],
            presets: &[("average", "true")],
            note: notes::REGRESSION,
            ..RouteEntry::PLAIN
        },
        RouteEntry {
            path: "regression/given",
            title: "Given coefficients",
            kinds: &[Kind::Coefficients],
            extras: &[Kind::Path],
            presets: &[("scale", "AAA,AA,A,BBB,BB,B,CCC,D")],
            note: notes::REGRESSION,
            scope: Some("given"),
            ..RouteEntry::PLAIN
        },
    ],
    is_live: false,
    run: regress,
};

notch::options! {
    pub struct RegressChoices {
        /// The grade whose row of the matrix is drawn; by default the middle one
        #[refers_to(Data)]
        grade: Option<String> = None,
    }
}

#[derive(Serialize)]
struct MigrationKeys<'a> {
    migration: Option<&'a ScenarioMatrix>,
}

fn regress(job: &mut Job<'_>) -> Result<()> {
    if job.has_file(COEFFICIENTS.name) {
        return given_model(job);
    }
    let options: RegressOptions = job.options()?;
    let reading: ReadOptions = job.options()?;
    let files = ModelFiles::read(job, &options.terms)?;
    let inputs = (options.clone(), reading, files.series.clone().map(Same));
    let result = job.memo("regression", inputs, |job| {
        Ok(regression::regress(&files.data(), &options, job.runner())?)
    })?;

    let mut warnings = result.messages.clone();
    let is_scenario_given = job.has_flag("profile") || job.has_file(PATH.name);
    let outlook = match outlook(job, &result.model) {
        Ok(outlook) => Some(outlook),
        Err(failure) if failure.wrong_flag || is_scenario_given => return Err(failure),
        // Covariates far from 0 can make the matrix at x = 0 absurd. Nobody asked for that one, so
        // it must not cost the fit.
        Err(failure) => {
            warnings.push(message!(
                "There is no migration matrix: {}.",
                failure.to_message()
            ));
            None
        }
    };
    let keys = MigrationKeys {
        migration: outlook.as_ref().map(|outlook| &outlook.chosen),
    };
    job.finish_with(&*result, &warnings, &keys, || {
        reports::regression(&result, &options, outlook.as_ref())
    })?;
    files.hint_at_covariates(job);
    Ok(())
}

fn given_model(job: &mut Job<'_>) -> Result<()> {
    let reading: ReadOptions = job.options()?;
    if reading.scale.is_empty() || job.has_file(FileRole::MAIN) {
        let refusal = message!(
            "{} needs {}, and takes the place of a FILE",
            flag(COEFFICIENTS.name).in_passing(),
            flag("scale")
        );
        return Err(Failure::of_flag(
            refusal.reworded("given coefficients need a scale"),
        ));
    }
    let coefficients = job.side_table(Kind::Coefficients, (), read_coefficients)?;
    let model = Model::given(reading.scale, &coefficients.data)?;
    let outlook = outlook(job, &model)?;
    let keys = MigrationKeys {
        migration: Some(&outlook.chosen),
    };
    job.finish_with(&(), &[], &keys, || reports::given(&outlook))
}

/// The scenario's matrix, beside that of an average obligor in an average economy.
fn outlook(job: &mut Job<'_>, model: &Model) -> Result<Outlook> {
    let scenario: Scenario = job.options()?;
    let path = job.optional_table(Kind::Path, (), read_path)?;
    let chosen = model.migration(&scenario, path.as_ref().map_or(&[], |read| &read.data))?;
    let average_scenario = Scenario::default().horizon(scenario.horizon).average(true);
    let average = model.migration(&average_scenario, &[]).ok();
    let choices: RegressChoices = job.options()?;
    Ok(Outlook::new(
        model,
        chosen,
        average,
        choices.grade.as_deref(),
    ))
}

pub const SCORE_TEST: Entry = Entry {
    about: "Test for measurement error or other unexplained heterogeneity",
    example: "ratings.csv --covariates leverage --bootstrap 999",
    family: None,
    options: &[ScoreOptions::flags, ReadOptions::flags],
    files: &[HISTORY, MACRO],
    routes: &[RouteEntry {
        path: "score-test",
        title: "Test",
        kinds: &[Kind::History],
        extras: &[Kind::Macro],
        presets: &[("compare", "true")],
        note: notes::SCORE_TEST,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: score_test,
};

fn score_test(job: &mut Job<'_>) -> Result<()> {
    let options: ScoreOptions = job.options()?;
    let files = ModelFiles::read(job, &options.terms)?;
    let result = regression::score_test(&files.data(), &options, job.runner())?;
    job.finish(&result, &result.messages, || {
        reports::score_test(&result, options.alpha)
    })?;
    files.hint_at_covariates(job);
    Ok(())
}

/// What a model is fitted to.
pub struct ModelFiles {
    history: Rc<Read<History>>,
    covariates: Rc<Vec<Covariate>>,
    series: Option<Rc<Read<Vec<Series>>>>,
}

impl ModelFiles {
    pub fn read(job: &mut Job<'_>, terms: &Terms) -> Result<Self> {
        let history = job.history()?;
        let reading: ReadOptions = job.options()?;
        let names = terms.columns();
        let owned_names: Vec<String> = names.iter().map(ToString::to_string).collect();
        let covariates = job.memo("covariates", (reading.clone(), owned_names), |job| {
            let source = job.source(FileRole::MAIN)?;
            read_covariates(&source, &reading, &history.account, &names)
        })?;
        job.release_main_file();
        let series = job.optional_table(Kind::Macro, terms.macro_by.clone(), |source, table| {
            read_macro(source, table, terms.macro_by.as_deref())
        })?;

        let files = Self {
            history,
            covariates,
            series,
        };
        for name in &names {
            files.check_covariate(name)?;
        }
        Ok(files)
    }

    fn check_covariate(&self, name: &str) -> Result<()> {
        let is_lagged = name.contains('@');
        let offered = [self.offered_columns(), self.offered_series()].concat();
        let columns_in_use = &self.history.account.columns;
        let is_known = offered.iter().any(|known| same_name(known, name))
            || columns_in_use
                .iter()
                .any(|(_, known)| same_name(known, name));
        if is_lagged || is_known {
            return Ok(());
        }
        Err(Failure::from(message!(
            "there is no column or macro series {name}; the {} on offer are {}",
            flag("covariates").written("covariates"),
            listed(&offered)
        )))
    }

    pub fn data(&self) -> RegressionData<'_> {
        let series: &[Series] = self.series.as_ref().map_or(&[], |read| &read.data);
        RegressionData::new(&self.history.data, &self.covariates, series)
    }

    /// The columns that can be terms: the rating, and those without a role.
    fn offered_columns(&self) -> Vec<&str> {
        let account = &self.history.account;
        let mut columns = Vec::new();
        let is_rating = |(role, _): &&(&str, String)| ["rating", "to"].contains(role);
        if let Some((_, rating)) = account.columns.iter().find(is_rating) {
            columns.push(rating.as_str());
        }
        columns.extend(account.other_columns.iter().map(String::as_str));
        columns
    }

    fn offered_series(&self) -> Vec<&str> {
        self.data().series.iter().map(Series::name).collect()
    }

    fn hint_at_covariates(&self, job: &mut Job<'_>) {
        job.hint_list("columns", &self.offered_columns());
        job.hint_list("series", &self.offered_series());
    }
}
