//! Each macro series alone, at each lag.

use serde::Serialize;

use super::design::{Design, Term};
use super::estimation::Fitted;
use super::sample::Sample;
use super::{DIRECTIONS, RegressOptions, RegressionData};
use crate::options::check_count;
use crate::runner::replicate;
use crate::{Result, Runner};

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scan {
    pub series: String,
    pub best_lag: Option<usize>,
    /// Between the estimates of neighbouring lags.
    pub sign_changes: usize,
    pub lags: Vec<LagFit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LagFit {
    pub lag: usize,
    pub loglik: Option<f64>,
    pub estimate: Option<f64>,
    /// The mean of `loglik` here and at both neighbours.
    pub smoothed: Option<f64>,
}

/// For upgrades and for downgrades.
pub(super) fn scan(
    data: &RegressionData<'_>,
    design: &Design<'_>,
    options: &RegressOptions,
    runner: &dyn Runner,
) -> Result<[Vec<Scan>; 2]> {
    if options.scan.is_empty() {
        return Ok(Default::default());
    }
    let lags = &options.lags;
    check_count("lags", lags.len(), 1, 120)?;
    check_count("scan", options.scan.len(), 1, 100)?;
    let term = |series: &str, lag: usize| {
        let name = format!("{series}@{lag}");
        design
            .series(data, &name)
            .map(|values| Term { name, values })
    };
    // A series that is too short is refused here, where a message can still be given.
    for series in &options.scan {
        Sample::new(
            design,
            &[&term(series, lags.iter().copied().max().unwrap_or(0))?],
            DIRECTIONS[1],
        )?;
    }
    let outputs = replicate(runner, options.scan.len() * lags.len(), |index| {
        let term = term(&options.scan[index / lags.len()], lags[index % lags.len()]);
        let fit = |direction| {
            let sample = Sample::new(design, &[term.as_ref().ok()?], direction).ok()?;
            let fitted = Fitted::new(&sample, options.likelihood, options.terms.ties)
                .ok()?
                .filter(|fitted| !fitted.estimated.is_empty())?;
            Some([
                fitted.optimum.value,
                fitted.optimum.beta[0] * sample.columns[0].scale,
            ])
        };
        DIRECTIONS
            .into_iter()
            .flat_map(|direction| fit(direction).unwrap_or([f64::NAN; 2]))
            .collect()
    })?;
    let summarise = |series: &String, outputs: &[Vec<f64>], direction: usize| {
        let value = |lag: usize, which: usize| {
            outputs
                .get(lag)?
                .get(2 * direction + which)
                .copied()
                .filter(|value| !value.is_nan())
        };
        let smoothed = |lag: usize| {
            Some((value(lag.checked_sub(1)?, 0)? + value(lag, 0)? + value(lag + 1, 0)?) / 3.0)
        };
        let fits: Vec<LagFit> = (0..lags.len())
            .map(|lag| LagFit {
                lag: lags[lag],
                loglik: value(lag, 0),
                estimate: value(lag, 1),
                smoothed: smoothed(lag),
            })
            .collect();
        let signs: Vec<bool> = fits
            .iter()
            .filter_map(|fit| Some(fit.estimate? > 0.0))
            .collect();
        let best = fits
            .iter()
            .rev()
            .filter_map(|fit| Some((fit.lag, fit.loglik?)))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        Scan {
            series: series.clone(),
            best_lag: best.map(|best| best.0),
            sign_changes: signs.windows(2).filter(|pair| pair[0] != pair[1]).count(),
            lags: fits,
        }
    };
    Ok([0, 1].map(|direction| {
        options
            .scan
            .iter()
            .zip(outputs.chunks(lags.len()))
            .map(|(series, own)| summarise(series, own, direction))
            .collect()
    }))
}
