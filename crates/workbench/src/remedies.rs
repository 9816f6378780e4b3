//! What a message's remedy means for a workspace: where its flag is kept, and what to change there.

use notch::advice::{Action, Change};
use notch::options::{Flag, Role};
use notch_input::Kind;

use crate::Workspace;

/// What the page does when a remedy's button is pressed. It is exhaustive, so that the compiler
/// asks the page about a new step.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// Calls [`Workspace::apply`].
    Apply(Vec<Change>),
    /// Shows the control of one of the view's flags.
    ShowControl(String),
    /// Shows the control of a flag for reading this kind of data, which is in the Data view.
    ShowReadingControl(Kind, String),
    /// Asks for a file of this kind.
    OpenFile(Kind),
}

/// Where a flag of the route's command is kept.
struct Place {
    /// The data set whose reading it steers. `None` if the view keeps it.
    kind: Option<Kind>,
    /// Its name there, which lacks the prefix of a side file.
    name: String,
}

impl Workspace {
    /// How to follow a remedy from here. `None` if it would change nothing, or if its flag belongs
    /// to another mode of the view.
    #[doc(hidden)]
    pub fn step_for(&self, action: &Action) -> Option<Step> {
        match action {
            Action::Change(changes) => {
                let mut changed = self.clone();
                changed.apply(changes);
                (changed != *self).then(|| Step::Apply(changes.clone()))
            }
            Action::Point(name) => {
                let Place { kind, name } = self.place_of(&self.flag_of_route(name)?);
                Some(match kind {
                    Some(kind) => Step::ShowReadingControl(kind, name),
                    None => Step::ShowControl(name),
                })
            }
            Action::SideFile(role) => {
                let mut kinds = self.side_kinds();
                kinds.find(|kind| kind.name() == role).map(Step::OpenFile)
            }
            _ => None,
        }
    }

    /// Makes the changes of a [`Remedy`](notch::advice::Remedy), each where its flag is kept. One
    /// without a scope is passed over unless the route takes its flag.
    pub fn apply(&mut self, changes: &[Change]) {
        for change in changes {
            let value = change.value.as_deref();
            if let Some(scope) = &change.scope {
                self.set(scope, &change.flag, value.unwrap_or_default());
            } else if let Some(flag) = self.flag_of_route(&change.flag) {
                match value {
                    Some(value) => self.give(&flag, value),
                    None => self.take_back(&flag),
                }
            }
        }
    }

    fn give(&mut self, flag: &Flag, value: &str) {
        let Place { kind, name } = self.place_of(flag);
        let presets = self.presets();
        let holds_unless_set = presets.get(&flag.name).unwrap_or(&flag.default);
        // As a control does, this keeps a default out of the address.
        let value = if value == holds_unless_set { "" } else { value };
        self.set(kind.map_or(self.route.scope(), Kind::name), &name, value);
    }

    /// An address can hold a flag both for a view and for its data, so both lose it.
    fn take_back(&mut self, flag: &Flag) {
        let has_preset = self.presets().contains_key(&flag.name);
        self.set(self.route.scope(), &flag.name, "");
        if let Place {
            kind: Some(kind),
            name,
        } = self.place_of(flag)
        {
            self.set(kind.name(), &name, "");
        } else if let Some(kind) = self.kind_of_main_file() {
            self.set(kind.name(), &flag.name, "");
        }
        if has_preset {
            self.set(self.route.scope(), &flag.name, Self::UNSET);
        }
    }

    fn flag_of_route(&self, name: &str) -> Option<Flag> {
        if self.route.ignores.contains(&name) {
            return None;
        }
        let mut flags = self.route.command.flags().into_iter();
        flags.find(|flag| flag.name == name)
    }

    fn place_of(&self, flag: &Flag) -> Place {
        let mut place = Place {
            kind: None,
            name: flag.name.clone(),
        };
        // The view's value overrides the data's, so a change elsewhere would have no effect.
        if self.get(self.route.scope(), &flag.name).is_some() {
            return place;
        }
        if flag.role == Role::Reading {
            place.kind = self.kind_of_main_file();
        }
        if flag.role == Role::SideFile {
            for kind in self.side_kinds() {
                if let Some(name) = flag.name.strip_prefix(&format!("{}-", kind.name())) {
                    place.kind = Some(kind);
                    place.name = name.to_owned();
                }
            }
        }
        place
    }

    /// `None` also where the route's main kind goes into a side file, as given coefficients do.
    fn kind_of_main_file(&self) -> Option<Kind> {
        let kind = self.main_kind()?;
        let is_side_file = self.side_kinds().any(|side_kind| side_kind == kind);
        (!is_side_file).then_some(kind)
    }

    /// The kinds that the route reads in a role of their name, loaded or not.
    fn side_kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        let route = self.route;
        let kinds = route.kinds.iter().chain(route.extras).copied();
        kinds.filter(move |kind| {
            let mut roles = route.command.files().iter();
            roles.any(|role| role.name == kind.name())
        })
    }
}
