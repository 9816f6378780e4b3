//! The put's value from the fate of one cohort, without smoothing and without a Markov model.

use serde::Serialize;

use super::options::{Bond, PriceOptions};
use crate::history::{Clock, History, Stay};
use crate::kernel::spells::{ends_in_default, ends_spell};

/// Those observed in the grade just after now, followed to the maturity within the same spell.
///
/// This is the thesis's direct estimate of the put, and a check on the smoothed one.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Cohort {
    /// The number in the cohort.
    pub obligors: usize,
    /// The number of them that default by the maturity.
    pub defaults: usize,
    /// The number of them that leave observation before the maturity, without a default.
    pub censored: usize,
    /// `N Σ D(time of default) / obligors`, in the unit of the nominal `N`. A default after a
    /// censoring is never seen, so censoring biases this down. `None` without obligors.
    pub put_at_default: Option<f64>,
}

/// How a spell ends.
struct Exit {
    /// In years on the clock.
    time: f64,
    is_default: bool,
}

impl Cohort {
    pub(super) fn follow(history: &History, bond: Bond, options: &PriceOptions) -> Self {
        let mut cohort = Self::default();
        let mut discounted_defaults = 0.0;
        for obligor in 0..history.obligor_count() {
            let Some(exit) = exit_of_member(history, obligor, bond, options.clock) else {
                continue;
            };
            cohort.obligors += 1;
            if exit.is_default && exit.time <= bond.maturity {
                cohort.defaults += 1;
                discounted_defaults += options.discount(exit.time);
            } else if !exit.is_default && exit.time < bond.maturity {
                cohort.censored += 1;
            }
        }
        if cohort.obligors > 0 {
            let payments = options.nominal * discounted_defaults;
            cohort.put_at_default = Some(payments / cohort.obligors as f64);
        }
        cohort
    }
}

/// The end of an obligor's current spell. `None` if it is not in the bond's grade just after now.
fn exit_of_member(history: &History, obligor: usize, bond: Bond, clock: Clock) -> Option<Exit> {
    let mut is_member = false;
    for stay in history.stays_of(obligor) {
        let [start, end] = years_on_clock(history, &stay, clock);
        if !is_member {
            if end <= bond.now {
                continue;
            }
            if start > bond.now || stay.grade != bond.grade {
                return None;
            }
            is_member = true;
        }
        if ends_spell(history, &stay) {
            return Some(Exit {
                time: end,
                is_default: ends_in_default(history, &stay),
            });
        }
    }
    None
}

/// The start and the end of a stay.
fn years_on_clock(history: &History, stay: &Stay, clock: Clock) -> [f64; 2] {
    let per_year = history.unit().per_year();
    let (start, end) = history.on_clock(stay, clock);
    [start / per_year, end / per_year]
}
