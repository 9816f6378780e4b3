//! Spreads replications over all cores, with a progress bar if standard error is a terminal.

use std::cell::Cell;
use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use notch::runner::Work;
use notch::{Parallel, Runner};
use rayon::prelude::*;

const STEPS_PER_REPLICATION: u64 = 100;
/// Quick work shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// As [`Parallel`], with a progress bar.
pub struct Threads;

impl Runner for Threads {
    fn run(&self, work: &Work<'_>) -> notch::Result<Vec<Vec<f64>>> {
        let progress = Progress::new(work.count());
        let indices = (0..work.count()).into_par_iter();
        let outputs = indices
            .map(|index| progress.replicate(work, index))
            .collect();
        progress.bar.finish_and_clear();
        Ok(outputs)
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        Parallel.join(first, second);
    }
}

struct Progress {
    bar: ProgressBar,
    reveal: Once,
}

impl Progress {
    fn new(replications: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let steps = replications as u64 * STEPS_PER_REPLICATION;
        let bar = ProgressBar::with_draw_target(Some(steps), ProgressDrawTarget::hidden());
        Self {
            bar: bar.with_style(style),
            reveal: Once::new(),
        }
    }

    fn replicate(&self, work: &Work<'_>, index: usize) -> Vec<f64> {
        let steps_counted = Cell::new(0);
        let advance_to = |share: f64| {
            let steps = (share * STEPS_PER_REPLICATION as f64) as u64;
            self.advance(steps.saturating_sub(steps_counted.get()));
            steps_counted.set(steps);
        };
        let output = work.replicate(index, &|share, _| advance_to(share));
        advance_to(1.0);
        output
    }

    fn advance(&self, steps: u64) {
        self.bar.inc(steps);
        if self.bar.elapsed() > PATIENCE {
            self.reveal
                .call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
    }
}
