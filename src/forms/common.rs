//! What the forms of several views have in common.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch::regression::Setting;

use crate::app::App;
use crate::controls::{Binding, Choice, choices, plain_choices, rounded, select};

pub fn clock_select(clock: Binding) -> AnyView {
    let clocks = [
        ("calendar", "Calendar time"),
        ("age", "Since the first rating"),
    ];
    select("Time", clock, choices(&clocks))
}

/// A number from the report's hints, as a control shows it. Empty while there is none.
pub fn hint_text(app: App, hint: &str) -> String {
    app.hint(hint).map(rounded).unwrap_or_default()
}

/// A list from the report's hints, as a control offers it.
pub fn hint_choices(app: App, hint: &str) -> Signal<Vec<Choice>> {
    let hint = hint.to_owned();
    Signal::derive(move || plain_choices(None, app.hint_list(&hint)))
}

/// The value of one name in a flag of the form `NAME=VALUE,NAME=VALUE`. While the list lacks the
/// name, this shows what is `in_use`.
pub fn entry(
    list: Binding,
    name: &str,
    in_use: impl Fn() -> String + Send + Sync + 'static,
) -> Binding {
    let name = StoredValue::new(name.to_owned());
    let entries = move || Vec::<Setting>::parse(&list.get()).unwrap_or_default();
    let has_name = move |entry: &Setting| entry.name == *name.read_value();
    let get = move || match entries().into_iter().find(has_name) {
        Some(entry) => entry.value,
        None => in_use(),
    };
    let set = move |value: &str| {
        let mut entries = entries();
        entries.retain(|entry| !has_name(entry));
        if !value.is_empty() {
            entries.push(Setting::new(&name.read_value(), value));
        }
        list.set(&entries.show());
    };
    list.derived(get, set)
}
