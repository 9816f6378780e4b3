//! The hidden credit cycle, and two approximations of its integral.
//!
//! Each period has a hidden state `x = 2B - 1` with `B ~ Beta(α, α)`. It multiplies the expected
//! upgrades by `1 + x` and the expected downgrades by `1 - x`. The *swing* is its standard
//! deviation, `1 / √(2α + 1)`. [`Method`] describes the three likelihoods that are compared.

use serde::Serialize;

use super::check_within;
use crate::frailty::{
    self, Baseline, Fit, FitOptions, Integrand, Method, Model, ModelOptions, Parameter, Period,
    Periods,
};
use crate::random::{Draw, stream};
use crate::{Result, Serial};

const PERIODS: u32 = 25;
/// Moves in one direction per year at risk, in the state 0. The fits take it as known.
const INTENSITY: f64 = 0.1;
/// The upgrades' share of the expected moves. It is below half, since the best grade cannot move
/// up.
const UP_SHARE: f64 = 0.45;

crate::options! {
    /// The options of [`cycle`].
    pub struct CycleOptions {
        /// Expected moves in a period
        events: f64 = 12.0,
        /// Standard deviation of the hidden state, which lies between -1 and 1
        swing: f64 = 0.35,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// A simulated cycle, and what each likelihood recovers of it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cycle {
    /// The hidden state of each period, between -1 and 1.
    pub true_states: Vec<f64>,
    /// Their estimates at the true parameters, by the exact likelihood and by the thesis's.
    pub states: [Vec<f64>; 2],
    /// The position of the period whose downgrades exceed its upgrades most.
    pub shown: usize,
    /// That period's integrand, with its two approximations.
    pub integrand: Integrand,
    /// The estimates of the swing by the exact likelihood, Laplace's method and the thesis's.
    /// `None` if a fit fails.
    pub swings: [Option<f64>; 3],
    /// The simulated data.
    #[serde(skip)]
    pub periods: Periods,
}

/// The law of a period's moves.
struct Truth {
    alpha: f64,
    /// The upgrades that are expected in the state 0.
    expected_up: f64,
    /// The downgrades that are expected in the state 0.
    expected_down: f64,
}

impl Truth {
    fn new(options: &CycleOptions) -> Self {
        Self {
            alpha: (options.swing.powi(-2) - 1.0) / 2.0,
            expected_up: UP_SHARE * options.events,
            expected_down: (1.0 - UP_SHARE) * options.events,
        }
    }

    fn draw_state(&self, random: &mut impl Draw) -> f64 {
        2.0 * random.beta(self.alpha, self.alpha) - 1.0
    }

    fn draw_period(&self, number: u32, state: f64, random: &mut impl Draw) -> Period {
        let up = random.poisson(self.expected_up * (1.0 + state));
        let down = random.poisson(self.expected_down * (1.0 - state));
        Period {
            period: number.to_string(),
            width: 1.0,
            up,
            down,
            up_exposure: self.expected_up / INTENSITY,
            down_exposure: self.expected_down / INTENSITY,
            ..Period::default()
        }
    }

    fn integrand(&self, period: &Period) -> Integrand {
        let expected = [self.expected_up, self.expected_down];
        Integrand::new([period.up, period.down], expected, self.alpha)
    }
}

/// Draws periods from the beta model, and estimates their states and the swing.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range, and what
/// [`frailty::fit()`] refuses at the true parameters.
pub fn cycle(options: &CycleOptions) -> Result<Cycle> {
    check_within("events", options.events, 1.0, 1000.0)?;
    check_within("swing", options.swing, 0.05, 0.5)?;
    let truth = Truth::new(options);
    let mut true_states = Vec::new();
    let mut drawn = Vec::new();
    for number in 1..=PERIODS {
        let mut random = stream(options.seed, number as usize);
        let state = truth.draw_state(&mut random);
        true_states.push(state);
        drawn.push(truth.draw_period(number, state, &mut random));
    }
    let shown = worst_period(&drawn);
    let integrand = truth.integrand(&drawn[shown]);
    let periods = Periods::from_rows((1..).zip(drawn).collect(), false)?;
    Ok(Cycle {
        true_states,
        states: [
            estimated_states(&periods, Method::Exact, truth.alpha)?,
            estimated_states(&periods, Method::Thesis, truth.alpha)?,
        ],
        shown,
        integrand,
        swings: [Method::Exact, Method::Laplace, Method::Thesis]
            .map(|method| estimated_swing(&periods, method)),
        periods,
    })
}

/// The position of the last period with the most downgrades net of upgrades.
fn worst_period(periods: &[Period]) -> usize {
    let net_downgrades = |period: &Period| period.down as i64 - period.up as i64;
    (0..periods.len())
        .max_by_key(|&position| net_downgrades(&periods[position]))
        .unwrap_or(0)
}

fn estimated_states(periods: &Periods, method: Method, alpha: f64) -> Result<Vec<f64>> {
    let fit = fit_beta_model(periods, method, Some(alpha))?;
    Ok(fit.path.iter().map(|point| point.state).collect())
}

/// `1 / √(2α + 1)` at the estimate of `α`, or 0 if there is no finite one.
fn estimated_swing(periods: &Periods, method: Method) -> Option<f64> {
    let fit = fit_beta_model(periods, method, None).ok()?;
    let alpha = fit.estimates[&Parameter::Alpha].estimate;
    Some(alpha.map_or(0.0, |alpha| (2.0 * alpha + 1.0).powf(-0.5)))
}

/// Holds `α` if it is given, and otherwise estimates it.
fn fit_beta_model(periods: &Periods, method: Method, alpha: Option<f64>) -> Result<Fit> {
    let model = ModelOptions::default()
        .model(Model::Beta)
        .method(method)
        .baseline(Baseline::Common)
        .q(INTENSITY)
        .alpha(alpha);
    frailty::fit(periods, &FitOptions::default().model(model), &Serial)
}
