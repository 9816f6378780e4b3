//! What all options have in common.
//!
//! A method has one options struct. Start from its `default()`, and change a field with the setter
//! of the same name:
//!
//! ```
//! use notch::matrices::{MatrixOptions, Method};
//!
//! let options = MatrixOptions::default().method(Method::Cohort).horizon(2.0).bootstrap(1000);
//! assert_eq!(options.bootstrap, Some(1000));
//! ```
//!
//! Each field is also a [`Flag`] with a text value, from which the command line, the page's forms
//! and links are built:
//!
//! ```
//! use notch::matrices::{MatrixOptions, Method};
//! use notch::options::Options;
//!
//! let options = MatrixOptions::from_flags([("method", "cohort"), ("horizon", "2")])?;
//! assert_eq!(options, MatrixOptions::default().method(Method::Cohort).horizon(2.0));
//! # Ok::<(), notch::Error>(())
//! ```

mod checks;
mod flag;
mod macros;
mod setters;
mod values;

#[doc(hidden)]
pub use checks::check_probability;
pub(crate) use checks::{check_count, check_positive};
pub use flag::{Flag, RefersTo, Role};
#[doc(hidden)]
pub use flag::{names_field, parse_flag};
pub use setters::IntoValue;
#[doc(hidden)]
pub use values::FlagValue;

use crate::Result;

/// A struct whose fields can be set from text.
pub trait Options: Default {
    /// One flag for each field, with those of the options that it contains.
    fn flags() -> Vec<Flag>;

    /// Sets one flag, and says whether this struct has it.
    ///
    /// # Errors
    /// [`Error::Flag`](crate::Error::Flag) if the text is no value of the flag's type.
    fn set(&mut self, flag: &str, text: &str) -> Result<bool>;

    /// The defaults, changed by the given flags. Flags of other structs are passed over.
    ///
    /// # Errors
    /// [`Error::Flag`](crate::Error::Flag) if a text is no value of its flag's type.
    fn from_flags<'a>(flags: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let mut options = Self::default();
        for (flag, text) in flags {
            options.set(flag, text)?;
        }
        Ok(options)
    }
}
