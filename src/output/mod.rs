//! Shows a report: the sentence, the charts and tables, the warnings.

mod canvas;
mod cards;
mod chart;
mod command;
mod data_file;
mod export;
mod failure;
mod pages;
mod remedies;
mod table;
mod turns;

use std::mem::{Discriminant, discriminant};

pub use command::result_exports;
pub use data_file::download_data;
pub use failure::failure_view;
use leptos::prelude::*;
use notch::advice::Message;
use notch_report::{Block, Report};
pub use remedies::Subject;
use remedies::advice_view;
pub use table::table_view;
pub use turns::is_catching_up;

use crate::app::app;
use crate::controls::{nothing, whenever};

/// A block keeps its elements for as long as the next report has one of its kind at its position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    position: usize,
    kind: Discriminant<Block>,
}

/// The elements stay and only their contents change, so that a canvas never flickers under a
/// moving slider.
pub fn report_view() -> AnyView {
    let analysis = app().analysis;
    let is_outdated = move || analysis.failure.read().is_some();
    let lead = move || analysis.report.get().map(|report| lead_view(&report));
    let places = move || match analysis.report.get() {
        Some(report) => places_in(&report),
        None => Vec::new(),
    };
    let block = |place: Place| block_view(place.position);
    let messages = move || match analysis.report.get() {
        Some(report) => report.messages.clone(),
        None => Vec::new(),
    };
    let warnings = whenever(messages, warnings_view);
    view! {
        <div class="stack" class:outdated=is_outdated>
            {lead}
            <div class="blocks">
                <For each=places key=Place::clone children=block />
            </div>
            {warnings}
        </div>
    }
    .into_any()
}

fn places_in(report: &Report) -> Vec<Place> {
    let place = |(position, block)| Place {
        position,
        kind: discriminant(block),
    };
    report.blocks.iter().enumerate().map(place).collect()
}

/// The sentence and the key figures.
fn lead_view(report: &Report) -> AnyView {
    let figure = |(name, value): &(String, String)| {
        view! {
            <div>
                <dt>{name.clone()}</dt>
                <dd>{value.clone()}</dd>
            </div>
        }
    };
    let figures = (!report.figures.is_empty()).then(|| {
        let figures = report.figures.iter().map(figure).collect_view();
        view! {
            <dl class="figures">{figures}</dl>
        }
    });
    view! {
        <div class="card stack">
            <p class="headline">{report.headline.clone()}</p>
            {figures}
        </div>
    }
    .into_any()
}

fn warnings_view(warnings: Vec<Message>) -> AnyView {
    if warnings.is_empty() {
        return nothing();
    }
    let item = |warning: &Message| view! { <li>{advice_view(warning)}</li> };
    let items = warnings.iter().map(item).collect_view();
    view! {
        <section class="message warning">
            <h2>"Warnings"</h2>
            <ul>{items}</ul>
        </section>
    }
    .into_any()
}

fn block_view(position: usize) -> AnyView {
    let report = app().analysis.report.get_untracked();
    match report.and_then(|report| report.blocks.get(position).cloned()) {
        Some(Block::Chart(first)) => cards::chart_card(position, first),
        Some(Block::Table(first)) => cards::table_card(position, first),
        Some(Block::Remark(first)) => remark(follow(position, first, |block| match block {
            Block::Remark(text) => Some(text),
            _ => None,
        })),
        Some(Block::Advice(first)) => advice(follow(position, first, |block| match block {
            Block::Advice(message) => Some(message),
            _ => None,
        })),
        _ => nothing(),
    }
}

/// The content of the block at a position, from report to report. When the block goes, this keeps
/// its last value until its elements are removed.
fn follow<T: Clone + PartialEq + Send + Sync + 'static>(
    position: usize,
    first: T,
    content_of: fn(&Block) -> Option<&T>,
) -> Memo<T> {
    let report = app().analysis.report;
    Memo::new(move |previous: Option<&T>| {
        let report = report.get();
        let block = report.as_ref().and_then(|shown| shown.blocks.get(position));
        let content = block.and_then(content_of);
        content.or(previous).unwrap_or(&first).clone()
    })
}

fn remark(text: Memo<String>) -> AnyView {
    view! {
        <p class="aside">{text}</p>
    }
    .into_any()
}

fn advice(message: Memo<Message>) -> AnyView {
    let content = whenever(move || message.get(), |message| advice_view(&message));
    view! {
        <div class="aside">{content}</div>
    }
    .into_any()
}
