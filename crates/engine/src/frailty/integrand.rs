//! One period's integrand in the beta model, beside the bells that approximate it.

use serde::Serialize;

use super::Method;
use super::independent::{beta, laplace_mode, ln_integrand, thesis_curvature, thesis_state};
use super::likelihood::Counts;
use crate::numerics::{linspace, normal};

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Integrand {
    /// The logarithms of Laplace's area and of the thesis's, over the exact one.
    pub log_errors: [f64; 2],
    /// The state, and there the exact integrand, Laplace's bell and the thesis's, each scaled to area 1.
    #[serde(skip)]
    pub points: Vec<[f64; 4]>,
}

impl Integrand {
    /// From the observed and the expected upgrades and downgrades.
    pub(crate) fn new([up, down]: [usize; 2], expected: [f64; 2], alpha: f64) -> Self {
        let own = Counts {
            up: up as f64,
            down: down as f64,
            expected,
            width: 1.0,
        };
        let (exact, [mode, curvature], centre) = (
            beta(&own, alpha, Method::Exact),
            laplace_mode(&own, alpha),
            thesis_state(&own, alpha),
        );
        let bell = |distance: f64, curvature: f64| {
            normal::density(distance * curvature.sqrt()) * curvature.sqrt()
        };
        let point = |x: f64| {
            let laplace = bell(2.0 * (x.atanh() - (2.0 * mode - 1.0).atanh()), curvature) * 2.0
                / (1.0 - x * x);
            [
                x,
                (ln_integrand(&own, alpha, x) - exact).exp(),
                laplace,
                bell(x - centre, thesis_curvature(alpha, centre)),
            ]
        };
        Self {
            log_errors: [Method::Laplace, Method::Thesis]
                .map(|method| beta(&own, alpha, method) - exact),
            points: linspace(-0.995, 0.995, 399)
                .into_iter()
                .map(point)
                .collect(),
        }
    }
}
