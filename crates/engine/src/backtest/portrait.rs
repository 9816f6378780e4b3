//! The law of the default rate in bins, for drawing.

use super::law::Law;
use super::{Case, Model};

/// About so many bins span the picture.
const BINS: f64 = 50.0;
/// The picture reaches this quantile under the worse PD.
const WORSE_LEVEL: f64 = 0.9;
/// The picture ends at this multiple of the greatest rate that it must show.
const HEADROOM: f64 = 1.15;
/// Keeps the bins' width positive.
const MIN_END: f64 = 1e-12;
/// The greatest number below 1, whose normal quantile is still finite.
const MAX_PD: f64 = 1.0 - 1e-16;

/// The probabilities of equally wide bins of the default rate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Portrait {
    /// The middle of each bin, as a fraction.
    pub rates: Vec<f64>,
    /// The probability of each bin if the forecast is right.
    pub forecast: Vec<f64>,
    /// The probability of each bin if the true PD is higher by the margin.
    pub worse: Vec<f64>,
    /// As `forecast`, for an infinite portfolio. Empty, except beside the exact model with a
    /// positive correlation.
    pub asymptotic: Vec<f64>,
}

/// The law of a case's default rate in about 50 bins. A count model may have fewer, since each of
/// its bins holds the same number of whole counts.
///
/// The bins cover the rates from 0 on. Unless the rate 1 comes first, they reach past the rate
/// `most`, the observed rate, and the 90 % quantile under a PD that is higher by the `margin`.
///
/// # Examples
/// Two independent obligors with a PD of one half have three possible rates.
///
/// ```
/// use notch::backtest::{
///     BacktestOptions, Counts, GradeOptions, Model, ModelOptions, distribution, portrait,
/// };
///
/// let counts = Counts::from_flags(&GradeOptions::default().pd(0.5).obligors(2))?;
/// let binomial = ModelOptions::default().model(Model::Binomial);
/// let result = distribution(&counts, &BacktestOptions::default().model(binomial))?;
///
/// let bins = portrait(&result.rows[0].case, 0.0, 1.0);
/// assert_eq!(bins.rates, [0.0, 0.5, 1.0]);
/// assert!((bins.forecast[1] - 0.5).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn portrait(case: &Case, margin: f64, most: f64) -> Portrait {
    let forecast = case.law();
    let worse = forecast.with_pd((case.pd + margin).min(MAX_PD));
    let observed = case.rate.unwrap_or(0.0);
    let greatest = most.max(observed).max(worse.rate_quantile(WORSE_LEVEL));
    let edges = bin_edges(case, (HEADROOM * greatest).clamp(MIN_END, 1.0));

    let one_factor = case.one_factor();
    let asymptotic = if case.model == Model::Exact && one_factor.rho > 0.0 {
        bin_probabilities(&Law::Asymptotic(one_factor), &edges)
    } else {
        Vec::new()
    };
    Portrait {
        rates: edges
            .array_windows()
            .map(|[from, to]| (from + to) / 2.0)
            .collect(),
        forecast: bin_probabilities(&forecast, &edges),
        worse: bin_probabilities(&worse, &edges),
        asymptotic,
    }
}

/// The edges of at least two bins that cover the rates from 0 to `end`.
fn bin_edges(case: &Case, end: f64) -> Vec<f64> {
    let mut width = end / BINS;
    let mut half_count = 0.0;
    // A bin of a count model holds whole counts, and its edges lie halfway between two.
    if case.model != Model::Asymptotic {
        half_count = 0.5 / case.tally().obligors;
        let counts_per_bin = (width / (2.0 * half_count)).ceil();
        width = counts_per_bin * 2.0 * half_count;
    }
    let bins = ((end + half_count) / width).ceil().max(2.0) as usize;
    (0..=bins)
        .map(|edge| edge as f64 * width - half_count)
        .collect()
}

fn bin_probabilities(law: &Law, edges: &[f64]) -> Vec<f64> {
    let cdf: Vec<f64> = edges.iter().map(|&edge| law.rate_cdf(edge)).collect();
    cdf.array_windows()
        .map(|[from, to]| (to - from).max(0.0))
        .collect()
}
