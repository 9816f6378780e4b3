//! A simulated bank portfolio with a recession, and the economy that drives it.
//!
//! The data run from 2003 to 2019. They serve as a sample whose true model is known: its parameters
//! are made up, and not fitted to any bank.
//!
//! # The economy
//! With `k` the quarters since the start of 2003, and independent standard normal `e` and `f`:
//!
//! ```text
//! noise_k = 0.7 noise_(k-1) + 0.55 e_k
//! gdp_k   = 1.8 + noise_k - 6 exp(-((k - 24) / 2.3)² / 2)          a slump around early 2009
//! u_k     = u_(k-1) + 0.1 (7 - u_(k-1)) - 0.12 (gdp_k - 1.5) + 0.1 f_k          unemployment
//! ```
//!
//! # The obligors
//! Each obligor has a sector and a leverage, and moves through the grades AAA to CCC until it
//! defaults or is withdrawn. About 40 % are rated from the first day, and the others enter on a
//! random one. With `g` the previous quarter's `gdp` less 1.8, and `l` the leverage less 0.45, its
//! intensities per year are
//!
//! ```text
//! upgrade      the grade's base rate × exp(0.1 g - l)
//! downgrade    the grade's base rate × exp(-0.17 g + 1.5 l + the sector's effect)
//! default      the grade's base rate × exp(-0.17 g + 1.5 l + the sector's effect)
//! withdrawal   0.06
//! ```
//!
//! An upgrade or downgrade spans two notches with probability 0.08, as far as the grades reach.
//! Each of them also changes the leverage a little.

mod economy;
mod obligor;

pub use economy::{EconomyRow, simulate_economy};
use serde::Serialize;

use self::economy::Quarters;
use self::obligor::simulate_obligor;
use crate::Result;
use crate::history::Moment;
use crate::options::check_count;
use crate::random::stream;

/// All rows are held in memory, and an obligor has about three.
const MAX_OBLIGORS: usize = 5_000_000;

crate::options! {
    /// The options of [`simulate_portfolio`].
    pub struct PortfolioOptions {
        /// Number of obligors
        obligors: usize = 3000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// One rating action of the simulated portfolio.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PortfolioRow {
    /// The obligor's number, from 1.
    pub id: usize,
    /// The calendar date of the action.
    pub date: Moment,
    /// A grade from `AAA` to `CCC`, `D` for a default, or `NR` for a withdrawal.
    pub rating: &'static str,
    /// One of five industries. An obligor never changes it.
    pub sector: &'static str,
    /// A fraction from 0.05 to 0.95, which holds until the obligor's next row.
    pub leverage: f64,
}

/// Simulates rating actions by the [module's model](self), sorted by obligor and date.
///
/// An obligor that is still rated at the end of 2019 has a row on that last day.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) unless `obligors` is from 1 to 5,000,000.
///
/// # Examples
/// ```
/// use notch::portfolio::{PortfolioOptions, simulate_portfolio};
///
/// let small = simulate_portfolio(&PortfolioOptions::default().obligors(10).seed(7))?;
/// let large = simulate_portfolio(&PortfolioOptions::default().obligors(20).seed(7))?;
///
/// // An obligor's rows depend on the seed and its id alone.
/// assert!(large.starts_with(&small));
/// assert_eq!(large[small.len()].id, 11);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate_portfolio(options: &PortfolioOptions) -> Result<Vec<PortfolioRow>> {
    check_count("obligors", options.obligors, 1, MAX_OBLIGORS)?;
    let quarters = Quarters::simulate(options.seed);
    let mut rows = Vec::new();
    // Stream 0 is the economy's.
    for id in 1..=options.obligors {
        simulate_obligor(id, &quarters, &mut stream(options.seed, id), &mut rows);
    }
    Ok(rows)
}

/// Rounds to two decimals. Adding 0 turns -0 into 0.
fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}
