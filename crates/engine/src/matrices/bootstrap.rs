//! Limits from resampling whole histories.

use std::cmp::Ordering;

use rand::RngExt;

use super::MatrixOptions;
use super::estimate::{Estimate, Estimator, Spread, Spreads};
use crate::error::require_flag;
use crate::history::History;
use crate::numerics::sample::{quantile, sorted, standard_deviation};
use crate::random::stream;
use crate::runner::{collected, replicate};
use crate::{Result, Runner};

/// Those with time at risk, in an order that depends on their stays alone and not on the order of rows or on ids.
fn obligors_in_order(history: &History) -> Vec<usize> {
    let key = |obligor: usize| {
        history
            .stays_of(obligor)
            .map(|stay| (stay.start, stay.end, stay.grade, stay.ending, stay.born))
    };
    let mut obligors: Vec<usize> = (0..history.obligor_count())
        .filter(|&obligor| key(obligor).next().is_some())
        .collect();
    obligors.sort_by(|&a, &b| key(a).partial_cmp(key(b)).unwrap_or(Ordering::Equal));
    obligors
}

pub(super) fn bootstrap<'a>(
    history: &History,
    estimator: &dyn Estimator,
    resamples: usize,
    options: &MatrixOptions,
    runner: &dyn Runner,
) -> Result<Spreads<'a>> {
    let (states, default) = (history.scale().len(), history.default_state());
    let cells = states * (states + options.at.len());
    require_flag!(
        resamples as u64 * cells as u64 <= 50_000_000,
        "--bootstrap times the number of cells must be at most 50,000,000"
    );
    let obligors = obligors_in_order(history);
    let outputs = replicate(runner, resamples, |index| {
        let mut random = stream(options.seed, index);
        let mut weights: Vec<(usize, u32)> = obligors.iter().map(|&obligor| (obligor, 0)).collect();
        for _ in 0..obligors.len() {
            weights[random.random_range(0..obligors.len() as u32) as usize].1 += 1;
        }
        weights.retain(|&(_, weight)| weight > 0);
        let estimates = estimator.estimates(Some(&weights));
        let cell = |estimate: &Option<Estimate>, from, to| {
            estimate
                .as_ref()
                .and_then(|own| own.cell(from, to))
                .unwrap_or(f64::NAN)
        };
        let main =
            (0..states * states).map(|index| cell(&estimates[0], index / states, index % states));
        main.chain(
            estimates[1..]
                .iter()
                .flat_map(|term| (0..states).map(move |from| cell(term, from, default))),
        )
        .collect()
    })?;
    let tail = (1.0 - options.level) / 2.0;
    Ok(Box::new(move |horizon, from, to| {
        let values = sorted(collected(
            &outputs,
            if horizon == 0 {
                from * states + to
            } else {
                (states + horizon - 1) * states + from
            },
        ));
        (!values.is_empty()).then(|| Spread {
            se: standard_deviation(&values),
            limits: [quantile(&values, tail), quantile(&values, 1.0 - tail)],
        })
    }))
}
