//! The hidden credit cycle, and two approximations of its integral.

use serde::Serialize;

use super::check_within;
use crate::frailty::{
    self, Baseline, FitOptions, Integrand, Method, Model, ModelOptions, Parameter, Period, Periods,
};
use crate::random::{Draw, stream};
use crate::{Result, Serial};

const PERIODS: u32 = 25;
const RATE: f64 = 0.1;
/// The best grade cannot move up, so fewer are at risk of an upgrade.
const UP_SHARE: f64 = 0.45;

crate::options! {
    pub struct CycleOptions {
        /// Expected moves in a period
        events: f64 = 12.0,
        /// Standard deviation of the hidden state, which lies between -1 and 1
        swing: f64 = 0.35,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The triples are for the exact likelihood, Laplace's method and the thesis's.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cycle {
    pub true_states: Vec<f64>,
    /// By the exact likelihood and by the thesis's, at the true parameters.
    pub states: [Vec<f64>; 2],
    /// The position of the period whose counts are most uneven, which the integrand belongs to.
    pub shown: usize,
    pub integrand: Integrand,
    /// The estimates of the swing.
    pub swings: [Option<f64>; 3],
    #[serde(skip)]
    pub periods: Periods,
}

pub fn cycle(options: &CycleOptions) -> Result<Cycle> {
    check_within("events", options.events, 1.0, 1000.0)?;
    check_within("swing", options.swing, 0.05, 0.5)?;
    let (alpha, expected) = (
        (options.swing.powi(-2) - 1.0) / 2.0,
        [UP_SHARE, 1.0 - UP_SHARE].map(|share| share * options.events),
    );
    let draw = |number: u32| {
        let mut random = stream(options.seed, number as usize);
        let state = 2.0 * random.beta(alpha, alpha) - 1.0;
        let (up, down) = (
            random.poisson(expected[0] * (1.0 + state)),
            random.poisson(expected[1] * (1.0 - state)),
        );
        (
            state,
            (
                number,
                Period {
                    period: number.to_string(),
                    width: 1.0,
                    up,
                    down,
                    up_exposure: expected[0] / RATE,
                    down_exposure: expected[1] / RATE,
                    ..Period::default()
                },
            ),
        )
    };
    let (true_states, rows): (Vec<f64>, Vec<(u32, Period)>) = (1..=PERIODS).map(draw).unzip();
    let shown = (0..rows.len())
        .max_by_key(|&period| rows[period].1.down as i64 - rows[period].1.up as i64)
        .unwrap_or(0);
    let integrand = Integrand::new([rows[shown].1.up, rows[shown].1.down], expected, alpha);
    let periods = Periods::from_rows(rows, false)?;

    let fit = |method: Method, alpha: Option<f64>| {
        let model = ModelOptions {
            model: Model::Beta,
            method: Some(method),
            baseline: Baseline::Common,
            q: Some(RATE),
            alpha,
            ..ModelOptions::default()
        };
        frailty::fit(
            &periods,
            &FitOptions {
                model,
                ..FitOptions::default()
            },
            &Serial,
        )
    };
    let states = |method: Method| {
        Ok(fit(method, Some(alpha))?
            .path
            .iter()
            .map(|own| own.state)
            .collect())
    };
    let swing = |method: Method| {
        Some(
            fit(method, None).ok()?.estimates[&Parameter::Alpha]
                .estimate
                .map_or(0.0, |alpha| (2.0 * alpha + 1.0).powf(-0.5)),
        )
    };
    Ok(Cycle {
        true_states,
        states: [states(Method::Exact)?, states(Method::Thesis)?],
        shown,
        integrand,
        swings: [Method::Exact, Method::Laplace, Method::Thesis].map(swing),
        periods,
    })
}
