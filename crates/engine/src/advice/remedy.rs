//! What a user can do about a message.

use serde::{Deserialize, Serialize};

/// One way out of a warning or a refusal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remedy {
    /// What its button says. Nothing depends on the wording.
    pub label: String,
    /// What its button does.
    pub action: Action,
}

/// What a [`Remedy`] does. Flags are named as the command has them, without their dashes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Action {
    /// Makes all these changes at once.
    Change(Vec<Change>),
    /// Leads to this flag, whose value only the user can choose.
    Point(String),
    /// Asks for the further file that this flag names, such as `master-scale`.
    SideFile(String),
}

/// A flag with its new value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// Without its dashes.
    pub flag: String,
    /// As [`Options::set`](crate::options::Options::set) takes it. `None` takes the flag back, so
    /// that its default holds.
    pub value: Option<String>,
    /// The part of the page's settings that holds the flag. `None` leaves it to the flag's
    /// [`Role`](crate::options::Role).
    pub scope: Option<String>,
}

impl Remedy {
    #[doc(hidden)]
    pub fn new(label: impl Into<String>, action: Action) -> Self {
        Self {
            label: label.into(),
            action,
        }
    }

    #[doc(hidden)]
    pub fn changing(label: impl Into<String>, changes: impl IntoIterator<Item = Change>) -> Self {
        Self::new(label, Action::Change(changes.into_iter().collect()))
    }

    pub(super) fn rename_flags(&mut self, rename: impl Fn(&mut String)) {
        match &mut self.action {
            Action::Change(changes) => {
                for change in changes {
                    rename(&mut change.flag);
                }
            }
            Action::Point(flag) => rename(flag),
            Action::SideFile(_) => {}
        }
    }
}

impl Change {
    /// Gives a flag a value.
    pub fn set(flag: &str, value: impl Into<String>) -> Self {
        Self {
            value: Some(value.into()),
            ..Self::take_back(flag)
        }
    }

    /// Leaves a flag out.
    pub fn take_back(flag: &str) -> Self {
        Self {
            flag: flag.to_owned(),
            value: None,
            scope: None,
        }
    }

    /// The same change in this scope, whether or not the command has such a flag.
    #[must_use]
    pub fn in_scope(mut self, scope: &str) -> Self {
        self.scope = Some(scope.to_owned());
        self
    }
}
