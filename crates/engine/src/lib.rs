//! Statistics of credit-rating histories.
//!
//! Each method takes its data and one options struct, and returns one result struct.
//!
//! ```
//! use notch::kernel::{Bandwidth, Durations, HazardOptions, hazard};
//!
//! // Entry, exit, and whether the exit is a default.
//! let durations = Durations::new([(0.0, 1.0, true), (0.0, 2.0, true), (0.5, 4.0, false)])?;
//! let mut options = HazardOptions::default();
//! options.smoothing.bandwidth = Some(Bandwidth::Given(1.5));
//! options.points.at = vec![2.0];
//!
//! let result = hazard(&durations, &options)?;
//! let survival = result.fit.curve[0].survival.unwrap().survival.unwrap();
//! assert!((survival - 1.0 / 3.0).abs() < 1e-15);
//! # Ok::<(), notch::Error>(())
//! ```

pub mod backtest;
pub mod cds;
mod error;
pub mod frailty;
pub mod history;
pub mod kernel;
#[doc(hidden)]
pub mod lessons;
pub mod matrices;
mod numerics;
pub mod options;
pub mod portfolio;
mod random;
pub mod regression;
mod risk_set;
pub mod runner;
pub mod summary;
#[doc(hidden)]
pub mod words;

pub use error::{Error, Result};
pub use runner::{Runner, Serial};
