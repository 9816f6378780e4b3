//! The export menus of charts and tables, and the exports of a whole result.

use leptos::prelude::*;
use notch_report::{Chart, Table, Theme};
use notch_workbench::Wanted;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement};

use super::chart::paint;
use crate::app::app;
use crate::browser::{download, download_csv, download_text};
use crate::controls::{button, copy_button};

const WIDTH: f64 = 900.0;

/// A title as a file name.
fn slug(title: &str) -> String {
    let lower = title.to_lowercase();
    lower
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(10)
        .collect::<Vec<_>>()
        .join("-")
}

fn menu(title: impl Fn() -> String + Send + Sync + 'static, items: Vec<AnyView>) -> AnyView {
    view! { <details class="export" name="export"><summary title=move || format!("Export: {}", title())>"Export"</summary><div class="card">{items}</div></details> }.into_any()
}

fn download_png(chart: &Chart) -> Option<()> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    paint(&canvas, chart, WIDTH, 2.0, Theme::Light)?;
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context
        .set_global_composite_operation("destination-over")
        .ok()?;
    context.set_fill_style_str("white");
    context.fill_rect(0.0, 0.0, 1e6, 1e6);
    let name = format!("{}.png", slug(&chart.title));
    canvas
        .to_blob(
            Closure::once_into_js(move |blob: Option<Blob>| {
                blob.iter().for_each(|blob| download(&name, blob))
            })
            .unchecked_ref(),
        )
        .ok()
}

pub fn chart_menu(chart: Signal<Chart>, shows_numbers: RwSignal<bool>) -> AnyView {
    let name = move || slug(&chart.read_untracked().title);
    let items = vec![
        button("quiet", "SVG", move || {
            download_text(
                &format!("{}.svg", name()),
                "image/svg+xml",
                &Chart::svg([&*chart.read_untracked()], WIDTH),
            )
        }),
        button("quiet", "PNG", move || {
            download_png(&chart.read_untracked()).unwrap_or_default()
        }),
        button("quiet", "CSV", move || {
            download_csv(&name(), &chart.read_untracked().table().to_csv())
        }),
        button("quiet", "Numbers as a table", move || {
            shows_numbers.update(|shows| *shows = !*shows)
        }),
    ];
    menu(move || chart.read().title.clone(), items)
}

/// A spreadsheet reads pasted numbers by the user's language.
fn decimal_mark() -> char {
    let example: String = js_sys::Number::from(0.5)
        .to_locale_string(&window().navigator().language().unwrap_or("en".to_owned()))
        .into();
    if example.contains(',') { ',' } else { '.' }
}

pub fn table_menu(table: Memo<Table>) -> AnyView {
    let name = move || slug(&table.read_untracked().title);
    let items = vec![
        button("quiet", "CSV", move || {
            download_csv(&name(), &table.read_untracked().to_csv())
        }),
        button("quiet", "LaTeX", move || {
            download_text(
                &format!("{}.tex", name()),
                "text/x-tex",
                &table.read_untracked().to_latex(),
            )
        }),
        copy_button("quiet", "Copy for a spreadsheet", move || {
            table.read_untracked().to_tsv(decimal_mark())
        }),
    ];
    menu(move || table.read().title.clone(), items)
}

pub fn result_exports() -> AnyView {
    let app = app();
    let line = move || app.workspace.read().command_line().unwrap_or_default();
    let save = async move || {
        let Ok(request) = app.request.get_untracked() else {
            return Ok(());
        };
        let name = format!("{}.json", slug(request.command.name()));
        app.compute(request, Wanted::Json)
            .await
            .map(|outcome| download_text(&name, "application/json", &outcome.json))
    };
    view! {
        <details class="card">
            <summary>"Command and JSON"</summary>
            <div class="stack">
                <code class="command">{line}</code>
                <div class="row">{copy_button("", "Copy the command", line)}{button("", "Download the result as JSON", move || app.chore(async move { save().await }))}</div>
            </div>
        </details>
    }
    .into_any()
}
