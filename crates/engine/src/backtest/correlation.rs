//! The asset correlation `ρ`: given, from the Basel IRB formulas, or from several factors.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::advice::{Mention, flag};
use crate::error::{require, require_flag};
use crate::numerics::markov::Matrix;
use crate::options::{FlagValue, check_count};

/// More factors than anyone lists by hand.
const MAX_FACTORS: usize = 50;
/// Keeps the loadings' quadratic form finite.
const MAX_LOADING: f64 = 1e6;
/// Rounding may take an eigenvalue of a singular correlation matrix this far below 0.
const EIGENVALUE_SLACK: f64 = 1e-10;

/// An asset correlation `ρ`: a number, or a class of the Basel IRB formula.
///
/// Some classes depend on the PD `π` through `w(k) = (1 - exp(-k π)) / (1 - exp(-k))`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Correlation {
    /// This number, which must be at least 0 and below 1.
    Given(f64),
    /// `ρ = 0.24 - 0.12 w(50)`. If the annual sales `S` are given, they are held between 5 and 50
    /// million euros, and `ρ` is lowered by `0.04 (1 - (S - 5) / 45)`.
    Corporate,
    /// Financial institutions: 1.25 times the corporate correlation, after any lowering for sales.
    Financial,
    /// Other retail exposures: `ρ = 0.16 - 0.13 w(35)`.
    Retail,
    /// Residential mortgages: `ρ = 0.15`.
    Mortgage,
    /// Revolving retail exposures: `ρ = 0.04`.
    Revolving,
}

impl Correlation {
    const CLASSES: [Self; 5] = [
        Self::Corporate,
        Self::Financial,
        Self::Retail,
        Self::Mortgage,
        Self::Revolving,
    ];

    /// `ρ` at a PD, by the formulas that the variants state.
    fn value(self, pd: f64, sales: Option<f64>) -> f64 {
        match self {
            Self::Given(rho) => rho,
            Self::Corporate => corporate(pd, sales),
            Self::Financial => 1.25 * corporate(pd, sales),
            Self::Retail => 0.16 - 0.13 * basel_weight(35.0, pd),
            Self::Mortgage => 0.15,
            Self::Revolving => 0.04,
        }
    }
}

/// `w(k) = (1 - exp(-k π)) / (1 - exp(-k))` for the steepness `k`.
fn basel_weight(steepness: f64, pd: f64) -> f64 {
    (-steepness * pd).exp_m1() / (-steepness).exp_m1()
}

/// See [`Correlation::Corporate`].
fn corporate(pd: f64, sales: Option<f64>) -> f64 {
    let small_firm_relief = match sales {
        Some(sales) => 0.04 * (1.0 - (sales.clamp(5.0, 50.0) - 5.0) / 45.0),
        None => 0.0,
    };
    0.24 - 0.12 * basel_weight(50.0, pd) - small_firm_relief
}

impl FlagValue for Correlation {
    const PLACEHOLDER: &'static str = "RHO";

    fn parse(text: &str) -> std::result::Result<Self, String> {
        for class in Self::CLASSES {
            if class.show().eq_ignore_ascii_case(text) {
                return Ok(class);
            }
        }
        let expected = "a number, corporate, financial, retail, mortgage or revolving";
        f64::parse(text)
            .map(Self::Given)
            .map_err(|_| expected.to_owned())
    }

    fn show(&self) -> String {
        match self {
            Self::Given(rho) => rho.to_string(),
            Self::Corporate => "corporate".to_owned(),
            Self::Financial => "financial".to_owned(),
            Self::Retail => "retail".to_owned(),
            Self::Mortgage => "mortgage".to_owned(),
            Self::Revolving => "revolving".to_owned(),
        }
    }
}

crate::options! {
    /// Where the asset correlation `ρ` comes from.
    ///
    /// These options override a row's [`Count::rho`](super::Count::rho). Without either, the class
    /// is [`Correlation::Corporate`].
    ///
    /// Loadings `w` on several factors with the correlation matrix `C`, as in equation 1.3, give
    /// `ρ = w'Cw`. The factors are independent unless `factor_corr` says otherwise.
    pub struct CorrelationOptions {
        /// Asset correlation, or a Basel class: corporate (the default), financial, retail,
        /// mortgage, revolving
        rho: Option<Correlation> = None,
        /// Annual sales in EUR million, for the corporate class
        sales: Option<f64> = None,
        /// Loadings on several factors, instead of --rho
        loadings: Vec<f64> = Vec::new(),
        /// The upper triangle of the factors' correlations, row by row
        factor_corr: Vec<f64> = Vec::new(),
    }
}

/// `ρ` may come from a file too, so a sentence says "rho". The flag overrides any.
pub(super) fn rho_flag() -> Mention {
    flag("rho").written("rho").button("Change the correlation")
}

impl CorrelationOptions {
    /// `ρ` for a row with this PD, which may bring a correlation with it.
    pub(super) fn resolve(&self, pd: f64, of_row: Option<Correlation>) -> Result<f64> {
        let rho = if self.loadings.is_empty() && self.factor_corr.is_empty() {
            let correlation = self.rho.or(of_row).unwrap_or(Correlation::Corporate);
            correlation.value(pd, self.sales)
        } else {
            self.rho_of_loadings()?
        };
        require!(
            (0.0..1.0).contains(&rho),
            "{} must be at least 0 and below 1, not {rho}",
            rho_flag().called("the correlation")
        );
        Ok(rho)
    }

    /// `ρ = w'Cw`.
    fn rho_of_loadings(&self) -> Result<f64> {
        check_count("loadings", self.loadings.len(), 1, MAX_FACTORS)?;
        require_flag!(
            self.rho.is_none(),
            "{} takes the place of {}",
            flag("loadings").called("a list of loadings").take_back(),
            flag("rho")
                .called("the correlation")
                .take_back()
                .button("Reset the correlation")
        );
        require_flag!(
            self.loadings
                .iter()
                .all(|loading| loading.abs() <= MAX_LOADING),
            "{} are far too large",
            flag("loadings").called("the loadings")
        );
        let loadings = DVector::from_column_slice(&self.loadings);
        let rho = loadings.dot(&(self.factor_matrix()? * &loadings));
        // Only rounding can make it negative. Unlike `max`, this lets NaN through to be refused.
        Ok(if rho < 0.0 { 0.0 } else { rho })
    }

    /// The correlation matrix `C` of at least one factor.
    fn factor_matrix(&self) -> Result<Matrix> {
        let factors = self.loadings.len();
        let pairs = factors * (factors - 1) / 2;
        require_flag!(
            self.factor_corr.is_empty() || self.factor_corr.len() == pairs,
            "{} needs {pairs} values for {factors} loadings",
            flag("factor-corr")
        );
        let mut matrix = Matrix::identity(factors, factors);
        let mut upper_triangle = self.factor_corr.iter().copied();
        for row in 0..factors {
            for column in row + 1..factors {
                let correlation = upper_triangle.next().unwrap_or(0.0);
                matrix[(row, column)] = correlation;
                matrix[(column, row)] = correlation;
            }
        }
        // Cholesky succeeds exactly if the shift makes every eigenvalue positive.
        let shifted = &matrix + Matrix::identity(factors, factors) * EIGENVALUE_SLACK;
        require!(
            shifted.cholesky().is_some(),
            "the {} matrix is not positive semidefinite",
            flag("factor-corr").called("factors' correlation")
        );
        Ok(matrix)
    }
}
