//! The filters by which only some rows of a file are read.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::Filters;

use crate::controls::{
    Binding, Field, Scope, button, folded, plain_choices, select, text_box, whenever,
};

/// The filters that hold, and the controls for one more. `header` names the file's columns.
pub fn filter_controls(scope: Scope, header: Memo<Vec<String>>) -> AnyView {
    let field = Field::for_reading(scope, "where");
    let list = whenever(
        move || filters_in(field),
        move |filters| filter_list(field, filters),
    );
    vec![list, folded("Filter rows", new_filter(field, header))].into_any()
}

fn filters_in(field: Field) -> Filters {
    Filters::parse(&field.get()).unwrap_or_default()
}

/// Changes the list of pairs of column and value.
fn edit(field: Field, change: impl FnOnce(&mut Vec<(String, String)>)) {
    let Filters(mut pairs) = untrack(|| filters_in(field));
    change(&mut pairs);
    field.set(&Filters(pairs).show());
}

fn filter_list(field: Field, Filters(pairs): Filters) -> AnyView {
    let mut rows = Vec::new();
    for (position, (column, value)) in pairs.into_iter().enumerate() {
        let text = format!("Only {column} = {value}");
        let remove = move || {
            edit(field, |pairs| {
                pairs.remove(position);
            });
        };
        rows.push(view! {
            <div class="row">
                {text}
                {button("quiet", "Remove", remove)}
            </div>
        });
    }
    rows.into_any()
}

fn new_filter(field: Field, header: Memo<Vec<String>>) -> Vec<AnyView> {
    let column = Binding::local().leading_to(field);
    let value = Binding::local();
    let columns = Signal::derive(move || plain_choices(Some("Choose a column"), header.get()));
    let add = move || {
        if !column.is_empty() {
            edit(field, |pairs| pairs.push((column.get(), value.get())));
        }
    };
    vec![
        select("Keep rows where", column, columns),
        text_box("has the value", "", value),
        button("", "Add filter", add),
    ]
}
