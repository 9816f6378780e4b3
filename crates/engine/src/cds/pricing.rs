//! A hazard curve from quoted spreads, and the value of contracts on it.
//!
//! Time runs in premium periods of the length `p = 1 / frequency` years, with no calendar. Within
//! a period the hazard `h` and the interest rate are constant, so survival times discount falls
//! from `w` at its start to `w exp(-x)` at its end, where `x = (h + rate) p`. The period adds
//!
//! ```text
//! to the protection:  lgd w h p I_0
//! to the annuity:     (365.25 / basis) w p (exp(-x) + h p I_1)
//!
//! I_0 = ∫ exp(-xs) ds = (1 - exp(-x)) / x                          over s from 0 to 1
//! I_1 = ∫ s exp(-xs) ds = (1 - exp(-x) - x exp(-x)) / x²
//! ```
//!
//! The annuity's two terms are the premium paid in arrears, and the premium accrued at a default.

use serde::Serialize;

use super::BASIS_POINTS;
use super::implied::{check_lgd, check_spreads};
use crate::Result;
use crate::advice::flag;
use crate::error::{require, require_flag};
use crate::history::DAYS_PER_YEAR;
use crate::numerics::special::threshold;
use crate::options::{check_count, check_positive};
use crate::words::short;

/// Per year. At this hazard default is immediate, so a higher one would change nothing.
const MAX_HAZARD: f64 = 1e9;
/// In years, which bounds the number of periods.
const MAX_MATURITY: f64 = 100.0;
/// A premium a day.
const MAX_FREQUENCY: usize = 365;
/// A hundred times the notional, every year.
const MAX_COUPON_BP: f64 = 1e6;
/// In periods. It admits a maturity such as 0.3333333 for a third of a year.
const PERIOD_TOLERANCE: f64 = 1e-6;
/// A contract that is worth no more than this to its buyer is fair, but for rounding.
const VALUE_TOLERANCE: f64 = 1e-14;
/// Below this `|x|` the closed forms of the integrals cancel, and their series take over.
const SERIES_LIMIT: f64 = 1e-3;

crate::options! {
    /// The options of [`price`]: the quotes, and the terms of the contracts.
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

impl PriceOptions {
    fn check_terms(&self) -> Result<()> {
        check_lgd(self.lgd)?;
        check_spreads(&self.spread_bp)?;
        check_count("frequency", self.frequency, 1, MAX_FREQUENCY)?;
        check_positive("basis", self.basis)?;
        require_flag!(
            self.rate.abs() <= 1.0,
            "{} is a fraction from -1 to 1, not {}",
            flag("rate"),
            self.rate
        );
        require_flag!(
            (0.0..=MAX_COUPON_BP).contains(&self.coupon_bp),
            "{} must lie between 0 and 1,000,000",
            flag("coupon-bp")
        );
        Ok(())
    }

    /// The maturities of a flag as whole numbers of periods.
    fn in_periods(&self, flag_name: &str, maturities: &[f64]) -> Result<Vec<usize>> {
        let mut counts = Vec::new();
        for &years in maturities {
            let periods = years * self.frequency as f64;
            require_flag!(
                periods > 0.5 && years <= MAX_MATURITY,
                "{} must lie between one period and {MAX_MATURITY} years, not {years}",
                flag(flag_name)
            );
            require_flag!(
                (periods - periods.round()).abs() < PERIOD_TOLERANCE,
                "{}: {years} is no multiple of the period, 1/{} of a year",
                flag(flag_name),
                self.frequency
            );
            counts.push(periods.round() as usize);
        }
        Ok(counts)
    }
}

/// A contract up to one maturity, per unit of notional.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The end of the contract, in years from now.
    pub maturity: f64,
    /// The hazard in the period that ends here, per year.
    pub hazard: f64,
    /// The probability of a default up to the maturity, as a fraction.
    pub pd: f64,
    /// The present value of the payment at a default, as a fraction of the notional.
    pub protection: f64,
    /// The present value of a premium of 1 a year until default or maturity, in years.
    pub annuity: f64,
    /// The premium at which the contract is fair, in basis points: protection over annuity.
    pub par_spread_bp: f64,
    /// What the buyer pays at the start, as a fraction of the notional: the protection less the
    /// coupon times the annuity. It is negative if the buyer receives it.
    pub upfront: f64,
}

/// The result of [`price`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Price {
    /// A contract for each maturity in `at`, or else for each quoted one.
    pub curve: Vec<CurvePoint>,
    /// A contract for the end of every premium period, for pictures. Serde skips them.
    #[serde(skip)]
    pub periods: Vec<CurvePoint>,
}

/// Bootstraps a hazard curve from par spreads, and values contracts on it.
///
/// The hazard `h` is constant between the quoted maturities, and keeps its last value beyond them.
/// From the shortest maturity `T` to the longest, each piece is chosen so that
///
/// ```text
/// lgd ∫_0^T D(t) S(t) h(t) dt = spread annuity(T)
/// ```
///
/// with the discount factor `D` and the probability of survival `S`. The annuity counts premiums
/// in arrears and those accrued at a default. All periods are equally long.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) for an option out of range, or unless the maturities are
///   rising multiples of the period with one spread each.
/// - [`Error::Data`](crate::Error::Data) for a spread that is not positive, that would need a
///   negative hazard, or that no hazard reaches.
///
/// # Examples
/// ```
/// use notch::cds::{PriceOptions, price};
///
/// // Without interest and day count, the hazard is the spread over the loss given default.
/// let options = PriceOptions::default().spread_bp([120.0]).lgd(0.6).basis(365.25);
/// let contract = price(&options)?.curve[0];
/// assert!((contract.hazard - 0.02).abs() < 1e-12);
/// assert!((contract.par_spread_bp - 120.0).abs() < 1e-9);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn price(options: &PriceOptions) -> Result<Price> {
    options.check_terms()?;
    let quoted = options.in_periods("maturities", &options.maturities)?;
    let asked = options.in_periods("at", &options.at)?;
    require_flag!(
        !quoted.is_empty() && quoted.len() == options.spread_bp.len(),
        "{} must list one spread for each of the {} {}",
        flag("spread-bp")
            .called("the spreads")
            .button("Change the spreads"),
        quoted.len(),
        flag("maturities").called("maturities")
    );
    require_flag!(
        quoted.is_sorted_by(|a, b| a < b),
        "{} must be increasing",
        flag("maturities")
    );

    let mut curve = Curve::new(options);
    for (position, &periods) in quoted.iter().enumerate() {
        let spread_bp = options.spread_bp[position];
        let maturity = options.maturities[position];
        let hazard = curve.fair_hazard(periods, spread_bp, maturity)?;
        curve.extend_to(periods, hazard);
    }
    let wanted = if asked.is_empty() { quoted } else { asked };
    let longest = wanted.iter().copied().max().unwrap_or(0);
    curve.extend_to(longest, curve.end().hazard);

    let contract = |periods: usize| curve.contract(periods);
    Ok(Price {
        curve: wanted.into_iter().map(contract).collect(),
        periods: (1..=curve.end().periods).map(contract).collect(),
    })
}

/// Both legs of a contract over some periods.
#[derive(Debug, Clone, Copy, Default)]
struct Legs {
    periods: usize,
    /// In the last of the periods.
    hazard: f64,
    cumulative_hazard: f64,
    protection: f64,
    annuity: f64,
}

impl Legs {
    /// One period longer, by the module's formulas.
    fn extended(self, hazard: f64, options: &PriceOptions) -> Self {
        let period = 1.0 / options.frequency as f64;
        let x = (hazard + options.rate) * period;
        let weight = (-self.cumulative_hazard - options.rate * period * self.periods as f64).exp();
        let day_count = DAYS_PER_YEAR / options.basis;
        let premium = (-x).exp() + hazard * period * accrual_integral(x);
        Self {
            periods: self.periods + 1,
            hazard,
            cumulative_hazard: self.cumulative_hazard + hazard * period,
            protection: self.protection
                + options.lgd * weight * hazard * period * decay_integral(x),
            annuity: self.annuity + day_count * weight * period * premium,
        }
    }

    /// What the contract is worth to a buyer who pays this premium.
    fn value(&self, premium_bp: f64) -> f64 {
        self.protection - premium_bp / BASIS_POINTS * self.annuity
    }
}

/// `I_0`, the mean of `exp(-xs)` over the period.
fn decay_integral(x: f64) -> f64 {
    if x.abs() < SERIES_LIMIT {
        1.0 - x / 2.0 * (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0)))
    } else {
        -(-x).exp_m1() / x
    }
}

/// `I_1`, the mean of `s exp(-xs)` over the period.
fn accrual_integral(x: f64) -> f64 {
    if x.abs() < SERIES_LIMIT {
        0.5 - x * (1.0 / 3.0 - x * (0.125 - x / 30.0))
    } else {
        (-(-x).exp_m1() - x * (-x).exp()) / (x * x)
    }
}

/// The hazard curve as far as it is known.
struct Curve<'a> {
    options: &'a PriceOptions,
    /// After 0, 1, 2, .. periods.
    legs: Vec<Legs>,
}

impl<'a> Curve<'a> {
    fn new(options: &'a PriceOptions) -> Self {
        Self {
            options,
            legs: vec![Legs::default()],
        }
    }

    fn end(&self) -> Legs {
        self.legs[self.legs.len() - 1]
    }

    fn extend_to(&mut self, periods: usize, hazard: f64) {
        while self.end().periods < periods {
            self.legs.push(self.end().extended(hazard, self.options));
        }
    }

    /// The hazard from the curve's end on at which a quoted contract is worth 0.
    fn fair_hazard(&self, periods: usize, spread_bp: f64, maturity: f64) -> Result<f64> {
        let value_at = |hazard: f64| {
            let mut legs = self.end();
            while legs.periods < periods {
                legs = legs.extended(hazard, self.options);
            }
            legs.value(spread_bp)
        };
        let quote = format!(
            "the spread of {} bp at {} years",
            short(spread_bp),
            short(maturity)
        );
        let value_without_risk = value_at(0.0);
        require!(
            value_without_risk <= VALUE_TOLERANCE,
            "{quote} needs a negative hazard: it is too low after the shorter ones"
        );
        require!(
            value_at(MAX_HAZARD) >= 0.0,
            "no hazard reaches {quote}: it is too high after the shorter ones"
        );
        if value_without_risk >= 0.0 {
            return Ok(0.0);
        }
        Ok(threshold(MAX_HAZARD, |hazard| value_at(hazard) >= 0.0))
    }

    fn contract(&self, periods: usize) -> CurvePoint {
        let legs = &self.legs[periods];
        CurvePoint {
            maturity: periods as f64 / self.options.frequency as f64,
            hazard: legs.hazard,
            pd: -(-legs.cumulative_hazard).exp_m1(),
            protection: legs.protection,
            annuity: legs.annuity,
            par_spread_bp: BASIS_POINTS * legs.protection / legs.annuity,
            upfront: legs.value(self.options.coupon_bp),
        }
    }
}
