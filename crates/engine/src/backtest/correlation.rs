//! Asset correlations, and the default covariance that they imply.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::{require, require_flag};
use crate::numerics::markov::Matrix;
use crate::numerics::normal;
use crate::numerics::quadrature::gauss_legendre;
use crate::options::{FlagValue, check_count};

/// A number, or a class of the Basel IRB formula.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Correlation {
    Given(f64),
    Corporate,
    Financial,
    Retail,
    Mortgage,
    Revolving,
}

const CLASSES: [(&str, Correlation); 5] = [
    ("corporate", Correlation::Corporate),
    ("financial", Correlation::Financial),
    ("retail", Correlation::Retail),
    ("mortgage", Correlation::Mortgage),
    ("revolving", Correlation::Revolving),
];

impl FlagValue for Correlation {
    const PLACEHOLDER: &'static str = "RHO";

    fn parse(text: &str) -> std::result::Result<Self, String> {
        let class = CLASSES
            .iter()
            .find(|class| class.0.eq_ignore_ascii_case(text))
            .map(|class| class.1);
        class
            .or(f64::parse(text).ok().map(Self::Given))
            .ok_or_else(|| {
                "a number, corporate, financial, retail, mortgage or revolving".to_owned()
            })
    }

    fn show(&self) -> String {
        match self {
            Self::Given(rho) => rho.to_string(),
            _ => CLASSES
                .iter()
                .find(|class| class.1 == *self)
                .map_or("", |class| class.0)
                .to_owned(),
        }
    }
}

crate::options! {
    pub struct CorrelationOptions {
        /// Asset correlation, or a Basel class: corporate (the default), financial, retail, mortgage, revolving
        rho: Option<Correlation> = None,
        /// Annual sales in EUR million, for the corporate class
        sales: Option<f64> = None,
        /// Loadings on several factors, instead of --rho
        loadings: Vec<f64> = Vec::new(),
        /// The upper triangle of the factors' correlations, row by row
        factor_corr: Vec<f64> = Vec::new(),
    }
}

impl CorrelationOptions {
    /// The flags override `from_file`.
    pub(super) fn resolve(&self, pd: f64, from_file: Option<Correlation>) -> Result<f64> {
        let weight = |steepness: f64| (-steepness * pd).exp_m1() / (-steepness).exp_m1();
        let corporate = 0.24
            - 0.12 * weight(50.0)
            - self.sales.map_or(0.0, |sales| {
                0.04 * (1.0 - (sales.clamp(5.0, 50.0) - 5.0) / 45.0)
            });
        let rho = match self.rho.or(from_file).unwrap_or(Correlation::Corporate) {
            _ if !self.loadings.is_empty() || !self.factor_corr.is_empty() => self.of_loadings()?,
            Correlation::Given(rho) => rho,
            Correlation::Corporate => corporate,
            Correlation::Financial => 1.25 * corporate,
            Correlation::Retail => 0.16 - 0.13 * weight(35.0),
            Correlation::Mortgage => 0.15,
            Correlation::Revolving => 0.04,
        };
        require!(
            (0.0..1.0).contains(&rho),
            "rho must be at least 0 and below 1, not {rho}"
        );
        Ok(rho)
    }

    /// w'Cw.
    fn of_loadings(&self) -> Result<f64> {
        let factors = self.loadings.len();
        check_count("loadings", factors, 1, 50)?;
        require_flag!(self.rho.is_none(), "--loadings takes the place of --rho");
        require_flag!(
            self.loadings.iter().all(|loading| loading.abs() <= 1e6),
            "--loadings are far too large"
        );
        let pairs = factors * (factors - 1) / 2;
        require_flag!(
            [0, pairs].contains(&self.factor_corr.len()),
            "--factor-corr needs {pairs} values for {factors} loadings"
        );
        let mut matrix = Matrix::identity(factors, factors);
        for ((row, column), &value) in (0..factors)
            .flat_map(|row| (row + 1..factors).map(move |column| (row, column)))
            .zip(&self.factor_corr)
        {
            (matrix[(row, column)], matrix[(column, row)]) = (value, value);
        }
        // Cholesky succeeds exactly if no eigenvalue lies below the shift.
        require!(
            (&matrix + Matrix::identity(factors, factors) * 1e-10)
                .cholesky()
                .is_some(),
            "the --factor-corr matrix is not positive semidefinite"
        );
        let loadings = nalgebra::DVector::from_column_slice(&self.loadings);
        let rho = loadings.dot(&(matrix * &loadings));
        Ok(if rho < 0.0 { 0.0 } else { rho })
    }
}

/// Of two obligors' default indicators, in a form that does not cancel.
pub(super) fn default_covariance(pds: [f64; 2], rhos: [f64; 2]) -> f64 {
    static NODES: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(64));
    let ([h, k], end) = (pds.map(normal::quantile), (rhos[0] * rhos[1]).sqrt().asin());
    let integrand = |angle: f64| {
        (-(h * h + k * k - 2.0 * h * k * angle.sin()) / (2.0 * angle.cos().powi(2))).exp()
    };
    NODES
        .iter()
        .map(|(node, weight)| weight * integrand(node * end))
        .sum::<f64>()
        * end
        / TAU
}
