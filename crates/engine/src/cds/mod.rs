//! CDS spreads, the default probabilities that they imply, and their correlation.
//!
//! A default probability (PD) is about the spread divided by the loss given default. While that
//! loss is constant, the correlation of PDs can thus be read from spreads. A panel holds spreads in
//! basis points, or their logarithms.
//!
//! [`Quotes`] hold the data as they come, and a [`Panel`] puts them on common dates without gaps.
//!
//! | Function | Gives |
//! |---|---|
//! | [`describe()`] | Statistics, tests and correlations of the series themselves |
//! | [`implied_pds`] | The hazard and the PD behind each spread |
//! | [`fit()`] | One model, by restricted or plain maximum likelihood |
//! | [`compare()`] | All models, with their AIC |
//! | [`correlation()`] | The correlation function of a model with given parameters |
//! | [`bayes()`] | The posterior of one model |
//! | [`price`] | A hazard curve from the quotes of several maturities, and contracts on it |
//! | [`simulate`] | A panel drawn from the model |
//!
//! # The model
//!
//! The spread `y` of name `i = 1..N` on day `t = 1..T` follows its past and a market index `x`:
//!
//! ```text
//! y_it = mu + eta y_(i,t-1) + beta x_t + alpha_i + lambda_t + eps_it
//!
//! alpha_i  ~ N(0, var_name)                         the effect of the name
//! lambda_t ~ N(0, var_time)                         the effect of the day
//! cov(eps_it, eps_is) = var_error phi^|t-s|         normal AR(1) errors
//! ```
//!
//! Effects and errors are otherwise independent, so only `lambda_t` ties two names together. A
//! [`Specification`] says which terms a model has. Each date of the panel is one day, however far
//! it is from the last. The first date is day 0 and is taken as given, even by a model without the
//! lag. Every model thus has `N T` observations, and their likelihoods can be compared.
//!
//! The source is Bassi Mbobda (2013), *CDS und Ausfallwahrscheinlichkeitskorrelationen in
//! Krisenzeiten*, TU Dortmund, equations (34), (35) and (74). "The thesis" means this work.

mod bayes;
mod compare;
mod correlation;
mod describe;
mod design;
mod estimates;
mod fill;
mod fit;
mod implied;
mod least_squares;
mod likelihood;
mod maximum;
mod model;
mod panel;
mod pricing;
mod quotes;
mod search;
mod simulation;

pub use bayes::{Bayes, BayesOptions, EffectDensity, Posterior, Prior, bayes};
pub use compare::{Candidate, CompareOptions, Comparison, compare};
pub use correlation::{Correlation, CorrelationOptions, Horizon, correlation};
pub use describe::{CorrelationMatrix, DescribeOptions, Description, SeriesStatistics, describe};
pub use estimates::Estimate;
pub use fill::Fill;
pub use fit::{Ar1Test, Fit, FitOptions, Method, fit, normal_scores};
pub use implied::{ImpliedPds, ImpliedSeries, PdOptions, implied_pds};
pub use model::{Effects, Parameter, Specification, Terms};
pub use panel::{Outline, Panel, PanelOptions, Series, Unit};
pub use pricing::{CurvePoint, Price, PriceOptions, price};
pub use quotes::{INDEX_NAMES, Quote, Quotes};
pub use simulation::{Simulated, SimulationOptions, simulate};

/// The basis points in a fraction of 1.
const BASIS_POINTS: f64 = 10_000.0;
