//! Migration matrices: three estimators, generators of published matrices, and tests of the Markov assumption.
//!
//! Matrices are lists of rows, from origin to destination, with default last. A grade in which nobody was at risk is
//! absorbing in all calculations, and its row is reported as unknown.

mod aalen_johansen;
mod bootstrap;
mod cohort;
mod duration;
mod estimate;
mod generator;
mod homogeneity;
mod momentum;
mod published;
mod results;

pub use estimate::{MatrixOptions, Method, matrix};
pub use generator::{Embedding, GeneratorOptions, Reason, Repair, generator};
pub use homogeneity::{GradeTest, Homogeneity, HomogeneityOptions, Period, homogeneity};
pub use momentum::{Direction, GradeMomentum, Momentum, MomentumFit, MomentumOptions, momentum};
pub use published::{Published, PublishedRow, Withdrawals};
pub use results::{CohortCounts, Grid, Migration, Mobility, Rates, Term};
