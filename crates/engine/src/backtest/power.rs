//! What the test and the lights do if the true PD is another.

use serde::Serialize;

use super::law::Law;
use super::model::each_row;
use super::test::accepted;
use super::zones::zones_of;
use super::{Backtest, BacktestOptions, Case, Counts, Sided};
use crate::Result;
use crate::numerics::{linspace, normal};
use crate::options::check_probability;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Power {
    pub curve: Vec<PowerPoint>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PowerPoint {
    pub pd: f64,
    /// The probability that the test rejects.
    pub power: f64,
    pub green: f64,
    pub yellow: f64,
    pub red: f64,
}

fn power_of(case: &Case, options: &BacktestOptions) -> Result<Power> {
    let law = case.law();
    let zones = zones_of(case, &law, options)?;
    let [least, rejected] = if let Law::Counts(law) = &law {
        accepted(law, options)
    } else {
        [0; 2]
    };
    let point = |pd: f64| {
        let [power, green, red] = match law.with_pd(pd) {
            Law::Asymptotic(factor) => {
                let (shift, limit) = (
                    (normal::quantile(pd) - normal::quantile(case.pd)) / factor.rho.sqrt(),
                    normal::quantile(options.tail()),
                );
                let too_few = if options.sided == Sided::Two {
                    normal::cdf(limit - shift)
                } else {
                    0.0
                };
                [
                    normal::cdf(shift + limit) + too_few,
                    normal::cdf(factor.factor_for(zones.green_below)),
                    normal::cdf(shift + normal::quantile(options.alpha)),
                ]
            }
            Law::Counts(law) => {
                let (too_many, red_from) =
                    (law.upper(rejected), zones.red_from_defaults.unwrap_or(0));
                [
                    law.below(least) + too_many,
                    law.below(zones.yellow_from_defaults.unwrap_or(0)),
                    if red_from == rejected {
                        too_many
                    } else {
                        law.upper(red_from)
                    },
                ]
            }
        };
        PowerPoint {
            pd,
            power: power.min(1.0),
            green,
            yellow: (1.0 - green - red).max(0.0),
            red,
        }
    };
    let spaced = || {
        linspace((case.pd / 10.0).ln(), (20.0 * case.pd).min(0.99).ln(), 61)
            .into_iter()
            .map(f64::exp)
            .collect()
    };
    Ok(Power {
        curve: if options.at.is_empty() {
            spaced()
        } else {
            options.at.clone()
        }
        .into_iter()
        .map(point)
        .collect(),
    })
}

/// The limits, the correlation and the shape stay those of the forecast.
pub fn power(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Power>> {
    options
        .at
        .iter()
        .try_for_each(|&pd| check_probability("at", pd))?;
    each_row(counts, options, |case| power_of(case, options))
}
