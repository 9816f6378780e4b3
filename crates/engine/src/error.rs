/// Why an analysis was refused.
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

pub type Result<T> = std::result::Result<T, Error>;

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
