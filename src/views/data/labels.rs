//! An editor for the order of the grades and the meaning of the other labels.

use leptos::prelude::*;
use notch_input::Label;

use crate::app::app;
use crate::controls::{Scope, button};

pub fn editor(scope: Scope, labels: Vec<Label>) -> AnyView {
    let (app, labels) = (app(), RwSignal::new(labels));
    let apply = move || {
        let labels = labels.get_untracked();
        let texts = |wanted: fn(&Label) -> bool| {
            labels
                .iter()
                .filter(|label| wanted(label))
                .map(|label| label.text.as_str())
                .collect::<Vec<_>>()
        };
        let (mut scale, defaults) = (
            texts(|label| !label.is_default && !label.is_withdrawal),
            texts(|label| label.is_default),
        );
        // A scale must end in default, even if nobody defaults.
        scale.push(defaults.first().copied().unwrap_or(
            if scale.iter().any(|grade| grade.eq_ignore_ascii_case("D")) {
                "default"
            } else {
                "D"
            },
        ));
        let further_defaults = defaults.get(1..).unwrap_or_default().join(",");
        scope.set(
            app,
            &[
                ("scale", &scale.join(",")),
                ("default-labels", &further_defaults),
                ("withdrawn", &texts(|label| label.is_withdrawal).join(",")),
            ],
        );
    };
    view! {
        <div class="labels"><For each=move || labels.get() key=|label| label.text.clone() children=move |label| row(labels, label) /></div>
        <div class="row">{button("primary", "Use this scale", apply)}</div>
    }
    .into_any()
}

fn row(labels: RwSignal<Vec<Label>>, label: Label) -> AnyView {
    let text = StoredValue::new(label.text.clone());
    let edit = move |change: &dyn Fn(&mut Vec<Label>, usize)| {
        labels.update(|labels| {
            labels
                .iter()
                .position(|own| own.text == *text.read_value())
                .map_or((), |position| change(labels, position))
        });
    };
    let choose = move |event| {
        let meaning = event_target_value(&event);
        edit(&|labels, own| {
            (labels[own].is_default, labels[own].is_withdrawal) =
                (meaning == "Default", meaning == "Withdrawal")
        });
    };
    let up = move |_| edit(&|labels, own| labels.swap(own, own.saturating_sub(1)));
    let down = move |_| {
        edit(&|labels, own| {
            let below = (own + 1).min(labels.len() - 1);
            labels.swap(own, below);
        });
    };
    view! {
        <span>{label.text.clone()}</span>
        <select aria-label=format!("Meaning of {}", label.text) on:change=choose>
            <option>"Grade"</option>
            <option selected=label.is_default>"Default"</option>
            <option selected=label.is_withdrawal>"Withdrawal"</option>
        </select>
        <button type="button" class="quiet" aria-label=format!("Move {} up", label.text) on:click=up>"↑"</button>
        <button type="button" class="quiet" aria-label=format!("Move {} down", label.text) on:click=down>"↓"</button>
    }
    .into_any()
}
