//! Events together with their risk set.

use std::sync::{Arc, Mutex, PoisonError};

use super::cut::{Cut, Weighting};
use super::limits::MIN_RANGE;
use crate::advice::message;
use crate::risk_set::RiskSet;
use crate::{Error, Result};

/// With fewer at risk, a single event makes a spike that dwarfs the rest of the curve.
const ENOUGH_AT_RISK: u32 = 10;

/// A sample that never has this many at risk would lose too much by that demand.
const LARGE_SAMPLE: u32 = 50;

/// The range from the first to the last time at which enough are at risk for a curve.
pub(super) fn default_range(risk: &RiskSet) -> Result<[f64; 2]> {
    let least_at_risk = if risk.peak() >= LARGE_SAMPLE {
        ENOUGH_AT_RISK
    } else {
        1
    };
    match risk.span(least_at_risk) {
        Some([from, to]) if to - from >= MIN_RANGE => Ok([from, to]),
        _ => Err(Error::data(message!(
            "nobody is at risk for any length of time"
        ))),
    }
}

/// The events of one kind at all times, and those who are at risk of them.
#[derive(Debug)]
pub(super) struct CountingProcess {
    risk: Arc<RiskSet>,
    /// The distinct times in years, rising, each with its number of events.
    events: Vec<(f64, u32)>,
    /// A search for a bandwidth keeps the range, so the last cut is worth keeping.
    last_cut: Mutex<Option<Arc<Cut>>>,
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

    /// The part of the process within a range, ready to be smoothed.
    pub fn cut(&self, range: [f64; 2], weighting: Weighting) -> Arc<Cut> {
        let mut last_cut = self.last_cut.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(cut) = last_cut.as_ref()
            && cut.jumps.range == range
            && cut.weighting == weighting
        {
            return Arc::clone(cut);
        }
        // A cut is large, so free the last one before the next is built.
        *last_cut = None;
        let risk = Arc::clone(&self.risk);
        let cut = Arc::new(Cut::new(risk, &self.events, range, weighting));
        *last_cut = Some(Arc::clone(&cut));
        cut
    }
}
