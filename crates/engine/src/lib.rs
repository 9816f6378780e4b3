//! Statistics of credit-rating histories.
//!
//! Each method takes its data and one [options] struct, and returns one result struct or an
//! [`Error`]. This crate reads no files: `notch-input` turns a CSV or a workbook into its data.
//!
//! ```
//! use notch::kernel::{Bandwidth, Durations, HazardOptions, Points, Smoothing, hazard};
//!
//! // Entry, exit, and whether the exit is a default.
//! let durations = Durations::new([(0.0, 1.0, true), (0.0, 2.0, true), (0.5, 4.0, false)])?;
//! let options = HazardOptions::default()
//!     .smoothing(Smoothing::default().bandwidth(Bandwidth::Given(1.5)))
//!     .points(Points::default().at([2.0]));
//! let result = hazard(&durations, &options)?;
//!
//! // One of three defaults at 1, and one of two at 2.
//! let survival = result.fit.curve[0].survival.unwrap().survival.unwrap();
//! assert!((survival - 2.0 / 3.0 * 0.5).abs() < 1e-15);
//! # Ok::<(), notch::Error>(())
//! ```
//!
//! | Question | Module |
//! |---|---|
//! | What does a history hold? | [`history`], [`summary`] |
//! | How likely is each migration within a horizon? | [`matrices`] |
//! | How do default and migration rates change over time? | [`kernel`] |
//! | What drives them, and is something missing? | [`regression`] |
//! | Were the forecast PDs right? | [`backtest`] |
//! | Is there a hidden credit cycle? | [`frailty`] |
//! | How correlated are CDS spreads, and what PDs do they imply? | [`cds`] |
//! | Where do I get data to try this on? | [`portfolio`] |
//!
//! # Conventions
//!
//! - Time is in years and intensities are per year. Probabilities are fractions. CDS spreads alone
//!   are in basis points.
//! - A value that does not exist is `None`, and its field says when.
//! - A result's `warnings` say what to know before trusting it. Its `messages` are the same with
//!   the settings that they [advise](advice). Serde skips both.
//! - Whatever is random has a `seed` and repeats exactly, with any [`Runner`].
//!
//! # Features
//!
//! `rayon` adds `Parallel`, a [`Runner`] that uses all cores.

#![deny(missing_docs)]

pub mod advice;
pub mod backtest;
mod bootstrap;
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
mod resolution;
mod risk_set;
pub mod runner;
pub mod summary;
#[doc(hidden)]
pub mod words;

pub use error::{Error, Result};
#[cfg(feature = "rayon")]
pub use runner::Parallel;
pub use runner::{Runner, Serial};
