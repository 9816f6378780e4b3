//! Where the value of a flag is kept.

use leptos::prelude::*;
use notch::options::Flag;
use notch_workbench::{Command, Workspace};

use super::Binding;
use crate::app::{App, app};
use crate::{console, intake};

/// A set of flags with their values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scope {
    /// A view, or a kind of data.
    Named(&'static str),
    /// The file that waits to be loaded.
    Candidate,
}

impl Scope {
    /// Empty if the flag is not set.
    pub fn get(self, app: App, flag: &str) -> String {
        let value = match self {
            Self::Named(scope) => app.workspace.read().get(scope, flag).map(str::to_owned),
            Self::Candidate => {
                let candidate = app.candidate.read();
                candidate
                    .as_ref()
                    .and_then(|candidate| candidate.settings.get(flag).cloned())
            }
        };
        value.unwrap_or_default()
    }

    /// Sets pairs of flag and value in one step. An empty value restores the default.
    pub fn set(self, app: App, changes: &[(&str, &str)]) {
        match self {
            Self::Named(scope) => app.workspace.update(|workspace| {
                for (flag, value) in changes {
                    workspace.set(scope, flag, value);
                }
            }),
            Self::Candidate => intake::amend(app, |candidate| {
                for &(flag, value) in changes {
                    candidate.settings.insert(flag.to_owned(), value.to_owned());
                }
                candidate.settings.retain(|_, value| !value.is_empty());
            }),
        }
    }
}

/// Looks up a flag that a form names, and logs an error if there is none.
///
/// The workbench passes over a flag that it does not know, so a misspelt name would give a control
/// that does nothing. `tests/forms.spec.js` opens every form, and fails on that error.
pub fn find_flag<'a>(declared: &'a [Flag], name: &str) -> Option<&'a Flag> {
    let flag = declared.iter().find(|flag| flag.name == name);
    if flag.is_none() {
        let path = app().route.get_untracked().path;
        console::error(&format!(
            "The form of #/{path} names --{name}, but has no such flag."
        ));
    }
    flag
}

/// One flag in one scope.
#[derive(Clone, Copy)]
pub struct Field {
    app: App,
    scope: Scope,
    name: StoredValue<String>,
}

impl Field {
    /// For a flag whose declaration is at hand.
    pub fn of(scope: Scope, flag: &Flag) -> Self {
        Self::unchecked(scope, &flag.name)
    }

    /// The flag of this name, which must be one of `declared`: see [`find_flag`].
    pub fn named(scope: Scope, name: &str, declared: &[Flag]) -> Self {
        find_flag(declared, name);
        Self::unchecked(scope, name)
    }

    /// The flag of this name among those that say how a file is read.
    pub fn for_reading(scope: Scope, name: &str) -> Self {
        Self::named(scope, name, &Command::Inspect.flags())
    }

    fn unchecked(scope: Scope, name: &str) -> Self {
        Self {
            app: app(),
            scope,
            name: StoredValue::new(name.to_owned()),
        }
    }

    pub fn name(self) -> String {
        self.name.get_value()
    }

    /// Empty if the flag is not set.
    pub fn get(self) -> String {
        self.scope.get(self.app, &self.name())
    }

    /// Keeps the value even if it is the default.
    pub fn set(self, value: &str) {
        self.scope.set(self.app, &[(&self.name(), value)]);
    }

    /// Restores the default.
    pub fn clear(self) {
        self.set("");
    }

    /// Shows `default` while the flag is not set, and keeps it out of the address.
    pub fn bind(self, default: &str) -> Binding {
        let default = StoredValue::new(default.to_owned());
        let get = move || match self.get().as_str() {
            "" => default.get_value(),
            Workspace::UNSET => self.default_of_command(),
            value => value.to_owned(),
        };
        let set = move |value: &str| {
            if value == default.get_value() {
                self.clear();
            } else {
                self.set(value);
            }
        };
        Binding::new(get, set).leading_to(self)
    }

    /// What holds once a preset is taken back.
    fn default_of_command(self) -> String {
        let mut flags = self.app.route.get_untracked().command.flags().into_iter();
        let flag = flags.find(|flag| flag.name == self.name());
        flag.map(|flag| flag.default).unwrap_or_default()
    }
}
