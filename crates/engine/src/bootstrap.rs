//! What the parametric bootstraps of tests share.
//!
//! The observed data could be fitted, so they are ranked among the draws that can. A draw that
//! fails must not count as a small statistic, which would make the p-value too small.

use crate::advice::{Message, message};
use crate::numerics::sample::monte_carlo_p_value;
use crate::random::{Random, stream};
use crate::runner::{collected, replicate};
use crate::words::{counted, grouped};
use crate::{Result, Runner};

/// The statistics of a bootstrap's draws.
pub(crate) struct Draws {
    /// Those of the draws that did not fail.
    pub statistics: Vec<f64>,
    pub failed: usize,
}

impl Draws {
    /// `draw_statistic` gives `None` for a draw that fails.
    pub fn new(
        reps: usize,
        seed: u64,
        runner: &dyn Runner,
        draw_statistic: impl Fn(&mut Random) -> Option<f64> + Sync,
    ) -> Result<Self> {
        let outputs = replicate(runner, reps, |index| {
            let statistic = draw_statistic(&mut stream(seed, index));
            vec![statistic.unwrap_or(f64::NAN)]
        })?;
        let statistics = collected(&outputs, 0);
        Ok(Self {
            failed: reps - statistics.len(),
            statistics,
        })
    }

    /// `None` if all draws failed.
    pub fn p_value(&self, observed: f64) -> Option<f64> {
        if self.statistics.is_empty() {
            return None;
        }
        Some(monte_carlo_p_value(observed, &self.statistics))
    }

    /// `None` if no draw failed.
    pub fn warning(&self) -> Option<Message> {
        if self.failed == 0 {
            return None;
        }
        let consequence = if self.statistics.is_empty() {
            "So it gives no p-value."
        } else {
            "Its p-value leaves them out."
        };
        Some(message!(
            "The bootstrap failed to fit {} of its {}, as happens when a direction gets no event. \
             {consequence}",
            grouped(self.failed),
            counted(self.failed + self.statistics.len(), "draw")
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failed_draws_are_left_out() {
        let mut draws = Draws {
            statistics: vec![1.0, 5.0, 2.0],
            failed: 6,
        };
        assert_eq!(draws.p_value(4.0), Some(2.0 / 4.0));
        assert!(
            draws
                .warning()
                .unwrap()
                .sentence()
                .contains("6 of its 9 draws")
        );

        draws.statistics.clear();
        assert_eq!(draws.p_value(4.0), None);
        assert!(draws.warning().unwrap().sentence().contains("no p-value"));
    }
}
