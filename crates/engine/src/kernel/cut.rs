//! A counting process cut to a range `(A, B]`: its step estimates, and the curve from their jumps.
//!
//! With `d` events among `Y` at risk at each event time up to `t`:
//!
//! ```text
//! Nelson-Aalen    Λ(t) = Σ d / Y              var Λ(t) = Σ d / Y²
//! Kaplan-Meier    S(t) = Π (1 - d / Y)        var S(t) = S(t)² Σ d / (Y (Y - d))
//! ```
//!
//! `Λ` is equation (3.9) of Ponyatovskyy (2009), except that an obligor is not yet at risk at the
//! very time of its entry.

use std::sync::Arc;

use super::bandwidth::Choice;
use super::fit::NO_EVENTS;
use super::jumps::Jumps;
use super::smoother::Widths;
use super::{Cumulative, Fit, Smoothing, Step, Survival};
use crate::advice::Message;
use crate::risk_set::RiskSet;

/// The weight `w` of a jump.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Weighting {
    /// `d / Y`, the jump of `Λ`, which gives a hazard or an intensity.
    NelsonAalen,
    /// `d`. The smoothed events are then divided by `Y(t)`, which gives an intensity too.
    Events,
    /// `S d / Y` with `S` just before the jump. That is the drop of `S`, and gives a density.
    KaplanMeier,
}

/// A counting process within one range.
#[derive(Debug)]
pub(super) struct Cut {
    pub jumps: Jumps,
    pub weighting: Weighting,
    /// The years at risk within the range.
    exposure: f64,
    risk: Arc<RiskSet>,
    /// At the range's start, and then after each jump.
    totals: Vec<Totals>,
}

/// The step estimates at one time.
#[derive(Debug, Clone, Copy)]
struct Totals {
    /// `Λ`.
    cumulative: f64,
    /// `var Λ`.
    cumulative_variance: f64,
    /// `S`.
    survival: f64,
    /// Greenwood's sum, `var S / S²`.
    greenwood: f64,
}

impl Totals {
    const AT_START: Self = Self {
        cumulative: 0.0,
        cumulative_variance: 0.0,
        survival: 1.0,
        greenwood: 0.0,
    };

    fn add_jump(&mut self, events: f64, at_risk: f64) {
        self.cumulative += events / at_risk;
        self.cumulative_variance += events / (at_risk * at_risk);
        self.survival *= 1.0 - events / at_risk;
        self.greenwood += events / (at_risk * (at_risk - events));
    }
}

impl Cut {
    /// `event_counts` are the distinct times, rising, each with its number of events.
    pub fn new(
        risk: Arc<RiskSet>,
        event_counts: &[(f64, u32)],
        range: [f64; 2],
        weighting: Weighting,
    ) -> Self {
        let [from, to] = range;
        let mut jumps = Jumps::empty(range);
        let mut running = Totals::AT_START;
        let mut totals = vec![running];
        for &(time, count) in event_counts {
            let is_inside = from < time && time <= to;
            if !is_inside {
                continue;
            }
            let events = f64::from(count);
            // Whoever has an event was at risk, even if rounding left its stay no length.
            let at_risk = f64::from(risk.at(time).max(count));
            let weight = match weighting {
                Weighting::NelsonAalen => events / at_risk,
                Weighting::Events => events,
                Weighting::KaplanMeier => running.survival * events / at_risk,
            };
            jumps.push(time, count, weight);
            running.add_jump(events, at_risk);
            totals.push(running);
        }
        Self {
            jumps,
            weighting,
            exposure: risk.exposure(range),
            risk,
            totals,
        }
    }

    /// The curve with the bandwidths that the options ask for.
    pub fn fit(&self, smoothing: &Smoothing, times: &[f64], warnings: &mut Vec<Message>) -> Fit {
        let choice = Choice::new(&self.jumps, smoothing, warnings);
        if self.jumps.events == 0 {
            warnings.push(Message::plain(NO_EVENTS));
        }
        self.fit_with(choice, smoothing, times)
    }

    /// The curve with bandwidths that are already chosen.
    pub fn fit_with(&self, choice: Choice, smoothing: &Smoothing, times: &[f64]) -> Fit {
        let steps = self.steps(&choice.widths);
        let divisor = |time| self.divisor(time);
        let mut fit = Fit::from_jumps(&self.jumps, choice, smoothing, times, divisor);
        fit.steps = steps;
        if self.exposure > 0.0 {
            fit.constant_rate = Some(fit.events as f64 / self.exposure);
        }
        for point in &mut fit.curve {
            point.cumulative = Some(self.cumulative(point.time));
        }
        fit
    }

    /// `S` and its standard error, without values outside the range.
    pub fn survival(&self, time: f64) -> Survival {
        if !self.jumps.covers(time) {
            return Survival::default();
        }
        let totals = self.totals_at(time);
        let survival = totals.survival;
        Survival {
            survival: Some(survival),
            survival_se: (survival > 0.0).then(|| survival * totals.greenwood.sqrt()),
        }
    }

    /// `Y`, `Λ` and its standard error, without values outside the range.
    fn cumulative(&self, time: f64) -> Cumulative {
        if !self.jumps.covers(time) {
            return Cumulative::default();
        }
        let totals = self.totals_at(time);
        Cumulative {
            at_risk: Some(self.at_risk(time)),
            cumulative: Some(totals.cumulative),
            cumulative_se: Some(totals.cumulative_variance.sqrt()),
        }
    }

    /// What the smoothed jumps are divided by. `None` where nobody is at risk.
    fn divisor(&self, time: f64) -> Option<f64> {
        let at_risk = self.at_risk(time);
        if at_risk == 0 {
            return None;
        }
        match self.weighting {
            Weighting::Events => Some(f64::from(at_risk)),
            Weighting::NelsonAalen | Weighting::KaplanMeier => Some(1.0),
        }
    }

    /// `Y(t)`.
    fn at_risk(&self, time: f64) -> u32 {
        let [start, _] = self.jumps.range;
        self.risk.in_range_from(start, time)
    }

    fn totals_at(&self, time: f64) -> Totals {
        let jumps_so_far = self.jumps.times.partition_point(|&jump| jump <= time);
        self.totals[jumps_so_far]
    }

    fn steps(&self, widths: &Widths) -> Vec<Step> {
        let step_after = |jump: usize| Step {
            time: self.jumps.times[jump],
            cumulative: self.totals[jump + 1].cumulative,
            survival: self.totals[jump + 1].survival,
            bandwidth: widths.of(jump),
        };
        self.jumps.for_pictures().map(step_after).collect()
    }
}
