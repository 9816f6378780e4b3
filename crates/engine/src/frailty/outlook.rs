//! The point-in-time matrix and next period's forecast. Both ignore the uncertainty of the parameters.

use serde::Serialize;

use super::{Fit, Model, Periods};
use crate::error::{require, require_flag};
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::numerics::special::{beta_tail, poisson_cdf};
use crate::numerics::{first_where, normal};
use crate::options::{check_positive, check_probability};
use crate::{Error, Result};

crate::options! {
    pub struct PointInTimeOptions {
        /// The state at which the factor is held; by default the last period's
        #[refers_to(Data)]
        state: Option<f64> = None,
        /// Years that the matrix spans
        horizon: f64 = 1.0,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PointInTime {
    pub scale: Vec<String>,
    pub state: f64,
    pub generator: Vec<Vec<f64>>,
    pub matrix: Vec<Vec<f64>>,
}

/// Each pair of grades gets its own baseline, given the fitted path.
pub fn point_in_time(
    periods: &Periods,
    fit: &Fit,
    options: &PointInTimeOptions,
) -> Result<PointInTime> {
    check_positive("horizon", options.horizon)?;
    let grades = periods.grades.as_ref().ok_or_else(|| {
        Error::Data("a matrix needs a rating history, not a table of periods".to_owned())
    })?;
    let state = options
        .state
        .or(fit.path.last().map(|last| last.state))
        .unwrap_or(0.0);
    let factor = |state: f64, is_down: bool| {
        if periods.is_one_stream && !is_down {
            1.0
        } else {
            fit.model.factors(state)[usize::from(is_down)]
        }
    };
    require!(
        [false, true]
            .iter()
            .all(|&is_down| (0.0..1e9).contains(&factor(state, is_down))),
        "--state {state} makes a factor negative or absurdly large"
    );
    let mut generator = Matrix::zeros(grades.scale.len(), grades.scale.len());
    for (from, (counts, exposure)) in grades.counts.iter().zip(&grades.exposure).enumerate() {
        let weighted = [false, true].map(|is_down| {
            exposure
                .iter()
                .zip(&fit.path)
                .map(|(years, own)| years * factor(own.state, is_down))
                .sum::<f64>()
        });
        for (to, &count) in counts
            .iter()
            .enumerate()
            .filter(|&(to, _)| weighted[usize::from(to > from)] > 0.0)
        {
            generator[(from, to)] =
                factor(state, to > from) * count as f64 / weighted[usize::from(to > from)];
        }
    }
    close_rows(&mut generator);
    Ok(PointInTime {
        scale: grades.scale.clone(),
        state,
        matrix: rows(&transition_matrix(&generator, options.horizon)),
        generator: rows(&generator),
    })
}

crate::options! {
    pub struct ForecastOptions {
        /// Years at risk in the next period; by default the last period's
        #[refers_to(Data)]
        exposure: Option<f64> = None,
        /// Levels of the quantiles
        quantiles: Vec<f64> = vec![0.95, 0.99, 0.999],
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    pub exposure: f64,
    pub mean: f64,
    pub quantiles: Vec<EventQuantile>,
    /// Up to 60 bins: the middle count of each, and its probability with frailty and without.
    #[serde(skip)]
    pub bins: Vec<[f64; 3]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventQuantile {
    pub level: f64,
    pub events: usize,
    pub no_frailty: usize,
}

/// P(D <= k) for a Poisson count whose mean is lognormal. The grid is fine, because the integrand is steep.
fn lognormal_cdf(k: usize, median: f64, spread: f64) -> f64 {
    let step = (0.5 / (spread * (k as f64 + 1.0).sqrt())).clamp(2e-5, 0.25);
    let reach = (9.0 / step) as i32;
    (-reach..=reach)
        .map(|node| f64::from(node) * step)
        .map(|z| step * normal::density(z) * poisson_cdf(k, median * (spread * z).exp()))
        .sum()
}

/// The distribution of next period's downgrades, or of its events with one stream.
pub fn forecast(periods: &Periods, fit: &Fit, options: &ForecastOptions) -> Result<Forecast> {
    const MOST: usize = 100_000_000;
    require_flag!(
        matches!(fit.model, Model::LogAr1 | Model::Gamma),
        "a forecast needs --model log-ar1 or gamma"
    );
    options
        .quantiles
        .iter()
        .try_for_each(|&level| check_probability("quantiles", level))?;
    let exposure = options
        .exposure
        .or(periods.periods.last().map(|last| last.down_exposure))
        .unwrap_or(0.0);
    check_positive("exposure", exposure)?;
    let ([events, years], point) = (periods.totals()[1], fit.point);
    let (plain_mean, baseline) = (
        if events > 0.0 {
            exposure * events / years
        } else {
            0.0
        },
        point.q[1] * exposure,
    );
    let (state, sd) = fit
        .path
        .last()
        .map_or((0.0, 0.0), |last| (last.state, last.sd.unwrap_or(0.0)));
    let (median, spread) = (
        baseline * (-point.rho * state).exp(),
        (point.rho * sd).hypot(point.dispersion * (1.0 - point.rho * point.rho).sqrt()),
    );
    let mean = if fit.model == Model::Gamma {
        baseline
    } else {
        median * (spread * spread / 2.0).exp()
    };
    require!(
        mean.max(plain_mean) <= 1e7,
        "the forecast expects more events than the limit of 10,000,000"
    );
    let cdf = |k: usize| match (fit.model, point.dispersion) {
        (Model::Gamma, f64::INFINITY) => poisson_cdf(k, mean),
        (Model::Gamma, alpha) => beta_tail(
            [alpha, mean].map(|part| part / (alpha + mean)),
            alpha,
            k as f64 + 1.0,
        ),
        _ => lognormal_cdf(k, median, spread),
    };
    let quantile = |cdf: &dyn Fn(usize) -> f64, level: f64| {
        let bound = (0..27)
            .map(|power| 1 << power)
            .find(|&k| cdf(k) >= level)
            .unwrap_or(MOST);
        first_where(bound / 2..bound, |k| cdf(k) >= level)
    };
    let plain = |k: usize| poisson_cdf(k, plain_mean);
    let quantiles: Vec<_> = options
        .quantiles
        .iter()
        .map(|&level| EventQuantile {
            level,
            events: quantile(&cdf, level),
            no_frailty: quantile(&plain, level),
        })
        .collect();
    require!(
        quantiles.iter().all(|own| own.events < MOST),
        "a quantile lies beyond the limit of 100,000,000 events; lower --quantiles"
    );
    let end = quantile(&cdf, 0.999).max(quantile(&plain, 0.999)) + 1;
    let width = end.div_ceil(60);
    let edges: Vec<[f64; 2]> = (0..=end.div_ceil(width))
        .map(|bin| {
            (bin * width)
                .checked_sub(1)
                .map_or([0.0; 2], |k| [cdf(k), plain(k)])
        })
        .collect();
    let bins = edges
        .windows(2)
        .enumerate()
        .map(|(bin, pair)| {
            [
                (bin as f64 + 0.5) * width as f64 - 0.5,
                pair[1][0] - pair[0][0],
                pair[1][1] - pair[0][1],
            ]
        })
        .collect();
    Ok(Forecast {
        exposure,
        mean,
        quantiles,
        bins,
    })
}
