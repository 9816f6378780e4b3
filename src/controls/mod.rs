//! Controls, each bound to the text of one flag.

mod field;
mod slider;

pub use field::{Field, Scope};
use leptos::prelude::*;
pub use slider::{Slider, rounded, typed_number};

use wasm_bindgen_futures::JsFuture;

use crate::browser::fresh_id;

/// Where a control gets its text and where it puts the new one.
#[derive(Clone, Copy)]
pub struct Binding {
    pub value: Signal<String>,
    pub set: Callback<String>,
}

impl Binding {
    pub fn new(
        get: impl Fn() -> String + Send + Sync + 'static,
        set: impl Fn(String) + Send + Sync + 'static,
    ) -> Self {
        Self {
            value: Memo::new(move |_| get()).into(),
            set: Callback::new(set),
        }
    }

    /// Shows what is in use while nothing is set.
    pub fn or_else(self, in_use: impl Fn() -> String + Send + Sync + 'static) -> Self {
        Self::new(
            move || {
                Some(self.value.get())
                    .filter(|text| !text.is_empty())
                    .unwrap_or_else(&in_use)
            },
            move |text| self.set.run(text),
        )
    }
}

pub fn button(
    class: &'static str,
    label: impl Into<String>,
    action: impl Fn() + 'static,
) -> AnyView {
    fn build(class: &'static str, label: String, action: Box<dyn Fn()>) -> AnyView {
        view! { <button type="button" class=class on:click=move |_| action()>{label}</button> }
            .into_any()
    }
    build(class, label.into(), Box::new(action))
}

/// Copies a text to the clipboard, and says whether that worked.
pub fn copy_button(
    class: &'static str,
    label: &'static str,
    text: impl Fn() -> String + 'static,
) -> AnyView {
    let shown = RwSignal::new(label);
    let copy = move |_| {
        // Browsers offer the clipboard only to pages that came over https or from this machine.
        let written = window()
            .is_secure_context()
            .then(|| JsFuture::from(window().navigator().clipboard().write_text(&untrack(&text))));
        leptos::task::spawn_local(async move {
            let is_copied = if let Some(written) = written {
                written.await.is_ok()
            } else {
                false
            };
            shown.try_set(if is_copied {
                "Copied"
            } else {
                "The browser refused to copy"
            });
            set_timeout(
                move || _ = shown.try_set(label),
                std::time::Duration::from_secs(2),
            );
        });
    };
    view! { <button type="button" class=class aria-live="polite" on:click=copy>{shown}</button> }
        .into_any()
}

fn labelled(id: String, label: &str, control: AnyView, help: &str) -> AnyView {
    let help = (!help.is_empty()).then(|| view! { <span class="aside">{help.to_owned()}</span> });
    view! { <div class="field"><label for=id>{label.to_owned()}</label>{control}{help}</div> }
        .into_any()
}

/// Pairs of value and label.
pub type Choices = Vec<(String, String)>;

pub fn choices(pairs: &[(&str, &str)]) -> Choices {
    pairs
        .iter()
        .map(|&(value, label)| (value.to_owned(), label.to_owned()))
        .collect()
}

/// Each item is its own label. `none` labels the empty value, if there is one.
pub fn plain_choices(none: Option<&str>, items: impl IntoIterator<Item = String>) -> Choices {
    none.map(|label| (String::new(), label.to_owned()))
        .into_iter()
        .chain(items.into_iter().map(|item| (item.clone(), item)))
        .collect()
}

pub fn select(label: &str, help: &str, binding: Binding, choices: Signal<Choices>) -> AnyView {
    let id = fresh_id();
    // A value from an address must show, even if it is not on offer.
    let offered = Memo::new(move |_| {
        let (mut offered, value) = (choices.get(), binding.value.get());
        if offered.iter().all(|choice| choice.0 != value) {
            offered.push((value.clone(), value));
        }
        offered
    });
    let option = move |(value, label): (String, String)| {
        let own = value.clone();
        view! { <option value=value prop:selected=move || *binding.value.read() == own>{label}</option> }
    };
    let control = view! {
        <select id=id.clone() on:change=move |event| binding.set.run(event_target_value(&event))>
            <For each=move || offered.get() key=Clone::clone children=option />
        </select>
    };
    labelled(id, label, control.into_any(), help)
}

pub fn text_box(label: &str, help: &str, placeholder: &str, binding: Binding) -> AnyView {
    let id = fresh_id();
    let control = view! {
        <input type="text" id=id.clone() spellcheck="false" autocomplete="off" placeholder=placeholder.to_owned() prop:value=binding.value
            on:change=move |event| binding.set.run(event_target_value(&event).trim().to_owned()) />
    };
    labelled(id, label, control.into_any(), help)
}

/// The binding is `true` or empty.
pub fn tick_box(label: &str, binding: Binding) -> AnyView {
    let toggle = move |event| {
        binding.set.run(
            if event_target_checked(&event) {
                "true"
            } else {
                ""
            }
            .to_owned(),
        )
    };
    view! {
        <label class="tick"><input type="checkbox" prop:checked=move || *binding.value.read() == "true" on:change=toggle />{label.to_owned()}</label>
    }
    .into_any()
}

pub fn folded(title: &str, content: Vec<AnyView>) -> AnyView {
    view! { <details class="more"><summary>{title.to_owned()}</summary><div class="stack">{content}</div></details> }
        .into_any()
}

/// Rebuilds a part whenever the value that it depends on changes, and only then.
pub fn whenever<T: PartialEq + Clone + Send + Sync + 'static>(
    value: impl Fn() -> T + Send + Sync + 'static,
    build: impl Fn(T) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let value = Memo::new(move |_| value());
    let generation = Memo::new(move |previous: Option<&u32>| {
        value.with(|_| previous.map_or(0, |count| count + 1))
    });
    keyed(generation, Box::new(move || build(value.get_untracked())))
}

/// A new key gives new elements, so that no folded state, focus or listener is carried over from the old ones.
fn keyed(generation: Memo<u32>, build: Box<dyn Fn() -> AnyView + Send + Sync>) -> AnyView {
    let build = std::sync::Arc::new(build);
    view! { <For each=move || [generation.get()] key=|key| *key children=move |_| untrack(|| build()) /> }.into_any()
}

pub fn nothing() -> AnyView {
    ().into_any()
}
