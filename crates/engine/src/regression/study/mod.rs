//! Monte Carlo studies on the artificial portfolio: the grid of settings that both of them run.

mod bias;
mod rejections;

use serde::Serialize;

pub use bias::{Bias, BiasCell, BiasStudyOptions, study_bias};
pub use rejections::{Rejections, ScoreCell, ScoreStudyOptions, study_score_test};

use super::design::Design;
use super::directions::ByDirection;
use super::sample::Sample;
use super::simulation::COVARIATES;
use super::statistic::both_samples;
use super::{ErrorTiming, MeasurementOptions, MeasurementSample, RegressionData, Terms};
use crate::advice::flag;
use crate::error::require_flag;
use crate::numerics::sample::{quantile, sorted};
use crate::options::check_count;
use crate::random::{Random, stream};
use crate::runner::replicate;
use crate::{Result, Runner};

// These two limits keep the outputs of all portfolios within memory.
const MAX_REPS: usize = 100_000;
const MAX_CELLS: usize = 100;
/// The output for a portfolio that fails. An empty one would mean that it is not finished.
const FAILED: [f64; 1] = [f64::NAN];

crate::options! {
    /// What both studies share.
    pub struct Replications {
        /// Portfolios for each variance and size
        reps: usize = 1000,
        /// Whether the hidden factors are drawn again after each move, after each in their
        /// direction (gap), or never (obligor)
        error: ErrorTiming = ErrorTiming::Move,
        /// Intensity per year at x = 0
        baseline: f64 = 0.3,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The result of [`study_bias`] or of [`study_score_test`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Study<T> {
    /// By variance, and within each by size, both in the order of the options.
    pub cells: Vec<Cell<T>>,
}

/// What a study found for one variance and one size of portfolio.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cell<T> {
    /// The variance of the hidden factors.
    pub variance: f64,
    /// The number of obligors in each portfolio.
    pub obligors: usize,
    /// How many portfolios could not be drawn, or gave no estimate of some parameter.
    pub failed: usize,
    /// The summary of the other portfolios. Serde writes its fields in place of it.
    #[serde(flatten)]
    pub outcome: T,
}

/// What a study keeps of one portfolio, in a form that a runner can carry.
trait Finding: Sized {
    fn to_output(&self) -> Vec<f64>;

    /// `None` for an output of another length, such as [`FAILED`].
    fn from_output(output: &[f64]) -> Option<Self>;
}

/// The settings of a study's portfolios.
struct Grid<'a> {
    /// One for each cell.
    settings: Vec<MeasurementOptions>,
    replications: &'a Replications,
}

impl<'a> Grid<'a> {
    fn new(variances: &[f64], sizes: &[usize], replications: &'a Replications) -> Result<Self> {
        check_count("reps", replications.reps, 1, MAX_REPS)?;
        require_flag!(
            (1..=MAX_CELLS).contains(&sizes.len().saturating_mul(variances.len())),
            "{} and {} must give from 1 to {MAX_CELLS} combinations",
            flag("obligors"),
            flag("variance")
        );
        let mut settings = Vec::new();
        for &variance in variances {
            for &obligors in sizes {
                let setting = MeasurementOptions::default()
                    .obligors(obligors)
                    .variance(variance)
                    .error(replications.error)
                    .baseline(replications.baseline);
                setting.check()?;
                settings.push(setting);
            }
        }
        Ok(Self {
            settings,
            replications,
        })
    }

    /// Simulates all portfolios. `analyse` gives the finding for one of them, or `None` if it
    /// fails, and `summarise` makes a cell's outcome of its findings.
    fn run<F: Finding, T>(
        &self,
        runner: &dyn Runner,
        analyse: impl Fn(&ByDirection<Sample<'_>>) -> Option<F> + Sync,
        summarise: impl Fn(&[F]) -> T,
    ) -> Result<Study<T>> {
        let cell_count = self.settings.len();
        let terms = Terms::default().covariates(COVARIATES);
        // The replications take turns among the cells, so that all fill while a study is watched.
        let outputs = replicate(runner, self.replications.reps * cell_count, |index| {
            let setting = &self.settings[index % cell_count];
            let mut random = stream(self.replications.seed, index);
            match analyse_portfolio(setting, &terms, &mut random, &analyse) {
                Some(finding) => finding.to_output(),
                None => FAILED.to_vec(),
            }
        })?;

        let mut cells = Vec::new();
        for (position, setting) in self.settings.iter().enumerate() {
            let mut findings = Vec::new();
            let mut failed = 0;
            for output in outputs.iter().skip(position).step_by(cell_count) {
                if let Some(finding) = F::from_output(output) {
                    findings.push(finding);
                } else if !output.is_empty() {
                    failed += 1;
                }
            }
            cells.push(Cell {
                variance: setting.variance,
                obligors: setting.obligors,
                failed,
                outcome: summarise(&findings),
            });
        }
        Ok(Study { cells })
    }
}

/// Draws a portfolio and hands its samples to `analyse`. `None` if any step fails.
fn analyse_portfolio<F>(
    setting: &MeasurementOptions,
    terms: &Terms,
    random: &mut Random,
    analyse: impl Fn(&ByDirection<Sample<'_>>) -> Option<F>,
) -> Option<F> {
    let (history, covariates) = MeasurementSample::draw(setting, random).ok()?.data().ok()?;
    let data = RegressionData::new(&history, &covariates, &[]);
    let design = Design::new(&data, terms).ok()?;
    let samples = both_samples(&design).ok()?;
    analyse(&samples)
}

/// The values that are not NaN.
fn existing(values: impl Iterator<Item = f64>) -> Vec<f64> {
    values.filter(|value| !value.is_nan()).collect()
}

/// Type 7 quantiles, all `None` if there are no values.
fn quantiles(values: Vec<f64>, probabilities: impl IntoIterator<Item = f64>) -> Vec<Option<f64>> {
    let values = sorted(values);
    probabilities
        .into_iter()
        .map(|probability| (!values.is_empty()).then(|| quantile(&values, probability)))
        .collect()
}
