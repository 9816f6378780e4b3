//! The log-likelihood of any model and method, and the path of the state.
//!
//! In the symbols of [the parent module](super),
//!
//! ```text
//! loglik = (Σ U_i) ln q_up + (Σ D_i) ln q_down + J,    J = ln E[exp Σ l_i(x_i)]
//! ```
//!
//! [`autoregressive`] and [`independent`](super::independent) compute the integral `J`.

use super::autoregressive::{self, Mode};
use super::independent::{beta, gamma};
use super::periods::Total;
use super::specification::Point;
use super::{Method, Model, Periods, UpDown};

/// A `sigma` or `sigma2` below this counts as 0. It has no effect, and its precision may overflow.
const NEGLIGIBLE_DISPERSION: f64 = 1e-30;

/// One period at given baselines.
#[derive(Debug, Clone, Copy)]
pub(super) struct Counts {
    /// `U`: the number of upgrades.
    pub up: f64,
    /// `D`: the number of downgrades.
    pub down: f64,
    /// `a = q_up A`: the upgrades to be expected without frailty.
    pub expected_up: f64,
    /// `b = q_down B`: the downgrades to be expected without frailty.
    pub expected_down: f64,
    /// `w`, in years.
    pub width: f64,
}

impl Counts {
    /// `l(x) = U ln(1 + x) + D ln(1 - x) - a (1 + x) - b (1 - x)`, as in `ar1` and `beta`.
    #[inline]
    pub fn linear_kernel(&self, state: f64) -> f64 {
        times_ln(self.up, 1.0 + state) + times_ln(self.down, 1.0 - state)
            - self.expected_up * (1.0 + state)
            - self.expected_down * (1.0 - state)
    }

    /// `c = b - a`, the slope that the exposures give to the linear kernel.
    #[inline]
    pub fn imbalance(&self) -> f64 {
        self.expected_down - self.expected_up
    }
}

/// `count ln(value)`, with `0 ln 0 = 0`.
#[inline]
fn times_ln(count: f64, value: f64) -> f64 {
    if count > 0.0 { count * value.ln() } else { 0.0 }
}

/// What the data say of one period's state.
#[derive(Debug, Clone, Copy)]
pub(super) struct StateEstimate {
    pub state: f64,
    /// `None` with the thesis's method.
    pub sd: Option<f64>,
}

impl StateEstimate {
    pub fn with_sd(state: f64, sd: f64) -> Self {
        Self {
            state,
            sd: Some(sd),
        }
    }

    fn without_sd(state: f64) -> Self {
        Self { state, sd: None }
    }
}

/// The log-likelihood of some periods as a function of the parameters.
///
/// An evaluation needs `&mut self`, since it reuses the buffers and the mode of the one before.
#[derive(Debug, Clone)]
pub(super) struct Likelihood<'a> {
    pub periods: &'a Periods,
    pub totals: UpDown<Total>,
    model: Model,
    method: Method,
    /// At the baselines of the last evaluation.
    counts: Vec<Counts>,
    mode: Mode,
}

impl<'a> Likelihood<'a> {
    pub fn new(periods: &'a Periods, model: Model, method: Method) -> Self {
        let counts = periods
            .periods()
            .iter()
            .map(|period| Counts {
                up: period.up as f64,
                down: period.down as f64,
                expected_up: 0.0,
                expected_down: 0.0,
                width: period.width,
            })
            .collect();
        Self {
            periods,
            totals: periods.totals(),
            model,
            method,
            counts,
            mode: Mode::default(),
        }
    }

    /// The log-likelihood, or `None` where the model implies a negative intensity or the value
    /// cannot be computed.
    pub fn at(&mut self, point: &Point) -> Option<f64> {
        let baselines = point.baselines;
        for (counts, period) in self.counts.iter_mut().zip(self.periods.periods()) {
            counts.expected_up = baselines.up * period.up_exposure;
            counts.expected_down = baselines.down * period.down_exposure;
        }
        let loglik = times_ln(self.totals.up.events, baselines.up)
            + times_ln(self.totals.down.events, baselines.down)
            + self.log_integral(point)?;
        loglik.is_finite().then_some(loglik)
    }

    /// As [`Self::at`], with minus infinity where it is undefined, so that a search keeps away.
    pub fn height(&mut self, point: &Point) -> f64 {
        self.at(point).unwrap_or(f64::NEG_INFINITY)
    }

    fn has_no_frailty(&self, point: &Point) -> bool {
        if self.model.is_autoregressive() {
            point.dispersion < NEGLIGIBLE_DISPERSION
        } else {
            point.dispersion == f64::INFINITY
        }
    }

    /// `J`, once the counts are at the point's baselines.
    fn log_integral(&mut self, point: &Point) -> Option<f64> {
        if self.has_no_frailty(point) {
            let expected_up = point.baselines.up * self.totals.up.exposure;
            let expected_down = point.baselines.down * self.totals.down.exposure;
            return Some(-expected_up - expected_down);
        }
        match (self.model, self.method) {
            (Model::Gamma, method) => {
                let part = |counts| gamma::log_integral(counts, point.dispersion, method);
                Some(self.counts.iter().map(part).sum())
            }
            (Model::Beta, method) => {
                let part = |counts| beta::log_integral(counts, point.dispersion, method);
                Some(self.counts.iter().map(part).sum())
            }
            (Model::LogAr1 | Model::Ar1, Method::Laplace) => {
                self.mode.laplace(self.model, &self.counts, point)
            }
            (Model::LogAr1 | Model::Ar1, Method::Exact) => {
                // The filter lays its grids about the mode that this finds.
                self.mode.laplace(self.model, &self.counts, point)?;
                autoregressive::filter(&self.mode, &self.counts, point.rho)
            }
            (Model::LogAr1 | Model::Ar1, Method::Thesis) => {
                Some(autoregressive::thesis(&self.counts, point)?.log_integral)
            }
        }
    }

    /// Each period's state given all data, or `None` where the likelihood is undefined.
    pub fn path(&mut self, point: &Point) -> Option<Vec<StateEstimate>> {
        // This brings the counts and the mode to the point.
        self.at(point)?;
        if self.has_no_frailty(point) {
            let neutral = StateEstimate {
                state: self.model.neutral_state(),
                sd: (self.method != Method::Thesis).then_some(0.0),
            };
            return Some(vec![neutral; self.counts.len()]);
        }
        let alpha = point.dispersion;
        let all_counts = self.counts.iter();
        let path = match (self.model, self.method) {
            (Model::Gamma, _) => all_counts
                .map(|counts| gamma::posterior_state(counts, alpha))
                .collect(),
            (Model::Beta, Method::Laplace | Method::Exact) => all_counts
                .map(|counts| beta::posterior_state(counts, alpha))
                .collect(),
            (Model::Beta, Method::Thesis) => all_counts
                .map(|counts| StateEstimate::without_sd(beta::thesis_peak(counts, alpha).state))
                .collect(),
            (Model::LogAr1 | Model::Ar1, Method::Laplace | Method::Exact) => {
                self.mode.path(self.model, point.rho)
            }
            (Model::LogAr1 | Model::Ar1, Method::Thesis) => {
                let states = autoregressive::thesis(&self.counts, point)?.states;
                states.into_iter().map(StateEstimate::without_sd).collect()
            }
        };
        Some(path)
    }

    /// `Σ (U ln A - ln U! + D ln B - ln D!)`: the terms of the Poisson log-likelihood that hold no
    /// parameter.
    pub fn poisson_constant(&self) -> f64 {
        let part = |count: usize, exposure: f64| {
            times_ln(count as f64, exposure) - libm::lgamma(count as f64 + 1.0)
        };
        let periods = self.periods.periods().iter();
        periods
            .map(|period| {
                part(period.up, period.up_exposure) + part(period.down, period.down_exposure)
            })
            .sum()
    }
}
