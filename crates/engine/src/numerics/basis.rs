//! Least squares by the modified Gram-Schmidt process.
//!
//! With orthonormal columns `e_1, ..., e_k` that span the regressors, the residuals of `y` are
//! `y - Σ_j <e_j, y> e_j`. No coefficient is ever computed, so collinear regressors do no harm.

/// Residuals with at most this share of the values' sum of squares are rounding noise. As a ratio
/// of lengths it is 1e-11.
const NOISE_SHARE: f64 = 1e-22;

/// Columns that are orthonormal over their first `rows` entries.
///
/// Further entries take no part in the fit but undergo the same operations, which makes
/// predictions of them.
#[derive(Debug)]
pub(crate) struct Basis {
    rows: usize,
    /// The constant, then one column for each regressor that was kept.
    pub columns: Vec<Vec<f64>>,
}

impl Basis {
    /// The basis of a constant and some regressors, each with `length` entries of which the first
    /// `rows` are fitted. A regressor that the earlier ones explain is left out.
    pub fn with_constant(
        rows: usize,
        length: usize,
        regressors: impl IntoIterator<Item = Vec<f64>>,
    ) -> Self {
        let constant = vec![1.0 / (rows as f64).sqrt(); length];
        let mut basis = Self {
            rows,
            columns: vec![constant],
        };
        for regressor in regressors {
            if let Some(residuals) = basis.unexplained(regressor) {
                let norm = basis.dot(&residuals, &residuals).sqrt();
                let column = residuals.into_iter().map(|value| value / norm).collect();
                basis.columns.push(column);
            }
        }
        basis
    }

    /// The number of independent regressors, the constant included.
    pub fn rank(&self) -> usize {
        self.columns.len()
    }

    /// The inner product over the fitted rows.
    pub fn dot(&self, first: &[f64], second: &[f64]) -> f64 {
        let pairs = first.iter().zip(second).take(self.rows);
        pairs.map(|(left, right)| left * right).sum()
    }

    /// The values less their least-squares fit.
    pub fn residuals(&self, mut values: Vec<f64>) -> Vec<f64> {
        self.subtract_projections(&mut values);
        // The second round removes what rounding left of the first.
        self.subtract_projections(&mut values);
        values
    }

    /// The residuals, unless they are only rounding noise.
    pub fn unexplained(&self, values: Vec<f64>) -> Option<Vec<f64>> {
        let total_squares = self.dot(&values, &values);
        let residuals = self.residuals(values);
        let residual_squares = self.dot(&residuals, &residuals);
        (residual_squares > NOISE_SHARE * total_squares).then_some(residuals)
    }

    fn subtract_projections(&self, values: &mut [f64]) {
        for column in &self.columns {
            let coordinate = self.dot(column, values);
            for (value, entry) in values.iter_mut().zip(column) {
                *value -= coordinate * entry;
            }
        }
    }
}
