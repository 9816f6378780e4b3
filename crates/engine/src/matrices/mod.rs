//! Migration matrices: three estimators, generators of published matrices, and tests of the Markov
//! assumption.
//!
//! | Function | Question |
//! |---|---|
//! | [`matrix()`] | How likely is each move within some years, given a rating history? |
//! | [`generator()`] | Which intensities lie behind a published matrix? |
//! | [`homogeneity()`] | Are the intensities the same in all periods? |
//! | [`momentum()`] | Does a downgrade make the next one likelier? |
//!
//! # Model and symbols
//! An obligor's state is taken for a Markov chain in continuous time on `K` states, of which the
//! last, default, is absorbing. Obligors are independent. [`history`](crate::history) explains
//! stays, windows and clocks.
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `P(t)` | The migration matrix: `P_ij(t)` is the chance to be in `j`, `t` years after `i` |
//! | `Q` | The generator: `q_ij` is the intensity per year of moves from `i` to `j` |
//! | `N_ij` | The number of moves from `i` to `j` |
//! | `R_i` | The years at risk in `i`, or *exposure* |
//!
//! A generator has no negative entry off its diagonal, and its rows sum to 0. If it is constant,
//! the chain is *homogeneous* and `P(t) = exp(tQ)`. The last column of `P(t)` holds the
//! probabilities of default (PDs).
//!
//! Matrices are lists of rows, from origin to destination, in the order of the scale. If nobody was
//! at risk in a grade, its row is reported as unknown, and the other rows are computed as if nobody
//! ever left it.

mod aalen_johansen;
mod bootstrap;
mod cohort;
mod derivatives;
mod duration;
mod estimate;
mod estimator;
mod generator;
mod greenwood;
mod homogeneity;
mod horizons;
mod instants;
mod momentum;
mod momentum_fit;
mod published;
mod repair;
mod results;
mod totals;
mod uncertainty;

pub use estimate::{MatrixOptions, Method, matrix};
pub use generator::{Embedding, GeneratorOptions, Reason, generator};
pub use homogeneity::{GradeTest, Homogeneity, HomogeneityOptions, Period, homogeneity};
pub use momentum::{Direction, GradeMomentum, Momentum, MomentumFit, MomentumOptions, momentum};
pub use published::{Published, PublishedRow, Withdrawals};
pub use repair::Repair;
pub use results::{CohortCounts, Grid, Migration, Mobility, Rates, Term};
