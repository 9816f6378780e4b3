//! The export menus of charts and tables. A picture is thinned as on screen, and numbers are whole.

use js_sys::Promise;
use leptos::prelude::*;
use notch_report::{Block, Chart, Table, Theme};
use notch_workbench::Failure;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, HtmlCanvasElement};

use super::canvas::{Size, context_of, paint};
use super::pages::Pager;
use super::turns;
use crate::app::{App, app};
use crate::browser::download_as;
use crate::client::PackedBlock;
use crate::clipboard::{self, decimal_mark};
use crate::controls::{button, copying_button};
use crate::protocol::Format;

/// An exported chart is the same on every screen, and fine enough for print.
const EXPORTED: Size = Size {
    width: 900.0,
    pixel_ratio: 2.0,
};
/// A length that reaches beyond any canvas.
const BEYOND_THE_EDGE: f64 = 1e6;
/// A file's name has at most so many words of a title.
const MAX_WORDS_IN_NAME: usize = 10;

/// `shown` is the chart as it is turned. `shows_numbers` says whether it has its table below it.
pub fn chart_menu(
    shown: Signal<Chart>,
    title: Signal<String>,
    whole: Memo<PackedBlock>,
    pager: Pager,
    shows_numbers: RwSignal<bool>,
) -> AnyView {
    let app = app();
    let save_svg = move || {
        let chart = if untrack(|| pager.pages()) > 1 {
            whole.get_untracked()
        } else {
            PackedBlock::of(&Block::Chart(shown.get_untracked()))
        };
        let format = Format::Svg {
            width: EXPORTED.width,
            page: untrack(|| pager.page()),
        };
        save(app, title, chart, format);
    };
    let save_png = move || app.chore(download_png(shown.get_untracked()));
    let save_csv = move || save(app, title, whole.get_untracked(), Format::Csv);
    let toggle_numbers = move || shows_numbers.update(|shows| *shows = !*shows);
    let items = vec![
        button("quiet", "SVG", save_svg),
        button("quiet", "PNG", save_png),
        button("quiet", "CSV", save_csv),
        button("quiet", "Numbers as a table", toggle_numbers),
    ];
    menu(title, items)
}

pub fn table_menu(shown: Memo<Table>, whole: Memo<PackedBlock>, pager: Pager) -> AnyView {
    let app = app();
    let title = Signal::derive(move || shown.read().title.clone());
    let save_csv = move || save(app, title, whole.get_untracked(), Format::Csv);
    let save_latex = move || save(app, title, whole.get_untracked(), Format::Latex);
    let copy = move || {
        let decimal_mark = decimal_mark();
        if !pager.is_cut() {
            return clipboard::write(&shown.read().to_tsv(decimal_mark));
        }
        let whole = whole.get();
        let cells = async move { whole.export(Format::Tsv { decimal_mark }).await.ok() };
        clipboard::write_when_ready(turns::catch_up(cells))
    };
    let items = vec![
        button("quiet", "CSV", save_csv),
        button("quiet", "LaTeX", save_latex),
        copying_button("quiet", "Copy for a spreadsheet", copy),
    ];
    menu(title, items)
}

fn menu(title: Signal<String>, items: Vec<AnyView>) -> AnyView {
    let tooltip = move || format!("Export: {}", title.get());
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

/// Has a worker write the file, and downloads it.
fn save(app: App, title: Signal<String>, block: PackedBlock, format: Format) {
    let (extension, media_type) = match format {
        Format::Csv => ("csv", "text/csv"),
        Format::Latex => ("tex", "text/x-tex"),
        Format::Tsv { .. } => ("tsv", "text/tab-separated-values"),
        Format::Svg { .. } => ("svg", "image/svg+xml"),
    };
    let file_name = format!("{}.{extension}", file_stem(&title.get_untracked()));
    app.chore(async move {
        let file = block.export(format).await?;
        download_as(&file_name, media_type, &file);
        Ok(())
    });
}

async fn download_png(chart: Chart) -> Result<(), Failure> {
    let Some(png) = png_of(&chart).await else {
        return Err(Failure::new("The browser refused to make the picture."));
    };
    download_as(
        &format!("{}.png", file_stem(&chart.title)),
        "image/png",
        &png,
    );
    Ok(())
}

async fn png_of(chart: &Chart) -> Option<Blob> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    paint(&canvas, chart, EXPORTED, Theme::Light, || true).await?;

    // Painting leaves the ground transparent, so white goes behind it.
    turns::wait().await;
    let context = context_of(&canvas)?;
    context
        .set_global_composite_operation("destination-over")
        .ok()?;
    context.set_fill_style_str("white");
    context.fill_rect(0.0, 0.0, BEYOND_THE_EDGE, BEYOND_THE_EDGE);

    let encoded = Promise::new(&mut |resolve, reject| {
        if let Err(error) = canvas.to_blob(&resolve) {
            let _ = reject.call1(&JsValue::NULL, &error);
        }
    });
    JsFuture::from(encoded).await.ok()?.dyn_into().ok()
}
