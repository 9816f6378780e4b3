//! The data by name or by day, which is all that the Polya sampler needs of them.

use nalgebra::Matrix4;

use crate::cds::design::Design;
use crate::cds::least_squares::{Coefficients, Row};

/// The groups of observations that share an effect.
pub(in crate::cds::bayes) struct Groups {
    /// Whether the groups are the names, as opposed to the days.
    pub are_names: bool,
    /// Each group's mean of the plain rows.
    pub means: Vec<Row>,
    /// `r`, the observations in each group.
    pub size: f64,
    /// The cross products of the design's rows about their group's mean. Unlike in `means`, the
    /// response here is what `pooled_slopes` leave of it.
    pub within: Matrix4<f64>,
    /// The slopes of pooled least squares, with 0 for the constant.
    pub pooled_slopes: Coefficients,
}

impl Groups {
    pub fn new(design: &Design<'_>) -> Self {
        let are_names = design.specification.has_random_names();
        let design_means = if are_names {
            &design.name_means
        } else {
            &design.day_means
        };
        let within = if are_names {
            design.strata.rest + design.strata.days
        } else {
            design.strata.rest + design.strata.names
        };
        Self {
            are_names,
            means: design_means
                .iter()
                .map(|mean| design.transform.plain_row(mean))
                .collect(),
            size: design.n_obs() / design_means.len() as f64,
            within,
            pooled_slopes: design.transform.slopes,
        }
    }

    /// `K`.
    pub fn count(&self) -> usize {
        self.means.len()
    }
}
