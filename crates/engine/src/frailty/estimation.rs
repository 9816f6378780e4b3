//! The search for the maximum, boundary included.

use super::likelihood::Likelihood;
use super::model::{Point, Specification};
use super::{Method, Model, Parameter};
use crate::error::{require, require_flag};
use crate::numerics::optimise::{derivatives, maximise};
use crate::{Error, Result};

/// A frailty that gains less than this over none is on the boundary.
const LEAST_GAIN: f64 = 1e-6;
const EXACT: f64 = 1e-10;
/// Enough to tell peaks apart.
const ROUGH: f64 = 1e-4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Optimum {
    pub point: Point,
    /// Minus infinity if the likelihood is undefined wherever it was tried.
    pub value: f64,
    pub converged: bool,
    pub at_boundary: bool,
}

impl Specification {
    fn least(&self, parameter: Parameter) -> f64 {
        if parameter == Parameter::Alpha && self.method == Method::Thesis {
            1.0
        } else {
            0.0
        }
    }

    /// To the scale on which the search runs. The rho of `ar1` may be ±1, which atanh would never reach.
    fn warp(&self, parameter: Parameter, value: f64) -> f64 {
        match (parameter, self.model) {
            (Parameter::Rho, Model::Ar1) => 4.0 * value,
            (Parameter::Rho, _) => value.atanh(),
            _ => (value - self.least(parameter)).ln(),
        }
    }

    /// The value, and its derivative by the warped one.
    fn unwarp(&self, parameter: Parameter, warped: f64) -> (f64, f64) {
        match (parameter, self.model) {
            (Parameter::Rho, Model::Ar1) => (warped / 4.0, 0.25),
            (Parameter::Rho, _) => (warped.tanh(), 1.0 - warped.tanh().powi(2)),
            _ => (warped.exp() + self.least(parameter), warped.exp()),
        }
    }

    pub fn rho_limit(&self) -> f64 {
        if self.model == Model::Ar1 { 1.0 } else { 0.999 }
    }

    fn moved(&self, mut point: Point, free: &[Parameter], warped: &[f64]) -> Point {
        free.iter().zip(warped).for_each(|(&parameter, &warped)| {
            point.set(parameter, self.unwarp(parameter, warped).0)
        });
        point
    }

    /// The nearest peak over some parameters.
    fn climb(
        &self,
        likelihood: &mut Likelihood<'_>,
        start: Point,
        free: &[Parameter],
        tolerance: f64,
    ) -> Optimum {
        let bounds = |&parameter: &Parameter| match parameter {
            Parameter::Rho => [-1.0, 1.0].map(|side| self.warp(parameter, side * self.rho_limit())),
            Parameter::Sigma => [-16.0, 4.0],
            _ => [-40.0, 25.0],
        };
        let warped: Vec<f64> = free
            .iter()
            .map(|&parameter| self.warp(parameter, start.get(parameter)))
            .collect();
        let mut objective = |warped: &[f64]| {
            likelihood
                .at(&self.moved(start, free, warped))
                .unwrap_or(f64::NEG_INFINITY)
        };
        let found = maximise(
            &mut objective,
            &warped,
            &free.iter().map(bounds).collect::<Vec<_>>(),
            tolerance,
        );
        let mut point = self.moved(start, free, &found.point);
        if point.rho.abs() > self.rho_limit() - 1e-12 {
            point.rho = self.rho_limit().copysign(point.rho);
        }
        Optimum {
            point,
            value: found.value,
            converged: found.converged,
            at_boundary: false,
        }
    }

    /// The fit without frailty. Given baselines stay fixed.
    pub fn calm(&self, likelihood: &mut Likelihood<'_>) -> Optimum {
        let [up, down] = likelihood.totals;
        let q = if self.parameters[0].0 == Parameter::Q {
            [(up[0] + down[0]) / (up[1] + down[1]); 2]
        } else {
            [up[0] / up[1], down[0] / down[1]]
        };
        let point = Point {
            dispersion: self.model.calm().0,
            ..self.apply(Point {
                q,
                dispersion: 0.0,
                rho: 0.0,
            })
        };
        Optimum {
            point,
            value: likelihood.at(&point).unwrap_or(f64::NEG_INFINITY),
            converged: true,
            at_boundary: true,
        }
    }

    pub fn check_data(&self, likelihood: &Likelihood<'_>) -> Result<()> {
        let [[up, _], [down, _]] = likelihood.totals;
        require!(
            up + down > 0.0,
            "there are no events, so nothing can be estimated"
        );
        require!(
            up > 0.0 || !self.is_free(Parameter::QUp),
            "there are no upgrades, so q_up has no estimate; use --baseline common or --moves default"
        );
        require!(
            down > 0.0 || !self.is_free(Parameter::QDown),
            "there are no downgrades, so q_down has no estimate; use --baseline common"
        );
        let exposed = likelihood
            .periods
            .periods
            .iter()
            .filter(|own| own.up_exposure + own.down_exposure > 0.0)
            .count();
        require!(
            exposed >= 3 || self.free().iter().all(|own| own.is_baseline()),
            "a frailty needs at least 3 periods with exposure, but there are {exposed}; try a shorter --period"
        );
        Ok(())
    }

    pub fn has_overall_fit(&self) -> bool {
        (self.model, self.method) != (Model::Ar1, Method::Thesis)
            || self.free().iter().all(|own| own.is_baseline())
    }

    /// The maximum over the free parameters, after the checks of a fit.
    pub fn estimate(&self, likelihood: &mut Likelihood<'_>) -> Result<Optimum> {
        require_flag!(
            self.has_overall_fit(),
            "the thesis's ar1 likelihood has no maximum in its frailty; give --sigma2 and --rho"
        );
        self.check_data(likelihood)?;
        let best = self.search(likelihood, None);
        best.value.is_finite().then_some(best).ok_or_else(|| {
            Error::Data(
                "the likelihood is undefined at these parameters: they imply a negative intensity or an overflow"
                    .to_owned(),
            )
        })
    }

    /// `neighbour` is the maximum of a like problem, from which the search starts.
    pub fn search(&self, likelihood: &mut Likelihood<'_>, neighbour: Option<Point>) -> Optimum {
        let (calm, free, dispersion) =
            (self.calm(likelihood), self.free(), self.model.dispersion());
        let plain = self.apply(calm.point);
        let width = likelihood.periods.periods.last().map_or(1.0, |last| {
            last.end / likelihood.periods.periods.len() as f64
        });
        let ladder = match (self.is_free(dispersion), self.model) {
            (false, _) => vec![plain.dispersion],
            (_, Model::LogAr1) => vec![0.05, 0.3, 1.0],
            (_, Model::Ar1) => [1e-5, 1e-3, 0.03].map(|variance| variance / width).to_vec(),
            _ => vec![1.05, 3.0, 50.0],
        };
        let mut starts: Vec<Point> = ladder
            .into_iter()
            .map(|dispersion| Point {
                dispersion,
                ..plain
            })
            .collect();
        starts.extend(neighbour.map(|point| self.apply(point)));
        let rhos: &[f64] = if self.is_free(Parameter::Rho) {
            &[0.0, 0.5, -0.5, 0.9, -0.9, 0.99, -0.99]
        } else {
            &[plain.rho]
        };
        let others: Vec<Parameter> = free
            .iter()
            .copied()
            .filter(|&own| own != Parameter::Rho)
            .collect();
        let tolerance = if rhos.len() > 1 { ROUGH } else { EXACT };
        let mut peaks = Vec::new();
        for &rho in rhos {
            let mut rated: Vec<(Point, f64)> = starts
                .iter()
                .map(|&start| Point { rho, ..start })
                .map(|start| (start, likelihood.at(&start).unwrap_or(f64::NEG_INFINITY)))
                .collect();
            rated.sort_by(|a, b| b.1.total_cmp(&a.1));
            let tried = if self.model.is_autoregressive() || neighbour.is_some() {
                1
            } else {
                rated.len()
            };
            peaks.extend(
                rated[..tried]
                    .iter()
                    .map(|&(start, _)| self.climb(likelihood, start, &others, tolerance)),
            );
        }
        peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
        let mut best = peaks[0];
        if rhos.len() > 1 {
            // Rough peaks that nearly tie may change places when they are polished.
            let rivals = peaks
                .iter()
                .take(if neighbour.is_some() { 1 } else { 3 })
                .filter(|peak| peak.value >= peaks[0].value - 0.5);
            best = rivals
                .map(|peak| self.climb(likelihood, peak.point, &free, EXACT))
                .max_by(|a, b| a.value.total_cmp(&b.value))
                .unwrap_or(best);
        }
        if self.is_free(dispersion) && best.value < calm.value + LEAST_GAIN {
            calm
        } else {
            best
        }
    }

    /// The standard errors of some parameters on their own scales, if minus the Hessian is positive definite.
    pub fn standard_errors(
        &self,
        likelihood: &mut Likelihood<'_>,
        optimum: &Optimum,
        free: &[Parameter],
    ) -> Option<Vec<f64>> {
        let warped: Vec<f64> = free
            .iter()
            .map(|&parameter| self.warp(parameter, optimum.point.get(parameter)))
            .collect();
        let mut objective = |warped: &[f64]| {
            likelihood
                .at(&self.moved(optimum.point, free, warped))
                .unwrap_or(f64::NAN)
        };
        let covariance = derivatives(&mut objective, &warped, optimum.value, 1e-3)?
            .1
            .cholesky()?
            .inverse();
        Some(
            (0..free.len())
                .map(|own| covariance[(own, own)].sqrt() * self.unwarp(free[own], warped[own]).1)
                .collect(),
        )
    }
}
