//! Events together with their risk set.

use std::sync::{Arc, Mutex, PoisonError};

use super::jumps::Jumps;
use super::{Cumulative, Step, Survival};
use crate::risk_set::RiskSet;
use crate::{Error, Result};

/// What a jump weighs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Weighting {
    /// Events over the number at risk.
    NelsonAalen,
    Events,
    /// The drop of the survival curve.
    KaplanMeier,
}

#[derive(Debug)]
pub(super) struct CountingProcess {
    risk: Arc<RiskSet>,
    events: Vec<(f64, u32)>,
    /// A slider keeps the range, so the last cut is worth keeping.
    last_cut: Mutex<Option<Arc<Cut>>>,
}

/// A counting process within one range.
#[derive(Debug)]
pub(super) struct Cut {
    pub jumps: Jumps,
    pub weighting: Weighting,
    pub exposure: f64,
    risk: Arc<RiskSet>,
    /// At the start and after each jump.
    totals: Vec<Totals>,
}

#[derive(Debug, Clone, Copy)]
struct Totals {
    hazard: f64,
    hazard_variance: f64,
    survival: f64,
    greenwood: f64,
}

/// The range in which enough are at risk for a curve.
pub(super) fn default_range(risk: &RiskSet) -> Result<[f64; 2]> {
    let span = risk
        .span(if risk.peak() >= 50 { 10 } else { 1 })
        .filter(|[from, to]| to - from >= 1e-9);
    span.ok_or_else(|| Error::Data("nobody is at risk for any length of time".to_owned()))
}

impl CountingProcess {
    pub fn new(risk: Arc<RiskSet>, events: Vec<(f64, u32)>) -> Self {
        Self {
            risk,
            events,
            last_cut: Mutex::default(),
        }
    }

    pub fn risk(&self) -> &RiskSet {
        &self.risk
    }

    pub fn cut(&self, range: [f64; 2], weighting: Weighting) -> Arc<Cut> {
        let mut last = self.last_cut.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|cut| cut.jumps.range != range || cut.weighting != weighting);
        last.get_or_insert_with(|| Arc::new(self.new_cut(range, weighting)))
            .clone()
    }

    fn new_cut(&self, range: [f64; 2], weighting: Weighting) -> Cut {
        let mut running = Totals {
            hazard: 0.0,
            hazard_variance: 0.0,
            survival: 1.0,
            greenwood: 0.0,
        };
        let mut totals = vec![running];
        let inside = self
            .events
            .iter()
            .filter(|(time, _)| *time > range[0] && *time <= range[1]);
        let weighted = inside.map(|&(time, count)| {
            let (events, at_risk) = (f64::from(count), f64::from(self.risk.at(time).max(count)));
            let drop = running.survival * events / at_risk;
            running.hazard += events / at_risk;
            running.hazard_variance += events / (at_risk * at_risk);
            running.survival *= 1.0 - events / at_risk;
            running.greenwood += events / (at_risk * (at_risk - events));
            totals.push(running);
            let weight = match weighting {
                Weighting::NelsonAalen => events / at_risk,
                Weighting::Events => events,
                Weighting::KaplanMeier => drop,
            };
            (time, count, weight)
        });
        let jumps = Jumps::new(range, weighted);
        Cut {
            jumps,
            weighting,
            exposure: self.risk.exposure(range),
            risk: self.risk.clone(),
            totals,
        }
    }
}

impl Cut {
    /// Y(t), with the limit from the right at the range's start.
    pub fn at_risk(&self, time: f64) -> u32 {
        if time == self.jumps.range[0] {
            self.risk.just_after(time)
        } else {
            self.risk.at(time)
        }
    }

    fn totals_at(&self, time: f64) -> Totals {
        self.totals[self.jumps.times.partition_point(|&jump| jump <= time)]
    }

    pub fn cumulative(&self, time: f64) -> Cumulative {
        let totals = self.totals_at(time);
        Cumulative {
            at_risk: Some(self.at_risk(time)),
            cumulative: Some(totals.hazard),
            cumulative_se: Some(totals.hazard_variance.sqrt()),
        }
    }

    pub fn survival(&self, time: f64) -> Survival {
        let Totals {
            survival,
            greenwood,
            ..
        } = self.totals_at(time);
        Survival {
            survival: Some(survival),
            survival_se: (survival > 0.0).then(|| survival * greenwood.sqrt()),
        }
    }

    pub fn steps(&self, width_of: impl Fn(usize) -> f64) -> Vec<Step> {
        let step = |jump: usize| {
            let Totals {
                hazard, survival, ..
            } = self.totals[jump + 1];
            Step {
                time: self.jumps.times[jump],
                cumulative: hazard,
                survival,
                bandwidth: width_of(jump),
            }
        };
        self.jumps.for_pictures().map(step).collect()
    }
}
