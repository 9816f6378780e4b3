//! Who is at risk? Ignoring late entry or withdrawals makes a portfolio look safer than it is.

use serde::Serialize;

use super::lifetimes::{END, Lifetimes, Population, curve_of, fit_hazard, fixed_bandwidth};
use super::{Curve, check_within};
use crate::Result;
use crate::kernel::{Durations, Fit};

/// The true hazard per year, at every age.
const HAZARD: f64 = 0.15;
/// In years. Any would do, since the lesson shows the Kaplan-Meier estimate and no smoothed curve.
const BANDWIDTH: f64 = 1.0;

crate::options! {
    /// The options of [`at_risk()`].
    pub struct AtRiskOptions {
        /// The latest age at which an obligor enters
        late_entry: f64 = 3.0,
        /// Withdrawals per year at risk
        withdrawals: f64 = 0.15,
        /// Number of obligors
        obligors: usize = 2000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The PD within six years, from the right risk set and from two careless ones.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AtRisk {
    /// The true PD.
    pub truth: f64,
    /// Its Kaplan-Meier estimates: with the right risk set, with all at risk from age 0, and with
    /// the withdrawn at risk to the end.
    pub estimates: Vec<f64>,
    /// The true cumulative PD by age.
    #[serde(skip)]
    pub true_curve: Curve,
    /// The fits behind the `estimates`, in their order.
    #[serde(skip)]
    pub fits: Vec<Fit>,
    /// The simulated data.
    #[serde(skip)]
    pub rows: Lifetimes,
}

/// Who is counted as at risk.
#[derive(Clone, Copy)]
enum Counting {
    Right,
    EntryIgnored,
    WithdrawalsIgnored,
}

impl Counting {
    /// The times at risk that this way of counting makes of the lifetimes.
    fn durations(self, lifetimes: &Lifetimes) -> Result<Durations> {
        Durations::new(
            lifetimes
                .iter()
                .map(|&(entry, exit, is_default)| match self {
                    Self::EntryIgnored => (0.0, exit, is_default),
                    Self::WithdrawalsIgnored if !is_default => (entry, END, is_default),
                    Self::WithdrawalsIgnored | Self::Right => (entry, exit, is_default),
                }),
        )
    }
}

/// Draws lifetimes with a constant hazard, and estimates their PD from three risk sets.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range.
pub fn at_risk(options: &AtRiskOptions) -> Result<AtRisk> {
    check_within("late-entry", options.late_entry, 0.0, 5.0)?;
    check_within("withdrawals", options.withdrawals, 0.0, 2.0)?;
    let population = Population {
        hazard: |_| HAZARD,
        withdrawal_rate: options.withdrawals,
        latest_entry: options.late_entry,
    };
    let rows = population.draw(options.obligors, options.seed)?;
    let mut fits = Vec::new();
    for risk_set in [
        Counting::Right,
        Counting::EntryIgnored,
        Counting::WithdrawalsIgnored,
    ] {
        let durations = risk_set.durations(&rows)?;
        fits.push(fit_hazard(&durations, fixed_bandwidth(BANDWIDTH))?);
    }
    Ok(AtRisk {
        truth: true_pd(END),
        estimates: fits.iter().map(final_pd).collect(),
        true_curve: curve_of(true_pd),
        fits,
        rows,
    })
}

/// `1 - exp(-hazard × age)`.
fn true_pd(age: f64) -> f64 {
    -(-HAZARD * age).exp_m1()
}

/// The Kaplan-Meier estimate of the PD after the last default.
fn final_pd(fit: &Fit) -> f64 {
    fit.steps.last().map_or(0.0, |step| 1.0 - step.survival)
}
