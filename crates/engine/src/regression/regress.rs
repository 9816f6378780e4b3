//! What drives upgrades and downgrades.

use std::collections::BTreeMap;

use serde::Serialize;

use super::design::{Design, Values};
use super::estimation::{Fitted, block, degeneracies, pick};
use super::sample::{Sample, TICK, dot};
use super::scan::scan;
use super::{DIRECTIONS, Jumps, Likelihood, Model, RegressionData, Scan, Terms};
use crate::numerics::markov::Matrix;
use crate::numerics::special::chi_square_tail;
use crate::numerics::{linspace, normal};
use crate::options::{check_count, check_probability};
use crate::runner::both;
use crate::words::{counted, grouped};
use crate::{Result, Runner};

crate::options! {
    pub struct RegressOptions {
        use terms: Terms;
        /// Cox's partial likelihood, or the full one with a constant baseline
        likelihood: Likelihood = Likelihood::Partial,
        /// Base p-values and limits on errors clustered by obligor
        robust: bool = false,
        /// Confidence level of the limits
        level: f64 = 0.95,
        /// Times on the clock at which to give the cumulative baseline
        #[refers_to(Data)]
        at: Vec<f64> = Vec::new(),
        /// Macro series to fit alone at each lag
        #[refers_to(Data)]
        scan: Vec<String> = Vec::new(),
        /// Lags of the scan, in months
        lags: Vec<usize> = (1..=12).collect(),
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Regression {
    /// Those ever at risk.
    pub obligors: usize,
    /// Each factor's reference level.
    pub references: BTreeMap<String, String>,
    pub up: DirectionFit,
    pub down: DirectionFit,
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// Gives migration matrices.
    #[serde(skip)]
    pub model: Model,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct DirectionFit {
    pub events: usize,
    /// Moves of several notches that were left out.
    pub ignored: usize,
    pub exposure: f64,
    /// The number of moves by 1, 2, ... notches.
    pub jumps: Vec<usize>,
    /// Per year, at x = 0.
    pub baseline: Option<f64>,
    pub baseline_se: Option<f64>,
    pub loglik: Option<f64>,
    pub coefficients: Vec<Coefficient>,
    pub lr_test: Option<LikelihoodRatio>,
    pub aic: Option<f64>,
    pub cumulative_baseline: Vec<BaselinePoint>,
    pub scan: Vec<Scan>,
    /// The cumulative baseline over the whole clock, for pictures.
    #[serde(skip)]
    pub baseline_curve: Vec<BaselinePoint>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Coefficient {
    pub term: String,
    pub estimate: Option<f64>,
    pub se: Option<f64>,
    pub robust_se: Option<f64>,
    pub p_value: Option<f64>,
    pub hazard_ratio: Option<f64>,
    /// Of the hazard ratio.
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LikelihoodRatio {
    pub statistic: f64,
    pub df: usize,
    pub p_value: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BaselinePoint {
    pub time: f64,
    pub estimate: Option<f64>,
}

pub fn regress(
    data: &RegressionData<'_>,
    options: &RegressOptions,
    runner: &dyn Runner,
) -> Result<Regression> {
    check_probability("level", options.level)?;
    check_count("at", options.at.len(), 0, 100_000)?;
    let design = Design::new(data, &options.terms)?;
    let scans = scan(data, &design, options, runner)?;
    let mut warnings: Vec<String> = design.ignored_jumps().into_iter().collect();
    let mut model = Model::empty(data.history.scale(), &design.terms);
    let mut fits = both(runner, DIRECTIONS, |direction| {
        let sample = Sample::new(&design, &design.terms_of(direction), direction)?;
        let fitted = Fitted::new(&sample, options.likelihood, options.terms.ties)?;
        Ok((
            describe(&design, &sample, fitted.as_ref(), options),
            sample,
            fitted,
        ))
    })?;
    for ((fit, sample, fitted), scan) in fits.iter_mut().zip(scans) {
        warnings.extend(degeneracies(sample, fitted.as_ref()));
        model.learn(
            sample,
            fitted.as_ref(),
            if options.terms.jumps == Jumps::Count {
                &fit.jumps
            } else {
                &[1]
            },
        );
        fit.scan = scan;
    }
    let [up, down] = fits.map(|(fit, ..)| fit);
    if !options.scan.is_empty() {
        warnings.push(
            "If a lag is chosen from this scan, the p-values of a model with it are too small."
                .to_owned(),
        );
    }
    let reference = |term: &super::design::Term| match &term.values {
        Values::Factor {
            factor, reference, ..
        } => Some((term.name.clone(), factor.levels[*reference].clone())),
        _ => None,
    };
    let obligors = design
        .pieces
        .chunk_by(|a, b| a.obligor == b.obligor)
        .count();
    Ok(Regression {
        obligors,
        references: design.terms.iter().filter_map(reference).collect(),
        up,
        down,
        warnings,
        model,
    })
}

impl Design<'_> {
    pub(super) fn ignored_jumps(&self) -> Option<String> {
        let ignored = || {
            self.pieces.iter().filter(|piece| {
                self.options.jumps == Jumps::Ignore && piece.grade.abs_diff(piece.next) > 1
            })
        };
        let (count, defaults) = (
            ignored().count(),
            ignored()
                .filter(|piece| usize::from(piece.next) == self.history.default_state())
                .count(),
        );
        let effect = if defaults > 0 {
            ", so the model understates default risk"
        } else {
            ""
        };
        (count > 0).then(|| {
            format!(
                "Ignored {} of several notches, {} of them into default{effect}. --jumps count takes them in.",
                counted(count, "move"),
                grouped(defaults)
            )
        })
    }
}

/// The logarithm of the factor that takes a rate from scaled x = 0 to plain x = 0.
pub(super) fn to_origin(sample: &Sample<'_>, fitted: &Fitted) -> f64 {
    -sample
        .columns
        .iter()
        .zip(&fitted.optimum.beta)
        .map(|(column, beta)| beta * column.centre * column.scale)
        .sum::<f64>()
}

fn describe(
    design: &Design<'_>,
    sample: &Sample<'_>,
    fitted: Option<&Fitted>,
    options: &RegressOptions,
) -> DirectionFit {
    let mut moves = vec![0; design.history.scale().len()];
    design
        .pieces
        .iter()
        .for_each(|piece| moves[usize::from(piece.notches(sample.direction))] += 1);
    let finite = |value: f64| value.is_finite().then_some(value);
    let baseline = fitted.map_or((sample.exposure > 0.0).then_some(0.0), |fitted| {
        finite(fitted.rate * to_origin(sample, fitted).exp())
    });
    let point = |&time: &f64| {
        let cox = fitted.and_then(|fitted| {
            Some(
                fitted
                    .partial
                    .as_ref()?
                    .cumulative_baseline((time / TICK).round() as i64)
                    * to_origin(sample, fitted).exp(),
            )
        });
        BaselinePoint {
            time,
            estimate: cox
                .or(baseline.map(|rate| rate * time.max(0.0)))
                .and_then(finite),
        }
    };
    let last = design
        .pieces
        .iter()
        .map(|piece| piece.to)
        .max()
        .unwrap_or(0) as f64
        * TICK;
    let mut fit = DirectionFit {
        events: sample.events,
        ignored: if options.terms.jumps == Jumps::Ignore {
            moves[2..].iter().sum()
        } else {
            0
        },
        exposure: sample.exposure,
        jumps: moves[1..].to_vec(),
        baseline,
        coefficients: sample
            .columns
            .iter()
            .map(|column| Coefficient {
                term: column.name(),
                ..Coefficient::default()
            })
            .collect(),
        cumulative_baseline: options.at.iter().map(point).collect(),
        baseline_curve: linspace(0.0, last, 151).iter().map(point).collect(),
        ..DirectionFit::default()
    };
    let Some(fitted) = fitted else { return fit };

    let (optimum, df) = (&fitted.optimum, fitted.estimated.len());
    let robust = &optimum.covariance * residual_squares(sample, fitted) * &optimum.covariance;
    for (position, &column) in fitted.estimated.iter().enumerate() {
        let scale = sample.columns[column].scale;
        let [se, robust_se] = [&optimum.covariance, &robust]
            .map(|covariance| covariance[(position, position)].max(0.0).sqrt() * scale);
        let (estimate, used) = (
            optimum.beta[column] * scale,
            if options.robust { robust_se } else { se },
        );
        let [hazard_ratio, lower, upper] = [0.0, -1.0, 1.0]
            .map(|side| finite((estimate + side * normal::two_sided(options.level) * used).exp()));
        let p_value = finite(2.0 * normal::cdf(-(estimate / used).abs()));
        let term = sample.columns[column].name();
        fit.coefficients[column] = Coefficient {
            term,
            estimate: Some(estimate),
            se: Some(se),
            robust_se: Some(robust_se),
            p_value,
            hazard_ratio,
            lower,
            upper,
        };
    }
    for (coefficient, _) in fit
        .coefficients
        .iter_mut()
        .zip(&sample.columns)
        .filter(|(_, column)| column.is_barred && column.has_exposure)
    {
        coefficient.hazard_ratio = Some(0.0);
    }
    let plain_mean: Vec<f64> = sample
        .columns
        .iter()
        .zip(&fitted.mean)
        .map(|(column, mean)| mean + column.centre * column.scale)
        .collect();
    let mean = pick(&plain_mean, &fitted.estimated);
    let statistic = (2.0 * (optimum.value - fitted.null_value)).max(0.0);
    DirectionFit {
        baseline_se: baseline.map(|rate| {
            rate * (1.0 / sample.events as f64 + mean.dot(&(&optimum.covariance * &mean))).sqrt()
        }),
        loglik: Some(optimum.value),
        lr_test: (df > 0).then(|| LikelihoodRatio {
            statistic,
            df,
            p_value: chi_square_tail(statistic, df as f64),
        }),
        aic: Some(2.0 * (df + usize::from(fitted.partial.is_none())) as f64 - 2.0 * optimum.value),
        ..fit
    }
}

/// The sum over obligors of r r', where r is the sum of an obligor's score residuals.
fn residual_squares(sample: &Sample<'_>, fitted: &Fitted) -> Matrix {
    let size = sample.columns.len();
    let (mut squares, mut residual) = (vec![0.0; size * size], vec![0.0; size]);
    let mut obligor = 0;
    let mut turn_to = |next: u32, residual: &mut [f64]| {
        if std::mem::replace(&mut obligor, next) != next {
            for (column, row) in squares.chunks_exact_mut(size.max(1)).enumerate() {
                row.iter_mut()
                    .zip(&*residual)
                    .for_each(|(square, other)| *square += residual[column] * other);
            }
            residual.fill(0.0);
        }
    };
    let beta = &fitted.optimum.beta;
    match &fitted.partial {
        Some(partial) => partial.walk(sample, beta, |segment, row, span, weight| {
            turn_to(segment.obligor, &mut residual);
            partial.add_residual(segment, row, span, weight, &mut residual);
        }),
        None => sample.walk(|segment, row| {
            turn_to(segment.obligor, &mut residual);
            let surprise = f64::from(u8::from(segment.is_event))
                - fitted.rate * dot(row, beta).exp() * segment.years();
            row.iter()
                .for_each(|&(column, value)| residual[column] += value * surprise);
            residual
                .iter_mut()
                .zip(&fitted.mean)
                .for_each(|(residual, mean)| *residual -= mean * surprise);
        }),
    }
    turn_to(u32::MAX, &mut residual);
    block(&squares, size, &fitted.estimated)
}
