//! Refusals, and the macros that return them.

/// Why an analysis was refused.
///
/// The text is a sentence for the user. It names an option as its flag: `--macro-by` is the field
/// `macro_by`. Its wording may change, so match on the variant.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is wrong whatever the data.
    #[error("{0}")]
    Flag(String),
    /// The data do not allow this analysis.
    #[error("{0}")]
    Data(String),
    /// A [`Runner`](crate::Runner) gave up its work.
    #[error("the calculation was interrupted")]
    Interrupted,
}

/// What every analysis returns.
pub type Result<T> = std::result::Result<T, Error>;

// Both are written `if let false`, since clippy objects to `!` before a comparison of floats. The
// negation is meant: a condition on NaN is false, and so refuses.

/// Returns [`Error::Data`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if let false = $condition {
            return Err($crate::Error::Data(format!($($message)+)));
        }
    };
}

/// Returns [`Error::Flag`] unless the condition holds.
macro_rules! require_flag {
    ($condition:expr, $($message:tt)+) => {
        if let false = $condition {
            return Err($crate::Error::Flag(format!($($message)+)));
        }
    };
}

pub(crate) use {require, require_flag};
