//! The score test's statistic, `U' Var⁻¹ U`, with three estimates of `Var`.
//!
//! `U` has a component for each direction with events. It and the symbols `z` and `delta` are
//! defined in [`gaps`](super::gaps). `u = z² - 2 delta z` is one gap's part of `U`. The statistic
//! is that of Voß (2012), equation (4.21).

use std::collections::BTreeMap;

use nalgebra::DVector;

use super::design::Design;
use super::directions::{ByDirection, DIRECTIONS};
use super::estimation::{Fitted, Purpose, degeneracies};
use super::gaps::{Events, Gaps};
use super::sample::Sample;
use super::{DirectionScore, Likelihood, Ties, Variance, Verdict};
use crate::Result;
use crate::advice::Message;
use crate::error::require;
use crate::matrices::Direction;
use crate::numerics::markov::Matrix;
use crate::numerics::normal;
use crate::numerics::special::chi_square_tail;

/// The samples of both directions. Fits by either likelihood can share them.
pub(super) fn both_samples<'a>(design: &'a Design<'a>) -> Result<ByDirection<Sample<'a>>> {
    Ok(ByDirection {
        up: Sample::new(design, Direction::Up)?,
        down: Sample::new(design, Direction::Down)?,
    })
}

/// The model without error, fitted by one likelihood.
pub(super) struct Tested<'a> {
    /// Those that have events: one or both.
    pub directions: Vec<TestedDirection<'a>>,
    /// Of the parts of the model that have no estimate.
    pub warnings: Vec<Message>,
}

pub(super) struct TestedDirection<'a> {
    pub sample: &'a Sample<'a>,
    pub fitted: Fitted,
    pub gaps: Gaps,
}

impl<'a> Tested<'a> {
    pub fn new(
        samples: &'a ByDirection<Sample<'a>>,
        likelihood: Likelihood,
        ties: Ties,
    ) -> Result<Self> {
        let mut directions = Vec::new();
        let mut warnings = Vec::new();
        for direction in DIRECTIONS {
            let sample = &samples[direction];
            let fitted = Fitted::new(sample, likelihood, ties, Purpose::ScoreTest)?;
            warnings.extend(degeneracies(sample, fitted.as_ref(), Purpose::ScoreTest));
            if let Some(fitted) = fitted {
                let gaps = Gaps::new(sample, &fitted, Events::Observed);
                directions.push(TestedDirection {
                    sample,
                    fitted,
                    gaps,
                });
            }
        }
        require!(
            !directions.is_empty(),
            "there are no events in either direction, so there is nothing to test"
        );
        Ok(Self {
            directions,
            warnings,
        })
    }

    /// The test by a method that belongs to this fit's likelihood.
    pub fn verdict(&self, method: Variance, alpha: f64) -> Verdict {
        let df = self.directions.len();
        let scores = self.by_direction(|tested| tested.gaps.score());
        let variance = self.variance(method);
        let mut parts = ByDirection::<DirectionScore>::default();
        for (position, TestedDirection { sample, .. }) in self.directions.iter().enumerate() {
            let diagonal = variance[(position, position)];
            parts[sample.direction] = direction_score(sample.events, scores[position], diagonal);
        }
        let statistic = quadratic_form(&scores, variance);
        let p_value = statistic.map(|statistic| chi_square_tail(statistic, df as f64));
        Verdict {
            method,
            statistic,
            df,
            p_value,
            reject: p_value.map(|p_value| p_value < alpha),
            up: parts.up,
            down: parts.down,
        }
    }

    /// The Nelson-Aalen estimates of the gaps. A direction without events has no points.
    pub fn cumulative_hazards(&self) -> ByDirection<Vec<[f64; 2]>> {
        let mut hazards = ByDirection::default();
        for tested in &self.directions {
            hazards[tested.sample.direction] = tested.gaps.cumulative_hazard();
        }
        hazards
    }

    fn by_direction(&self, value_of: impl Fn(&TestedDirection<'_>) -> f64) -> DVector<f64> {
        DVector::from_iterator(self.directions.len(), self.directions.iter().map(value_of))
    }

    fn variance(&self, method: Variance) -> Matrix {
        match method {
            Variance::Efficient => {
                Matrix::from_diagonal(&self.by_direction(|tested| tested.gaps.efficient_variance))
            }
            Variance::Hessian => Matrix::from_diagonal(&self.by_direction(hessian_variance)),
            Variance::OuterProduct => outer_product_variance(&self.directions),
        }
    }
}

/// `Σ u² - (2 Σ z (delta - z))² / N`, for `N` events: Voß (2012), equations (4.21) and (4.25).
fn hessian_variance(TestedDirection { sample, gaps, .. }: &TestedDirection<'_>) -> f64 {
    let squared_scores: f64 = gaps.iter().map(|gap| gap.score().powi(2)).sum();
    let weighted_surprises: f64 = gaps.iter().map(|gap| gap.length * gap.surprise()).sum();
    squared_scores - (2.0 * weighted_surprises).powi(2) / sample.events as f64
}

/// One obligor's sums over its gaps, with a place for each tested direction.
#[derive(Default)]
struct ObligorSums {
    /// `Σ u`: its row of `A`.
    scores: [f64; DIRECTIONS.len()],
    /// `Σ (delta - z)`, which is its score for the log baseline: its row of `M`.
    surprises: [f64; DIRECTIONS.len()],
}

/// `A` or `M`, as the function that picks an obligor's row of it.
type ObligorMatrix = fn(&ObligorSums) -> &[f64];

/// `A'A - A'M (M'M)⁻¹ M'A`, as in the appendix of Voß (2012), or 0 if `M'M` is singular.
fn outer_product_variance(directions: &[TestedDirection<'_>]) -> Matrix {
    let size = directions.len();
    let mut obligors: BTreeMap<u32, ObligorSums> = BTreeMap::new();
    for (position, tested) in directions.iter().enumerate() {
        for gap in tested.gaps.iter() {
            let sums = obligors.entry(gap.obligor).or_default();
            sums.scores[position] += gap.score();
            sums.surprises[position] += gap.surprise();
        }
    }
    // Each column of `M` sums to 0. So with no more rows than columns `M'M` is singular, even if
    // rounding hides that from the factorisation.
    if obligors.len() <= size {
        return Matrix::zeros(size, size);
    }
    // `left' right`.
    let product = |left: ObligorMatrix, right: ObligorMatrix| {
        Matrix::from_fn(size, size, |row, column| {
            let terms = obligors
                .values()
                .map(|sums| left(sums)[row] * right(sums)[column]);
            terms.sum()
        })
    };
    let scores: ObligorMatrix = |sums| &sums.scores;
    let surprises: ObligorMatrix = |sums| &sums.surprises;
    let Some(cholesky) = product(surprises, surprises).cholesky() else {
        return Matrix::zeros(size, size);
    };
    let mixed = product(scores, surprises);
    product(scores, scores) - &mixed * cholesky.solve(&mixed.transpose())
}

/// `U' Var⁻¹ U`. `None` unless `Var` is positive definite and the result finite.
fn quadratic_form(scores: &DVector<f64>, variance: Matrix) -> Option<f64> {
    let statistic = variance.cholesky()?.solve(scores).dot(scores);
    statistic.is_finite().then_some(statistic)
}

fn direction_score(events: usize, score: f64, variance: f64) -> DirectionScore {
    let standardised = (variance > 0.0).then(|| score / variance.sqrt());
    DirectionScore {
        events,
        score: Some(score),
        variance: Some(variance),
        z: standardised,
        p_value: standardised.map(|value| 2.0 * normal::cdf(-value.abs())),
        p_one_sided: standardised.map(|value| normal::cdf(-value)),
    }
}
