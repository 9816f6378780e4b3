//! The log-likelihood of any model and method, and the path of the factor.

use super::autoregressive::{Mode, thesis};
use super::model::Point;
use super::{Method, Model, Periods, independent};

/// One period at given baselines.
#[derive(Debug, Clone, Copy)]
pub(super) struct Counts {
    pub up: f64,
    pub down: f64,
    /// Upgrades and downgrades without frailty.
    pub expected: [f64; 2],
    pub width: f64,
}

/// count * ln(value), with 0 ln 0 = 0.
pub(super) fn times_ln(count: f64, value: f64) -> f64 {
    if count > 0.0 { count * value.ln() } else { 0.0 }
}

/// l(x) with the factors 1 + x and 1 - x.
pub(super) fn linear_kernel(own: &Counts, x: f64) -> f64 {
    times_ln(own.up, 1.0 + x) + times_ln(own.down, 1.0 - x)
        - own.expected[0] * (1.0 + x)
        - own.expected[1] * (1.0 - x)
}

#[derive(Debug, Clone)]
pub(super) struct Likelihood<'a> {
    pub periods: &'a Periods,
    model: Model,
    method: Method,
    pub totals: [[f64; 2]; 2],
    counts: Vec<Counts>,
    mode: Mode,
}

impl<'a> Likelihood<'a> {
    pub fn new(periods: &'a Periods, model: Model, method: Method) -> Self {
        let counts = periods
            .periods
            .iter()
            .map(|own| Counts {
                up: own.up as f64,
                down: own.down as f64,
                expected: [0.0; 2],
                width: own.width,
            })
            .collect();
        Self {
            periods,
            model,
            method,
            totals: periods.totals(),
            counts,
            mode: Mode::default(),
        }
    }

    fn is_calm(&self, point: &Point) -> bool {
        if self.model.is_autoregressive() {
            point.dispersion < 1e-30
        } else {
            point.dispersion == f64::INFINITY
        }
    }

    /// `None` where the model implies a negative intensity, or the value cannot be computed.
    pub fn at(&mut self, point: &Point) -> Option<f64> {
        for (counts, own) in self.counts.iter_mut().zip(&self.periods.periods) {
            counts.expected = [point.q[0] * own.up_exposure, point.q[1] * own.down_exposure];
        }
        let (counts, method) = (&self.counts, self.method);
        let integral = match (self.model, method) {
            _ if self.is_calm(point) => {
                -point.q[0] * self.totals[0][1] - point.q[1] * self.totals[1][1]
            }
            (Model::Gamma, _) => counts
                .iter()
                .map(|own| independent::gamma(own, point.dispersion, method))
                .sum(),
            (Model::Beta, _) => counts
                .iter()
                .map(|own| independent::beta(own, point.dispersion, method))
                .sum(),
            (_, Method::Thesis) => thesis(counts, point)?.0,
            (model, Method::Laplace) => self.mode.laplace(model, counts, point)?,
            (model, Method::Exact) => self
                .mode
                .laplace(model, counts, point)
                .and_then(|_| self.mode.filter(counts, point.rho))?,
        };
        Some(
            times_ln(self.totals[0][0], point.q[0])
                + times_ln(self.totals[1][0], point.q[1])
                + integral,
        )
        .filter(|value| value.is_finite())
    }

    /// Each period's state given all data, with its standard deviation if there is one.
    pub fn path(&mut self, point: &Point) -> Option<Vec<(f64, Option<f64>)>> {
        self.at(point)?;
        let each = |state: fn(&Counts, f64) -> [f64; 2]| {
            self.counts
                .iter()
                .map(|own| state(own, point.dispersion))
                .map(|[mean, sd]| (mean, Some(sd)))
                .collect()
        };
        Some(match (self.model, self.method) {
            (model, method) if self.is_calm(point) => {
                vec![(model.calm().1, (method != Method::Thesis).then_some(0.0)); self.counts.len()]
            }
            (Model::Beta, Method::Thesis) => self
                .counts
                .iter()
                .map(|own| (independent::thesis_state(own, point.dispersion), None))
                .collect(),
            (_, Method::Thesis) => thesis(&self.counts, point)?
                .1
                .into_iter()
                .map(|state| (state, None))
                .collect(),
            (Model::Gamma, _) => each(independent::gamma_state),
            (Model::Beta, _) => each(independent::beta_state),
            (model, _) => {
                let random = self
                    .mode
                    .states
                    .iter()
                    .zip(self.mode.variances(point.rho))
                    .map(|(&state, variance)| (state, Some(variance.sqrt())));
                (model == Model::Ar1)
                    .then_some((0.0, Some(0.0)))
                    .into_iter()
                    .chain(random)
                    .collect()
            }
        })
    }

    /// What Poisson regression software adds to the log-likelihood.
    pub fn poisson_constant(&self) -> f64 {
        let part = |count: usize, exposure: f64| {
            times_ln(count as f64, exposure) - libm::lgamma(count as f64 + 1.0)
        };
        self.periods
            .periods
            .iter()
            .map(|own| part(own.up, own.up_exposure) + part(own.down, own.down_exposure))
            .sum()
    }
}
