//! The sampler on a posterior with two modes.

use super::*;
use crate::Serial;
use crate::cds::design::Design;
use crate::cds::{Panel, PanelOptions, Parameter, Prior, Quote, Quotes, bayes};
use crate::history::TimeUnit;
use crate::numerics::sample::mean;

/// Eight names on 65 dates, whose common shocks have rare jumps.
///
/// The tree's centre can lie below the main cluster of these effects or above it. A particle filter
/// and parallel tempering put 79 to 80 % of the mass in the lower mode. There `mu` has a mean of
/// about 12.03, and in the upper mode of about 11.28.
fn panel_with_jumps() -> Panel {
    let mut series: Vec<(String, Vec<Quote>)> = (0..8)
        .map(|number| (format!("N{number}"), Vec::new()))
        .collect();
    let lines = include_str!("../../../../tests/data/simulated-jumps.csv").lines();
    for (date, line) in (0..).zip(lines) {
        for ((_, quotes), cell) in series.iter_mut().zip(line.split(',')) {
            quotes.push(Quote::new(date.into(), cell.parse().unwrap(), date + 1));
        }
    }
    let quotes = Quotes::new(TimeUnit::Years, series).unwrap();
    Panel::new(&quotes, &PanelOptions::default()).unwrap()
}

/// The centre and the effects drift together as `eta` moves, so no fixed value of the centre parts
/// the modes. Its distance below the effects' mean does: that is over 3 in one, and under 2 in the
/// other.
fn is_in_lower_mode(chain: &PolyaChain<'_>) -> bool {
    mean(&chain.effects).unwrap() - chain.base.centre > 2.5
}

#[test]
fn every_chain_visits_both_modes_of_the_centre() {
    const SWEEPS: u32 = 50_000;
    // The share of one such chain has a standard deviation near 0.03. A stuck one has 0 or 1.
    const TOLERANCE: f64 = 0.15;
    let panel = panel_with_jumps();
    let options = BayesOptions::default().prior(Prior::PolyaTree);
    let design = Design::new(&panel, &options.specification).unwrap();
    let groups = Groups::new(&design);
    let sampler = PolyaSampler::new(&groups, &options);

    let mut shares = Vec::new();
    for index in 0..options.chains {
        let mut random = stream(options.seed, index);
        let mut chain = sampler.start(&mut random);
        for _ in 0..options.burn {
            chain.sweep(&mut random, true);
        }
        let mut sweeps_in_lower_mode = 0;
        for _ in 0..SWEEPS {
            chain.sweep(&mut random, false);
            if is_in_lower_mode(&chain) {
                sweeps_in_lower_mode += 1;
            }
        }
        shares.push(f64::from(sweeps_in_lower_mode) / f64::from(SWEEPS));
    }
    assert!(
        shares.iter().all(|share| (share - 0.8).abs() < TOLERANCE),
        "the chains' shares in the lower mode are {shares:?}"
    );
}

#[test]
fn the_mean_of_mu_agrees_with_a_particle_filter() {
    let options = BayesOptions::default().prior(Prior::PolyaTree);
    let result = bayes(&panel_with_jumps(), &options, &Serial).unwrap();
    let mu = result.parameters[&Parameter::Mu].unwrap().mean;
    let expected = 0.79 * 12.03 + 0.21 * 11.28;
    assert!(
        (mu / expected - 1.0).abs() <= 0.015,
        "{mu} is not {expected}"
    );
}
