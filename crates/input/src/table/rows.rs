//! The rows below a header, as columns.

use notch::advice::Message;
use std::collections::BTreeMap;

use super::column::Column;
use crate::error::Problems;
use crate::{Account, Skipped};

/// Some columns of the rows that the filters keep.
#[derive(Debug)]
pub(crate) struct Rows {
    /// Each row's line in the file.
    pub lines: Vec<u32>,
    pub(super) columns: BTreeMap<usize, Column>,
    pub account: Account,
    pub problems: Problems,
}

impl std::ops::Index<usize> for Rows {
    type Output = Column;

    /// By position in the header. The column must be one of those read.
    fn index(&self, column: usize) -> &Column {
        &self.columns[&column]
    }
}

impl Rows {
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// The column cannot be indexed afterwards.
    pub fn take(&mut self, column: usize) -> Column {
        self.columns.remove(&column).unwrap_or_default()
    }

    /// Drops the rows for which `unwanted` holds, with an entry in the account. Returns how many they were.
    pub fn skip(&mut self, reason: &'static str, unwanted: impl Fn(&Self, usize) -> bool) -> usize {
        let dropped: Vec<bool> = (0..self.len()).map(|row| unwanted(self, row)).collect();
        let kept = || (0..dropped.len()).filter(|&row| !dropped[row]);
        let count = dropped.len() - kept().count();
        if count > 0 {
            let lines = self
                .lines
                .iter()
                .zip(&dropped)
                .filter(|(_, dropped)| **dropped);
            self.account
                .skipped
                .extend(lines.map(|(&row, _)| Skipped { row, reason }));
            self.columns
                .values_mut()
                .for_each(|column| column.select(kept()));
            self.lines = kept().map(|row| self.lines[row]).collect();
        }
        count
    }

    /// Notes a problem for each row whose value in the column has one.
    pub fn report(&mut self, column: usize, cause: impl Fn(u32, &str) -> Option<String>) {
        self.report_message(column, |code, value| cause(code, value).map(Message::plain));
    }

    /// As [`Self::report`], for a cause that advises a setting.
    pub fn report_message(&mut self, column: usize, cause: impl Fn(u32, &str) -> Option<Message>) {
        let column = &self.columns[&column];
        let causes: BTreeMap<u32, Message> = (0..)
            .zip(column.values())
            .filter_map(|(code, value)| Some((code, cause(code, value)?)))
            .collect();
        if !causes.is_empty() {
            for (code, &line) in column.codes.iter().zip(&self.lines) {
                if let Some(cause) = causes.get(code) {
                    self.problems.add_message(line, || cause.clone());
                }
            }
        }
    }

    /// The line of the first row with this value.
    pub fn first_line(&self, column: usize, code: u32) -> u32 {
        self[column]
            .codes
            .iter()
            .position(|&own| own == code)
            .map_or(0, |row| self.lines[row])
    }
}
