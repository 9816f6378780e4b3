//! What a regression reports of one direction, in the units of the plain covariates.

use serde::Serialize;

use super::algebra::pick;
use super::column::Status;
use super::design::Design;
use super::estimation::{Fitted, Purpose, degeneracies};
use super::pieces::TICK;
use super::robust::robust_covariance;
use super::sample::Sample;
use super::{Jumps, RegressOptions, Scan};
use crate::Result;
use crate::advice::Message;
use crate::matrices::Direction;
use crate::numerics::markov::Matrix;
use crate::numerics::special::chi_square_tail;
use crate::numerics::{linspace, normal};

/// Enough for a smooth picture of the cumulative baseline.
const CURVE_POINTS: usize = 151;

/// The fitted model of upgrades or of downgrades.
///
/// Below, `N` is the number of events, and `V` the covariance of the coefficients.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct DirectionFit {
    /// `N`: the number of moves that count as events.
    pub events: usize,
    /// The number of moves of several notches that were left out.
    pub ignored: usize,
    /// Years at risk of such a move.
    pub exposure: f64,
    /// The numbers of moves by 1, 2, ... notches, whether they count as events or not.
    pub jumps: Vec<usize>,
    /// Events per year where all numbers are 0 and all factors at their reference. It is 0 without
    /// events, and `None` without time at risk or if it overflows.
    pub baseline: Option<f64>,
    /// Its standard error per year, `baseline * sqrt(1 / N + xbar' V xbar)`, where `xbar` is the
    /// mean of the covariates weighted by the expected events. `None` without events or baseline.
    pub baseline_se: Option<f64>,
    /// The maximum of the log-likelihood. `None` without events.
    pub loglik: Option<f64>,
    /// One for each number and series, and for each level of a factor but its reference, in the
    /// order of the terms.
    pub coefficients: Vec<Coefficient>,
    /// The test of all coefficients at once. `None` if none was estimated.
    pub lr_test: Option<LikelihoodRatio>,
    /// Akaike's criterion, `2 parameters - 2 loglik`. The baseline counts as a parameter of the
    /// full likelihood only. `None` without events.
    pub aic: Option<f64>,
    /// At the times that the option `at` lists.
    pub cumulative_baseline: Vec<BaselinePoint>,
    /// One for each series that the option `scan` lists.
    pub scan: Vec<Scan>,
    /// The cumulative baseline over the whole clock, for pictures. Serde skips it.
    #[serde(skip)]
    pub baseline_curve: Vec<BaselinePoint>,
}

/// The effect of one column on an intensity.
///
/// The values are `None` if the column has no estimate, as a warning then says. The p-value and the
/// limits rest on `robust_se` with the option `robust`, and on `se` otherwise.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Coefficient {
    /// The term as it was typed, or `term=level` for the level of a factor.
    pub term: String,
    /// The change of the log intensity for one more unit, or against the reference level.
    pub estimate: Option<f64>,
    /// The estimate's standard error, from the inverse of the information.
    pub se: Option<f64>,
    /// Its sandwich standard error, which lets one obligor's moves depend on each other.
    pub robust_se: Option<f64>,
    /// Of the two-sided Wald test that the coefficient is 0.
    pub p_value: Option<f64>,
    /// `exp(estimate)`, or `None` if that overflows. It is 0 for a level that has time at risk but
    /// no event, provided that the direction has events.
    pub hazard_ratio: Option<f64>,
    /// The hazard ratio's lower limit, `exp(estimate - z se)`, with the normal quantile `z` for the
    /// option `level`. `None` also if it overflows.
    pub lower: Option<f64>,
    /// Its upper limit, `exp(estimate + z se)`. `None` also if it overflows.
    pub upper: Option<f64>,
}

/// The likelihood-ratio test against the model in which all coefficients are 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LikelihoodRatio {
    /// Twice the gain in log-likelihood.
    pub statistic: f64,
    /// The degrees of freedom: the number of estimated coefficients.
    pub df: usize,
    /// From the chi-square distribution.
    pub p_value: f64,
}

/// The integral of the baseline up to some time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BaselinePoint {
    /// Years on the clock.
    pub time: f64,
    /// The expected number of events until then, where all covariates are 0. It is a step function
    /// for the partial likelihood, and `baseline * time` for the full one. `None` without time at
    /// risk or if it overflows.
    pub estimate: Option<f64>,
}

/// One direction of a regression, from its data to what is reported of it.
pub(super) struct Estimation<'a> {
    pub sample: Sample<'a>,
    /// `None` without events.
    pub fitted: Option<Fitted>,
    /// Without the lag scan.
    pub summary: DirectionFit,
}

impl<'a> Estimation<'a> {
    pub fn new(
        design: &'a Design<'a>,
        direction: Direction,
        options: &RegressOptions,
    ) -> Result<Self> {
        let sample = Sample::new(design, direction)?;
        let fitted = Fitted::new(
            &sample,
            options.likelihood,
            options.terms.ties,
            Purpose::Regression,
        )?;
        let summary = summarise(design, &sample, fitted.as_ref(), options);
        Ok(Self {
            sample,
            fitted,
            summary,
        })
    }

    pub fn warnings(&self) -> Vec<Message> {
        degeneracies(&self.sample, self.fitted.as_ref(), Purpose::Regression)
    }
}

fn summarise(
    design: &Design<'_>,
    sample: &Sample<'_>,
    fitted: Option<&Fitted>,
    options: &RegressOptions,
) -> DirectionFit {
    let jumps = moves_by_notches(design, sample.direction);
    let ignored = match options.terms.jumps {
        Jumps::Ignore => jumps.iter().skip(1).sum(),
        Jumps::Count => 0,
    };
    let baseline = constant_baseline(sample, fitted);
    let last_tick = design.pieces.iter().map(|piece| piece.to).max();
    let curve_times = linspace(0.0, last_tick.unwrap_or(0) as f64 * TICK, CURVE_POINTS);
    let point_at = |&time: &f64| BaselinePoint {
        time,
        estimate: cumulative_baseline(sample, fitted, time),
    };
    let mut summary = DirectionFit {
        events: sample.events,
        ignored,
        exposure: sample.exposure,
        jumps,
        baseline,
        coefficients: named_coefficients(sample),
        cumulative_baseline: options.at.iter().map(point_at).collect(),
        baseline_curve: curve_times.iter().map(point_at).collect(),
        ..DirectionFit::default()
    };
    if let Some(fitted) = fitted {
        fill_coefficients(&mut summary.coefficients, sample, fitted, options);
        summary.baseline_se = baseline.map(|rate| rate * log_baseline_se(sample, fitted));
        summary.loglik = Some(fitted.optimum.loglik);
        summary.lr_test = likelihood_ratio(fitted);
        summary.aic = Some(aic(fitted));
    }
    summary
}

/// The numbers of moves by 1, 2, ... notches, as far as the scale allows.
fn moves_by_notches(design: &Design<'_>, direction: Direction) -> Vec<usize> {
    let mut pieces_by_notches = vec![0; design.history.scale().len()];
    for piece in &design.pieces {
        pieces_by_notches[usize::from(piece.notches(direction))] += 1;
    }
    // No notch is no move.
    pieces_by_notches.split_off(1)
}

fn constant_baseline(sample: &Sample<'_>, fitted: Option<&Fitted>) -> Option<f64> {
    match fitted {
        Some(fitted) => finite(fitted.baseline_at_origin(sample)),
        None if sample.exposure > 0.0 => Some(0.0),
        None => None,
    }
}

/// Up to a time in years, where the plain columns are 0.
fn cumulative_baseline(sample: &Sample<'_>, fitted: Option<&Fitted>, time: f64) -> Option<f64> {
    if let Some(fitted) = fitted
        && let Some(partial) = &fitted.partial
    {
        let at_centre = partial.cumulative_baseline((time / TICK).round() as i64);
        return finite(at_centre * fitted.log_weight_at_origin(sample).exp());
    }
    finite(constant_baseline(sample, fitted)? * time.max(0.0))
}

/// `sqrt(1 / N + xbar' V xbar)`. The baseline lies at plain 0, so `xbar` is measured from there.
fn log_baseline_se(sample: &Sample<'_>, fitted: &Fitted) -> f64 {
    let uncentred_means: Vec<f64> = sample
        .columns
        .iter()
        .zip(&fitted.baseline.mean)
        .map(|(column, mean)| mean + column.centre * column.scale)
        .collect();
    let mean = pick(&uncentred_means, &fitted.estimated);
    let from_coefficients = mean.dot(&(&fitted.optimum.covariance * &mean));
    (1.0 / sample.events as f64 + from_coefficients).sqrt()
}

fn likelihood_ratio(fitted: &Fitted) -> Option<LikelihoodRatio> {
    let df = fitted.estimated.len();
    if df == 0 {
        return None;
    }
    let statistic = (2.0 * (fitted.optimum.loglik - fitted.null_loglik)).max(0.0);
    Some(LikelihoodRatio {
        statistic,
        df,
        p_value: chi_square_tail(statistic, df as f64),
    })
}

fn aic(fitted: &Fitted) -> f64 {
    let has_baseline = fitted.partial.is_none();
    let parameters = fitted.estimated.len() + usize::from(has_baseline);
    2.0 * parameters as f64 - 2.0 * fitted.optimum.loglik
}

/// One for each column, with no values yet.
fn named_coefficients(sample: &Sample<'_>) -> Vec<Coefficient> {
    let columns = sample.columns.iter();
    columns
        .map(|column| Coefficient {
            term: column.name(),
            ..Coefficient::default()
        })
        .collect()
}

fn fill_coefficients(
    coefficients: &mut [Coefficient],
    sample: &Sample<'_>,
    fitted: &Fitted,
    options: &RegressOptions,
) {
    let robust = robust_covariance(sample, fitted);
    let z = normal::two_sided(options.level);
    for (position, &column) in fitted.estimated.iter().enumerate() {
        let standard_error = |covariance: &Matrix| {
            covariance[(position, position)].max(0.0).sqrt() * sample.columns[column].scale
        };
        let estimate = fitted.coefficient(sample, column);
        let se = standard_error(&fitted.optimum.covariance);
        let robust_se = standard_error(&robust);
        let chosen_se = if options.robust { robust_se } else { se };
        let ratio_at = |side: f64| finite((estimate + side * z * chosen_se).exp());
        coefficients[column] = Coefficient {
            term: sample.columns[column].name(),
            estimate: Some(estimate),
            se: Some(se),
            robust_se: Some(robust_se),
            p_value: finite(2.0 * normal::cdf(-(estimate / chosen_se).abs())),
            hazard_ratio: ratio_at(0.0),
            lower: ratio_at(-1.0),
            upper: ratio_at(1.0),
        };
    }
    for (coefficient, column) in coefficients.iter_mut().zip(&sample.columns) {
        if column.status == Status::NoEvents {
            coefficient.hazard_ratio = Some(0.0);
        }
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
