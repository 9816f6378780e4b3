//! Intensity regression for upgrades and downgrades, and the score test for measurement error.
//!
//! Each direction has the intensity `baseline * exp(beta' x(t))`, and is fitted alone.
//!
//! Voß (2012), *Ein Score-Test auf Messfehler in Ratingmigrationen*, TU Dortmund.

mod data;
mod design;
mod estimation;
mod factor;
mod full;
mod gaps;
mod partial;
mod regress;
mod sample;
mod scan;
mod scenario;
mod score;
mod series;
mod simulation;
mod study;

pub use data::{Covariate, RegressionData, Series};
pub use design::{Jumps, Terms, Ties};
pub use estimation::Likelihood;
pub use regress::{
    BaselinePoint, Coefficient, DirectionFit, LikelihoodRatio, RegressOptions, Regression, regress,
};
pub use scan::{LagFit, Scan};
pub use scenario::{Model, Scenario, ScenarioMatrix, Setting, Stage, Variable};
pub use score::{
    DirectionScore, ScoreBootstrap, ScoreOptions, ScoreTest, Variance, Verdict, score_test,
};
pub(crate) use simulation::{COVARIATES, TRUTH};
pub use simulation::{
    ErrorTiming, MeasurementOptions, MeasurementRow, MeasurementSample, simulate_measurement_error,
};
pub use study::{
    Bias, BiasCell, BiasStudyOptions, Cell, Rejections, Replications, ScoreCell, ScoreStudyOptions,
    Study, study_bias, study_score_test,
};

use crate::matrices::Direction;

const DIRECTIONS: [Direction; 2] = [Direction::Up, Direction::Down];
