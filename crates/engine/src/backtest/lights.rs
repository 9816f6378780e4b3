//! The zones and the tests of the same rows, which a picture of the lights needs together.

use super::carried::carried;
use super::rows::{Rows, SameLaw};
use super::test::{tests_of, warn_of_missing_verdicts};
use super::zones::{check_margin, zones_of};
use super::{Backtest, BacktestOptions, Counts, Test, Zones};
use crate::{Result, Runner};

struct Light {
    zones: Zones,
    test: Test,
}

carried!(Light { zones, test });

/// Both [`zones()`](super::zones()) and [`test()`](super::test()), from one use of the runner. They
/// share their costliest search.
#[doc(hidden)]
pub fn lights(
    counts: &Counts,
    options: &BacktestOptions,
    runner: &dyn Runner,
) -> Result<(Backtest<Zones>, Backtest<Test>)> {
    let rows = Rows::new(counts, options, |case| check_margin(case, options))?;
    let lights = rows.analyse(runner, |group| lights_of(group, options))?;
    let (zones, tests) = lights
        .into_iter()
        .map(|light| (light.zones, light.test))
        .unzip();
    let mut tests = rows.clone().with_outcomes(tests);
    warn_of_missing_verdicts(&mut tests);
    Ok((rows.with_outcomes(zones), tests))
}

fn lights_of(group: &SameLaw<'_>, options: &BacktestOptions) -> Vec<Light> {
    let pairs = zones_of(group, options)
        .into_iter()
        .zip(tests_of(group, options));
    pairs.map(|(zones, test)| Light { zones, test }).collect()
}
