//! Green, yellow and red.

use serde::Serialize;

use super::law::Law;
use super::model::each_row;
use super::{Backtest, BacktestOptions, Case, Correlation, Count, Counts};
use crate::Result;
use crate::error::require;
use crate::numerics::{linspace, normal};

crate::choice! {
    pub enum Zone {
        Green = "green",
        Yellow = "yellow",
        Red = "red",
    }
}

crate::choice! {
    /// What the limits of the zones are followed along.
    pub enum Driver {
        Rho = "rho",
        Pd = "pd",
        Margin = "margin",
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Zones {
    pub green_below: f64,
    pub red_above: f64,
    pub yellow_from_defaults: Option<usize>,
    pub red_from_defaults: Option<usize>,
    /// Whether green would reach into red, which wins.
    pub overlap: bool,
    /// The margin at which yellow vanishes, in the asymptotic model.
    pub closing_margin: Option<f64>,
    pub zone: Option<Zone>,
}

pub(super) fn zones_of(case: &Case, law: &Law, options: &BacktestOptions) -> Result<Zones> {
    let worse_pd = case.pd + options.margin;
    require!(
        options.yellow_alpha.is_some() || worse_pd < 1.0,
        "the pd plus the --margin must be below 1, but is {worse_pd}"
    );
    let zone = |is_green: bool, is_red: bool| {
        if is_red {
            Zone::Red
        } else if is_green {
            Zone::Green
        } else {
            Zone::Yellow
        }
    };
    Ok(match (law, &law.with_pd(worse_pd.min(1.0 - 1e-16))) {
        (Law::Counts(law), Law::Counts(worse)) => {
            let red = law.first_rejected(options.alpha);
            let unclipped = options.yellow_alpha.map_or_else(
                || worse.first(|k| worse.lower(k) > options.beta),
                |size| law.first_rejected(size),
            );
            let (yellow, obligors) = (unclipped.min(red), law.obligors as f64);
            Zones {
                green_below: yellow as f64 / obligors,
                red_above: (red - 1) as f64 / obligors,
                yellow_from_defaults: Some(yellow),
                red_from_defaults: Some(red),
                overlap: unclipped > red,
                closing_margin: None,
                zone: case
                    .defaults
                    .map(|defaults| zone(defaults < yellow, defaults >= red)),
            }
        }
        _ => {
            let (factor, [alpha, beta]) = (
                case.factor(),
                [options.alpha, options.beta].map(normal::quantile),
            );
            let red_above = factor.given(-alpha)[0];
            let thesis = || {
                Case {
                    pd: worse_pd,
                    ..case.clone()
                }
                .factor()
                .given(beta)[0]
            };
            let green = options
                .yellow_alpha
                .map_or_else(thesis, |size| factor.given(-normal::quantile(size))[0]);
            let closing =
                normal::cdf(normal::quantile(case.pd) - factor.rho.sqrt() * (alpha + beta))
                    - case.pd;
            Zones {
                green_below: green.min(red_above),
                red_above,
                overlap: green > red_above,
                closing_margin: options.yellow_alpha.is_none().then_some(closing),
                zone: case.rate.map(|rate| zone(rate < green, rate > red_above)),
                ..Zones::default()
            }
        }
    })
}

/// Red if the one-sided test rejects the PD; green if a PD higher by the margin is rejected.
pub fn zones(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Zones>> {
    each_row(counts, options, |case| zones_of(case, &case.law(), options))
}

/// The zones of one case at 25 values of one of its settings. Values at which they do not exist are left out.
pub fn zone_limits(case: &Case, options: &BacktestOptions, driver: Driver) -> Vec<(f64, Zones)> {
    let end = match driver {
        Driver::Rho => 0.5,
        Driver::Pd => 4.0 * case.pd,
        Driver::Margin => 5.0 * options.margin.max(case.pd),
    };
    let at = |value: f64| {
        let (mut row, mut options) = (
            Count {
                obligors: case.obligors,
                pd: Some(case.pd),
                ..Count::default()
            },
            options.clone(),
        );
        options.model.correlation = Default::default();
        row.rho = Some(Correlation::Given(if driver == Driver::Rho {
            value
        } else {
            case.rho.unwrap_or(0.0)
        }));
        match driver {
            Driver::Pd => row.pd = Some(value),
            Driver::Margin => options.margin = value,
            Driver::Rho => {}
        }
        Some((
            value,
            zones(&Counts::new(vec![row]), &options)
                .ok()?
                .rows
                .pop()?
                .outcome,
        ))
    };
    linspace(end / 25.0, end, 25)
        .into_iter()
        .filter_map(at)
        .collect()
}
