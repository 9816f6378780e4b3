//! Least squares by Gram-Schmidt.

/// Columns that are orthonormal over their first `rows` entries. Further entries are carried along, for predictions.
#[derive(Debug)]
pub(crate) struct Basis {
    rows: usize,
    pub columns: Vec<Vec<f64>>,
}

impl Basis {
    /// Leaves out each regressor that the earlier ones explain.
    pub fn with_constant(
        rows: usize,
        length: usize,
        regressors: impl IntoIterator<Item = Vec<f64>>,
    ) -> Self {
        let mut basis = Self {
            rows,
            columns: vec![vec![1.0 / (rows as f64).sqrt(); length]],
        };
        for regressor in regressors {
            if let Some(rest) = basis.unexplained(regressor) {
                let norm = basis.dot(&rest, &rest).sqrt();
                basis
                    .columns
                    .push(rest.into_iter().map(|value| value / norm).collect());
            }
        }
        basis
    }

    pub fn rank(&self) -> usize {
        self.columns.len()
    }

    pub fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).take(self.rows).map(|(a, b)| a * b).sum()
    }

    pub fn residuals(&self, mut values: Vec<f64>) -> Vec<f64> {
        // The second round removes what rounding left of the first.
        for column in self.columns.iter().chain(&self.columns) {
            let share = self.dot(column, &values);
            values
                .iter_mut()
                .zip(column)
                .for_each(|(value, entry)| *value -= share * entry);
        }
        values
    }

    /// The residuals, unless they are only rounding noise.
    pub fn unexplained(&self, values: Vec<f64>) -> Option<Vec<f64>> {
        let size = self.dot(&values, &values);
        Some(self.residuals(values)).filter(|rest| self.dot(rest, rest) > 1e-22 * size)
    }
}
