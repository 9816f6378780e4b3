//! The correlation of two spreads under a model, given the first date's spreads and the index.
//!
//! The lag carries every shock forward, shrunk by `eta` each day. From 0 on day 0, four sums
//! record how much has built up by day `t`:
//!
//! ```text
//! A_t = 1 + eta A_(t-1)                         the weight of the name effect
//! V_t = 1 + eta² V_(t-1)                        the variance of the time effects, over var_time
//! U_t = 1 + eta² U_(t-1) + 2 eta phi H_(t-1)    the variance of the errors, over var_error
//! H_t = 1 + eta phi H_(t-1)                     the covariance of their sum with eps_t, likewise
//! ```
//!
//! The spreads of the days `s` and `s + k` then have
//!
//! ```text
//! var_t             = var_name A_t² + var_time V_t + var_error U_t
//! cov of two names  = var_time eta^k V_s
//! cov of one name   = var_time eta^k V_s + var_name A_s A_(s+k) + var_error g_k
//! where g_0 = U_s and g_k = eta g_(k-1) + phi^k H_s
//! ```
//!
//! This covers Lemmas 3.1 to 3.10 of Bassi Mbobda (2013), *CDS und
//! Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*, and supplies the factor `eta^k` that
//! Lemmas 3.7 and 3.10 omit.

use serde::Serialize;

use super::model::Variances;
use crate::advice::{flag, message};
use crate::error::require_flag;
use crate::options::{check_count, check_positive};
use crate::{Error, Result};

/// More lags than anyone reads.
pub(super) const MAX_LAGS: usize = 1000;
/// The sums are built up day by day, so this bounds the work.
const MAX_DAY: usize = 100_000;
/// The limit that the errors' variance has as well.
const MAX_VARIANCE: f64 = 1e12;

crate::options! {
    /// The days between which a model's correlations are taken.
    pub struct Horizon {
        /// The day, counted from the known first date, from which correlations are taken
        day: usize = 1,
        /// Number of lags of the correlation function
        lags: usize = 10,
    }
}

impl Horizon {
    pub(super) fn check(&self) -> Result<()> {
        check_count("day", self.day, 1, MAX_DAY)?;
        check_count("lags", self.lags, 0, MAX_LAGS)
    }
}

crate::options! {
    /// The options of [`correlation`]: the parameters of a model.
    pub struct CorrelationOptions {
        use horizon: Horizon;
        /// Stationary variance of the errors; required
        var_error: Option<f64> = None,
        /// Coefficient of the day before
        eta: f64 = 0.0,
        /// Autocorrelation of the errors
        phi: f64 = 0.0,
        /// Variance of the name effects
        var_name: f64 = 0.0,
        /// Variance of the time effects
        var_time: f64 = 0.0,
    }
}

/// A model's correlation function. Each list runs over the lags in days, from 0.
///
/// An entry is `None` where the variances of an explosive model overflow.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correlation {
    /// The correlation of a name's spread on the chosen day with its later spreads.
    pub same_name: Vec<Option<f64>>,
    /// The correlation of a name's spread on the chosen day with those of another name.
    pub cross_name: Vec<Option<f64>>,
    /// The limit of `same_name` for a late day. `None` if `|eta| >= 1`.
    pub stationary_same_name: Option<Vec<Option<f64>>>,
    /// The limit of `cross_name` for a late day. `None` if `|eta| >= 1`.
    pub stationary_cross_name: Option<Vec<Option<f64>>>,
}

/// The correlations that [the model](super) gives two spreads, once the first date's spreads and
/// the index are known.
///
/// On day `t`, the random part of a spread is the sum of all shocks so far,
///
/// ```text
/// Σ_(j=1..t) eta^(t-j) (alpha_i + lambda_j + eps_ij)
/// ```
///
/// The result has the correlations of these sums between the day `horizon.day` and later days, and
/// their limits as that day grows. Without name effects and without the index, the limits are what
/// an observed autocorrelation estimates.
///
/// See Bassi Mbobda (2013), section 3.2.
///
/// # Errors
/// [`Error::Flag`] if `var_error` is missing or not positive, if another variance is negative, if
/// `|phi| >= 1`, or if an option is too large.
///
/// # Examples
/// ```
/// use notch::cds::{CorrelationOptions, correlation};
///
/// let options = CorrelationOptions::default().eta(0.75).var_time(1.0).var_error(3.0);
/// let result = correlation(&options)?;
/// // Two names share 1 of the variance 1 + 3.
/// assert_eq!(result.cross_name[0], Some(0.25));
/// // From day 1 to day 2 a name has eta / sqrt(1 + eta²).
/// assert_eq!(result.same_name[1], Some(0.6));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn correlation(options: &CorrelationOptions) -> Result<Correlation> {
    options.horizon.check()?;
    let Some(var_error) = options.var_error else {
        return Err(Error::flag(message!("{} is needed", flag("var-error"))));
    };
    let dynamics = Dynamics {
        eta: options.eta,
        phi: options.phi,
        variances: Variances {
            name: options.var_name,
            time: options.var_time,
            error: var_error,
        },
    };
    dynamics.check()?;
    Ok(dynamics.correlation(&options.horizon))
}

/// The parameters on which correlations depend.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dynamics {
    pub eta: f64,
    pub phi: f64,
    pub variances: Variances,
}

/// The two correlations that sum up a model. `None` where [`Correlation`] has none.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Headline {
    /// At lag 1.
    pub same_name: Option<f64>,
    /// At lag 0.
    pub cross_name: Option<f64>,
}

/// How much of each kind of shock has built up by some day.
#[derive(Debug, Clone, Copy, Default)]
struct Buildup {
    /// `A_t`.
    name: f64,
    /// `V_t`.
    time: f64,
    /// `U_t`.
    error: f64,
    /// `H_t`.
    with_latest_error: f64,
}

/// The correlations of one day with the later ones, from lag 0.
struct ByLag {
    same_name: Vec<Option<f64>>,
    cross_name: Vec<Option<f64>>,
}

impl Dynamics {
    pub fn check(&self) -> Result<()> {
        check_positive("var-error", self.variances.error)?;
        require_flag!(
            self.phi.abs() < 1.0,
            "{} must lie strictly between -1 and 1, not {}",
            flag("phi"),
            self.phi
        );
        check_effect_variance("var-name", self.variances.name)?;
        check_effect_variance("var-time", self.variances.time)
    }

    pub fn correlation(&self, horizon: &Horizon) -> Correlation {
        let from_day = self.by_lag(self.buildup_on(horizon.day), horizon.lags);
        let mut correlation = Correlation {
            same_name: from_day.same_name,
            cross_name: from_day.cross_name,
            stationary_same_name: None,
            stationary_cross_name: None,
        };
        if let Some(limit) = self.stationary_buildup() {
            let stationary = self.by_lag(limit, horizon.lags);
            correlation.stationary_same_name = Some(stationary.same_name);
            correlation.stationary_cross_name = Some(stationary.cross_name);
        }
        correlation
    }

    pub fn headline(&self, day: usize) -> Headline {
        self.headline_from(self.buildup_on(day))
    }

    pub fn stationary_headline(&self) -> Headline {
        match self.stationary_buildup() {
            Some(limit) => self.headline_from(limit),
            None => Headline::default(),
        }
    }

    fn headline_from(&self, start: Buildup) -> Headline {
        let by_lag = self.by_lag(start, 1);
        Headline {
            same_name: by_lag.same_name[1],
            cross_name: by_lag.cross_name[0],
        }
    }

    fn buildup_on(&self, day: usize) -> Buildup {
        let mut buildup = Buildup::default();
        for _ in 0..day {
            buildup = self.day_after(buildup);
        }
        buildup
    }

    fn day_after(&self, before: Buildup) -> Buildup {
        let Self { eta, phi, .. } = *self;
        Buildup {
            name: 1.0 + eta * before.name,
            time: 1.0 + eta * eta * before.time,
            error: 1.0 + eta * eta * before.error + 2.0 * eta * phi * before.with_latest_error,
            with_latest_error: 1.0 + eta * phi * before.with_latest_error,
        }
    }

    /// The limits of the four sums, which exist if `|eta| < 1`:
    ///
    /// ```text
    /// A = 1 / (1 - eta)    V = 1 / (1 - eta²)    H = 1 / (1 - eta phi)    U = (1 + eta phi) V H
    /// ```
    fn stationary_buildup(&self) -> Option<Buildup> {
        let Self { eta, phi, .. } = *self;
        let time = 1.0 / (1.0 - eta * eta);
        let with_latest_error = 1.0 / (1.0 - eta * phi);
        let limit = Buildup {
            name: 1.0 / (1.0 - eta),
            time,
            error: (1.0 + eta * phi) * time * with_latest_error,
            with_latest_error,
        };
        (eta.abs() < 1.0).then_some(limit)
    }

    /// `sqrt(var_t)`.
    fn standard_deviation(&self, buildup: Buildup) -> f64 {
        let Variances { name, time, error } = self.variances;
        (name * buildup.name * buildup.name + time * buildup.time + error * buildup.error).sqrt()
    }

    /// The correlations of the day `s`, which has built up `start`, with the days `s + k`.
    fn by_lag(&self, start: Buildup, lags: usize) -> ByLag {
        let variances = self.variances;
        let start_sd = self.standard_deviation(start);
        let mut same_name = Vec::with_capacity(lags + 1);
        let mut cross_name = Vec::with_capacity(lags + 1);

        let mut later = start;
        let mut shared_time = start.time; // eta^k V_s
        let mut shared_error = start.error; // g_k
        let mut error_echo = start.with_latest_error; // phi^k H_s
        for _ in 0..=lags {
            let cross_covariance = variances.time * shared_time;
            let same_covariance = cross_covariance
                + variances.name * start.name * later.name
                + variances.error * shared_error;
            let sd_product = start_sd * self.standard_deviation(later);
            same_name.push(to_correlation(same_covariance, sd_product));
            cross_name.push(to_correlation(cross_covariance, sd_product));

            later = self.day_after(later);
            shared_time *= self.eta;
            error_echo *= self.phi;
            shared_error = self.eta * shared_error + error_echo;
        }
        ByLag {
            same_name,
            cross_name,
        }
    }
}

/// `None` after an overflow.
fn to_correlation(covariance: f64, sd_product: f64) -> Option<f64> {
    // Adding 0 turns -0 into 0.
    let correlation = (covariance / sd_product).clamp(-1.0, 1.0) + 0.0;
    (sd_product.is_finite() && !correlation.is_nan()).then_some(correlation)
}

fn check_effect_variance(flag_name: &str, variance: f64) -> Result<()> {
    require_flag!(
        (0.0..=MAX_VARIANCE).contains(&variance),
        "{} must lie between 0 and {MAX_VARIANCE:e}, not {variance}",
        flag(flag_name)
    );
    Ok(())
}
