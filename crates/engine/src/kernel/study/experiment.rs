//! The course of a study: ever larger samples from one process, and a curve from each.

use super::accuracy::{Accuracy, error_times};
use super::{Study, StudyOptions, StudyPoint, StudyRow};
use crate::kernel::bandwidth::Choice;
use crate::kernel::durations::DurationRow;
use crate::kernel::jumps::Jumps;
use crate::kernel::limits::MIN_BANDWIDTH;
use crate::kernel::neighbours::Neighbours;
use crate::kernel::{Durations, Estimator, Fit, Mass};
use crate::random::{Random, stream};
use crate::runner::replicate;
use crate::{Result, Runner};

/// The years over which the thesis estimates its curves.
const RANGE: [f64; 2] = [0.0, 5.0];

/// A process whose rate is known.
pub(super) trait KnownRate: Sync {
    /// The rate of the event that is studied, per year.
    fn rate(&self, time: f64) -> f64;

    /// The times for which so many further obligors are at risk of that event.
    fn draw(&self, obligors: usize, random: &mut Random) -> Vec<DurationRow>;
}

pub(super) struct Experiment<'a, P> {
    pub process: P,
    pub options: &'a StudyOptions,
    pub estimator: Estimator,
}

impl<P: KnownRate> Experiment<'_, P> {
    pub fn run(&self, runner: &dyn Runner) -> Result<Study> {
        self.options.check()?;
        let outputs = replicate(runner, self.options.reps, |index| self.replication(index))?;
        let mut rows = Vec::new();
        for (position, &obligors) in self.options.obligors.iter().enumerate() {
            let mean = Accuracy::mean_from(&outputs, position);
            rows.push(self.row(obligors, &mean, Accuracy::missing_in(&outputs, position)));
        }
        Ok(Study { rows })
    }

    /// The [`Accuracy`] at each size of one growing sample.
    fn replication(&self, index: usize) -> Vec<f64> {
        let mut random = stream(self.options.seed, index);
        let mut sample = Vec::new();
        let mut drawn = 0;
        let mut first_fit = None;
        let mut output = Vec::new();
        for (position, &size) in self.options.obligors.iter().enumerate() {
            sample.extend(self.process.draw(size - drawn, &mut random));
            drawn = size;

            let fit = self.fit(&sample, size, first_fit.as_ref());
            let accuracy = match &fit {
                Some(fit) => Accuracy::of(fit, |time| self.process.rate(time)),
                None => Accuracy::MISSING,
            };
            accuracy.append_to(&mut output);
            if position == 0 {
                first_fit = fit;
            }
        }
        output
    }

    /// The curve from a sample of `size` obligors. `None` if none of them is ever at risk.
    fn fit(&self, sample: &[DurationRow], size: usize, first_fit: Option<&Fit>) -> Option<Fit> {
        let smoothing = &self.options.smoothing;
        let durations = Durations::new(sample.iter().copied()).ok()?;
        let cut = durations.process.cut(RANGE, self.estimator.weighting());
        let choice = first_fit
            .and_then(|first_fit| self.shrunk_neighbourhood(first_fit, &cut.jumps, size))
            .unwrap_or_else(|| Choice::new(&cut.jumps, smoothing, &mut Vec::new()));
        Some(cut.fit_with(choice, smoothing, &error_times()))
    }

    /// The neighbourhood of the first size `n_0`, shrunk for the size `n` by the factor
    /// `((ln n / n) / (ln n_0 / n_0))^a` of (2.11). `None` if nearest neighbours are not in use.
    fn shrunk_neighbourhood(&self, first_fit: &Fit, jumps: &Jumps, size: usize) -> Option<Choice> {
        let first_mass = first_fit.mass?;
        let first_size = self.options.obligors[0] as f64;
        let size = size as f64;
        let factor = (size.ln() / size * first_size / first_size.ln()).powf(self.options.exponent);
        if let Some(widest) = first_fit.bandwidth {
            return Some(Choice::fixed((widest * factor).max(MIN_BANDWIDTH)));
        }
        if !jumps.can_choose_bandwidth() {
            return None;
        }

        let kind = self.options.smoothing.smoother;
        let mut mass = first_mass * factor;
        // The thesis's mass is per obligor, whereas a number of events grows with the sample.
        if kind == Mass::Count || self.estimator == Estimator::Ratio {
            mass *= size / first_size;
        }
        Some(Choice::variable(&Neighbours::new(jumps, kind), mass))
    }

    fn row(&self, obligors: usize, mean: &Accuracy, failed: usize) -> StudyRow {
        let point = |(time, estimate)| StudyPoint {
            time,
            truth: self.process.rate(time),
            estimate,
        };
        let estimates = error_times().into_iter().zip(mean.estimates);
        StudyRow {
            obligors,
            rmse: mean.mean_squared_error.map(f64::sqrt),
            max_error: mean.max_error,
            coverage: mean.coverage,
            bandwidth: mean.bandwidth,
            curve: estimates.map(point).collect(),
            failed,
        }
    }
}
