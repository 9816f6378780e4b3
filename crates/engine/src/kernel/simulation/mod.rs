//! Two processes with known rates, from chapter 4 of Ponyatovskyy (2009).
//!
//! Exponentials and logarithms come from `libm`, so that a seed gives the same sample on every
//! platform.

mod markov;
mod survival;

pub(super) use markov::MarkovProcess;
pub use markov::{MarkovOptions, MarkovSample, simulate_markov};
pub use survival::{SurvivalOptions, SurvivalSample, simulate_survival};

/// Bounds the memory that a sample takes.
pub(super) const MAX_OBLIGORS: usize = 5_000_000;
