//! The default probabilities that spreads imply.
//!
//! A spread pays for the expected loss, so it is the hazard times the loss given default.
//!
//! See Bassi Mbobda (2013), *CDS und Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*,
//! section 3.1.

use serde::Serialize;

use super::{BASIS_POINTS, Outline, Panel};
use crate::advice::{Message, flag, message, sentences};
use crate::error::require_flag;
use crate::options::check_positive;
use crate::words::counted;
use crate::{Error, Result};

crate::options! {
    /// The options of [`implied_pds`].
    pub struct PdOptions {
        /// Spreads in basis points, instead of a file
        spread_bp: Vec<f64> = Vec::new(),
        /// Loss given default
        lgd: f64 = 0.6,
        /// Horizon in years
        horizon: f64 = 1.0,
    }
}

/// What the spreads of one name imply. Each list has an entry for each spread.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImpliedSeries {
    /// The name, or `spread` for the spreads in the options.
    pub name: String,
    /// The spread over the loss given default, per year.
    pub hazard: Vec<f64>,
    /// The thesis's PD, as a fraction: the hazard times the horizon, at most 1.
    pub pd_linear: Vec<f64>,
    /// The PD over the horizon at a constant hazard, as a fraction.
    pub pd: Vec<f64>,
}

impl ImpliedSeries {
    fn new(name: &str, spreads: &[f64], options: &PdOptions) -> Self {
        let hazard: Vec<f64> = spreads
            .iter()
            .map(|spread| spread / BASIS_POINTS / options.lgd)
            .collect();
        let linear_pd = |hazard: &f64| (hazard * options.horizon).min(1.0);
        let pd = |hazard: &f64| -(-(hazard * options.horizon)).exp_m1();
        Self {
            name: name.to_owned(),
            pd_linear: hazard.iter().map(linear_pd).collect(),
            pd: hazard.iter().map(pd).collect(),
            hazard,
        }
    }
}

/// The result of [`implied_pds`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImpliedPds {
    /// The names and the dates. `None` if the spreads came from the options.
    #[serde(flatten)]
    pub outline: Option<Outline>,
    /// One entry for each name, or a single one for the spreads in the options.
    pub series: Vec<ImpliedSeries>,
    /// The panel's warnings, and one if a linear PD is capped. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// The PDs behind the spreads of a panel, or else behind the spreads in the options.
///
/// With the spread as a fraction:
///
/// ```text
/// hazard    = spread / lgd
/// pd        = 1 - exp(-hazard horizon)
/// pd_linear = min(hazard horizon, 1)
/// ```
///
/// These are the market's PDs, which include a premium for risk.
///
/// # Errors
/// - [`Error::Flag`] unless exactly one of the panel and `spread_bp` is given, if the panel holds
///   logarithms, or if `lgd` or `horizon` is out of range.
/// - [`Error::Data`] for a spread of 0 or less, or one in `spread_bp` that is out of range.
///
/// # Examples
/// ```
/// use notch::cds::{PdOptions, implied_pds};
///
/// let options = PdOptions::default().spread_bp([100.0]).lgd(0.5).horizon(2.0);
/// let implied = &implied_pds(None, &options)?.series[0];
/// assert_eq!(implied.hazard, [0.02]);
/// assert_eq!(implied.pd_linear, [0.04]);
/// assert!((implied.pd[0] - (1.0 - f64::exp(-0.04))).abs() < 1e-15);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn implied_pds(panel: Option<&Panel>, options: &PdOptions) -> Result<ImpliedPds> {
    check_lgd(options.lgd)?;
    check_positive("horizon", options.horizon)?;
    check_spreads(&options.spread_bp)?;
    require_flag!(
        panel.is_some() == options.spread_bp.is_empty(),
        message!("give either a FILE or {}", flag("spread-bp"))
            .reworded("give either a file of spreads or a list of them")
    );
    let mut result = match panel {
        Some(panel) => from_panel(panel, options)?,
        None => ImpliedPds {
            outline: None,
            series: vec![ImpliedSeries::new("spread", &options.spread_bp, options)],
            warnings: Vec::new(),
            messages: Vec::new(),
        },
    };

    let n_capped = result
        .series
        .iter()
        .flat_map(|series| &series.hazard)
        .filter(|&hazard| hazard * options.horizon > 1.0)
        .count();
    if n_capped > 0 {
        result.messages.push(message!(
            "The linear PD is capped at 1 for {}.",
            counted(n_capped, "spread")
        ));
        result.warnings = sentences(&result.messages);
    }
    Ok(result)
}

fn from_panel(panel: &Panel, options: &PdOptions) -> Result<ImpliedPds> {
    require_flag!(
        !panel.is_logarithmic,
        "{} does not go with implied PDs",
        flag("log")
            .called("taking logarithms")
            .take_back()
            .button("Take no logarithms")
    );
    if let Some(place) = &panel.not_positive {
        return Err(Error::data(message!(
            "{place}, but a PD needs a positive spread"
        )));
    }
    let series = panel
        .names
        .iter()
        .map(|series| ImpliedSeries::new(&series.name, &series.values, options))
        .collect();
    Ok(ImpliedPds {
        outline: Some(panel.outline.clone()),
        series,
        warnings: sentences(&panel.warnings),
        messages: panel.warnings.clone(),
    })
}

pub(super) fn check_lgd(lgd: f64) -> Result<()> {
    require_flag!(lgd <= 1.0, "{} must be at most 1, not {lgd}", flag("lgd"));
    check_positive("lgd", lgd)
}

/// Spreads are data even where a flag gives them, so a bad one is an [`Error::Data`].
pub(super) fn check_spreads(spreads: &[f64]) -> Result<()> {
    for &spread in spreads {
        check_positive("spread-bp", spread).map_err(|error| Error::data(error.message()))?;
    }
    Ok(())
}
