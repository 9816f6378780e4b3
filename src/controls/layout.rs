//! Ways to arrange controls, and to make them come and go.

use leptos::prelude::*;

/// A control with its label above it, and `help` below it unless that is empty.
pub(super) fn labelled(id: String, label: &str, control: AnyView, help: &str) -> AnyView {
    let help = (!help.is_empty()).then(|| view! { <span class="aside">{help.to_owned()}</span> });
    view! {
        <div class="field">
            <label for=id>{label.to_owned()}</label>
            {control}
            {help}
        </div>
    }
    .into_any()
}

/// Several controls under one title.
pub fn group(title: &'static str, content: AnyView) -> AnyView {
    view! {
        <fieldset class="field">
            <legend>{title}</legend>
            {content}
        </fieldset>
    }
    .into_any()
}

/// Controls that a click on the title unfolds.
pub fn folded(title: &str, content: Vec<AnyView>) -> AnyView {
    view! {
        <details class="more">
            <summary>{title.to_owned()}</summary>
            <div class="stack">{content}</div>
        </details>
    }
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
    // A list of one item. A new key gives new elements, so that no folded state, focus or listener
    // is carried over from the old ones.
    let items = move || [generation.get()];
    let key = |generation: &u32| *generation;
    let build = std::sync::Arc::new(build);
    let item = move |_| untrack(|| build(value.get()));
    view! {
        <For each=items key=key children=item />
    }
    .into_any()
}

/// A part that exists only while a condition holds.
pub fn shown_if(
    condition: impl Fn() -> bool + Send + Sync + 'static,
    build: impl Fn() -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let build_if = move |holds| if holds { build() } else { nothing() };
    whenever(condition, build_if)
}

/// A part that is built once, whatever it reads while being built.
pub fn anew(build: impl Fn() -> AnyView + Send + Sync + 'static) -> AnyView {
    whenever(|| (), move |()| build())
}

pub fn nothing() -> AnyView {
    ().into_any()
}
