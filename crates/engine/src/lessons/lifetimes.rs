//! Who is at risk, what the bandwidth trades, and what happens at the edges.

use serde::Serialize;

use super::{Curve, check_within};
use crate::Result;
use crate::kernel::{
    Bandwidth, Boundary, Durations, Fit, HazardOptions, Kernel, Points, Smoothing, hazard,
    smoothed_truth,
};
use crate::numerics::linspace;
use crate::options::check_count;
use crate::random::{Draw, stream};

const RANGE: [f64; 2] = [0.0, 6.0];
const POINTS: usize = 121;

/// Entry, exit, and whether that is a default.
pub type Lifetimes = Vec<(f64, f64, bool)>;

/// By thinning, for a hazard of at most 1. With `latest_entry`, three in four enter late, if they live to do so.
fn draw(
    obligors: usize,
    truth: fn(f64) -> f64,
    withdrawal: f64,
    latest_entry: f64,
    seed: u64,
) -> Result<Lifetimes> {
    check_count("obligors", obligors, 20, 100_000)?;
    let one = |obligor: usize| {
        // A stream for each obligor keeps the picture steady while a slider moves.
        let mut random = stream(seed, obligor);
        let entry = if obligor.is_multiple_of(4) {
            0.0
        } else {
            latest_entry
        } * random.uniform();
        let end = RANGE[1].min(entry + random.exponential() / withdrawal);
        let mut time = random.exponential();
        while time < end && random.uniform() >= truth(time) {
            time += random.exponential();
        }
        (time > entry).then_some((entry, time.min(end), time < end))
    };
    Ok((0..).filter_map(one).take(obligors).collect())
}

fn fit(durations: &Durations, smoothing: Smoothing) -> Result<Fit> {
    Ok(hazard(
        durations,
        &HazardOptions {
            smoothing,
            points: Points {
                range: Some(RANGE),
                points: POINTS,
                at: Vec::new(),
            },
        },
    )?
    .fit)
}

fn times() -> Vec<f64> {
    linspace(RANGE[0], RANGE[1], POINTS)
}

fn curve(truth: impl Fn(f64) -> f64) -> Curve {
    times()
        .into_iter()
        .map(|time| (time, truth(time)))
        .collect()
}

fn fixed(width: f64) -> Smoothing {
    Smoothing {
        bandwidth: Some(Bandwidth::Given(width)),
        ..Smoothing::default()
    }
}

crate::options! {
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

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AtRisk {
    /// The probability of default by the end.
    pub truth: f64,
    /// With the right risk set, with all at risk from age 0, and with the withdrawn at risk to the end.
    pub estimates: Vec<f64>,
    #[serde(skip)]
    pub true_curve: Curve,
    #[serde(skip)]
    pub fits: Vec<Fit>,
    #[serde(skip)]
    pub rows: Lifetimes,
}

pub fn at_risk(options: &AtRiskOptions) -> Result<AtRisk> {
    const HAZARD: f64 = 0.15;
    check_within("late-entry", options.late_entry, 0.0, 5.0)?;
    check_within("withdrawals", options.withdrawals, 0.0, 2.0)?;
    let rows = draw(
        options.obligors,
        |_| HAZARD,
        options.withdrawals + 0.0,
        options.late_entry,
        options.seed,
    )?;
    let counted = |(from_birth, to_end): (bool, bool)| {
        let row = |&(entry, exit, event): &(f64, f64, bool)| {
            (
                if from_birth { 0.0 } else { entry },
                if to_end && !event { RANGE[1] } else { exit },
                event,
            )
        };
        fit(&Durations::new(rows.iter().map(row))?, fixed(1.0))
    };
    let fits = [(false, false), (true, false), (false, true)]
        .into_iter()
        .map(counted)
        .collect::<Result<Vec<Fit>>>()?;
    let estimates = fits
        .iter()
        .map(|fit| fit.steps.last().map_or(0.0, |step| 1.0 - step.survival))
        .collect();
    let truth = |time: f64| -(-HAZARD * time).exp_m1();
    Ok(AtRisk {
        truth: truth(RANGE[1]),
        estimates,
        true_curve: curve(truth),
        fits,
        rows,
    })
}

crate::options! {
    pub struct TradeoffOptions {
        /// Half-width of the Epanechnikov kernel; the others are scaled to the same spread
        bandwidth: f64 = 0.4,
        /// Shape of the weights
        kernel: Kernel = Kernel::Epanechnikov,
        /// Number of obligors
        obligors: usize = 1000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The errors are roots of mean squares over time.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tradeoff {
    pub bias: f64,
    pub noise: f64,
    /// Of this sample's curve.
    pub error: f64,
    pub best_bandwidth: f64,
    /// Bandwidth, bias and noise.
    #[serde(skip)]
    pub by_bandwidth: Vec<[f64; 3]>,
    #[serde(skip)]
    pub true_curve: Curve,
    #[serde(skip)]
    pub fit: Fit,
    #[serde(skip)]
    pub rows: Lifetimes,
}

fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    (values.map(|value| value * value).sum::<f64>() / POINTS as f64).sqrt()
}

pub fn tradeoff(options: &TradeoffOptions) -> Result<Tradeoff> {
    check_within("bandwidth", options.bandwidth, 0.02, 6.0)?;
    let truth = |time: f64| 0.06 + 0.24 * libm::exp(-2.0 * (time - 2.5).powi(2));
    let rows = draw(options.obligors, truth, 0.0, 0.0, options.seed)?;
    let (durations, true_curve) = (Durations::new(rows.iter().copied())?, curve(truth));
    let distance = |values: Vec<f64>| {
        root_mean_square(
            values
                .iter()
                .zip(&true_curve)
                .map(|(value, truth)| value - truth.1),
        )
    };
    let at = |bandwidth: f64| {
        let width = bandwidth * Kernel::Epanechnikov.spread() / options.kernel.spread();
        let smoothing = Smoothing {
            kernel: options.kernel,
            ..fixed(width)
        };
        let (bias, fit) = (
            distance(smoothed_truth(truth, RANGE, &smoothing, width, &times())),
            fit(&durations, smoothing)?,
        );
        Ok((
            [
                bandwidth,
                bias,
                root_mean_square(fit.curve.iter().filter_map(|point| point.se)),
            ],
            fit,
        ))
    };
    let by_bandwidth = linspace(0.05_f64.ln(), 3.0_f64.ln(), 13)
        .into_iter()
        .map(|log| Ok(at(log.exp())?.0))
        .collect::<Result<Vec<[f64; 3]>>>()?;
    let best = by_bandwidth
        .iter()
        .min_by(|a, b| a[1].hypot(a[2]).total_cmp(&b[1].hypot(b[2])));
    let ([_, bias, noise], fit) = at(options.bandwidth)?;
    let error = distance(
        fit.curve
            .iter()
            .map(|point| point.estimate.unwrap_or(0.0))
            .collect(),
    );
    Ok(Tradeoff {
        bias,
        noise,
        error,
        best_bandwidth: best.map_or(0.0, |best| best[0]),
        by_bandwidth,
        true_curve,
        fit,
        rows,
    })
}

crate::options! {
    pub struct EdgesOptions {
        /// Correction of the curve with a fixed bandwidth
        boundary: Boundary = Boundary::None,
        /// Events that the variable bandwidth reaches
        neighbours: usize = 70,
        /// Number of obligors
        obligors: usize = 2000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Edges {
    /// The estimate at time 0 with the fixed bandwidth, over the truth.
    pub share_at_start: f64,
    /// The standard error in the last year, with the fixed bandwidth and with nearest neighbours.
    pub late_noise: [f64; 2],
    #[serde(skip)]
    pub true_curve: Curve,
    #[serde(skip)]
    pub fits: [Fit; 2],
    #[serde(skip)]
    pub rows: Lifetimes,
}

pub fn edges(options: &EdgesOptions) -> Result<Edges> {
    let truth = |time: f64| 0.15 + 0.45 * libm::exp(-time / 1.5);
    let rows = draw(options.obligors, truth, 0.4, 0.0, options.seed)?;
    let durations = Durations::new(rows.iter().copied())?;
    let fits = [
        fit(
            &durations,
            Smoothing {
                boundary: Some(options.boundary),
                ..fixed(0.5)
            },
        )?,
        fit(
            &durations,
            Smoothing {
                neighbours: Some(options.neighbours),
                ..Smoothing::default()
            },
        )?,
    ];
    let late_noise = fits.each_ref().map(|fit| {
        fit.curve[POINTS - 20..]
            .iter()
            .filter_map(|point| point.se)
            .sum::<f64>()
            / 20.0
    });
    Ok(Edges {
        share_at_start: fits[0].curve[0].estimate.unwrap_or(0.0) / truth(0.0),
        late_noise,
        true_curve: curve(truth),
        fits,
        rows,
    })
}
