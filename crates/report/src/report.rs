//! A report, and the parts that it is made of.

use notch::advice::Message;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Chart, Table};

/// One analysis, ready to be shown. Its `Display` form is the text for a terminal.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// One or two plain sentences that answer the question.
    pub headline: String,
    /// The few numbers that matter, each as its name and its text.
    pub figures: Vec<(String, String)>,
    /// The charts, tables and remarks, in the order in which they are shown.
    pub blocks: Vec<Block>,
    /// What the reader should know before trusting the result.
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise.
    #[serde(default)]
    pub messages: Vec<Message>,
    /// For the page's controls. They are not shown.
    pub hints: Hints,
}

/// One part of a report's body.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Block {
    /// A picture. The text for a terminal leaves it out.
    Chart(Chart),
    /// Rows and columns.
    Table(Table),
    /// A sentence or two of plain text.
    Remark(String),
    /// A remark that advises a setting.
    Advice(Message),
}

/// What a form needs to know about the data to offer its controls.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hints {
    /// Numbers by name, such as the ends of a slider.
    pub numbers: BTreeMap<String, f64>,
    /// Lists by name, such as the grades.
    pub lists: BTreeMap<String, Vec<String>>,
}

impl Hints {
    /// Sets a number, unless it is infinite or NaN.
    pub fn set_number(&mut self, name: &str, value: f64) {
        if value.is_finite() {
            self.numbers.insert(name.to_owned(), value);
        }
    }

    /// Sets a list, in place of any with that name.
    pub fn set_list(&mut self, name: &str, items: impl IntoIterator<Item = impl Into<String>>) {
        let items = items.into_iter().map(Into::into).collect();
        self.lists.insert(name.to_owned(), items);
    }
}

impl Report {
    /// A report with nothing but its headline.
    pub fn new(headline: impl Into<String>) -> Self {
        Self {
            headline: headline.into(),
            ..Self::default()
        }
    }

    /// Adds a warning at the end, both as a sentence and as a message.
    pub fn warn(&mut self, message: Message) {
        self.warnings.push(message.sentence());
        self.messages.push(message);
    }

    /// Adds one of the few numbers that matter.
    pub(crate) fn figure(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.figures.push((name.into(), value.into()));
    }

    /// Adds a chart at the end.
    pub(crate) fn chart(&mut self, chart: Chart) {
        self.blocks.push(Block::Chart(chart));
    }

    /// Adds a table at the end.
    pub(crate) fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    /// Adds a remark at the end.
    pub(crate) fn remark(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Remark(text.into()));
    }

    /// Adds a remark that advises a setting at the end.
    pub(crate) fn advice(&mut self, message: Message) {
        self.blocks.push(Block::Advice(message));
    }

    /// The numbers of the first chart or table. `None` if the report has neither.
    pub fn main_table(&self) -> Option<Table> {
        self.blocks.iter().find_map(|block| match block {
            Block::Chart(chart) => Some(chart.table()),
            Block::Table(table) => Some(table.clone()),
            Block::Remark(_) | Block::Advice(_) => None,
        })
    }

    /// The charts, in the order in which they are shown.
    pub fn charts(&self) -> impl Iterator<Item = &Chart> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Chart(chart) => Some(chart),
            Block::Table(_) | Block::Remark(_) | Block::Advice(_) => None,
        })
    }
}
