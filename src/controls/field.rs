//! One flag in the workspace.

use leptos::prelude::*;

use notch_workbench::Workspace;

use super::Binding;
use crate::app::{App, app};
use crate::intake;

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
            Self::Candidate => app
                .candidate
                .read()
                .as_ref()
                .and_then(|candidate| candidate.settings.get(flag).cloned()),
        };
        value.unwrap_or_default()
    }

    /// Sets several flags in one step. An empty value restores the default.
    pub fn set(self, app: App, changes: &[(&str, &str)]) {
        match self {
            Self::Named(scope) => app.workspace.update(|workspace| {
                changes
                    .iter()
                    .for_each(|(flag, value)| workspace.set(scope, flag, value))
            }),
            Self::Candidate => intake::amend(app, |candidate| {
                candidate.settings.extend(
                    changes
                        .iter()
                        .map(|&(flag, value)| (flag.to_owned(), value.to_owned())),
                );
                candidate.settings.retain(|_, value| !value.is_empty());
            }),
        }
    }
}

#[derive(Clone)]
pub struct Field {
    pub scope: Scope,
    pub flag: String,
    /// What holds while the flag is not set.
    pub default: String,
}

impl Field {
    pub fn new(scope: Scope, flag: &str, default: &str) -> Self {
        Self {
            scope,
            flag: flag.to_owned(),
            default: default.to_owned(),
        }
    }

    /// Shows the default in place of an empty value, and keeps the default out of the address.
    pub fn bind(self) -> Binding {
        let (app, own) = (app(), self.clone());
        Binding::new(
            move || {
                Some(own.scope.get(app, &own.flag))
                    .filter(|value| !value.is_empty())
                    .map_or_else(
                        || own.default.clone(),
                        |value| {
                            if value == Workspace::UNSET {
                                String::new()
                            } else {
                                value
                            }
                        },
                    )
            },
            move |value| {
                self.scope.set(
                    app,
                    &[(&self.flag, if value == self.default { "" } else { &value })],
                )
            },
        )
    }
}
