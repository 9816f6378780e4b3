//! Leafing through a block of which the screen has one page at a time.

use std::sync::Arc;

use leptos::prelude::*;
use notch::words::grouped;
use notch_report::excerpt::{Excerpt, Part};
use notch_report::{Block, Table};

use super::table::table_in_turn;
use super::turns;
use crate::app::{App, Notice, app};
use crate::client::{Cut, PackedBlock};
use crate::controls::{button, shown_if, typed_whole_number};
use crate::latest::Latest;

/// A page to fetch from a worker.
#[derive(Clone, PartialEq)]
struct Wanted {
    whole: PackedBlock,
    page: usize,
    as_table: bool,
}

#[derive(Clone, PartialEq)]
struct Fetched {
    whole: PackedBlock,
    excerpt: Arc<Excerpt>,
}

async fn fetch(app: App, wanted: Wanted) -> Option<Fetched> {
    let whole = wanted.whole;
    match turns::catch_up(whole.page(wanted.page, wanted.as_table)).await {
        Ok(excerpt) => Some(Fetched {
            whole,
            excerpt: Arc::new(excerpt),
        }),
        Err(failure) => {
            app.notice.set(Some(Notice::Problem(failure.message)));
            None
        }
    }
}

/// Where the user has leafed to, in a block of so many pages.
#[derive(Clone, Copy)]
struct Bookmark {
    page: usize,
    pages: usize,
}

/// The page of a report's block that is shown, and the controls that turn it.
#[derive(Clone, Copy)]
pub struct Pager {
    part: Memo<Option<Part>>,
    bookmark: RwSignal<Option<Bookmark>>,
    fetched: Latest<Wanted, Option<Fetched>>,
}

impl Pager {
    /// Also gives the content of the page that is shown. `sent` is the one that came with the report.
    pub fn of_block<T: Clone + PartialEq + Send + Sync + 'static>(
        sent: Memo<T>,
        cut: Memo<Option<Cut>>,
        content_of: fn(&Block) -> Option<&T>,
    ) -> (Self, Memo<T>) {
        let app = app();
        let bookmark = RwSignal::new(None::<Bookmark>);
        // The bookmark holds for the next report too, unless that has other pages.
        let wanted = Memo::new(move |_| {
            let Bookmark { page, pages } = bookmark.get()?;
            let Cut { part, whole } = cut.get()?;
            (pages == part.pages && page != part.page).then_some(Wanted {
                whole,
                page,
                as_table: false,
            })
        });
        let fetched = Latest::new(
            move || wanted.get(),
            async move |page| fetch(app, page).await,
        );
        let turned_to = Memo::new(move |_| {
            let wanted = wanted.get()?;
            let last = fetched.last_answer()??;
            (last.whole == wanted.whole).then_some(last.excerpt)
        });
        let content = Memo::new(move |_| {
            let turned_to = turned_to.get();
            let content = turned_to.as_ref().and_then(|page| content_of(&page.block));
            content.cloned().unwrap_or_else(|| sent.get())
        });
        let part = Memo::new(move |_| match turned_to.get() {
            Some(page) => page.part.clone(),
            None => Some(cut.get()?.part),
        });
        let pager = Self {
            part,
            bookmark,
            fetched,
        };
        (pager, content)
    }

    /// Whether the screen has only a part of the block.
    pub fn is_cut(self) -> bool {
        self.part.read().is_some()
    }

    /// Counting from 0.
    pub fn page(self) -> usize {
        self.part.read().as_ref().map_or(0, |part| part.page)
    }

    pub fn pages(self) -> usize {
        self.part.read().as_ref().map_or(1, |part| part.pages)
    }

    /// The user counts from 1.
    fn turn_to(self, number: usize) {
        let pages = untrack(|| self.pages());
        let page = number.clamp(1, pages) - 1;
        self.bookmark.set(Some(Bookmark { page, pages }));
        // The last attempt at this page may have been cancelled.
        self.fetched.again();
    }

    /// Says which part is shown, unless all is.
    pub fn view(self) -> AnyView {
        let remark = move || self.part.get().map(|part| part.remark);
        let build = move || {
            view! {
                <div class="pager row aside">
                    <span role="status">{remark}</span>
                    {shown_if(move || self.pages() > 1, move || self.controls())}
                </div>
            }
            .into_any()
        };
        shown_if(move || self.is_cut(), build)
    }

    fn controls(self) -> AnyView {
        let number = move || self.page() + 1;
        let previous = move || self.turn_to(untrack(number).saturating_sub(1));
        let next = move || self.turn_to(untrack(number) + 1);
        let jump = move |event| {
            let typed = typed_whole_number(&event_target_value(&event));
            self.turn_to(typed.parse().unwrap_or_else(|_| untrack(number)));
        };
        // What was typed gives way to the page's number, even if that stays the same.
        let text = move || {
            self.bookmark.track();
            number().to_string()
        };
        let total = move || format!("of {}", grouped(self.pages()));
        view! {
            <span class="row">
                {button("quiet", "Previous", previous)}
                <input
                    type="text"
                    inputmode="numeric"
                    aria-label="Page"
                    prop:value=text
                    on:change=jump
                />
                {total}
                {button("quiet", "Next", next)}
            </span>
        }
        .into_any()
    }
}

/// A chart's numbers as a table, which a worker lists.
pub fn numbers_view(chart: Memo<PackedBlock>) -> AnyView {
    let app = app();
    let bookmark = RwSignal::new(None::<Bookmark>);
    let wanted = move || {
        Some(Wanted {
            whole: chart.get(),
            page: bookmark.get().map_or(0, |bookmark| bookmark.page),
            as_table: true,
        })
    };
    let fetched = Latest::new(wanted, async move |page| fetch(app, page).await);
    let excerpt = Memo::new(move |_| Some(fetched.last_answer()??.excerpt));
    let table = Memo::new(move |_| match excerpt.get().as_deref() {
        Some(Excerpt {
            block: Block::Table(table),
            ..
        }) => table.clone(),
        _ => Table::default(),
    });
    let pager = Pager {
        part: Memo::new(move |_| excerpt.get()?.part.clone()),
        bookmark,
        fetched,
    };
    let build = move || vec![table_in_turn(table), pager.view()].into_any();
    shown_if(move || excerpt.read().is_some(), build)
}
