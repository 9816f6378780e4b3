//! An editor for the order of the grades and the meaning of the other labels.

use leptos::prelude::*;
use notch_input::Label;

use crate::app::app;
use crate::controls::{Field, Scope, button};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Meaning {
    Grade,
    Default,
    Withdrawal,
}

impl Meaning {
    const ALL: [Self; 3] = [Self::Grade, Self::Default, Self::Withdrawal];

    fn title(self) -> &'static str {
        match self {
            Self::Grade => "Grade",
            Self::Default => "Default",
            Self::Withdrawal => "Withdrawal",
        }
    }

    fn fits(self, label: &Label) -> bool {
        match self {
            Self::Grade => !label.is_default && !label.is_withdrawal,
            Self::Default => label.is_default,
            Self::Withdrawal => label.is_withdrawal,
        }
    }

    fn give_to(self, label: &mut Label) {
        label.is_default = self == Self::Default;
        label.is_withdrawal = self == Self::Withdrawal;
    }

    /// The texts of the labels with this meaning, in their order.
    fn among(self, labels: &[Label]) -> Vec<&str> {
        let fitting = labels.iter().filter(|label| self.fits(label));
        fitting.map(|label| label.text.as_str()).collect()
    }
}

/// Changes take effect when the user applies them.
pub fn editor(scope: Scope, labels: Vec<Label>) -> AnyView {
    let app = app();
    let labels = RwSignal::new(labels);
    let scale_field = Field::for_reading(scope, "scale");
    let defaults_field = Field::for_reading(scope, "default-labels");
    let withdrawn_field = Field::for_reading(scope, "withdrawn");
    let apply = move || {
        let labels = labels.get_untracked();
        let defaults = Meaning::Default.among(&labels);
        let further_defaults = defaults.get(1..).unwrap_or_default();
        let withdrawn = Meaning::Withdrawal.among(&labels);
        // In one step, since a waiting file is read again after each.
        scope.set(
            app,
            &[
                (&scale_field.name(), &scale_of(&labels).join(",")),
                (&defaults_field.name(), &further_defaults.join(",")),
                (&withdrawn_field.name(), &withdrawn.join(",")),
            ],
        );
    };
    let each = move || labels.get();
    let key = |label: &Label| label.text.clone();
    let row = move |label| label_row(labels, label);
    view! {
        <div class="labels">
            <For each=each key=key children=row />
        </div>
        <div class="row">{button("primary", "Use this scale", apply)}</div>
    }
    .into_any()
}

/// The grades, and then the first label of default. A scale must end in one, so it gets a made-up
/// one if nobody defaults.
fn scale_of(labels: &[Label]) -> Vec<&str> {
    let mut scale = Meaning::Grade.among(labels);
    let default = match Meaning::Default.among(labels).first() {
        Some(label) => label,
        None if scale.iter().any(|grade| grade.eq_ignore_ascii_case("D")) => "default",
        None => "D",
    };
    scale.push(default);
    scale
}

fn label_row(labels: RwSignal<Vec<Label>>, label: Label) -> AnyView {
    let text = StoredValue::new(label.text.clone());
    let choose = move |event| {
        let title = event_target_value(&event);
        let chosen = Meaning::ALL.iter().find(|meaning| meaning.title() == title);
        if let Some(meaning) = chosen {
            edit(labels, text, |labels, row| {
                meaning.give_to(&mut labels[row])
            });
        }
    };
    let move_up = move |_| edit(labels, text, swap_with_previous);
    let move_down = move |_| edit(labels, text, swap_with_next);
    let select_label = format!("Meaning of {}", label.text);
    let up_label = format!("Move {} up", label.text);
    let down_label = format!("Move {} down", label.text);
    view! {
        <span>{label.text}</span>
        <select aria-label=select_label on:change=choose>
            <option>{Meaning::Grade.title()}</option>
            <option selected=label.is_default>{Meaning::Default.title()}</option>
            <option selected=label.is_withdrawal>{Meaning::Withdrawal.title()}</option>
        </select>
        <button type="button" class="quiet" aria-label=up_label on:click=move_up>"↑"</button>
        <button type="button" class="quiet" aria-label=down_label on:click=move_down>"↓"</button>
    }
    .into_any()
}

/// `change` gets the labels and the row in which the one with this text stands at present.
fn edit(
    labels: RwSignal<Vec<Label>>,
    text: StoredValue<String>,
    change: impl FnOnce(&mut [Label], usize),
) {
    let text = text.get_value();
    labels.update(|labels| {
        if let Some(row) = labels.iter().position(|label| label.text == text) {
            change(labels, row);
        }
    });
}

fn swap_with_previous(labels: &mut [Label], row: usize) {
    if row > 0 {
        labels.swap(row, row - 1);
    }
}

fn swap_with_next(labels: &mut [Label], row: usize) {
    if row + 1 < labels.len() {
        labels.swap(row, row + 1);
    }
}
