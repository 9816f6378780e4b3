//! As much of a report as a screen gets at once.
//!
//! The page's thread parses, lays out and draws all that it is sent, and answers no click meanwhile.
//! So it gets long tables and grids of plots in pages, and long curves thinned.

use std::ops::Range;

use notch::advice::Message;
use notch::words::{counted, grouped};
use serde::{Deserialize, Serialize};

use crate::chart::MOST_PLOTS_OF_SVG;
use crate::{Block, Cell, Chart, Report, Table};

/// A table whose cells weigh more comes in pages. A plain cell weighs 1.
const MOST_WEIGHT_OF_TABLE: usize = 2000;
/// Less than that, since a result with one long table mostly has several.
const MOST_WEIGHT_OF_PAGE: usize = 1200;
/// So many bytes of text weigh as much as a cell.
const BYTES_PER_CELL: usize = 100;
/// Of its button.
const EXTRA_WEIGHT_OF_CHOICE: usize = 1;
/// Pages have a multiple of the first of these numbers of rows that fits.
const ROUND_NUMBERS_OF_ROWS: [usize; 4] = [100, 50, 10, 1];

/// A whole number of such pages makes an SVG.
const MOST_PLOTS_OF_PAGE: usize = 100;
const MOST_WARNINGS: usize = 100;
/// Of a list that a form offers: enough for the most columns, with names of 50 letters.
const MOST_BYTES_OF_HINT: usize = 1_000_000;

const MOST_LETTERS_OF_CELL: usize = 1000;
pub(crate) const MOST_LETTERS_OF_SENTENCE: usize = 5000;

/// What a screen shows of a block.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Excerpt {
    /// Of the same kind as the whole block.
    pub block: Block,
    /// `None` if that is the whole block.
    pub part: Option<Part>,
}

/// Which part of its block an excerpt is.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// Counting from 0.
    pub page: usize,
    pub pages: usize,
    /// Tells the reader so, and where the rest is.
    pub remark: String,
}

impl Block {
    /// One page, or the last if there are fewer. Without a `page` it is the one with the chosen
    /// cell, or else the first.
    #[doc(hidden)]
    pub fn excerpt(&self, page: Option<usize>) -> Excerpt {
        let (block, part) = match self {
            Self::Chart(chart) => chart_page(chart, page.unwrap_or(0)),
            Self::Table(table) => table_page(table, page),
            Self::Remark(_) | Self::Advice(_) => {
                return Excerpt {
                    block: self.clone(),
                    part: None,
                };
            }
        };
        Excerpt {
            part: (block != *self).then_some(part),
            block,
        }
    }
}

impl Chart {
    /// An SVG holds more plots than a screen. This one has those of a screen's page among them.
    #[doc(hidden)]
    pub fn svg_with_page(&self, page: usize, width: f64) -> String {
        let sheets = self.pages(MOST_PLOTS_OF_SVG);
        let sheet = sheets.nearest_to(sheets.holding(page * MOST_PLOTS_OF_PAGE));
        Self::svg([&self.picture(MOST_PLOTS_OF_SVG, sheet)], width)
    }
}

fn chart_page(chart: &Chart, page: usize) -> (Block, Part) {
    let pages = chart.pages(MOST_PLOTS_OF_PAGE);
    let page = pages.nearest_to(page);
    let picture = chart.picture(MOST_PLOTS_OF_PAGE, page);
    let omission = if picture.omission() == chart.omission() {
        &format!("{} Long texts are shortened.", chart.omission())
    } else {
        picture.omission()
    };
    let rest = if chart.omission().is_empty() {
        "The chart's CSV has all of them."
    } else {
        "The chart's CSV has more, but only the JSON has all."
    };
    let remark = format!("{omission} {rest}");
    (Block::Chart(picture), pages.part(page, &remark))
}

fn table_page(table: &Table, page: Option<usize>) -> (Block, Part) {
    let pages = Pages::new(table.rows.len(), rows_per_page(table));
    let page = match page {
        Some(page) => pages.nearest_to(page),
        None => pages.holding(chosen_row(table).unwrap_or(0)),
    };
    let short_heading = |heading: &String| clipped(heading, MOST_LETTERS_OF_CELL);
    let short_row = |row: &Vec<Cell>| row.iter().map(short_cell).collect();
    let rows = &table.rows[pages.items_of(page)];
    let shown = Table {
        title: clipped(&table.title, MOST_LETTERS_OF_SENTENCE),
        caption: clipped(&table.caption, MOST_LETTERS_OF_SENTENCE),
        headings: table.headings.iter().map(short_heading).collect(),
        rows: rows.iter().map(short_row).collect(),
        folded: table.folded,
    };
    // A table may itself be a part of its result, as its caption then says.
    let remark = if pages.count() > 1 {
        let omission = pages.sentence("Rows", page);
        let rows = grouped(table.rows.len());
        format!("{omission} Exports have these {rows} rows.")
    } else {
        "Long texts are shortened. Exports have them whole.".to_owned()
    };
    (Block::Table(shown), pages.part(page, &remark))
}

fn rows_per_page(table: &Table) -> usize {
    let weights = || table.rows.iter().map(|row| row.iter().map(weight).sum());
    if weights().sum::<usize>() <= MOST_WEIGHT_OF_TABLE {
        return table.rows.len();
    }
    let fitting = MOST_WEIGHT_OF_PAGE / weights().fold(1, usize::max);
    let round = ROUND_NUMBERS_OF_ROWS.iter().find(|&&rows| rows <= fitting);
    round.map_or(1, |round| fitting / round * round)
}

fn weight(cell: &Cell) -> usize {
    let text_bytes = cell.text.len().min(MOST_LETTERS_OF_CELL);
    let Some(choice) = &cell.choice else {
        return 1 + text_bytes / BYTES_PER_CELL;
    };
    let flag_bytes: usize = choice.flags.iter().map(|(_, value)| value.len()).sum();
    1 + EXTRA_WEIGHT_OF_CHOICE + (text_bytes + flag_bytes + choice.detail.len()) / BYTES_PER_CELL
}

fn chosen_row(table: &Table) -> Option<usize> {
    let is_chosen = |cell: &Cell| cell.choice.as_ref().is_some_and(|choice| choice.is_current);
    table.rows.iter().position(|row| row.iter().any(is_chosen))
}

fn short_cell(cell: &Cell) -> Cell {
    let mut short = cell.clone();
    short.text = clipped(&cell.text, MOST_LETTERS_OF_CELL);
    short
}

impl Report {
    /// Keeps some of the warnings and the start of each hinted list. Further warnings say so.
    #[doc(hidden)]
    pub fn shorten_lists(&mut self) {
        self.shorten_warnings();
        let mut is_any_cut = false;
        for list in self.hints.lists.values_mut() {
            let mut bytes = 0;
            list.retain(|item| {
                bytes += item.len();
                bytes <= MOST_BYTES_OF_HINT
            });
            is_any_cut |= bytes > MOST_BYTES_OF_HINT;
        }
        if is_any_cut {
            let warning = "The file's names are so long that the settings offer only the first.";
            self.warn(Message::plain(warning));
        }
    }

    fn shorten_warnings(&mut self) {
        let count = self.warnings.len().min(self.messages.len());
        let left_out = count.saturating_sub(MOST_WARNINGS);
        if left_out > 0 {
            // Those on flags and settings come last, and must not drown in those on the data.
            let middle = MOST_WARNINGS / 2..MOST_WARNINGS / 2 + left_out;
            self.warnings.drain(middle.clone());
            self.messages.drain(middle);
            let others = counted(left_out, "more warning");
            self.warn(Message::plain(format!(
                "The JSON and the report have {others}."
            )));
        }
    }
}

/// The text, cut with an ellipsis if it has more than so many letters.
pub fn clipped(text: &str, most_letters: usize) -> String {
    let mut ends = text.char_indices().skip(most_letters - 1);
    match (ends.next(), ends.next()) {
        (Some((end, _)), Some(_)) => format!("{}…", &text[..end]),
        _ => text.to_owned(),
    }
}

/// Items in pages of one length, but for the last. There is a page even without items.
#[derive(Clone, Copy)]
pub(crate) struct Pages {
    items: usize,
    length: usize,
}

impl Pages {
    pub fn new(items: usize, length: usize) -> Self {
        Self {
            items,
            length: length.max(1),
        }
    }

    pub fn count(self) -> usize {
        self.items.div_ceil(self.length).max(1)
    }

    fn nearest_to(self, page: usize) -> usize {
        page.min(self.count() - 1)
    }

    fn holding(self, item: usize) -> usize {
        item / self.length
    }

    pub fn items_of(self, page: usize) -> Range<usize> {
        page * self.length..self.items.min((page + 1) * self.length)
    }

    /// Such as `Rows 201 to 400 of 20,000.`
    pub fn sentence(self, noun: &str, page: usize) -> String {
        let shown = self.items_of(page);
        let [first, last, all] = [shown.start + 1, shown.end, self.items].map(grouped);
        format!("{noun} {first} to {last} of {all}.")
    }

    fn part(self, page: usize, remark: &str) -> Part {
        Part {
            page,
            pages: self.count(),
            remark: remark.trim().to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered_table(rows: usize, columns: usize) -> Table {
        let row = |row: usize| vec![Cell::count(row); columns];
        Table::new("Numbers", vec!["n"; columns], (0..rows).map(row))
    }

    fn page_of(table: &Table, page: Option<usize>) -> (Table, Part) {
        match Block::Table(table.clone()).excerpt(page) {
            Excerpt {
                block: Block::Table(shown),
                part: Some(part),
            } => (shown, part),
            _ => panic!("the table is not cut"),
        }
    }

    #[test]
    fn a_table_that_fits_is_whole() {
        for rows in [0, 1, 200] {
            let block = Block::Table(numbered_table(rows, 10));
            assert_eq!(block.excerpt(None), Excerpt { block, part: None });
        }
    }

    #[test]
    fn the_pages_of_a_table_hold_each_row_once() {
        for (rows, columns) in [(1001, 12), (99, 101), (3, 3000)] {
            let table = numbered_table(rows, columns);
            let (_, first) = page_of(&table, None);
            let mut seen = Vec::new();
            for page in 0..first.pages {
                let (shown, _) = page_of(&table, Some(page));
                assert!(shown.rows.len() == 1 || shown.rows.len() * columns <= 1200);
                seen.extend(shown.rows);
            }
            assert_eq!(seen, table.rows);
        }
    }

    #[test]
    fn a_page_beyond_the_end_is_the_last() {
        let (_, part) = page_of(&numbered_table(1001, 12), Some(usize::MAX));
        assert_eq!((part.page, part.pages), (10, 11));
        let remark = "Rows 1,001 to 1,001 of 1,001. Exports have these 1,001 rows.";
        assert_eq!(part.remark, remark);
    }

    #[test]
    fn the_first_page_to_be_shown_has_the_chosen_cell() {
        let mut table = numbered_table(1001, 12);
        table.rows[777][3] = Cell::from("here").choosing(&[], String::new(), true);
        let (shown, _) = page_of(&table, None);
        assert!(shown.rows.contains(&table.rows[777]));
    }

    #[test]
    fn long_texts_and_many_warnings_are_cut_and_say_so() {
        let table = Table::new("Text", ["Cell"], [[Cell::from("ä".repeat(5000))]]);
        let (shown, part) = page_of(&table, None);
        assert_eq!(shown.rows[0][0].text, "ä".repeat(999) + "…");
        assert!(part.remark.starts_with("Long texts are shortened."));

        let mut report = Report::new("");
        for _ in 0..4999 {
            report.warn(Message::plain("Look out."));
        }
        report.warn(Message::plain("A setting is unknown."));
        report
            .hints
            .set_list("columns", vec!["c".repeat(10_000); 500]);
        report.shorten_lists();
        assert_eq!(report.hints.lists["columns"].len(), 100);
        assert_eq!((report.warnings.len(), report.messages.len()), (102, 102));
        let last = "The JSON and the report have 4,900 more warnings.";
        assert_eq!(report.warnings[99..=100], ["A setting is unknown.", last]);
    }
}
