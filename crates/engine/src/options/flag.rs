//! An option as the command line, a form and a link see it.

use super::FlagValue;
use crate::advice::{flag, message};
use crate::{Error, Result};

/// One option as text sees it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Flag {
    /// In kebab case, without dashes in front.
    pub name: String,
    /// One line for people. Nothing depends on its wording.
    pub help: &'static str,
    /// How the value is written, such as `NUMBER`. Empty for a switch.
    pub placeholder: &'static str,
    /// Empty if there is none.
    pub default: String,
    /// All allowed values, if they can be listed.
    pub choices: &'static [&'static str],
    /// Whether the flag may be given several times. Its values are then joined by line feeds.
    pub repeats: bool,
    /// Whether the flag stands alone on the command line. Its value is then `true` or `false`.
    pub is_switch: bool,
    /// The step that the flag steers.
    pub role: Role,
    /// What the value names in the data.
    pub refers_to: RefersTo,
}

/// The step that a [`Flag`] steers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// What is computed from the data.
    Analysis,
    /// How the main file is read.
    Reading,
    /// How a further file is read, as `--macro-sheet` does.
    SideFile,
}

/// What the value of a [`Flag`] names in the data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RefersTo {
    /// The value suits any data set.
    Nothing,
    /// Grades, times or amounts of one data set. They would fail or mislead on the next, so the
    /// page drops the value when another file is loaded.
    Data,
    /// As [`Self::Data`], and the value lists columns, which a link must carry along.
    Columns,
}

impl Flag {
    #[doc(hidden)]
    pub fn new<T: FlagValue>(name: &str, help: &'static str, default: &T) -> Self {
        Self {
            name: name.replace('_', "-"),
            help: help.trim(),
            placeholder: T::PLACEHOLDER,
            default: default.show(),
            choices: T::CHOICES,
            repeats: T::REPEATS,
            is_switch: T::IS_SWITCH,
            role: Role::Analysis,
            refers_to: RefersTo::Nothing,
        }
    }
}

/// Whether `flag` is the kebab-case form of `field`.
#[doc(hidden)]
pub fn names_field(flag: &str, field: &str) -> bool {
    let kebab_case = field
        .bytes()
        .map(|byte| if byte == b'_' { b'-' } else { byte });
    flag.bytes().eq(kebab_case)
}

#[doc(hidden)]
pub fn parse_flag<T: FlagValue>(flag_name: &str, text: &str) -> Result<T> {
    T::parse(text.trim()).map_err(|expected| {
        Error::flag(message!(
            "{} must be {expected}, not \"{text}\"",
            flag(flag_name)
        ))
    })
}
