//! What the lessons on kernel curves share: lifetimes with a known hazard, and a fit to them.

use super::Curve;
use crate::Result;
use crate::kernel::{Bandwidth, Durations, Fit, HazardOptions, Points, Smoothing, hazard};
use crate::numerics::linspace;
use crate::options::check_count;
use crate::random::{Draw, Random, stream};

/// The age in years at which observation ends.
pub(super) const END: f64 = 6.0;
/// The ages at which curves are estimated.
pub(super) const RANGE: [f64; 2] = [0.0, END];
/// Twenty points a year, and both ends.
pub(super) const POINTS: usize = 121;
/// One obligor in so many is observed from birth, so that some are at risk at every age.
const FROM_BIRTH_ONE_IN: usize = 4;

/// For each obligor the ages at entry and at exit in years, and whether the exit is a default.
pub type Lifetimes = Vec<(f64, f64, bool)>;

/// How obligors enter and leave.
pub(super) struct Population {
    /// Defaults per year at risk, by age. It must not exceed 1.
    pub hazard: fn(f64) -> f64,
    /// Withdrawals per year at risk.
    pub withdrawal_rate: f64,
    /// Those who are not observed from birth enter at a uniform age up to this.
    pub latest_entry: f64,
}

impl Population {
    /// The lifetimes of so many obligors, who all lived to enter.
    pub fn draw(&self, obligors: usize, seed: u64) -> Result<Lifetimes> {
        check_count("obligors", obligors, 20, 100_000)?;
        let mut lifetimes = Vec::with_capacity(obligors);
        let mut candidate = 0;
        while lifetimes.len() < obligors {
            // A stream for each keeps the picture steady while a slider moves.
            let mut random = stream(seed, candidate);
            let latest_entry = if candidate.is_multiple_of(FROM_BIRTH_ONE_IN) {
                0.0
            } else {
                self.latest_entry
            };
            let entry = latest_entry * random.uniform();
            // Without withdrawals the wait is infinite. `abs` keeps a rate of -0 from negating it.
            let wait = random.exponential() / self.withdrawal_rate.abs();
            let censoring = END.min(entry + wait);
            let default = self.draw_default_age(censoring, &mut random);
            if default > entry {
                lifetimes.push((entry, default.min(censoring), default < censoring));
            }
            candidate += 1;
        }
        Ok(lifetimes)
    }

    /// The age at default, or some age from `censoring` on. By thinning: events come at the rate 1,
    /// and each is a default with the hazard as its probability.
    fn draw_default_age(&self, censoring: f64, random: &mut Random) -> f64 {
        let mut age = random.exponential();
        while age < censoring && random.uniform() >= (self.hazard)(age) {
            age += random.exponential();
        }
        age
    }
}

/// The estimated hazard at the [`times`].
pub(super) fn fit_hazard(durations: &Durations, smoothing: Smoothing) -> Result<Fit> {
    let points = Points::default().range(RANGE).points(POINTS);
    let options = HazardOptions::default().smoothing(smoothing).points(points);
    Ok(hazard(durations, &options)?.fit)
}

/// The default smoothing, with a fixed half-width in years.
pub(super) fn fixed_bandwidth(years: f64) -> Smoothing {
    Smoothing::default().bandwidth(Bandwidth::Given(years))
}

/// The ages at which all curves are evaluated.
pub(super) fn times() -> Vec<f64> {
    linspace(0.0, END, POINTS)
}

/// A known function at the [`times`].
pub(super) fn curve_of(truth: fn(f64) -> f64) -> Curve {
    times()
        .into_iter()
        .map(|time| (time, truth(time)))
        .collect()
}
