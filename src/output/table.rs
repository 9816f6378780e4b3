//! Tables.

use leptos::prelude::*;
use notch_report::{Cell, Choice, Table, Tone};
use notch_workbench::Route;
use web_sys::{Element, Event};

use super::pages::Pager;
use super::turns;
use crate::address;
use crate::app::app;
use crate::controls::{Scope, shown_if, whenever};

/// Building and laying out a cell takes as long as drawing so many small shapes.
const EFFORT_OF_CELL: usize = 2;
/// The browser leaves a table with more cells alone while it is out of sight.
const MOST_CELLS_OF_SMALL_TABLE: usize = 800;

/// A table under its title, or folded behind it if the report says so.
pub fn titled_table(table: Memo<Table>, pager: Pager) -> AnyView {
    let build = move |is_folded: bool| {
        if is_folded {
            folded_table(table, pager)
        } else {
            open_table(table, pager)
        }
    };
    whenever(move || table.read().folded, build)
}

fn open_table(table: Memo<Table>, pager: Pager) -> AnyView {
    let title = move || table.read().title.clone();
    view! {
        <div class="stack">
            <h2>{title}</h2>
            {table_in_turn(table)}
            {pager.view()}
        </div>
    }
    .into_any()
}

/// Its cells exist only while it is open, since it may be long.
fn folded_table(table: Memo<Table>, pager: Pager) -> AnyView {
    let is_open = RwSignal::new(false);
    let toggle = move |event: Event| {
        let details: Element = event_target(&event);
        is_open.set(details.has_attribute("open"));
    };
    let title = move || table.read().title.clone();
    let build = move || vec![table_in_turn(table), pager.view()].into_any();
    view! {
        <details on:toggle=toggle>
            <summary>{title}</summary>
            {shown_if(move || is_open.get(), build)}
        </details>
    }
    .into_any()
}

/// Follows a table, but builds its cells only when the page's thread has time for them.
pub fn table_in_turn(table: Memo<Table>) -> AnyView {
    let shown = RwSignal::new(None);
    Effect::new(move || {
        let next = table.get();
        let is_wanted = turns::until_next_run();
        leptos::task::spawn_local(async move {
            turns::wait().await;
            if is_wanted() {
                turns::spend(EFFORT_OF_CELL * cell_count(&next));
                shown.set(Some(next));
            }
        });
    });
    let content = move || shown.read().as_ref().map(table_view);
    content.into_any()
}

fn cell_count(table: &Table) -> usize {
    table.rows.len() * table.headings.len()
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
    let is_large = cell_count(table) > MOST_CELLS_OF_SMALL_TABLE;
    let label = format!("Table: {}", table.title);
    let headings = heading_row(&table.headings, &column_classes);
    let row = |cells: &Vec<Cell>| body_row(cells, &column_classes);
    let rows = table.rows.iter().map(row).collect_view();
    let caption =
        (!table.caption.is_empty()).then(|| view! { <p class="aside">{table.caption.clone()}</p> });
    view! {
        <div class="scroller" class:large=is_large tabindex="0" role="group" aria-label=label>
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
