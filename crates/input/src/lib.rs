//! From bytes to a table to a typed data set, with an account of what was guessed, dropped and why.
//!
//! ```
//! use notch_input::{ReadOptions, Source, read_history};
//!
//! let source = Source::new(b"Kunde;Datum;Rating\n7;31.12.2015;BBB\n7;30.06.2017;BB\n".to_vec());
//! let read = read_history(&source, &ReadOptions::default())?;
//! assert_eq!(read.data.scale(), ["BBB", "BB", "D"]);
//! # Ok::<(), notch_input::ReadError>(())
//! ```

/// The manual's examples are compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryManual;

mod account;
mod backtest;
mod dates;
mod durations;
mod error;
mod extract;
mod history;
mod kind;
mod matrix;
mod names;
mod numbers;
mod options;
mod periods;
mod regression;
mod spreads;
mod table;
mod values;

pub use account::{Account, Label, Read, Skipped, Unmatched};
pub use backtest::{read_counts, read_loans, read_master_scale};
pub use durations::{DurationColumns, read_durations};
pub use error::{AllProblems, Answer, Problem, Question, ReadError};
pub use extract::{Extract, extract};
pub use history::{read_covariates, read_history};
pub use kind::Kind;
#[doc(hidden)]
pub use kind::Reader;
pub use matrix::read_matrix;
pub use options::{
    AssumeEntry, DateOrder, DecimalMark, Filters, Layout, PdUnit, ReadOptions, Separator,
    TableOptions,
};
pub use periods::read_periods;
pub use regression::{Coefficients, read_coefficients, read_macro, read_path};
pub use spreads::{SpreadColumns, read_spreads};
pub use table::{Glance, Source};
pub use values::{ValueColumn, read_values};
