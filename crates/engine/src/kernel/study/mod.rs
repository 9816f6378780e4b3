//! How the error of a curve falls as the sample grows: Ponyatovskyy (2009), figures 4.1 to 4.4.

mod accuracy;
mod experiment;

use experiment::{Experiment, KnownRate};
use serde::Serialize;

use super::durations::DurationRow;
use super::simulation::{MAX_OBLIGORS, MarkovProcess};
use super::{Estimator, MarkovOptions, Smoothing, SurvivalSample};
use crate::advice::flag;
use crate::error::require_flag;
use crate::options::check_count;
use crate::random::Random;
use crate::{Result, Runner};

/// The limits on replications and on sizes, which bound the time that a study takes.
const MAX_REPS: usize = 10_000;
const MAX_SIZES: usize = 20;

/// Far beyond any exponent of use: from 1 on, a neighbourhood hardly gains events as it shrinks.
const MAX_EXPONENT: f64 = 10.0;

crate::options! {
    /// The options of [`study_hazard`].
    ///
    /// With nearest neighbours, only the first size `n_0` sets the mass to collect, or the widest
    /// bandwidth. At a later size `n` that is multiplied by the thesis's sequence, with the
    /// exponent `a`:
    ///
    /// ```text
    /// ((ln n / n) / (ln n_0 / n_0))^a                                         (2.11)
    /// ```
    ///
    /// A mass that counts events is also multiplied by `n / n_0`. The reference rule and
    /// cross-validation choose afresh at each size.
    pub struct StudyOptions {
        use smoothing: Smoothing;
        /// Rising sample sizes; each sample extends the one before
        obligors: Vec<usize> = vec![10_000, 30_000, 50_000, 70_000, 90_000],
        /// Number of such sequences of samples
        reps: usize = 1,
        /// With --neighbours: how fast the neighbourhood shrinks as the sample grows
        exponent: f64 = 0.9,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

impl StudyOptions {
    fn check(&self) -> Result<()> {
        self.smoothing.check()?;
        check_count("reps", self.reps, 1, MAX_REPS)?;
        let sizes = &self.obligors;
        require_flag!(
            (1..=MAX_SIZES).contains(&sizes.len()) && sizes.is_sorted_by(|a, b| a < b),
            "{} must list from 1 to {MAX_SIZES} ascending sizes",
            flag("obligors")
        );
        for &size in sizes {
            check_count("obligors", size, 2, MAX_OBLIGORS)?;
        }
        require_flag!(
            (0.0..=MAX_EXPONENT).contains(&self.exponent),
            "{} must lie between 0 and {MAX_EXPONENT}",
            flag("exponent")
        );
        Ok(())
    }
}

crate::options! {
    /// The options of [`study_intensity`].
    pub struct IntensityStudyOptions {
        use study: StudyOptions;
        /// Smooth events over the number at risk, or divide after smoothing as the thesis does
        estimator: Estimator = Estimator::NelsonAalen,
    }
}

/// The result of [`study_hazard`] or [`study_intensity`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Study {
    /// One for each sample size, rising.
    pub rows: Vec<StudyRow>,
}

/// The errors at one sample size.
///
/// Curves are fitted on the range `[0, 5]`, and compared with the truth at the 81 times
/// `0.5, 0.55, ..., 4.5`. A time without an estimate counts as an estimate of 0. A replication in
/// which nobody is ever at risk gives no curve, and is left out.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyRow {
    /// The sample size.
    pub obligors: usize,
    /// The root mean squared error over times and replications, per year. `None` without a curve.
    pub rmse: Option<f64>,
    /// The mean of each curve's greatest absolute error, per year. `None` without a curve.
    pub max_error: Option<f64>,
    /// The mean fraction of the times at which the band holds the truth. `None` without a curve.
    pub coverage: Option<f64>,
    /// The mean bandwidth in years. `None` without a curve that has a fixed one.
    pub bandwidth: Option<f64>,
    /// The truth and the mean curve.
    pub curve: Vec<StudyPoint>,
    /// The number of samples that are left out, since nobody in them is ever at risk.
    pub failed: usize,
}

/// The truth and the mean estimate at one time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyPoint {
    /// In years.
    pub time: f64,
    /// The true rate, per year.
    pub truth: f64,
    /// The mean over the replications, per year. `None` without a curve.
    pub estimate: Option<f64>,
}

/// The lifetimes of [`simulate_survival`](super::simulate_survival).
struct Lifetimes;

impl KnownRate for Lifetimes {
    fn rate(&self, time: f64) -> f64 {
        SurvivalSample::true_hazard(time)
    }

    fn draw(&self, obligors: usize, random: &mut Random) -> Vec<DurationRow> {
        SurvivalSample::draw(obligors, random).rows
    }
}

/// The stays in a process's best grade, with default as the event. A migration censors.
struct BestGradeDefaults<'a> {
    process: MarkovProcess<'a>,
}

impl KnownRate for BestGradeDefaults<'_> {
    fn rate(&self, time: f64) -> f64 {
        self.process.default_rate(time)
    }

    fn draw(&self, obligors: usize, random: &mut Random) -> Vec<DurationRow> {
        const BEST_GRADE: usize = 0;
        let mut stays = Vec::new();
        for _ in 0..obligors {
            let path = self.process.draw_path(random);
            for [rating, next] in path.array_windows() {
                if rating.state == BEST_GRADE {
                    let is_default = next.state == self.process.default_state();
                    stays.push((rating.time, next.time, is_default));
                }
            }
        }
        stays
    }
}

/// Measures the error of [`hazard`](super::hazard()) on ever larger samples from
/// [`simulate_survival`](super::simulate_survival), whose true hazard is `1 / (1 + t)`.
///
/// [`StudyRow`] defines the errors, and [`StudyOptions`] how the bandwidth follows the size.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is out of bounds or contradicts another, or the
/// sizes do not rise. [`Error::Interrupted`](crate::Error::Interrupted) if the runner gives up.
///
/// # Examples
/// ```
/// use notch::Serial;
/// use notch::kernel::{StudyOptions, study_hazard};
///
/// let options = StudyOptions::default().obligors([200, 20_000]);
///
/// let rows = study_hazard(&options, &Serial)?.rows;
/// assert_eq!(rows[0].curve[0].truth, 1.0 / (1.0 + 0.5));
/// assert!(rows[1].rmse.unwrap() < rows[0].rmse.unwrap());
/// # Ok::<(), notch::Error>(())
/// ```
pub fn study_hazard(options: &StudyOptions, runner: &dyn Runner) -> Result<Study> {
    let experiment = Experiment {
        process: Lifetimes,
        options,
        estimator: Estimator::NelsonAalen,
    };
    experiment.run(runner)
}

/// Measures the error of [`intensity`](super::intensity()) on ever larger samples from
/// [`simulate_markov`](super::simulate_markov) with its default options.
///
/// The move is that from the best grade to default, whose true intensity is the process's `r(t)`.
/// [`StudyRow`] defines the errors, and [`StudyOptions`] how the bandwidth follows the size.
///
/// # Errors
/// As for [`study_hazard`].
///
/// # Examples
/// ```
/// use notch::Serial;
/// use notch::kernel::{IntensityStudyOptions, StudyOptions, study_intensity};
///
/// let sizes = StudyOptions::default().obligors([200, 20_000]);
/// let options = IntensityStudyOptions::default().study(sizes);
///
/// let rows = study_intensity(&options, &Serial)?.rows;
/// assert!(rows[1].rmse.unwrap() < rows[0].rmse.unwrap());
/// # Ok::<(), notch::Error>(())
/// ```
pub fn study_intensity(options: &IntensityStudyOptions, runner: &dyn Runner) -> Result<Study> {
    let process_options = MarkovOptions::default();
    let experiment = Experiment {
        process: BestGradeDefaults {
            process: MarkovProcess::new(&process_options),
        },
        options: &options.study,
        estimator: options.estimator,
    };
    experiment.run(runner)
}
