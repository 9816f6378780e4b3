//! Spreads replications over all cores, with a progress bar if standard error is a terminal.

use std::cell::Cell;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use notch::Runner;
use notch::runner::Work;
use rayon::prelude::*;

/// The bar's steps for one replication.
const STEPS: f64 = 100.0;
/// Quick work shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

pub struct Threads;

impl Runner for Threads {
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        rayon::join(first, second);
    }

    fn run(&self, work: &Work<'_>) -> notch::Result<Vec<Vec<f64>>> {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(
            Some(work.count() as u64 * STEPS as u64),
            ProgressDrawTarget::hidden(),
        )
        .with_style(style);
        let shown = std::sync::Once::new();
        let replicate = |index: usize| {
            let reported = Cell::new(0);
            let advance = |share: f64, _: &[f64]| {
                let steps = (share * STEPS) as u64;
                bar.inc(steps.saturating_sub(reported.replace(steps)));
                if bar.elapsed() > PATIENCE {
                    shown.call_once(|| bar.set_draw_target(ProgressDrawTarget::stderr()));
                }
            };
            let output = work.replicate(index, &advance);
            advance(1.0, &output);
            output
        };
        let outputs = (0..work.count()).into_par_iter().map(replicate).collect();
        bar.finish_and_clear();
        Ok(outputs)
    }
}
