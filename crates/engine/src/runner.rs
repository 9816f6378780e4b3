//! Long work is a number of independent replications. The caller decides who computes them.

use crate::Result;

/// Hears how far a replication has come: the share that is done, and its output so far.
pub type Progress<'a> = &'a dyn Fn(f64, &[f64]);

/// Replications that depend on their index alone, so that no result depends on how they are divided.
pub struct Work<'a> {
    count: usize,
    is_slow: bool,
    replicate: &'a (dyn Fn(usize, Progress<'_>) -> Vec<f64> + Sync),
}

impl Work<'_> {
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
}

/// Computes replications. An analysis calls `run` once at most.
pub trait Runner {
    /// The outputs in the order of their indices. For a look at an unfinished study, those not yet there may be empty.
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>>;

    /// Does two independent jobs, perhaps at once. This may be called any number of times.
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        first();
        second();
    }
}

/// Computes them one after the other.
#[derive(Debug, Clone, Copy, Default)]
pub struct Serial;

impl Runner for Serial {
    fn run(&self, work: &Work<'_>) -> Result<Vec<Vec<f64>>> {
        Ok((0..work.count())
            .map(|index| work.replicate(index, &|_, _| ()))
            .collect())
    }
}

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
    inputs: [I; 2],
    job: impl Fn(I) -> Result<O> + Sync,
) -> Result<[O; 2]> {
    let (mut first, mut second) = (
        Err(crate::Error::Interrupted),
        Err(crate::Error::Interrupted),
    );
    runner.join(&mut || first = job(inputs[0]), &mut || {
        second = job(inputs[1])
    });
    Ok([first?, second?])
}

/// The values that exist at one position of the outputs.
pub(crate) fn collected(outputs: &[Vec<f64>], position: usize) -> Vec<f64> {
    outputs
        .iter()
        .filter_map(|output| output.get(position).copied())
        .filter(|value| !value.is_nan())
        .collect()
}
