//! The score test: are the waiting times more dispersed than the model allows?

use std::collections::BTreeMap;

use serde::Serialize;

use super::design::Design;
use super::estimation::{Fitted, degeneracies};
use super::gaps::Gaps;
use super::sample::Sample;
use super::{DIRECTIONS, Likelihood, RegressionData, Terms, Ties};
use crate::error::{require, require_flag};
use crate::numerics::markov::Matrix;
use crate::numerics::normal;
use crate::numerics::sample::monte_carlo_p_value;
use crate::numerics::special::chi_square_tail;
use crate::options::{check_count, check_probability};
use crate::random::stream;
use crate::runner::{collected, replicate};
use crate::{Result, Runner};

crate::choice! {
    /// How the score's variance is estimated.
    pub enum Variance {
        /// From the full likelihood, corrected for all estimated parameters.
        Efficient = "efficient",
        /// As in the thesis's appendix and tables.
        OuterProduct = "outer-product",
        /// As printed in the thesis. It rejects far too often.
        Hessian = "hessian",
    }
}

impl Variance {
    pub(super) fn likelihood(self) -> Likelihood {
        if self == Self::Efficient {
            Likelihood::Full
        } else {
            Likelihood::Partial
        }
    }
}

crate::options! {
    pub struct ScoreOptions {
        use terms: Terms;
        /// Estimate of the score's variance
        method: Variance = Variance::Efficient,
        /// Size of the test
        alpha: f64 = 0.05,
        /// Also give the statistics of all three methods
        compare: bool = false,
        /// Also give a p-value from this many simulated draws
        bootstrap: Option<usize> = None,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoreTest {
    #[serde(flatten)]
    pub verdict: Verdict,
    pub bootstrap: Option<ScoreBootstrap>,
    /// The methods whose fits succeed, if a comparison was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub comparison: Vec<Verdict>,
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// For upgrades and downgrades, the gaps' Nelson-Aalen estimate. Under the model it follows the diagonal.
    #[serde(skip)]
    pub residuals: [Vec<[f64; 2]>; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    pub method: Variance,
    pub statistic: Option<f64>,
    pub df: usize,
    pub p_value: Option<f64>,
    pub reject: Option<bool>,
    pub up: DirectionScore,
    pub down: DirectionScore,
}

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct DirectionScore {
    pub events: usize,
    pub score: Option<f64>,
    pub variance: Option<f64>,
    /// Only a positive value points to error.
    pub z: Option<f64>,
    pub p_value: Option<f64>,
    pub p_one_sided: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoreBootstrap {
    pub reps: usize,
    pub failed: usize,
    pub p_value: Option<f64>,
    #[serde(skip)]
    pub statistics: Vec<f64>,
}

/// The directions that have events, fitted by one likelihood.
pub(super) struct Tested<'a> {
    fits: Vec<(&'a Sample<'a>, Fitted, Gaps)>,
    pub warnings: Vec<String>,
}

pub(super) fn samples<'a>(design: &'a Design<'a>) -> Result<Vec<Sample<'a>>> {
    DIRECTIONS
        .into_iter()
        .map(|direction| Sample::new(design, &design.terms_of(direction), direction))
        .collect()
}

impl<'a> Tested<'a> {
    pub fn new(samples: &'a [Sample<'a>], likelihood: Likelihood, ties: Ties) -> Result<Self> {
        let mut tested = Self {
            fits: Vec::new(),
            warnings: Vec::new(),
        };
        for sample in samples {
            let fitted = Fitted::new(sample, likelihood, ties)?;
            tested
                .warnings
                .extend(degeneracies(sample, fitted.as_ref()));
            if let Some(fitted) = fitted {
                let gaps = Gaps::observed(sample, &fitted);
                tested.fits.push((sample, fitted, gaps));
            }
        }
        require!(
            !tested.fits.is_empty(),
            "there are no events in either direction, so there is nothing to test"
        );
        Ok(tested)
    }

    fn variance(&self, method: Variance) -> Matrix {
        let size = self.fits.len();
        if method != Variance::OuterProduct {
            let own = |(sample, _, gaps): &(&Sample<'_>, Fitted, Gaps)| {
                let sum =
                    |term: fn(&super::gaps::Gap) -> f64| gaps.gaps.iter().map(term).sum::<f64>();
                let printed = || {
                    sum(|gap| gap.score().powi(2))
                        - (2.0 * sum(|gap| gap.length * gap.surprise())).powi(2)
                            / sample.events as f64
                };
                if method == Variance::Hessian {
                    printed()
                } else {
                    gaps.efficient_variance
                }
            };
            return Matrix::from_fn(
                size,
                size,
                |a, b| if a == b { own(&self.fits[a]) } else { 0.0 },
            );
        }
        let mut by_obligor: BTreeMap<u32, [f64; 4]> = BTreeMap::new();
        for (direction, (_, _, gaps)) in self.fits.iter().enumerate() {
            for gap in &gaps.gaps {
                let sums = by_obligor.entry(gap.obligor).or_default();
                sums[direction] += gap.score();
                sums[2 + direction] += gap.surprise();
            }
        }
        let product = |left: usize, right: usize| {
            Matrix::from_fn(size, size, |a, b| {
                by_obligor
                    .values()
                    .map(|sums| sums[left + a] * sums[right + b])
                    .sum()
            })
        };
        // With no more obligors than directions, the surprises are linearly dependent and only rounding says otherwise.
        let cholesky = product(2, 2).cholesky().filter(|_| by_obligor.len() > size);
        cholesky.map_or(Matrix::zeros(size, size), |cholesky| {
            product(0, 0) - product(0, 2) * cholesky.solve(&product(2, 0))
        })
    }

    pub fn verdict(&self, method: Variance, alpha: f64) -> Verdict {
        let (variance, df) = (self.variance(method), self.fits.len());
        let scores =
            nalgebra::DVector::from_iterator(df, self.fits.iter().map(|fit| fit.2.score()));
        let mut directions = [DirectionScore::default(); 2];
        for (position, (sample, ..)) in self.fits.iter().enumerate() {
            let (score, variance) = (scores[position], variance[(position, position)]);
            let z = (variance > 0.0).then(|| score / variance.sqrt());
            let (p_value, p_one_sided) = (
                z.map(|z| 2.0 * normal::cdf(-z.abs())),
                z.map(|z| normal::cdf(-z)),
            );
            directions[sample.direction as usize] = DirectionScore {
                events: sample.events,
                score: Some(score),
                variance: Some(variance),
                z,
                p_value,
                p_one_sided,
            };
        }
        let statistic = variance
            .cholesky()
            .map(|cholesky| cholesky.solve(&scores).dot(&scores))
            .filter(|statistic| statistic.is_finite());
        let p_value = statistic.map(|statistic| chi_square_tail(statistic, df as f64));
        Verdict {
            method,
            statistic,
            df,
            p_value,
            reject: p_value.map(|p| p < alpha),
            up: directions[0],
            down: directions[1],
        }
    }

    fn bootstrap(
        &self,
        observed: Option<f64>,
        reps: usize,
        seed: u64,
        runner: &dyn Runner,
    ) -> Result<ScoreBootstrap> {
        let outputs = replicate(runner, reps, |index| {
            let mut random = stream(seed, index);
            let part = |(sample, fitted, _): &(&Sample<'_>, Fitted, Gaps)| {
                Gaps::redrawn(sample, fitted, &mut random)
                    .filter(|gaps| gaps.efficient_variance > 0.0)
                    .map(|gaps| gaps.score().powi(2) / gaps.efficient_variance)
            };
            vec![
                self.fits
                    .iter()
                    .map(part)
                    .sum::<Option<f64>>()
                    .unwrap_or(f64::NAN),
            ]
        })?;
        let statistics = collected(&outputs, 0);
        Ok(ScoreBootstrap {
            reps,
            failed: reps - statistics.len(),
            p_value: observed.map(|observed| monte_carlo_p_value(observed, &statistics)),
            statistics,
        })
    }
}

/// Tests for measurement error or other unexplained heterogeneity.
pub fn score_test(
    data: &RegressionData<'_>,
    options: &ScoreOptions,
    runner: &dyn Runner,
) -> Result<ScoreTest> {
    check_probability("alpha", options.alpha)?;
    if let Some(reps) = options.bootstrap {
        check_count("bootstrap", reps, 1, 100_000)?;
        require_flag!(
            options.method == Variance::Efficient,
            "--bootstrap needs --method efficient"
        );
    }
    let design = Design::new(data, &options.terms)?;
    let samples = samples(&design)?;
    let tested = Tested::new(&samples, options.method.likelihood(), options.terms.ties)?;
    let verdict = tested.verdict(options.method, options.alpha);
    let bootstrap = options
        .bootstrap
        .map(|reps| tested.bootstrap(verdict.statistic, reps, options.seed, runner))
        .transpose()?;

    let mut comparison = Vec::new();
    if options.compare {
        let other = Tested::new(
            &samples,
            if options.method == Variance::Efficient {
                Likelihood::Partial
            } else {
                Likelihood::Full
            },
            options.terms.ties,
        )
        .ok();
        let fit_for = |method: Variance| {
            if method.likelihood() == options.method.likelihood() {
                Some(&tested)
            } else {
                other.as_ref()
            }
        };
        comparison.extend(
            Variance::ALL
                .iter()
                .filter_map(|&method| Some(fit_for(method)?.verdict(method, options.alpha))),
        );
    }
    let is_too_regular = verdict.reject == Some(true)
        && [verdict.up.z, verdict.down.z]
            .iter()
            .flatten()
            .all(|&z| z <= 0.0);
    let notes = [
        (
            options.method == Variance::Hessian,
            "The hessian variance, as the thesis prints it, rejects far too often.",
        ),
        (
            verdict.statistic.is_none(),
            "The score's estimated variance is not positive definite, so there is no statistic.",
        ),
        (
            is_too_regular,
            "No z is positive: the moves are more regular than the model says, as with annual reviews. That is no sign of error.",
        ),
        (
            verdict.up.events + verdict.down.events < 500 && bootstrap.is_none(),
            "With fewer than 500 events the chi-square p-value is rough. --bootstrap gives a better one.",
        ),
    ];
    let notes = notes
        .into_iter()
        .filter(|note| note.0)
        .map(|note| note.1.to_owned());
    let warnings = design
        .ignored_jumps()
        .into_iter()
        .chain(tested.warnings.clone())
        .chain(notes)
        .collect();
    let residuals = DIRECTIONS.map(|direction| {
        tested
            .fits
            .iter()
            .find(|fit| fit.0.direction == direction)
            .map(|fit| fit.2.cumulative_hazard())
            .unwrap_or_default()
    });
    Ok(ScoreTest {
        verdict,
        bootstrap,
        comparison,
        warnings,
        residuals,
    })
}
