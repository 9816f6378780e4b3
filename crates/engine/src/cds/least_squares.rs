//! Least squares on at most three regressors, from cross products.
//!
//! With the regressors `X`, the response `y` and any weights `W`, let `M = (X, y)' W (X, y)`. Then
//!
//! ```text
//! coefficients = M_xx^-1 M_xy        RSS = M_yy - M_yx M_xx^-1 M_xy
//! ```

use nalgebra::{Matrix3, Matrix4, Vector3, Vector4};

/// One observation, with the four columns below. A lag or an index that the model lacks is 0.
pub(super) type Row = Vector4<f64>;

/// One coefficient for each of the [`REGRESSORS`], at the position of its column.
pub(super) type Coefficients = Vector3<f64>;

pub(super) const CONSTANT: usize = 0;
pub(super) const LAG: usize = 1;
pub(super) const INDEX: usize = 2;
pub(super) const RESPONSE: usize = 3;
pub(super) const REGRESSORS: [usize; 3] = [CONSTANT, LAG, INDEX];

/// The cross products `z z'` of one row `z`.
#[inline]
pub(super) fn square(row: &Row) -> Matrix4<f64> {
    row * row.transpose()
}

/// `b = (-coefficients, 1)`, so that `z'b` is the residual of a row `z`.
#[inline]
pub(super) fn contrast(coefficients: &Coefficients) -> Row {
    (-coefficients).push(1.0)
}

/// A least squares fit. Regressors that were left out have 0 in all their entries.
#[derive(Debug, Clone, Copy)]
pub(super) struct Solution {
    pub coefficients: Coefficients,
    /// `M_xx^-1`.
    pub inverse: Matrix3<f64>,
    /// `ln |M_xx|`.
    pub log_determinant: f64,
    pub rss: f64,
}

impl Solution {
    /// Solves by the sweep operator, one regressor after the other.
    ///
    /// `is_used` decides on each, given its column and its pivot: the part of its sum of squares
    /// that the earlier regressors leave unexplained.
    pub fn new(mut products: Matrix4<f64>, is_used: impl Fn(usize, f64) -> bool) -> Self {
        let mut used_mask = Vector3::zeros();
        let mut determinant = 1.0;
        for column in REGRESSORS {
            let pivot = products[(column, column)];
            if !is_used(column, pivot) {
                continue;
            }
            let pivot_column = products.column(column).into_owned();
            let scaled = pivot_column / pivot;
            products -= square(&pivot_column) / pivot;
            products.set_column(column, &scaled);
            products.set_row(column, &scaled.transpose());
            products[(column, column)] = -1.0 / pivot;
            used_mask[column] = 1.0;
            determinant *= pivot;
        }

        // The sweeps have turned M_xx into -M_xx^-1, M_xy into the coefficients and M_yy into RSS.
        let swept = products.fixed_view::<3, 3>(0, 0);
        Self {
            coefficients: products.column(RESPONSE).xyz().component_mul(&used_mask),
            inverse: -swept.component_mul(&(used_mask * used_mask.transpose())),
            log_determinant: determinant.ln(),
            rss: products[(RESPONSE, RESPONSE)],
        }
    }
}
