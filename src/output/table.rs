//! Tables.

use leptos::prelude::*;
use notch_report::{Cell, Choice, Table, Tone};

use notch_workbench::Route;

use crate::app::app;
use crate::controls::{Scope, whenever};

pub fn titled_table(table: Memo<Table>) -> AnyView {
    let title = move || table.read().title.clone();
    let build = move |is_folded: bool| {
        if !is_folded {
            return view! { <div class="stack"><h2>{title}</h2>{move || table_view(&table.read())}</div> }.into_any();
        }
        let is_open = RwSignal::new(false);
        let toggle = move |event: web_sys::Event| {
            is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
        };
        view! { <details on:toggle=toggle><summary>{title}</summary>{move || is_open.get().then(|| table_view(&table.read()))}</details> }.into_any()
    };
    whenever(move || table.read().folded, build)
}

pub fn table_view(table: &Table) -> AnyView {
    let classes: Vec<&str> = (0..table.headings.len())
        .map(|column| {
            if table.is_numeric(column) {
                "number"
            } else {
                ""
            }
        })
        .collect();
    let heading = |(heading, &class): (&String, &&'static str)| view! { <th scope="col" class=class>{heading.clone()}</th> };
    let row = |row: &Vec<Cell>| view! { <tr>{row.iter().zip(&classes).map(|(cell, class)| cell_view(cell, class)).collect_view()}</tr> };
    view! {
        <div class="scroller" tabindex="0" role="group" aria-label=format!("Table: {}", table.title)>
            <table>
                <thead><tr>{table.headings.iter().zip(&classes).map(heading).collect_view()}</tr></thead>
                <tbody>{table.rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        {(!table.caption.is_empty()).then(|| view! { <p class="aside">{table.caption.clone()}</p> })}
    }
    .into_any()
}

fn cell_view(cell: &Cell, class: &str) -> impl IntoView + use<> {
    let content = cell.choice.as_deref().cloned().map_or_else(
        || cell.text.clone().into_any(),
        |choice| choice_view(&cell.text, choice),
    );
    view! { <td class=format!("{class} {}", cell.tone.map_or("", Tone::name)) data-value=cell.value.map(|value| value.to_string())>{content}</td> }
}

fn choice_view(
    text: &str,
    Choice {
        flags,
        detail,
        is_current,
        route,
        ..
    }: Choice,
) -> AnyView {
    let app = app();
    let route = route.as_deref().and_then(Route::find);
    let choose = move |_| {
        let flags: Vec<(&str, &str)> = flags
            .iter()
            .map(|(flag, value)| (flag.as_str(), value.as_str()))
            .collect();
        Scope::Named(app.route.get_untracked().scope()).set(app, &flags);
        route
            .into_iter()
            .for_each(|route| crate::address::go_to(app, route));
    };
    view! { <button type="button" title=detail class:link=route.is_some() aria-pressed=route.is_none().then(|| is_current.to_string()) on:click=choose>{text.to_owned()}</button> }.into_any()
}
