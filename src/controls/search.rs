//! Lists from a file, which may have thousands of items. A control shows some, and finds the others.

use leptos::prelude::*;
use notch::words::grouped;

use super::{shown_if, whenever};

/// The first items of a list that hold what the user has typed.
pub(super) struct Search<T: Send + Sync + 'static> {
    pub shown: Memo<Vec<T>>,
    /// The box to type in, while the list is too long to be shown whole.
    pub view: AnyView,
}

#[derive(Clone, PartialEq)]
struct Found<T> {
    first: Vec<T>,
    matching: usize,
    total: usize,
}

impl<T: Clone + PartialEq + Send + Sync + 'static> Search<T> {
    /// Shows at most `most` items. `label` names the list.
    pub fn new(label: &str, items: Signal<Vec<T>>, text_of: fn(&T) -> &str, most: usize) -> Self {
        let typed = RwSignal::new(String::new());
        let found = Memo::new(move |_| {
            let mut first = items.get();
            let total = first.len();
            let wanted = typed.read().trim().to_lowercase();
            if total > most && !wanted.is_empty() {
                first.retain(|item| text_of(item).to_lowercase().contains(&wanted));
                // Otherwise longer texts could hide the very one that was typed.
                first.sort_by_key(|item| text_of(item).len() != wanted.len());
            }
            let matching = first.len();
            first.truncate(most);
            Found {
                first,
                matching,
                total,
            }
        });
        let label = format!("Find in: {label}");
        let remark = Signal::derive(move || found.read().remark());
        Self {
            shown: Memo::new(move |_| found.read().first.clone()),
            view: shown_if(
                move || found.read().total > most,
                move || search_box(label.clone(), typed, remark),
            ),
        }
    }
}

impl<T> Found<T> {
    fn remark(&self) -> String {
        let [shown, matching, total] = [self.first.len(), self.matching, self.total].map(grouped);
        if self.first.len() == self.matching {
            format!("Found {matching} of {total}.")
        } else {
            format!("Showing the first {shown} of {matching}.")
        }
    }
}

fn search_box(label: String, typed: RwSignal<String>, remark: Signal<String>) -> AnyView {
    let search = move |event| typed.set(event_target_value(&event));
    view! {
        <input
            type="text"
            spellcheck="false"
            autocomplete="off"
            placeholder="Type to find others"
            aria-label=label
            prop:value=typed
            on:input=search
        />
        <span class="aside" role="status">{remark}</span>
    }
    .into_any()
}

/// What `build` makes of at most `most` names, below a box that finds the others if there are more.
pub fn for_names(
    label: &str,
    names: impl Fn() -> Vec<String> + Send + Sync + 'static,
    most: usize,
    build: impl Fn(Vec<String>) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let Search { shown, view } = Search::new(label, Signal::derive(names), String::as_str, most);
    vec![view, whenever(move || shown.get(), build)].into_any()
}
