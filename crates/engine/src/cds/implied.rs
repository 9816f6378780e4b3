//! The default probabilities that spreads imply.

use serde::Serialize;

use super::{Outline, Panel};
use crate::error::{require, require_flag};
use crate::options::check_positive;
use crate::words::counted;
use crate::{Error, Result};

crate::options! {
    pub struct PdOptions {
        /// Spreads in basis points, instead of a file
        spread_bp: Vec<f64> = Vec::new(),
        /// Loss given default
        lgd: f64 = 0.6,
        /// Horizon in years
        horizon: f64 = 1.0,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImpliedSeries {
    pub name: String,
    /// The spread over the loss given default.
    pub hazard: Vec<f64>,
    /// The thesis's PD: the hazard times the horizon, at most 1.
    pub pd_linear: Vec<f64>,
    pub pd: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImpliedPds {
    #[serde(flatten)]
    pub outline: Option<Outline>,
    pub series: Vec<ImpliedSeries>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

pub(super) fn check_lgd(lgd: f64) -> Result<()> {
    require_flag!(lgd <= 1.0, "--lgd must be at most 1, not {lgd}");
    check_positive("lgd", lgd)
}

pub(super) fn check_spreads(spreads: &[f64]) -> Result<()> {
    spreads
        .iter()
        .try_for_each(|&spread| check_positive("spread-bp", spread))
        .map_err(|error| Error::Data(error.to_string()))
}

/// From a panel, or else from the spreads in the options.
pub fn implied_pds(panel: Option<&Panel>, options: &PdOptions) -> Result<ImpliedPds> {
    check_lgd(options.lgd)?;
    check_positive("horizon", options.horizon)?;
    check_spreads(&options.spread_bp)?;
    require_flag!(
        panel.is_some() == options.spread_bp.is_empty(),
        "give either a FILE or --spread-bp"
    );
    let implied = |name: &str, spreads: &[f64]| {
        let hazard: Vec<f64> = spreads
            .iter()
            .map(|spread| spread / 10_000.0 / options.lgd)
            .collect();
        let cumulative = || hazard.iter().map(|hazard| hazard * options.horizon);
        ImpliedSeries {
            name: name.to_owned(),
            pd_linear: cumulative().map(|own| own.min(1.0)).collect(),
            pd: cumulative().map(|own| -(-own).exp_m1()).collect(),
            hazard,
        }
    };
    let (series, mut warnings) = match panel {
        Some(panel) => {
            require_flag!(!panel.is_logarithmic, "--log does not go with implied PDs");
            require!(
                panel.not_positive.is_none(),
                "{}, but a PD needs a positive spread",
                panel.not_positive.as_deref().unwrap_or_default()
            );
            (
                panel
                    .names
                    .iter()
                    .map(|own| implied(&own.name, &own.values))
                    .collect(),
                panel.warnings.clone(),
            )
        }
        None => (vec![implied("spread", &options.spread_bp)], Vec::new()),
    };
    let capped = series
        .iter()
        .flat_map(|own| &own.hazard)
        .filter(|&hazard| hazard * options.horizon > 1.0)
        .count();
    if capped > 0 {
        warnings.push(format!(
            "The linear PD is capped at 1 for {}.",
            counted(capped, "spread")
        ));
    }
    Ok(ImpliedPds {
        outline: panel.map(|panel| panel.outline.clone()),
        series,
        warnings,
    })
}
