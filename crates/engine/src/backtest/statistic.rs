//! A test statistic with its p-value.

use serde::Serialize;

/// A test's statistic and p-value. Both are `None` where the test does not exist.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Statistic {
    /// The statistic, which is finite and has no unit.
    pub statistic: Option<f64>,
    /// The degrees of freedom, if they depend on the data. Serde skips `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub df: Option<usize>,
    /// The probability of a statistic at least as extreme, if the PDs are right.
    pub p_value: Option<f64>,
}

impl Statistic {
    /// A test that does not exist, unless the statistic is finite.
    pub(super) fn new(statistic: f64, p_value_of: impl Fn(f64) -> f64) -> Self {
        if !statistic.is_finite() {
            return Self::default();
        }
        Self {
            statistic: Some(statistic),
            df: None,
            p_value: Some(p_value_of(statistic)),
        }
    }
}
