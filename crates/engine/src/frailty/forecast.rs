//! The distribution of next period's downgrades.

use serde::Serialize;

use super::specification::Point;
use super::{Fit, Model, Periods};
use crate::Result;
use crate::advice::{Message, advise, flag, sentences};
use crate::error::{require, require_flag};
use crate::numerics::special::{beta_lower_tail, poisson_cdf};
use crate::numerics::{first_where, normal};
use crate::options::{check_positive, check_probability};
use crate::resolution::levels_lost_in_rounding;

/// Beyond this mean the distribution functions are too slow.
const MAX_MEAN: f64 = 1e7;
/// The search for a quantile ends here.
const MAX_QUANTILE: usize = 100_000_000;
/// The bins reach to this quantile of both distributions.
const BINNED_LEVEL: f64 = 0.999;
/// As many bars as a chart shows well.
const MAX_BINS: usize = 60;

crate::options! {
    /// The options of [`forecast`].
    pub struct ForecastOptions {
        /// Years at risk in the next period; by default the last period's
        #[refers_to(Data)]
        exposure: Option<f64> = None,
        /// Levels of the quantiles
        quantiles: Vec<f64> = vec![0.95, 0.99, 0.999],
    }
}

/// The result of [`forecast`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// The years at risk that the forecast is for.
    pub exposure: f64,
    /// The expected number of events.
    pub mean: f64,
    /// One for each level of the options, in their order.
    pub quantiles: Vec<EventQuantile>,
    /// Up to 60 equal bins from 0: the middle count of each, and its probability with frailty and
    /// without. Serde skips them.
    #[serde(skip)]
    pub bins: Vec<[f64; 3]>,
    /// A warning if a level is too close to 1. Serde skips it.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// The least number of events that is not exceeded with some probability.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventQuantile {
    /// That probability, as a fraction.
    pub level: f64,
    /// The number of events by the fitted model.
    pub events: usize,
    /// The number of events if they are Poisson at their average past rate.
    pub no_frailty: usize,
}

/// The distribution of next period's downgrades, or of its events if there is one stream. `fit`
/// must be of these `periods`.
///
/// With `E` years at risk and the state `x`, the count is Poisson with the mean
/// `q_down E f_down(x)`.
/// - In `gamma` the next state is a new draw, which makes the count negative binomial.
/// - In `log-ar1` it is normal with the mean `rho x_n` and the variance
///   `rho² V_n + sigma² (1 - rho²)`, where `x_n` and `V_n` are the last fitted state and its
///   variance.
///
/// The uncertainty of the parameters is ignored.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for any other model, a level that is not strictly between
///   0 and 1, or an exposure that is not positive or out of range, even if it is the last period's.
/// - [`Error::Data`](crate::Error::Data) if more than 10,000,000 events are expected, or a quantile
///   reaches 100,000,000.
///
/// # Examples
/// With `alpha = 1` and a mean of 3 the count is geometric, and `P(D ≤ k) = 1 - (3/4)^(k+1)` first
/// reaches 95 % at `k = 10`.
///
/// ```
/// use notch::Serial;
/// use notch::frailty::{
///     FitOptions, ForecastOptions, Model, ModelOptions, Period, Periods, fit, forecast,
/// };
///
/// let mut period = Period::default();
/// period.width = 1.0;
/// period.down = 3;
/// period.down_exposure = 30.0;
/// let periods = Periods::from_rows(vec![(1, period)], true)?;
/// let model = ModelOptions::default().model(Model::Gamma).q(0.1).alpha(1.0);
/// let fitted = fit(&periods, &FitOptions::default().model(model), &Serial)?;
///
/// let result = forecast(&periods, &fitted, &ForecastOptions::default().quantiles([0.95]))?;
/// assert_eq!(result.quantiles[0].events, 10);
/// assert_eq!(result.quantiles[0].no_frailty, 6);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn forecast(periods: &Periods, fit: &Fit, options: &ForecastOptions) -> Result<Forecast> {
    require_flag!(
        matches!(fit.model, Model::LogAr1 | Model::Gamma),
        "a forecast needs {} or {}",
        advise("model", "log-ar1").called("the log-AR(1) model"),
        flag("model")
            .written("gamma")
            .set_to("gamma")
            .called("the gamma model")
    );
    for &level in &options.quantiles {
        check_probability("quantiles", level)?;
    }
    let last_period = periods.periods().last();
    let last_exposure = last_period.map_or(0.0, |period| period.down_exposure);
    let exposure = options.exposure.unwrap_or(last_exposure);
    check_positive("exposure", exposure)?;

    let with_frailty = CountLaw::with_frailty(fit, exposure);
    let without_frailty = CountLaw::without_frailty(periods, exposure);
    require!(
        with_frailty.mean().max(without_frailty.mean()) <= MAX_MEAN,
        "the forecast expects more events than the limit of 10,000,000"
    );
    let mut quantiles = Vec::with_capacity(options.quantiles.len());
    for &level in &options.quantiles {
        let events = with_frailty.quantile(level);
        require!(
            events < MAX_QUANTILE,
            "a quantile lies beyond the limit of 100,000,000 events; lower {}",
            flag("quantiles").called("the levels of the quantiles")
        );
        quantiles.push(EventQuantile {
            level,
            events,
            no_frailty: without_frailty.quantile(level),
        });
    }
    let messages = Vec::from_iter(levels_lost_in_rounding(&options.quantiles));
    Ok(Forecast {
        exposure,
        mean: with_frailty.mean(),
        quantiles,
        bins: bins(with_frailty, without_frailty),
        warnings: sentences(&messages),
        messages,
    })
}

/// [`Forecast::bins`].
fn bins(with_frailty: CountLaw, without_frailty: CountLaw) -> Vec<[f64; 3]> {
    let highest = usize::max(
        with_frailty.quantile(BINNED_LEVEL),
        without_frailty.quantile(BINNED_LEVEL),
    );
    let width = (highest + 1).div_ceil(MAX_BINS);
    let bin_count = (highest + 1).div_ceil(width);
    let with = with_frailty.bin_probabilities(width, bin_count);
    let without = without_frailty.bin_probabilities(width, bin_count);
    let middle = |bin: usize| (bin as f64 + 0.5) * width as f64 - 0.5;
    (0..bin_count)
        .map(|bin| [middle(bin), with[bin], without[bin]])
        .collect()
}

/// The distribution of a number of events `D`.
#[derive(Debug, Clone, Copy)]
enum CountLaw {
    Poisson {
        mean: f64,
    },
    /// Poisson with a mean that is gamma distributed with the shape `alpha`.
    NegativeBinomial {
        mean: f64,
        alpha: f64,
    },
    /// Poisson with the mean `median · exp(spread Z)`, for a standard normal `Z`.
    PoissonLognormal {
        median: f64,
        spread: f64,
    },
}

impl CountLaw {
    /// By a fit of `gamma` or `log-ar1`.
    fn with_frailty(fit: &Fit, exposure: f64) -> Self {
        let at_baseline = fit.point.baselines.down * exposure;
        let Point {
            dispersion, rho, ..
        } = fit.point;
        if fit.model == Model::Gamma {
            if dispersion == f64::INFINITY {
                return Self::Poisson { mean: at_baseline };
            }
            return Self::NegativeBinomial {
                mean: at_baseline,
                alpha: dispersion,
            };
        }
        let last = fit.path.last();
        let last_state = last.map_or(0.0, |last| last.state);
        let last_sd = last.and_then(|last| last.sd).unwrap_or(0.0);
        let innovation_sd = dispersion * (1.0 - rho * rho).sqrt();
        Self::PoissonLognormal {
            median: at_baseline * (-rho * last_state).exp(),
            spread: (rho * last_sd).hypot(innovation_sd),
        }
    }

    /// Poisson with the mean `E Σ D_i / Σ B_i`.
    fn without_frailty(periods: &Periods, exposure: f64) -> Self {
        let past = periods.totals().down;
        let mean = if past.events > 0.0 {
            exposure * past.events / past.exposure
        } else {
            0.0
        };
        Self::Poisson { mean }
    }

    fn mean(self) -> f64 {
        match self {
            Self::Poisson { mean } | Self::NegativeBinomial { mean, .. } => mean,
            Self::PoissonLognormal { median, spread } => median * (spread * spread / 2.0).exp(),
        }
    }

    /// `P(D ≤ count)`.
    fn cdf(self, count: usize) -> f64 {
        match self {
            Self::Poisson { mean } => poisson_cdf(count, mean),
            // The incomplete beta function I_p(alpha, count + 1), at p = alpha / (alpha + mean).
            Self::NegativeBinomial { mean, alpha } => {
                let total = alpha + mean;
                beta_lower_tail([alpha / total, mean / total], alpha, count as f64 + 1.0)
            }
            Self::PoissonLognormal { median, spread } => lognormal_cdf(count, median, spread),
        }
    }

    /// The least count with `P(D ≤ count) ≥ level`, or else [`MAX_QUANTILE`].
    fn quantile(self, level: f64) -> usize {
        let is_enough = |count: usize| self.cdf(count) >= level;
        let mut bound = 1;
        while bound < MAX_QUANTILE && !is_enough(bound) {
            bound = (2 * bound).min(MAX_QUANTILE);
        }
        first_where(bound / 2..bound, is_enough)
    }

    /// The probabilities of consecutive bins from 0, each of `width` counts.
    fn bin_probabilities(self, width: usize, bin_count: usize) -> Vec<f64> {
        let mut probabilities = Vec::with_capacity(bin_count);
        let mut below = 0.0;
        for bin in 1..=bin_count {
            let up_to_end = self.cdf(bin * width - 1);
            probabilities.push(up_to_end - below);
            below = up_to_end;
        }
        probabilities
    }
}

/// `P(D ≤ count) = ∫ φ(z) G(count, median · exp(spread z)) dz` by the trapezoid rule, where `φ` is
/// the normal density and `G` the Poisson distribution function.
fn lognormal_cdf(count: usize, median: f64, spread: f64) -> f64 {
    /// `G` falls from 1 to 0 over about `1 / (spread √count)` in `z`. A step is this share of that.
    const STEP_SHARE: f64 = 0.5;
    /// Keeps the nodes below a million.
    const MIN_STEP: f64 = 2e-5;
    /// Resolves `φ` itself.
    const MAX_STEP: f64 = 0.25;
    /// Beyond this `|z|`, `φ` is lost in rounding.
    const REACH: f64 = 9.0;

    let step = (STEP_SHARE / (spread * (count as f64 + 1.0).sqrt())).clamp(MIN_STEP, MAX_STEP);
    let nodes_per_side = (REACH / step) as i32;
    (-nodes_per_side..=nodes_per_side)
        .map(|node| f64::from(node) * step)
        .map(|z| step * normal::density(z) * poisson_cdf(count, median * (spread * z).exp()))
        .sum()
}
