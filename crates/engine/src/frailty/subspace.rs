//! The log-likelihood on the scales on which it is climbed and differentiated.
//!
//! A *warped* parameter is mostly the logarithm or the `atanh` of the plain one. On these scales
//! the likelihood is closer to a parabola, and 1 is a large change of any parameter.

use super::likelihood::Likelihood;
use super::specification::{Point, Specification};
use super::{Method, Model, Parameter};
use crate::numerics::optimise::{derivatives, maximise};

/// The search keeps `ln sigma` here, so `sigma` runs from about 1e-7 to 55.
const LN_SIGMA_BOUNDS: [f64; 2] = [-16.0, 4.0];
/// It keeps other logarithms here, which is from about 4e-18 to 7e10.
const LN_BOUNDS: [f64; 2] = [-40.0, 25.0];
/// Stretches a plain `rho` to about the span that its `atanh` would have.
const RHO_STRETCH: f64 = 4.0;
/// A `rho` this close to its limit has missed it only by the rounding of warping it.
const RHO_ROUNDING: f64 = 1e-12;
/// The width of the finite differences behind the standard errors.
const HESSIAN_WIDTH: f64 = 1e-3;

/// How a parameter is warped.
#[derive(Debug, Clone, Copy)]
enum Scale {
    /// `ln(value - least)`.
    Log { least: f64 },
    /// `atanh(value)`.
    Atanh,
    /// A multiple of the value. The `rho` of `ar1` may be ±1, which `atanh` would never reach.
    Stretched,
}

impl Scale {
    fn of(parameter: Parameter, specification: &Specification) -> Self {
        match parameter {
            Parameter::Rho if specification.model == Model::Ar1 => Self::Stretched,
            Parameter::Rho => Self::Atanh,
            Parameter::Alpha if specification.method == Method::Thesis => Self::Log { least: 1.0 },
            _ => Self::Log { least: 0.0 },
        }
    }

    fn warp(self, value: f64) -> f64 {
        match self {
            Self::Log { least } => (value - least).ln(),
            Self::Atanh => value.atanh(),
            Self::Stretched => RHO_STRETCH * value,
        }
    }

    fn unwarp(self, warped: f64) -> f64 {
        match self {
            Self::Log { least } => warped.exp() + least,
            Self::Atanh => warped.tanh(),
            Self::Stretched => warped / RHO_STRETCH,
        }
    }

    /// The derivative of the plain value by the warped one.
    fn slope(self, warped: f64) -> f64 {
        match self {
            Self::Log { .. } => warped.exp(),
            Self::Atanh => 1.0 - warped.tanh().powi(2),
            Self::Stretched => 1.0 / RHO_STRETCH,
        }
    }
}

/// A peak of the log-likelihood.
#[derive(Debug, Clone, Copy)]
pub(super) struct Optimum {
    pub point: Point,
    /// Minus infinity if the likelihood is undefined wherever it was tried.
    pub loglik: f64,
    pub converged: bool,
    /// Whether this is the fit without frailty.
    pub at_boundary: bool,
}

/// The points that differ from `origin` in some parameters only, with those as warped coordinates.
pub(super) struct Subspace<'a> {
    pub specification: &'a Specification,
    pub origin: Point,
    pub varied: &'a [Parameter],
}

impl Subspace<'_> {
    /// The peak that is reached from the origin, to within `tolerance` in the log-likelihood.
    pub fn climb(&self, likelihood: &mut Likelihood<'_>, tolerance: f64) -> Optimum {
        let bounds: Vec<[f64; 2]> = self.varied.iter().map(|&name| self.bounds(name)).collect();
        let mut objective = |warped: &[f64]| likelihood.height(&self.point_at(warped));
        let found = maximise(&mut objective, &self.warped_origin(), &bounds, tolerance);

        let mut point = self.point_at(&found.point);
        let rho_limit = self.specification.model.rho_limit();
        if point.rho.abs() > rho_limit - RHO_ROUNDING {
            point.rho = rho_limit.copysign(point.rho);
        }
        Optimum {
            point,
            loglik: found.value,
            converged: found.converged,
            at_boundary: false,
        }
    }

    /// The standard errors of the varied parameters, if the origin is a peak of the height `loglik`
    /// at which minus the Hessian is positive definite.
    ///
    /// Its inverse `V` is the covariance of the warped parameters. The delta method takes that back
    /// to the plain ones: `se_i = √V_ii · d value_i / d warped_i`.
    pub fn standard_errors(
        &self,
        likelihood: &mut Likelihood<'_>,
        loglik: f64,
    ) -> Option<Vec<f64>> {
        let origin = self.warped_origin();
        let mut objective = |warped: &[f64]| likelihood.height(&self.point_at(warped));
        let (_, information) = derivatives(&mut objective, &origin, loglik, HESSIAN_WIDTH)?;
        let covariance = information.cholesky()?.inverse();
        let standard_error = |(axis, &parameter): (usize, &Parameter)| {
            covariance[(axis, axis)].sqrt() * self.scale(parameter).slope(origin[axis])
        };
        Some(self.varied.iter().enumerate().map(standard_error).collect())
    }

    fn scale(&self, parameter: Parameter) -> Scale {
        Scale::of(parameter, self.specification)
    }

    /// The least and the greatest warped value that a search may try.
    fn bounds(&self, parameter: Parameter) -> [f64; 2] {
        match parameter {
            Parameter::Rho => {
                let limit = self.specification.model.rho_limit();
                let scale = self.scale(parameter);
                [scale.warp(-limit), scale.warp(limit)]
            }
            Parameter::Sigma => LN_SIGMA_BOUNDS,
            _ => LN_BOUNDS,
        }
    }

    fn warped_origin(&self) -> Vec<f64> {
        self.varied
            .iter()
            .map(|&parameter| self.scale(parameter).warp(self.origin.get(parameter)))
            .collect()
    }

    fn point_at(&self, warped: &[f64]) -> Point {
        let mut point = self.origin;
        for (&parameter, &coordinate) in self.varied.iter().zip(warped) {
            point.set(parameter, self.scale(parameter).unwarp(coordinate));
        }
        point
    }
}
