//! Lifetimes under delayed entry and censoring: Ponyatovskyy (2009), section 4.1.
//!
//! [`simulate_survival`] states the model and its symbols.

use serde::Serialize;

use super::MAX_OBLIGORS;
use crate::Result;
use crate::kernel::limits::MAX_TIME;
use crate::options::check_count;
use crate::random::{Draw, Random, stream};

/// The standard deviation of the censoring time's logarithm. The thesis gives the variance, 36.
const LOG_CENSORING_SD: f64 = 6.0;

crate::options! {
    /// The options of [`simulate_survival`].
    pub struct SurvivalOptions {
        /// Number of obligors
        obligors: usize = 10_000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The result of [`simulate_survival`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurvivalSample {
    /// The number of rows.
    pub obligors: usize,
    /// The fraction of all draws that were kept. The others ended before their entry.
    pub kept_share: f64,
    /// The fraction of the rows that end in an event.
    pub event_share: f64,
    /// The fraction of the rows that enter after time 0.
    pub delayed_share: f64,
    /// Entry and exit in years, and whether the exit is an event, as
    /// [`Durations::new`](crate::kernel::Durations::new) takes them. Serde skips them.
    #[serde(skip)]
    pub rows: Vec<(f64, f64, bool)>,
}

impl SurvivalSample {
    /// The hazard of the lifetimes, per year.
    pub(in crate::kernel) fn true_hazard(time: f64) -> f64 {
        1.0 / (1.0 + time)
    }

    pub(in crate::kernel) fn draw(obligors: usize, random: &mut Random) -> Self {
        let mut rows = Vec::with_capacity(obligors);
        let mut draws: usize = 0;
        while rows.len() < obligors {
            // This inverts the survival function 1 / (1 + t).
            let lifetime = 1.0 / (1.0 - random.uniform()) - 1.0;
            let entry = random.normal().max(0.0);
            let censoring = libm::exp(LOG_CENSORING_SD * random.normal());
            let exit = lifetime.min(censoring).min(MAX_TIME);
            if exit > entry {
                let is_event = exit == lifetime;
                rows.push((entry, exit, is_event));
            }
            draws += 1;
        }
        let events = rows.iter().filter(|&&(_, _, is_event)| is_event).count();
        let delayed = rows.iter().filter(|&&(entry, _, _)| entry > 0.0).count();
        Self {
            obligors,
            kept_share: obligors as f64 / draws as f64,
            event_share: events as f64 / obligors as f64,
            delayed_share: delayed as f64 / obligors as f64,
            rows,
        }
    }
}

/// Draws lifetimes with the hazard `1 / (1 + t)`, under delayed entry and right censoring.
///
/// This is the process of the thesis's section 4.1. From a uniform `U` and standard normal `Z_1`
/// and `Z_2`, all independent:
///
/// ```text
/// lifetime = 1 / U - 1,    entry = max(Z_1, 0),    censoring = exp(6 Z_2)
/// exit = min(lifetime, censoring)
/// ```
///
/// A draw that exits before it enters is never seen, and is replaced by another.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) unless there are from 1 to 5,000,000 obligors.
///
/// # Examples
/// The survival function is `1 / (1 + t)`, so half survive the first year.
///
/// ```
/// use notch::kernel::{Durations, HazardOptions, Points, SurvivalOptions};
/// use notch::kernel::{hazard, simulate_survival};
///
/// let sample = simulate_survival(&SurvivalOptions::default().obligors(20_000))?;
///
/// let options = HazardOptions::default().points(Points::default().at([1.0]));
/// let result = hazard(&Durations::new(sample.rows)?, &options)?;
/// let survival = result.fit.curve[0].survival.unwrap().survival.unwrap();
/// assert!((survival - 0.5).abs() < 0.02);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate_survival(options: &SurvivalOptions) -> Result<SurvivalSample> {
    check_count("obligors", options.obligors, 1, MAX_OBLIGORS)?;
    let mut random = stream(options.seed, 0);
    Ok(SurvivalSample::draw(options.obligors, &mut random))
}
