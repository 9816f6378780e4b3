//! The law of the default rate.

use serde::Serialize;

use super::correlation::default_covariance;
use super::law::Law;
use super::model::each_row;
use super::{Backtest, BacktestOptions, Case, Counts, Model};
use crate::Result;
use crate::numerics::normal;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distribution {
    pub mean: f64,
    pub variance: f64,
    pub default_correlation: f64,
    pub cdf: Vec<f64>,
    pub quantiles: Vec<f64>,
}

impl Law {
    fn cdf(&self, rate: f64) -> f64 {
        match self {
            _ if rate < 0.0 => 0.0,
            Self::Asymptotic(factor) => normal::cdf(factor.factor_for(rate.min(1.0))),
            Self::Counts(law) => law.lower((law.obligors as f64 * rate + 1e-9).min(4e9) as usize),
        }
    }

    fn quantile(&self, level: f64) -> f64 {
        match self {
            Self::Asymptotic(factor) => factor.given(normal::quantile(level))[0],
            Self::Counts(law) => {
                (law.first(|k| law.lower(k) >= level) as f64 / law.obligors as f64).min(1.0)
            }
        }
    }
}

pub fn distribution(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Distribution>> {
    each_row(counts, options, |case| {
        let (law, pd, [obligors, _]) = (case.law(), case.pd, case.counts());
        let covariance = case.shape.map_or_else(
            || default_covariance([pd; 2], [case.factor().rho; 2]),
            |shape| pd * pd / shape,
        );
        let variance = match case.model {
            Model::Asymptotic => covariance,
            Model::CreditRiskPlus => pd / obligors + covariance,
            Model::Exact | Model::Binomial => {
                (pd * (1.0 - pd) + (obligors - 1.0) * covariance) / obligors
            }
        };
        let (cdf, quantiles) = (
            options.at.iter().map(|&rate| law.cdf(rate)).collect(),
            options
                .quantiles
                .iter()
                .map(|&level| law.quantile(level))
                .collect(),
        );
        Ok(Distribution {
            mean: pd,
            variance,
            default_correlation: covariance / (pd * (1.0 - pd)),
            cdf,
            quantiles,
        })
    })
}

/// The probabilities of equally wide bins of the default rate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Portrait {
    /// The bins' middles.
    pub rates: Vec<f64>,
    pub forecast: Vec<f64>,
    /// If the true PD is higher by the margin.
    pub worse: Vec<f64>,
    /// The infinite portfolio's, beside the exact model. Else empty.
    pub asymptotic: Vec<f64>,
}

/// Up to 50 bins that reach past `most`, and past the observation.
pub fn portrait(case: &Case, margin: f64, most: f64) -> Portrait {
    const BINS: f64 = 50.0;
    let law = case.law();
    let worse = law.with_pd((case.pd + margin).min(1.0 - 1e-16));
    let end =
        (1.15 * most.max(case.rate.unwrap_or(0.0)).max(worse.quantile(0.9))).clamp(1e-12, 1.0);
    // A bin of a count model holds whole counts, and its edges lie halfway between two.
    let half_count = if case.model == Model::Asymptotic {
        0.0
    } else {
        0.5 / case.counts()[0]
    };
    let width = if half_count > 0.0 {
        (end / BINS / (2.0 * half_count)).ceil() * 2.0 * half_count
    } else {
        end / BINS
    };
    let edges: Vec<f64> = (0..=((end + half_count) / width).ceil().max(2.0) as usize)
        .map(|edge| edge as f64 * width - half_count)
        .collect();
    let bins = |law: &Law| {
        edges
            .iter()
            .map(|&edge| law.cdf(edge))
            .collect::<Vec<_>>()
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).max(0.0))
            .collect()
    };
    let has_limit = case.model == Model::Exact && case.factor().rho > 0.0;
    Portrait {
        rates: edges
            .windows(2)
            .map(|pair| (pair[0] + pair[1]) / 2.0)
            .collect(),
        forecast: bins(&law),
        worse: bins(&worse),
        asymptotic: if has_limit {
            bins(&Law::Asymptotic(case.factor()))
        } else {
            Vec::new()
        },
    }
}
