//! Cox's partial likelihood for the one covariate of momentum, `z`, which is 0 or 1.
//!
//! Take `d` events that share a grade, a time and a `z`, while that grade has `y0` obligors with
//! `z = 0` and `y1` with `z = 1` at risk. With Breslow's rule for ties, and summed over all such
//! events,
//!
//! ```text
//! l(β)    = Σ d (z β - ln(y0 + y1 e^β))
//! l'(β)   = Σ d (z - w),                    where w = y1 e^β / (y0 + y1 e^β)
//! -l''(β) = Σ d w (1 - w)
//! ```
//!
//! `l` is concave, so Newton's method finds its maximum, if there is one.

use super::MomentumFit;
use crate::numerics::special::chi_square_tail;

/// Newton's method needs a handful. The rest leaves room for halved steps.
const MAX_ITERATIONS: usize = 200;
/// Far from the maximum `l` is nearly straight, and a full step in `β` would overshoot.
const MAX_STEP: f64 = 5.0;
/// A step in `β` below this ends the search.
const STEP_TOLERANCE: f64 = 1e-12;
/// A relative fall of `l` below this is rounding, and no reason to halve a step.
const LIKELIHOOD_NOISE: f64 = 1e-12;

/// The events of one group, in one grade and at one time when both groups are at risk.
#[derive(Clone, Copy)]
pub(super) struct Contest {
    /// `y0`.
    pub unprimed_at_risk: f64,
    /// `y1`.
    pub primed_at_risk: f64,
    /// `d`.
    pub events: f64,
    /// Whether those who move have `z = 1`.
    pub is_primed: bool,
}

impl Contest {
    /// The size of the group that has these events.
    fn peers_at_risk(&self) -> f64 {
        if self.is_primed {
            self.primed_at_risk
        } else {
            self.unprimed_at_risk
        }
    }
}

/// The estimate of `β` and the test of `β = 0`. The events and the exposure are left at 0.
pub(super) fn fit(contests: &[Contest]) -> MomentumFit {
    let mut fit = MomentumFit::default();
    if contests.is_empty() {
        return fit;
    }
    let null = Likelihood::at(0.0, contests);
    let both_groups_move = contests.iter().any(|contest| contest.is_primed)
        && contests.iter().any(|contest| !contest.is_primed);
    let highest = if both_groups_move {
        let maximum = maximise(contests, null);
        fit.beta = Some(maximum.beta);
        fit.se = Some(maximum.information.sqrt().recip());
        fit.hazard_ratio = Some(maximum.beta.exp());
        maximum.value
    } else {
        supremum(contests)
    };
    let statistic = (2.0 * (highest - null.value)).max(0.0);
    fit.statistic = Some(statistic);
    fit.p_value = Some(chi_square_tail(statistic, 1.0));
    fit
}

/// The log-likelihood and its derivatives at one `β`.
#[derive(Clone, Copy)]
struct Likelihood {
    beta: f64,
    /// `l(β)`.
    value: f64,
    /// `l'(β)`.
    slope: f64,
    /// `-l''(β)`.
    information: f64,
}

impl Likelihood {
    fn at(beta: f64, contests: &[Contest]) -> Self {
        let hazard_ratio = beta.exp();
        let mut value = 0.0;
        let mut slope = 0.0;
        let mut information = 0.0;
        for contest in contests {
            let z = if contest.is_primed { 1.0 } else { 0.0 };
            let primed_weight = contest.primed_at_risk * hazard_ratio;
            let total_weight = contest.unprimed_at_risk + primed_weight;
            let primed_share = primed_weight / total_weight;
            value += contest.events * (z * beta - total_weight.ln());
            slope += contest.events * (z - primed_share);
            information += contest.events * primed_share * (1.0 - primed_share);
        }
        Self {
            beta,
            value,
            slope,
            information,
        }
    }

    fn newton_step(&self) -> f64 {
        (self.slope / self.information).clamp(-MAX_STEP, MAX_STEP)
    }
}

/// Newton's method, which halves a step that would lower the likelihood.
fn maximise(contests: &[Contest], start: Likelihood) -> Likelihood {
    let mut current = start;
    let mut step = current.newton_step();
    for _ in 0..MAX_ITERATIONS {
        if step.abs() < STEP_TOLERANCE {
            break;
        }
        let trial = Likelihood::at(current.beta + step, contests);
        if trial.value >= current.value - LIKELIHOOD_NOISE * current.value.abs() {
            current = trial;
            step = current.newton_step();
        } else {
            step /= 2.0;
        }
    }
    current
}

/// If one group has all the events, `l` rises for ever as `β` goes to +∞ or -∞. Its limit is
/// `-Σ d ln y`, where `y` counts those at risk in that group.
fn supremum(contests: &[Contest]) -> f64 {
    let terms = contests
        .iter()
        .map(|contest| contest.events * contest.peers_at_risk().ln());
    -terms.sum::<f64>()
}
