//! The simulated economy. The parent module states its model.

use serde::Serialize;

use super::hundredths;
use crate::history::{Moment, day_number};
use crate::random::{Draw, stream};

/// Quarter 0 is the first of this year.
const FIRST_YEAR: i32 = 2003;
/// The portfolio runs to the end of 2019.
const QUARTERS: usize = 68;
/// The economy starts earlier, so that lags of up to two years have values.
const LEAD_QUARTERS: usize = 8;

// Growth, in percent: an AR(1) around a trend, less a bell-shaped slump.
const TREND_GROWTH: f64 = 1.8;
const NOISE_PERSISTENCE: f64 = 0.7;
const GROWTH_SHOCK: f64 = 0.55;
const SLUMP_DEPTH: f64 = 6.0;
/// The first of 2009.
const SLUMP_QUARTER: i32 = 24;
/// In quarters.
const SLUMP_WIDTH: f64 = 2.3;

// Unemployment, in percent: it reverts to its usual level, and falls while growth is high.
const USUAL_UNEMPLOYMENT: f64 = 7.0;
const UNEMPLOYMENT_REVERSION: f64 = 0.1;
const RELIEF_PER_GROWTH: f64 = 0.12;
const NEUTRAL_GROWTH: f64 = 1.5;
const UNEMPLOYMENT_SHOCK: f64 = 0.1;

/// One quarter of the simulated economy.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EconomyRow {
    /// The quarter's first day.
    pub date: Moment,
    /// Growth over the year before, in percent.
    pub gdp: f64,
    /// In percent. It trails growth, and has no effect on the obligors.
    pub unemployment: f64,
}

/// Simulates the quarterly series behind the portfolio of the same seed, by the
/// [module's model](super).
///
/// They start in 2001, two years before the portfolio, so that lagged covariates have values.
///
/// # Examples
/// ```
/// use notch::portfolio::simulate_economy;
///
/// let economy = simulate_economy(1);
/// assert_eq!(economy.len(), 4 * 19);
///
/// let slump = &economy[4 * 8];
/// assert_eq!(slump.date.to_string(), "2009-01-01");
/// assert!(slump.gdp < 0.0);
/// ```
pub fn simulate_economy(seed: u64) -> Vec<EconomyRow> {
    let mut random = stream(seed, 0);
    let mut noise = 0.0;
    let mut unemployment = USUAL_UNEMPLOYMENT;
    let mut rows = Vec::new();
    for quarter in -(LEAD_QUARTERS as i32)..QUARTERS as i32 {
        noise = NOISE_PERSISTENCE * noise + GROWTH_SHOCK * random.normal();
        let from_slump = f64::from(quarter - SLUMP_QUARTER) / SLUMP_WIDTH;
        let slump = SLUMP_DEPTH * libm::exp(-0.5 * from_slump.powi(2));
        let gdp = TREND_GROWTH + noise - slump;

        let reversion = UNEMPLOYMENT_REVERSION * (USUAL_UNEMPLOYMENT - unemployment);
        let relief = RELIEF_PER_GROWTH * (gdp - NEUTRAL_GROWTH);
        unemployment += reversion - relief + UNEMPLOYMENT_SHOCK * random.normal();

        rows.push(EconomyRow {
            date: Moment::Day(quarter_start(quarter)),
            gdp: hundredths(gdp),
            unemployment: hundredths(unemployment),
        });
    }
    rows
}

/// The day number of a quarter's first day.
fn quarter_start(quarter: i32) -> i32 {
    let year = FIRST_YEAR + quarter.div_euclid(4);
    let month = 3 * quarter.rem_euclid(4) + 1;
    day_number(year, month, 1).unwrap_or_default()
}

/// The portfolio's time, cut into the quarters within which intensities are constant.
pub(super) struct Quarters {
    /// The day number of each quarter's first day, and of the day after the last quarter.
    starts: Vec<i32>,
    economy: Vec<EconomyRow>,
}

/// What an obligor needs to know of the current quarter.
pub(super) struct Quarter {
    /// The next quarter's first day, or the portfolio's last day.
    pub end: i32,
    /// The previous quarter's growth above the trend, in percentage points.
    pub excess_growth: f64,
}

impl Quarters {
    pub fn simulate(seed: u64) -> Self {
        Self {
            starts: (0..=QUARTERS as i32).map(quarter_start).collect(),
            economy: simulate_economy(seed),
        }
    }

    pub fn first_day(&self) -> i32 {
        self.starts[0]
    }

    pub fn last_day(&self) -> i32 {
        self.starts[QUARTERS] - 1
    }

    /// The quarter of a day from the first to the last.
    #[inline]
    pub fn containing(&self, day: i32) -> Quarter {
        let quarter = self.starts.partition_point(|&start| start <= day) - 1;
        let previous = &self.economy[LEAD_QUARTERS + quarter - 1];
        Quarter {
            end: self.starts[quarter + 1].min(self.last_day()),
            excess_growth: previous.gdp - TREND_GROWTH,
        }
    }
}
