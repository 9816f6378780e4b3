use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Chart, Table};

/// One analysis, ready to be shown.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// One or two plain sentences that answer the question.
    pub headline: String,
    /// The few numbers that matter, each with its name.
    pub figures: Vec<(String, String)>,
    pub blocks: Vec<Block>,
    pub warnings: Vec<String>,
    pub hints: Hints,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Block {
    Chart(Chart),
    Table(Table),
    Remark(String),
}

/// What a form needs to know about the data to offer its controls, such as the grades or a slider's ends.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hints {
    pub numbers: BTreeMap<String, f64>,
    pub lists: BTreeMap<String, Vec<String>>,
}

impl Hints {
    pub fn set_number(&mut self, name: &str, value: f64) {
        if value.is_finite() {
            self.numbers.insert(name.to_owned(), value);
        }
    }

    pub fn set_list(&mut self, name: &str, items: impl IntoIterator<Item = impl Into<String>>) {
        self.lists
            .insert(name.to_owned(), items.into_iter().map(Into::into).collect());
    }
}

impl Report {
    pub fn new(headline: impl Into<String>) -> Self {
        Self {
            headline: headline.into(),
            ..Self::default()
        }
    }

    pub(crate) fn figure(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.figures.push((name.into(), value.into()));
    }

    pub(crate) fn chart(&mut self, chart: Chart) {
        self.blocks.push(Block::Chart(chart));
    }

    pub(crate) fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    pub(crate) fn remark(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Remark(text.into()));
    }

    /// The numbers of the first chart or table.
    pub fn main_table(&self) -> Option<Table> {
        self.blocks.iter().find_map(|block| match block {
            Block::Chart(chart) => Some(chart.table()),
            Block::Table(table) => Some(table.clone()),
            Block::Remark(_) => None,
        })
    }

    pub fn charts(&self) -> impl Iterator<Item = &Chart> {
        self.blocks.iter().filter_map(|block| {
            if let Block::Chart(chart) = block {
                Some(chart)
            } else {
                None
            }
        })
    }
}
