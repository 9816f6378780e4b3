//! The export menus of charts and tables.

use leptos::prelude::*;
use notch_report::{Chart, Table, Theme};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, HtmlCanvasElement};

use super::canvas::{Size, context_of, paint};
use crate::browser::{download, download_csv, download_text};
use crate::controls::{button, copy_button};

/// An exported chart is the same on every screen, and fine enough for print.
const EXPORTED: Size = Size {
    width: 900.0,
    pixel_ratio: 2.0,
};
/// A length that reaches beyond any canvas.
const BEYOND_THE_EDGE: f64 = 1e6;
/// A file's name has at most so many words of a title.
const MAX_WORDS_IN_NAME: usize = 10;

/// `shows_numbers` says whether the chart has its table below it.
pub fn chart_menu(chart: Signal<Chart>, shows_numbers: RwSignal<bool>) -> AnyView {
    let save_svg = move || download_svg(&chart.read_untracked());
    let save_png = move || {
        download_png(&chart.read_untracked());
    };
    let save_csv = move || {
        let chart = chart.read_untracked();
        download_csv(&file_stem(&chart.title), &chart.table().to_csv());
    };
    let toggle_numbers = move || shows_numbers.update(|shows| *shows = !*shows);
    let items = vec![
        button("quiet", "SVG", save_svg),
        button("quiet", "PNG", save_png),
        button("quiet", "CSV", save_csv),
        button("quiet", "Numbers as a table", toggle_numbers),
    ];
    menu(move || chart.read().title.clone(), items)
}

pub fn table_menu(table: Memo<Table>) -> AnyView {
    let save_csv = move || {
        let table = table.read_untracked();
        download_csv(&file_stem(&table.title), &table.to_csv());
    };
    let save_latex = move || {
        let table = table.read_untracked();
        let file_name = format!("{}.tex", file_stem(&table.title));
        download_text(&file_name, "text/x-tex", &table.to_latex());
    };
    let cells = move || table.read_untracked().to_tsv(decimal_mark());
    let items = vec![
        button("quiet", "CSV", save_csv),
        button("quiet", "LaTeX", save_latex),
        copy_button("quiet", "Copy for a spreadsheet", cells),
    ];
    menu(move || table.read().title.clone(), items)
}

fn menu(title: impl Fn() -> String + Send + Sync + 'static, items: Vec<AnyView>) -> AnyView {
    let tooltip = move || format!("Export: {}", title());
    view! {
        <details class="export" name="export">
            <summary title=tooltip>"Export"</summary>
            <div class="card">{items}</div>
        </details>
    }
    .into_any()
}

/// "Hazard per year" gives `hazard-per-year`.
pub(super) fn file_stem(title: &str) -> String {
    let lower_case = title.to_lowercase();
    let words: Vec<&str> = lower_case
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS_IN_NAME)
        .collect();
    words.join("-")
}

fn download_svg(chart: &Chart) {
    let file_name = format!("{}.svg", file_stem(&chart.title));
    let svg = Chart::svg([chart], EXPORTED.width);
    download_text(&file_name, "image/svg+xml", &svg);
}

/// `None` if the browser refuses to draw.
fn download_png(chart: &Chart) -> Option<()> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    paint(&canvas, chart, EXPORTED, Theme::Light)?;

    // Painting leaves the ground transparent, so white goes behind it.
    let context = context_of(&canvas)?;
    context
        .set_global_composite_operation("destination-over")
        .ok()?;
    context.set_fill_style_str("white");
    context.fill_rect(0.0, 0.0, BEYOND_THE_EDGE, BEYOND_THE_EDGE);

    let file_name = format!("{}.png", file_stem(&chart.title));
    let save = Closure::once_into_js(move |png: Option<Blob>| {
        if let Some(png) = png {
            download(&file_name, &png);
        }
    });
    canvas.to_blob(save.unchecked_ref()).ok()
}

/// A spreadsheet reads pasted numbers by the user's language.
fn decimal_mark() -> char {
    let language = window().navigator().language();
    let one_half: String = js_sys::Number::from(0.5)
        .to_locale_string(language.as_deref().unwrap_or("en"))
        .into();
    if one_half.contains(',') { ',' } else { '.' }
}
