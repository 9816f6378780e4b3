//! How the error of a curve falls as the sample grows.

use serde::Serialize;

use super::bandwidth::{Choice, choose, with_mass};
use super::jumps::Jumps;
use super::simulation::{MAX_OBLIGORS, Process};
use super::smoother::{Widths, smooth};
use super::{Durations, Estimator, Fit, MarkovOptions, Mass, Smoothing, SurvivalSample};
use crate::error::require_flag;
use crate::numerics::linspace;
use crate::numerics::sample::mean;
use crate::options::check_count;
use crate::random::{Random, stream};
use crate::runner::{collected, replicate};
use crate::{Result, Runner};

const RANGE: [f64; 2] = [0.0, 5.0];
const POINTS: usize = 81;
/// A size's outputs: the mean squared error, the greatest error, the coverage, the bandwidth, and then the curve.
const SUMMARIES: usize = 4;

crate::options! {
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

crate::options! {
    pub struct IntensityStudyOptions {
        use study: StudyOptions;
        /// Smooth events over the number at risk, or divide after smoothing as the thesis does
        estimator: Estimator = Estimator::NelsonAalen,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Study {
    pub rows: Vec<StudyRow>,
}

/// Over the times from 0.5 to 4.5, and the replications. A time without an estimate counts as 0.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyRow {
    pub obligors: usize,
    pub rmse: Option<f64>,
    pub max_error: Option<f64>,
    /// The share of times whose band holds the truth.
    pub coverage: Option<f64>,
    pub bandwidth: Option<f64>,
    pub curve: Vec<StudyPoint>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StudyPoint {
    pub time: f64,
    pub truth: f64,
    pub estimate: Option<f64>,
}

/// Entry, exit, and whether that is an event.
type Interval = (f64, f64, bool);

fn times() -> Vec<f64> {
    linspace(0.5, 4.5, POINTS)
}

fn errors(fit: &Fit, truth: impl Fn(f64) -> f64) -> Vec<f64> {
    let estimates = || fit.curve.iter().map(|point| point.estimate.unwrap_or(0.0));
    let errors = || {
        estimates()
            .zip(&fit.curve)
            .map(|(estimate, point)| (estimate - truth(point.time)).abs())
    };
    let covered = fit
        .curve
        .iter()
        .filter(|point| {
            point.lower <= Some(truth(point.time)) && Some(truth(point.time)) <= point.upper
        })
        .count();
    let summaries = [
        errors().map(|error| error * error).sum::<f64>() / POINTS as f64,
        errors().fold(0.0, f64::max),
        covered as f64 / POINTS as f64,
        fit.bandwidth.unwrap_or(f64::NAN),
    ];
    summaries.into_iter().chain(estimates()).collect()
}

impl StudyOptions {
    /// The neighbourhood of the first size, shrunk by the thesis's sequence (2.11).
    fn shrunk(
        &self,
        first: &Fit,
        jumps: &Jumps,
        size: usize,
        estimator: Estimator,
    ) -> Option<Choice> {
        let (size, first_size, mass) = (size as f64, self.obligors[0] as f64, first.mass?);
        let factor = (size.ln() / size * first_size / first_size.ln()).powf(self.exponent);
        let is_count = self.smoothing.smoother == Mass::Count || estimator == Estimator::Ratio;
        match first.bandwidth {
            Some(width) => Some(Choice::fixed((width * factor).max(1e-12))),
            None => with_mass(
                jumps,
                self.smoothing.smoother,
                mass * factor * if is_count { size / first_size } else { 1.0 },
            ),
        }
    }

    /// `draw` gives the intervals of so many further obligors.
    fn run(
        &self,
        estimator: Estimator,
        runner: &dyn Runner,
        truth: impl Fn(f64) -> f64 + Sync,
        draw: impl Fn(usize, &mut Random) -> Vec<Interval> + Sync,
    ) -> Result<Study> {
        self.smoothing.check()?;
        check_count("reps", self.reps, 1, 10_000)?;
        require_flag!(
            (1..=20).contains(&self.obligors.len()) && self.obligors.is_sorted_by(|a, b| a < b),
            "--obligors must list from 1 to 20 ascending sizes"
        );
        self.obligors
            .iter()
            .try_for_each(|&size| check_count("obligors", size, 2, MAX_OBLIGORS))?;
        require_flag!(
            (0.0..=10.0).contains(&self.exponent),
            "--exponent must lie between 0 and 10"
        );
        let outputs = replicate(runner, self.reps, |index| {
            let (mut random, mut intervals, mut drawn) = (stream(self.seed, index), Vec::new(), 0);
            let (mut output, mut first) = (Vec::new(), None);
            for &size in &self.obligors {
                intervals.extend(draw(
                    size - std::mem::replace(&mut drawn, size),
                    &mut random,
                ));
                let fit = Durations::new(intervals.iter().copied())
                    .ok()
                    .map(|durations| {
                        let cut = durations.process.cut(RANGE, estimator.weighting());
                        let shrunk = first
                            .as_ref()
                            .and_then(|first| self.shrunk(first, &cut.jumps, size, estimator));
                        cut.fit_with(
                            shrunk.unwrap_or_else(|| {
                                choose(&cut.jumps, &self.smoothing, &mut Vec::new())
                            }),
                            &self.smoothing,
                            &times(),
                        )
                    });
                output.extend(
                    fit.as_ref()
                        .map_or(vec![f64::NAN; SUMMARIES + POINTS], |fit| {
                            errors(fit, &truth)
                        }),
                );
                first = if size == self.obligors[0] { fit } else { first };
            }
            output
        })?;
        let row = |(position, &obligors): (usize, &usize)| {
            let mean_of = |entry: usize| {
                mean(&collected(
                    &outputs,
                    position * (SUMMARIES + POINTS) + entry,
                ))
            };
            let curve = times()
                .into_iter()
                .zip(SUMMARIES..)
                .map(|(time, entry)| StudyPoint {
                    time,
                    truth: truth(time),
                    estimate: mean_of(entry),
                })
                .collect();
            StudyRow {
                obligors,
                rmse: mean_of(0).map(f64::sqrt),
                max_error: mean_of(1),
                coverage: mean_of(2),
                bandwidth: mean_of(3),
                curve,
            }
        };
        Ok(Study {
            rows: self.obligors.iter().enumerate().map(row).collect(),
        })
    }
}

/// On the samples of [`simulate_survival`](super::simulate_survival).
pub fn study_hazard(options: &StudyOptions, runner: &dyn Runner) -> Result<Study> {
    options.run(
        Estimator::NelsonAalen,
        runner,
        SurvivalSample::hazard,
        |count, random| SurvivalSample::draw(count, random).rows,
    )
}

/// Of the move from the best grade to default in [`simulate_markov`](super::simulate_markov).
pub fn study_intensity(options: &IntensityStudyOptions, runner: &dyn Runner) -> Result<Study> {
    let usual = MarkovOptions::default();
    let (process, default) = (Process::new(&usual), usual.initial.len() - 1);
    let draw = |count: usize, random: &mut Random| {
        let mut intervals = Vec::new();
        for path in (0..count).map(|_| process.draw_path(random)) {
            intervals.extend(
                path.array_windows()
                    .filter(|[from, _]| from.1 == 0)
                    .map(|[from, to]| (from.0, to.0, to.1 == default)),
            );
        }
        intervals
    };
    options.study.run(
        options.estimator,
        runner,
        |time| process.default_rate(time),
        draw,
    )
}

/// What a fixed bandwidth makes of a true rate, and so the mean of its estimates.
pub(crate) fn smoothed_truth(
    truth: impl Fn(f64) -> f64,
    range: [f64; 2],
    smoothing: &Smoothing,
    width: f64,
    times: &[f64],
) -> Vec<f64> {
    const CELLS: u32 = 1500;
    let step = (range[1] - range[0]) / f64::from(CELLS);
    let middles = (0..CELLS).map(|cell| range[0] + (f64::from(cell) + 0.5) * step);
    let jumps = Jumps::new(range, middles.map(|time| (time, 1, truth(time) * step)));
    smooth(
        &jumps,
        &Widths::Fixed(width),
        smoothing.kernel,
        smoothing.boundary_rule(),
        times,
    )
    .iter()
    .map(|sums| sums.estimate)
    .collect()
}
