//! The sampler for normal effects. They are integrated out, so a sweep does not depend on the size of the panel.

use nalgebra::{DMatrix, DVector, Matrix4, Vector3};

use super::{BayesOptions, Chain, Kept, draw_normal};
use crate::cds::design::{Design, Row, contrast};
use crate::random::{Draw, Random};

/// For names and for days: the row whose product with a group's mean row is its expected effect.
pub(super) const SUMS: usize = 8;

pub(super) struct NormalChain<'a> {
    design: &'a Design<'a>,
    options: &'a BayesOptions,
    coefficients: Vector3<f64>,
    /// Of names, days and errors.
    variances: [f64; 3],
}

impl<'a> NormalChain<'a> {
    pub fn new(design: &'a Design<'a>, options: &'a BayesOptions, random: &mut Random) -> Self {
        let typical = design.strata.iter().map(|sums| sums[(3, 3)]).sum::<f64>() / design.count();
        let [names, days] = design.specification.random();
        let variances = [names, days, true]
            .map(|is_present| f64::from(is_present) * typical * (2.0 * random.normal()).exp());
        Self {
            design,
            options,
            coefficients: Vector3::zeros(),
            variances,
        }
    }

    /// The variances of the grand mean, the names, the days and the rest.
    fn strata(&self, [name, time, error]: [f64; 3]) -> [f64; 4] {
        let (name, time) = (
            name * self.design.days as f64,
            time * self.design.names as f64,
        );
        [error + name + time, error + name, error + time, error]
    }

    fn draw_coefficients(&mut self, random: &mut Random) {
        let design = self.design;
        let sums: Matrix4<f64> = design
            .strata
            .iter()
            .zip(self.strata(self.variances))
            .map(|(sums, variance)| sums / variance)
            .sum();
        // The prior is on the plain coefficients, not on those of the centred design.
        let prior = design.uncentring().transpose() / self.options.coefficient_prior;
        let precision = sums.fixed_view::<3, 3>(0, 0) + prior * design.uncentring();
        let weighted_mean = sums.column(3).xyz() - prior * design.plain(&Vector3::zeros());
        if let Some(drawn) = draw_normal(
            random,
            DMatrix::from_column_slice(3, 3, precision.as_slice()),
            DVector::from_column_slice(weighted_mean.as_slice()),
        ) {
            self.coefficients = Vector3::from_fn(|own, _| {
                if design.specification.regressors()[own] {
                    drawn[own]
                } else {
                    0.0
                }
            });
        }
    }
}

/// One step of Neal's slice sampler, with stepping out.
fn slice(random: &mut Random, start: f64, width: f64, log_density: impl Fn(f64) -> f64) -> f64 {
    const STEPS: f64 = 64.0;
    let height = log_density(start) - random.exponential();
    let (left, leftward) = (
        start - width * random.uniform(),
        (STEPS * random.uniform()).floor(),
    );
    let reach = |mut end: f64, step: f64, mut steps: f64| {
        while steps > 0.0 && log_density(end) > height {
            (end, steps) = (end + step, steps - 1.0);
        }
        end
    };
    let mut ends = [
        reach(left, -width, leftward),
        reach(left + width, width, STEPS - 1.0 - leftward),
    ];
    for _ in 0..200 {
        let trial = ends[0] + (ends[1] - ends[0]) * random.uniform();
        if log_density(trial) > height {
            return trial;
        }
        ends[usize::from(trial > start)] = trial;
    }
    start
}

impl Chain for NormalChain<'_> {
    fn sweep(&mut self, random: &mut Random, _: bool) {
        self.draw_coefficients(random);
        let (residual, [shape, scale]) =
            (contrast(&self.coefficients), self.options.variance_prior);
        let squares = self
            .design
            .strata
            .map(|sums| residual.dot(&(sums * residual)));
        let (names, days) = (
            self.design.names as f64 - 1.0,
            self.design.days as f64 - 1.0,
        );
        let degrees = [1.0, names, days, names * days];
        for (own, strata) in [&[0, 1][..], &[0, 2], &[0, 1, 2, 3]]
            .into_iter()
            .enumerate()
        {
            let log_density = |log: f64| {
                let mut variances = self.variances;
                variances[own] = log.clamp(-200.0, 200.0).exp();
                let spread = self.strata(variances);
                let deviance: f64 = strata
                    .iter()
                    .map(|&at| degrees[at] * spread[at].ln() + squares[at] / spread[at])
                    .sum();
                if log.abs() < 200.0 {
                    -0.5 * deviance - shape * log - scale / variances[own]
                } else {
                    f64::NEG_INFINITY
                }
            };
            if self.variances[own] > 0.0 {
                let width = if own == 2 {
                    6.0 / degrees[3].sqrt()
                } else {
                    2.0
                };
                self.variances[own] =
                    slice(random, self.variances[own].ln(), width, log_density).exp();
            }
        }
    }

    fn keep(&mut self, _: &mut Random, sums: &mut [f64]) -> Kept {
        let (strata, residual) = (self.strata(self.variances), contrast(&self.coefficients));
        for (sums, stratum) in sums.chunks_mut(4).zip([strata[1], strata[2]]) {
            // The first entry meets the constant, and so carries the grand mean, which has a stratum of its own.
            let weights = residual.component_div(&Row::new(strata[0], stratum, stratum, stratum))
                * (stratum - strata[3]);
            sums.iter_mut()
                .zip(&weights)
                .for_each(|(sum, weight)| *sum += weight);
        }
        let (plain, [name, time, error]) = (self.design.plain(&self.coefficients), self.variances);
        [plain.x, plain.y, plain.z, name, time, error, 0.0]
    }

    fn effects(&self, means: &[f64]) -> [Vec<f64>; 2] {
        [
            (&self.design.name_means, &means[..4]),
            (&self.design.day_means, &means[4..]),
        ]
        .map(|(groups, weights)| {
            groups
                .iter()
                .map(|group| group.dot(&Row::from_column_slice(weights)))
                .collect()
        })
    }
}
