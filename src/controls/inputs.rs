//! Text boxes and tick boxes, and how a typed number is read.

use leptos::prelude::*;
use notch::options::FlagValue;

use super::Binding;
use super::layout::labelled;
use crate::browser::fresh_id;

pub fn text_box(label: &str, placeholder: &str, binding: Binding) -> AnyView {
    text_box_with_help(label, "", placeholder, binding)
}

pub fn text_box_with_help(label: &str, help: &str, placeholder: &str, binding: Binding) -> AnyView {
    let id = fresh_id();
    let text = move || binding.get();
    let change = move |event| binding.set(event_target_value(&event).trim());
    let control = view! {
        <input
            type="text"
            id=id.clone()
            data-flag=binding.flag()
            spellcheck="false"
            autocomplete="off"
            placeholder=placeholder.to_owned()
            prop:value=text
            on:change=change
        />
    };
    labelled(id, label, control.into_any(), help)
}

/// The binding is that of a flag without a value, or a [`Binding::switch`].
pub fn tick_box(label: &str, binding: Binding) -> AnyView {
    let is_ticked = move || binding.is_on();
    let toggle = move |event| binding.turn(event_target_checked(&event));
    view! {
        <label class="tick">
            <input
                type="checkbox"
                data-flag=binding.flag()
                prop:checked=is_ticked
                on:change=toggle
            />
            {label.to_owned()}
        </label>
    }
    .into_any()
}

/// A typed number as a flag takes it. A comma is the decimal mark.
pub fn typed_number(text: &str) -> String {
    plain_number(&text.replace(',', ".")).unwrap_or_else(|| text.trim().to_owned())
}

/// As [`typed_number`], but commas and points that stand before three digits separate thousands.
pub fn typed_whole_number(text: &str) -> String {
    const SEPARATORS: [char; 2] = [',', '.'];
    let mut later_groups = text.trim().split(SEPARATORS).skip(1);
    if !later_groups.all(|group| group.len() == 3) {
        return typed_number(text);
    }
    plain_number(&text.replace(SEPARATORS, "")).unwrap_or_else(|| text.trim().to_owned())
}

/// `None` if the text is no number. It then goes on as typed, for the engine's refusal to quote.
fn plain_number(text: &str) -> Option<String> {
    let number = f64::parse(text.trim()).ok()?;
    Some(number.to_string())
}
