//! The density of a plain sample, or of the time to an event.

use super::bandwidth::choose;
use super::fit::{NO_EVENTS, fit_jumps};
use super::hazard::smooth_durations;
use super::jumps::Jumps;
use super::process::Weighting;
use super::{BandwidthGuide, Boundary, Durations, Fit, Hazard, HazardOptions, Smoothing, Step};
use crate::Result;
use crate::error::require;
use crate::numerics::sample::tally;
use crate::words::short;

/// A plain sample, such as recovery rates.
#[derive(Debug, Clone)]
pub struct Values {
    count: usize,
    distinct: Vec<(f64, u32)>,
}

impl Values {
    /// # Errors
    /// If there are none, or one lies beyond 1e12.
    pub fn new(values: Vec<f64>) -> Result<Self> {
        require!(!values.is_empty(), "the sample is empty");
        require!(
            values.iter().all(|value| value.abs() <= 1e12),
            "a value lies beyond 1e12, or is no number"
        );
        Ok(Self {
            count: values.len(),
            distinct: tally(values),
        })
    }

    fn jumps(&self, range: [f64; 2]) -> Jumps {
        let inside = self
            .distinct
            .iter()
            .filter(|(value, _)| (range[0]..=range[1]).contains(value));
        Jumps::new(
            range,
            inside.map(|&(value, count)| (value, count, f64::from(count) / self.count as f64)),
        )
    }

    fn default_range(&self) -> Result<[f64; 2]> {
        let (least, most) = (self.distinct[0].0, self.distinct[self.distinct.len() - 1].0);
        require!(
            most - least >= 1e-9,
            "the sample is constant at {}, so it needs a --range",
            short(least)
        );
        Ok([least - (most - least) / 4.0, most + (most - least) / 4.0])
    }

    /// A sample has no natural ends, so by default they are not corrected.
    pub fn smoothing(given: &Smoothing) -> Smoothing {
        Smoothing {
            boundary: given.boundary.or(Some(Boundary::None)),
            ..given.clone()
        }
    }

    /// The automatic bandwidths in a range, if it has two distinct values.
    pub fn guide(&self, range: [f64; 2], smoothing: &Smoothing) -> Option<BandwidthGuide> {
        BandwidthGuide::new(&self.jumps(range), &Self::smoothing(smoothing))
    }
}

/// The points' `time` is the value.
pub fn density(values: &Values, options: &HazardOptions) -> Result<Hazard> {
    let smoothing = Values::smoothing(&options.smoothing);
    smoothing.check()?;
    options.points.check()?;
    let range = options
        .points
        .range
        .map_or_else(|| values.default_range(), Ok)?;
    let jumps = values.jumps(range);
    let mut warnings: Vec<String> = (jumps.events == 0)
        .then(|| NO_EVENTS.to_owned())
        .into_iter()
        .collect();
    let choice = choose(&jumps, &smoothing, &mut warnings);
    let step = |jump: usize| Step {
        time: jumps.times[jump],
        cumulative: 0.0,
        survival: 0.0,
        bandwidth: choice.widths.of(jump),
    };
    let steps = jumps.for_pictures().map(step).collect();
    let fit = Fit {
        steps,
        ..fit_jumps(
            &jumps,
            choice,
            &smoothing,
            &options.points.times(range),
            |_| Some(1.0),
        )
    };
    Ok(Hazard {
        n: values.count,
        range,
        fit,
        warnings,
    })
}

/// Smooths the drops of the Kaplan-Meier estimate.
pub fn lifetime_density(durations: &Durations, options: &HazardOptions) -> Result<Hazard> {
    let mut result = smooth_durations(durations, options, Weighting::KaplanMeier)?;
    result.fit.constant_rate = None;
    Ok(result)
}
