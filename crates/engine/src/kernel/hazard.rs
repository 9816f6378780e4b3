//! How the default rate changes with time, for obligors who may enter late or leave early.
//!
//! The hazard is the slope of the cumulative hazard, so its estimate smooths the jumps of the
//! Nelson-Aalen estimate: Ponyatovskyy (2009), section 3.3.

use serde::Serialize;

use super::cut::Weighting;
use super::process::default_range;
use super::{Durations, Fit, Points, Smoothing};
use crate::Result;
use crate::advice::{Message, sentences};

crate::options! {
    /// The options of [`hazard`], [`density`](super::density()) and
    /// [`lifetime_density`](super::lifetime_density).
    pub struct HazardOptions {
        use smoothing: Smoothing;
        use points: Points;
    }
}

/// An estimated hazard or density.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hazard {
    /// The number of rows with positive length, or of a plain sample's values, in the range or not.
    pub n: usize,
    /// The range `[A, B]` that was used, in years on the clock or the unit of a plain sample.
    pub range: [f64; 2],
    /// The curve and its bandwidth.
    #[serde(flatten)]
    pub fit: Fit,
    /// What a reader of the result should know. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// Estimates the hazard: the events per year among those at risk, as a function of time.
///
/// In the symbols of [the module](super), the jumps of the Nelson-Aalen estimate are smoothed:
///
/// ```text
/// hazard(t) = Σ_j k_j(t) d_j / Y(s_j)                                         (3.14)
/// ```
///
/// Each point also has the unsmoothed Nelson-Aalen and Kaplan-Meier estimates.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is out of bounds or contradicts another.
/// [`Error::Data`](crate::Error::Data) if no range is given and the data span none.
///
/// # Examples
/// One of four defaults at time 1, and one of the other three at time 2. Both lie half a bandwidth
/// from 1.5, where the Epanechnikov kernel is 9/16.
///
/// ```
/// use notch::kernel::{Bandwidth, Durations, HazardOptions, Points, Smoothing, hazard};
///
/// let rows = [(0.0, 1.0, true), (0.0, 2.0, true), (0.0, 4.0, false), (0.0, 4.0, false)];
/// let options = HazardOptions::default()
///     .smoothing(Smoothing::default().bandwidth(Bandwidth::Given(1.0)))
///     .points(Points::default().at([1.5]));
///
/// let result = hazard(&Durations::new(rows)?, &options)?;
/// let estimate = result.fit.curve[0].estimate.unwrap();
/// assert!((estimate - (1.0 / 4.0 + 1.0 / 3.0) * 9.0 / 16.0).abs() < 1e-15);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn hazard(durations: &Durations, options: &HazardOptions) -> Result<Hazard> {
    smooth_durations(durations, options, Weighting::NelsonAalen)
}

/// The hazard or the density of durations, according to the weighting.
pub(super) fn smooth_durations(
    durations: &Durations,
    options: &HazardOptions,
    weighting: Weighting,
) -> Result<Hazard> {
    options.smoothing.check()?;
    options.points.check()?;
    let range = match options.points.range {
        Some(range) => range,
        None => default_range(durations.process.risk())?,
    };
    let times = options.points.times(range);
    let cut = durations.process.cut(range, weighting);

    let mut warnings = durations.warnings.clone();
    let mut fit = cut.fit(&options.smoothing, &times, &mut warnings);
    for point in &mut fit.curve {
        point.survival = Some(cut.survival(point.time));
    }
    Ok(Hazard {
        n: durations.rows,
        range,
        fit,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}
