//! The likelihood of the random-effects models, in time proportional to the days plus the names.
//!
//! The covariance of all observations is never formed. Deviations from the day's mean have no time effect, and their
//! sums are stored. The day means have a tridiagonal covariance once the errors are whitened.

use std::f64::consts::TAU;

use nalgebra::{Matrix4, Vector3};

use super::Method;
use super::design::{Design, Row, Solution, contrast, square};

/// The effects' variances over that of the innovations, and the errors' autocorrelation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Ratios {
    pub name: f64,
    pub time: f64,
    pub phi: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Evaluation {
    pub solution: Solution,
    /// The observations, less the coefficients under REML.
    pub degrees: f64,
    /// The log-determinants in -2 loglik.
    pub penalty: f64,
}

impl Evaluation {
    pub fn new(
        solution: Solution,
        count: f64,
        coefficients: usize,
        log_determinant: f64,
        method: Method,
    ) -> Self {
        match method {
            Method::Ml => Self {
                solution,
                degrees: count,
                penalty: log_determinant,
            },
            Method::Reml => Self {
                solution,
                degrees: count - coefficients as f64,
                penalty: log_determinant + solution.log_determinant,
            },
        }
    }

    /// The best variance of the innovations.
    pub fn scale(&self) -> f64 {
        self.solution.rss / self.degrees
    }

    pub fn loglik_at(&self, scale: f64) -> f64 {
        -0.5 * (self.degrees * (TAU * scale).ln() + self.solution.rss / scale + self.penalty)
    }

    pub fn loglik(&self) -> f64 {
        self.loglik_at(self.scale())
    }
}

/// The squared length of a whitened column of ones.
pub(super) fn whitened_ones(days: usize, phi: f64) -> f64 {
    (1.0 - phi) * (1.0 + phi + (days - 1) as f64 * (1.0 - phi))
}

#[derive(Debug)]
pub(super) struct Likelihood<'a> {
    pub design: &'a Design<'a>,
    /// Cross products of the interactions: on the first day, of steps, of steps with the day before, and of that day.
    sums: [Matrix4<f64>; 4],
    /// For each name, its interactions on the first and the last day, added.
    ends: Vec<Row>,
}

impl<'a> Likelihood<'a> {
    pub fn new(design: &'a Design<'a>) -> Self {
        let (mut sums, mut ends) = ([Matrix4::zeros(); 4], Vec::new());
        for name in 0..design.names {
            let rows: Vec<Row> = design.interactions(name).collect();
            sums[0] += square(&rows[0]);
            for [before, row] in rows.array_windows() {
                let step = row - before;
                sums[1] += square(&step);
                sums[2] += step * before.transpose() + before * step.transpose();
                sums[3] += square(before);
            }
            ends.push(rows[0] + rows[design.days - 1]);
        }
        Self { design, sums, ends }
    }

    /// For each name, the whitened ones times its whitened interactions, and times its whole deviations.
    fn name_totals(&self, phi: f64) -> impl Iterator<Item = (Row, Row)> {
        let ones = whitened_ones(self.design.days, phi);
        self.ends
            .iter()
            .zip(&self.design.name_means)
            .map(move |(ends, mean)| {
                let inner = ends * (phi * (1.0 - phi));
                (inner, inner + (mean - Row::x()) * ones)
            })
    }

    /// Forward elimination on the whitened day means. `visit` gets each day's multiplier, pivot and reduced row.
    fn eliminate(&self, Ratios { time, phi, .. }: Ratios, mut visit: impl FnMut(f64, f64, &Row)) {
        let (weight, first) = (self.design.names as f64 * time, (1.0 - phi * phi).sqrt());
        let (mut pivot, mut beside, mut reduced) = (
            1.0 + weight * first * first,
            -weight * phi * first,
            self.design.day_means[0] * first,
        );
        visit(0.0, pivot, &reduced);
        for [before, mean] in self.design.day_means.array_windows() {
            let multiplier = beside / pivot;
            (pivot, beside) = (
                1.0 + weight * (1.0 + phi * phi) - multiplier * beside,
                -weight * phi,
            );
            reduced = mean - before * phi - reduced * multiplier;
            visit(multiplier, pivot, &reduced);
        }
    }

    pub fn evaluate(&self, ratios: Ratios, method: Method) -> Evaluation {
        let (Ratios { name, phi, .. }, names) = (ratios, self.design.names as f64);
        let (ones, rest) = (whitened_ones(self.design.days, phi), 1.0 - phi);
        let mut sums = self.sums[0] * (1.0 - phi * phi)
            + self.sums[1]
            + self.sums[2] * rest
            + self.sums[3] * (rest * rest);
        for (inner, whole) in self.name_totals(phi) {
            sums += (square(&whole) / (1.0 + name * ones) - square(&inner)) / ones;
        }

        let (mut between, mut product, mut log_product) = (Matrix4::<f64>::zeros(), 1.0, 0.0);
        self.eliminate(ratios, |_, pivot, row| {
            between += row / pivot * row.transpose();
            product *= pivot;
            if product > 1e200 {
                (product, log_product) = (1.0, log_product + product.ln());
            }
        });
        // The constant's column is the whitened ones, along which the name effects act.
        let (along, length) = (
            square(&between.column(0).into_owned()) / between[(0, 0)],
            between[(0, 0)],
        );
        let mut across = between - along;
        across.fill_row(0, 0.0);
        across.fill_column(0, 0.0);
        sums += (across + along / (1.0 + name * length)) * names;

        let log_determinant = (names - 1.0) * (name * ones).ln_1p()
            + log_product
            + product.ln()
            + (name * length).ln_1p()
            - names * (1.0 - phi * phi).ln();
        let regressors = self.design.specification.regressors();
        let solution = Solution::new(sums, |column, _| regressors[column]);
        Evaluation::new(
            solution,
            self.design.count(),
            regressors.iter().filter(|&&used| used).count(),
            log_determinant,
            method,
        )
    }

    /// The best linear predictors of the name effects and of the time effects.
    pub fn effects(&self, ratios: Ratios, coefficients: &Vector3<f64>) -> [Vec<f64>; 2] {
        let (Ratios { name, time, phi }, residual) = (ratios, contrast(coefficients));
        let mut days: Vec<[f64; 4]> = Vec::new();
        self.eliminate(ratios, |multiplier, pivot, row| {
            days.push([multiplier, pivot, row[0], row.dot(&residual)])
        });
        let with_ones = |entry: usize| {
            days.iter()
                .map(|day| day[2] * day[entry] / day[1])
                .sum::<f64>()
        };
        let common = name * with_ones(3) / (1.0 + name * with_ones(2));
        let shrinkage = name / (1.0 + name * whitened_ones(self.design.days, phi));
        let name_effects = self
            .name_totals(phi)
            .map(|(_, whole)| shrinkage * whole.dot(&residual) + common + 0.0)
            .collect();

        let (mut time_effects, mut later, mut later_multiplier) = (vec![0.0; days.len()], 0.0, 0.0);
        for (day, &[multiplier, pivot, ones, value]) in days.iter().enumerate().rev() {
            let solved = (value - common * ones) / pivot - later_multiplier * later;
            let own = if day == 0 {
                (1.0 - phi * phi).sqrt()
            } else {
                1.0
            };
            time_effects[day] =
                time * self.design.names as f64 * (own * solved - phi * later) + 0.0;
            (later, later_multiplier) = (solved, multiplier);
        }
        [name_effects, time_effects]
    }
}
