//! One period's integrand in the `beta` model, beside the bells that approximate it.
//!
//! The [frailty lesson](crate::lessons) shows them. The formulas are those of [`beta`].

use serde::Serialize;

use super::Method;
use super::independent::beta::{self, Peak};
use super::likelihood::Counts;
use crate::numerics::{linspace, normal};

/// The curves stop short of the states -1 and 1, where the logit is infinite.
const OUTERMOST_STATE: f64 = 0.995;
/// This makes the states 0.005 apart.
const STATE_COUNT: usize = 399;

/// The integrand of one period, and how well two approximations meet its area.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Integrand {
    /// The logarithms of Laplace's area and of the thesis's, each over the exact one.
    pub log_errors: [f64; 2],
    /// A state, and there the exact integrand, Laplace's bell and the thesis's, each scaled to
    /// area 1. Serde skips them.
    #[serde(skip)]
    pub points: Vec<[f64; 4]>,
}

impl Integrand {
    /// From the observed and the expected numbers of moves, each with the upgrades first.
    pub(crate) fn new(observed: [usize; 2], expected: [f64; 2], alpha: f64) -> Self {
        let [up, down] = observed;
        let [expected_up, expected_down] = expected;
        let counts = Counts {
            up: up as f64,
            down: down as f64,
            expected_up,
            expected_down,
            width: 1.0,
        };
        let ln_area = beta::log_integral(&counts, alpha, Method::Exact);
        let log_error = |method| beta::log_integral(&counts, alpha, method) - ln_area;
        let laplace_peak = beta::laplace_peak(&counts, alpha);
        let thesis_peak = beta::thesis_peak(&counts, alpha);

        let mut points = Vec::with_capacity(STATE_COUNT);
        for state in linspace(-OUTERMOST_STATE, OUTERMOST_STATE, STATE_COUNT) {
            let exact = (beta::ln_integrand(&counts, alpha, state) - ln_area).exp();
            let laplace = logit_bell(laplace_peak, state);
            let thesis = bell(state - thesis_peak.state, thesis_peak.curvature);
            points.push([state, exact, laplace, thesis]);
        }
        Self {
            log_errors: [log_error(Method::Laplace), log_error(Method::Thesis)],
            points,
        }
    }
}

/// The normal density with the variance `1/curvature`, at a distance from its mean.
fn bell(distance: f64, curvature: f64) -> f64 {
    normal::density(distance * curvature.sqrt()) * curvature.sqrt()
}

/// The density in the state `x` of a bell in the logit of `(1 + x)/2`. That logit is `2 artanh x`,
/// whose slope is `2 / (1 - x²)`.
fn logit_bell(peak: Peak, state: f64) -> f64 {
    let distance = 2.0 * (state.atanh() - peak.state.atanh());
    bell(distance, peak.curvature) * 2.0 / (1.0 - state * state)
}
