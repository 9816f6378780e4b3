//! What was read, and how.

use notch::advice::Message;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Layout;
use crate::dates::DateStyle;

/// A data set with the account of its reading.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Read<T> {
    pub data: T,
    pub account: Account,
}

#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Account {
    /// Of a rating history.
    pub layout: Option<Layout>,
    /// The sheet that was read, if the file is a workbook.
    pub sheet: Option<String>,
    /// Each guess or choice about the file's form, as a name and a value.
    pub form: Vec<(&'static str, String)>,
    /// Each role and the column that fills it.
    pub columns: Vec<(&'static str, String)>,
    /// Rows below the header, empty ones aside.
    pub rows: usize,
    /// Rows that `--where` left out.
    pub filtered: usize,
    pub skipped: Vec<Skipped>,
    /// The first rows as they were understood, below a row of headings.
    pub preview: Vec<Vec<String>>,
    /// The rating labels that occur: grades in their order, then the rest.
    pub labels: Vec<Label>,
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise.
    pub messages: Vec<Message>,
    /// The columns of a history that could be covariates.
    pub other_columns: Vec<String>,
    /// The values of flags that the file does not hold.
    pub unmatched: Vec<Unmatched>,
    pub(crate) date_style: Option<DateStyle>,
    /// The line of each action of a history.
    pub(crate) action_lines: Arc<Vec<u32>>,
}

impl Account {
    pub(crate) fn warn(&mut self, message: Message) {
        self.warnings.push(message.sentence());
        self.messages.push(message);
    }

    /// Whether any dates were read.
    pub fn has_dates(&self) -> bool {
        self.date_style.is_some()
    }
}

/// A value of `--where`, `--withdrawn` or `--default-labels` that is in no row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unmatched {
    /// Without its dashes.
    pub flag: &'static str,
    /// The column, as `--where` spells it. `None` for a rating label.
    pub column: Option<String>,
    /// As the flag spells it.
    pub value: String,
    /// The values that do occur, up to the first 1,000.
    pub known: Vec<String>,
}

impl Unmatched {
    const MAX_KNOWN: usize = 1000;

    pub(crate) fn new<'a>(
        flag: &'static str,
        column: Option<&str>,
        value: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        let known = known.filter(|text| !text.is_empty()).take(Self::MAX_KNOWN);
        Self {
            flag,
            column: column.map(String::from),
            value: value.to_owned(),
            known: known.map(String::from).collect(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    pub row: u32,
    pub reason: &'static str,
}

/// A rating label, and what it was taken for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    pub text: String,
    pub is_default: bool,
    pub is_withdrawal: bool,
}

pub(crate) const PREVIEW_ROWS: usize = 12;
