//! A chart or a table on its card, with its pages and its export menu.

use leptos::prelude::*;
use notch_report::{Block, Chart, Table, Width};

use super::pages::Pager;
use super::{chart, export, follow, table};
use crate::app::app;
use crate::client::{Cut, PackedBlock};

/// `first` is the chart at that position of the report on screen.
pub fn chart_card(position: usize, first: Chart) -> AnyView {
    let sent = follow(position, first, chart_in);
    let cut = cut_at(position);
    let (pager, chart) = Pager::of_block(sent, cut, chart_in);
    let whole = whole_of(cut, move || Block::Chart(sent.get()));
    let is_half = move || chart.read().width == Width::Half;
    let is_third = move || chart.read().width == Width::Third;
    view! {
        <div class="card" class:half=is_half class:third=is_third>
            {chart::chart_view(chart, whole, pager)}
        </div>
    }
    .into_any()
}

/// `first` is the table at that position of the report on screen.
pub fn table_card(position: usize, first: Table) -> AnyView {
    let sent = follow(position, first, table_in);
    let cut = cut_at(position);
    let (pager, table) = Pager::of_block(sent, cut, table_in);
    let whole = whole_of(cut, move || Block::Table(sent.get()));
    view! {
        <div class="card">
            {table::titled_table(table, pager)}
            {export::table_menu(table, whole, pager)}
        </div>
    }
    .into_any()
}

fn chart_in(block: &Block) -> Option<&Chart> {
    match block {
        Block::Chart(chart) => Some(chart),
        _ => None,
    }
}

fn table_in(block: &Block) -> Option<&Table> {
    match block {
        Block::Table(table) => Some(table),
        _ => None,
    }
}

fn cut_at(position: usize) -> Memo<Option<Cut>> {
    let report = app().analysis.report;
    Memo::new(move |_| report.get()?.cut(position))
}

/// A block that was `sent` whole is packed only when somebody asks for it.
fn whole_of(
    cut: Memo<Option<Cut>>,
    sent: impl Fn() -> Block + Send + Sync + 'static,
) -> Memo<PackedBlock> {
    Memo::new(move |_| match cut.get() {
        Some(cut) => cut.whole,
        None => PackedBlock::of(&sent()),
    })
}
