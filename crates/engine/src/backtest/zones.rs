//! Green, yellow and red. [`zones()`] states the limits, in the symbols of the [module](super).
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, chapter 4 and section 6.2.

use std::slice::Iter;

use serde::Serialize;

use super::carried::{Carried, carried};
use super::law::{CountLaw, Law};
use super::one_factor::OneFactor;
use super::rows::{Rows, SameLaw};
use super::{Backtest, BacktestOptions, Case, Correlation, CorrelationOptions, Count, Counts};
use crate::advice::flag;
use crate::error::require;
use crate::numerics::{linspace, normal};
use crate::{Result, Serial};

/// So many values of a [`Driver`] make a smooth line.
const DRIVER_POINTS: usize = 25;

crate::choice! {
    /// The traffic light of one grade in one period.
    pub enum Zone {
        /// A PD higher by the margin is rejected. With supervisory lights: the forecast is not
        /// rejected even at the milder size.
        Green = "green",
        /// Neither green nor red.
        Yellow = "yellow",
        /// The forecast is rejected as too low.
        Red = "red",
    }
}

impl Zone {
    /// Red wins where both hold.
    fn new(is_green: bool, is_red: bool) -> Self {
        if is_red {
            Self::Red
        } else if is_green {
            Self::Green
        } else {
            Self::Yellow
        }
    }

    /// The value for this zone. Unlike a `match` in another crate, it cannot overlook a new one.
    #[doc(hidden)]
    pub fn choose<T>(self, green: T, yellow: T, red: T) -> T {
        match self {
            Self::Green => green,
            Self::Yellow => yellow,
            Self::Red => red,
        }
    }
}

/// As its position among all.
impl Carried for Zone {
    fn write(&self, output: &mut Vec<f64>) {
        (*self as usize).write(output);
    }

    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self> {
        Self::ALL.get(usize::read(numbers)?).copied()
    }
}

crate::choice! {
    /// The setting along which [`zone_limits`] follows the zones.
    pub enum Driver {
        /// The asset correlation, up to 0.5.
        Rho = "rho",
        /// The forecast PD, up to four times the case's.
        Pd = "pd",
        /// The margin, up to five times the margin or the PD, whichever is greater.
        Margin = "margin",
    }
}

impl Driver {
    /// The setting's name on an axis.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::Rho => "Correlation",
            Self::Pd => "PD",
            Self::Margin => "Margin",
        }
    }

    /// Whether the setting is a probability, or a difference of two.
    #[doc(hidden)]
    pub fn is_probability(self) -> bool {
        match self {
            Self::Rho => false,
            Self::Pd | Self::Margin => true,
        }
    }
}

/// The limits of the lights for one grade in one period, and the light that it gets.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Zones {
    /// Default rates below this fraction are green. At 0 there is no green zone.
    pub green_below: f64,
    /// Default rates above this fraction are red.
    pub red_above: f64,
    /// The least number of defaults that is not green, or `n + 1` if all are. `None` in the
    /// asymptotic model.
    pub yellow_from_defaults: Option<usize>,
    /// The least number of defaults that is red, or `n + 1` if none is. `None` in the asymptotic
    /// model.
    pub red_from_defaults: Option<usize>,
    /// Whether green would reach into red, which wins.
    pub overlap: bool,
    /// The margin at which yellow vanishes, as a fraction. `None` in the count models and with
    /// supervisory lights.
    pub closing_margin: Option<f64>,
    /// The light. `None` without an observation.
    pub zone: Option<Zone>,
}

carried!(Zones {
    green_below,
    red_above,
    yellow_from_defaults,
    red_from_defaults,
    overlap,
    closing_margin,
    zone,
});

/// Gives each grade in each period a traffic light (chapter 4 and section 6.2).
///
/// The light is red if the one-sided test rejects the PD `π` at the size `α`. It is green if the
/// worse PD `π + c`, with the margin `c`, is rejected as too high at the size `β`. In the symbols
/// of the [module](super):
///
/// ```text
///                     red, under π     green, under π + c
/// asymptotic model    x > κ(1 - α)     x < κ(β)
/// count models        P(D ≥ d) ≤ α     P(D ≤ d) ≤ β
/// ```
///
/// The correlation and the shape stay those at `π`. A small grade may never be green. With
/// `yellow_alpha` the lights are supervisory: `c` and `β` play no part, and yellow starts where the
/// one-sided test of that size would reject `π`.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) or [`Error::Data`](crate::Error::Data) for what [`Counts`],
/// [`ModelOptions`](super::ModelOptions) and [`BacktestOptions`] rule out, and the latter if
/// `π + c` is needed and is not below 1.
///
/// # Examples
/// For `π = α = 0.01` and `ρ = 0.3`, red lies above `Φ((-2.3263 + √0.3 · 2.3263) / √0.7) = 0.1043`.
///
/// ```
/// use notch::backtest::{
///     BacktestOptions, Correlation, CorrelationOptions, Counts, GradeOptions, ModelOptions, Zone,
///     zones,
/// };
///
/// let counts = Counts::from_flags(&GradeOptions::default().pd(0.01).rate(0.11))?;
/// let correlation = CorrelationOptions::default().rho(Correlation::Given(0.3));
/// let model = ModelOptions::default().correlation(correlation);
/// let result = zones(&counts, &BacktestOptions::default().model(model))?;
///
/// let outcome = &result.rows[0].outcome;
/// assert!((outcome.red_above - 0.1043).abs() < 5e-5);
/// assert_eq!(outcome.zone, Some(Zone::Red));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn zones(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Zones>> {
    let rows = Rows::new(counts, options, |case| check_margin(case, options))?;
    let zones = rows.analyse(&Serial, |group| zones_of(group, options))?;
    Ok(rows.with_outcomes(zones))
}

pub(super) fn check_margin(case: &Case, options: &BacktestOptions) -> Result<()> {
    let worse_pd = case.pd + options.margin;
    require!(
        options.yellow_alpha.is_some() || worse_pd < 1.0,
        "the pd plus the {} must be below 1, but is {worse_pd}",
        flag("margin").called("margin")
    );
    Ok(())
}

/// The zones of each case. They have passed [`check_margin`].
pub(super) fn zones_of(group: &SameLaw<'_>, options: &BacktestOptions) -> Vec<Zones> {
    let worse_pd = group.cases[0].pd + options.margin;
    match &group.law {
        Law::Asymptotic(model) => {
            let cases = group.cases.iter();
            cases
                .map(|case| asymptotic_zones(case, *model, worse_pd, options))
                .collect()
        }
        Law::Counts(law) => count_zones(&group.cases, law, worse_pd, options),
    }
}

fn asymptotic_zones(
    case: &Case,
    model: OneFactor,
    worse_pd: f64,
    options: &BacktestOptions,
) -> Zones {
    let red_above = model.critical_rate(options.alpha);
    let green_end = match options.yellow_alpha {
        Some(size) => model.critical_rate(size),
        None => model.with_pd(worse_pd).rate_quantile(options.beta),
    };
    Zones {
        green_below: green_end.min(red_above),
        red_above,
        yellow_from_defaults: None,
        red_from_defaults: None,
        overlap: green_end > red_above,
        closing_margin: closing_margin(case.pd, model.rho, options),
        zone: case
            .rate
            .map(|rate| Zone::new(rate < green_end, rate > red_above)),
    }
}

/// The margin at which green ends where red begins: `Φ(Φ⁻¹(π) - √ρ (Φ⁻¹(α) + Φ⁻¹(β))) - π`.
/// Supervisory lights have no margin.
fn closing_margin(pd: f64, rho: f64, options: &BacktestOptions) -> Option<f64> {
    if options.yellow_alpha.is_some() {
        return None;
    }
    let quantile_sum = normal::quantile(options.alpha) + normal::quantile(options.beta);
    Some(normal::cdf(normal::quantile(pd) - rho.sqrt() * quantile_sum) - pd)
}

fn count_zones(
    cases: &[&Case],
    law: &CountLaw,
    worse_pd: f64,
    options: &BacktestOptions,
) -> Vec<Zones> {
    let red_from = law.first_too_many(options.alpha);
    let green_end = match options.yellow_alpha {
        Some(size) => law.first_too_many(size),
        None => law.with_pd(worse_pd).first_not_too_few(options.beta),
    };
    let yellow_from = green_end.min(red_from);
    let zones_of_case = |case: &&Case| Zones {
        green_below: law.rate_of(yellow_from),
        red_above: law.rate_of(red_from - 1),
        yellow_from_defaults: Some(yellow_from),
        red_from_defaults: Some(red_from),
        overlap: green_end > red_from,
        closing_margin: None,
        zone: case
            .defaults
            .map(|count| Zone::new(count < yellow_from, count >= red_from)),
    };
    cases.iter().map(zones_of_case).collect()
}

/// Pairs 25 equally spaced values of one setting with the [`zones()`] that a case has there.
///
/// The other settings stay as they are, and a Basel correlation does not follow the PD. The
/// observation is not carried along, so there are limits but no light. A value at which the zones
/// do not exist is left out.
///
/// # Examples
/// The margin moves the end of green, but not the start of red.
///
/// ```
/// use notch::backtest::{BacktestOptions, Counts, Driver, GradeOptions, zone_limits, zones};
///
/// let counts = Counts::from_flags(&GradeOptions::default().pd(0.01))?;
/// let options = BacktestOptions::default();
/// let row = &zones(&counts, &options)?.rows[0];
///
/// let limits = zone_limits(&row.case, &options, Driver::Margin);
/// assert_eq!(limits.len(), 25);
/// assert!(limits.iter().all(|(_, zones)| zones.red_above == row.outcome.red_above));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn zone_limits(case: &Case, options: &BacktestOptions, driver: Driver) -> Vec<(f64, Zones)> {
    let last = match driver {
        Driver::Rho => 0.5,
        Driver::Pd => 4.0 * case.pd,
        Driver::Margin => 5.0 * options.margin.max(case.pd),
    };
    let mut limits = Vec::new();
    for value in linspace(last / DRIVER_POINTS as f64, last, DRIVER_POINTS) {
        if let Some(zones) = zones_at(case, options, driver, value) {
            limits.push((value, zones));
        }
    }
    limits
}

/// The zones of a case with one setting changed, if they exist there.
fn zones_at(case: &Case, options: &BacktestOptions, driver: Driver, value: f64) -> Option<Zones> {
    let mut count = Count {
        obligors: case.obligors,
        pd: Some(case.pd),
        rho: Some(Correlation::Given(case.rho.unwrap_or(0.0))),
        ..Count::default()
    };
    let mut options = options.clone();
    // These would override the row's correlation.
    options.model.correlation = CorrelationOptions::default();
    match driver {
        Driver::Rho => count.rho = Some(Correlation::Given(value)),
        Driver::Pd => count.pd = Some(value),
        Driver::Margin => options.margin = value,
    }
    let mut result = zones(&Counts::new(vec![count]), &options).ok()?;
    Some(result.rows.pop()?.outcome)
}
