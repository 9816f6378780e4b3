//! What ties a control to the state.

use leptos::prelude::*;

use super::Field;

/// The text of a switch that is on. One that is off has none.
const ON: &str = "true";

/// Where a control gets its text and where it puts the new one.
#[derive(Clone, Copy)]
pub struct Binding {
    text: Memo<String>,
    setter: Callback<String>,
    /// The flag for which a remedy leads to this control.
    field: Option<Field>,
}

impl Binding {
    pub fn new(
        get: impl Fn() -> String + Send + Sync + 'static,
        set: impl Fn(&str) + Send + Sync + 'static,
    ) -> Self {
        Self {
            text: Memo::new(move |_| get()),
            setter: Callback::new(move |text: String| set(&text)),
            field: None,
        }
    }

    /// Makes its control the one to which a remedy for this flag leads.
    pub fn leading_to(mut self, field: Field) -> Self {
        self.field = Some(field);
        self
    }

    /// For a control of the same flag, which shows and sets it in another way.
    pub fn derived(
        self,
        get: impl Fn() -> String + Send + Sync + 'static,
        set: impl Fn(&str) + Send + Sync + 'static,
    ) -> Self {
        Self {
            field: self.field,
            ..Self::new(get, set)
        }
    }

    /// What its control has as `data-flag`: see [`show_control`](super::show_control).
    pub fn flag(self) -> Option<String> {
        self.field.map(Field::name)
    }

    /// For a tick box.
    pub fn switch(
        is_on: impl Fn() -> bool + Send + Sync + 'static,
        turn: impl Fn(bool) + Send + Sync + 'static,
    ) -> Self {
        Self::new(
            move || switch_text(is_on()).to_owned(),
            move |text| turn(text == ON),
        )
    }

    /// For a text that is no setting, and lives only as long as its control.
    pub fn local() -> Self {
        let state = RwSignal::new(String::new());
        Self::new(move || state.get(), move |text| state.set(text.to_owned()))
    }

    pub fn get(self) -> String {
        self.text.get()
    }

    /// What a setter reads is never tracked.
    pub fn set(self, text: &str) {
        untrack(|| self.setter.run(text.to_owned()));
    }

    pub fn clear(self) {
        self.set("");
    }

    pub fn is_empty(self) -> bool {
        self.text.read().is_empty()
    }

    pub fn number(self) -> Option<f64> {
        self.text.read().parse().ok()
    }

    pub fn is_on(self) -> bool {
        *self.text.read() == ON
    }

    pub fn turn(self, is_on: bool) {
        self.set(switch_text(is_on));
    }

    /// Shows the same text, but does something else with a new one.
    pub fn with_setter(self, set: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.derived(move || self.get(), set)
    }

    /// Shows what is in use while nothing is set.
    pub fn or_else(self, in_use: impl Fn() -> String + Send + Sync + 'static) -> Self {
        self.shown_unless(Self::is_empty, in_use)
    }

    /// Shows the number in use while nothing is set, or a word such as `cv`.
    pub fn number_or_else(self, in_use: impl Fn() -> String + Send + Sync + 'static) -> Self {
        self.shown_unless(|binding| binding.number().is_none(), in_use)
    }

    /// For a list whose empty choice stands for this value, which a remedy or an address may set.
    pub fn empty_for(self, value: impl Fn() -> String + Send + Sync + 'static) -> Self {
        let shown = move || {
            Some(self.get())
                .filter(|text| *text != value())
                .unwrap_or_default()
        };
        self.derived(shown, move |text| self.set(text))
    }

    fn shown_unless(
        self,
        is_unfit: fn(Self) -> bool,
        stand_in: impl Fn() -> String + Send + Sync + 'static,
    ) -> Self {
        let shown = move || {
            if is_unfit(self) {
                stand_in()
            } else {
                self.get()
            }
        };
        self.derived(shown, move |text| self.set(text))
    }
}

fn switch_text(is_on: bool) -> &'static str {
    if is_on { ON } else { "" }
}
