//! What the test and the lights do if the true PD `p` is not the forecast. [`power()`] states the
//! formulas, in the symbols of the [module](super).
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, sections 3.4 and 6.3.

use std::ops::Range;

use serde::Serialize;

use super::carried::carried;
use super::law::{CountLaw, Law};
use super::one_factor::OneFactor;
use super::options::check_probabilities;
use super::rows::{Rows, SameLaw};
use super::test::accepted_counts;
use super::zones::{check_margin, zones_of};
use super::{Backtest, BacktestOptions, Counts, Sided, Zones};
use crate::numerics::{linspace, normal};
use crate::{Result, Runner, Serial};

/// So many true PDs make a smooth curve.
const CURVE_POINTS: usize = 61;
/// The curve stays clear of a PD of 1.
const MAX_CURVE_PD: f64 = 0.99;

/// The power curve of one grade in one period.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Power {
    /// One point for each true PD.
    pub curve: Vec<PowerPoint>,
}

/// The probabilities of each verdict at one true PD.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PowerPoint {
    /// The true PD, as a fraction.
    pub pd: f64,
    /// The probability that the test rejects the forecast.
    pub power: f64,
    /// The probability of a green light.
    pub green: f64,
    /// The probability of a yellow light.
    pub yellow: f64,
    /// The probability of a red light. For a one-sided test it is the power.
    pub red: f64,
}

carried!(Power { curve });
carried!(PowerPoint {
    pd,
    power,
    green,
    yellow,
    red
});

impl PowerPoint {
    /// Yellow takes the rest. Rounding may not push a probability outside 0 to 1.
    fn new(pd: f64, power: f64, green: f64, red: f64) -> Self {
        Self {
            pd,
            power: power.min(1.0),
            green,
            yellow: (1.0 - green - red).max(0.0),
            red,
        }
    }
}

/// The probabilities that [`test()`](super::test()) rejects and that [`zones()`](super::zones())
/// gives each light, if the true PD is `p` (equations 3.29 and 3.34, section 6.3).
///
/// The limits, the correlation and the shape stay those of the forecast. The true PDs are the
/// option `at`, or else 61 from `π/10` to `min(20π, 0.99)` with equal ratios.
///
/// A count model sums its law under `p` beyond the limits. In the asymptotic model, `T(x)` of the
/// [module](super) is normal with variance 1 and the mean `s = (Φ⁻¹(p) - Φ⁻¹(π)) / √ρ`, so
///
/// ```text
/// one-sided    power = Φ(s + Φ⁻¹(α))
/// two-sided    power = Φ(s + Φ⁻¹(α/2)) + Φ(Φ⁻¹(α/2) - s)
/// ```
///
/// # Errors
/// Those of [`zones()`](super::zones()), and [`Error::Flag`](crate::Error::Flag) if a true PD does
/// not lie strictly between 0 and 1.
///
/// # Examples
/// If the forecast is right, the power is the size of the test.
///
/// ```
/// use notch::backtest::{BacktestOptions, Counts, GradeOptions, power};
///
/// let counts = Counts::from_flags(&GradeOptions::default().pd(0.02))?;
/// let result = power(&counts, &BacktestOptions::default().alpha(0.05).at([0.02, 0.1]))?;
///
/// let curve = &result.rows[0].outcome.curve;
/// assert!((curve[0].power - 0.05).abs() < 1e-12);
/// assert!(curve[1].power > 0.5);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn power(counts: &Counts, options: &BacktestOptions) -> Result<Backtest<Power>> {
    power_with(counts, options, &Serial)
}

/// As [`power()`], but leaves the rows to a runner.
#[doc(hidden)]
pub fn power_with(
    counts: &Counts,
    options: &BacktestOptions,
    runner: &dyn Runner,
) -> Result<Backtest<Power>> {
    check_probabilities("at", &options.at)?;
    let rows = Rows::new(counts, options, |case| check_margin(case, options))?;
    let powers = rows.analyse(runner, |group| {
        vec![power_of(group, options); group.cases.len()]
    })?;
    Ok(rows.with_outcomes(powers))
}

/// No observation plays a part, so the first case stands for all.
fn power_of(group: &SameLaw<'_>, options: &BacktestOptions) -> Power {
    let case = group.cases[0];
    let zones = zones_of(group, options).swap_remove(0);
    let true_pds = true_pds(case.pd, options).into_iter();
    let curve = match &group.law {
        Law::Asymptotic(model) => true_pds
            .map(|true_pd| asymptotic_point(true_pd, case.pd, *model, &zones, options))
            .collect(),
        Law::Counts(law) => {
            let accepted = accepted_counts(law, options);
            true_pds
                .map(|true_pd| count_point(true_pd, law, &accepted, &zones))
                .collect()
        }
    };
    Power { curve }
}

/// Those asked for, or else a wide range around the forecast.
fn true_pds(forecast: f64, options: &BacktestOptions) -> Vec<f64> {
    if !options.at.is_empty() {
        return options.at.clone();
    }
    let least = forecast / 10.0;
    let most = (20.0 * forecast).min(MAX_CURVE_PD);
    let logarithms = linspace(least.ln(), most.ln(), CURVE_POINTS);
    logarithms.into_iter().map(f64::exp).collect()
}

/// The `model` and the `zones` are those of the forecast.
fn asymptotic_point(
    true_pd: f64,
    forecast: f64,
    model: OneFactor,
    zones: &Zones,
    options: &BacktestOptions,
) -> PowerPoint {
    let shift = (normal::quantile(true_pd) - normal::quantile(forecast)) / model.rho.sqrt();
    let tail_quantile = normal::quantile(options.tail_size());
    let too_many = normal::cdf(shift + tail_quantile);
    let too_few = match options.sided {
        Sided::One => 0.0,
        Sided::Two => normal::cdf(tail_quantile - shift),
    };
    let green = model.with_pd(true_pd).rate_cdf(zones.green_below);
    let red = normal::cdf(shift + normal::quantile(options.alpha));
    PowerPoint::new(true_pd, too_many + too_few, green, red)
}

/// The `law`, the `accepted` counts and the `zones` are those of the forecast.
fn count_point(true_pd: f64, law: &CountLaw, accepted: &Range<usize>, zones: &Zones) -> PowerPoint {
    let truth = law.with_pd(true_pd);
    let too_many = truth.at_least(accepted.end);
    let too_few = truth.fewer_than(accepted.start);
    let green = truth.fewer_than(zones.yellow_from_defaults.unwrap_or(0));
    let red_from = zones.red_from_defaults.unwrap_or(0);
    // A tail is costly, and a one-sided test has just computed this one.
    let red = if red_from == accepted.end {
        too_many
    } else {
        truth.at_least(red_from)
    };
    PowerPoint::new(true_pd, too_few + too_many, green, red)
}
