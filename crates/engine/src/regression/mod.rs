//! Intensity regression for upgrades and downgrades, and the score test for measurement error.
//!
//! # The model
//!
//! Upgrades and downgrades are the two *directions*. Each has its parameters and is fitted
//! separately. An obligor with the covariates `x(t)` moves in a direction with the intensity
//!
//! ```text
//! intensity(t) = Y(t) * baseline * exp(beta' x(t))
//! ```
//!
//! per year. `Y(t)` is 1 while the obligor can make such a move and 0 otherwise, so it is 0 for
//! upgrades in the best grade. Default counts as the grade below the worst. An event sees the
//! covariates that held just before it, never those that are dated at the same time.
//!
//! # What to call
//!
//! | Question | Function |
//! |---|---|
//! | What drives the moves, and at which lag? | [`regress()`] |
//! | How does this obligor migrate in this economy? | [`Model::migration`] |
//! | Do the waiting times scatter more than the model allows? | [`score_test`] |
//! | What do data with measurement error look like? | [`simulate_measurement_error`] |
//! | How far does neglected error shrink the estimates? | [`study_bias`] |
//! | How often does the score test reject? | [`study_score_test`] |
//!
//! [`regress()`] and [`score_test`] read a [`RegressionData`], from which [`Terms`] picks the
//! covariates.
//!
//! # Source
//!
//! Voß (2012), *Ein Score-Test auf Messfehler in Ratingmigrationen*, dissertation, TU Dortmund.
//! The model is its equation (2.10).

// The data and the choice of terms.
mod data;
mod directions;
mod terms;

// From a history to segments of time at risk with constant covariates.
mod cells;
mod column;
mod design;
mod factor;
mod pieces;
mod sample;
mod series;

// The two likelihoods and their maximum.
mod algebra;
mod estimation;
mod event_times;
mod full;
mod newton;
mod partial;
mod risk_sums;
mod robust;

// The regression and its migration matrices.
mod direction_fit;
mod migration;
mod model;
mod regress;
mod scan;
mod scenario;

// The score test.
mod bootstrap;
mod gaps;
mod score;
mod statistic;

// Artificial portfolios.
mod simulation;
mod study;

pub use data::{Covariate, RegressionData, Series};
pub use direction_fit::{BaselinePoint, Coefficient, DirectionFit, LikelihoodRatio};
pub use estimation::Likelihood;
pub use migration::ScenarioMatrix;
pub use model::{Model, Variable};
pub use regress::{RegressOptions, Regression, regress};
pub use scan::{LagFit, Scan};
pub use scenario::{Scenario, Setting, Stage};
pub use score::{
    DirectionScore, ScoreBootstrap, ScoreOptions, ScoreTest, Variance, Verdict, score_test,
};
pub(crate) use simulation::{COEFFICIENTS, COVARIATES};
pub use simulation::{
    ErrorTiming, MeasurementOptions, MeasurementRow, MeasurementSample, simulate_measurement_error,
};
pub use study::{
    Bias, BiasCell, BiasStudyOptions, Cell, Rejections, Replications, ScoreCell, ScoreStudyOptions,
    Study, study_bias, study_score_test,
};
pub use terms::{Jumps, Terms, Ties};
