//! Shows a report: the sentence, the charts and tables, the warnings.

mod chart;
mod export;
mod failure;
mod table;

pub use export::result_exports;
pub use failure::failure_view;
use leptos::prelude::*;
use notch_report::{Block, Report, Width};
pub use table::table_view;

use crate::app::{Shown, app};
use crate::controls::nothing;

/// The elements stay and only their contents change, so that a canvas never flickers under a moving slider.
pub fn report_view() -> AnyView {
    let app = app();
    let with = move |show: fn(&Report) -> AnyView| {
        move || app.report.get().map(|Shown(report)| show(&report))
    };
    let places = move || {
        let place = |(index, block): (usize, &Block)| (index, std::mem::discriminant(block));
        app.report
            .get()
            .map(|Shown(report)| {
                report
                    .blocks
                    .iter()
                    .enumerate()
                    .map(place)
                    .collect::<Vec<_>>()
            })
            .unwrap_or_default()
    };
    view! {
        <div class="stack" class:outdated=move || app.failure.read().is_some()>
            {with(lead)}
            <div class="blocks"><For each=places key=|place| *place children=|(index, _)| block_view(index) /></div>
            {with(warnings)}
        </div>
    }
    .into_any()
}

fn lead(report: &Report) -> AnyView {
    let figure = |(name, value): &(String, String)| view! { <div><dt>{name.clone()}</dt><dd>{value.clone()}</dd></div> };
    let figures = (!report.figures.is_empty()).then(
        || view! { <dl class="figures">{report.figures.iter().map(figure).collect_view()}</dl> },
    );
    view! { <div class="card stack"><p class="headline">{report.headline.clone()}</p>{figures}</div> }.into_any()
}

fn warnings(report: &Report) -> AnyView {
    if report.warnings.is_empty() {
        return nothing();
    }
    let items = report
        .warnings
        .iter()
        .map(|warning| view! { <li>{warning.clone()}</li> })
        .collect_view();
    view! { <section class="message warning"><h2>"Warnings"</h2><ul>{items}</ul></section> }
        .into_any()
}

/// One part of the block at a position. While its element is being removed, it keeps its last value.
fn part<T: Clone + PartialEq + Send + Sync + 'static>(
    index: usize,
    first: T,
    pick: fn(&Block) -> Option<&T>,
) -> Memo<T> {
    let report = app().report;
    Memo::new(move |previous: Option<&T>| {
        let report = report.read();
        report
            .as_ref()
            .and_then(|shown| pick(shown.0.blocks.get(index)?))
            .or(previous)
            .unwrap_or(&first)
            .clone()
    })
}

fn block_view(index: usize) -> AnyView {
    match app()
        .report
        .get_untracked()
        .and_then(|Shown(report)| report.blocks.get(index).cloned())
    {
        Some(Block::Chart(first)) => {
            let chart = part(index, first, |block| {
                if let Block::Chart(chart) = block {
                    Some(chart)
                } else {
                    None
                }
            });
            let is = move |width: Width| move || chart.read().width == width;
            view! { <div class="card" class:half=is(Width::Half) class:third=is(Width::Third)>{chart::chart_view(chart)}</div> }.into_any()
        }
        Some(Block::Table(first)) => {
            let table = part(index, first, |block| {
                if let Block::Table(table) = block {
                    Some(table)
                } else {
                    None
                }
            });
            view! { <div class="card">{table::titled_table(table)}{export::table_menu(table)}</div> }.into_any()
        }
        Some(Block::Remark(first)) => {
            let text = part(index, first, |block| {
                if let Block::Remark(text) = block {
                    Some(text)
                } else {
                    None
                }
            });
            view! { <p class="aside">{text}</p> }.into_any()
        }
        _ => nothing(),
    }
}
