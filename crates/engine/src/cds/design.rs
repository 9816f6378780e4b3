//! A model's observations, and the sums of squares that every fit needs.
//!
//! Name `i` on day `t` has the plain row `(1, y_(i,t-1), x_t, y_it)`. Spreads are large and
//! persistent, so cross products of plain rows would cancel badly. The design's rows `z_it` are
//! therefore centred, and their response is the residual of pooled least squares.
//!
//! With the name means `z_i.`, the day means `z_.t` and the grand mean `z_.. = (1, 0, 0, 0)`,
//! two-way analysis of variance splits `Σ z_it z_it'` into four strata:
//!
//! ```text
//! grand    N T z_.. z_..'
//! names    T Σ_i (z_i. - z_..)(z_i. - z_..)'
//! days     N Σ_t (z_.t - z_..)(z_.t - z_..)'
//! rest     Σ_it e_it e_it'      of the interactions  e_it = z_it - z_i. - z_.t + z_..
//! ```

use nalgebra::{Matrix3, Matrix4};

use super::least_squares::{
    CONSTANT, Coefficients, INDEX, LAG, RESPONSE, Row, Solution, contrast, square,
};
use super::{Effects, Panel, Specification};
use crate::Result;
use crate::advice::{flag, message};
use crate::error::require;

/// What is left of a sum of squares counts as rounding noise below this share of it.
const NOISE_SHARE: f64 = 1e-12;
/// Centring leaves nothing but noise of a constant column. So this share of the squares that it
/// removed is added to the sum against which noise is measured.
const CENTRING_SHARE: f64 = 1e-10;

/// The mean of all the design's rows.
pub(super) const GRAND_MEAN: Row = Row::new(1.0, 0.0, 0.0, 0.0);

/// One value for each stratum of the analysis of variance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Strata<T> {
    pub grand: T,
    pub names: T,
    pub days: T,
    pub rest: T,
}

/// Leads from plain rows to the design's, and from the design's coefficients back to plain ones.
#[derive(Debug)]
pub(super) struct Transform {
    /// The mean of the plain rows, with 0 for the constant.
    centre: Row,
    /// The slopes of pooled least squares, with 0 for the constant.
    pub slopes: Coefficients,
}

impl Transform {
    #[inline]
    fn apply(&self, plain: Row) -> Row {
        let mut row = plain - self.centre;
        row[RESPONSE] = row.dot(&contrast(&self.slopes));
        row
    }

    pub fn plain_row(&self, row: &Row) -> Row {
        let mut plain = row + self.centre;
        plain[RESPONSE] += row.xyz().dot(&self.slopes);
        plain
    }

    /// `(mu, eta, beta)`, from coefficients for the design's rows.
    pub fn plain_coefficients(&self, coefficients: &Coefficients) -> Coefficients {
        let mean_response = Coefficients::x() * self.centre[RESPONSE];
        self.jacobian() * (coefficients + self.slopes) + mean_response
    }

    /// The linear part of [`Self::plain_coefficients`]. Centring changes only the intercept.
    pub fn jacobian(&self) -> Matrix3<f64> {
        let mut jacobian = Matrix3::identity();
        jacobian[(CONSTANT, LAG)] = -self.centre[LAG];
        jacobian[(CONSTANT, INDEX)] = -self.centre[INDEX];
        jacobian
    }
}

/// A panel, prepared for one model.
#[derive(Debug)]
pub(super) struct Design<'a> {
    panel: &'a Panel,
    pub specification: Specification,
    /// `N`.
    pub n_names: usize,
    /// `T`.
    pub n_days: usize,
    pub transform: Transform,
    /// `z_i.`
    pub name_means: Vec<Row>,
    /// `z_.t`
    pub day_means: Vec<Row>,
    pub strata: Strata<Matrix4<f64>>,
    /// The sum of squares of the plain response about its mean.
    pub total_squares: f64,
}

impl<'a> Design<'a> {
    /// Refuses a model whose estimates do not exist for this panel.
    pub fn new(panel: &'a Panel, specification: &Specification) -> Result<Self> {
        panel.check_size()?;
        require!(
            !specification.has_index() || panel.has_index(),
            message!(
                "{} needs a market index; name its series with {}",
                flag("terms")
                    .showing("index")
                    .called("this choice of regressors")
                    .take_back()
                    .button("Leave the index out"),
                flag("index").button("Choose the index")
            )
            .reworded("the regressors include a market index, but no series is known as one")
        );
        let pooled = PooledFit::new(panel, specification);
        let transform = pooled.transform();
        let n_names = panel.outline.n_names;
        let n_days = panel.n_days();
        let rows = |name| plain_rows(panel, specification, name).map(|row| transform.apply(row));

        let name_means: Vec<Row> = (0..n_names)
            .map(|name| rows(name).sum::<Row>() / n_days as f64)
            .collect();
        let mut day_sums = vec![Row::zeros(); n_days];
        for name in 0..n_names {
            for (sum, row) in day_sums.iter_mut().zip(rows(name)) {
                *sum += row;
            }
        }
        let day_means: Vec<Row> = day_sums.iter().map(|sum| sum / n_names as f64).collect();

        let all_interactions =
            (0..n_names).flat_map(|name| interactions(rows(name), &name_means[name], &day_means));
        let strata = Strata {
            grand: square(&GRAND_MEAN) * panel.n_obs() as f64,
            names: products_about_grand_mean(&name_means) * n_days as f64,
            days: products_about_grand_mean(&day_means) * n_names as f64,
            rest: all_interactions.map(|row| square(&row)).sum(),
        };
        check_estimable(specification, &pooled, &strata)?;
        Ok(Self {
            panel,
            specification: specification.clone(),
            n_names,
            n_days,
            transform,
            name_means,
            day_means,
            strata,
            total_squares: pooled.total_squares,
        })
    }

    /// `N T`.
    pub fn n_obs(&self) -> f64 {
        (self.n_names * self.n_days) as f64
    }

    /// Whether the model has a coefficient for this column. Fixed effects replace the constant.
    pub fn has_regressor(&self, column: usize) -> bool {
        match column {
            CONSTANT => !self.specification.has_fixed_effects(),
            LAG => self.specification.has_lag(),
            INDEX => self.specification.has_index(),
            _ => false,
        }
    }

    /// The number of coefficients `m`, with an intercept for each name under fixed effects.
    pub fn n_coefficients(&self) -> usize {
        let specification = &self.specification;
        let n_intercepts = if specification.has_fixed_effects() {
            self.n_names
        } else {
            1
        };
        n_intercepts + usize::from(specification.has_lag()) + usize::from(specification.has_index())
    }

    /// The interactions `e_it` of one name, by day.
    pub fn interactions(&self, name: usize) -> impl Iterator<Item = Row> {
        let plain = plain_rows(self.panel, &self.specification, name);
        let rows = plain.map(|row| self.transform.apply(row));
        interactions(rows, &self.name_means[name], &self.day_means)
    }
}

/// The plain rows of one name, by day.
fn plain_rows(
    panel: &Panel,
    specification: &Specification,
    name: usize,
) -> impl Iterator<Item = Row> {
    let spreads = &panel.names[name].values;
    let has_lag = specification.has_lag();
    let has_index = specification.has_index();
    (1..=panel.n_days()).map(move |day| {
        let lag = if has_lag { spreads[day - 1] } else { 0.0 };
        let index = match &panel.index {
            Some(index) if has_index => index.values[day],
            _ => 0.0,
        };
        Row::new(1.0, lag, index, spreads[day])
    })
}

/// `e_it = z_it - z_.t - (z_i. - z_..)` for the rows of one name.
fn interactions(
    rows: impl Iterator<Item = Row>,
    name_mean: &Row,
    day_means: &[Row],
) -> impl Iterator<Item = Row> {
    let name_offset = name_mean - GRAND_MEAN;
    rows.zip(day_means)
        .map(move |(row, day_mean)| row - day_mean - name_offset)
}

fn products_about_grand_mean(means: &[Row]) -> Matrix4<f64> {
    means.iter().map(|mean| square(&(mean - GRAND_MEAN))).sum()
}

/// Least squares on all centred rows, without any effects.
struct PooledFit {
    /// The mean of the plain rows, with 0 for the constant.
    centre: Row,
    solution: Solution,
    total_squares: f64,
    /// For each column, the sum of squares up to which it is rounding noise.
    noise: Row,
}

impl PooledFit {
    fn new(panel: &Panel, specification: &Specification) -> Self {
        let n_obs = panel.n_obs() as f64;
        let names = 0..panel.outline.n_names;
        let rows = || {
            names
                .clone()
                .flat_map(|name| plain_rows(panel, specification, name))
        };
        let mut centre = rows().sum::<Row>() / n_obs;
        centre[CONSTANT] = 0.0;
        let products: Matrix4<f64> = rows().map(|row| square(&(row - centre))).sum();

        let from_centring = centre.map(|mean| CENTRING_SHARE * mean * mean * n_obs);
        let noise = (products.diagonal() + from_centring) * NOISE_SHARE;
        Self {
            centre,
            solution: Solution::new(products, |column, pivot| pivot > noise[column]),
            total_squares: products[(RESPONSE, RESPONSE)],
            noise,
        }
    }

    fn transform(&self) -> Transform {
        let mut slopes = self.solution.coefficients;
        slopes[CONSTANT] = 0.0;
        Transform {
            centre: self.centre,
            slopes,
        }
    }
}

/// The regressors, together with a dummy for each of the model's effects, must leave a residual.
/// The likelihood then has a maximum: Bassi Mbobda (2013), Korollar 2.9.
fn check_estimable(
    specification: &Specification,
    pooled: &PooledFit,
    strata: &Strata<Matrix4<f64>>,
) -> Result<()> {
    // Dummies for the names or the days would absorb their stratum.
    let beyond_dummies = match specification.effects {
        Effects::Fixed | Effects::Name => strata.rest + strata.days,
        Effects::Time => strata.rest + strata.names,
        Effects::Both => strata.rest,
    };
    let with_dummies = Solution::new(beyond_dummies, |column, pivot| pivot > pooled.noise[column]);

    // Only fixed effects are regressors themselves, with which another can be collinear.
    let solution = if specification.has_fixed_effects() {
        &with_dummies
    } else {
        &pooled.solution
    };
    if specification.has_lag() {
        check_not_collinear(solution, LAG, "lagged spread")?;
    }
    if specification.has_index() {
        check_not_collinear(solution, INDEX, "index")?;
    }
    require!(
        with_dummies.rss > pooled.noise[RESPONSE],
        "the estimate does not exist: the regressors and the effects fit the spreads exactly"
    );
    Ok(())
}

/// A collinear regressor was left out of the solution, which then has 0 for it.
fn check_not_collinear(solution: &Solution, column: usize, regressor: &str) -> Result<()> {
    require!(
        solution.inverse[(column, column)] > 0.0,
        "the regressors are collinear: the {regressor} is constant, or follows from the others"
    );
    Ok(())
}
