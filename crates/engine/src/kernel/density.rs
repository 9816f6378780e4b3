//! The density of a plain sample, or of the time to an event.
//!
//! A density is the slope of a distribution function, so its estimate smooths the jumps of an
//! estimated one: Ponyatovskyy (2009), section 3.2.

use super::bandwidth::Choice;
use super::cut::Weighting;
use super::fit::NO_EVENTS;
use super::hazard::smooth_durations;
use super::jumps::Jumps;
use super::limits::{MAX_TIME, MIN_RANGE};
use super::smoother::Widths;
use super::{BandwidthGuide, Boundary, Durations, Fit, Hazard, HazardOptions, Smoothing, Step};
use crate::Result;
use crate::advice::{Message, flag, sentences};
use crate::error::require;
use crate::numerics::sample::tally;
use crate::words::short;

/// The default range leaves this share of the sample's extent at each end, for the kernels' tails.
const MARGIN_SHARE: f64 = 0.25;

/// A plain sample, such as recovery rates. This is the input of [`density`].
#[derive(Debug, Clone)]
pub struct Values {
    count: usize,
    /// The distinct values, rising, each with how often it occurs. There is at least one.
    distinct: Vec<(f64, u32)>,
}

impl Values {
    /// From values in any order.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) if there are none, or one lies beyond 1e12 or is no
    /// number.
    pub fn new(values: Vec<f64>) -> Result<Self> {
        require!(!values.is_empty(), "the sample is empty");
        require!(
            values.iter().all(|value| value.abs() <= MAX_TIME),
            "a value lies beyond 1e12, or is no number"
        );
        Ok(Self {
            count: values.len(),
            distinct: tally(values),
        })
    }

    /// The smoothing that [`density`] uses. A sample has no natural ends, so they are not corrected
    /// unless a boundary rule is given.
    pub fn smoothing(given: &Smoothing) -> Smoothing {
        let boundary = given.boundary.unwrap_or(Boundary::None);
        given.clone().boundary(boundary)
    }

    /// The automatic bandwidths in a range. `None` with fewer than two distinct values there.
    pub fn guide(&self, range: [f64; 2], smoothing: &Smoothing) -> Option<BandwidthGuide> {
        BandwidthGuide::new(&self.jumps(range), &Self::smoothing(smoothing))
    }

    /// The jumps `d_j / n` of the empirical distribution function, in the closed range.
    fn jumps(&self, range: [f64; 2]) -> Jumps {
        let mut jumps = Jumps::empty(range);
        for &(value, count) in &self.distinct {
            if jumps.covers(value) {
                jumps.push(value, count, f64::from(count) / self.count as f64);
            }
        }
        jumps
    }

    fn default_range(&self) -> Result<[f64; 2]> {
        let (least, _) = self.distinct[0];
        let (most, _) = self.distinct[self.distinct.len() - 1];
        let extent = most - least;
        require!(
            extent >= MIN_RANGE,
            "the sample is constant at {}, so it needs a {}",
            short(least),
            flag("range").called("range")
        );
        let margin = MARGIN_SHARE * extent;
        Ok([least - margin, most + margin])
    }
}

/// Estimates the density of a plain sample of `n` values.
///
/// In the symbols of [the module](super), with values in place of times:
///
/// ```text
/// density(t) = Σ_j k_j(t) d_j / n
/// ```
///
/// This is equation (3.1), which is printed without the factor `1 / n`. The values in the closed
/// range count. By default that extends a quarter of the sample's extent beyond each end, and has
/// no boundary correction.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is out of bounds or contradicts another.
/// [`Error::Data`](crate::Error::Data) if the sample is constant and no range is given.
///
/// # Examples
/// Three of four values lie half a bandwidth from 1.5, where the Epanechnikov kernel is 9/16.
///
/// ```
/// use notch::kernel::{Bandwidth, HazardOptions, Points, Smoothing, Values, density};
///
/// let values = Values::new(vec![1.0, 2.0, 2.0, 7.0])?;
/// let options = HazardOptions::default()
///     .smoothing(Smoothing::default().bandwidth(Bandwidth::Given(1.0)))
///     .points(Points::default().at([1.5]));
///
/// let result = density(&values, &options)?;
/// assert_eq!(result.fit.curve[0].estimate, Some(3.0 / 4.0 * 9.0 / 16.0));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn density(values: &Values, options: &HazardOptions) -> Result<Hazard> {
    let smoothing = Values::smoothing(&options.smoothing);
    smoothing.check()?;
    options.points.check()?;
    let range = match options.points.range {
        Some(range) => range,
        None => values.default_range()?,
    };
    let times = options.points.times(range);
    let jumps = values.jumps(range);

    let mut warnings = Vec::new();
    if jumps.events == 0 {
        warnings.push(Message::plain(NO_EVENTS));
    }
    let choice = Choice::new(&jumps, &smoothing, &mut warnings);
    let steps = sample_steps(&jumps, &choice.widths);
    let mut fit = Fit::from_jumps(&jumps, choice, &smoothing, &times, |_| Some(1.0));
    fit.steps = steps;
    Ok(Hazard {
        n: values.count,
        range,
        fit,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

/// A plain sample has no risk set, so its steps tell only the values and their bandwidths.
fn sample_steps(jumps: &Jumps, widths: &Widths) -> Vec<Step> {
    let step_at = |jump: usize| Step {
        time: jumps.times[jump],
        cumulative: 0.0,
        survival: 0.0,
        bandwidth: widths.of(jump),
    };
    jumps.for_pictures().map(step_at).collect()
}

/// Estimates the density of the time to the event, given survival to the range's start.
///
/// In the symbols of [the module](super), the drops of the Kaplan-Meier estimate `S` are smoothed:
///
/// ```text
/// density(t) = Σ_j k_j(t) (S(s_j-) - S(s_j))
/// ```
///
/// The area under the curve is about the probability of an event within the range, not 1.
///
/// # Errors
/// As for [`hazard`](super::hazard()).
///
/// # Examples
/// `S` drops by 1/4 at time 1, and after a censoring by 3/4 × 1/2 at time 2. Both lie half a
/// bandwidth from 1.5, where the Epanechnikov kernel is 9/16.
///
/// ```
/// use notch::kernel::{Bandwidth, Durations, HazardOptions, Points, Smoothing, lifetime_density};
///
/// let rows = [(0.0, 1.0, true), (0.0, 1.5, false), (0.0, 2.0, true), (0.0, 4.0, false)];
/// let options = HazardOptions::default()
///     .smoothing(Smoothing::default().bandwidth(Bandwidth::Given(1.0)))
///     .points(Points::default().at([1.5]));
///
/// let result = lifetime_density(&Durations::new(rows)?, &options)?;
/// assert_eq!(result.fit.curve[0].estimate, Some((0.25 + 0.375) * 9.0 / 16.0));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn lifetime_density(durations: &Durations, options: &HazardOptions) -> Result<Hazard> {
    let mut result = smooth_durations(durations, options, Weighting::KaplanMeier)?;
    // A constant hazard is no benchmark for a density.
    result.fit.constant_rate = None;
    Ok(result)
}
