//! The correlation of two spreads under a model, given the starting values and the index.

use serde::Serialize;

use crate::Result;
use crate::error::require_flag;
use crate::options::{check_count, check_positive};

crate::options! {
    pub struct Horizon {
        /// The day, counted from the known first date, from which correlations are taken
        day: usize = 1,
        /// Number of lags of the correlation function
        lags: usize = 10,
    }
}

impl Horizon {
    pub(super) fn check(&self) -> Result<()> {
        check_count("day", self.day, 1, 100_000)?;
        check_count("lags", self.lags, 0, 1000)
    }
}

crate::options! {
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

/// By lag, from 0. There are no stationary values if |eta| >= 1, and none where an explosive model overflows.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correlation {
    pub same_name: Vec<Option<f64>>,
    pub cross_name: Vec<Option<f64>>,
    pub stationary_same_name: Option<Vec<Option<f64>>>,
    pub stationary_cross_name: Option<Vec<Option<f64>>>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Dynamics {
    pub eta: f64,
    pub phi: f64,
    /// Of names, days and errors.
    pub variances: [f64; 3],
}

/// How much of each kind of shock has built up by some day.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Buildup {
    name: f64,
    time: f64,
    error: f64,
    /// The covariance of the built-up errors with the latest one.
    latest: f64,
}

impl Dynamics {
    pub fn check(&self) -> Result<()> {
        check_positive("var-error", self.variances[2])?;
        require_flag!(
            self.phi.abs() < 1.0,
            "--phi must lie strictly between -1 and 1, not {}",
            self.phi
        );
        for (flag, variance) in ["var-name", "var-time"].into_iter().zip(self.variances) {
            require_flag!(
                (0.0..=1e12).contains(&variance),
                "--{flag} must lie between 0 and 1e12, not {variance}"
            );
        }
        Ok(())
    }

    fn next(&self, own: Buildup) -> Buildup {
        let Self { eta, phi, .. } = *self;
        Buildup {
            name: 1.0 + eta * own.name,
            time: 1.0 + eta * eta * own.time,
            error: 1.0 + eta * eta * own.error + 2.0 * eta * phi * own.latest,
            latest: 1.0 + eta * phi * own.latest,
        }
    }

    /// For the same name and across names, by lag.
    fn from(&self, start: Buildup, lags: usize) -> (Vec<Option<f64>>, Vec<Option<f64>>) {
        let [name, time, error] = self.variances;
        let sd = |own: Buildup| {
            (name * own.name * own.name + time * own.time + error * own.error).sqrt()
        };
        let (mut later, mut common, mut own, mut echo) =
            (start, start.time, start.error, start.latest);
        let at_lag = |_| {
            let scale = Some(sd(start) * sd(later)).filter(|scale| scale.is_finite());
            let share = |covariance: f64| {
                scale
                    .map(|scale| (covariance / scale).clamp(-1.0, 1.0) + 0.0)
                    .filter(|share| !share.is_nan())
            };
            let pair = (
                share(time * common + name * start.name * later.name + error * own),
                share(time * common),
            );
            echo *= self.phi;
            (later, common, own) = (self.next(later), self.eta * common, self.eta * own + echo);
            pair
        };
        (0..=lags).map(at_lag).unzip()
    }

    pub fn correlation(&self, horizon: &Horizon) -> Correlation {
        let Self { eta, phi, .. } = *self;
        let (same_name, cross_name) = self.from(
            (0..horizon.day).fold(Buildup::default(), |own, _| self.next(own)),
            horizon.lags,
        );
        let (time, latest) = (1.0 / (1.0 - eta * eta), 1.0 / (1.0 - eta * phi));
        let limit = Buildup {
            name: 1.0 / (1.0 - eta),
            time,
            error: (1.0 + eta * phi) * time * latest,
            latest,
        };
        let (stationary_same_name, stationary_cross_name) = (eta.abs() < 1.0)
            .then(|| self.from(limit, horizon.lags))
            .unzip();
        Correlation {
            same_name,
            cross_name,
            stationary_same_name,
            stationary_cross_name,
        }
    }

    /// For the same name at lag 1 and across names at lag 0, from this day.
    pub fn headline(&self, day: usize) -> [Option<f64>; 2] {
        let (same, cross) = self.from(
            (0..day).fold(Buildup::default(), |own, _| self.next(own)),
            1,
        );
        [same[1], cross[0]]
    }
}

pub fn correlation(options: &CorrelationOptions) -> Result<Correlation> {
    options.horizon.check()?;
    require_flag!(options.var_error.is_some(), "--var-error is needed");
    let variances = [
        options.var_name,
        options.var_time,
        options.var_error.unwrap_or_default(),
    ];
    let dynamics = Dynamics {
        eta: options.eta,
        phi: options.phi,
        variances,
    };
    dynamics.check()?;
    Ok(dynamics.correlation(&options.horizon))
}
