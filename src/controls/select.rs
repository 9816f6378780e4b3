//! A drop-down list.

use leptos::prelude::*;

use super::Binding;
use super::layout::labelled;
use super::search::Search;
use crate::browser::fresh_id;

/// Of more, the list has those that the user has searched for.
const MOST_CHOICES: usize = 250;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Choice {
    /// What the binding gets.
    pub value: String,
    /// What the user reads.
    pub label: String,
}

impl Choice {
    pub fn new(value: impl Into<String>, label: impl Into<String>) -> Self {
        Self {
            value: value.into(),
            label: label.into(),
        }
    }

    /// A value that is shown as it is.
    pub fn plain(value: String) -> Self {
        Self::new(value.clone(), value)
    }
}

/// From pairs of value and label.
pub fn choices(pairs: &[(&str, &str)]) -> Vec<Choice> {
    pairs
        .iter()
        .map(|&(value, label)| Choice::new(value, label))
        .collect()
}

/// Values that are shown as they are. With an `empty_label`, the empty value comes first.
pub fn plain_choices(empty_label: Option<&str>, values: Vec<String>) -> Vec<Choice> {
    let mut choices = Vec::new();
    if let Some(label) = empty_label {
        choices.push(Choice::new("", label));
    }
    choices.extend(values.into_iter().map(Choice::plain));
    choices
}

pub fn select(label: &str, binding: Binding, choices: impl Into<Signal<Vec<Choice>>>) -> AnyView {
    select_with_help(label, "", binding, choices)
}

pub fn select_with_help(
    label: &str,
    help: &str,
    binding: Binding,
    choices: impl Into<Signal<Vec<Choice>>>,
) -> AnyView {
    let id = fresh_id();
    let search = Search::new(label, choices.into(), |choice| &choice.label, MOST_CHOICES);
    let choices = search.shown;
    let listed = Memo::new(move |_| with_value(choices.get(), binding.get()));
    let each = move || listed.get();
    let option = move |choice| option_view(choice, binding);
    let change = move |event| binding.set(&event_target_value(&event));
    let control = view! {
        <select id=id.clone() data-flag=binding.flag() on:change=change>
            <For each=each key=Choice::clone children=option />
        </select>
        {search.view}
    };
    labelled(id, label, control.into_any(), help)
}

/// A value from an address must show, even if it is not on offer.
fn with_value(mut choices: Vec<Choice>, value: String) -> Vec<Choice> {
    if choices.iter().all(|choice| choice.value != value) {
        choices.push(Choice::plain(value));
    }
    choices
}

fn option_view(choice: Choice, binding: Binding) -> impl IntoView {
    let value = choice.value.clone();
    let is_selected = move || binding.get() == value;
    view! {
        <option value=choice.value prop:selected=is_selected>{choice.label}</option>
    }
}
