//! Who computes long work.
//!
//! A bootstrap, a study or a set of chains is a number of independent replications, each with its
//! own stream of random numbers. A method that has such work takes a [`Runner`], and gives the same
//! result with any: [`Serial`], `Parallel` with the feature `rayon`, or one of your own.

use crate::error::SentError;
use crate::{Error, Result};

/// Hears how far a replication has come: the share that is done, and its output so far.
pub type Progress<'a> = &'a dyn Fn(f64, &[f64]);

/// Replications that depend on their index alone, so that no result depends on how they are
/// divided.
pub struct Work<'a> {
    count: usize,
    is_slow: bool,
    replicate: &'a (dyn Fn(usize, Progress<'_>) -> Vec<f64> + Sync),
}

impl Work<'_> {
    /// The number of replications. Their indices count from 0.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether even one replication is known to take long.
    pub fn is_slow(&self) -> bool {
        self.is_slow
    }

    /// The output of one replication. NaN stands for a value that does not exist.
    pub fn replicate(&self, index: usize, progress: Progress<'_>) -> Vec<f64> {
        (self.replicate)(index, progress)
    }

    fn replicate_silently(&self, index: usize) -> Vec<f64> {
        self.replicate(index, &|_, _| ())
    }
}

/// Computes replications. An analysis calls `run` once at most.
pub trait Runner {
    /// The outputs in the order of their indices. For a look at an unfinished study, those not yet
    /// there may be empty.
    ///
    /// # Errors
    /// [`Error::Interrupted`] if the runner gives up. The analysis then returns that error.
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>>;

    /// Does two independent jobs, perhaps at once. This may be called any number of times.
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        first();
        second();
    }
}

/// Computes replications one after the other, on the calling thread.
#[derive(Debug, Clone, Copy, Default)]
pub struct Serial;

impl Runner for Serial {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        let indices = 0..work.count();
        Ok(indices
            .map(|index| work.replicate_silently(index))
            .collect())
    }
}

/// Computes replications on rayon's current thread pool. Needs the feature `rayon`.
///
/// ```
/// use notch::regression::{ScoreStudyOptions, study_score_test};
/// use notch::options::Options;
/// use notch::{Parallel, Serial};
///
/// let options = ScoreStudyOptions::from_flags([("obligors", "50"), ("reps", "8")])?;
/// assert_eq!(study_score_test(&options, &Parallel)?, study_score_test(&options, &Serial)?);
/// # Ok::<(), notch::Error>(())
/// ```
#[cfg(feature = "rayon")]
#[derive(Debug, Clone, Copy, Default)]
pub struct Parallel;

#[cfg(feature = "rayon")]
impl Runner for Parallel {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        use rayon::prelude::*;

        let indices = (0..work.count()).into_par_iter();
        Ok(indices
            .map(|index| work.replicate_silently(index))
            .collect())
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        rayon::join(first, second);
    }
}

/// For many short replications.
pub(crate) fn replicate(
    runner: &dyn Runner,
    count: usize,
    one: impl Fn(usize) -> Vec<f64> + Sync,
) -> Result<Vec<Vec<f64>>> {
    runner.run(&Work {
        count,
        is_slow: false,
        replicate: &|index, _| one(index),
    })
}

/// For a few long replications, which tell of their progress.
pub(crate) fn chains(
    runner: &dyn Runner,
    count: usize,
    is_slow: bool,
    one: impl Fn(usize, Progress<'_>) -> Vec<f64> + Sync,
) -> Result<Vec<Vec<f64>>> {
    runner.run(&Work {
        count,
        is_slow,
        replicate: &one,
    })
}

/// Does the same job for two inputs, perhaps at once.
pub(crate) fn both<I: Send + Sync + Copy, O: Send>(
    runner: &dyn Runner,
    [first_input, second_input]: [I; 2],
    job: impl Fn(I) -> Result<O> + Sync,
) -> Result<[O; 2]> {
    let mut first = Err(Error::Interrupted.into());
    let mut second = Err(Error::Interrupted.into());
    let mut do_first = || first = job(first_input).map_err(SentError::from);
    let mut do_second = || second = job(second_input).map_err(SentError::from);
    runner.join(&mut do_first, &mut do_second);
    Ok([first?, second?])
}

/// One value of an output, where NaN stands for none.
pub(crate) fn existing(value: f64) -> Option<f64> {
    if value.is_nan() { None } else { Some(value) }
}

/// The values that exist at one position of the outputs.
pub(crate) fn collected(outputs: &[Vec<f64>], position: usize) -> Vec<f64> {
    outputs
        .iter()
        .filter_map(|output| existing(*output.get(position)?))
        .collect()
}
