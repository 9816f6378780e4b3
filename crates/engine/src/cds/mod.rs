//! CDS spreads, the default probabilities that they imply, and their correlation.
//!
//! [`Quotes`] become a [`Panel`] without gaps, on which the panel regressions are fitted.
//!
//! Bassi Mbobda (2013), *CDS und Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*, TU Dortmund.

mod bayes;
mod compare;
mod correlation;
mod describe;
mod design;
mod fill;
mod fit;
mod implied;
mod likelihood;
mod panel;
mod pricing;
mod search;
mod simulation;

pub use bayes::{Bayes, BayesOptions, EffectDensity, Posterior, Prior, bayes};
pub use compare::{Candidate, CompareOptions, Comparison, compare};
pub use correlation::{Correlation, CorrelationOptions, Horizon, correlation};
pub use describe::{CorrelationMatrix, DescribeOptions, Description, SeriesStatistics, describe};
pub use design::{Effects, Parameter, Specification, Terms};
pub use fill::Fill;
pub use fit::{Ar1Test, Estimate, Fit, FitOptions, Method, fit, normal_scores};
pub use implied::{ImpliedPds, ImpliedSeries, PdOptions, implied_pds};
pub use panel::{INDEX_NAMES, Outline, Panel, PanelOptions, Quote, Quotes, Series, Unit};
pub use pricing::{CurvePoint, Price, PriceOptions, price};
pub use simulation::{Simulated, SimulationOptions, simulate};
