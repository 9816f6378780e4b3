//! A hazard curve from quoted spreads, and the value of contracts on it.

use serde::Serialize;

use super::implied::{check_lgd, check_spreads};
use crate::Result;
use crate::error::{require, require_flag};
use crate::history::DAYS_PER_YEAR;
use crate::numerics::special::threshold;
use crate::options::{check_count, check_positive};
use crate::words::short;

const MAX_HAZARD: f64 = 1e9;

crate::options! {
    pub struct PriceOptions {
        /// Quoted par spreads in basis points, one for each maturity
        spread_bp: Vec<f64> = Vec::new(),
        /// Their maturities in years, rising
        maturities: Vec<f64> = vec![5.0],
        /// Loss given default
        lgd: f64 = 0.6,
        /// Flat interest rate, compounded continuously
        rate: f64 = 0.0,
        /// Running coupon of the contract, in basis points
        coupon_bp: f64 = 100.0,
        /// Premium payments a year
        frequency: usize = 4,
        /// Days in the premium's year
        basis: f64 = 360.0,
        /// Maturities to value; by default the quoted ones
        at: Vec<f64> = Vec::new(),
    }
}

/// A contract up to one maturity, per unit of notional.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    pub maturity: f64,
    /// Of the period that ends here.
    pub hazard: f64,
    /// Cumulative.
    pub pd: f64,
    pub protection: f64,
    pub annuity: f64,
    pub par_spread_bp: f64,
    /// Paid by the buyer.
    pub upfront: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Price {
    pub curve: Vec<CurvePoint>,
    /// After every premium period, for pictures.
    #[serde(skip)]
    pub periods: Vec<CurvePoint>,
}

/// Both legs after some periods.
#[derive(Debug, Clone, Copy, Default)]
struct Legs {
    periods: usize,
    hazard: f64,
    cumulative_hazard: f64,
    protection: f64,
    annuity: f64,
}

impl PriceOptions {
    fn periods(&self, flag: &str, years: &[f64]) -> Result<Vec<usize>> {
        let count = |&time: &f64| {
            let periods = time * self.frequency as f64;
            require_flag!(
                periods > 0.5 && time <= 100.0,
                "--{flag} must lie between one period and 100 years, not {time}"
            );
            require_flag!(
                (periods - periods.round()).abs() < 1e-6,
                "--{flag}: {time} is no multiple of the period, 1/{} of a year",
                self.frequency
            );
            Ok(periods.round() as usize)
        };
        years.iter().map(count).collect()
    }

    fn next(&self, legs: Legs, hazard: f64) -> Legs {
        let period = 1.0 / self.frequency as f64;
        let (x, start) = (
            (hazard + self.rate) * period,
            (-legs.cumulative_hazard - self.rate * period * legs.periods as f64).exp(),
        );
        // The means of exp(-xs) and of s exp(-xs) over the period. Their closed forms cancel near 0.
        let (whole, accrued) = if x.abs() < 1e-3 {
            (
                1.0 - x / 2.0 * (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0))),
                0.5 - x * (1.0 / 3.0 - x * (0.125 - x / 30.0)),
            )
        } else {
            (
                -(-x).exp_m1() / x,
                (-(-x).exp_m1() - x * (-x).exp()) / (x * x),
            )
        };
        Legs {
            periods: legs.periods + 1,
            hazard,
            cumulative_hazard: legs.cumulative_hazard + hazard * period,
            protection: legs.protection + self.lgd * start * hazard * period * whole,
            annuity: legs.annuity
                + DAYS_PER_YEAR / self.basis
                    * start
                    * period
                    * ((-x).exp() + hazard * period * accrued),
        }
    }

    fn point(&self, legs: &Legs) -> CurvePoint {
        let Legs {
            hazard,
            protection,
            annuity,
            ..
        } = *legs;
        CurvePoint {
            maturity: legs.periods as f64 / self.frequency as f64,
            hazard,
            pd: -(-legs.cumulative_hazard).exp_m1(),
            protection,
            annuity,
            par_spread_bp: 10_000.0 * protection / annuity,
            upfront: protection - self.coupon_bp / 10_000.0 * annuity,
        }
    }
}

/// Bootstraps a hazard that is constant between the maturities, and beyond the last.
pub fn price(options: &PriceOptions) -> Result<Price> {
    check_lgd(options.lgd)?;
    check_spreads(&options.spread_bp)?;
    check_count("frequency", options.frequency, 1, 365)?;
    check_positive("basis", options.basis)?;
    require_flag!(
        options.rate.abs() <= 1.0,
        "--rate is a fraction from -1 to 1, not {}",
        options.rate
    );
    require_flag!(
        (0.0..=1e6).contains(&options.coupon_bp),
        "--coupon-bp must lie between 0 and 1,000,000"
    );
    let (quoted, wanted) = (
        options.periods("maturities", &options.maturities)?,
        options.periods("at", &options.at)?,
    );
    require_flag!(
        !quoted.is_empty() && quoted.len() == options.spread_bp.len(),
        "--spread-bp must list one spread for each of the {} --maturities",
        quoted.len()
    );
    require_flag!(
        quoted.is_sorted_by(|a, b| a < b),
        "--maturities must be increasing"
    );

    let mut path = vec![Legs::default()];
    let extend = |path: &mut Vec<Legs>, periods: usize, hazard: f64| {
        (path.len()..=periods).for_each(|period| path.push(options.next(path[period - 1], hazard)))
    };
    for ((&periods, spread), &maturity) in quoted
        .iter()
        .zip(&options.spread_bp)
        .zip(&options.maturities)
    {
        let known = path[path.len() - 1];
        let excess = |hazard: f64| {
            let legs = (known.periods..periods).fold(known, |legs, _| options.next(legs, hazard));
            legs.protection - spread / 10_000.0 * legs.annuity
        };
        let quote = format!(
            "the spread of {} bp at {} years",
            short(*spread),
            short(maturity)
        );
        require!(
            excess(0.0) <= 1e-14,
            "{quote} needs a negative hazard: it is too low after the shorter ones"
        );
        require!(
            excess(MAX_HAZARD) >= 0.0,
            "no hazard reaches {quote}: it is too high after the shorter ones"
        );
        extend(
            &mut path,
            periods,
            if excess(0.0) >= 0.0 {
                0.0
            } else {
                threshold(MAX_HAZARD, |hazard| excess(hazard) >= 0.0)
            },
        );
    }
    let (wanted, last) = (
        if wanted.is_empty() { quoted } else { wanted },
        path[path.len() - 1].hazard,
    );
    extend(&mut path, wanted.iter().copied().max().unwrap_or(0), last);
    Ok(Price {
        curve: wanted
            .iter()
            .map(|&periods| options.point(&path[periods]))
            .collect(),
        periods: path[1..].iter().map(|legs| options.point(legs)).collect(),
    })
}
