//! A model's regressors, and the sums of squares that every fit needs.

use nalgebra::{Matrix3, Matrix4, Vector3, Vector4};

use super::Panel;
use crate::Result;
use crate::error::require;
use crate::numerics::sample::mean;

crate::choice! {
    /// The regressors besides the intercept.
    pub enum Terms {
        Lag = "lag",
        Index = "index",
        LagAndIndex = "lag,index",
        None = "none",
    }
}

crate::choice! {
    pub enum Effects {
        /// One intercept for each name.
        Fixed = "fixed",
        Name = "name",
        Time = "time",
        Both = "both",
    }
}

crate::choice! {
    #[derive(PartialOrd, Ord)]
    pub enum Parameter {
        Mu = "mu",
        Eta = "eta",
        Beta = "beta",
        VarName = "var_name",
        VarTime = "var_time",
        VarError = "var_error",
        Phi = "phi",
        /// Of a Polya tree.
        Concentration = "concentration",
        /// The correlation of one name at lag 1.
        SameName = "same_name",
        /// The correlation of two names at lag 0.
        CrossName = "cross_name",
    }
}

crate::options! {
    /// The defaults are the model that the thesis recommends.
    pub struct Specification {
        /// Regressors: the spread of the day before, and the index
        terms: Terms = Terms::Lag,
        /// An intercept for each name, or random effects of names, days or both
        effects: Effects = Effects::Time,
    }
}

impl Specification {
    /// Whether the model has the intercept, the lag and the index.
    pub(super) fn regressors(&self) -> [bool; 3] {
        let has = |term: Terms| self.terms == term || self.terms == Terms::LagAndIndex;
        [
            self.effects != Effects::Fixed,
            has(Terms::Lag),
            has(Terms::Index),
        ]
    }

    /// Whether it has random effects of names and of days.
    pub(super) fn random(&self) -> [bool; 2] {
        [Effects::Name, Effects::Time]
            .map(|effects| self.effects == effects || self.effects == Effects::Both)
    }
}

/// One observation: 1, the lag, the index and the response. A regressor that the model lacks is 0.
pub(super) type Row = Vector4<f64>;

pub(super) fn square(row: &Row) -> Matrix4<f64> {
    row * row.transpose()
}

/// What turns a row into its residual.
pub(super) fn contrast(coefficients: &Vector3<f64>) -> Row {
    (-coefficients).push(1.0)
}

/// Generalised least squares, from the cross products of rows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Solution {
    pub coefficients: Vector3<f64>,
    /// The inverse of the regressors' cross products.
    pub inverse: Matrix3<f64>,
    pub log_determinant: f64,
    pub rss: f64,
}

impl Solution {
    /// Sweeps the regressors for which `is_used` holds, given what the earlier ones leave of their sum of squares.
    pub fn new(mut sums: Matrix4<f64>, is_used: impl Fn(usize, f64) -> bool) -> Self {
        let (mut used, mut determinant) = (Vector3::zeros(), 1.0);
        for column in 0..3 {
            let (pivot, line) = (sums[(column, column)], sums.column(column).into_owned());
            if is_used(column, pivot) {
                sums -= square(&line) / pivot;
                sums.set_column(column, &(line / pivot));
                sums.set_row(column, &(line / pivot).transpose());
                (sums[(column, column)], used[column], determinant) =
                    (-1.0 / pivot, 1.0, determinant * pivot);
            }
        }
        Self {
            coefficients: sums.column(3).xyz().component_mul(&used),
            inverse: -sums
                .fixed_view::<3, 3>(0, 0)
                .component_mul(&(used * used.transpose())),
            log_determinant: determinant.ln(),
            rss: sums[(3, 3)],
        }
    }
}

/// Against cancellation, the regressors are centred and the response is its least squares residual.
#[derive(Debug)]
pub(super) struct Design<'a> {
    panel: &'a Panel,
    pub specification: Specification,
    pub names: usize,
    pub days: usize,
    /// The means of the plain rows, with 0 for the constant.
    pub centre: Row,
    /// The least squares slopes that were taken out, with 0 for the constant.
    pub slopes: Vector3<f64>,
    pub name_means: Vec<Row>,
    pub day_means: Vec<Row>,
    /// The cross products of the grand mean, the names, the days and the rest.
    pub strata: [Matrix4<f64>; 4],
    /// The sum of squares of the plain response about its mean.
    pub total: f64,
}

impl<'a> Design<'a> {
    pub fn new(panel: &'a Panel, specification: &Specification) -> Result<Self> {
        panel.check_size()?;
        let (names, days, regressors) = (
            panel.names.len(),
            panel.outline.n_dates - 1,
            specification.regressors(),
        );
        require!(
            !regressors[2] || panel.has_index(),
            "--terms index needs a market index; name its series with --index"
        );
        let mut design = Self {
            panel,
            specification: specification.clone(),
            names,
            days,
            centre: Row::zeros(),
            slopes: Vector3::zeros(),
            name_means: Vec::new(),
            day_means: Vec::new(),
            strata: Default::default(),
            total: 0.0,
        };
        design.centre = design.all_rows().sum::<Row>() / design.count();
        design.centre[0] = 0.0;
        let sums: Matrix4<f64> = design.all_rows().map(|row| square(&row)).sum();
        // What centring leaves of a constant column is rounding noise.
        let noise: Row = (sums.diagonal()
            + design
                .centre
                .map(|mean| 1e-10 * mean * mean * design.count()))
            * 1e-12;
        let pooled = Solution::new(sums, |column, rest| rest > noise[column]);
        (design.slopes.y, design.slopes.z, design.total) =
            (pooled.coefficients.y, pooled.coefficients.z, sums[(3, 3)]);
        design.split();

        let [has_names, has_days] = [
            specification.effects != Effects::Time,
            specification.random()[1],
        ];
        let [_, by_name, by_day, rest] = design.strata;
        let left = rest + by_name * f64::from(!has_names) + by_day * f64::from(!has_days);
        let within = Solution::new(left, |column, rest| rest > noise[column]);
        let solved = if specification.effects == Effects::Fixed {
            within
        } else {
            pooled
        };
        for (column, name) in [(1, "lagged spread"), (2, "index")] {
            require!(
                !regressors[column] || solved.inverse[(column, column)] > 0.0,
                "the regressors are collinear: the {name} is constant, or follows from the others"
            );
        }
        require!(
            within.rss > noise[3],
            "the estimate does not exist: the regressors and the effects fit the spreads exactly"
        );
        Ok(design)
    }

    /// Two-way analysis of variance.
    fn split(&mut self) {
        let (names, days) = (self.names as f64, self.days as f64);
        self.name_means = (0..self.names)
            .map(|name| self.rows(name).sum::<Row>() / days)
            .collect();
        let mut day_sums = vec![Row::zeros(); self.days];
        (0..self.names).for_each(|name| {
            day_sums
                .iter_mut()
                .zip(self.rows(name))
                .for_each(|(sum, row)| *sum += row)
        });
        self.day_means = day_sums.into_iter().map(|sum| sum / names).collect();
        let about_grand = |means: &[Row]| {
            means
                .iter()
                .map(|mean| square(&(mean - Row::x())))
                .sum::<Matrix4<f64>>()
        };
        let rest = (0..self.names)
            .flat_map(|name| self.interactions(name))
            .map(|row| square(&row))
            .sum();
        self.strata = [
            square(&Row::x()) * self.count(),
            about_grand(&self.name_means) * days,
            about_grand(&self.day_means) * names,
            rest,
        ];
    }

    pub fn count(&self) -> f64 {
        (self.names * self.days) as f64
    }

    fn rows(&self, name: usize) -> impl Iterator<Item = Row> {
        let ([_, has_lag, has_index], values) = (
            self.specification.regressors(),
            &self.panel.names[name].values,
        );
        let index = self.panel.index.as_ref().filter(|_| has_index);
        (1..=self.days).map(move |day| {
            let lag = if has_lag { values[day - 1] } else { 0.0 };
            let mut row = Row::new(
                1.0,
                lag,
                index.map_or(0.0, |index| index.values[day]),
                values[day],
            ) - self.centre;
            row[3] = row.dot(&contrast(&self.slopes));
            row
        })
    }

    fn all_rows(&self) -> impl Iterator<Item = Row> {
        (0..self.names).flat_map(|name| self.rows(name))
    }

    /// A name's rows, less the means of the name and of each day.
    pub fn interactions(&self, name: usize) -> impl Iterator<Item = Row> {
        let own = self.name_means[name] - Row::x();
        self.rows(name)
            .zip(&self.day_means)
            .map(move |(row, day)| row - day - own)
    }

    /// The linear part of [`Self::plain`].
    pub fn uncentring(&self) -> Matrix3<f64> {
        Matrix3::new(
            1.0,
            -self.centre[1],
            -self.centre[2],
            0.0,
            1.0,
            0.0,
            0.0,
            0.0,
            1.0,
        )
    }

    /// Mu, eta and beta, from coefficients of this design.
    pub fn plain(&self, coefficients: &Vector3<f64>) -> Vector3<f64> {
        self.uncentring() * (coefficients + self.slopes) + Vector3::x() * self.centre[3]
    }

    /// The mean over names of the observed autocorrelation, from lag 0.
    pub fn observed_acf(&self, lags: usize) -> Vec<Option<f64>> {
        let at = |lag| {
            self.panel
                .names
                .iter()
                .filter_map(|own| super::describe::autocorrelation(&own.values, lag))
                .collect::<Vec<_>>()
        };
        (0..=lags).map(|lag| mean(&at(lag))).collect()
    }
}
