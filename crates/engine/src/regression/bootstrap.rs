//! The score test's parametric bootstrap.
//!
//! A draw keeps the segments, since nobody knows what an obligor's covariates would have been after
//! its default. It replaces the events by a Poisson process with the fitted intensity, refits the
//! same columns by the full likelihood, and computes the efficient statistic again.

use super::ScoreBootstrap;
use super::algebra::add_row;
use super::full::FullLikelihood;
use super::gaps::{DrawnEvent, Events, Gaps};
use super::statistic::{Tested, TestedDirection};
use crate::advice::Message;
use crate::bootstrap::Draws;
use crate::random::{Draw, Random};
use crate::{Result, Runner};

/// Sets the `observed` statistic against those of `reps` draws.
pub(super) fn bootstrap(
    tested: &Tested<'_>,
    observed: Option<f64>,
    reps: usize,
    seed: u64,
    runner: &dyn Runner,
    warnings: &mut Vec<Message>,
) -> Result<ScoreBootstrap> {
    let draws = Draws::new(reps, seed, runner, |random| draw_statistic(tested, random))?;
    warnings.extend(draws.warning());
    Ok(ScoreBootstrap {
        reps,
        failed: draws.failed,
        p_value: observed.and_then(|observed| draws.p_value(observed)),
        statistics: draws.statistics,
    })
}

/// `Σ U² / variance` over the directions. `None` if one of them has no event, no finite fit or no
/// positive variance.
fn draw_statistic(tested: &Tested<'_>, random: &mut Random) -> Option<f64> {
    let mut statistic = 0.0;
    for direction in &tested.directions {
        let gaps = draw_gaps(direction, random)?;
        let has_variance = gaps.efficient_variance > 0.0;
        if !has_variance {
            return None;
        }
        statistic += gaps.score().powi(2) / gaps.efficient_variance;
    }
    Some(statistic)
}

/// The gaps between fresh events, as the model that is fitted to these events measures them.
fn draw_gaps(direction: &TestedDirection<'_>, random: &mut Random) -> Option<Gaps> {
    let TestedDirection { sample, fitted, .. } = direction;
    let mut events = Vec::new();
    let mut event_sum = vec![0.0; sample.columns.len()];
    // In expected events, one process of rate 1 runs through all segments. That takes a random
    // number for each event, and not for each segment.
    let mut until_next_event = random.exponential();
    let mut position = 0;
    sample.walk(|segment, row| {
        let expected = fitted.expected_events(segment, row);
        while until_next_event < expected {
            events.push(DrawnEvent {
                segment: position,
                share: until_next_event / expected,
            });
            add_row(&mut event_sum, row, 1.0);
            until_next_event += random.exponential();
        }
        until_next_event -= expected;
        position += 1;
    });
    if events.is_empty() {
        return None;
    }
    let refitted = fitted.refit(&FullLikelihood {
        sample,
        events: events.len() as f64,
        event_sum: &event_sum,
    })?;
    Some(Gaps::new(sample, &refitted, Events::Drawn(&events)))
}
