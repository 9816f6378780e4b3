//! A form while it is being put together.

use leptos::prelude::*;
use notch::options::{Flag, Role};
use notch_workbench::Route;

use super::declared::{SEED, draw_again, flag_control, further_control};
use crate::app::{App, app};
use crate::controls::{
    Binding, Field, Scope, Slider, button, choices, find_flag, folded, plain_choices, select,
    shown_if, text_box, tick_box,
};

/// The controls in view, in the order in which they are added, and then "More settings" with the
/// flags that have none.
///
/// Every method that takes a flag's name checks it: see [`find_flag`].
pub struct Form {
    pub app: App,
    pub route: &'static Route,
    /// The flags that count on this route. The default of each is its preset, if it has one.
    flags: Vec<Flag>,
    controls: Vec<AnyView>,
    /// The flags that go under "More settings".
    remaining: Vec<Flag>,
    /// The names of those of them that have a control in view as well.
    with_shortcut: Vec<String>,
    has_more_settings: bool,
}

impl Form {
    pub fn new(route: &'static Route) -> Self {
        let app = app();
        let presets = app.workspace.read_untracked().presets();
        let mut flags = route.command.flags();
        flags.retain(|flag| !route.ignores.contains(&flag.name.as_str()));
        for flag in &mut flags {
            if let Some(preset) = presets.get(&flag.name) {
                flag.default.clone_from(preset);
            }
        }
        let mut remaining = flags.clone();
        remaining.retain(is_offered);
        Self {
            app,
            route,
            flags,
            controls: Vec::new(),
            remaining,
            with_shortcut: Vec::new(),
            has_more_settings: true,
        }
    }

    fn scope(&self) -> Scope {
        Scope::Named(self.route.scope())
    }

    /// A flag to read or to set. It stays under "More settings".
    pub fn field(&self, name: &str) -> Field {
        Field::named(self.scope(), name, &self.flags)
    }

    /// A flag of any mode that shares its settings with this one.
    pub fn field_of_any_mode(&self, name: &str) -> Field {
        let flags: Vec<Flag> = Route::ALL
            .iter()
            .filter(|mode| mode.scope() == self.route.scope())
            .flat_map(|mode| mode.command.flags())
            .collect();
        Field::named(self.scope(), name, &flags)
    }

    /// Whether a flag of the command counts on this route. If not, it is another mode's.
    pub fn takes(&self, name: &str) -> bool {
        let is_declared = find_flag(&self.route.command.flags(), name).is_some();
        is_declared && !self.route.ignores.contains(&name)
    }

    /// For a control that takes a flag's place under "More settings".
    pub fn bind(&mut self, name: &str) -> Binding {
        self.remaining.retain(|flag| flag.name != name);
        self.binding(name)
    }

    /// For a control that offers some values only. Any other can be typed under "More settings".
    pub fn bind_shortcut(&mut self, name: &str) -> Binding {
        self.with_shortcut.push(name.to_owned());
        self.binding(name)
    }

    /// Shows the flag's preset or default while it is not set.
    fn binding(&self, name: &str) -> Binding {
        let flag = self.flags.iter().find(|flag| flag.name == name);
        self.field(name).bind(flag.map_or("", |flag| &flag.default))
    }

    /// As [`Self::bind`], for a control that makes a binding of another shape.
    pub fn take_over(&mut self, name: &str) -> Field {
        self.remaining.retain(|flag| flag.name != name);
        self.field(name)
    }

    pub fn add(&mut self, control: impl IntoAny) {
        self.controls.push(control.into_any());
    }

    /// Adds a control that is there only while a condition holds.
    pub fn add_if(
        &mut self,
        condition: impl Fn() -> bool + Send + Sync + 'static,
        control: impl Fn() -> AnyView + Send + Sync + 'static,
    ) {
        self.add(shown_if(condition, control));
    }

    /// Offers all values of a flag, as pairs of value and label.
    pub fn choice(&mut self, name: &str, label: &str, offered: &[(&str, &str)]) {
        let binding = self.bind(name);
        self.add(select(label, binding, choices(offered)));
    }

    /// Offers the usual values. Any other can be typed under "More settings".
    pub fn shortcut(&mut self, name: &str, label: &str, offered: &[(&str, &str)]) {
        let binding = self.bind_shortcut(name);
        self.add(select(label, binding, choices(offered)));
    }

    /// Offers the empty value, and then those that the report lists under the name `hint`.
    pub fn hinted_choice(
        &mut self,
        name: &str,
        label: &str,
        hint: &'static str,
        empty_label: &'static str,
    ) {
        let app = self.app;
        let binding = self.bind(name);
        let offered = Signal::derive(move || plain_choices(Some(empty_label), app.hint_list(hint)));
        self.add(select(label, binding, offered));
    }

    pub fn slider(&mut self, name: &str, slider: Slider) {
        let binding = self.bind(name);
        self.add(slider.view(binding));
    }

    pub fn text(&mut self, name: &str, label: &str, placeholder: &str) {
        let binding = self.bind(name);
        self.add(text_box(label, placeholder, binding));
    }

    pub fn tick(&mut self, name: &str, label: &str) {
        let binding = self.bind(name);
        self.add(tick_box(label, binding));
    }

    /// The button for a new seed. The seed itself stays under "More settings".
    pub fn draw_again(&mut self) {
        self.add(draw_again(self.binding(SEED)));
    }

    /// A study's length and its seed.
    pub fn replications(&mut self) {
        self.text("reps", "Replications", "");
        self.draw_again();
    }

    /// Leaves only the button that resets the view under "More settings".
    pub fn omit_remaining_flags(&mut self) {
        self.remaining.clear();
    }

    /// Ends the form with the controls that were added.
    pub fn omit_more_settings(&mut self) {
        self.has_more_settings = false;
    }

    /// With no control in view, "More settings" would hide everything, and so is not folded.
    pub fn finish(mut self) -> AnyView {
        if self.has_more_settings {
            let more = self.more_settings();
            if self.controls.is_empty() {
                self.add(more);
            } else {
                self.add(folded("More settings", more));
            }
        }
        self.controls.into_any()
    }

    fn more_settings(&self) -> Vec<AnyView> {
        let mut controls = Vec::new();
        for flag in &self.remaining {
            if self.with_shortcut.contains(&flag.name) {
                controls.push(further_control(self.scope(), flag));
            } else {
                controls.push(flag_control(self.scope(), flag));
            }
        }
        let app = self.app;
        let route = self.route;
        let reset = move || app.reset_settings(route);
        controls.push(button("", "Reset all settings of this view", reset));
        controls
    }
}

/// The flags for reading a file are in the Data view. And a switch that makes the route what it is
/// cannot be turned off.
fn is_offered(flag: &Flag) -> bool {
    let is_always_on = flag.is_switch && flag.default == "true";
    flag.role == Role::Analysis && !is_always_on
}
