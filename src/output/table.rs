//! Tables.

use leptos::prelude::*;
use notch_report::{Cell, Choice, Table, Tone};
use notch_workbench::Route;
use web_sys::{Element, Event};

use crate::address;
use crate::app::app;
use crate::controls::{Scope, whenever};

/// A table under its title, or folded behind it if the report says so.
pub fn titled_table(table: Memo<Table>) -> AnyView {
    let build = move |is_folded: bool| {
        if is_folded {
            folded_table(table)
        } else {
            open_table(table)
        }
    };
    whenever(move || table.read().folded, build)
}

fn open_table(table: Memo<Table>) -> AnyView {
    let title = move || table.read().title.clone();
    let content = move || table_view(&table.read());
    view! {
        <div class="stack">
            <h2>{title}</h2>
            {content}
        </div>
    }
    .into_any()
}

/// Its cells exist only while it is open, since it may be long.
fn folded_table(table: Memo<Table>) -> AnyView {
    let is_open = RwSignal::new(false);
    let toggle = move |event: Event| {
        let details: Element = event_target(&event);
        is_open.set(details.has_attribute("open"));
    };
    let title = move || table.read().title.clone();
    let content = move || is_open.get().then(|| table_view(&table.read()));
    view! {
        <details on:toggle=toggle>
            <summary>{title}</summary>
            {content}
        </details>
    }
    .into_any()
}

/// A table with its caption, but without its title.
pub fn table_view(table: &Table) -> AnyView {
    let class_of = |column| {
        if table.is_numeric(column) {
            "number"
        } else {
            ""
        }
    };
    let column_classes: Vec<&str> = (0..table.headings.len()).map(class_of).collect();
    let label = format!("Table: {}", table.title);
    let headings = heading_row(&table.headings, &column_classes);
    let row = |cells: &Vec<Cell>| body_row(cells, &column_classes);
    let rows = table.rows.iter().map(row).collect_view();
    let caption =
        (!table.caption.is_empty()).then(|| view! { <p class="aside">{table.caption.clone()}</p> });
    view! {
        <div class="scroller" tabindex="0" role="group" aria-label=label>
            <table>
                <thead>{headings}</thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
        {caption}
    }
    .into_any()
}

fn heading_row(headings: &[String], column_classes: &[&'static str]) -> impl IntoView + use<> {
    let mut cells = Vec::new();
    for (heading, &class) in headings.iter().zip(column_classes) {
        cells.push(view! {
            <th scope="col" class=class>{heading.clone()}</th>
        });
    }
    view! {
        <tr>{cells}</tr>
    }
}

fn body_row(cells: &[Cell], column_classes: &[&str]) -> impl IntoView + use<> {
    let cells = cells
        .iter()
        .zip(column_classes)
        .map(|(cell, class)| cell_view(cell, class))
        .collect_view();
    view! {
        <tr>{cells}</tr>
    }
}

fn cell_view(cell: &Cell, column_class: &str) -> impl IntoView + use<> {
    let class = format!("{column_class} {}", cell.tone.map_or("", Tone::name));
    let unrounded = cell.value.map(|value| value.to_string());
    let content = match cell.choice.as_deref() {
        Some(choice) => choice_button(&cell.text, choice),
        None => cell.text.clone().into_any(),
    };
    view! {
        <td class=class data-value=unrounded>{content}</td>
    }
}

/// A cell that sets flags. It looks like a link if it leads to another route too.
fn choice_button(text: &str, choice: &Choice) -> AnyView {
    let app = app();
    let flags = choice.flags.clone();
    let destination = choice.route.as_deref().and_then(Route::find);
    let is_link = destination.is_some();
    let is_pressed = (!is_link).then(|| choice.is_current.to_string());
    let choose = move |_| {
        let scope = Scope::Named(app.route.get_untracked().scope());
        for (flag, value) in &flags {
            scope.set(app, &[(flag, value)]);
        }
        if let Some(route) = destination {
            address::go_to(app, route);
        }
    };
    view! {
        <button
            type="button"
            title=choice.detail.clone()
            class:link=is_link
            aria-pressed=is_pressed
            on:click=choose
        >
            {text.to_owned()}
        </button>
    }
    .into_any()
}
